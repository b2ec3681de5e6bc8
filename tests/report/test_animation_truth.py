"""The animation shows what the kernel did: it is checked in a browser against the kernel's
counters and the simulator's steps."""
import json
import random
import re
from pathlib import Path

import pytest

from tools.pagoda import ROOT

PROGRAMS = {
    "the daemon": {"command": "hotcold 48 2000", "frames": 24},
    "no daemon": {"command": "scribble 40 60", "frames": 16, "opts": "daemon=off"},
    "fork": {"command": "pressure fork 1 & sort merge 40; wait", "frames": 64},
    "traps": {"command": "hotcold 40 300", "frames": 32, "policy": "lru"},
    "cleaning in a search": {"command": "scribble 60 600", "frames": 32, "policy": "wsclock"},
    "huge pages": {"command": "hugepages 1", "frames": 32, "opts": "hugepages=1"},
    "load control": {"command": "thrash -t 1 -w 30 4", "frames": 64, "disk_iops": 200,
                     "opts": "load-control=on"},
}
STRING = " ".join(f"{page}{'w' * (page % 3 == 0 and i % 2)}"
                  for i, page in enumerate(random.Random(7).choices(range(1, 9), k=40)))

# What is on the screen after each reference of a replay.
COLUMNS = """steps.flatMap((step, at) => {
    if (step.reference < 0 || steps[at + 1]?.reference === step.reference)
        return [];
    goTo(at);
    const own = steps.filter(other => other.reference === step.reference);
    const victim = own.find(other => other.kind === "victim");
    return [{fault: own.some(other => other.kind === "address"),
             victim: victim ? pageName(victim.page) : null,
             writes: own.filter(other => other.kind === "write").length,
             hand: handAt(step),
             cells: [...document.querySelectorAll("[data-frame]")].map(cell =>
                 [...cell.querySelectorAll("text")].map(text => text.textContent))}];
})"""


def totals(page):
    page.click("#last")
    return [int(digits.replace(",", "")) for digits in re.findall(r"[\d,]+", page.text("#totals"))]


@pytest.mark.parametrize("case", PROGRAMS)
def test_the_totals_are_those_of_the_same_run_unfilmed(page, film, boot, case):
    html, filmed = film(**PROGRAMS[case])
    plain = boot(**PROGRAMS[case], time="virtual")
    assert (filmed.stats, filmed.virtual_seconds) == (plain.stats, plain.virtual_seconds)
    page.open(html)
    names = ["faults", "evictions", "swap_ins", "swap_outs", "cow_copies"]
    assert totals(page) == [plain.stats[name] for name in names]
    assert page.evaluate("state.now.free") == plain.stats["free_frames"]
    assert page.evaluate("Object.values(state.slots).filter(page => page !== undefined).length"
                         ) == plain.stats["swap_used"]
    assert page.evaluate("steps.filter(step => step.kind === 'wake').length"
                         ) <= plain.stats["daemon_wakeups"]


@pytest.mark.parametrize("case", PROGRAMS)
def test_every_step_has_a_whole_sentence(page, film, case):
    page.open(film(**PROGRAMS[case])[0])
    sentences = page.evaluate("steps.map((step, at) => (seek(at), tell(step).sentence))")
    assert [text for text in sentences if re.search(r"undefined|NaN|null|-1\b|[^.]$", text)] == []


def expected_cell(frame):
    if frame["page"] is None:
        return ["free"]
    bits = [f"R{frame['referenced']:d}", f"D{frame['dirty']:d}"]
    return [frame["page"], *bits, *filter(None, [frame["note"]])]


@pytest.mark.parametrize("policy, flags", [
    ("clock", []), ("clock", ["--preload", "7 8 9"]), ("fifo", []), ("lru", []), ("opt", []),
    ("aging", []), ("wsclock", []), ("clock-enhanced", []), ("sieve", [])])
def test_a_replay_shows_the_steps_of_the_simulator(page, film, pagesim, policy, flags):
    html, result = film(references=STRING, flags=flags, policy=policy, frames=4, opts="tick=3")
    [run] = json.loads(pagesim("--steps", "--json", "-p", policy, "-f", 4, "-o", "tick=3", *flags,
                               "-r", STRING).stdout)
    page.open(html, size=(1280, 720))
    columns = page.evaluate(COLUMNS)
    assert len(columns) == len(run["steps"])
    for column, step in zip(columns, run["steps"]):
        hands = [number for number, frame in enumerate(step["frames"]) if frame["hand"]]
        column["cells"] = [[cell[0].removeprefix("page "), *cell[1:]] for cell in column["cells"]]
        assert column == {"fault": step["fault"], "victim": step["victim"],
                          "writes": step["writes"], "hand": hands[0] if hands else -1,
                          "cells": [expected_cell(frame) for frame in step["frames"]]}
    assert totals(page) == [result.stats[name] for name in ("references", "faults", "writes")]


