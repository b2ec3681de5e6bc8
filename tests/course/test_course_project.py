"""The course project for one policy, as a student meets it: new-policy, check and grade."""
import json
import os

import pytest

from tools.teach.course.marks import cost_score

BELADY = "1 2 3 4 1 2 5 1 2 3 4 5"


@pytest.mark.slow
def test_from_a_fresh_checkout_to_a_grade(make, checkout):
    before = set(checkout.rglob("*"))
    make("new-policy", NAME="My-First", cwd=checkout)
    source = checkout / "mm/policy/my-first.c"
    assert {path for path in set(checkout.rglob("*")) - before
            if "__pycache__" not in path.parts} == {source}

    report = make("check", POLICY="my-first", cwd=checkout).stdout
    assert report.count("ok  ") == 5 and "my-first passed every check" in report
    assert "scores 100.00" in make("grade", POLICY="my-first", LIKE="fifo", cwd=checkout).stdout

    source.write_text(source.read_text().replace(".init =", ".max_frames = 8, .init ="))
    assert "stress boot: left out" in make("check", POLICY="my-first", cwd=checkout).stdout

    def grade_submission(text, ok):
        """Files from an archive keep their old dates."""
        source.write_text(text)
        os.utime(source, (1e9, 1e9))
        make("grade", POLICY="my-first", cwd=checkout, ok=ok)
        return json.loads((checkout / "build/results.json").read_text())

    assert grade_submission((checkout / "mm/policy/clock.c").read_text(), True)["score"] == 50
    broken = grade_submission('#include "policy.h"\nnonsense here;\n', False)
    assert broken["score"] == 0 and "my-first.c:2:1: error" in broken["output"]
    assert "scores 50.00" in make("grade", POLICY="clock", cwd=checkout).stdout

    source.rename(source.with_name("my first (1).c"))
    make("grade", POLICY="my-first", cwd=checkout, ok=False)
    missing = json.loads((checkout / "build/results.json").read_text())
    assert missing["score"] == 0 and "no file my-first.c" in missing["output"]


def test_new_policy_refuses_bad_names_and_replaces_nothing(make, checkout):
    before = {path: path.read_bytes() for path in (checkout / "mm").rglob("*.*")}
    for name, reason in [("", "NAME=mine"), ("CLOCK", "exists"), ("lru_matrix", "exists"),
                         ("all", "every policy"), ("../up", "letters"), ("a b", "letters"),
                         ("x; touch mm/x.c", "letters"), ("x" * 32, "letters")]:
        assert reason in make("new-policy", NAME=name, cwd=checkout, ok=False).stderr
    assert {path: path.read_bytes() for path in (checkout / "mm").rglob("*.*")} == before


@pytest.mark.parametrize("target", ["check", "grade"])
def test_name_in_place_of_policy_does_not_judge_the_default(make, target):
    assert "POLICY=mine" in make(target, NAME="mine", ok=False).stderr


@pytest.mark.parametrize("cost, clock, opt, score", [
    (100, 100, 60, 50), (60, 100, 60, 100), (80, 100, 60, 75), (200, 100, 60, 25),
    (50, 100, 60, 100), (60, 60, 60, 100), (120, 60, 60, 25), (70, 50, 60, 50 * 50 / 70)])
def test_the_scale(cost, clock, opt, score):
    assert cost_score(cost, clock, opt) == pytest.approx(score)


def test_the_results_file_matches_the_table(grade):
    done, results = grade("arc")
    assert results["output"] == done.stdout.rstrip()
    for key, total in (("score", results["score"]), ("max_score", 100)):
        assert sum(test[key] for test in results["tests"]) == pytest.approx(total, abs=0.01)


def test_a_teachers_traces_replace_the_standard_ones(grade, tmp_path):
    """With 3 frames, Clock takes 9 faults on Belady's string, OPT 7 and LRU 10."""
    folder = tmp_path / "week 5"
    folder.mkdir()
    (folder / "it's belady.txt").write_text(BELADY)
    for traces in (folder, folder / "it's belady.txt"):
        _, results = grade("lru", TRACES=traces, FRAMES=3)
        assert [test["name"] for test in results["tests"]] == ["it's belady.txt, 3 frames"]
        assert results["score"] == 45


def test_what_the_reader_assumed_is_said_once(grade, tmp_path):
    trace = tmp_path / "titled.txt"
    trace.write_text(f"Week three\n{BELADY}")
    done, _ = grade("lru", TRACES=trace, FRAMES="3 4")
    assert done.stderr.count('"Week three"') == 1


def test_like_shows_the_first_step_that_differs(grade, tmp_path):
    """Both evict a and keep b, far past the start, until FIFO reaches b."""
    trace = tmp_path / "long.txt"
    trace.write_text("a b c d " + "b " * 20000 + "e")
    done, results = grade("fifo", LIKE="LRU", TRACES=trace, FRAMES="3 5")
    assert "Step 20005 is the first that differs" in done.stdout
    assert "fifo evicts page b and writes 0; lru evicts page c and writes 0" in done.stdout
    assert [test["status"] for test in results["tests"]] == ["failed", "passed"]
    assert results["score"] == 50


def test_allow_keeps_out_a_policy_that_needs_too_much(grade):
    done, results = grade("opt", ALLOW="references", ok=False)
    assert results["score"] == 0 and "NEEDS_FUTURE" in results["output"] in done.stderr
    assert grade("clock", ALLOW="bits")[1]["score"] == 50


@pytest.mark.parametrize("variables, reason", [
    ({"TRACES": "missing.trace"}, "missing.trace does not exist"),
    ({"TRACES": "Makefile"}, "Makefile"), ({"LIKE": "clok"}, "clock-pro"),
    ({"FRAMES": "0"}, "FRAMES=0"), ({"ALLOW": "all"}, "references"),
    ({"OPTS": "tock=3"}, "tock"), ({"TRACE": "Makefile"}, "takes TRACES"),
    ({"SCORING": "3"}, "from 1 to 2"), ({"SEED": "x"}, "SEED=x"),
    ({"SEED": "1", "SCORING": "1"}, "SCORING=1"), ({"SEED": "1", "TRACES": "Makefile"}, "TRACES")],
    ids=str)
def test_the_teachers_mistake_is_an_error_with_no_score(grade, results_path, variables, reason):
    results_path.parent.mkdir()
    results_path.write_text('{"score": 99}')
    done, results = grade("fifo", ok=False, **variables)
    assert reason in done.stderr and results is None
