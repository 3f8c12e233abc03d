"""Work out nbgrader's cell metadata from marks in the text, so that no author types JSON."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any

from arraycourse import exercise_format
from arraycourse.errors import CourseError
from arraycourse.exercise_format import HIDDEN_TESTS, SOLUTION, WORKED_ANSWER, has_region

Flags = dict[str, Any]

_PLAIN: Flags = {"grade": False, "locked": False, "schema_version": 3, "solution": False}
_ANSWER = _PLAIN | {"solution": True}
_WRITTEN = _ANSWER | {"grade": True}
_TEST = _PLAIN | {"grade": True, "locked": True}
_GIVEN = _PLAIN | {"locked": True}
# Stock nbgrader hides a mark scheme only in a task.
_WORKED = _GIVEN | {"task": True, "points": 0}
_WORKED_STARTS = tuple(f"{lead}BEGIN {WORKED_ANSWER}" for lead in ("", "<!-- "))
_WORDS_IN_AN_ID = 6  # enough to tell questions apart. Stored marks depend on it.
_POINTS_LINE = re.compile(r"(?m)^(?:#+|<!--) *Points: *(.*?) *(?:-->)? *$")
# "(2 points)", or a line in italics such as "*Warm-up, 2 points*".
_POINTS_IN_PROMPT = re.compile(r"(?im)(?:^\*+[^*\n]*?|\()(\d+(?:\.\d+)?) (?:point|mark)s?[*)]")


def flags(cells: Sequence[tuple[str, str, Mapping[str, Any]]]) -> list[Flags]:
    """Each cell's flags, from its type, its source and the flags that it has already.

    Those stand, unless a `# Points:`, `# Answer:` or `# Check:` line in the cell says otherwise.
    """
    is_bare = not any(stored for _, _, stored in cells)  # No cell has metadata.
    is_exercise = any(has_region(source, SOLUTION) for _, source, _ in cells)
    taken = {stored.get("grade_id") for _, _, stored in cells}
    found: list[Flags] = []
    headings: dict[str, str] = {}
    title, promised = "", None  # the question, and the points that its text announces
    for number, (kind, source, stored) in enumerate(cells, 1):
        own = dict(stored) if stored.get("grade_id") else {}
        points = _stated_points(source, number)
        if kind == "markdown" and not has_region(source, SOLUTION) and not own.get("solution"):
            prompt = source.partition(f"BEGIN {WORKED_ANSWER}")[0]
            if (heading := exercise_format.question_title(prompt, title)) != title:
                # The points of a question in parts are those of its parts.
                if is_bare and is_exercise and "\n###" not in f"\n{prompt}":
                    _refuse_unearned(title, promised)
                title, promised = heading, None
            promised = promised or next(iter(promised_points(prompt)), None)
        # A cell pasted under a new heading brings its original's metadata along.
        if own and headings.setdefault(own["grade_id"], title) != title:
            suffix = "worked" if own.get("task") else "answer" if own.get("solution") else ""
            own["grade_id"] = _new_id(title, suffix, taken)
            points = promised if points is None else points
        if not own and (role := _role(kind, source, points, is_bare)):
            template, suffix = role
            own = template | {"grade_id": _new_id(title, suffix, taken)}
            points = promised if points is None else points
            if own["grade"] and points is None:
                raise CourseError(
                    f'Cell {number} needs its points. Add a line "# Points: 2" to it, or write '
                    '"(2 points)" in its question.'
                )
        if own.get("grade") and points is not None:
            own["points"], promised = int(points) if points.is_integer() else points, None
        if own and (named := exercise_format.read_id_lines(source)):
            own["grade_id"] = named[0]
        found.append(own or dict(stored))
    if is_bare and is_exercise:
        _refuse_unearned(title, promised)
    return found


def promised_points(prompt: str) -> list[float]:
    """The points that a question's text announces, as in "(2 points)"."""
    return [float(points) for points in _POINTS_IN_PROMPT.findall(prompt)]


def _refuse_unearned(title: str, promised: float | None) -> None:
    if promised:
        raise CourseError(
            f'"{title}" promises points, but no cell gives them. Add a line "# Points: '
            f'{promised:g}" to its test or, to mark it by hand, to its answer.'
        )


def without_marks(source: str, kind: str) -> str:
    """Without the author's `# Answer:` or `# Check:` line, which `release` writes afresh."""
    return re.sub(r"(?m)^# (Answer|Check): \S+ *\n", "", source) if kind == "code" else source


def _role(kind: str, source: str, points: float | None, is_bare: bool) -> tuple[Flags, str] | None:
    """The flags that the marks call for, and the end of the cell's id."""
    if has_region(source, SOLUTION):
        return (_ANSWER, "answer") if kind == "code" and points is None else (_WRITTEN, "written")
    has_asserts = points is not None and "assert" in source
    if kind == "code" and (has_region(source, HIDDEN_TESTS) or has_asserts):
        return _TEST, ""
    if kind == "markdown" and is_bare and source.strip().startswith(_WORKED_STARTS):
        return _WORKED, "worked"
    # In a notebook that has metadata, a cell without any is as its author wants it.
    if is_bare and kind == "code" and not exercise_format.read_student_numbers(source):
        return _GIVEN, "given"
    return None


def _stated_points(source: str, number: int) -> float | None:
    """The number on the cell's "Points:" line, if it has one."""
    found = _POINTS_LINE.search(source)
    if not found:
        return None
    if not re.fullmatch(r"\d+(\.\d+)?", found[1]):
        if has_region(source, HIDDEN_TESTS):
            raise CourseError(f'Cell {number} needs its points as a number: "# Points: 2".')
        return None  # an ordinary comment, on points in space perhaps
    return float(found[1])


def _new_id(title: str, suffix: str, taken: set[str | None]) -> str:
    """An unused grade_id from the heading, without its number so that questions can move."""
    plain = unicodedata.normalize("NFKD", title).encode("ascii", "ignore").decode().lower()
    words = re.findall(r"[a-z0-9]+", re.sub(r"^\d+[a-z]?\. |\(.*?\)", "", plain))[:_WORDS_IN_AN_ID]
    name = stem = "-".join([*(words or ["question"]), *filter(None, [suffix])])
    count = 1
    while name in taken:
        count += 1
        name = f"{stem}-{count}"
    taken.add(name)
    return name
