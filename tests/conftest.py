"""Fixtures for the tests that drive a browser.

They last for a module, not the session: Playwright keeps an event loop running in its thread,
which would get in the way of any later test that runs a notebook.
"""

import lab_browser
import nbformat
import pytest


@pytest.fixture(scope="module")
def browser():
    with lab_browser.chromium() as chromium:
        yield chromium


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """JupyterLab on a fresh student's folder."""
    with lab_browser.running_lab(tmp_path_factory.mktemp("my-course")) as running:
        yield running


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
        pages.append(lab_browser.open_notebook(browser, lab, name))
        lab_browser.run_all(pages[-1])
        return pages[-1]

    yield run
    for page in pages:
        lab_browser.close_notebook(page, lab)
