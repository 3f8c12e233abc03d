"""Where the students and the marks are in each platform's export."""

import re
from dataclasses import replace

from arraycourse.errors import CourseError
from arraycourse.grade.send_back.class_list import class_list
from arraycourse.grade.send_back.layout import Column, Layout, people_in, spaced_words
from arraycourse.grade.spreadsheet import Spreadsheet, number
from arraycourse.grade.take_in.platforms import Platform

Rows = list[list[str]]

_MOST_TITLE_ROWS = 10  # An export has none, but its owner may have added some.
# Moodle's headings, in several languages.
_MAXIMUM = (
    "Maximum grade|Bestwertung|Note maximale|Calificación máxima|Nota máxima|Valutazione massima"
)
_IDENTIFIER = "Identifier|Identifiant|Identificador|Identificativo|Идентификатор"
_GRADE = "Grade|Bewertung|Note|Calificación|Avaliação|Valutazione"
_COMMENTS = "feedback|[ck]omm?ent|коммент|отзыв"


def find_layout(sheet: Spreadsheet) -> Layout:
    """The layout of the first platform that the table fits, or else that of a class list."""
    width = max(map(len, sheet.rows), default=0)
    rows = [row + [""] * (width - len(row)) if any(row) else row for row in sheet.rows]
    filled = [place for place, row in enumerate(rows) if "".join(row).strip()]
    for header in filled[:_MOST_TITLE_ROWS]:
        headings = [cell.strip() for cell in rows[header]]
        body = [place for place in filled if place > header]
        for reader in (_canvas, _blackboard, _brightspace, _moodle):
            if layout := reader(rows, header, headings, body):
                return _usable(layout, sheet)
    if any(cell.endswith(" (Real)") for place in filled[:1] for cell in rows[place]):
        raise CourseError(
            f"{sheet.path} is Moodle's whole gradebook, which lacks the maximum and the students' "
            "numbers. Give the assignment's own offline grading worksheet instead."
        )
    return _usable(class_list(rows, filled, sheet.separator), sheet)


def _usable(layout: Layout, sheet: Spreadsheet) -> Layout:
    if not layout.people:
        raise CourseError(f"{sheet.path} lists no students. Export the gradebook again.")
    if layout.platform and not layout.columns:
        raise CourseError(
            f"{sheet.path} comes from {layout.platform}, but has no column that takes points. Make "
            "the assignment there, graded in points with a maximum above 0, and export again."
        )
    return layout


def _places(headings: list[str], pattern: str) -> list[int]:
    """The columns whose whole heading matches, in any case."""
    return [k for k, heading in enumerate(headings) if re.fullmatch(pattern, heading, re.I)]


def _canvas(rows: Rows, header: int, headings: list[str], body: list[int]) -> Layout | None:
    """Canvas's layout, or None. Its maxima are in a row of their own, "Points Possible"."""
    names, ids = _places(headings, "Student|LastName|FirstName"), _places(headings, "ID")
    if not (names and ids and _places(headings, "Section")):
        return None
    points = [rows[k] for k in body if spaced_words(rows[k][names[0]]) == " points possible "]
    columns = [
        Column(place, match[1], most)
        for place, heading in enumerate(headings)
        if (match := re.fullmatch(r"(.*) \(\d+\)", heading, re.S | re.I))
        if (most := number(points[0][place]) if points else None) or not points
    ]
    if not points and not columns and not _places(headings, "SIS .*"):
        return None
    if not points:
        raise CourseError("Canvas's export has lost its row Points Possible. Export it again.")
    body = [k for k in body if rows[k][ids[0]].strip() and rows[k][names[0]] != "Student, Test"]
    people = people_in(rows, body, names, _places(headings, "SIS .*ID|Integration ID"), ids[0])
    decimal_mark = "," if any("," in points[0][column.place] for column in columns) else "."
    return Layout(Platform.CANVAS, rows, header, people, columns, names, None, decimal_mark)


