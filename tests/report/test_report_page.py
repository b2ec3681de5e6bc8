"""`make report` from end to end. SCALE shortens the timed runs, whose times no test looks at."""
import gzip
import re
import subprocess

import pytest
from matplotlib.image import imread

SECTIONS = ["stepper", "belady", "pages", "working-set", "curves", "daemon", "thrashing"]
MARKUP = "<img src=x id=injected>"
NOTE = "</script><b id=a>"


def make_report(make, page, folder, **variables):
    done = make("report", cwd=folder, SCALE=0.1, **variables)
    html = (folder / "build/report.html").read_bytes()
    page.open(html)
    return done, html


def repeat(command, folder):
    return subprocess.run(command, shell=True, cwd=folder, check=True, capture_output=True,
                          text=True).stdout


def assert_charts_can_be_read(page):
    """Each chart shows one drawing, all of it, in letters of at least 7.5 pixels."""
    charts = page.evaluate("""[...document.querySelectorAll('.chart')].map(chart => ({
        title: chart.dataset.title, room: chart.clientWidth,
        drawings: [...chart.querySelectorAll('svg')].filter(svg => svg.clientWidth).map(svg => ({
            width: svg.clientWidth,
            letters: Math.min(...[...svg.querySelectorAll('text')].map(text =>
                parseFloat(getComputedStyle(text).fontSize) * svg.getScreenCTM().a))}))}))""")
    for chart in charts:
        (drawing,) = chart["drawings"]
        assert drawing["width"] <= chart["room"] and drawing["letters"] >= 7.5, chart


def test_the_default_report(make, page, warm_checkout):
    done, html = make_report(make, page, warm_checkout)
    assert done.stdout == ""
    assert re.findall(r"^report: \[(\d)/8\]", done.stderr, re.MULTILINE) == list("12345678")

    assert page.evaluate("[...document.querySelectorAll('section')].map(s => s.id)") == SECTIONS
    for section in SECTIONS:
        assert page.texts(f"#{section} figcaption li") and page.texts(f"#{section} .commands code")
        assert bool(page.texts(f"#{section} svg")) == (section != "stepper")
    assert set(re.findall(rb'(?:href|src)="(#|data:|[^"]*)', html)) == {b"#", b"data:"}
    ids = page.evaluate("[...document.querySelectorAll('[id]')].map(node => node.id)")
    assert len(ids) == len(set(ids))

    assert "from 9 faults with 3 frames to 10 with 4" in page.text("#belady li")
    assert "9 and 10 real page faults, as in the simulator" in page.text("#belady li")
    assert {"sort merge", "loop", "hotcold", "sort heap"} <= set(page.texts("#pages svg text"))
    assert "the last pages of loop as well as the first of hotcold" in page.text("#working-set li")
    assert re.search(r"wrote [1-9]\d* pages themselves without", page.text("#daemon li"))
    assert len(page.texts("#thrashing li")) == 3

    # A caption's commands, typed as they stand, give the numbers in its chart.
    recording, _, ranking = page.texts("#curves .commands code")
    (warm_checkout / "build/report.trace").unlink()
    repeat(f"{recording} BOOT=direct BUILD=build", warm_checkout)
    rows = [line.split() for line in repeat(ranking, warm_checkout).splitlines()[1:]]
    labels = page.texts("#curves .chart:last-child text")
    assert len(rows) >= 23
    assert all(row[0] in labels and f"{int(row[3]):,}" in labels for row in rows)

    assert len(page.texts(".save")) == len(page.texts(".chart, .side"))
    slide = imread(page.download("#pages [value=png]", "sort-merge.png"))
    assert slide.shape[1] == 1920 and slide[..., 3].min() == 1 and slide[..., :3].std() > 0.05

    for width in (1100, 768, 767, 390, 360):
        page.resize(width)
        assert not page.overflows()
        assert_charts_can_be_read(page)


@pytest.mark.slow
def test_a_students_policy_string_and_long_trace(make, page, pagesim, warm_checkout):
    make("new-policy", NAME="mine", cwd=warm_checkout)
    source = warm_checkout / "mm/policy/mine.c"
    describe = ("static void describe(const struct state *self, frame_t frame, char *note)\n"
                f'{{ policy_note(note, "{NOTE}"); }}\n')
    source.write_text(re.sub(r'POLICY\(.summary = ".*?"',
                             f'{describe}POLICY(.describe = describe, .summary = "{MARKUP}"',
                             source.read_text()))
    name = f"-it's $x^$ {MARKUP}.gz"
    references = pagesim("--generate", "phases", "--length", 500_000, "--pages", 3000,
                         "--format=address-op", text=False).stdout
    (warm_checkout / name).write_bytes(gzip.compress(references, 1))

    _, html = make_report(make, page, warm_checkout, POLICY="Mine", FRAMES=4, TRACE=name,
                          REFS=f"a b c d e aw b f a b c d e f # {MARKUP}")
    assert len(html) < 3_000_000
    assert page.texts("#injected, #a") == []
    assert f"500,000 references to 3,000 pages in {name}" in page.text("#pages li")
    assert "mine goes from 11 faults with 4 frames to 12 with 5" in page.text("#belady li")
    assert "mine" in page.texts("#curves .chart:first-child text")
    assert "Ranked at 4 frames" in page.texts("#curves text")
    assert "POLICY=mine" in page.text("#daemon .commands")
    assert "mine" in repeat(page.texts("#curves .commands code")[-1], warm_checkout)

    page.click("#last")
    assert page.texts(".summary")[0] == MARKUP
    assert NOTE in page.texts(".now td")
    assert page.texts(".totals")[0].startswith("11 faults")


@pytest.mark.slow
def test_broken_and_absent_policies_do_not_stop_the_report(make, page, warm_checkout):
    folder = warm_checkout / "mm/policy"
    fifo = (folder / "fifo.c").read_text()
    victim = "return queue_first_evictable(&self->arrivals);"
    # The second gets through any short string, and fails only on the recording.
    mistakes = {"crashes": "return *(volatile frame_t *)(uintptr_t)(incoming & 0);",
                "late": f"if (policy_time() > 1000) return NO_FRAME;\n    {victim}"}
    for name, mistake in mistakes.items():
        (folder / f"{name}.c").write_text(fifo.replace(victim, mistake))
    for name in ("clock", "lru", "opt"):
        (folder / f"{name}.c").unlink()

    done, _ = make_report(make, page, warm_checkout, POLICY="crashes")
    assert re.findall(r"report: (\S+) is left out", done.stderr) == list(mistakes)
    assert page.texts(".left-out b") == list(mistakes)
    ranked = set(page.texts("#curves .chart:last-child text"))
    assert "arc" in ranked and not ranked & {*mistakes, "clock"}
    assert "POLICY=fifo" in page.text("#daemon .commands")


@pytest.mark.parametrize("variables, complaint", [
    ({"TRACE": "no such file"}, "no such file"),
    ({"REFS": "1 2 ? 3"}, "1 2 ? 3"),
    ({"REFS": "1 2", "TRACE": "-", "stdin": b"0041f7a0 R\n0041f7a0 Q\n"}, "line 2"),
    ({"FRAMES": "0"}, "FRAMES=0 is not valid"),
    ({"SCALE": "fast"}, "SCALE=fast is not valid"),
    ({"CMD": "ls"}, "RECORD=file"),
    ({"TRACES": "Makefile"}, "takes TRACE"),
])
def test_bad_input_is_refused_at_the_first_step(make, variables, complaint):
    done = make("report", ok=False, **variables)
    assert complaint in done.stderr
    assert "[2/8]" not in done.stderr and "Traceback" not in done.stderr
