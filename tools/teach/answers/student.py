"""Types a handout's commands, makes its edits, and keeps what each command printed."""
import itertools
import re
import shlex
import subprocess
from pathlib import Path
from typing import NamedTuple

from tools.pagoda import variables

from . import Stale
from .markdown import Block

TIMEOUT = 1800  # It only ends a hang. On a busy host, one command can take ten minutes.
GDB_FINISHED = "every gdb command has run"


class Run(NamedTuple):
    command: str
    output: str


class Student:
    """Works in `folder`, which is a copy of the project, because the labs edit the source."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.runs: list[Run] = []
        self.block_output = ""

    def follow(self, blocks: list[Block]) -> None:
        for index, block in enumerate(blocks):
            if block.kind == "sh":
                session = itertools.takewhile(lambda later: later.kind != "sh", blocks[index + 1:])
                self.type(block.text, "".join(b.text for b in session if b.kind == "gdb"))
            elif block.kind == "text":
                self.look_for(block.text)
            elif block.kind == "c":
                self.replace_function(block.argument, block.text)
            elif block.kind != "gdb" or not any(b.kind == "sh" for b in blocks[:index]):
                raise Stale(f"nothing would run this block:\n{block}")

    def type(self, text: str, gdb_commands: str) -> None:
        *commands, last = re.sub(r"\\\n *", "", text).splitlines()
        runs = [Run(command, self.run(command)) for command in commands]
        runs.append(Run(last, self.debug(last, gdb_commands) if gdb_commands else self.run(last)))
        self.runs += runs
        self.block_output = "".join(run.output for run in runs)

    def run(self, command: str) -> str:
        """A command must run as it is printed, whatever variables `make answers` was given."""
        environment = variables.fresh_environment()
        try:
            done = subprocess.run(["bash", "-o", "pipefail", "-c", command], cwd=self.folder,
                                  env=environment, timeout=TIMEOUT, text=True, errors="replace",
                                  stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                                  stderr=subprocess.STDOUT)
        except subprocess.TimeoutExpired:
            raise Stale(f"no end after {TIMEOUT} seconds: {command}") from None
        if (done.returncode != 0) != command.endswith("# fails"):
            raise Stale(f"wrong status {done.returncode}: {command}\n{done.stdout}")
        return done.stdout

    def debug(self, command: str, gdb_commands: str) -> str:
        """A script stops at its first error, and so never reaches the line that is added here."""
        if not command.startswith("make debug"):
            raise Stale(f"gdb commands follow {command}")
        script = gdb_commands.removesuffix("quit\n") + f"echo {GDB_FINISHED}\\n\n"
        (self.folder / "lab.gdb").write_text(script)
        output = self.run(f"{command} GDBARGS={shlex.quote('-batch -x lab.gdb')}")
        if GDB_FINISHED not in output or "Python Exception" in output:
            raise Stale(f"a gdb command failed: {command}\n{output}")
        return output.replace(GDB_FINISHED + "\n", "")

    def look_for(self, text: str) -> None:
        for line in text.splitlines():
            if line not in self.block_output:
                raise Stale(f"this line was not printed: {line}\nInstead:\n{self.block_output}")

    def replace_function(self, name: str, function: str) -> None:
        path = self.folder / name
        old = re.escape(function.splitlines()[0]) + r"\n\{\n.*?^\}\n"
        source, found = re.subn(old, lambda _: function, path.read_text(), flags=re.M | re.DOTALL)
        if found != 1:
            raise Stale(f"{name} has no such function: {function.splitlines()[0]}")
        path.write_text(source)
