"""Fixtures for the tests that drive a browser.

They last for a module, not the session: Playwright keeps an event loop running in its thread,
which would get in the way of any later test that runs a notebook.
"""

import lab_browser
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
