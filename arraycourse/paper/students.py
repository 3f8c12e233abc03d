"""The students of a class list, each with the number that chooses their version."""

import re
from dataclasses import dataclass
from pathlib import Path

from arraycourse.errors import CourseError
from arraycourse.grade import spreadsheet
from arraycourse.grade.send_back.exports import find_layout
from arraycourse.grade.send_back.layout import Layout
from arraycourse.grade.spreadsheet import Spreadsheet
from arraylib.check.versions import plain_number

_LIKE_A_NUMBER = re.compile(r"[^\W\d]{0,4}[-/ ]?\d[\w /-]*")  # 20260001, s0042, EE/21/007
_NUMBER_HEADING = re.compile(r"(?i)student|matri[kc]|number|nummer|\bid\b|学号")
_LONGEST_MARK = 3  # characters. A column of nothing longer may be marks, seats or row numbers.


@dataclass(frozen=True)
class Student:
    number: str
    name: str


def read_students(path: Path, column: str | None, encoding: str) -> tuple[list[Student], list[str]]:
    """The students in the list's order, and remarks on how it was read."""
    try:
        sheet = spreadsheet.read(path, encoding)
    except LookupError:
        raise CourseError(f"give --encoding a name such as cp1252, not {encoding!r}.") from None
    layout = find_layout(sheet)
    place = _named_column(layout, column) if column else _number_column(layout)
    students: dict[str, Student] = {}
    for person, number in zip(layout.people, _values(layout, place), strict=True):
        if not plain_number(number):
            raise _fault(sheet, person.row, f"{person.shown} has no student number. Add it")
        if plain_number(number) in students:
            raise _fault(sheet, person.row, f"the number {number} comes twice. Correct one")
        students[plain_number(number)] = Student(number, person.shown if person.names else "")
    remark = f"Students: {len(students)}, with numbers from the column {_heading(layout, place)!r}."
    return list(students.values()), [remark, *sheet.doubts]


def _fault(sheet: Spreadsheet, row: int, problem: str) -> CourseError:
    return CourseError(f"{sheet.path}, line {sheet.lines[row]}: {problem}, or give --column.")


def _values(layout: Layout, place: int) -> list[str]:
    """A column's cells, without Brightspace's # or the .0 that a spreadsheet may add."""
    cells = (layout.rows[person.row][place].strip() for person in layout.people)
    return [re.sub(r"^#|[.,]0+$", "", cell) for cell in cells]


def _heading(layout: Layout, place: int) -> str:
    """The column's heading, or else its place, counted from 1."""
    heading = "" if layout.header is None else layout.rows[layout.header][place].strip()
    return heading or str(place + 1)


def _places(layout: Layout) -> list[int]:
    return list(range(len(layout.rows[layout.people[0].row])))


def _listed(layout: Layout, places: list[int]) -> str:
    return ", ".join(repr(_heading(layout, place)) for place in places)


def _named_column(layout: Layout, name: str) -> int:
    for place in _places(layout):
        if _heading(layout, place).casefold() == name.strip().casefold():
            return place
    raise CourseError(
        f"the list has no column {name!r}. It has {_listed(layout, _places(layout))}."
    )


def _number_column(layout: Layout) -> int:
    """The one column that looks like student numbers. A platform's own user number is not one."""

    def is_candidate(place: int) -> bool:
        cells = [(layout.rows[person.row][place], person) for person in layout.people]
        identifies = any(cell.strip().lstrip("#") in person.identifiers for cell, person in cells)
        values = list(filter(None, _values(layout, place)))
        numbers = list(filter(_LIKE_A_NUMBER.fullmatch, values))
        return identifies and len(numbers) > len(values) / 2

    def is_long(place: int) -> bool:
        return max(map(len, _values(layout, place))) > _LONGEST_MARK

    def is_headed_so(place: int) -> bool:
        return bool(_NUMBER_HEADING.search(_heading(layout, place)))

    candidates = list(filter(is_candidate, _places(layout)))
    headed, long = (list(filter(test, candidates)) for test in (is_headed_so, is_long))
    best = [place for place in headed if place in long] or long or headed
    if len(best) != 1:
        raise CourseError(
            "it is not clear which column of the list has the student numbers. Give --column one "
            f"of {_listed(layout, best or _places(layout))}."
        )
    return best[0]
