"""What makes a solutions notebook unfit to release, before any of it is run."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from arraycourse import exercise_format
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
from arraycourse.release.cell_errors import naming_the_cell

if TYPE_CHECKING:
    from nbformat import NotebookNode

_AFRESH = "Move that part into a new code cell of its own."


def refuse_leaks(notebook: NotebookNode) -> None:
    """Refuse whatever would put an answer in the copy, or could not be graded."""
    if STAMP in notebook.metadata:
        raise CourseError(
            "it is a student's copy already. Release the notebook with the solutions."
        )
    seen, has_versions = set(), any("check.given(" in cell.source for cell in notebook.cells)
    for index, cell in enumerate(notebook.cells):
        with naming_the_cell(index, cell):
            rest = cell.source
            for region in (WORKED_ANSWER, SOLUTION, HIDDEN_TESTS):
                rest = replace_regions(rest, region)
            if re.search(
                r"^\W*begin\s+(solution|hidden\s+tests?|mark\s*scheme)\W*$", rest, re.I | re.M
            ):
                raise CourseError(
                    "a misspelt BEGIN line would show an answer. Write BEGIN SOLUTION, "
                    "BEGIN HIDDEN TESTS or BEGIN MARK SCHEME, in capitals."
                )
            if has_region(cell.source, SOLUTION) and not is_answer(cell):
                raise CourseError(
                    "it holds a solution, but its metadata gives it another role. " + _AFRESH
                )
            if has_region(cell.source, HIDDEN_TESTS) and not is_test(cell):
                raise CourseError("it holds hidden tests, but is not a test. " + _AFRESH)
            if cell.cell_type == "code" and re.search(
                r"\bcheck\.(number|expression|derivation|function|choice|design)\(", rest
            ):
                raise CourseError("its check shows the answer. Put it between HIDDEN TESTS lines.")
            numbers = exercise_format.read_student_numbers(cell.source * (cell.cell_type == "code"))
            if numbers and has_versions and (any(numbers) or nbgrader_flags(cell).get("locked")):
                raise CourseError('leave student_number = "" empty, and its cell unlocked.')
            if is_answer(cell) or is_test(cell):
                grade_id = nbgrader_flags(cell).get("grade_id")
                if not grade_id or grade_id in seen:
                    raise CourseError(
                        "it needs a grade_id that no other cell has. Name it in its first line: "
                        '"# Answer: my-name" or "# Check: my-name".'
                    )
                seen.add(grade_id)
            points = nbgrader_flags(cell).get("points")
            if is_test(cell) and not (isinstance(points, int | float) and points >= 0):
                raise CourseError('it needs its points, as a number: "# Points: 2".')
    if not any(map(is_test, notebook.cells)):
        raise CourseError("it has no test cell, so it is no exercise. Move it to another folder.")
