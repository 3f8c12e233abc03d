"""Walks every slide of every lesson, live and exported, as a 1280 x 720 projector shows it.

nbval runs the lessons and holds their stored outputs current, so here only the explorers run.
The live walk is each lesson's one rendering in Lab, so it typesets the reading text as well.

Set ARRAYCOURSE_SCREENSHOTS to a folder to keep a picture of each slide.
"""

import os
from pathlib import Path

import nbformat
import pytest
from lab_browser import (
    ARRAYCOURSE,
    BROKEN,
    DRAWN,
    RAW_LATEX,
    assert_typeset,
    drag_first_slider,
    inner_texts,
    new_page,
    replace_cells,
    serving,
)
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from arraycourse import material
from arraycourse.cli import main
from arraycourse.deck import shown_cells, slide_type
from arraycourse.export.explorers.calls import explorer_call
from arraycourse.present import write_deck

PROJECTOR = (1280, 720)
LESSONS = material.notebooks("notebooks")
every_lesson = pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem[:2])

HAS_RUN = ".slide-footer:is([data-state=live], [data-state=failed])"
RUN_CELL = """async (index) => {
    jupyterapp.shell.currentWidget.content.activeCellIndex = index;
    await jupyterapp.commands.execute("notebook:run-cell");
}"""
FAULTS = (Path(__file__).parent / "slide_faults.js").read_text(encoding="utf-8")
SETTLED = """async () => {
    const frame = () => new Promise(requestAnimationFrame);
    const layout = () => [...document.querySelectorAll(".on-slide")]
        .map(node => node.getBoundingClientRect().bottom).join();
    for (let last; last !== layout(); await frame(), await frame()) last = layout();
}"""

POSITION = """() => Object.fromEntries(["slide", "slides", "step", "steps"].map(
    name => [name, Number(document.querySelector(".slide-footer").dataset[name])]))"""
# Within the page, since the browser would paint after each real key.
TO_THE_LAST_STEP = f"""() => {{
    const position = {POSITION};
    for (let left = position().steps - position().step; left > 0; left--)
        document.body.dispatchEvent(new KeyboardEvent("keydown", {{key: " ", bubbles: true}}));
    return position();
}}"""
# Otherwise each key press costs a pass over every formula of the lesson, seen or not.
SKIP_OTHER_SLIDES = ".slides-stage > :not(.on-slide) { content-visibility: hidden }"


def position(page) -> dict[str, int]:
    return page.evaluate(POSITION)


def texts_on_slide(page, selector: str) -> list[str]:
    return inner_texts(page, f".on-slide {selector}")


def walk(page, name: str, on_slide=lambda: None) -> tuple[int, list[str]]:
    """Press Space to the end. Return the number of slides, and what is wrong with them."""
    faults = []
    style = page.add_style_tag(content=SKIP_OTHER_SLIDES)
    start = position(page)
    for slide in range(1, start["slides"] + 1):
        assert (start["slide"], start["step"]) == (slide, 1), f"Space leads to {start}"
        if start["steps"] > 1 and "it is empty" in page.evaluate(FAULTS):
            faults.append(f"slide {slide}: it is empty until the next key press")
        assert page.evaluate(TO_THE_LAST_STEP) == start | {"step": start["steps"]}
        found = settled_faults(page)
        if folder := os.environ.get("ARRAYCOURSE_SCREENSHOTS"):
            page.screenshot(path=Path(folder) / f"{name}-{slide:02}.png")
        if texts_on_slide(page, "details:not(.al-explorer *)"):
            page.keyboard.press("a")
            found += [f"with the answer open, {fault}" for fault in settled_faults(page)]
            page.keyboard.press("a")
        if found:
            heading = texts_on_slide(page, ":is(h1, h2, h3)")[:1]
            faults += [f"slide {slide} {heading}: {fault}" for fault in found]
        on_slide()
        page.keyboard.press("Space")
        start = position(page)
    style.evaluate("node => node.remove()")
    return slide, faults


def settled_faults(page) -> list[str]:
    page.evaluate(SETTLED)
    return page.evaluate(FAULTS)


def slides_in(lesson: Path) -> int:
    cells = nbformat.read(lesson, as_version=4).cells
    return sum(cell.metadata.get("slideshow", {}).get("slide_type") == "slide" for cell in cells)


@pytest.fixture(scope="module")
def lecture(browser, tmp_path_factory):
    """One `arraycourse present`, page and kernel for all lessons: they cost more than a walk."""
    opening = tmp_path_factory.mktemp("lecture") / "opening.ipynb"
    write_lesson(opening, (new_code_cell, "6 * 7", "slide"))
    with (
        serving([*ARRAYCOURSE, "present", str(opening)]) as lab,
        new_page(browser, PROJECTOR) as page,
    ):
        page.goto(lab.opening_url)
        page.wait_for_selector(HAS_RUN)
        assert page.inner_text(".slide-status") == ""
        stage = page.text_content(".slides-stage")
        assert "42" in stage and "have not started" not in stage
        yield lab, page


