"""An exercise as a student meets it in JupyterLab."""

import lab_browser
import nbformat
from playwright.sync_api import expect

NAME = "exercises/05_broadside.ipynb"


def test_hints_open_in_turn_and_a_student_number_changes_the_question(page, lab):
    notebook = nbformat.read(lab.folder / NAME, 4)
    notebook.cells = notebook.cells[:9]
    notebook.cells[2].source = 'student_number = "1234567"'
    notebook.cells[7].source = "hpbw_deg = 5.78"
    nbformat.write(notebook, lab.folder / NAME)
    with lab_browser.notebook_tab(page, NAME):
        shown = page.locator(".jp-Notebook:visible")
        expect(shown.locator(".jp-OutputArea-output")).to_contain_text("stacks 12 elements, 9 cm")
        for count in (1, 2, 3):
            expect(shown.locator("summary:visible")).to_have_count(count)
            shown.locator("summary:visible").last.click()
        lab_browser.run_all(page)
        question, verdict = shown.locator(".jp-OutputArea-output").all()
        expect(question).to_contain_text("your own numbers")
        expect(verdict).to_contain_text("for the standard numbers?")
