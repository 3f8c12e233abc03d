"""A sample of the course on Colab's versions of its packages, in an environment built here.

Colab's own page cannot be had. The classic notebook, with ipywidgets 7's front end, stands in.
"""

import os
import platform
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from lab_browser import frame_number, new_page, serving, wait_for_new_frame, write_cells
from playwright.sync_api import Browser, expect

from arraylib import explore

ROOT = Path(__file__).parents[2]
STACK = Path(__file__).with_name("colab.txt")
COLABS_PYTHON = "3.13"
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
# Between them: a log slider, menus, a bitmap and a solid.
EXPLORERS = ("DipoleFields", "Designer", "Planar", "Line3D")
SHOW_EXPLORERS = f"""
from arraylib import explore
for name in {EXPLORERS}:
    explorer = getattr(explore, name)()
    for preset in explorer._presets:
        explorer._preset(preset)
    display(explorer)
"""
# Colab's page has version 8's play button, and sends this to a kernel with version 7.
PLAY_IN_COLAB = """
waves = explore.FieldLines(time_deg=0)
waves._box.children[0].children[1].set_state({"playing": True, "value": 5})
assert waves.values["time_deg"] == 5
"""
# The page begins by asking the kernel for its widgets, and makes twice any that it has by then.
NOTE_WIDGETS_LISTED = """
window.WebSocket = class extends WebSocket {
    constructor(...args) {
        super(...args);
        this.addEventListener("message", (event) => {
            window.widgetsListed ||= String(event.data).includes("comm_info_reply");
        });
    }
};
"""

pytestmark = pytest.mark.skipif(
    (sys.platform, platform.machine()) != ("linux", "x86_64") or sys.version_info >= (3, 14),
    reason="Colab's versions all have wheels only for x86-64 Linux, up to Python 3.13",
)


def run(*command: str | Path, cwd: Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8", errors="replace")


def succeed(*command: str | Path, cwd: Path) -> None:
    done = run(*command, cwd=cwd)
    assert done.returncode == 0, done.stdout + done.stderr


def colabs_python() -> str | Path:
    """Colab's version of Python if this computer has it, and otherwise the one that runs this."""
    on_path = shutil.which(f"python{COLABS_PYTHON}")
    from_pyenv = Path.home().glob(f".pyenv/versions/{COLABS_PYTHON}.*/bin/python")
    found = filter(None, [on_path, *from_pyenv])
    # pyenv puts a stand-in on the PATH for every version, which fails unless that one is chosen.
    working = (python for python in found if run(python, "--version", cwd=ROOT).returncode == 0)
    return next(working, sys.executable)


@pytest.fixture
def programs(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Path:
    """The `bin` folder of an environment that has the course beside Colab's versions."""
    # uv installs the stack in a tenth of pip's time. Fetching it shows whether there is a network.
    pip = (sys.executable, "-m", "pip", "install", "--only-binary=:all:", "--retries=1")
    fetch = run(*pip, "--timeout=15", "-c", ROOT / "pins.txt", "--target=tools", "uv", cwd=tmp_path)
    if fetch.returncode:
        reason = f"no network, as pip could not fetch uv: {fetch.stderr.strip().splitlines()[-1]}"
        if os.environ.get("CI", "").lower() == "true":
            pytest.fail(reason, pytrace=False)
        pytest.skip(reason)
    uv, folder = tmp_path / "tools/bin/uv", tmp_path / "env"
    succeed(uv, "venv", "--python", colabs_python(), folder, cwd=tmp_path)
    # Resolved together, so a requirement that shuts out one of Colab's versions fails here.
    install = ("pip", "install", "--python", folder, "--reinstall-package=antenna-arrays")
    succeed(uv, *install, "--requirement", STACK, ROOT, cwd=tmp_path)

    monkeypatch.setenv("PATH", str(folder / "bin"), prepend=os.pathsep)
    for name in ("PYTHONPATH", "PYTHONDONTWRITEBYTECODE", "JUPYTER_PATH"):
        monkeypatch.delenv(name, raising=False)
    for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(name, str(tmp_path / name.lower()))
    return folder / "bin"


# One test, because each of pytest's workers would build the environment again.
def test_a_sample_of_the_course_on_colabs_versions(
    browser: Browser, programs: Path, tmp_path: Path
) -> None:
    folder = tmp_path / "content"
    folder.mkdir()
    run_a_lesson_an_exercise_and_explorers(programs, folder)
    move_an_explorer(folder, browser)


def run_a_lesson_an_exercise_and_explorers(programs: Path, folder: Path) -> None:
    sources = [
        cell.source
        for kind in ("notebooks", "solutions")
        for cell in nbformat.read(ROOT / kind / "05_broadside.ipynb", 4).cells
        if cell.cell_type == "code"
    ]
    write_cells(folder / "sample.ipynb", *sources, SHOW_EXPLORERS + PLAY_IN_COLAB)
    succeed(programs / "jupyter-execute", "--inplace", "sample.ipynb", cwd=folder)
    cells = nbformat.read(folder / "sample.ipynb", 4).cells
    assert [out.text for c in cells for out in c.outputs if out.get("name") == "stderr"] == []
    shown = [out.get("data", {}).get("text/plain", "") for cell in cells for out in cell.outputs]
    assert any(text.startswith("✓ Correct") for text in shown)
    assert not any(text.startswith("✗") for text in shown)
    live_and_still = [{WIDGET_VIEW, "image/png"} <= out.data.keys() for out in cells[-1].outputs]
    assert live_and_still == [True] * len(EXPLORERS)


def move_an_explorer(folder: Path, browser: Browser) -> None:
    write_cells(folder / "live.ipynb", "from arraylib import explore\nexplore.TwoSources()")
    with socket.create_server(("127.0.0.1", 0)) as free:  # This server cannot take --port=0.
        port = free.getsockname()[1]
    # The shell drops the flags that `serving` adds for JupyterLab.
    command = ["sh", "-c", f"exec jupyter-nbclassic --allow-root --no-browser --port={port}", "sh"]
    with serving(command, cwd=folder) as server, new_page(browser) as page:
        page.add_init_script(NOTE_WIDGETS_LISTED)
        page.goto(f"{server.url}notebooks/live.ipynb?token={server.token}")
        page.wait_for_function(
            "window.widgetsListed && requirejs.defined('nbextensions/anywidget/extension')",
            polling=100,
        )
        page.evaluate("Jupyter.notebook.execute_all_cells()")
        explorer = page.locator(".al-explorer")
        first = frame_number(explorer)

        # jQuery's slider is version 7's. Version 8 has noUiSlider.
        explorer.locator(".ui-slider-handle").first.hover()
        page.mouse.down()
        page.mouse.move(page.viewport_size["width"] - 1, 300, steps=3)
        page.mouse.up()
        wait_for_new_frame(explorer, first)
        name, control = next(iter(explore.TwoSources._controls.items()))
        twin = explore.TwoSources(**{name: control.high})
        expect(explorer.locator("pre")).to_have_text(twin.code, timeout=60_000)
        readouts = [value for _, value in twin._picture.frame["readouts"]]
        expect(explorer.locator(".al-value")).to_have_text(readouts)

        explorer.locator(".widget-play button").first.click()
        for _ in range(3):
            wait_for_new_frame(explorer, frame_number(explorer))
