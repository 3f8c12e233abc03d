"""Fixtures for the tests that drive a browser.

They last for a module, not the session: Playwright keeps an event loop running in its thread,
which would get in the way of any later test that runs a notebook.
"""

import gc

import lab_browser
import pytest


def pytest_collection_finish():
    """Spare the garbage collector from searching all the libraries and tests again and again."""
    gc.freeze()


@pytest.fixture(scope="module")
def browser():
    with lab_browser.chromium(lean=True) as chromium:
        yield chromium


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """JupyterLab on a fresh student's folder."""
    with lab_browser.running_lab(tmp_path_factory.mktemp("my-course")) as running:
        yield running


@pytest.fixture(scope="module")
def page(browser, lab):
    """One page of Lab for a module's tests: loading it takes longer than most of them."""
    with lab_browser.open_lab(browser, lab) as opened:
        yield opened


@pytest.fixture(scope="module")
def run_cells(page, lab):
    """Run these cells in the module's one scratch notebook and kernel, and return the page."""

    def run(*sources):
        cells = lab_browser.notebook_of("from arraylib import explore", *sources)
        lab_browser.replace_cells(page, cells)
        lab_browser.run_all(page)
        return page

    lab_browser.write_cells(lab.folder / "scratch.ipynb", "")
    with lab_browser.notebook_tab(page, "scratch.ipynb"):
        yield run
