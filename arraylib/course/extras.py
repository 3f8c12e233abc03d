"""The check that the instructor's packages are installed, and the advice when they are not."""

import importlib.metadata
import importlib.util
import json
import sys

from arraylib.course import material
from arraylib.course.errors import CourseError

TEACH_MODULES = ("nbgrader", "psutil", "tqdm")


def require_teach(command: str) -> None:
    """Raise a CourseError that says how to get the `teach` extra, unless it is there."""
    missing = [name for name in TEACH_MODULES if importlib.util.find_spec(name) is None]
    if not missing:
        return
    message = (
        f"'{command}' needs the 'teach' extra (missing: {', '.join(missing)}). Install it with\n"
        f'    "{sys.executable}" -m pip install "{_teach_requirement()}"'
    )
    if material.checkout():
        message += f"\nor run `python start.py {command} ...`, which installs it by itself."
    raise CourseError(message)


def _teach_requirement() -> str:
    """The extra, from wherever this copy came: the bare name might find a stranger's package."""
    if checkout := material.checkout():
        return f"{checkout}[teach]"
    record = importlib.metadata.distribution("antenna-arrays").read_text("direct_url.json")
    if record is None:
        # pip keeps an installed distribution and only adds what its extra needs.
        return "antenna-arrays[teach]"
    origin = json.loads(record)
    url = origin["url"]
    if vcs := origin.get("vcs_info"):
        url = f"{vcs['vcs']}+{url}@{vcs['commit_id']}"
    return f"antenna-arrays[teach] @ {url}"
