"""Which column of a gradebook takes the marks."""

import re
from collections.abc import Callable, Sequence

from arraycourse.errors import CourseError
from arraycourse.grade.send_back.layout import Column, Form, spaced_words

_MARK_HEADING = re.compile(
    r"(?i)(marks?|grade|score|points|punkte|note|nota|cijfer|оценка|баллы?)"
    r"(\W*(max\w*|out of|von|sur)?\W*\d+(?:[.,]\d+)?)?\W*"
)


def choose_column(form: Form, wanted: str, clues: Sequence[str]) -> tuple[Column | None, bool]:
    """The column for the marks, and whether it is a guess. None: a class list needs a new one."""
    if wanted:
        return _named_column(form, wanted), False
    empty = [
        column
        for column in form.columns
        if all(is_unmarked(form.rows[person.row][column.place]) for person in form.people)
    ]
    if not form.platform:
        marks = [column for column in empty if _MARK_HEADING.fullmatch(column.title)]
        return (marks[0] if len(marks) == 1 else None), False
    if len(form.columns) == 1:
        return form.columns[0], False
    by_clue = [
        c
        for c in form.columns
        if any(spaced_words(c.title) == spaced_words(clue) for clue in clues)
    ]
    by_clue = by_clue or [
        column
        for column in form.columns
        if any(_topic(clue) and _topic(clue) in spaced_words(column.title) for clue in clues)
    ]
    numbers = {spaced_words(found[0]) for clue in clues if (found := re.match(r"\d+", clue))}
    numbered = [
        c for c in form.columns if any(number in spaced_words(c.title) for number in numbers)
    ]
    for fitting in (by_clue, [c for c in empty if c in numbered or not numbered]):
        if len(fitting) == 1:
            return fitting[0], True
    raise CourseError(f"say which column takes the marks, with --column.{_listed(form.columns)}")


def is_unmarked(cell: str) -> bool:
    return bool(re.fullmatch(r"(?i)\s*(-|N/A|Needs (Grading|Marking).*|In Progress)?\s*", cell))


def _named_column(form: Form, wanted: str) -> Column | None:
    def heading(column: Column) -> str:
        return form.rows[form.header or 0][column.place]

    tests: list[Callable[[Column], bool]] = [
        lambda column: (
            spaced_words(wanted) in (spaced_words(column.title), spaced_words(heading(column)))
        ),
        lambda column: spaced_words(wanted) in spaced_words(heading(column)),
    ]
    for test in tests[: 2 if form.platform else 1]:
        if len(found := list(filter(test, form.columns))) == 1:
            return found[0]
    if not form.platform:
        return None
    raise CourseError(f"--column {wanted!r} must name one of these:{_listed(form.columns)}")


def _listed(columns: list[Column]) -> str:
    return "".join(f"\n    {column.title!r}" for column in columns)


def _topic(exercise: str) -> str:
    """An exercise's name without its number."""
    words = spaced_words(re.sub(r"^\d+", "", exercise))
    return words if words.strip() else ""
