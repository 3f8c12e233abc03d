"""What a student meets in the JupyterLab that `arraycourse start` opens.

Every lesson is also rendered in Lab in the walk through its live slides, in test_slides.py.
"""

import json
import shutil
import socket
import sys
from dataclasses import replace
from pathlib import Path
from urllib.error import HTTPError

import nbformat
import pytest
from lab_browser import (
    ARRAYCOURSE,
    DRAWN,
    assert_typeset,
    drag_first_slider,
    new_page,
    notebook_tab,
    run_all,
    serving,
    write_cells,
)
from playwright.sync_api import expect

from arraycourse import material
from arraycourse.lab import _warn_of_old_widgets

LESSONS = material.notebooks("notebooks")
EXERCISE = "exercises/05_broadside.ipynb"


@pytest.fixture(scope="module")
def port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.fixture(scope="module")
def lab(tmp_path_factory, port):
    """Lab on a computer that already has another `python3` kernel and another root folder."""
    other = tmp_path_factory.mktemp("other-jupyter")
    (other / "kernels/python3").mkdir(parents=True)
    kernel = {"argv": ["another-python"], "display_name": "Another", "language": "python"}
    (other / "kernels/python3/kernel.json").write_text(json.dumps(kernel), encoding="utf-8")
    config = {"ServerApp": {"root_dir": str(other)}}
    (other / "jupyter_server_config.json").write_text(json.dumps(config), encoding="utf-8")
    folder = tmp_path_factory.mktemp("mein Kurs é [2026]")
    command = [*ARRAYCOURSE, "start", str(folder), "--port", str(port)]
    # The widgets' extensions are found only here, as when the course's own folder has brackets.
    extensions = tmp_path_factory.mktemp("Antennas [2026]") / "labextensions"
    shutil.copytree(Path(sys.prefix, "share/jupyter/labextensions"), extensions)
    command.append(f"--LabApp.labextensions_path={extensions}")
    with serving(command, JUPYTER_PATH=str(other), JUPYTER_CONFIG_PATH=str(other)) as running:
        assert running.folder == folder
        yield running


def test_it_serves_on_loopback_and_only_with_its_token(lab, port):
    assert lab.url == f"http://127.0.0.1:{port}/"
    assert f"token={lab.token}" in lab.log.read_text(encoding="utf-8")
    assert {item["name"] for item in lab.api("contents")["content"]} >= {"notebooks", "exercises"}
    with pytest.raises(HTTPError, match="403"):
        replace(lab, token="wrong").api("contents")


@pytest.fixture(scope="module")
def page(lab, browser):
    """Lab as the user's browser opens it: on the first lesson, with nothing in the way.

    That is checked here, since only the page's first user could see it. The lesson is then closed.
    """
    with new_page(browser) as page:
        page.goto(lab.opening_url)
        page.wait_for_selector(f".lm-TabBar-tab.jp-mod-current:has-text('{LESSONS[0].name}')")
        page.wait_for_selector("#jp-main-statusbar >> text=Idle")
        page.wait_for_selector(".jp-RenderedImage img[alt]:not([alt=''])", state="attached")
        assert page.locator(".Toastify__toast, .jp-Dialog").count() == 0
        assert page.outside_requests == []
        page.evaluate("jupyterapp.shell.currentWidget.dispose()")
        yield page


def test_it_offers_no_commands_of_nbgraders_or_of_the_slides(page):
    commands = page.evaluate("jupyterapp.commands.listCommands()")
    assert "notebook:run-all-cells" in commands
    assert not [name for name in commands if name.startswith(("nbgrader", "antenna-arrays:"))]


def picture(explorer):
    return explorer.locator(DRAWN).screenshot()


@pytest.mark.parametrize("path", [LESSONS[0], LESSONS[5]], ids=lambda path: path.stem)
def test_a_whole_lesson_runs_and_its_picture_follows_a_slider(path, page):
    with notebook_tab(page, f"notebooks/{path.name}"):
        assert_typeset(page, path)
        run_all(page)
        expected = sum("explore." in cell.source for cell in nbformat.read(path, 4).cells)
        page.locator(".al-explorer").nth(expected - 1).wait_for()
        explorer = page.locator(".al-explorer").first
        before = picture(explorer)
        drag_first_slider(explorer)
        assert picture(explorer) != before
        assert_typeset(page, path)
        assert page.outside_requests == [] and page.script_errors == []


def test_hints_open_in_turn_and_a_student_number_changes_the_question(page, lab):
    notebook = nbformat.read(lab.folder / EXERCISE, 4)
    notebook.cells = notebook.cells[:9]
    notebook.cells[2].source = 'student_number = "1234567"'
    notebook.cells[7].source = "hpbw_deg = 5.78"
    nbformat.write(notebook, lab.folder / EXERCISE)
    with notebook_tab(page, EXERCISE):
        shown = page.locator(".jp-Notebook:visible")
        expect(shown.locator(".jp-OutputArea-output")).to_contain_text("stacks 12 elements, 9 cm")
        for count in (1, 2, 3):
            expect(shown.locator("summary:visible")).to_have_count(count)
            shown.locator("summary:visible").last.click()
        run_all(page)
        question, verdict = shown.locator(".jp-OutputArea-output").all()
        expect(question).to_contain_text("your own numbers")
        expect(verdict).to_contain_text("for the standard numbers?")


def test_a_saved_explorer_reopens_as_its_still(lab, page):
    source = "import sys\nfrom arraylib import explore\nprint(sys.prefix)\nexplore.Broadside()"
    path = lab.folder / "mine.ipynb"
    write_cells(path, source)
    with notebook_tab(page, path.name):
        run_all(page)
        page.wait_for_selector(".al-explorer .noUi-handle")
        page.evaluate("jupyterapp.shell.currentWidget.context.save()")

    printed, explorer = nbformat.read(path, as_version=4).cells[0].outputs
    assert printed.text.strip() == sys.prefix
    assert "image/png" in explorer.data
    assert "widget-view" not in path.read_text(encoding="utf-8")


@pytest.mark.parametrize("version, warned", [("7.7.1", True), ("8.1.7", False)])
def test_widgets_too_old_for_lab_are_named(version, warned, monkeypatch, capsys):
    monkeypatch.setattr("importlib.metadata.version", lambda name: version)
    _warn_of_old_widgets()
    assert ("ipywidgets>=8.1" in capsys.readouterr().err) == warned
