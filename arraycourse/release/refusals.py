"""What makes a solutions notebook unfit to release, before any of it is run."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager

from nbformat import NotebookNode

from arraycourse import cell_marks, exercise_format
from arraycourse.errors import CourseError
from arraycourse.exercise_format import (
    HIDDEN_TESTS,
    SOLUTION,
    STAMP,
    WORKED_ANSWER,
    has_region,
    is_answer,
    is_test,
    nbgrader_flags,
    replace_regions,
)

_AFRESH = "Move that part into a new code cell of its own."


@contextmanager
def naming_the_cell(index: int, cell: NotebookNode) -> Iterator[None]:
    """Put the cell's number and id before the message of any CourseError."""
    try:
        yield
    except CourseError as error:
        grade_id = nbgrader_flags(cell).get("grade_id")
        place = f"cell {index + 1}" + (f" ({grade_id})" if grade_id else "")
        raise CourseError(f"{place}: {error}") from error


def refuse_leaks(notebook: NotebookNode) -> None:
    """Refuse whatever would put an answer in the copy, or could not be graded."""
    if STAMP in notebook.metadata:
        raise CourseError(
            "it is a student's copy already. Release the notebook with the solutions."
        )
    seen, has_versions = set(), any("check.given(" in cell.source for cell in notebook.cells)
    for index, cell in enumerate(notebook.cells):
        flags = nbgrader_flags(cell)
        with naming_the_cell(index, cell):
            _refuse_shown_answer(cell)
            if has_versions and cell.cell_type == "code":
                numbers = exercise_format.read_student_numbers(cell.source)
                if numbers and (any(numbers) or flags.get("locked")):
                    raise CourseError('leave student_number = "" empty, and its cell unlocked.')
            if is_answer(cell) or is_test(cell):
                if not flags.get("grade_id") or flags["grade_id"] in seen:
                    raise CourseError(
                        "it needs a grade_id that no other cell has. Name it in its first line: "
                        '"# Answer: my-name" or "# Check: my-name".'
                    )
                seen.add(flags["grade_id"])
            points = flags.get("points")
            if is_test(cell) and not (isinstance(points, int | float) and points >= 0):
                raise CourseError('it needs its points, as a number: "# Points: 2".')
    if not any(map(is_test, notebook.cells)):
        raise CourseError("it has no test cell, so it is no exercise. Move it to another folder.")


def refuse_repeated_numbers(notebook: NotebookNode) -> None:
    """Refuse two questions or parts with one number: practice and marks by hand go by it."""
    seen = set()
    for index, cell in enumerate(notebook.cells):
        if cell.cell_type != "markdown" or is_answer(cell):
            continue
        questions = [number for number, _ in exercise_format.question_headings(cell.source)]
        for number in filter(None, questions + exercise_format.part_numbers(cell.source)):
            with naming_the_cell(index, cell):
                if number in seen:
                    raise CourseError(f"an earlier heading has the number {number}. Renumber one.")
            seen.add(number)


def refuse_wrong_points(notebook: NotebookNode) -> None:
    """Refuse a question whose text promises other points than its cells give."""
    promised: list[float] = []
    given: list[float] = []
    questions = [("The first question", promised, given)]
    for cell in notebook.cells:
        if cell.cell_type == "markdown" and not is_answer(cell):
            prompt = replace_regions(cell.source, WORKED_ANSWER)
            if heading := exercise_format.question_title(prompt, ""):
                prompt = prompt[prompt.rindex(f" {heading}") :]  # Above it is another question.
                promised, given = [], []
                questions.append((heading, promised, given))
            promised += cell_marks.promised_points(prompt)
        if points := nbgrader_flags(cell).get("points"):
            given.append(float(points))
    for title, promised, given in questions:
        # The text may give the question's total, or only the points of its parts.
        agrees = any(math.isclose(sum(given), total) for total in (*promised, sum(promised)))
        if promised and given and not agrees:
            raise CourseError(
                f'"{title}" promises {promised[0]:g} points, but is marked out of {sum(given):g}. '
                f'Changing the text is not enough: put "# Points: {promised[0]:g}" in its test, '
                "or correct the text."
            )


def _refuse_shown_answer(cell: NotebookNode) -> None:
    shown = replace_regions(replace_regions(cell.source, WORKED_ANSWER), SOLUTION)
    shown = replace_regions(shown, HIDDEN_TESTS)
    if re.search(r"(?im)^\W*begin\s+(solution|hidden\s+tests?|mark\s*scheme)\W*$", shown):
        raise CourseError(
            "a misspelt BEGIN line would show an answer. Write BEGIN SOLUTION, "
            "BEGIN HIDDEN TESTS or BEGIN MARK SCHEME, in capitals."
        )
    if has_region(cell.source, SOLUTION) and not is_answer(cell):
        raise CourseError(f"it holds a solution, but its metadata gives it another role. {_AFRESH}")
    if has_region(cell.source, HIDDEN_TESTS) and not is_test(cell):
        raise CourseError(f"it holds hidden tests, but is not a test. {_AFRESH}")
    check_with_answer = r"\bcheck\.(number|expression|derivation|function|choice|design)\("
    if cell.cell_type == "code" and re.search(check_with_answer, shown):
        raise CourseError("its check shows the answer. Put it between HIDDEN TESTS lines.")
