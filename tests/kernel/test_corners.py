"""States that ordinary programs seldom reach. Most of the cases are in tests/programs/corners.c."""
import pytest

from tests.user.user_helpers import DATA
from tools.pagoda import MIB, PAGE_SIZE, ROOT

MACHINES = {
    "a_page_joins_the_working_set_at_its_fault": {},
    "no_tick_looks_at_every_page": {"frames": 9000},
    "a_sleeper_gives_up_its_share": {"opts": "allocation=pff"},
    "a_share_of_locked_pages_gives_no_victim": {"opts": "allocation=equal"},
    "write_sets_the_reference_bit": {},
    "a_reader_of_a_file_waits_for_the_disk": {"opts": "readahead=off"},
    "fsync_covers_a_store_that_a_write_in_flight_missed": {},
    "syncing_a_grown_file_takes_no_more_room": {},
    "a_file_grows_while_clean_pages_fill_memory": {"frames": 56, "swap": 0, "opts": "daemon=off"},
    "a_files_records_borrow_frames": {"frames": None, "mem": 32 * MIB},
    "a_file_is_cut_before_a_reader_has_woken_up": {"disk_iops": 50},
    "a_file_is_cut_while_its_user_is_swapped_in": {"opts": "load-control=on", "disk_iops": 50},
    "an_old_cut_is_forgotten": {},
    "the_longest_path_has_511_bytes": {},
    "the_table_of_files_fills_up": {},
    "a_child_finds_its_parents_pages_mapped": {},
    "vfork_leaves_untouched_pages_mapped": {},
    "one_death_is_enough": {"swap": 0, "opts": "daemon=off"},
    "a_stuck_page_gets_a_slot": {"swap": 64 * PAGE_SIZE, "policy": "wsclock",
                                 "opts": "window=1 daemon=off"},
    "fork_borrows_frames_for_untouched_regions": {"frames": None, "mem": 32 * MIB},
    "fork_fails_without_kernel_memory": {"frames": 16, "mem": 16 * MIB},
    "copies_on_write_outgrow_kernel_memory": {"frames": None, "mem": 32 * MIB},
}


@pytest.mark.parametrize("case", MACHINES)
def test_it_holds(case, boot):
    result = boot(f"corners {case}", programs=["corners"], contents=DATA, time="virtual",
                  check=True, **{"frames": 256, **MACHINES[case]})
    assert result.text == f"ok {case}\n"


def test_a_file_of_whole_pages_grows(boot, tmp_path):
    boot("echo more >> data", contents={"data": bytes(PAGE_SIZE)}, out=tmp_path)
    assert (tmp_path / "data").read_bytes() == bytes(PAGE_SIZE) + b"more\n"


def test_the_page_above_the_stack_is_no_stack_overflow(boot):
    result = boot("corners the_page_above_the_stack", programs=["corners"])
    assert "SIGSEGV" in result.stderr and "stack overflow" not in result.stderr


def test_sixteen_frames_are_enough(boot):
    assert boot("echo ran", frames=16).text == "ran\n"


def test_a_policy_has_four_options_and_must_name_a_real_frame(boot):
    result = boot("loop", frames=32, policy="four-options", opts="a=1 d=1", ok=False,
                  policy_dir=ROOT / "tests/kernel/policies")
    assert "four-options: tick is 10\n" in result.stderr
    assert "chose frame 32, which does not exist" in result.stderr
    refused = boot("true", policy="four-options", opts="e=1", ok=False,
                   policy_dir=ROOT / "tests/kernel/policies")
    assert " a b c d\n" in refused.stderr.replace(",", "")
