"""Where the students and the marks are in each platform's export, and in a plain class list."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from arraycourse.errors import CourseError
from arraycourse.grade.platforms import Platform
from arraycourse.grade.spreadsheet import Spreadsheet, number

_MAXIMUM = (
    "Maximum grade|Bestwertung|Note maximale|Calificación máxima|Nota máxima|Valutazione massima"
)
_IDENTIFIER = "Identifier|Identifiant|Identificador|Identificativo|Идентификатор"
_GRADE = "Grade|Bewertung|Note|Calificación|Avaliação|Valutazione"
_COMMENTS = "feedback|[ck]omm?ent|коммент|отзыв"
_MARK_HEADING = re.compile(
    r"(?i)(marks?|grade|score|points|punkte|note|nota|cijfer|оценка|баллы?)"
    r"(\W*(max\w*|out of|von|sur)?\W*\d+(?:[.,]\d+)?)?\W*"
)
_OUT_OF = re.compile(
    r"(?i)(?:(?<!\d)/|max\w*|out of|von|sur|[(（])\W*(\d+(?:[.,]\d+)?) ?(?:p\w*|marks?)?\W*$"
)
_HEADING_WORDS = re.compile(
    r"(?i)student\w*|(sur|first|last|full|user|vor|nach|familien|benutzer)?names?|first|last|given"
    r"|family|full|id|no|nr|number|login|e|e?mail|address|matri[kc]\w*|nummer|(pré)?nom|nombre"
    r"|nome|apellidos?|naam|фамилия|имя|фио|студент|姓名|学号"
)


@dataclass(frozen=True)
class Person:
    row: int
    shown: str
    names: tuple[str, ...]  # whole names, or their parts
    identifiers: tuple[str, ...]  # usernames, student numbers and addresses
    lms_id: str = ""  # the number that the platform also puts in file names
    group: str = ""


@dataclass(frozen=True)
class Column:
    place: int
    title: str
    maximum: float | None  # None: the mark is not scaled


@dataclass
class Form:
    platform: Platform | None
    rows: list[list[str]]
    header: int | None
    people: list[Person]
    columns: list[Column]  # where marks could go
    text_columns: list[int]  # what students typed, and no importer goes by
    comment_column: int | None = None
    decimal_mark: str = "."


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
    return _with_people(_class_list(rows, filled, sheet.separator), sheet)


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
    by_clue = [c for c in form.columns if any(_words(c.title) == _words(clue) for clue in clues)]
    by_clue = by_clue or [
        column
        for column in form.columns
        if any(_topic(clue) and _topic(clue) in _words(column.title) for clue in clues)
    ]
    numbers = {_words(found[0]) for clue in clues if (found := re.match(r"\d+", clue))}
    numbered = [c for c in form.columns if any(number in _words(c.title) for number in numbers)]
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
        lambda column: _words(wanted) in (_words(column.title), _words(heading(column))),
        lambda column: _words(wanted) in _words(heading(column)),
    ]
    for test in tests[: 2 if form.platform else 1]:
        if len(found := list(filter(test, form.columns))) == 1:
            return found[0]
    if not form.platform:
        return None
    raise CourseError(f"--column {wanted!r} must name one of these:{_listed(form.columns)}")


def _listed(columns: list[Column]) -> str:
    return "".join(f"\n    {column.title!r}" for column in columns)


def _words(text: str) -> str:
    words = (word.lstrip("0") for word in re.findall(r"[^\W_]+", text.casefold()))
    return f" {' '.join(words)} "


def _topic(exercise: str) -> str:
    """An exercise's name without its number."""
    words = _words(re.sub(r"^\d+", "", exercise))
    return words if words.strip() else ""


