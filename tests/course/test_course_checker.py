"""`make check`: the shipped policies pass, and each kind of mistake is named and shrunk."""
import os
import re
import subprocess

import pytest
from course_variants import LOADED, TEMPLATE, changed, on_load

from tools.pagoda import ROOT, LaunchError
from tools.teach.course import host
from tools.teach.course.compiler import COMPILER_LIMITS, PolicyFile, Unsound

POLICIES = sorted(path.stem for path in (ROOT / "mm/policy").glob("*.c"))
WRONG = "tests/course/wrong"
# The wrong policies get a build folder of their own, so that no other test's simulator has them.
BUILD = os.path.join(os.environ.get("BUILD", "build"), "wrong-policies")


@pytest.fixture
def failure(make):
    def failure(policy, folder=WRONG):
        done = make("check", POLICY=policy, POLICY_DIR=folder, BUILD=BUILD, ok=False)
        assert "FAIL" in done.stderr and "passed" not in done.stdout, done.stderr
        return done.stderr
    return failure


@pytest.fixture
def spoiled(failure, tmp_path, request):
    """Checks the template after replacing some of its text."""
    def spoiled(*replacements):
        name = f"spoiled-{request.node.callspec.id}"
        (tmp_path / f"{name}.c").write_text(changed(TEMPLATE, *replacements))
        return failure(name, tmp_path)
    return spoiled


def shortest_case(report):
    return re.search(r"Shortest case found:\n +(.*)", report)[1]


@pytest.mark.parametrize("role", ["checker", "player"])
def test_a_confined_program_may_initialise_something_once(role, tmp_path):
    """Newer sanitizers do that as they start."""
    policy = PolicyFile(ROOT / "mm/policy/fifo.c", tmp_path)
    policy.sandbox.write("once.c", b"#include <pthread.h>\nstatic pthread_once_t once;"
                         b"static void set_up(void) {}"
                         b"int main(void) { return pthread_once(&once, set_up); }")
    policy.require(policy.gcc("once.c", "-static", "-pthread", "-o", "once"))
    assert policy.sandbox.run(["./once"], COMPILER_LIMITS, role).status == 0


@pytest.mark.parametrize("failing, error, words", [
    ({"fifo"}, Unsound, "fifo breaks a rule"),
    ({"fifo", "template"}, LaunchError, "cannot run on this host: no start")])
def test_a_checker_that_starts_with_no_policy_is_the_hosts_fault(failing, error, words, tmp_path,
                                                                 monkeypatch):
    def link_checker(policy):
        policy.sandbox.write("expanded.i", b"long write(int, const void *, unsigned long);"
                             b'int main(void) { return write(2, "no start", 8) * %d; }'
                             % (policy.name in failing))
        policy.require(policy.gcc("expanded.i", "-o", "checker"))

    monkeypatch.setattr(PolicyFile, "link_checker", link_checker)
    with pytest.raises(error, match=words):
        host.run_checker(PolicyFile(ROOT / "mm/policy/fifo.c", tmp_path))


@pytest.mark.parametrize("policy", POLICIES)
def test_every_policy_passes_on_the_host(policy, tmp_path):
    file = PolicyFile(ROOT / f"mm/policy/{policy}.c", tmp_path)
    file.compile()
    host.check_symbols(file)
    assert int(host.run_checker(file).split()[0]) > 500 and not file.foul


@pytest.mark.parametrize("policy, deed, case", [
    ("busy-victim", "choose() returned frame 1, which is busy", "frames=2 0 1 pin:1 2"),
    ("free-victim", "choose() returned frame 0, which is free", "frames=2 scattered 0 daemon"),
    ("no-such-victim", "choose() returned frame 1, which does not exist", "frames=1 0 1 2"),
    ("endless", "choose() loops for ever", "frames=1 0 1"),
    ("overflow", "loaded() crashed", "frames=1 0 1")])
def test_a_wrong_policy_is_named_with_its_rule_and_shortest_case(failure, policy, deed, case):
    report = failure(policy)
    assert f"{policy} breaks a rule: " in report and deed in report
    assert shortest_case(report) == case
    assert ("overflow.c:15" in report) == (policy == "overflow")

    checker = ROOT / re.search(r"give those words to (.*)\.", report)[1]
    again = subprocess.run([checker, *case.split()], capture_output=True, text=True)
    assert again.returncode == 1 and deed in again.stdout
    assert subprocess.run([checker, *case.split()[:-1]]).returncode == 0
    assert subprocess.run([checker, "frames=1", "pin:x"]).returncode == 2


