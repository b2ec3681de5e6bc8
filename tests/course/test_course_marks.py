"""The marks themselves: their order, SEED, SCORING=1, and partial credit under LIKE."""
import json

import pytest
from course_variants import changed, on_load, shipped

from tools.pagoda import ROOT
from tools.teach.course import cases

POOR = {path.name: path.read_text() for path in (ROOT / "tests/course/poor").glob("*.c")}


def files(*names):
    return {f"{name}.c": shipped(name) for name in names}


def scores(rows):
    return {student: row["score"] for student, row in rows.items()}


@pytest.mark.parametrize("seed", ["", pytest.param(7, marks=pytest.mark.slow)])
def test_poor_policies_score_under_clock_and_arc_above_it(grade_class, seed):
    found = scores(grade_class({**POOR, **files("mru", "random", "fifo", "clock", "arc")},
                               SEED=seed))
    assert found.pop("arc") > 55 and found.pop("clock") == 50
    assert len(found) == 7 and max(found.values()) < 40


def test_the_standard_marks_are_the_same_on_every_host(grade):
    assert grade("arc")[1]["score"] == 58.81


def test_a_seed_repeats_and_changes_every_trace(tmp_path):
    public, first, again, other = (
        {case.digest for case in cases.collect(cases.Choice(2, seed), tmp_path, for_likeness=False)}
        for seed in (None, 0, 0, 1))
    assert first == again and len(public | first | other) == 3 * len(cases.RECORDED_FRAMES)


def test_scoring_1_gives_the_marks_of_the_first_release(grade_class, grade):
    rows = grade_class({**files("fifo", "arc", "wsclock"), "wrapper.c": '#include "clock.c"\n'},
                       SCORING=1)
    assert scores(rows) == {"fifo": 48.47, "arc": 59.23, "wsclock": 52.74, "wrapper": 50}
    assert "includes clock.c" in rows["wrapper"]["note"]
    assert grade("fifo", LIKE="clock", SCORING=1)[1]["score"] == 28.57


@pytest.mark.parametrize("text, flags, faults", [
    ("address,op,pid\n0x5000,R,1\n0x5000,R,2\n", "", 1),
    ("address\n7\n8\n9\n", "", 3), ("0x400510 R 0x601040\n0x400514 W 0x702040\n", "", 1),
    ("1 2 | 1 | 3 1", "", 4), ("My trace\n1 2 1 3\n", "", 3),
    ("0100 0432 0160 0101\n", "--format=addresses --page-size=100", 4)])
def test_scoring_1_reads_a_trace_as_the_first_release_did(pagesim, tmp_path, monkeypatch, text,
                                                          flags, faults):
    """The grader goes by the simulator's messages, so this fails if one of them is reworded."""
    (tmp_path / "trace").write_text(text)
    monkeypatch.setenv("TRACEFLAGS", flags)
    choice = cases.Choice(scoring=1, frames=(2,), traces=(tmp_path / "trace",))
    [case] = cases.collect(choice, tmp_path, for_likeness=False)
    [run] = json.loads(pagesim("--json", "-p", "aging", "-f", 2, *case.source).stdout)
    assert run["faults"] == faults


@pytest.mark.slow
def test_logging_changes_no_mark(grade_class):
    rows = grade_class({"quiet.c": on_load(""), "loud.c": on_load('policy_log("%u", frame);')})
    assert rows["loud"]["score"] == rows["quiet"]["score"] > 0


def test_like_tells_a_convention_from_a_mistake(grade_class):
    stays = changed(shipped("clock"), "            return frame;", "return self->hand = frame;")
    starts_clear = changed(
        shipped("clock"), "frame_t hand;", "frame_t hand; bool bit[30000];",
        "if (frame_evictable(frame) && !frame_clear_referenced(frame))\n            return frame;",
        "if (frame_evictable(frame)) {if (!self->bit[frame]) return frame; self->bit[frame] = 0;}",
        "POLICY(", "static void hit(struct state *self, frame_t frame) { self->bit[frame] = 1; }\n"
        "POLICY(.referenced = hit, ", "NEEDS_BITS", "NEEDS_REFERENCES")
    rows = grade_class({"stays.c": stays, "clear.c": starts_clear,
                        **files("second-chance", "fifo")}, LIKE="clock")
    assert rows["second-chance"]["score"] == 100
    assert 90 <= rows["stays"]["score"] < 100 and "hand stays" in rows["stays"]["feedback"]
    assert 90 <= rows["clear"]["score"] < 100 and "starts at 0 on load" in rows["clear"]["feedback"]
    assert 0 < rows["fifo"]["score"] < 25 and "That is only" not in rows["fifo"]["feedback"]


@pytest.mark.slow
def test_like_tells_a_tie_from_a_mistake(grade_class):
    """This one also marks its victim in choose(), so a choice must be taken back in full."""
    choose = """
        frame_t victim = heap_lowest_evictable(&self->by_count);
        for (frame_t frame = 0; frame < self->frames; frame++)
            if (frame_evictable(frame)
                && heap_key(&self->by_count, frame) == heap_key(&self->by_count, victim))
                victim = frame;
        self->gone[victim] = true;
        return victim;"""
    highest_frame = changed(
        shipped("lfu"), "    return heap_lowest_evictable(&self->by_count);", choose,
        "by_count;\n};", "by_count; frame_t frames; bool *gone; };",
        "    heap_init(", "self->frames = frames; self->gone = policy_alloc(frames, 1); heap_init(",
        "    heap_insert(", "self->gone[frame] = false; heap_insert(",
        "frame) + 1", "frame) + (self->gone[frame] ? 1000 : 1)")
    rows = grade_class({"tie.c": highest_frame, **files("lru")}, LIKE="lfu")
    assert 90 <= rows["tie"]["score"] < 100 and "only a tie" in rows["tie"]["feedback"]
    assert rows["lru"]["score"] < 40


def test_like_goes_past_a_tie_to_the_first_real_mistake(grade, tmp_path):
    """At d, neither a nor b is used again. At e MRU evicts d, which the second string wants."""
    trace = tmp_path / "trace"
    trace.write_text("a b c a d e c")
    done, results = grade("mru", LIKE="opt", TRACES=trace, FRAMES=3)
    assert "only a tie" in done.stdout and results["score"] == 90
    trace.write_text("a b c a d e d")
    done, results = grade("mru", LIKE="opt", TRACES=trace, FRAMES=3)
    assert "only a tie" in done.stdout and "first real mistake is at step 6" in done.stdout
    assert results["score"] == 0


@pytest.mark.slow
def test_the_kernel_ranks_policies_as_the_marks_do(boot):
    """`hotcold` is not in the standard set."""
    def pages_moved(policy):
        stats = boot("hotcold", policy=policy, policy_dir=ROOT / "tests/course/poor", frames=128,
                     time="virtual").stats
        return stats["swap_ins"] + stats["swap_outs"]

    moved = [pages_moved(policy) for policy in ("clock", "fifo", "fixed-frame", "mru")]
    assert moved == sorted(moved)
