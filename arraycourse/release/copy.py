"""From a solutions notebook to the student's copy of it."""

from __future__ import annotations

import re
import symtable
from copy import deepcopy
from typing import TYPE_CHECKING

from arraycourse import cell_marks, exercise_format
from arraycourse.errors import CourseError
from arraycourse.exercise_format import (
    HIDDEN_TESTS,
    SOLUTION,
    STAMP,
    WORKED_ANSWER,
    Role,
    has_region,
    id_line,
    is_answer,
    is_test,
    nbgrader_flags,
    replace_regions,
)
from arraycourse.release.cell_errors import naming_the_cell
from arraycourse.release.questions import Questions
from arraycourse.release.trial_run import to_python, try_out

if TYPE_CHECKING:
    from nbformat import NotebookNode

_FOLDED = {"source_hidden": True}
_LOCKED = {"deletable": False, "editable": False}
_AFRESH = "Move that part into a new code cell of its own."


def version(notebook: NotebookNode) -> str:
    """A short hash of the questions, points and tests. Worked answers do not count."""
    cells = with_metadata(notebook).cells
    return exercise_format.version((cell.source, nbgrader_flags(cell)) for cell in cells)


def with_metadata(notebook: NotebookNode) -> NotebookNode:
    """A copy in nbgrader's format, with the metadata that the marks in its text stand for."""
    marked = deepcopy(notebook)
    found = cell_marks.flags([(c.cell_type, c.source, nbgrader_flags(c)) for c in marked.cells])
    for cell, flags in zip(marked.cells, found, strict=True):
        if flags:
            cell.metadata["nbgrader"] = flags
    return marked


def student_copy(notebook: NotebookNode, name: str, with_keys: bool = True) -> NotebookNode:
    """The released form of a solutions notebook, whose file's stem is `name`.

    The solution is run, in this process. Raises CourseError for a fault in the notebook.
    """
    import nbformat

    notebook = with_metadata(notebook)
    _refuse_leaks(notebook)
    questions = Questions(notebook, try_out(notebook), with_keys)
    cells = [*_released_cells(notebook, questions), *_score_cells(notebook, questions)]
    stamp = {"format": exercise_format.FORMAT, "exercise": name, "version": version(notebook)}
    # Not the cell that the student edits, if there is another.
    code = [cell for cell in cells if cell.cell_type == "code"]
    first = next(cell for cell in code if not exercise_format.read_student_numbers(cell.source))
    first.source = f"{exercise_format.stamp_line(name, version(notebook))}\n{first.source}"

    # Nothing else is carried over: widget state, for one, can hold a solution's output.
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    metadata = {STAMP: stamp, "kernelspec": kernel, "language_info": {"name": "python"}}
    copy = nbformat.v4.new_notebook(cells=cells, metadata=metadata)
    _add_checksums(copy)
    return copy


def _refuse_leaks(notebook: NotebookNode) -> None:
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


def _released_cells(notebook: NotebookNode, questions: Questions) -> list[NotebookNode]:
    cells, merged = [], -1
    for index, cell in enumerate(notebook.cells):
        if index == merged or not (
            is_answer(cell) or replace_regions(cell.source, WORKED_ANSWER).strip()
        ):
            continue
        cells.append(released := _released_cell(notebook, index, questions))
        if cell.cell_type != "markdown" or is_answer(cell):
            continue
        text = exercise_format.fold_hints(released.source)
        # Double braces around a number mean nothing special in an exercise that lists no numbers.
        released.source, varying = (
            exercise_format.split_prompt(text) if questions.vary else (text, "")
        )
        if varying:
            lists = (
                _released_cell(notebook, index + 1, questions)
                if questions.lists_numbers(index + 1)
                else None
            )
            with naming_the_cell(index, cell):
                cells.append(
                    prompt := questions.prompt_cell(index, varying, lists.source if lists else "")
                )
            prompt.id = lists.id if lists else f"{released.id[:56]}-numbers"
            prompt.metadata.update(lists.metadata if lists else _LOCKED, jupyter=_FOLDED)
            merged = index + 1 if lists else merged
    return [cell for cell in cells if cell.source or cell.cell_type != "markdown"]


