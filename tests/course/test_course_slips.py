"""A policy that works but breaks a rule loses a little, once, and copies are pointed out."""
import pytest
from course_variants import changed, shipped

from tools.teach.handout import rivals

CLOCK = shipped("clock")
INIT = "    self->frames = frames;"
INCLUDE = '#include "policy.h"'

# Each is Clock with one slip. Then come the text of the guilty line, and a word of the remedy.
SLIPS = {
    "public": (changed(CLOCK, "static void init", "void read", ".init = init", ".init = read"),
               "void read", "Make `read` static"),
    "table": (changed(CLOCK, "struct state {", "const int sizes[] = {1, 2};\nstruct state {"),
              "sizes", "Make `sizes` static"),
    "global": (changed(CLOCK, "struct state {", "static volatile int calls;\nstruct state {",
                       INIT, INIT + " calls++;"), "int calls", "Move it into struct state"),
    "printf": (changed(CLOCK, INIT, INIT + ' printf("%u", frames);'), "printf", "policy_log"),
    "assert": (changed(CLOCK, INCLUDE, f"#include <assert.h>\n{INCLUDE}", INIT,
                       INIT + " assert(frames);"), "assert(", "Take the assert() out"),
    "malloc": (changed(CLOCK, INCLUDE, f"#include <stdlib.h>\n{INCLUDE}", INIT,
                       INIT + " void *volatile room = malloc(frames); (void)room;"), "malloc",
               "Write it yourself"),
    "float": (changed(CLOCK, INIT, "self->frames = frames * 0.5 * 2;"), "0.5", "whole numbers"),
    "no-needs": (changed(CLOCK, ".needs = NEEDS_BITS, ", ""), "POLICY(", "Add it to POLICY()"),
    "pins": (changed(CLOCK, "frame_evictable(frame) && ", ""), "frame_t choose",
             "Test each frame with frame_evictable()"),
    "shift": (changed(CLOCK, INIT, INIT + " volatile int top = (frames > 0) << 31; (void)top;"),
              "<< 31", "unsigned"),
}


def test_a_slip_costs_a_tenth_and_comes_with_its_line_and_remedy(grade_class, short):
    rows = grade_class({f"{name}.c": text for name, (text, _, _) in SLIPS.items()}, LIKE="clock",
                       **short)
    for name, (text, guilty, remedy) in SLIPS.items():
        line = text[:text.index(guilty)].count("\n") + 1
        assert rows[name]["score"] == 90, name
        assert f"{name}.c:{line}" in rows[name]["note"] and remedy in rows[name]["feedback"], name
    assert "crash" not in rows["shift"]["feedback"]


@pytest.mark.parametrize("deduction, score", [("", 45), (0, 50), (25, 37.5), (100, 0)])
def test_several_slips_are_charged_once(grade, short, tmp_path, deduction, score):
    text = changed(SLIPS["printf"][0], "static void init", "void init",
                   "frame_evictable(frame) && ", '({ __asm__("nop"); 1; }) && ')
    (tmp_path / "mine.c").write_text(text)
    _, results = grade("mine", POLICY_DIR=tmp_path, DEDUCT=deduction, ok=score > 0, **short)
    assert results["score"] == score == sum(test["score"] for test in results["tests"])


def test_an_encoding_costs_nothing(grade_class, short):
    text = "/* Gr\u00fc\u00dfe */\n" + CLOCK.replace("\n", "\r\n")
    encodings = ["utf-16", "utf-16-be", "utf-8-sig", "latin-1"]
    rows = grade_class({f"{name}.c": text.encode(name) for name in encodings}, **short)
    assert [row["score"] for row in rows.values()] == [50] * len(encodings)


def test_an_undeclared_need_is_a_slip_only_within_allow(grade_class, short):
    files = {"hits.c": changed(shipped("lru"), ".needs = NEEDS_REFERENCES, ", ""),
             "future.c": changed(shipped("opt"), "NEEDS_FUTURE", "NEEDS_REFERENCES")}
    rows = grade_class(files, ALLOW="references", **short)
    assert rows["hits"]["score"] == 45 * 0.9 and rows["future"]["score"] == 0
    assert grade_class(files, ALLOW="bits", **short)["hits"]["score"] == 0
    assert grade_class(files, **short)["future"]["score"] == 90


@pytest.mark.slow
def test_a_compiler_that_fortifies_by_default_changes_no_mark(make, checkout, short, tmp_path):
    compiler = tmp_path / "fortified"
    compiler.write_text('#!/bin/sh\nexec cc -D_FORTIFY_SOURCE=2 -fstack-protector-strong "$@"\n')
    compiler.chmod(0o755)
    (checkout / "mm/policy/mine.c").write_text(changed(
        CLOCK, INCLUDE, f"#include <string.h>\n{INCLUDE}",
        INIT, INIT + ' char text[9]; memset(text, 0, frames % 9 + 1); policy_log("%s", text);'))
    assert "scores 50.00" in make("grade", POLICY="mine", CC=compiler, cwd=checkout, **short).stdout


@pytest.mark.slow
def test_the_same_victims_are_pointed_out_but_not_under_like(grade_class):
    own = changed(CLOCK, INIT, INIT + " self->hand = 5 % frames;")
    files = {"renamed.c": shipped("adaptive").replace("self", "me"), "one.c": own,
             "two.c": own.replace("self", "me"), "alone.c": own.replace("= 5 %", "= 6 %")}
    rows = grade_class(files, ALLOW="bits")
    assert rows["renamed"]["note"] == "It chooses the same victims as the project's adaptive.c."
    assert rows["one"]["note"].endswith("as two.") and rows["two"]["note"].endswith("as one.")
    assert not rows["alone"]["note"] and rows["renamed"]["score"] > 65
    assert not any(row["note"] for row in grade_class(files, LIKE="clock", FRAMES=8).values())


def test_a_handout_warns_of_a_policy_that_would_top_the_class(monkeypatch):
    monkeypatch.setenv("ALLOW", "bits")
    [warning] = rivals.warnings(["fifo", "clock", "adaptive", "opt"])
    assert "could top the class: adaptive (70)." in warning
    assert rivals.warnings(["fifo", "clock", "opt"]) == []