def reading_text(lesson: Path):
    """All that no slide shows, as the outputs of a few hidden cells: many would take longer."""
    outputs = []
    for cell in nbformat.read(lesson, as_version=4).cells:
        if slide_type(cell) == "skip" and cell.cell_type == "markdown":
            outputs.append(new_output("display_data", {"text/markdown": cell.source}))
        elif slide_type(cell) == "skip":
            outputs += cell.get("outputs", [])
    hidden, most = {"slideshow": {"slide_type": "skip"}}, 50  # Lab shows no more under one cell.
    starts = range(0, len(outputs), most)
    return [new_code_cell(outputs=outputs[k : k + most], metadata=hidden) for k in starts]


def present_in_place(page, lesson: Path, scratch: Path) -> None:
    """Put the lesson's slides and its reading text on the page, and run its explorers."""
    write_deck(lesson, scratch)
    deck = nbformat.read(scratch / lesson.name, as_version=4)
    shown = shown_cells(deck)
    deck.cells = [*shown, *reading_text(lesson)]
    explorers = []
    for index, cell in enumerate(shown):
        if cell.cell_type == "code":
            cell.metadata.trusted = True  # As it is once it has run.
            if explorer_call(cell.source):
                cell.source, cell.outputs = f"from arraylib import explore\n{cell.source}", []
                explorers.append(index)
            elif "show-code" not in cell.metadata.get("tags", []):
                cell.source = ""  # Its editor is hidden, but slow to fill.
    replace_cells(page, deck)
    for index in explorers:
        page.evaluate(RUN_CELL, index)
    page.keyboard.press("Home")
    drawn = f"document.querySelectorAll('{DRAWN}').length"
    page.wait_for_function(f"{drawn} === {len(explorers)}", polling=100)


@every_lesson
def test_live_slides_fit_their_explorer_answers_and_every_formula_is_typeset(
    lecture, lesson, tmp_path
):
    _, page = lecture
    dragged = []

    def drag_once():
        if not dragged and texts_on_slide(page, ".al-explorer"):
            drag_first_slider(page.locator(".on-slide .al-explorer").first)
            dragged.append(True)

    present_in_place(page, lesson, tmp_path)
    assert_typeset(page, lesson, as_slides=True)
    count, faults = walk(page, f"live-{lesson.stem[:2]}", drag_once)
    assert not faults, "\n".join(faults)
    assert count == slides_in(lesson)
    assert dragged, "no slide has a live explorer"
    assert inner_texts(page, BROKEN) == []
    assert page.outside_requests == page.script_errors == []


@pytest.mark.parametrize("kind", ["slide", "skip"])
def test_a_broken_formula_would_be_noticed_wherever_it_is(lecture, tmp_path, kind):
    _, page = lecture
    bad = [(new_markdown_cell, text, kind) for text in ("$\\nosuch x$", "$\\frac{1}$", "$x")]
    lesson = write_lesson(tmp_path / "in/bad.ipynb", (new_markdown_cell, "## Fine", "slide"), *bad)
    present_in_place(page, lesson, tmp_path)
    for index in (1, 2):
        text = page.locator(".jp-RenderedMarkdown").nth(index)
        text.locator(BROKEN).first.wait_for(state="attached", timeout=20_000)
    assert "$x" in [text.strip() for text in page.evaluate(RAW_LATEX)]


@pytest.mark.parametrize(
    "script, words", [("plugin.js", "have not started"), ("slideshow.js", "could not start")]
)
def test_a_front_end_that_fails_to_load_says_so(lecture, browser, script, words):
    lab, _ = lecture
    with new_page(browser, PROJECTOR) as page:
        page.route(f"**/antenna-arrays-slides/{script}", lambda route: route.abort())
        page.goto(f"{lab.url}lab/workspaces/failed/tree/opening.ipynb?token={lab.token}")
        page.get_by_text(words).filter(visible=True).first.wait_for()
        assert page.locator(".slides-stage").count() == 0


@pytest.fixture(scope="module")
def exported(browser):
    """Opens exported slides, all in one page, which then compiles MathJax only once."""
    with new_page(browser, PROJECTOR) as page:
        page.context.set_offline(True)

        def opened(path: Path):
            page.goto(path.as_uri())
            page.wait_for_selector("html[data-typeset=done]", state="attached")
            return page

        yield opened


@every_lesson
def test_exported_slides_fit(exported, site, lesson):
    page = exported(site / "slides" / f"{lesson.stem}.html")
    count, faults = walk(page, f"exported-{lesson.stem[:2]}")
    assert not faults, "\n".join(faults)
    assert count == slides_in(lesson)


def write_lesson(path: Path, *cells) -> Path:
    notebook = new_notebook()
    for make, source, kind in cells:
        notebook.cells.append(make(source, metadata={"slideshow": {"slide_type": kind}}))
    path.parent.mkdir(exist_ok=True)
    nbformat.write(notebook, path)
    return path


