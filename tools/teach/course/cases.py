"""What a policy is graded on: a standard set of traces or the teacher's TRACES, at several sizes.
A change to a standard set changes everyone's marks, and so calls for a new SCORING."""
from __future__ import annotations

import functools
import json
import lzma
import random
import re
import sys
from pathlib import Path
from typing import NamedTuple

from tools.pagoda import LaunchError, simulator, variables
from tools.pagoda.config import MAX_FRAMES

from . import sandbox
from .simulator import Case, file_cases, string_case

Sizes = dict[str, tuple[int, ...]]  # The frame counts for each trace.

SCORINGS = (1, 2)

# Programs that record.py ran on Pagoda, and the frame counts at which each is short of memory.
RECORDINGS = Path(__file__).with_name("traces")
RECORDED_FRAMES: Sizes = {"awk": (32, 48), "bzip2": (48, 80), "diff": (32, 48), "gzip": (32, 40),
                          "sort": (32, 48), "lua-index": (64, 128), "lua-paths": (32, 48),
                          "lua-trees": (64, 96)}

# Traces that pagesim generates. SCORING=1 has only the large ones. A recording hides the hits on a
# program's last few pages, so LIKE= needs the small ones to test what a policy does on a hit.
LARGE_FLAGS = ["--length", "20000", "--pages", "200", "--writes", "25%"]
LARGE_FRAMES: Sizes = {"hot-cold": (20, 60), "phases": (16, 32), "scan": (30, 60),
                       "loop": (100, 180), "uniform": (50, 150)}
SMALL_FLAGS = ["--length", "3000", "--pages", "30", "--writes", "25%"]
SMALL_FRAMES: Sizes = {"hot-cold": (4, 7, 12), "uniform": (8, 16, 24)}

# Short enough to work through by hand, so LIKE= begins with them.
LECTURE_STRINGS = {"belady": "1 2 3 4 1 2 5 1 2 3 4 5",
                   "lecture": "7 0w 1 2 0 3w 0 4 2w 3 0 3 2 1 2 0w 1 7 0 1"}
LECTURE_FRAMES = (3, 4)
LIKENESS_LENGTH = 16_000  # LIKE= takes this many references of each recording.

FRACTIONS_OF_PAGES = (8, 4, 2)

# Where the trace reader sees more than the first release's did, it says so. For SCORING=1, each
# such note has the flag that brings back the old reading.
FIRST_RELEASE_READINGS = {r"line (\d+): taking (the header|.* for a title)": r"--skip=\1",
                          "a bar is only a blank": "--format=pages",
                          "as decimal, like the page size": "--radix=16",
                          "first two columns matter, say (--format=[a-z-]+)": r"\1"}


class Choice(NamedTuple):
    """The variables that decide the cases."""
    scoring: int
    seed: int | None = None
    frames: tuple[int, ...] = ()
    traces: tuple[Path, ...] = ()


def chosen_frames() -> tuple[int, ...]:
    words = variables.text("FRAMES").replace(",", " ").split()
    if not all(re.fullmatch(r"[1-9][0-9]{0,6}", word) for word in words):
        raise variables.refusal("FRAMES", "frame counts, such as FRAMES='8 64'")
    return tuple(sorted(set(map(int, words))))


def chosen_traces() -> tuple[Path, ...]:
    """The files that TRACES names. A folder stands for the files in it."""
    if not variables.text("TRACES"):
        return ()
    whole = Path(variables.text("TRACES"))
    files = []
    for path in [whole] if whole.is_dir() else variables.get("TRACES"):
        if not path.exists():
            raise LaunchError(f"TRACES: {path} does not exist")
        files += sorted(path.glob("[!.]*")) if path.is_dir() else [path]
    files = [path for path in files if not path.is_dir()]
    if not files:
        raise variables.refusal("TRACES", "trace files, or a folder that holds some")
    return tuple(files)


def chosen() -> Choice:
    variables.refuse_unused(["TRACE", "REFS"], "is for `make replay`; `make grade` takes TRACES")
    scoring, traces = variables.get("SCORING"), chosen_traces()
    if traces:
        variables.refuse_unused(["SEED"], "varies the standard set, which TRACES replaces")
    if scoring == 1:
        variables.refuse_unused(["SEED"], "would change the marks that SCORING=1 is to keep")
    return Choice(scoring, variables.get("SEED"), chosen_frames(), traces)


