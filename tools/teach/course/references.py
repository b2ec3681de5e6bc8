"""The policies that others are measured against: Clock, OPT and the one that LIKE names.
A students' tree may lack their files, and then has their answers, which store.py wrote."""
from __future__ import annotations

import hashlib
import zipfile
from collections.abc import Sequence
from pathlib import Path

from tools.pagoda import ROOT, LaunchError

from .compiler import SHIPPED, PolicyFile, Unsound
from .host import find_source
from .simulator import Case, Player

STORED = Path("tools/teach/course/stored")  # In it, NAME.zip has one member for each question.
FORMERLY_STORED = Path("tools/course/stored")  # A tree from an earlier release has them here.
STORED_VERSION = b"pagoda-answers 1"  # The archive's comment.


def key(question: list[str], case: Case | None) -> str:
    words = [*question, str(case.frames), case.digest] if case else question
    return hashlib.sha256("\n".join(words).encode()).hexdigest()


class Reference(Player):
    """A player that remembers its answers, since a whole class asks it the same questions."""

    def __init__(self, name: str, program: Path, options: Sequence[str]) -> None:
        self.answers: dict[str, str] = {}
        super().__init__(name, program, options)

    def run(self, question: list[str], case: Case | None, stdin: str = "") -> str:
        name = key(question, case)
        if name not in self.answers:
            self.answers[name] = self.find_answer(question, case)
        return self.answers[name]

    def find_answer(self, question: list[str], case: Case | None) -> str:
        return super().run(question, case)

    def save(self, path: Path) -> None:
        path.parent.mkdir(parents=True, exist_ok=True)
        with zipfile.ZipFile(path, "w") as archive:
            archive.comment = STORED_VERSION
            for name, answer in sorted(self.answers.items()):
                archive.writestr(zipfile.ZipInfo(name), answer, zipfile.ZIP_DEFLATED)


class StoredReference(Reference):
    def find_answer(self, question: list[str], case: Case | None) -> str:
        try:
            with zipfile.ZipFile(self.program) as archive:
                if archive.comment != STORED_VERSION:
                    raise zipfile.BadZipFile("it is of another version")
                return archive.read(key(question, case)).decode()
        except zipfile.BadZipFile as error:
            raise LaunchError(f"cannot read {self.program}: {error}") from error
        except KeyError as error:
            raise LaunchError(
                f"this tree has only stored answers for {self.name}, and none for "
                f"{case.title if case else 'this'} under these options. Leave out SEED, TRACES, "
                "FRAMES and OPTS, or grade in the full tree.") from error


def stored_answers() -> dict[str, Path]:
    return {path.stem: path for folder in (FORMERLY_STORED, STORED)
            for path in (ROOT / folder).glob("*.zip")}


def names() -> list[str]:
    return sorted({*(path.stem for path in SHIPPED.glob("*.c")), *stored_answers()})


def load(name: str, options: Sequence[str], folder: Path) -> Reference | None:
    """Stored answers come first: where they are, a file of that name is the student's own."""
    if stored := stored_answers().get(name):
        return StoredReference(name, stored, options)
    source = SHIPPED / f"{name}.c" if name in names() else find_source(name)
    if not source:
        return None
    policy = PolicyFile(source, folder / f"reference-{source.stem}", trusted=True)
    try:
        policy.compile()
        return Reference(name, policy.link_referee(), options)
    except Unsound as failure:
        raise LaunchError(f"the reference policy {failure}") from failure