def _blackboard(rows: Rows, header: int, headings: list[str], body: list[int]) -> Layout | None:
    """Blackboard's layout, or None. Its headings are translated, but always end in "|number"."""
    pattern = r"(.*?) ?\[[^\]]*?: *(\d+(?:[.,]\d+)?)[^\]]*\] ?\|\d+"
    if not any(re.fullmatch(r".*\] ?\|\d+", heading, re.S | re.I) for heading in headings):
        return None
    columns = [
        Column(place, match[1], most)
        for place, heading in enumerate(headings)
        if (match := re.fullmatch(pattern, heading, re.S | re.I))
        and (most := number(re.sub(r",(?=\d{3}$)", "", match[2])))
        if not re.fullmatch("(Weighted )?Total", match[1])
    ]
    before = min(_places(headings, r"(?s).*\|\d+"))
    names = _places(headings, "(Last|First) Name") or list(range(min(2, before)))
    identifiers = _places(headings, "Username|Student ID") or list(range(2, min(4, before)))
    comments = min(_places(headings, "Feedback to (Learner|User)"), default=None)
    people = people_in(rows, body, names, identifiers)
    return Layout(Platform.BLACKBOARD, rows, header, people, columns, names, comments)


def _brightspace(rows: Rows, header: int, headings: list[str], body: list[int]) -> Layout | None:
    if not _places(headings, "End-of-Line Indicator|(?s:.*)<[^>]*MaxPoints:.*>"):
        return None
    pattern = r"(.*?) Points Grade <[^>]*?MaxPoints:(\d+(?:[.,]\d+)?).*>"
    columns = [
        Column(place, match[1], most)
        for place, heading in enumerate(headings)
        if (match := re.fullmatch(pattern, heading, re.S | re.I)) and (most := number(match[2]))
    ]
    names = _places(headings, "(Last|First) Name")
    people = people_in(rows, body, names, _places(headings, "OrgDefinedId|Username|Email"))
    return Layout(Platform.BRIGHTSPACE, rows, header, people, columns, names)


def _moodle(rows: Rows, header: int, headings: list[str], body: list[int]) -> Layout | None:
    """Moodle's grading worksheet, or None. All of it is translated, so it is known by its shape.

    Each row begins with one word and a number. The mark stands before the maximum, which is the
    same in every row, and is followed by "can be changed" and two dates.
    """
    maxima = _places(headings, _MAXIMUM)
    if not maxima and len(_places(headings, r"\D+[(（]\D+[)）]")) < 2:
        return None
    first = min(_places(headings, _IDENTIFIER), default=0)
    starts = {k: found for k in body if (found := re.fullmatch(r"(\D+)(\d+)\s*", rows[k][first]))}
    if 2 * len(starts) <= len(body) or len({found[1].strip() for found in starts.values()}) > 1:
        return None

    def common_value(place: int) -> float | None:
        values = {number(rows[k][place]) for k in starts} - {None}
        return values.pop() if len(values) == 1 else None

    maxima = maxima or list(filter(common_value, range(2, len(headings) - 3)))
    most = common_value(maxima[-1]) if maxima else None
    grade = min(_places(headings, _GRADE), default=maxima[-1] - 1) if most else 1
    columns = [Column(grade, headings[grade], most)] if most else []
    groups = _places(headings, "Group|Gruppe|Groupe|Grupo|Gruppo|Groep|Grupa|Группа")
    identity = _places(headings, "Full name") + [
        place for place in range(grade) if place not in (first, *groups)
    ]
    people = [
        replace(
            person,
            shown=person.names[0] if person.names and grade > 2 else person.identifiers[0],
            lms_id=starts[person.row][2],
            group=rows[person.row][groups[0]].strip() if groups else "",
        )
        for person in people_in(rows, list(starts), identity[:1], [first, *identity[1:]])
    ]
    has_comments = len(headings) > grade + 2 and re.search(_COMMENTS, headings[-1], re.I)
    comments = len(headings) - 1 if has_comments else None
    # Moodle reads a point in every language, and in English takes 7,5 for 7.
    return Layout(Platform.MOODLE, rows, header, people, columns, identity[:1], comments)