def _with_people(form: Form, sheet: Spreadsheet) -> Form:
    if not form.people:
        raise CourseError(f"{sheet.path} lists no students. Export the gradebook again.")
    if form.platform and not form.columns:
        raise CourseError(
            f"{sheet.path} comes from {form.platform}, but has no column that takes points. Make "
            "the assignment there, graded in points with a maximum above 0, and export again."
        )
    return form


def _people(
    rows: list[list[str]],
    body: list[int],
    names: list[int],
    identifiers: list[int],
    lms_id: int = -1,
) -> list[Person]:
    people = []
    for place in body:
        cells = [cell.strip() for cell in rows[place]]
        own_names = tuple(filter(None, (cells[column] for column in names)))
        own_ids = tuple(filter(None, (cells[column].lstrip("#") for column in identifiers)))
        shown = " ".join((own_names or own_ids)[:2])
        if shown:
            people.append(
                Person(
                    place,
                    shown,
                    own_names,
                    own_ids,
                    re.sub(r"[.,]0+$", "", cells[lms_id]) * (lms_id >= 0),
                )
            )
    return people


def _places(headings: list[str], pattern: str) -> list[int]:
    return [k for k, heading in enumerate(headings) if re.fullmatch(pattern, heading, re.I)]


def _canvas(
    rows: list[list[str]], header: int, headings: list[str], body: list[int]
) -> Form | None:
    names, ids = _places(headings, "Student|LastName|FirstName"), _places(headings, "ID")
    if not (names and ids and _places(headings, "Section")):
        return None
    points = [rows[k] for k in body if _words(rows[k][names[0]]) == " points possible "]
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
    people = _people(rows, body, names, _places(headings, "SIS .*ID|Integration ID"), ids[0])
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
    people = _people(rows, body, names, identifiers)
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
    people = _people(rows, body, names, _places(headings, "OrgDefinedId|Username|Email"))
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
        for person in _people(rows, list(starts), identity[:1], [first, *identity[1:]])
    ]
    has_comments = len(headings) > before + 2 and re.search(_COMMENTS, headings[-1], re.I)
    comments = len(headings) - 1 if has_comments else None
    # Moodle reads a point in every language, and in English takes 7,5 for 7.
    return Form(Platform.MOODLE, rows, header, people, columns, identity[:1], comments)


def _class_list(rows: list[list[str]], filled: list[int], separator: str) -> Form:
    """Any table with a row for each student. Any cell of a row may be what names its student."""

    def cells(place: int) -> list[str]:
        return [cell.strip() for cell in rows[place] if cell.strip()]

    def is_heading(cell: str) -> bool:
        words = re.findall(r"[^\W_]+", cell)
        return bool(words) and all(map(_HEADING_WORDS.fullmatch, words))

    def holds_words(column: int) -> bool:
        words = [k for k in body if re.fullmatch(r"[^\d@]+", rows[k][column].strip())]
        return 2 * len(words) >= len(body)

    # A title has fewer cells than the table's rows. Headings have as many, and none is a number.
    usual = Counter(len(cells(place)) for place in reversed(filled)).most_common(1)
    full = [place for place in filled if len(cells(place)) >= usual[0][0]]
    headers = [
        place
        for place in filled
        if place <= full[usual[0][0] == 1 and len(full) > 1] and any(map(is_heading, cells(place)))
        if not any(cell.isdecimal() for cell in cells(place))
    ]
    header = max(headers, key=lambda place: len(cells(place)), default=None)
    first = header + 1 if header is not None else min(full, default=0)
    body = [place for place in filled if place >= first]
    every = list(range(max(map(len, rows), default=0)))
    words_only = list(filter(holds_words, every))
    columns = [
        Column(place, heading.strip(), number(most[1]) if most else 100 if "%" in heading else None)
        for place, heading in enumerate(rows[header] if header is not None else [])
        for most in [_OUT_OF.search(heading)]
        if not is_heading(heading)
    ]
    people = _people(rows, body, words_only, every)
    return Form(None, rows, header, people, columns, every, None, ".,"[separator == ";"])
