"""Drives real JupyterLab in Chromium, for tests and benchmarks.

with running_lab(folder) as lab, chromium() as browser, open_lab(browser, lab) as page:
    with notebook_tab(page, "notebooks/00_start_here.ipynb"):
        run_all(page)
        assert page.outside_requests == []
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import urllib.request
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import nbformat
import psutil
import pytest
from playwright.sync_api import Browser, Locator, Page, expect, sync_playwright

from arraycourse.kernel import KERNELSPEC

ARRAYCOURSE = (sys.executable, "-m", "arraycourse")
PATIENCE_S = 120
NOTEBOOK = "window.jupyterapp?.shell.currentWidget"
# Error output, a widget that failed, or a formula that MathJax could not set.
BROKEN = """
    [data-mime-type='application/vnd.jupyter.stderr'], .jupyter-widgets-error-widget, mjx-merror,
    [data-mjx-error], mjx-container [style*='color: red'], mjx-container [mathcolor=red]
"""
# A dollar sign or a backslash that is still text belongs to a formula that was not typeset.
RAW_LATEX = """() => [...document.querySelectorAll(".jp-RenderedMarkdown")]
    .map((node) => node.textContent).filter((text) => /[$\\\\]/.test(text))"""
DRAWN = ".al-stage[data-frame]"  # An explorer's picture, once it is complete.

_BROWSER_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
_QUIET_FLAGS = (
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
)
# No page lives long enough to repay optimising its scripts, or collecting its garbage early.
_LEAN_FLAGS = (
    "--disable-gpu",
    "--js-flags=--no-maglev --no-turbofan --min-semi-space-size=64 --initial-old-space-size=512",
)


@dataclass
class Lab:
    """A running server. `url` ends in a slash; `opening_url` is what a user's browser gets."""

    url: str
    token: str
    folder: Path
    opening_url: str
    log: Path

    def api(self, path: str, method: str = "GET"):
        """Call the server's REST interface and return its answer."""
        request = urllib.request.Request(
            f"{self.url}api/{path}", method=method, headers={"Authorization": f"token {self.token}"}
        )
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(request, timeout=PATIENCE_S) as response:
            return json.loads(response.read() or "null")

    def shut_kernels(self) -> None:
        for session in self.api("sessions"):
            self.api(f"sessions/{session['id']}", "DELETE")


def running_lab(folder: Path, *args: str):
    """Context manager: `arraycourse start FOLDER ARGS` on a free loopback port, as a `Lab`."""
    return serving([*ARRAYCOURSE, "start", str(folder), *args])


