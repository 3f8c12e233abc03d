"""The time that Run All takes for each lesson, in real JupyterLab in Chromium."""

import sys
import tempfile
import time
from pathlib import Path

from arraylib.course import material

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
import lab_browser


def main() -> None:
    print("| Lesson | Run All (s) |\n|:--|--:|")
    with (
        tempfile.TemporaryDirectory() as folder,
        lab_browser.running_lab(Path(folder)) as lab,
        lab_browser.chromium() as browser,
    ):
        for path in material.notebooks("notebooks"):
            page = lab_browser.open_notebook(browser, lab, f"notebooks/{path.name}")
            page.wait_for_timeout(3000)  # Let Lab finish typesetting the stored lesson.
            start = time.perf_counter()
            lab_browser.run_all(page)
            lab_browser.wait_for_explorers(page)
            print(f"| {path.stem} | {time.perf_counter() - start:.1f} |", flush=True)
            lab_browser.close_notebook(page, lab)


if __name__ == "__main__":
    main()