@functools.cache
def pagesim(*arguments: str) -> simulator.Done:
    """Runs a simulator that holds nobody's policy."""
    return simulator.run(*arguments, program=str(sandbox.part("bin/pagesim")))


def output(done: simulator.Done) -> str:
    """Passes on what the simulator assumed, or why it stopped."""
    printed = simulator.output(done)
    print(done.stderr, end="", file=sys.stderr)
    return printed


def survey(path: Path, flags: list[str]) -> simulator.Done:
    """Reads a trace with room for everything, so that each page faults exactly once."""
    return pagesim("--json", "-p", "all", "-f", str(MAX_FRAMES), *flags, str(path.absolute()))


def first_release_flags(notes: str) -> list[str]:
    return [found.expand(flag) for note, flag in FIRST_RELEASE_READINGS.items()
            if (found := re.search(note, notes))]


def teachers_cases(path: Path, choice: Choice) -> list[Case]:
    flags = variables.get("TRACEFLAGS")
    while choice.scoring == 1 and (
            more := set(first_release_flags(survey(path, flags).stderr)) - set(flags)):
        flags += sorted(more)
    pages = json.loads(output(survey(path, flags)))[0]["faults"]
    sizes = choice.frames or sorted({max(pages // part, 2) for part in FRACTIONS_OF_PAGES})
    return file_cases(path, sizes, flags)


def generated_cases(kinds: Sizes, flags: list[str], choice: Choice,
                    folder: Path) -> list[Case]:
    seed = 1 if choice.seed is None else choice.seed + 2
    cases = []
    for kind, sizes in kinds.items():
        generated = pagesim("--generate", kind, *flags, "-o", f"seed={seed}")
        (folder / kind).write_text(output(generated))
        cases += file_cases(folder / kind, choice.frames or sizes)
    return cases


def vary(references: list[str], sizes: tuple[int, ...],
         chance: random.Random) -> tuple[list[str], tuple[int, ...]]:
    """Starts at another point, drops one page in eight, and scales the frames by 0.75 to 1.05. The
    program's habits remain, but no page number, time or frame count is where it was.
    Only random() is used, because Python promises the same sequence from it in every version."""
    start = int(chance.random() * len(references))
    kept = {page: chance.random() >= 1 / 8 for page in dict.fromkeys(map(page_of, references))}
    return ([line for line in references[start:] + references[:start] if kept[page_of(line)]],
            tuple(round(frames * (0.75 + 0.3 * chance.random())) for frames in sizes))


def page_of(line: str) -> str:
    return line.rpartition(" ")[0]


def recorded_cases(choice: Choice, folder: Path, for_likeness: bool) -> list[Case]:
    cases = []
    for name, sizes in RECORDED_FRAMES.items():
        text = lzma.decompress((RECORDINGS / f"{name}.xz").read_bytes()).decode()
        header, *references = text.splitlines(keepends=True)
        if choice.seed is not None:
            references, sizes = vary(references, sizes, random.Random(f"{choice.seed} {name}"))
        if for_likeness:
            references, sizes = references[:LIKENESS_LENGTH], sizes[:1]
        (folder / name).write_text("".join([header, *references]))
        cases += file_cases(folder / name, choice.frames or sizes)
    return cases


def collect(choice: Choice, folder: Path, for_likeness: bool) -> list[Case]:
    """The traces that are made on the way go in `folder`."""
    if choice.traces:
        return [case for path in choice.traces for case in teachers_cases(path, choice)]
    cases = [string_case(name, frames, text) for name, text in LECTURE_STRINGS.items()
             for frames in choice.frames or LECTURE_FRAMES if for_likeness]
    if choice.scoring == 1:
        return cases + generated_cases(LARGE_FRAMES, LARGE_FLAGS, choice, folder)
    if for_likeness:
        cases += generated_cases(SMALL_FRAMES, SMALL_FLAGS, choice, folder)
    return cases + recorded_cases(choice, folder, for_likeness)
