"""Every policy, victim by victim, against a plain model, and the policies that must agree."""
import json
import random

import adaptive_model
import paper_models
import pytest
import textbook_models
import two_list_model

from tools.pagoda import ROOT

# Queues take a half, a quarter or a tenth of the frames, so some counts divide and some do not.
FRAME_COUNTS = [1, 2, 3, 4, 7, 10, 12, 21]
BIT_MODELS = {"two-list": two_list_model.victims, "adaptive": adaptive_model.victims}


def references(frames, seed, length=600):
    """Bursts of looping, of a hot set and of noise, over two to four times as many pages."""
    generator = random.Random(f"{frames} {seed}")
    pages = frames * generator.randint(2, 4)
    numbers = []
    while len(numbers) < length:
        reach = generator.choice([frames // 2 + 1, frames + 1, pages])
        first, count = generator.randrange(pages), generator.randint(1, 3 * frames)
        if generator.random() < 0.25:
            numbers += [(first + i) % pages for i in range(count)]
        else:
            numbers += [generator.randrange(reach) for _ in range(count)]
    return [(number, generator.random() < 0.3) for number in numbers[:length]]


def simulate(pagesim, policy, frames, string, **options):
    text = " ".join(f"{number}{'w' * write}" for number, write in string)
    flags = [word for name, value in options.items() for word in ("-o", f"{name}={value}")]
    done = pagesim("--steps", "--json", "-p", policy, "-f", frames, *flags, "-r", text)
    return json.loads(done.stdout)[0]


def victims(run):
    return [int(step["victim"]) for step in run["steps"] if step["victim"] is not None]


def test_the_26_policies_have_models():
    names = {*BIT_MODELS, *paper_models.MODELS, *textbook_models.MODELS}
    assert len(names) == 26
    assert all((ROOT / f"mm/policy/{name}.c").is_file() for name in names)


@pytest.mark.parametrize("policy, options", [
    *((name, {}) for name in paper_models.MODELS),
    ("s3-fifo", {"promote": 1})], ids=str)
def test_policy_follows_its_paper(pagesim, policy, options):
    for frames in FRAME_COUNTS:
        for seed in range(3):
            string = references(frames, seed, length=1000)
            pages = [number for number, _ in string]
            expected = list(paper_models.MODELS[policy](pages, frames, **options))
            actual = victims(simulate(pagesim, policy, frames, string, **options))
            assert expected and actual == expected, (frames, seed)


@pytest.mark.parametrize("policy", BIT_MODELS)
def test_policy_follows_its_description(pagesim, policy):
    for frames, length in [*((frames, 600) for frames in FRAME_COUNTS), (45, 2000)]:
        string = references(frames, policy, length)
        expected = list(BIT_MODELS[policy](string, frames))
        assert expected and victims(simulate(pagesim, policy, frames, string)) == expected, frames


@pytest.mark.parametrize("frames, pages, length", [(20, 400, 12000), (2100, 15500, 2500)])
@pytest.mark.slow
def test_adaptive_follows_its_description_for_long_and_in_a_large_memory(
        pagesim, frames, pages, length):
    """In the first run it halves its counts. In both, ghosts take each other's places."""
    generator = random.Random(frames)
    string = [(int(pages * generator.random()**3), False) for _ in range(length)]
    string[:0] = [(number, False) for number in range(pages)]
    done = pagesim("--json", "--format=pages", "-p", "adaptive", "-f", frames, "-",
                   stdin="".join(f"{number}\n" for number, _ in string))
    evictions = len(list(adaptive_model.victims(string, frames)))
    assert json.loads(done.stdout)[0]["faults"] == frames + evictions


@pytest.mark.parametrize("policy, options", [
    *((name, {}) for name in textbook_models.MODELS),
    ("clock-two-hand", {"spread": 1}), ("clock-two-hand", {"spread": 5}),
    ("aging", {"tick": 1}), ("nfu", {"tick": 3}), ("nru", {"tick": 2, "seed": 7}),
    ("working-set", {"tick": 2, "window": 6}), ("wsclock", {"window": 3})], ids=str)
def test_policy_follows_the_textbook(pagesim, policy, options):
    parameters = {name: value for name, value in options.items() if name != "seed"}
    for frames in FRAME_COUNTS:
        string = references(frames, policy)
        run = simulate(pagesim, policy, frames, string, **options)
        memory = textbook_models.Memory(string, frames, policy in textbook_models.TICKING,
                                        **parameters)
        for (number, write), step in zip(string, run["steps"], strict=True):
            assert step["fault"] == (not memory.find(number))
            victim = None
            if step["fault"] and len(memory.frames) == frames:
                allowed = textbook_models.MODELS[policy](memory)
                victim = memory.find(int(step["victim"]))
                assert victim in (allowed if isinstance(allowed, list) else [allowed]), frames
            memory.access(number, write, victim)
        assert run["writes"] == memory.writes > 0


@pytest.mark.parametrize("one, other, options", [
    ("lru", "lru-counter", {}), ("lru", "lru-matrix", {}), ("clock", "second-chance", {}),
    ("clock", "clock-two-hand", {"spread": 1000})], ids=str)
def test_two_forms_of_one_idea_agree(pagesim, one, other, options):
    """The sizes lie around the edges of the matrix's 64-bit words."""
    for frames in (5, 63, 64, 65, 130):
        string = references(frames, 0, length=8 * frames + 100)
        expected = victims(simulate(pagesim, one, frames, string))
        assert expected and victims(simulate(pagesim, other, frames, string, **options)) == expected


@pytest.mark.parametrize("policy", ["random", "nru"])
def test_chance_is_even_and_follows_the_seed(pagesim, policy):
    """With a tick after each reference and no writes, NRU has one class."""
    scan = [(number, False) for number in range(2004)]
    run = simulate(pagesim, policy, 4, scan, tick=1)
    filled = [[frame["page"] for frame in step["frames"]].index(step["page"])
              for step in run["steps"][4:]]
    assert all(420 < filled.count(frame) < 580 for frame in range(4))
    assert victims(simulate(pagesim, policy, 4, scan, tick=1)) == victims(run)
    assert victims(simulate(pagesim, policy, 4, scan, tick=1, seed=2)) != victims(run)
