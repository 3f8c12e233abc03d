"""Where the students and the marks are in each platform's export."""

import re
from dataclasses import replace

from arraycourse.errors import CourseError
from arraycourse.grade.send_back.class_list import class_list
from arraycourse.grade.send_back.layout import Column, Form, people_in, spaced_words
from arraycourse.grade.spreadsheet import Spreadsheet, number
from arraycourse.grade.take_in.platforms import Platform

_MAXIMUM = (
    "Maximum grade|Bestwertung|Note maximale|Calificación máxima|Nota máxima|Valutazione massima"
)
_IDENTIFIER = "Identifier|Identifiant|Identificador|Identificativo|Идентификатор"
_GRADE = "Grade|Bewertung|Note|Calificación|Avaliação|Valutazione"
_COMMENTS = "feedback|[ck]omm?ent|коммент|отзыв"


def understand(sheet: Spreadsheet) -> Form:
    width = max(map(len, sheet.rows), default=0)
    rows = [row + [""] * (width - len(row)) if any(row) else row for row in sheet.rows]
    filled = [place for place, row in enumerate(rows) if "".join(row).strip()]
    for header in filled[:10]:
        headings = [cell.strip() for cell in rows[header]]
        body = [place for place in filled if place > header]
        for reader in (_canvas, _blackboard, _brightspace, _moodle):
            if form := reader(rows, header, headings, body):
                return _with_people(form, sheet)
    if any(cell.endswith(" (Real)") for place in filled[:1] for cell in rows[place]):
        raise CourseError(
            f"{sheet.path} is Moodle's whole gradebook, which lacks the maximum and the students' "
            "numbers. Give the assignment's own offline grading worksheet instead."
        )
    return _with_people(class_list(rows, filled, sheet.separator), sheet)


def _with_people(form: Form, sheet: Spreadsheet) -> Form:
    if not form.people:
        raise CourseError(f"{sheet.path} lists no students. Export the gradebook again.")
    if form.platform and not form.columns:
        raise CourseError(
            f"{sheet.path} comes from {form.platform}, but has no column that takes points. Make "
            "the assignment there, graded in points with a maximum above 0, and export again."
        )
    return form


def _places(headings: list[str], pattern: str) -> list[int]:
    return [k for k, heading in enumerate(headings) if re.fullmatch(pattern, heading, re.I)]


def _canvas(
    rows: list[list[str]], header: int, headings: list[str], body: list[int]
) -> Form | None:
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
    has_commas = any("," in points[0][column.place] for column in columns)
    return Form(Platform.CANVAS, rows, header, people, columns, names, None, ".,"[has_commas])


def _blackboard(
    rows: list[list[str]], header: int, headings: list[str], body: list[int]
) -> Form | None:
    """Its headings are translated, but a column's number always follows a bar."""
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
    comments = [*_places(headings, "Feedback to (Learner|User)"), None][0]
    people = people_in(rows, body, names, identifiers)
    return Form(Platform.BLACKBOARD, rows, header, people, columns, names, comments)


def _brightspace(
    rows: list[list[str]], header: int, headings: list[str], body: list[int]
) -> Form | None:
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
    return Form(Platform.BRIGHTSPACE, rows, header, people, columns, names)


def _moodle(
    rows: list[list[str]], header: int, headings: list[str], body: list[int]
) -> Form | None:
    """The grading worksheet. All of it is translated, so it is known by its shape.

    Each row begins with one word and a number. The mark stands before the maximum, which is the
    same in every row, and is followed by "can be changed" and two dates.
    """
    maxima = _places(headings, _MAXIMUM)
    if not maxima and len(_places(headings, r"\D+[(（]\D+[)）]")) < 2:
        return None
    first = [*_places(headings, _IDENTIFIER), 0][0]
    starts = {k: found for k in body if (found := re.fullmatch(r"(\D+)(\d+)\s*", rows[k][first]))}
    if 2 * len(starts) <= len(body) or len({found[1].strip() for found in starts.values()}) > 1:
        return None

    def constant(place: int) -> float | None:
        values = {number(rows[k][place]) for k in starts} - {None}
        return values.pop() if len(values) == 1 else None

    maxima = maxima or list(filter(constant, range(2, len(headings) - 3)))
    most = constant(maxima[-1]) if maxima else None
    before = [*_places(headings, _GRADE), maxima[-1] - 1][0] if most else 1
    columns = [Column(before, headings[before], most)] if most else []
    groups = _places(headings, "Group|Gruppe|Groupe|Grupo|Gruppo|Groep|Grupa|Группа")
    identity = _places(headings, "Full name") + [
        place for place in range(before) if place not in (first, *groups)
    ]
    people = [
        replace(
            person,
            shown=person.names[0] if person.names and before > 2 else person.identifiers[0],
            lms_id=starts[person.row][2],
            group=rows[person.row][groups[0]].strip() if groups else "",
        )
        for person in people_in(rows, list(starts), identity[:1], [first, *identity[1:]])
    ]
    has_comments = len(headings) > before + 2 and re.search(_COMMENTS, headings[-1], re.I)
    comments = len(headings) - 1 if has_comments else None
    # Moodle reads a point in every language, and in English takes 7,5 for 7.
    return Form(Platform.MOODLE, rows, header, people, columns, identity[:1], comments)
