"""From `python start.py` in a fresh folder to the first lesson.

It runs from `git archive`, so uncommitted changes are not measured. It needs the network.
"""

import os
import subprocess
import sys
import tempfile
import time
import zipfile
from contextlib import suppress
from pathlib import Path

import psutil

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT / "tests"))
import lab_browser  # noqa: E402


def unpack(scratch: Path) -> Path:
    archive = scratch / "course.zip"
    subprocess.run(["git", "archive", f"--output={archive}", "HEAD"], cwd=ROOT, check=True)
    with zipfile.ZipFile(archive) as files:
        files.extractall(scratch / "course")
    return scratch / "course"


def processor_time() -> float:
    """The seconds used so far by this process's descendants: Python, installers and browser."""
    total = 0.0
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            total += sum(process.cpu_times()[:4])
    return total


def report(stage: str, seconds: float) -> None:
    print(f"| {stage} | {seconds:.1f} |", flush=True)


def main() -> None:
    """Print the seconds from the command to each stage, with every cache empty."""
    lab_browser.PATIENCE_S = 900
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # Some containers set it; a laptop does not.
    python = getattr(sys, "_base_executable", sys.executable)  # A student has no .venv yet.
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        lab_browser.chromium() as browser,
        lab_browser.new_page(browser) as page,
    ):
        course = unpack(Path(folder))
        caches = ("PIP_CACHE_DIR", "UV_CACHE_DIR", "XDG_CACHE_HOME", "MPLCONFIGDIR")
        cold = {name: str(Path(folder, name)) for name in caches}
        print("| From the command | Seconds |\n|:--|--:|")
        began, used_before = time.perf_counter(), processor_time()
        with lab_browser.serving([python, "start.py"], cwd=course, **cold) as lab:
            report("Lab answers", time.perf_counter() - began)
            page.goto(lab.opening_url)
            page.wait_for_selector(".jp-Notebook .jp-RenderedMarkdown h1")
            page.wait_for_selector("#jupyterlab-splash", state="detached")
            report("First lesson shown", time.perf_counter() - began)
            work = processor_time() - used_before  # Other programs disturb this less.
            # Compiling that was put off, and not avoided, shows here.
            page.wait_for_selector("#jp-main-statusbar >> text=Idle")
            lab_browser.run_all(page)
            report("First lesson run through", time.perf_counter() - began)
            report("Processor time until it is shown", work)


if __name__ == "__main__":
    main()
