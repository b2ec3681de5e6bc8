"""Going back, a page's history, and the promise behind both: gdb does not change the run."""
import json
import re

import pytest

LAB = {"CMD": "loop 64 2", "FRAMES": 32, "OPTS": "daemon=off readahead=off"}
TO_THE_PAGE = ["vm break exec loop", "continue", "delete", "tbreak arena_write_all", "continue",
               "set $page = (long)arena->words + 10 * 4096"]
# Aging looks at the clock, so a single instruction more or less shows in the counters.
TOUCHY = {"CMD": "hotcold & loop; wait", "FRAMES": 96, "POLICY": "aging"}
STATE = ["bt", "info registers", "vm frames all", "vm stats"]


def events(history):
    return {int(number): " ".join(text.split()) for number, text in
            re.findall(r"^ *(\d+)  (.*(?:\n {7}.*)*)", history, re.M)}


@pytest.fixture(scope="module")
def journey(debug):
    return debug(*TO_THE_PAGE, "vm break evict $page", "continue", *STATE, "vm fault",
                 "vm break fault $page", "continue", "vm walk $page", "delete 4", "finish",
                 "vm history $page", "vm back evict 2 $page", *STATE, "info breakpoints",
                 "continue", "vm back clean $page", "vm back", "vm back fault $page",
                 "vm back fault $page", "vm restart", "print $page != 0", "continue", **LAB)


def test_back_finds_the_machine_as_it_was(journey):
    assert "Eviction: loop (pid 2)" in journey("vm back evict 2 $page")
    for command in STATE:
        first, again = journey.all(command)
        assert first == again
    assert "evict_frame" in journey("bt") and "in main" in journey("bt")


def test_back_and_restart_keep_the_breakpoints(journey):
    assert re.search(r"^5 +breakpoint +keep y", journey("info breakpoints"), re.M)
    assert "tried to read" in journey.all("continue")[-2]
    assert "kmain" in journey("vm restart") and "= 1" in journey("print $page != 0")
    assert "tried to write" in journey("continue")


def test_history_tells_a_life_and_back_retraces_it(journey):
    life = events(journey("vm history $page"))
    touch, eviction, write, fault = life.values()
    cause = re.search(r"tried to write (0x\w+)", journey("vm fault"))[1]
    slot = re.search(r"swap slot (\d+)", journey.prose("vm walk $page"))[1]
    assert touch.startswith("First touch") and "filled with zeros" in touch
    assert eviction.endswith(f"dirty, by loop (pid 2), which needed a frame for {cause}.")
    assert write.endswith(f"to swap slot {slot}.") and f"from swap slot {slot} into" in fault

    first, refused = journey.all("vm back fault $page")
    stops = [journey("vm back clean $page"), journey("vm back"), first]
    assert [int(re.search(r"Back at event (\d+)", stop)[1]) for stop in stops] == list(life)[2::-1]
    assert "no earlier fault" in refused


def test_back_tells_an_events_number_from_a_pid(debug):
    seen = debug("vm break evict", "continue", "continue 9", "next", "vm back", "vm back 20",
                 "vm back 9999", "vm back event 20", **LAB)
    assert re.match(r"Back at event \d+, which was the most recent\.", seen("vm back"))
    assert seen.prose("vm back 20").endswith("For an event, type `vm back event 20`.")
    assert seen.prose("vm back 9999") == "There has been no earlier event in pid 9999."
    assert "Back at event 20, from event" in seen("vm back event 20")


def test_a_slot_that_was_never_written_is_not_called_out_of_date(debug):
    seen = debug("vm break clean page a", "continue", "print *frame->page", FRAMES=1, REFS="aw b")
    assert re.search(r"swap slot \d+ does not have this data yet", seen("print *frame->page"))


@pytest.mark.slow
def test_output_is_not_shown_twice_on_the_way_back(debug):
    seen = debug("vm break exec ls", "continue", "vm back", "delete", "continue",
                 CMD="echo early; sleep 1; ls; echo late")
    assert "".join(seen).count("early") == "".join(seen).count("late") == 1


@pytest.mark.slow
def test_neither_stops_nor_filters_nor_narration_change_the_run(debug, make, tmp_path):
    plain = make("run", DEBUG=1, TIME="virtual", BOOT="direct", STATS=tmp_path / "plain",
                 **TOUCHY | {"OPTS": "log=normal"})
    seen = debug("vm break evict", "continue", "continue 20", "next", "next", "delete",
                 "tbreak interrupts_take_pending", "continue", "stepi 20",
                 "tbreak arena_read", "continue", "stepi 200", "next 10", "vm back clean",
                 "vm break fault 3 0x401000", "vm break clean 63", "continue", "delete", "continue",
                 "continue", STATS=tmp_path / "watched", **TOUCHY | {"OPTS": "log=faults"})
    assert "Back at event" in seen("vm back clean") and "evict: frame" in seen.stderr
    assert json.loads((tmp_path / "plain").read_text())["evictions"] > 500
    assert (tmp_path / "watched").read_text() == (tmp_path / "plain").read_text()
    assert plain.stdout.splitlines()[-1] in "".join(seen)


