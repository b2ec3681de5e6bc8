"""A teacher's tools: marking a class, Gradescope's autograder, and a tree with stored answers."""
import json
import os
import platform
import shutil
import subprocess
import zipfile

import pytest
from course_variants import TEMPLATE, on_load, shipped

from tools.pagoda import ROOT
from tools.teach.answers.markdown import blocks
from tools.teach.answers.student import Student
from tools.teach.course import cases, references, store

FIFO_SCORE = 50  # On Belady's string with 3 frames, FIFO takes Clock's 9 faults.


def test_each_bad_submission_harms_only_itself(grade_class, short, tmp_path):
    (tmp_path / "the class").mkdir()
    (tmp_path / "the class/link.c").symlink_to(ROOT / "mm/policy/opt.c")
    os.mkfifo(tmp_path / "the class/pipe.c")
    bad = {
        "crash.c": (on_load("*(volatile int *)0 = 1;"), "breaks a rule"),
        "late-crash.c": (on_load("if (policy_time() > 5000) *(volatile int *)0 = 1;"), "crash"),
        "late-loop.c": (on_load("while (policy_time() > 5000) {}"), "hangs"),
        "missing.c": (on_load("void nowhere(void); nowhere();"), "`nowhere`"),
        "endless.c": (on_load("for (;;) {}"), "must return"),
        "hog.c": (on_load("static char hoard[1 << 30]; __builtin_memset(hoard, frame, 1 << 30);"
                          "frame_dirty(*(volatile char *)&hoard[frame]);"), "global"),
        "long.c": ("\n" * 2 ** 21 + TEMPLATE, "too large"),
        "swells.c": (on_load("static const char big[1 << 28] = {1};"
                             "frame_dirty(big[frame] - 1 + !!frame);"), "too large"),
        "includes.c": ('#include "opt.c"', "includes opt.c"),
        "disguised.c": ('#define IT <mm/policy/../policy/opt.c>\n#include IT', "includes opt.c"),
        "neighbour.c": (f'#include "{tmp_path}/the class/good/own.h"', "includes own.h"),
        "calls.c": (on_load("extern const struct policy policy_file_opt __attribute__((weak));"
                            "policy_file_opt.tick(self);"), "policy_file_opt"),
        "essay.pdf": ("%PDF", "not a .c file"),
    }
    (tmp_path / "long").write_text("1 2 3 4 " * 2000)
    rows = grade_class({**{name: text for name, (text, _) in bad.items()},
                        "good/own.h": TEMPLATE, "good/mine.c": '#include "own.h"'},
                       TRACES=tmp_path / "long", FRAMES=3)
    assert rows.pop("good")["score"] == 50
    assert {row["score"] for row in rows.values()} == {0}
    assert "link" in rows["link"]["note"] and "special" in rows["pipe"]["note"]
    for name, (_, reason) in bad.items():
        assert reason in rows[name.removesuffix(".c")]["note"], name


def test_folders_as_platforms_export_them(grade_class, short):
    whole_tree = {f"tree/pagoda/mm/policy/{name}.c": shipped(name) for name in ("opt", "lru")}
    files = {"Zoë Li_12_assignsubmission_file_/Mine.C": TEMPLATE, "__MACOSX/._a.c": "",
             "Zoë Li_12_assignsubmission_file_/._Mine.C": "",
             "named/clock.c": shipped("lru"), "named/policy.h": "#error not the project's",
             "two/a.c": TEMPLATE, "two/b.c": TEMPLATE, "none/notes.txt": "",
             **whole_tree, "tree/pagoda/mm/policy/mine.c": TEMPLATE, "tree/pagoda/mm/fault.c": ""}
    rows = grade_class(files, env={"NAME": platform.node()}, **short)  # As WSL sets it.
    assert {student: row["score"] for student, row in rows.items()} == {
        "Zoë Li": FIFO_SCORE, "named": 45, "tree": FIFO_SCORE, "two": 0, "none": 0}
    assert rows["Zoë Li"]["id"] == "12" and rows["tree"]["file"] == "tree/pagoda/mm/policy/mine.c"
    assert "copy of the project's lru.c" in rows["named"]["note"]
    assert "copy" not in rows["tree"]["note"]
    assert "a.c, b.c" in rows["two"]["note"] and "notes.txt" in rows["none"]["note"]


def test_names_stay_text(grade_class, short, tmp_path):
    names = {"z'$(id>MARK)'": "z'$(id>MARK)'", "=1+1": "'=1+1", "@a": "'@a", "-o": "'-o",
             'a,"b"\nc': 'a,"b"\\nc', "a b": "a b", "A_B": "A_B", os.fsdecode(b"\xff"): "\\xff",
             "x" * 250: "x" * 250}
    rows = grade_class({f"{name}.c": "" if number else TEMPLATE
                        for number, name in enumerate(names)}, **short)
    assert set(rows) == set(names.values()) and rows["z'$(id>MARK)'"]["score"] == FIFO_SCORE
    assert all(row["feedback"].startswith(student.lstrip("'")) for student, row in rows.items())
    assert not [*ROOT.glob("MARK"), *tmp_path.rglob("MARK")]


