"""From a solutions notebook to the student's copy of it."""

import re
import symtable
from copy import deepcopy

from nbformat import NotebookNode, v4

from arraycourse import cell_marks, exercise_format, prose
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
from arraycourse.release.questions import Questions
from arraycourse.release.refusals import (
    naming_the_cell,
    refuse_leaks,
    refuse_repeated_numbers,
    refuse_wrong_points,
)
from arraycourse.release.trial_run import to_python, try_out

PLAIN_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}
_FOLDED = {"source_hidden": True}
_LOCKED = {"deletable": False, "editable": False}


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


def proved(notebook: NotebookNode) -> Questions:
    """The questions of a solutions notebook, once it has passed its own tests in every version.

    The solution is run, in this process. Raises CourseError for a fault in the notebook.
    """
    notebook = with_metadata(notebook)
    refuse_leaks(notebook)
    refuse_repeated_numbers(notebook)
    refuse_wrong_points(notebook)
    return Questions(notebook, try_out(notebook))


def student_copy(
    notebook: NotebookNode, name: str, with_keys: bool = True, with_hints: bool = True
) -> NotebookNode:
    """The released form of a solutions notebook, whose file's stem is `name`. See `proved`."""
    questions = proved(notebook)
    notebook = questions.notebook
    cells = [*_released_cells(questions, with_keys, with_hints), *_score_cells(questions)]
    needed = exercise_format.format_of(cell.source for cell in cells)
    stamp = {"format": needed, "exercise": name, "version": version(notebook)}
    # Not the cell that the student edits, if there is another.
    code = [cell for cell in cells if cell.cell_type == "code"]
    first = next(cell for cell in code if not exercise_format.read_student_numbers(cell.source))
    first.source = f"{exercise_format.stamp_line(name, version(notebook))}\n{first.source}"

    # Nothing else is carried over: widget state, for one, can hold a solution's output.
    copy = v4.new_notebook(cells=cells, metadata={STAMP: stamp, **PLAIN_METADATA})
    _add_checksums(copy)
    return copy


def _released_cells(questions: Questions, with_keys: bool, with_hints: bool) -> list[NotebookNode]:
    """The students' cells. A prompt whose numbers vary becomes a code cell that shows it."""
    released = {
        index: _released_cell(index, questions, with_keys)
        for index, cell in enumerate(questions.notebook.cells)
        if is_answer(cell) or replace_regions(cell.source, WORKED_ANSWER).strip()
    }
    cells = []
    while released:
        index = min(released)
        cells.append(cell := released.pop(index))
        if cell.cell_type != "markdown" or is_answer(cell):
            continue
        if not with_hints:
            cell.source = prose.unaided(cell)
        cell.source, varying = exercise_format.fold_hints(cell.source), ""
        if index in questions.prompts:
            cell.source, varying = exercise_format.split_prompt(cell.source)
        if varying:
            # The cell that shows the prompt takes the place of the one that lists its numbers.
            lists = released.pop(questions.prompts[index], None)
            varying = prose.with_pictures_inline(varying, cell.get("attachments", {}))
            with naming_the_cell(index, cell):
                prompt = questions.prompt_cell(index, varying, lists.source if lists else "")
            prompt.id = lists.id if lists else f"{cell.id[:56]}-numbers"  # An id has at most 64.
            prompt.metadata.update(lists.metadata if lists else _LOCKED, jupyter=_FOLDED)
            if exercise_format.is_screen_only(cell):
                prompt.metadata["tags"] = [exercise_format.SCREEN_ONLY]
            cells.append(prompt)
    for cell in cells:
        prose.drop_unused_pictures(cell)
    return [cell for cell in cells if cell.source or cell.cell_type != "markdown"]


def _released_cell(index: int, questions: Questions, with_keys: bool) -> NotebookNode:
    """One cell as students get it: a blank for a solution, and a sealed key for hidden tests."""
    notebook = questions.notebook
    cell = notebook.cells[index]
    source = cell_marks.without_marks(replace_regions(cell.source, WORKED_ANSWER), cell.cell_type)
    metadata: dict = {"deletable": False, "editable": is_answer(cell)}
    if cell.cell_type == "code" and exercise_format.read_student_numbers(source):
        metadata["editable"] = True
    if exercise_format.is_screen_only(cell):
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
            parts.append(questions.check_code(index, with_keys))
        source = "\n".join(filter(None, parts))

    new_cell = {"code": v4.new_code_cell, "markdown": v4.new_markdown_cell, "raw": v4.new_raw_cell}
    released = new_cell[cell.cell_type](source, metadata=metadata, id=cell.get("id", f"c{index}"))
    if "attachments" in cell:
        released.attachments = cell.attachments
    return released


def _blank_code(source: str, checked_names: list[str]) -> str:
    """The code with `...` where the solution was, so that the untouched cell runs."""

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


def _score_cells(questions: Questions) -> list[NotebookNode]:
    """The heading and the table of points with which every copy ends."""
    code = exercise_format.score_code(
        (title, nbgrader_flags(cell)["points"], questions.labels(index))
        for index, title in questions.outline.titles().items()
        if is_test(cell := questions.notebook.cells[index])
    )
    return [
        v4.new_markdown_cell(exercise_format.SCORE_TEXT, id="score-heading", metadata=_LOCKED),
        v4.new_code_cell(code, id="score-summary", metadata=_LOCKED | {"jupyter": _FOLDED}),
    ]


def _add_checksums(copy: NotebookNode) -> None:
    """Add each graded cell's checksum, which nbgrader's `validate` and `autograde` look for."""
    from nbgrader.utils import compute_checksum

    for cell in copy.cells:
        if nbgrader_flags(cell).get("grade_id"):
            nbgrader_flags(cell).update(cell_type=cell.cell_type, checksum=compute_checksum(cell))
