"""The explorers on exported pages and slides show what the Python explorers show."""

import gzip
import json
import os
import re
import shutil
from pathlib import Path

import nbformat
import numpy as np
import pytest
from lab_browser import DRAWN, frame_number, new_page, wait_for_new_frame
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from playwright.sync_api import expect

from arraycourse import material
from arraycourse.cli import main
from arraycourse.export.explorers import clips
from arraycourse.export.explorers.calls import explorer_call
from arraycourse.export.explorers.plan import plans_of
from arraycourse.export.explorers.recorder import record
from arraylib import explore

SLIDE_FAULTS = (Path(__file__).parent / "slide_faults.js").read_text(encoding="utf-8")
DOT = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg=="
# A path's length and bounds do not depend on whether it is written in steps or in points.
SHAPES = """(overlay, python) => {
    const shapes = (svg) => [...svg.querySelectorAll("path")].map((path) => {
        const {x, y, width, height} = path.getBBox();
        const length = Math.round(path.getTotalLength());
        return [path.getAttribute("stroke"), x, y, width, height, length];
    });
    const svg = document.createElementNS("http://www.w3.org/2000/svg", "svg");
    document.body.appendChild(svg).innerHTML = python;
    const both = [shapes(overlay.shadowRoot), shapes(svg)];
    svg.remove();
    return both;
}"""


def write_course(folder: Path, *sources: str) -> Path:
    cells = []
    for source in sources:
        slide = {"slideshow": {"slide_type": "slide"}}
        cells.append(new_markdown_cell("## Try a spacing of 0.73", metadata=slide))
        cells.append(
            new_code_cell(source, outputs=[new_output("display_data", {"image/png": DOT})])
        )
    (folder / "notebooks").mkdir()
    nbformat.write(new_notebook(cells=cells), folder / "notebooks/a.ipynb")
    return folder


def export(course: Path, *options: str) -> Path:
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ARRAYCOURSE_CACHE", str(course / "cache"))
        assert main(["export", str(course / "site é"), "--source", str(course), *options]) == 0
    return course / "site é"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    calls = ["line = explore.Broadside(n=12)\nline", 'explore.Multiplication3D(axis="x")']
    calls += ["explore.FieldLines()", "explore.Broadside(n=count)"]
    with pytest.MonkeyPatch.context() as patch:
        # Each of its presets would be recorded with every control, and Broadside's are enough.
        patch.setattr(explore.Multiplication3D, "_presets", {})
        return export(write_course(tmp_path_factory.mktemp("course"), *calls))


@pytest.fixture
def open_page(browser, site):
    with new_page(browser, (1280, 720)) as page:
        page.context.set_offline(True)

        def opened(address: str = "notebooks/a.html", root: Path = site):
            page.goto((root / address).as_uri())
            expect(page.locator(DRAWN)).to_have_count(3, timeout=60_000)
            return page, *page.locator(".al-explorer").all()

        yield opened
        assert page.script_errors == page.outside_requests == []


def press(box, name: str) -> None:
    box.get_by_role("button", name=name, exact=True).click()


def assert_same(box, python) -> None:
    expect(box).to_have_attribute("aria-busy", "false", timeout=60_000)
    expect(box.locator(".al-code pre")).to_have_text(python.code, timeout=60_000)
    picture = python._picture
    texts = [text for pair in picture.frame["readouts"] for text in pair]
    expect(box.locator(".al-label, .al-value")).to_have_text(texts)
    assert box.locator(".al-warning").text_content().lstrip("⚠ ") == picture.frame["warning"]
    svg = "".join(getattr(picture, name) for name in picture.layer_names)
    on_page, in_python = box.locator(".al-overlay").evaluate(SHAPES, svg)
    assert on_page == in_python