def test_a_step_lets_an_interrupt_in(debug):
    """Otherwise stepping would put off the tick."""
    seen = debug("tbreak virtual_idle", "continue", "tbreak interrupts_take_pending", "continue",
                 *["stepi"] * 8, CMD="sleep 1")
    assert "trap_vector_0x20" in "".join(seen.all("stepi"))


@pytest.mark.slow
def test_the_kernel_filters_and_a_long_past_is_kept(debug):
    """A plain breakpoint at the same place counts the events that gdb had to look at."""
    seen = debug(*TO_THE_PAGE, "vm break fault $page",
                 "break *(*(long *)&stop_at_fault)", "ignore $bpnum 100000", "ignore 4 100000",
                 "continue", "info breakpoints", "vm history $page", "vm back fault 1 0x401000",
                 **LAB | {"CMD": "loop 64 40"})
    wanted, looked_at = map(int, re.findall(r"hit (\d+) times", seen("info breakpoints")))
    life = events(seen("vm history $page"))
    faults = [text for text in life.values() if re.match("First touch|Fault", text)]
    assert wanted == looked_at == len(faults) == 41
    assert max(life) > 4096 and faults[0].startswith("First touch")
    assert "Fault: sh (pid 1)" in seen("vm back fault 1 0x401000")


@pytest.mark.slow
def test_history_names_who_got_the_frame_from_the_daemon(debug):
    seen = debug(*TO_THE_PAGE, "tbreak arena_read_all", "continue", "vm history $page",
                 CMD="loop 128 2", FRAMES=48)
    assert re.search(r"by the page daemon\. The frame went to loop \(pid 2\), for 0x",
                     seen.prose("vm history $page"))


def test_a_copy_on_write_inherits_its_originals_past(debug):
    seen = debug("tbreak cow_copy if current->pid == 2", "continue", "set $page = fault->address",
                 "tbreak trap_leave_kernel", "continue", "vm history $page", CMD="ls; ls")
    *before, copy = events(seen("vm history $page")).values()
    assert before[0].startswith("First touch: sh (pid 1)")
    assert "(pid 2) wrote to it, and got a copy of its own" in copy


def test_a_replay_goes_back_by_the_strings_names(debug):
    seen = debug("continue", "vm history page a", "vm back evict page a", "vm back event 1",
                 POLICY="lru", FRAMES=2, REFS="a b a c b a")
    assert "needed a frame for page b" in seen.prose("vm history page a")
    assert len(events(seen("vm history page a"))) == 3  # The hit is no event.
    assert "a b a c [b] a" in seen("vm back evict page a")
    assert "[a] b a c b a" in seen("vm back event 1")


def test_real_time_has_a_history_but_no_way_back(debug):
    seen = debug("vm break evict", "continue", "vm back", "vm history 0x401000 1",
                 "bt", "vm restart", "continue", TIME="real", **LAB)
    assert "in real time every run differs" in seen.prose("vm back")
    assert "First touch" in seen[3] and "evict_frame" in seen("bt")
    assert "Eviction:" in seen("continue")


def test_a_run_that_the_user_changed_cannot_be_repeated(debug):
    seen = debug("vm break evict", "continue", "set var stats.faults = 0", "continue 3", "vm back",
                 "vm back event 2", **LAB)
    assert "you changed the guest's memory" in seen.prose("vm back")
    assert "Back at event 2," in seen("vm back event 2")


@pytest.mark.slow
def test_a_run_that_goes_another_way_is_noticed(debug, tmp_path):
    script = tmp_path / "script"
    script.write_text("loop 64 2\n")
    seen = debug("continue", f"shell echo loop 60 3 > {script}", "vm back evict",
                 **LAB | {"CMD": "sh script", "FILES": script})
    assert "one of FILES has changed" in seen.prose("vm back evict")


def test_restart_works_after_the_power_is_off_and_renews_the_disk(debug, tmp_path):
    (tmp_path / "data").write_text("as packed\n")
    seen = debug("continue", "continue", "vm procs", "vm restart", "continue", "continue",
                 CMD="cat data; echo rewritten > data; cat data", FILES=tmp_path / "data")
    assert "`vm restart` boots it again" in seen("vm procs")
    assert re.findall("as packed|rewritten", "".join(seen)) == ["as packed", "rewritten"] * 2
