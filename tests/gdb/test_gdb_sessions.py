"""`make debug` from outside: the terminal, the two-terminal form, VS Code's way, and tidying up."""
import io
import json
import os
import signal
import stat
import subprocess
import tempfile
import time
from pathlib import Path

import pexpect
import pyte
import pytest

from tools.pagoda import ROOT, build

PROMPT = "(gdb) "


@pytest.fixture
def scratch():
    """A TMPDIR that is short enough for a socket, with characters that QEMU and gdb mind."""
    with tempfile.TemporaryDirectory(prefix="a b,c", dir="/tmp") as name:
        yield Path(name)


@pytest.fixture
def terminal(scratch):
    opened = []

    def terminal(*arguments, kind="dumb"):
        environment = {**os.environ, "TMPDIR": str(scratch), "HOME": str(scratch), "TERM": kind}
        opened.append(pexpect.spawn("make", ["-s", *arguments], cwd=ROOT, env=environment,
                                    encoding="utf-8", timeout=300))
        return opened[-1]

    yield terminal
    for child in opened:
        child.close(force=True)


def converse(child, *pairs):
    for keys, answer in pairs:
        child.send(keys)
        child.expect_exact(answer)


def session_folder(scratch):
    """The folder is HOME too, and gdb may keep a cache there."""
    (private,) = scratch.glob("pagoda-*")
    return private


def qemu_of(scratch):
    private = session_folder(scratch)
    return int((private / "qemu.pid").read_text())


def assert_ends_tidily(child, scratch, qemu):
    child.expect(pexpect.EOF)
    assert not list(scratch.glob("pagoda-*"))
    with pytest.raises(ProcessLookupError):
        os.kill(qemu, 0)


def test_gdb_and_the_guest_share_one_terminal(terminal, scratch):
    child = terminal("debug", "FRAMES=512")
    converse(child, ("", "type `quit`"), ("", "kmain (boot_info="), ("", PROMPT))
    qemu, private = qemu_of(scratch), session_folder(scratch)
    assert stat.S_IMODE(private.stat().st_mode) == 0o700 and (private / "stub").is_socket()

    converse(child, ("next\nnext\nprint 6*7\n", "= 42"),
             ("tbreak process_exit if exit_status == 2\n", "lifetime.c"), ("", PROMPT))
    # Each key waits for a sign that its reader is there: the guest's prompt, or cat's copy.
    converse(child, ("continue\n", "pagoda$ "), ("echo 'a'b\n", "ab\r\n"), ("", "pagoda$ "),
             ("echo re''ady; cat\n", "ready\r\n"), ("one\n", "one\r\n"), ("", "one\r\n"),
             ("\x1c", "process_exit (exit_status=2)"), ("", PROMPT))
    converse(child, ("continue\n", "pagoda$ "), ("\x03", "SIGINT"), ("", PROMPT),
             ("vm procs\n", "daemon"), ("", PROMPT))
    converse(child, ("vm back\n", "typed or piped input"), ("vm restart\n", "started over"),
             ("continue\n", "pagoda$ "), ("\x03", "SIGINT"), ("", PROMPT),
             ("vm back\n", "Back at event"), ("", PROMPT), ("print 6*7\n", "= 42"))
    qemu = qemu_of(scratch)
    converse(child, ("quit\n", "quit"))
    assert_ends_tidily(child, scratch, qemu)
    assert child.wait() == 0


@pytest.mark.parametrize("command, last_words", [("vm back", "Back at"), ("vm restart", "over.")])
def test_going_back_prints_only_in_the_command_window(terminal, command, last_words):
    child = terminal("debug", "CMD=ls", kind="linux")
    converse(child, ("", PROMPT), ("vm break fault\ncontinue\n", "Fault:"), ("", PROMPT))
    child.logfile_read = shown = io.StringIO()
    converse(child, ("layout src\n", "PC: "), ("continue\r", "Fault:"), ("", "(gdb)"),
             (f"{command}\r", last_words), ("", "(gdb)"))
    screen = pyte.Screen(80, 24)
    pyte.Stream(screen).feed(shown.getvalue())
    (status_bar,) = (y for y, line in enumerate(screen.display) if "PC: " in line)
    assert [y > status_bar for y, line in enumerate(screen.display) if "#0  " in line] == [True]


def test_a_command_can_read_typed_lines(terminal):
    child = terminal("debug", "CMD=cat")
    converse(child, ("", PROMPT), ("continue\n", "daemon on"), ("ox\x7fne\r", "one\r\n"),
             ("\x04", "has finished"), ("vm back\n", "typed or piped input"), ("quit\n", "quit"))


@pytest.mark.parametrize("ending", ["detach\nquit\n", "python import os; os._exit(9)\n"])
def test_qemu_never_outlives_gdb(terminal, scratch, ending):
    child = terminal("debug", "CMD=sleep 1000")
    child.expect_exact(PROMPT)
    qemu = qemu_of(scratch)
    child.send(ending)
    assert_ends_tidily(child, scratch, qemu)


