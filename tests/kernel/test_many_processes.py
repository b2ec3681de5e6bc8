"""Frame allocation, load control, progress with few frames, and the stress program."""
import pytest

from tests.sim.sim_cases import POLICIES
from tests.user.user_helpers import DATA, reports
from tools.dev import stress


def neighbour(boot, **fields):
    result = boot("neighbour", programs=["neighbour"], frames=256, time="virtual", **fields)
    return reports(result, "neighbour")[0]


def test_under_global_replacement_a_greedy_process_takes_everything(boot):
    assert neighbour(boot)["resident"] == 0


@pytest.mark.parametrize("policy", POLICIES)
def test_an_equal_share_is_safe_under_every_policy(policy, boot):
    daemon = "on" if POLICIES.index(policy) % 2 else "off"
    report = neighbour(boot, policy=policy, check=True, opts=f"allocation=equal daemon={daemon}")
    assert report["resident"] == report["pages"]


def test_a_proportional_share_is_smaller_for_a_small_process(boot):
    report = neighbour(boot, opts="allocation=proportional daemon=off")
    assert 0 < report["resident"] < report["pages"]


def shares(result):
    """The (working set, share) of each thrash process in the output of ps, smallest first."""
    header, *rows = (line.split() for line in result.text.splitlines() if " ok " not in line)
    table = [dict(zip(header, row)) for row in rows if "thrash" in row]
    return sorted((int(row["WORKSET"]), int(row["SHARE"])) for row in table)


def test_pff_gives_frames_to_the_process_that_faults(boot):
    result = boot("thrash -t 9 -w 400 1 & sleep 0.3; thrash -t 9 -w 20 1 & sleep 0.3; ps",
                  frames=256, opts="allocation=pff", time="virtual")
    (small_set, small_share), (large_set, large_share) = shares(result)[-2:]
    assert small_set < 60 and large_set > 256, "the working set counts pages that are swapped out"
    assert large_share > 3 * small_share


def test_load_control_ends_thrashing_and_starves_nobody(boot):
    off, on = (boot("thrash -t 1 7", frames=256, opts=f"load-control={state}", time="virtual")
               for state in ("off", "on"))
    assert off.stats["suspensions"] == 0 < on.stats["suspensions"]
    (without,), (with_it,) = reports(off, "thrash"), reports(on, "thrash")
    assert with_it["least"] > 0
    assert (on.stats["swap_ins"] / with_it["touches"]
            < off.stats["swap_ins"] / without["touches"] / 3)


@pytest.mark.parametrize("policy", ["clock", "mru", "lfu"])
def test_more_processes_than_frames_all_finish(policy, boot):
    result = boot("loop 8 2 & " * 24 + "wait", frames=16, policy=policy, check=True,
                  time="virtual")
    assert len(reports(result, "loop")) == 24
    assert result.stats["frame_waits"] > 0 and result.stats["oom_kills"] == 0


def test_progress_when_the_policy_evicts_the_page_just_loaded(boot):
    result = boot("progress", programs=["progress"], contents=DATA, frames=32, opts="daemon=off",
                  policy="lifo", check=True)
    assert [line.split()[0] for line in result.text.splitlines()] == ["ok", "ok"]


@pytest.mark.parametrize("case, swap", [("a_shared_offset_loses_no_write", None),
                                        ("one_page_mapped_thousands_of_times", None),
                                        ("waking_a_futex_succeeds", None),
                                        ("unmapped_shared_pages_count_towards_size", 0)])
def test_many_users_of_one_thing(case, swap, boot):
    result = boot(f"crowds {case}", programs=["crowds"], contents=DATA, frames=128, swap=swap,
                  disk_iops=200)
    assert result.text == f"ok {case}\n"


@pytest.mark.parametrize("number", range(len(POLICIES)), ids=POLICIES)
def test_stress_under_every_policy(number, guest_program, tmp_path):
    """These are the trials of the policies' second turn, which are shorter than their first."""
    guest_program("randomcalls")
    data = tmp_path / "data"
    data.write_bytes(DATA["data"])
    trial = stress.Trial.numbered(len(POLICIES) + number, POLICIES, data)
    assert trial.config.policy == POLICIES[number]
    assert trial.failure() is None
