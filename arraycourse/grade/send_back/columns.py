"""Which column of a gradebook takes the marks."""

import re
from collections.abc import Sequence

from arraycourse.errors import CourseError
from arraycourse.grade.send_back.class_list import without_maximum
from arraycourse.grade.send_back.layout import Column, Layout, spaced_words

_MARK_HEADING = re.compile(
    r"(?i)(marks?|grade|score|points|punkte|note|nota|cijfer|оценка|баллы?)"
    r"(\W*(max\w*|out of|von|sur)?\W*\d+(?:[.,]\d+)?)?\W*"
)


def choose_column(layout: Layout, wanted: str, clues: Sequence[str]) -> tuple[Column | None, bool]:
    """The column for the marks, and whether it is a guess. None: a class list needs a new one.

    `clues` are the names of the assignment and the exercises, which its title may repeat.
    """
    if wanted:
        return _named_column(layout, wanted), False
    empty = [
        column
        for column in layout.columns
        if all(is_unmarked(layout.rows[person.row][column.place]) for person in layout.people)
    ]
    if not layout.platform:
        marks = [column for column in empty if _MARK_HEADING.fullmatch(column.title)]
        if len(marks) == 1:
            return marks[0], False
        paired = [column for column in empty if column.maximum_place is not None]
        if len(paired) > 1:
            raise CourseError(f"say which column takes the marks, with --column.{_listed(paired)}")
        return (paired[0], True) if paired else (None, False)
    if len(layout.columns) == 1:
        return layout.columns[0], False
    titles = set(map(spaced_words, clues))
    by_clue = [column for column in layout.columns if spaced_words(column.title) in titles]
    by_clue = by_clue or [
        column
        for column in layout.columns
        if any(_topic(clue) and _topic(clue) in spaced_words(column.title) for clue in clues)
    ]
    numbers = {spaced_words(found[0]) for clue in clues if (found := re.match(r"\d+", clue))}
    numbered = [
        c for c in layout.columns if any(number in spaced_words(c.title) for number in numbers)
    ]
    for fitting in (by_clue, [c for c in empty if c in numbered or not numbered]):
        if len(fitting) == 1:
            return fitting[0], True
    raise CourseError(f"say which column takes the marks, with --column.{_listed(layout.columns)}")


def is_unmarked(cell: str) -> bool:
    return bool(re.fullmatch(r"(?i)\s*(-|N/A|Needs (Grading|Marking).*|In Progress)?\s*", cell))


def _named_column(layout: Layout, wanted: str) -> Column | None:
    """The one column with this title or, in a platform's export, with it in its heading."""
    words = spaced_words(wanted)
    headings = {c: spaced_words(layout.rows[layout.header or 0][c.place]) for c in layout.columns}
    whole = [c for c in layout.columns if words in (spaced_words(c.title), headings[c])]
    if len(whole) == 1:
        return whole[0]
    if not layout.platform:
        bare = [c for c in layout.columns if spaced_words(without_maximum(c.title)) == words]
        return bare[0] if len(bare) == 1 else None
    within = [column for column in layout.columns if words in headings[column]]
    if len(within) == 1:
        return within[0]
    raise CourseError(f"--column {wanted!r} must name one of these:{_listed(layout.columns)}")


def _listed(columns: list[Column]) -> str:
    return "".join(f"\n    {column.title!r}" for column in columns)


def _topic(exercise: str) -> str:
    """An exercise's name without its number."""
    words = spaced_words(re.sub(r"^\d+", "", exercise))
    return words if words.strip() else ""