def _released_cell(notebook: NotebookNode, index: int, questions: Questions) -> NotebookNode:
    from nbformat import v4

    cell = notebook.cells[index]
    source = cell_marks.without_marks(replace_regions(cell.source, WORKED_ANSWER), cell.cell_type)
    metadata: dict = {"deletable": False, "editable": is_answer(cell)}
    if cell.cell_type == "code" and exercise_format.read_student_numbers(source):
        metadata["editable"] = True
    if exercise_format.SCREEN_ONLY in cell.metadata.get("tags", []):
        metadata["tags"] = [exercise_format.SCREEN_ONLY]
    if nbgrader_flags(cell):
        metadata["nbgrader"] = deepcopy(nbgrader_flags(cell))
    if is_answer(cell) and cell.cell_type == "code":
        names = [name for k in range(index, len(notebook.cells)) for name in questions.names(k)]
        first_line = id_line(Role.ANSWER, nbgrader_flags(cell)["grade_id"])
        source = f"{first_line}\n{_blank_code(source, names)}"
    elif is_answer(cell):
        blank = "YOUR ANSWER HERE"
        whole = not has_region(source, SOLUTION)
        source = blank if whole else replace_regions(source, SOLUTION, lambda lines: [blank])
    elif is_test(cell):
        parts = [
            id_line(Role.TEST, nbgrader_flags(cell)["grade_id"]),
            replace_regions(source, HIDDEN_TESTS),
        ]
        if questions.names(index):
            metadata["jupyter"] = _FOLDED  # a key is nothing to read
            parts.append(questions.check_code(index))
        source = "\n".join(filter(None, parts))

    new_cell = {"code": v4.new_code_cell, "markdown": v4.new_markdown_cell, "raw": v4.new_raw_cell}
    released = new_cell[cell.cell_type](source, metadata=metadata, id=cell.get("id", f"c{index}"))
    pictures = cell.get("attachments", {})
    if shown := {file: pictures[file] for file in pictures if f"attachment:{file}" in source}:
        released.attachments = shown
    return released


def _blank_code(source: str, checked_names: list[str]) -> str:
    """Leave `...` where the solution was, so that the untouched cell runs."""

    def placeholder(lines: list[str]) -> list[str]:
        indent = lines[0][: len(lines[0]) - len(lines[0].lstrip())]
        if indent:
            returns = any(re.match(r"\s*return\b", line) for line in lines)
            return [indent + exercise_format.blank_body(returns)]
        bound = _bound_names("\n".join(lines))
        names = [name for name in dict.fromkeys(checked_names) if name in bound]
        return [exercise_format.blank_name(name) for name in names] or ["# Your code here"]

    if not has_region(source, SOLUTION):
        return "\n".join(placeholder(["", *source.split("\n")]))
    return replace_regions(source, SOLUTION, placeholder)


def _bound_names(code: str) -> set[str]:
    try:
        table = symtable.symtable(to_python(code), "<solution>", "exec")
    except SyntaxError:  # the region is only part of a statement
        return set()
    return {name.get_name() for name in table.get_symbols() if name.is_assigned()}


def _score_cells(notebook: NotebookNode, questions: Questions) -> list[NotebookNode]:
    from nbformat import v4

    rows, title = [], ""
    for index, cell in enumerate(notebook.cells):
        if cell.cell_type == "markdown" and not is_answer(cell):
            prompt = replace_regions(cell.source, WORKED_ANSWER)
            title = exercise_format.question_title(prompt, title)
        elif is_test(cell):
            flags, names = nbgrader_flags(cell), questions.labels(index)
            rows.append((title or flags["grade_id"], flags["points"], names))
            title = ""
    code = exercise_format.score_code(rows)
    return [
        v4.new_markdown_cell(exercise_format.SCORE_TEXT, id="score-heading", metadata=_LOCKED),
        v4.new_code_cell(code, id="score-summary", metadata=_LOCKED | {"jupyter": _FOLDED}),
    ]


def _add_checksums(copy: NotebookNode) -> None:
    """As nbgrader's own release does; its `validate` and `autograde` look for them."""
    from nbgrader.utils import compute_checksum

    for cell in copy.cells:
        if nbgrader_flags(cell).get("grade_id"):
            nbgrader_flags(cell).update(cell_type=cell.cell_type, checksum=compute_checksum(cell))