def test_a_second_run_leaves_nothing_of_the_first(grade_class, short, tmp_path):
    grade_class({"ana.c": ""}, **short)
    (tmp_path / "the class/ana.c").unlink()
    assert list(grade_class({"bo.c": ""}, **short)) == ["bo"]
    assert not list((tmp_path / "marks-feedback").glob("ana*"))


@pytest.mark.slow
def test_gradescope_always_gets_a_result(make, warm_checkout, short, tmp_path):
    make("autograder", NAME="mine", ALLOW="bits", cwd=warm_checkout, **short)
    root = tmp_path / "autograder"
    zipfile.ZipFile(warm_checkout / "build/autograder.zip").extractall(root / "source")
    short["TRACES"].unlink()
    environment = {**os.environ, "AUTOGRADER": str(root), "BUILD": "build"}
    subprocess.run(["sh", root / "source/setup.sh"], env=environment, check=True)
    (root / "submission").mkdir()

    def upload(name, text):
        for old in (root / "submission").iterdir():
            old.unlink()
        (root / "submission" / name).write_text(text)
        subprocess.run(["sh", root / "source/run_autograder"], env=environment)
        results = json.loads((root / "results/results.json").read_text())
        return results["score"], results["output"]

    assert upload("mine.c", TEMPLATE)[0] == FIFO_SCORE
    assert upload("mine (1).c", TEMPLATE) == (
        0, "The upload has no file named mine.c. It has: mine (1).c.")
    assert "ALLOW=bits" in upload("mine.c", shipped("opt"))[1]
    assert upload("mine.c", on_load("for (;;) {}"))[0] == 0
    (root / "source/pagoda/Makefile").unlink()
    assert "did not finish" in upload("mine.c", TEMPLATE)[1]


@pytest.mark.slow
def test_gradescope_hides_the_marks_on_a_secret_seed(make, warm_checkout, tmp_path):
    make("autograder", NAME="mine", LIKE="clock", SEED=987654321, cwd=warm_checkout)
    root = tmp_path / "autograder"
    zipfile.ZipFile(warm_checkout / "build/autograder.zip").extractall(root / "source")
    environment = {**os.environ, "AUTOGRADER": str(root), "BUILD": "build"}
    subprocess.run(["sh", root / "source/setup.sh"], env=environment, check=True)
    (root / "submission").mkdir()

    def upload(text):
        (root / "submission/mine.c").write_text(text)
        subprocess.run(["sh", root / "source/run_autograder"], env=environment, check=True)
        return (root / "results/results.json").read_text()

    results = json.loads(upload(TEMPLATE))
    shown, *hidden = results["tests"]
    assert {part["visibility"] for part in (results, *hidden)} == {"after_published"}
    assert (shown["visibility"], shown["max_score"]) == ("visible", 0)
    assert f"scores {results['score']:.2f}" not in shown["output"] and "scores" in shown["output"]
    assert "987654321" not in upload(f'#line 1 "{root}/source/settings.sh"\n' + "#error\n" * 5)


@pytest.mark.parametrize("folder", ["tools/course/stored", "tools/teach/course/stored"])
def test_stored_answers_of_version_1_are_read(folder, short, tmp_path, monkeypatch):
    """The sample has Clock's answers for the short case. Under another name, no file can stand
    in for them."""
    (tmp_path / folder).mkdir(parents=True)
    shutil.copy(ROOT / "tests/course/samples/answers-1.zip", tmp_path / folder / "gone.zip")
    monkeypatch.setattr(references, "ROOT", tmp_path)
    choice = cases.Choice(scoring=2, frames=(short["FRAMES"],), traces=(short["TRACES"],))
    [case] = cases.collect(choice, tmp_path, for_likeness=False)
    assert references.load("gone", [], tmp_path).counts(case) == (9, 0)


@pytest.mark.slow
def test_stored_answers_give_the_same_marks_as_the_policies(make, grade, warm_checkout):
    store.store(["clock", "opt"], warm_checkout)
    (warm_checkout / "mm/policy/opt.c").unlink()
    (warm_checkout / "mm/policy/clock.c").write_text(shipped("fifo"))  # The student's attempt.
    for variables in ({}, {"LIKE": "clock"}):
        assert (grade("clock", cwd=warm_checkout, **variables)[1]["score"]
                == grade("fifo", **variables)[1]["score"] < 50)
    done, results = grade("clock", cwd=warm_checkout, SEED=1, ok=False)
    assert "only stored answers for clock" in done.stderr and results is None


@pytest.mark.slow
def test_a_teacher_can_follow_the_page(checkout):
    Student(checkout).follow(blocks((ROOT / "docs/teaching.md").read_text()))