def test_presets_and_sliders_give_the_python_explorers_readouts(open_page):
    _, box, *_ = open_page()
    python = explore.Broadside(n=12)
    assert_same(box, python)
    box.get_by_label("Spacing").fill("0.728")  # Off the round values, but named in the text.
    python.set(spacing=0.73)
    assert_same(box, python)
    for preset in python._presets:
        press(box, preset)
        python._preset(preset)
        assert_same(box, python)
        box.get_by_label("Spacing").press("End")
        python.set(spacing=1.5)
        assert_same(box, python)
        expect(box.locator(".al-warning")).to_contain_text("Grating")

        box.get_by_label("Elements").press("ArrowLeft")  # The spacing returns to the preset's.
        python._preset(preset)
        python.set(n=python.values["n"] - 1)
        assert_same(box, python)
        expect(box.locator(".al-position")).to_have_text(
            [f"{python.values[name]:g}" for name in ("n", "spacing")]
        )
    press(box, "Reset")
    assert_same(box, explore.Broadside(n=12))


def test_a_held_curve_and_a_moved_slider_stay_when_the_scale_changes(open_page):
    _, box, *_ = open_page()
    python = explore.Broadside(n=12)
    press(box, "Hold curve")
    python._hold()
    box.get_by_label("Elements").fill("5")
    python.set(n=5)
    assert_same(box, python)
    old = frame_number(box)
    box.get_by_label("Scale").select_option("linear field")
    python.set(scale="linear field")
    wait_for_new_frame(box, old)
    assert_same(box, python)
    press(box, "Clear")
    python._clear()
    assert_same(box, python)


def test_a_solid_has_the_python_explorers_shape_and_turns(open_page):
    page, _, box, _ = open_page()
    canvas = box.locator("canvas").last
    pictures = {canvas.evaluate("canvas => canvas.toDataURL()")}

    def wait_for_another_picture():
        differs = "([canvas, old]) => !old.includes(canvas.toDataURL())"
        page.wait_for_function(differs, arg=[canvas.element_handle(), list(pictures)])
        pictures.add(canvas.evaluate("canvas => canvas.toDataURL()"))

    page.evaluate("""() => {
        const frame = Clips.frame;
        Clips.frame = async (...which) => (window.last = await frame(...which));
    }""")
    box.locator("select[name=element]").select_option("isotropic")
    python = explore.Multiplication3D(axis="x", element="isotropic")
    assert_same(box, python)
    wait_for_another_picture()
    radius = np.frombuffer(python._picture.frame["solids"][-1]["radius"], "<f4")
    assert page.evaluate("[...last.solids.at(-1).radius]") == pytest.approx(radius, abs=0.0011)
    canvas.press("ArrowLeft")
    wait_for_another_picture()


def test_the_clock_plays_until_it_is_paused(open_page):
    *_, box = open_page()
    box.locator(".al-play").click()
    expect(box.locator(".al-position")).to_have_text(re.compile(r"\d\d"), timeout=60_000)
    box.get_by_role("button", name="Pause").click()
    expect(box.locator(".al-play")).to_contain_text("Play")
    assert_same(box, explore.FieldLines(time_deg=int(box.locator(".al-position").inner_text())))


def test_frames_load_on_demand_and_a_missing_one_is_reported(open_page, site, tmp_path):
    shutil.copytree(site, tmp_path, dirs_exist_ok=True)
    _, box, *_ = open_page(root=tmp_path)
    shutil.rmtree(tmp_path / "frames")
    box.get_by_label("Elements").fill("5")
    expect(box.locator(".al-note")).to_contain_text("did not load")
    expect(box.get_by_label("Elements")).to_have_value("12")
    shutil.copytree(site / "frames", tmp_path / "frames")
    box.get_by_label("Elements").fill("5")
    assert_same(box, explore.Broadside(n=5))
    expect(box.locator(".al-note")).to_contain_text("one control moves at a time")


def test_explorers_fit_a_phone(open_page):
    page, *_ = open_page()
    page.set_viewport_size({"width": 390, "height": 800})
    widths = "all => all.map(each => each.scrollWidth - each.clientWidth)"
    assert not any(page.locator("html, .output, .al-explorer").evaluate_all(widths))
    assert min(slider.bounding_box()["width"] for slider in page.get_by_role("slider").all()) > 150


def test_stills_remain_on_paper_and_without_javascript(open_page, browser, site):
    page, *_ = open_page()
    expect(page.locator(".output > img:visible")).to_have_count(1)  # The one with a variable.
    page.emulate_media(media="print")
    expect(page.locator(".output > img:visible")).to_have_count(4)
    expect(page.locator(".al-explorer:visible")).to_have_count(0)
    with browser.new_page(java_script_enabled=False) as plain:
        plain.goto((site / "notebooks/a.html").as_uri())
        assert plain.locator(".output > img:visible").count() == 4


