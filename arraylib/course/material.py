"""Where the lessons, exercises and solutions are: in the wheel, or in a checkout."""

from pathlib import Path
from typing import Literal

_HERE = Path(__file__).resolve().parent


def folder(kind: Literal["notebooks", "exercises", "solutions"]) -> Path:
    """The course's own copy of one kind of notebook."""
    checkout = _HERE.parent.parent
    if (checkout / "start.py").is_file():
        return checkout / kind
    return _HERE / "bundled" / kind