@contextmanager
def serving(command: Sequence[str], cwd: Path | None = None, **environment: str) -> Iterator[Lab]:
    """Run any command that opens Lab, apart from the user's own Jupyter settings."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        home = Path(scratch)
        themes = home / "config/lab/user-settings/@jupyterlab/apputils-extension"
        themes.mkdir(parents=True)
        (themes / "themes.jupyterlab-settings").write_text('{"adaptive-theme": true}', "utf-8")
        private = {
            "JUPYTER_CONFIG_DIR": str(home / "config"),
            "JUPYTER_DATA_DIR": str(home / "data"),
            "JUPYTER_RUNTIME_DIR": str(home / "runtime"),
            "IPYTHONDIR": str(home / "ipython"),
        }
        port = [] if any(word.startswith("--port") for word in command) else ["--port=0"]
        log = home / "lab.log"
        with log.open("wb") as output:
            process = psutil.Popen(
                [*command, "--no-browser", "--expose-app-in-browser", *port],
                cwd=cwd,
                env=os.environ | private | environment,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.STDOUT,
            )
        lab = None
        try:
            lab = _wait_until_serving(process, home / "runtime", log)
            yield lab
        finally:
            _stop(process, lab)


def _wait_until_serving(process: psutil.Popen, runtime: Path, log: Path) -> Lab:
    deadline = time.monotonic() + PATIENCE_S
    while process.poll() is None and time.monotonic() < deadline:
        with suppress(StopIteration, ValueError, OSError, IndexError):
            info = json.loads(next(runtime.glob("jpserver-*.json")).read_text("utf-8"))
            redirect = next(runtime.glob("jpserver-*-open.html")).read_text("utf-8")
            opening_url = re.findall('href="(.+?)"', redirect)[-1]
            lab = Lab(info["url"], info["token"], Path(info["root_dir"]), opening_url, log)
            lab.api("status")
            return lab
        time.sleep(0.1)
    raise RuntimeError(f"JupyterLab did not start:\n{log.read_text('utf-8', 'replace')}")


def _stop(process: psutil.Popen, lab: Lab | None) -> None:
    if process.poll() is not None:
        return
    family = [process, *process.children(recursive=True)]
    if lab is not None:
        with suppress(OSError):
            lab.api("shutdown", "POST")
        family = psutil.wait_procs(family, timeout=15)[1]
    for survivor in family:
        with suppress(psutil.NoSuchProcess):
            survivor.kill()
    process.wait()


@contextmanager
def chromium(lean: bool = False) -> Iterator[Browser]:
    """Headless Chromium from ARRAYCOURSE_CHROMIUM or the PATH. Skips without one, except in CI.

    A `lean` one shows the same pages for less work, but its timings are not a user's.
    """
    with sync_playwright() as playwright:
        setting = os.environ.get("ARRAYCOURSE_CHROMIUM")
        names = [*_BROWSER_NAMES, playwright.chromium.executable_path]
        if lean:
            names.insert(0, "chromium-headless-shell")  # It builds no window round each page.
        path = next(filter(None, map(shutil.which, [setting] if setting else names)), None)
        if path is None:
            reason = "no Chromium found: put it on the PATH, or its path in ARRAYCOURSE_CHROMIUM"
            if os.environ.get("CI", "").lower() == "true":
                pytest.fail(reason, pytrace=False)
            pytest.skip(reason)
        flags = _QUIET_FLAGS + (_LEAN_FLAGS if lean else ())
        browser = playwright.chromium.launch(executable_path=path, args=flags)
        try:
            yield browser
        finally:
            browser.close()


def new_page(browser: Browser, viewport=(1366, 768), theme="light") -> Page:
    """A fresh page that lists its `outside_requests` (beyond loopback) and `script_errors`."""
    width, height = viewport
    page = browser.new_page(viewport={"width": width, "height": height}, color_scheme=theme)
    page.set_default_timeout(PATIENCE_S * 1000)
    page.outside_requests = []
    page.script_errors = []

    def note(request) -> None:
        address = urlsplit(request.url)
        local = address.scheme in ("data", "blob", "file", "about")
        if not local and address.hostname not in ("127.0.0.1", "localhost"):
            page.outside_requests.append(request.url)

    page.on("request", note)
    page.on("websocket", note)
    page.on("pageerror", lambda error: page.script_errors.append(str(error)))
    return page


def open_lab(browser: Browser, lab: Lab, viewport=(1366, 768), theme="light") -> Page:
    """A `new_page` that shows Lab with no notebook open."""
    page = new_page(browser, viewport, theme)
    # A Lab workspace of its own, or the page would reopen the notebooks of earlier pages.
    page.goto(f"{lab.url}lab/workspaces/{uuid.uuid4().hex}?token={lab.token}")
    page.wait_for_function(
        """() => window.jupyterapp?.shell.currentWidget
            && !document.getElementById("jupyterlab-splash")""",
        polling=100,
    )
    return page


@contextmanager
def students_lab() -> Iterator[tuple[Lab, Page]]:
    """Lab on a fresh folder, and its page in the full browser: what a benchmark measures."""
    with (
        tempfile.TemporaryDirectory() as folder,
        running_lab(Path(folder)) as lab,
        chromium() as browser,
        open_lab(browser, lab) as page,
    ):
        yield lab, page


@contextmanager
def notebook_tab(page: Page, relative_path: str) -> Iterator[Page]:
    """Meanwhile Lab shows this notebook, with an idle kernel. Nothing is saved."""
    page.evaluate(
        """async (path) => {
            window.tab = await jupyterapp.commands.execute("docmanager:open", {path});
            await tab.revealed;
        }""",
        relative_path,
    )
    try:
        page.wait_for_function(
            """() => {
                const kernel = tab.sessionContext.session?.kernel;
                const ready = kernel?.connectionStatus === "connected" && kernel.status === "idle";
                return jupyterapp.shell.currentWidget === tab && ready;
            }""",
            polling=100,
        )
        yield page
    finally:
        page.evaluate("async () => { await tab.sessionContext.shutdown(); tab.dispose(); }")
        page.outside_requests.clear()  # One notebook's faults must not be laid to the next.
        page.script_errors.clear()


def notebook_of(*sources: str) -> nbformat.NotebookNode:
    """A notebook of these code cells."""
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    return nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": KERNELSPEC})


def write_cells(path: Path, *sources: str) -> None:
    nbformat.write(notebook_of(*sources), path)


def replace_cells(page: Page, notebook: nbformat.NotebookNode) -> None:
    """Show this notebook in place of the open one, and keep the kernel with its imports."""
    page.outside_requests.clear()  # One notebook's faults must not be laid to the next.
    page.script_errors.clear()
    page.evaluate(f"(text) => {NOTEBOOK}.model.fromString(text)", json.dumps(notebook))


def run_all(page: Page, timeout_s: float = 240) -> None:
    """Run All Cells, and wait until the last has finished or one has failed."""
    page.evaluate(
        """() => {
            window.ranAll = false;
            jupyterapp.commands.execute("notebook:run-all-cells").finally(() => ranAll = true);
        }"""
    )
    page.wait_for_function(
        f"() => ranAll && {NOTEBOOK}.sessionContext.session.kernel.status === 'idle'",
        polling=100,
        timeout=timeout_s * 1000,
    )


def wait_for_explorers(page: Page) -> None:
    """Wait until every widget output on the page has drawn its first picture."""
    page.wait_for_function(
        """drawn => [...document.querySelectorAll(".jp-OutputArea-output.jupyter-widgets")]
            .every((output) => output.querySelector(drawn))
            && !document.body.textContent.includes("Loading widget")""",
        arg=DRAWN,
        polling=100,
    )


def assert_typeset(page: Page, notebook: Path, as_slides: bool = False) -> None:
    """Lab has rendered all of this notebook's Markdown, and every formula in it."""
    cells = nbformat.read(notebook, as_version=4).cells
    outputs = [output.get("data", {}) for cell in cells for output in cell.get("outputs", [])]
    texts = sum(cell.cell_type == "markdown" for cell in cells)
    texts += sum(as_slides and "slide_title" in cell.metadata for cell in cells)
    texts += sum("text/markdown" in data for data in outputs)
    rendered = "document.querySelectorAll('.jp-RenderedMarkdown').length"
    page.wait_for_function(f"() => {rendered} === {texts}", polling=100)
    page.wait_for_function(f"() => ({RAW_LATEX})().length === 0", polling=100, timeout=60_000)
    assert page.evaluate("document.querySelectorAll('mjx-container').length") > 10
    assert inner_texts(page, BROKEN) == []


def inner_texts(page: Page, selector: str) -> list[str]:
    """Not by a locator, which searches the whole of Lab in script."""
    find = "css => [...document.querySelectorAll(css)].map(node => node.innerText)"
    return page.evaluate(find, selector)


def frame_number(explorer: Locator) -> str:
    """How many pictures an explorer has shown. Waits for its first."""
    return explorer.locator(DRAWN).get_attribute("data-frame")


def wait_for_new_frame(explorer: Locator, old: str) -> None:
    expect(explorer.locator(DRAWN)).not_to_have_attribute("data-frame", old, timeout=60_000)


def drag_first_slider(explorer: Locator) -> None:
    """Drag it to its far end, and see a new picture before letting go."""
    mouse, old = explorer.page.mouse, frame_number(explorer)
    handle = explorer.locator(".noUi-handle").first
    handle.hover()
    track = explorer.locator(".noUi-base").first.bounding_box()
    near_left = handle.bounding_box()["x"] < track["x"] + track["width"] / 2
    mouse.down()
    mouse.move(track["x"] + track["width"] * (0.9 if near_left else 0.1), track["y"], steps=3)
    wait_for_new_frame(explorer, old)
    mouse.up()