def test_clocks_search_is_shown_one_bit_at_a_time(page, film):
    page.open(film(references="1w 2 3 4", frames=3)[0])
    page.click("#next-victim")
    seen = []
    for _ in range(12):
        page.click("#next")
        seen.append((page.text("#where").split("(")[0], "".join(re.findall(
            r"R(\d)", page.text("[data-frame] text")))))
    assert seen == [
        ("frame_clear_referenced", "011"), ("frame_clear_referenced", "001"),
        ("frame_clear_referenced", "000"), ("frame_clear_referenced", "000"),
        ("evict_frame", "000"), ("rmap_remove_all", "000"), ("pageio_queue_write", "000"),
        ("pageio_ended", "00"), ("pagein_fill", "000"), ("map_frame", "000"),
        ("page_fault", "100"), ("page_fault", "100")]


def test_each_tick_is_a_step_that_names_the_bits_it_clears(page, film):
    page.open(film(references="1 2 1 3 3", policy="aging", frames=3, opts="tick=2")[0])
    assert page.evaluate("steps.filter(step => step.kind === 'tick').map(step => step.frames)"
                         ) == [[0, 1], [0, 2]]


@pytest.mark.parametrize("policy, has_face", [
    ("clock", True), ("wsclock", True), ("clock-two-hand", True), ("clock-enhanced", True),
    ("sieve", False), ("lru", False)])
def test_only_a_hand_that_moves_in_frame_order_gets_a_face(page, film, policy, has_face):
    page.open(film(references=STRING, policy=policy, frames=5)[0])
    assert bool(page.texts("#clock-face")) == has_face


def test_the_address_is_split_as_the_mmu_splits_it(page, film):
    page.open(film("true", frames=32)[0], size=(1280, 720))
    for _ in range(5):
        page.click("#next-fault")
        address = int(re.search(r"0x\w+", page.text("#sentence"))[0], 16)
        parts = map(int, re.findall(r"(?:index|offset) (\d+)", page.text("#fault text")))
        assert sum(part << shift for part, shift in zip(parts, (39, 30, 21, 12, 0))) == address


def test_a_page_is_shared_from_fork_until_it_is_copied(page, film):
    page.open(film("/bin/echo; /bin/echo", frames=32)[0], size=(1280, 720))
    page.evaluate("goTo(nextStep(step => step.kind === 'shared'))")
    original = page.evaluate("steps[nextStep(step => step.kind === 'copy')].pages[0]")
    cell = f"[data-frame='{page.evaluate(f'state.frames.findIndex(f => f.page === {original})')}']"
    assert "pid 1+2" in page.texts(f"{cell} text")
    page.evaluate("goTo(nextStep(step => step.kind === 'copy'))")
    assert {"pid 1", "pid 2"} & set(page.texts(f"{cell} text"))


def test_the_daemon_wakes_below_the_low_mark_and_cleans_until_the_high_one(page, film):
    page.open(film("scribble 100 50", frames=64, opts="readahead=off")[0])
    rounds = page.evaluate("""steps.flatMap((step, at) => {
        seek(at);
        const leaving = state.frames.filter(frame => frame.state === LEAVING).length;
        return ["wake", "sleep"].includes(step.kind) ? [state.now.free + leaving] : [];
    })""")
    assert len(rounds) > 10 and max(rounds[::2]) < 4 and set(rounds[1::2]) == {8}
    page.evaluate("goTo(steps.findIndex(step => step.kind === 'write'))")
    assert "The daemon is awake" in page.text("#timeline")
    assert all(page.evaluate("[...document.querySelectorAll('[data-row]')]"
                             ".map(row => row.getBBox().width > 0)"))


def test_a_replay_says_that_it_has_no_daemon(page, film):
    page.open(film(references="1 2", frames=1)[0])
    assert "no daemon and no free pool" in page.text("#timeline text")


def test_every_function_that_a_step_names_is_in_its_file(page, film):
    page.open(film(references="1", frames=1)[0])
    named = page.evaluate("""Object.values(STORIES).filter(([name]) => name).flatMap(
        ([name, file]) => [0, 1, 2].map(look => [name.call ? name({look}) : name, file]))""")
    assert len(named) > 50
    for name, file in named:
        assert re.search(rf"^\S.*\b{name}\(.*[^;]$", (ROOT / file).read_text(), re.M), name


@pytest.mark.slow
def test_a_long_run_is_cut_and_the_next_part_goes_on_from_there(page, film, tmp_path):
    trace = Path(tmp_path, "trace")
    trace.write_text(" ".join(map(str, random.Random(1).choices(range(6), k=40000))))
    html, result = film(references=trace, frames=4)
    page.open(html)
    cut = int(re.search(r"FROM=(\d+)", page.text("#notice"))[1])
    assert f"cut at reference {cut:,} of 40,000" in page.text("#notice")
    before = totals(page)
    page.open(film(references=trace, frames=4, first=cut)[0])
    assert f"starts at reference {cut:,}" in page.text("#notice")
    after = totals(page)
    assert before[0] + after[0] == 40000
    # The fault at which the first part was cut may have been counted there, and comes again.
    assert before[1] + after[1] - result.stats["faults"] in (0, 1)


def test_a_later_part_of_a_run_has_the_rest_of_its_faults(page, film):
    html, result = film("thrash -t 1 -w 20 3", frames=32, disk_iops=300, first=300)
    page.open(html)
    assert totals(page)[0] == result.stats["faults"] - 299
