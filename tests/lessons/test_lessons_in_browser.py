"""Two lessons and an exercise in real JupyterLab, whole, from the student's folder.

Every lesson is rendered in the walk through its live slides (tests/course/test_slides.py).
"""

import nbformat
import pytest
from lab_browser import DRAWN, assert_typeset, drag_first_slider, notebook_tab, run_all
from playwright.sync_api import expect

from arraycourse import material

EXERCISE = "exercises/05_broadside.ipynb"
LESSONS = material.notebooks("notebooks")


def picture(explorer):
    return explorer.locator(DRAWN).screenshot()


@pytest.mark.parametrize("path", [LESSONS[0], LESSONS[5]], ids=lambda path: path.stem)
def test_a_lesson_runs_and_its_picture_follows_a_slider(path, page):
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