STATE = "    struct frame_queue arrivals;"
INIT = "    queue_init(&self->arrivals, frames);"
REMOVED = "    queue_remove(&self->arrivals, frame);"
HAND = "    return self->arrivals.front;"
TEST = "        if (frame_evictable(frame))"

MISTAKES = {
    "syntax": ("error: expected", LOADED, LOADED[:-1]),
    "global": ("`loads` is a global", LOADED, "static int loads; if (++loads) " + LOADED),
    "library": ("calls `rand`", LOADED, "int rand(void); rand();" + LOADED),
    "printf": ("call policy_log(", LOADED, 'printf("loaded");' + LOADED),
    "stdio": ("call policy_log(", LOADED, 'puts("loaded");' + LOADED,
              '#include "policy.h"', '#include <stdio.h>\n#include "policy.h"'),
    "log-format": ('format "%p", which the kernel lacks', LOADED,
                   'policy_log("%p", (void *)self);' + LOADED),
    "public": ("Make `loaded` static", "static void loaded", "void loaded"),
    "stack": ("frame size", LOADED, "volatile char big[9000]; big[frame] = 1;" + LOADED),
    "late-alloc": ("loaded() called policy_alloc()", LOADED, "policy_alloc(1, 1);" + LOADED),
    "greedy": ("init() asked for over", INIT, "policy_alloc(1 << 30, 1);" + INIT),
    "option": ('"depth", which is not in .options', INIT, 'policy_option("depth", 1);' + INIT),
    "future": ("lacks NEEDS_FUTURE", LOADED, "policy_next_use();" + LOADED),
    "bits": ("lacks NEEDS_BITS", LOADED, "frame_dirty(0);" + LOADED, "NEEDS_BITS,", "0,"),
    "no-choose": ("has no .choose", " .choose = choose,", ""),
    "range": ("called frame_dirty(1)", LOADED, "frame_dirty(frame + 1);" + LOADED),
    "null": ("null pointer", INIT, ""),
    "shift": ("frames=32 0 1 2", LOADED, "volatile int bit = 1 << frame; (void)bit;" + LOADED),
    "fixed-array": ("frames=1025 scattered 0\n", STATE, STATE + " int loads[1024];",
                    LOADED, "self->loads[frame]++;" + LOADED),
    "float": ("no floating point", LOADED, "volatile double age = frame * 0.5;" + LOADED),
    "nosy-hand": ("hand() changed", HAND, "self->arrivals.links[0].prev++;" + HAND),
    "waits-for-disk": ("disk-busy", TEST,
                       "while (frame_dirty(frame)) frame_schedule_write(frame);" + TEST),
    "trusts-choose": ("removed() did", STATE, STATE + " int chosen;",
                      TEST, "self->chosen = 1;" + TEST,
                      REMOVED, "self->chosen = 1 / self->chosen - 1;" + REMOVED),
}


@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_mistake_in_the_template_is_explained(spoiled, mistake):
    expected, *replacements = MISTAKES[mistake]
    assert expected in spoiled(*replacements)


def test_the_log_of_a_failing_policy_is_shown_for_the_shortest_case_alone(failure, tmp_path):
    text = on_load('policy_log("page %lu", (unsigned long)page); frame_dirty(page);')
    (tmp_path / "talker.c").write_text(text)
    assert re.findall(r"talker: page (.*)", failure("talker", tmp_path)) == ["0", "1"]


@pytest.mark.slow
def test_a_policy_that_differs_in_the_kernel_is_caught_there(failure):
    report = failure("two-faced")
    assert "the kernel and the simulator must agree" in report
    references = re.search(r"make replay .* REFS='(.*)'", shortest_case(report))[1]
    assert len(references.split()) < 40


@pytest.mark.parametrize("policy, variables", [
    ("no-such-victim", {"REFS": "1w 2w 3w 4w 5w", "FRAMES": 2}),
    ("free-victim", {"CMD": "loop", "FRAMES": 256, "BOOT": "direct"})])
def test_the_kernel_stops_at_a_bad_victim_and_says_why(make, policy, variables):
    done = make("replay" if "REFS" in variables else "run", POLICY=policy, POLICY_DIR=WRONG,
                BUILD=BUILD, ok=False, **variables)
    assert re.search(rf"policy {policy} chose frame \d+", done.stderr), done.stderr
