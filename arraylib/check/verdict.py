"""What a check concludes about an answer."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

Status = Literal["correct", "wrong", "not attempted", "well formed"]


class CheckFailed(AssertionError):
    """Raised by a hidden test. `hint` is safe to show, and the same for the same mistake.

    Args:
        hint: What the student is told.
        attempted: False if the answer was left blank.
    """

    def __init__(self, hint: str, attempted: bool = True) -> None:
        super().__init__(hint)
        self.hint = hint
        self.attempted = attempted


class WrongForm(Exception):
    """The answer is not the kind of thing that was asked for. The message is the hint."""


class BadQuestion(ValueError):
    """The question is at fault, not the answer. The message is for its author."""


class Reading(NamedTuple):
    """How a student's formula was understood: as text and, where there is any, as LaTeX."""

    text: str = ""
    latex: str = ""


@dataclass(frozen=True)
class Verdict:
    status: Status
    hint: str = ""
    #: Particular to this answer, so shown beside the question only.
    detail: str = ""
    #: Rows of text, each ending in whether it is in order: a design's requirements, say.
    table: tuple[tuple[Any, ...], ...] = ()
    headings: tuple[str, ...] = ("Requirement", "Your design")
    #: The arguments for `draw`, in the module `picture` beside the judge. Empty for no picture.
    picture: tuple[Any, ...] = ()
    #: One for each row of the table, if its rows are formulas.
    readings: tuple[Reading, ...] = ()


CORRECT = Verdict("correct")
NOT_ATTEMPTED = Verdict("not attempted", "Not attempted.")


def wrong(hint: str, detail: str = "") -> Verdict:
    return Verdict("wrong", hint, detail)