def test_slides_fit_and_a_focused_slider_keeps_the_arrow_keys(open_page):
    page, box, *_ = open_page("slides/a.html")
    box.get_by_label("Elements").press("ArrowRight")
    assert_same(box, explore.Broadside(n=13))
    for slide in ("1", "2", "3"):
        expect(page.locator(".slide-footer")).to_have_attribute("data-slide", slide)
        page.wait_for_function(f"() => !({SLIDE_FAULTS.rstrip().rstrip(';')})().length")
        page.locator(".on-slide [type=range]").first.click()  # The mouse gives the keys back.
        page.keyboard.press("ArrowRight")


def test_a_second_export_records_only_what_the_cache_lacks(tmp_path, capsys):
    def frames():
        return {path.name: path.read_bytes() for path in export(tmp_path).glob("frames/*")}

    write_course(tmp_path, "explore.DipoleFields()")
    first = frames()
    assert "100%" in capsys.readouterr().out
    assert frames() == first
    assert "Recording" not in capsys.readouterr().out

    empty, cut, altered, sound = sorted((tmp_path / "cache/frames").iterdir())
    empty.write_bytes(b"")
    cut.write_bytes(cut.read_bytes()[:-20])
    altered.write_bytes(altered.read_bytes()[:99] + b"damage" + altered.read_bytes()[105:])
    outdated = shutil.copy(sound, sound.with_name(f"x{sound.name}"))
    for path in (sound, outdated):
        os.utime(path, (0, 0))
    assert frames() == first
    assert sound.stat().st_mtime == 0 and not outdated.exists()

    site = export(tmp_path, "--stills")
    assert not (site / "frames").exists()
    assert "explorer" not in (site / "notebooks/a.html").read_text(encoding="utf-8")


def test_a_position_that_fails_is_reported_and_shows_no_readouts(monkeypatch, capsys):
    update = explore.PhasorChain._update

    def fails_at_three(self, v, array):
        return 1 / 0 if v.n == 3 else update(self, v, array)

    monkeypatch.setattr(explore.PhasorChain, "_update", fails_at_three)
    recording = record(clips.Clip("PhasorChain", None, (), "n", (2, 3, 4)))
    frames = json.loads(gzip.decompress(recording))["frames"]
    assert [bool(frame["readouts"]) for frame in frames] == [True, False, True]
    assert ["could not" in frame["warning"] for frame in frames] == [False, True, False]
    assert "PhasorChain fails at {'n': 3}" in capsys.readouterr().err


def test_a_change_to_the_library_changes_the_caches_key(tmp_path, monkeypatch):
    monkeypatch.setattr(clips.arraylib, "__file__", str(tmp_path / "__init__.py"))
    keys = [clips.library_key.__wrapped__()]
    (tmp_path / "patterns.py").write_text("changed", encoding="utf-8")
    keys.append(clips.library_key.__wrapped__())
    monkeypatch.setattr(clips.importlib.metadata, "version", lambda _: "99")
    assert len({*keys, clips.library_key.__wrapped__()}) == 3


@pytest.mark.parametrize(
    "source",
    [
        "explore.Broadside(n=count)",
        "explore.Broadside(n=999)",
        "explore.Broadside(colour=1)",
        "explore.Broadside(**{'n': 3})",
        "explore.Broadside().array",
        "explore.Unknown()",
        "mine.Broadside()",
        "a = explore.Broadside()\nb",
        "a = explore.Broadside()\na.set(n=3)\na",
        "%time explore.Broadside()",
        "",
    ],
)
def test_a_cell_whose_explorer_is_not_certain_stays_a_still(source):
    assert explorer_call(source) is None


@pytest.mark.parametrize("lesson", material.notebooks("notebooks"), ids=lambda path: path.stem[:2])
def test_every_explorer_of_the_course_will_be_live(lesson):
    notebook = nbformat.read(lesson, as_version=4)
    code = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    assert set(plans_of(notebook)) == {each for each in code if re.search(r"explore\.[A-Z]", each)}