def test_a_slide_title_and_a_results_number_show_as_each_place_needs(exported, tmp_path):
    path = write_lesson(
        tmp_path / "notebooks" / "own.ipynb",
        (new_markdown_cell, "## 1.1 A section", "slide"),
        (new_markdown_cell, "$$\\boxed{x = 1}\\tag{1.1}$$", "slide"),
        (new_markdown_cell, "Reading text", "skip"),
    )
    lesson = nbformat.read(path, as_version=4)
    lesson.cells[1].metadata.slide_title = "For the audience"
    lesson.cells[2].metadata.slide_title = "For nobody"
    nbformat.write(lesson, path)
    main(["export", str(tmp_path / "site"), "--source", str(tmp_path)])
    page = exported(tmp_path / "site/notebooks/own.html")
    assert "For " not in page.text_content("main")
    assert inner_texts(page, ".numbered > span") == ["(1.1)"]
    page = exported(tmp_path / "site/slides/own.html")
    assert walk(page, "own") == (2, [])
    assert texts_on_slide(page, "h3") == ["For the audience"]
    assert "(1.1)" in page.text_content(".on-slide mjx-container")


def test_the_walk_notices_bad_slides(exported, tmp_path):
    write_lesson(
        tmp_path / "notebooks" / "bad.ipynb",
        (new_markdown_cell, "## Fine\n\n$$e^{j\\psi}$$", "slide"),
        (new_markdown_cell, "## Long\n\n" + "A line.\n\n" * 30, "slide"),
        (new_code_cell, "silent = True", "slide"),
        (new_markdown_cell, "## Wide\n\n$$" + "x + " * 90 + "x$$", "slide"),
        (new_markdown_cell, "## Broken\n\n$$\\frac{1}$$", "slide"),
    )
    main(["export", str(tmp_path / "site"), "--source", str(tmp_path)])
    _, faults = walk(exported(tmp_path / "site/slides/bad.html"), "bad")
    expected = ["2 ['Long']: it overflows", "3 []: it is empty", "4 ['Wide']: it overflows"]
    expected.append("5 ['Broken']: a formula is broken")
    assert len(faults) == len(expected), faults
    for fault, beginning in zip(faults, expected, strict=True):
        assert fault.startswith(f"slide {beginning}")


def test_a_chain_comes_one_line_at_a_time_with_no_caption(exported, site):
    rows = "[...document.querySelectorAll('.on-slide .al-chain tr')]"
    seen = f"{rows}.filter(row => row.checkVisibility({{visibilityProperty: true}})).length"
    page = exported(site / "slides" / f"{LESSONS[4].stem}.html")
    while not page.evaluate(seen):
        page.keyboard.press("Space")
    for count in range(1, page.evaluate(f"{rows}.length") + 1):
        assert page.evaluate(seen) == count
        page.keyboard.press("Space")
    assert count > 2 and "checked" not in page.inner_text(".slides-stage")


def test_an_instructors_own_notebook_unfolds_step_by_step(browser, tmp_path):
    (tmp_path / "word.txt").write_text("beside", encoding="utf-8")
    equations = "for n in ('one', 'two'): display({'text/markdown': f'{word} {n}'}, raw=True)"
    lesson = write_lesson(
        tmp_path / "my lecture é.ipynb",
        (new_markdown_cell, "## Opening", "slide"),
        (new_markdown_cell, "Continued", "-"),
        (new_markdown_cell, "Reading text", "skip"),
        (new_code_cell, "word = open('word.txt').read()", "skip"),
        (new_code_cell, equations, "fragment"),
        (new_markdown_cell, "## Closing", "slide"),
        (new_code_cell, "1 / 0", "skip"),
    )
    before = lesson.read_bytes()
    with serving([*ARRAYCOURSE, "present", str(lesson)]) as lab, new_page(browser) as page:
        page.goto(lab.opening_url)
        page.wait_for_selector(HAS_RUN)

        def after(key: str) -> list[str]:
            page.keyboard.press(key)
            return page.inner_text(".slides-stage").split()

        assert "ZeroDivisionError" in page.inner_text(".slide-status")
        assert after("x") == ["Opening", "Continued"]  # In a notebook, X cuts the cell.
        assert after("PageDown") == ["Opening", "Continued", "beside", "one"]
        assert after("ArrowRight") == ["Opening", "Continued", "beside", "one", "beside", "two"]
        assert after("Space") == ["Closing"]
        assert after("ArrowLeft")[-1] == "two"
        assert after("PageUp")[-1] == "one"
        page.keyboard.press("Escape")
        page.get_by_text("word.txt").wait_for()
        assert "beside one" in page.text_content(".jp-Cell.jp-mod-active")
        page.click("[data-command='antenna-arrays:slides']")
        page.wait_for_selector(".slides-stage")
        assert after("End") == ["Closing"]

        (tmp_path / "word.txt").write_text("again", encoding="utf-8")
        page.keyboard.press("r")
        page.wait_for_selector(".slides-stage >> text=again two", state="attached")
        page.wait_for_selector(HAS_RUN)
        page.reload()
        page.wait_for_selector(HAS_RUN)
        assert position(page)["slide"] == 2
    assert lesson.read_bytes() == before
    assert {path.name for path in tmp_path.iterdir()} == {lesson.name, "word.txt"}
