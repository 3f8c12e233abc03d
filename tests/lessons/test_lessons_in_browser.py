"""The lessons in real JupyterLab, as a student meets them.

A run in the browser takes long, so each lesson gets one, in the walk through its live slides
(tests/course/test_slides.py). Here all are opened whole, and two are run from the student's folder.
"""

import nbformat
import pytest
from lab_browser import BROKEN, close_notebook, open_notebook, run_all

from arraylib.course import material

LESSONS = material.notebooks("notebooks")
# A dollar sign or a backslash that is still text belongs to a formula that was not typeset.
RAW_LATEX = """() => [...document.querySelectorAll(".jp-RenderedMarkdown")]
    .map((node) => node.innerText).filter((text) => /[$\\\\]/.test(text))"""


def picture(explorer):
    explorer.scroll_into_view_if_needed()
    return explorer.locator(".al-stage").screenshot()


def drag(page, explorer, steps=4):
    """Drag the first slider to its far end, and leave the button down."""
    explorer.scroll_into_view_if_needed()
    track = explorer.locator(".noUi-base").first.bounding_box()
    handle = explorer.locator(".noUi-handle").first
    near_left = handle.bounding_box()["x"] < track["x"] + track["width"] / 2
    handle.hover()
    page.mouse.down()
    page.mouse.move(
        track["x"] + track["width"] * (0.9 if near_left else 0.1), track["y"], steps=steps
    )


def wait_for_new_frame(page, explorer, old):
    page.wait_for_function(
        "([box, old]) => box.querySelector('.al-overlay').src !== old",
        arg=[explorer.element_handle(), old],
    )


def frame(explorer):
    return explorer.locator(".al-overlay[src]").get_attribute("src")


@pytest.fixture
def run_cells(browser, lab, request):
    """Run a scratch notebook of these cells, and return its page."""
    pages = []

    def run(*sources):
        name = f"{request.node.name}.ipynb"
        cells = ["from arraylib import explore", *sources]
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(c) for c in cells])
        notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
        nbformat.write(notebook, lab.folder / name)
        pages.append(open_notebook(browser, lab, name))
        run_all(pages[-1])
        return pages[-1]

    yield run
    for page in pages:
        close_notebook(page, lab)


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_every_formula_of_a_lesson_is_typeset(path, browser, lab):
    texts = sum(cell.cell_type == "markdown" for cell in nbformat.read(path, 4).cells)
    page = open_notebook(browser, lab, f"notebooks/{path.name}")
    try:
        page.locator(".jp-MarkdownOutput").nth(texts - 1).wait_for(state="attached")
        page.wait_for_function(f"() => ({RAW_LATEX})().length === 0", polling=300, timeout=60_000)
        assert page.locator("mjx-container").count() > 10
        assert page.locator(BROKEN).all_inner_texts() == []
        assert page.outside_requests == [] and page.script_errors == []
    finally:
        close_notebook(page, lab)


@pytest.mark.parametrize("path", [LESSONS[0], LESSONS[5]], ids=lambda path: path.stem)
def test_a_lesson_runs_and_its_picture_follows_a_slider(path, browser, lab):
    page = open_notebook(browser, lab, f"notebooks/{path.name}")
    try:
        run_all(page)
        expected = sum("explore." in cell.source for cell in nbformat.read(path, 4).cells)
        page.locator(".al-explorer").nth(expected - 1).wait_for()
        explorer = page.locator(".al-explorer").first
        old_frame, before = frame(explorer), picture(explorer)
        drag(page, explorer)
        wait_for_new_frame(page, explorer, old_frame)  # while the button is still down
        page.mouse.up()
        assert picture(explorer) != before
        assert page.locator(BROKEN).all_inner_texts() == []
        assert page.evaluate(RAW_LATEX) == []
        assert page.outside_requests == [] and page.script_errors == []
    finally:
        close_notebook(page, lab)


def test_a_broken_formula_would_be_noticed(run_cells):
    shown = ("$\\nosuch x$", "$\\frac{1}$", "$x")
    page = run_cells(
        "from IPython.display import Markdown", *(f"Markdown({text!r})" for text in shown)
    )
    outputs = page.locator(".jp-OutputArea-output")
    for index in range(2):
        outputs.nth(index).locator(BROKEN).first.wait_for(state="attached", timeout=20_000)
    assert any("$x" in text for text in page.evaluate(RAW_LATEX))


def test_explorers_are_independent_and_drop_stale_positions(run_cells):
    slow = (
        "import time\nslow = explore.Broadside()\n"
        "slow._inputs['n'].observe(lambda _: time.sleep(0.5), 'value')\nslow"
    )
    page = run_cells(slow, "explore.Broadside()")
    moved, other = (page.locator(".al-explorer").nth(i) for i in range(2))
    untouched = frame(other)
    frame(moved)
    moved.evaluate("""async (box) => {
        window.framesShown = 0;
        const stage = box.querySelector(".al-stage");
        new MutationObserver(() => framesShown++).observe(stage, {childList: true});
        const handle = box.querySelector(".noUi-handle");
        for (let i = 0; i < 25; i++) {
            handle.dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowRight", bubbles: true}));
            await new Promise((resolve) => setTimeout(resolve, 10));
        }
    }""")
    moved.locator("pre", has_text="al.linear_array(35, 0.5)").wait_for(state="attached")
    assert page.evaluate("framesShown") < 12
    assert frame(other) == untouched


def test_the_play_button_sets_the_waves_moving(run_cells):
    page = run_cells("explore.TwoSources()")
    explorer = page.locator(".al-explorer")
    old = frame(explorer)
    explorer.locator(".widget-play button").first.click()
    for _ in range(3):
        wait_for_new_frame(page, explorer, old)
        old = frame(explorer)
    assert page.script_errors == []


def test_a_solid_turns_with_the_mouse_and_follows_its_slider(run_cells):
    page = run_cells("explore.Line3D()")
    explorer = page.locator(".al-explorer")
    canvas = explorer.locator("canvas").first
    canvas.hover()
    eye = "box => box.querySelector('.js-plotly-plot')._fullLayout.scene._scene.getCamera().eye.x"
    box, start = canvas.bounding_box(), explorer.evaluate(eye)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] * 0.8, box["y"] + box["height"] / 2, steps=5)
    page.mouse.up()
    page.wait_for_function(
        f"box => Math.abs(({eye})(box) - {start}) > 0.1", arg=explorer.element_handle()
    )

    shape = "box => String(box.querySelector('.js-plotly-plot')._fullData[0].z[20])"
    before = explorer.evaluate(shape)
    drag(page, explorer)
    page.mouse.up()
    page.wait_for_function(
        f"([box, old]) => ({shape})(box) !== old", arg=[explorer.element_handle(), before]
    )
    assert abs(explorer.evaluate(eye) - start) > 0.1, "a redraw must keep the view"
    assert page.outside_requests == []
