"""The time that Run All takes for each lesson, in real JupyterLab in Chromium.

Name lessons on the command line to measure only those.
"""

import sys
import time
from collections.abc import Sequence
from pathlib import Path

from arraycourse import material

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
import lab_browser

TARGET_S = 15


def main(names: Sequence[str] = ()) -> None:
    print(f"| Lesson | Run All (s) | Under {TARGET_S} s |\n|:--|--:|:--|")
    with lab_browser.students_lab() as (_, page):
        for path in map(material.find_lesson, names) if names else material.notebooks("notebooks"):
            with lab_browser.notebook_tab(page, f"notebooks/{path.name}"):
                page.wait_for_timeout(5000)  # Let Lab finish typesetting the stored lesson.
                start = time.perf_counter()
                lab_browser.run_all(page)
                lab_browser.wait_for_explorers(page)
                seconds = time.perf_counter() - start
            verdict = "yes" if seconds < TARGET_S else "no"
            print(f"| {path.stem} | {seconds:.1f} | {verdict} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