def test_two_sessions_run_side_by_side(terminal, debug):
    first = terminal("debug", "CMD=ls")
    first.expect_exact(PROMPT)
    assert "second" in "".join(debug("continue", CMD="echo second"))
    first.send("continue\n")
    # The guest and gdb write to the terminal separately, so either may come first.
    first.expect("bin/.*has finished|has finished.*bin/")
    converse(first, ("quit\n", "quit"))


def test_gdb_waits_for_a_qemu_that_gets_no_processor(terminal, scratch):
    """Left to itself, gdb asks again after 2 s, and then takes each answer for the next one."""
    child = terminal("debug", "CMD=ls")
    converse(child, ("", PROMPT), ("vm break fault\ncontinue\n", "Fault:"), ("", PROMPT))
    os.kill(qemu_of(scratch), signal.SIGSTOP)
    child.send("vm procs\n")
    time.sleep(2.5)
    os.kill(qemu_of(scratch), signal.SIGCONT)
    child.expect_exact(PROMPT)
    assert "running" in child.before and "daemon" in child.before


def test_a_long_tmpdir_still_gives_a_socket(debug, tmp_path):
    long = tmp_path / ("x" * 120)
    long.mkdir()
    assert "kmain" in debug("bt", CMD="ls", env={"TMPDIR": str(long)})("bt")


@pytest.mark.parametrize("variables, complaint", [
    ({"GDB": "no-such-gdb"}, "no-such-gdb is not on PATH"),
    ({"GDBARGS": "'open"}, "GDBARGS: no closing quotation"),
    ({"GDBARGS": "-batch", "STOP_AT": "nowhere"}, 'Function "nowhere" not defined'),
    ({"QEMUFLAGS": "-nonsense"}, "invalid option"),
    ({"REFS": "1 2"}, "CMD is for `make run`"),
])
def test_bad_requests_are_refused(make, scratch, variables, complaint):
    done = make("debug", CMD="ls", ok=False, env={"TMPDIR": str(scratch)}, **variables)
    assert complaint in done.stderr
    assert not list(scratch.glob("pagoda-*"))


def test_qemu_s_complaint_reaches_the_terminal(terminal):
    assert "-nonsense: invalid option" in terminal("debug", "QEMUFLAGS=-nonsense").read()


def drive_as_vs_code(workspace):
    """Sends launch.json's commands through gdb's machine interface, in the C/C++ extension's
    order, and returns all that gdb said."""
    text = (ROOT / ".vscode/launch.json").read_text().replace("${workspaceFolder}", str(workspace))
    launch = json.loads(text)["configurations"][0]
    gdb = subprocess.Popen(["gdb", launch["miDebuggerArgs"], "--interpreter=mi"], text=True,
                           stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    said = []

    def send(command, until="^done"):
        print(command, file=gdb.stdin, flush=True)
        for line in gdb.stdout:
            said.append(line)
            assert not line.startswith("^error"), said
            if line.startswith(until):
                return

    with gdb:
        for command in launch["setupCommands"]:
            send(command["text"])
        send(f"-file-exec-and-symbols {json.dumps(launch['program'])}")
        send(f"-target-select remote {launch['miDebuggerServerAddress']}", "^connected")
        send("-exec-continue", "*stopped")
        send('-interpreter-exec console "vm break fault"')
        send("-exec-continue", "*stopped")
        send("-stack-list-frames")
        send("-var-create page * address")
        send('-interpreter-exec console "vm fault"')
        send("-gdb-exit", "^exit")
    return "".join(said)


@pytest.mark.slow
def test_a_waiting_guest_takes_a_second_terminal_or_vs_code(terminal, make, scratch, tmp_path):
    """One test, because a checkout has one waiting guest at a time."""
    assert "no guest is waiting" in make("debug-attach", ok=False).stderr
    console = terminal("debug-wait", "CMD=cat")
    console.expect_exact("make debug-attach")
    assert "running already" in make("debug-wait", CMD="ls", ok=False).stderr
    gdb = terminal("debug-attach")
    converse(gdb, ("", "kmain (boot_info="), ("", PROMPT), ("vm restart\n", "started over"),
             ("continue\n", "Continuing"))
    qemu = qemu_of(scratch)
    converse(console, ("", "daemon on"), ("typed\n", "typed\r\ntyped\r\n"))
    converse(gdb, ("\x03", "SIGINT"), ("", PROMPT), ("vm procs\n", "cat"), ("quit\n", "quit"))
    assert_ends_tidily(console, scratch, qemu)
    assert console.wait() == 0 and not (build.BUILD / "debug").is_symlink()

    console = terminal("debug-wait", "REFS=7 8")
    console.expect_exact("make debug-attach")
    qemu = qemu_of(scratch)
    workspace = tmp_path / "my pagoda"
    workspace.mkdir()
    (workspace / "build").symlink_to(build.BUILD)
    said = drive_as_vs_code(workspace)
    assert 'func="kmain"' in said and 'func="touch"' in said
    assert 'value="0x7' in said and "tried to read page 7" in said
    assert_ends_tidily(console, scratch, qemu)
