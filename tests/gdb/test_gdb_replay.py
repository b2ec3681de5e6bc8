"""Stepping through a reference string. The simulator says what each stop must show."""
import re
import shutil

import pytest

STRING = "7 0w 1 2 0 3w 0 4 2 3 0"


@pytest.mark.parametrize("policy", ["clock", "lru"])
def test_every_stop_shows_what_the_lecture_table_does(debug, pagesim, policy):
    count = len(STRING.split())
    seen = debug("vm break reference", *["continue", "vm frames"] * count, REFS=STRING,
                 POLICY=policy)
    table = pagesim("-p", policy, "-f", 3, "--steps", "-r", STRING).stdout
    bare = re.sub(r"\(.*?\)|[>*]", "", table)
    lines = [" ".join(re.findall(rf"^frame {n} (.*)", bare, re.M)).split() for n in range(3)]
    for frames, column in zip(seen.all("vm frames"), zip(*lines), strict=True):
        shown = re.findall(r"page (\d) +[01] +([01])", frames)
        assert [page + "w" * int(dirty) for page, dirty in shown] == [
            cell for cell in column if cell != "."]


def test_only_the_strings_faults_stop_and_hits_do_not(debug):
    """LRU traps on every reference, and the replay program has many faults of its own."""
    seen = debug("vm break fault", *["continue"] * 6, POLICY="lru", REFS="a b a c b d a")
    assert re.findall(r"Reference (\d).*\n.* read page (\w)", "".join(seen)) == [
        ("1", "a"), ("2", "b"), ("4", "c"), ("6", "d"), ("7", "a")]
    assert "The guest has finished" in seen("continue")


def test_pages_go_by_the_users_names(debug):
    seen = debug("vm walk page 5", "vm break evict page 6", "vm break clean page 5",
                 "vm break evict page 8", "continue", "continue", "vm policy", "vm walk page 5",
                 "vm swap", POLICY="fifo", FRAMES=2, REFS="9w 5w 8 3 5")
    assert "has not begun" in seen[0]
    assert "no page 6. Its pages are: 9 5 8 3" in seen("vm break evict page 6")
    write, eviction = seen.all("continue")
    assert "9w 5w 8 [3] 5" in write and "Write: frame 1 (leaving, page 5" in write
    assert "frame 0 (active, page 8" in eviction
    assert "front first: 0 (page 8), 1 (page 3)" in seen.prose("vm policy")
    assert "in swap slot 1." in seen.prose("vm walk page 5")
    assert re.findall(r"(\d) +page (\d)", seen("vm swap")) == [("0", "9"), ("1", "5")]


@pytest.mark.parametrize("policy, expected", [
    ("clock", "hand = 1 frame page R D 0 page 4 1 0 1 page 2 0 0 <- hand"),
    ("aging", "R D counter 0 page 1 0 0 11000000 (192)"),
    ("arc", "b1 = history of 1 page, oldest first: 2"),
    ("two-list", "R D in seen 0 page"),
    ("adaptive", "R D page age usual_gap kind rank in_run"),
    ("lfu", "lowest first: 2 (page 3) key 1, 1 (page 4) key 1, 0 (page 1) key 2"),
])
def test_policies_show_their_state(debug, policy, expected):
    seen = debug("vm break reference", "continue", "continue 4", "vm policy", POLICY=policy,
                 OPTS="tick=2", REFS="1 2 3 1 4 1")
    assert expected in seen.prose("vm policy")


def test_an_ending_that_is_reported_again_does_not_stop_the_guest(debug):
    """A jump to where the guest stands meets the breakpoint anew, as after a lost step."""
    seen = debug("continue", "jump *$pc", REFS="a b")
    assert "The guest has finished" in seen("continue")
    assert "The guest has finished" not in seen("jump *$pc")


def test_a_students_policy_is_shown_and_its_panic_caught(debug, warm_checkout):
    """In the shared build folder, this would relink the simulator under other tests' feet."""
    shutil.copy(warm_checkout / "tests/gdb/policy/homework.c", warm_checkout / "mm/policy")
    seen = debug("continue", "bt", "vm policy", "continue", POLICY="homework", FRAMES=2,
                 REFS="a b c", cwd=warm_checkout, ok=False)
    assert "about to panic" in seen[0] and "reject_victim" in seen("bt")
    state = seen.prose("vm policy")
    for part in ("totals.loads = 2", "totals.debt = -2", "recent = array of 2: page a, page b",
                 "levels[0] = queue of 0 frames", "levels[1] = queue of 2 frames",
                 "R D in order mood", "1 page b 1 0 levels[1] 2 KEEN <- my_hand"):
        assert part in state
    assert "policy homework chose frame" in seen.stderr
