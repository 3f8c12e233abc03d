"""The check that the instructor's packages are installed, and the advice when they are not."""

import importlib.util
import sys

from arraycourse import material
from arraycourse.errors import CourseError

TEACH_PACKAGES = ("nbgrader", "openpyxl", "psutil", "pyyaml", "tqdm")
_MODULE_NAMES = {"pyyaml": "yaml"}
_FOR_WORKBOOKS = "openpyxl"  # Asked for only when one is read: an older installation lacks it.


def require_teach(command: str) -> None:
    """Raise a CourseError that says how to get the `teach` extra, unless it is there."""
    if _missing() not in ([], [_FOR_WORKBOOKS]):
        raise CourseError(_advice(f"'{command}'", command))


def require_workbooks(file: str) -> None:
    """The same, before reading an .xlsx file."""
    if _FOR_WORKBOOKS in _missing():
        advice = _advice(f"the workbook {file}", "grade")
        raise CourseError(f'{advice}\nOr save the workbook as "CSV UTF-8".')


def _missing() -> list[str]:
    find = importlib.util.find_spec
    return [name for name in TEACH_PACKAGES if find(_MODULE_NAMES.get(name, name)) is None]


def _advice(user: str, command: str) -> str:
    # By the packages' names, which works however the course was installed. It is not on PyPI.
    message = (
        f"{user} needs the 'teach' extra, antenna-arrays[teach]. Add what is missing with\n"
        f'    "{sys.executable}" -m pip install {" ".join(_missing())}'
    )
    if material.checkout():
        message += f"\nor run `python start.py {command} ...`, which installs it by itself."
    return message
