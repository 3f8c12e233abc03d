"""An exercise for reading: a problem sheet with its hints apart, or a solution with its numbers."""

import ast
import copy
from collections.abc import Iterator
from contextlib import suppress

from nbformat import NotebookNode, v4

from arraycourse import exercise_format
from arraycourse.exercise_format import is_answer, is_score_cell, is_screen_only, is_test
from arraylib.check.verdict import BadQuestion
from arraylib.check.versions import STANDARD, Numbers, filled_in


def questions_and_hints(notebook: NotebookNode) -> tuple[list[NotebookNode], list[NotebookNode]]:
    """The questions and the hints, as text cells. Numbers that vary are the standard ones."""
    questions: list[NotebookNode] = []
    hints, title = [], ""
    for cell in _texts(notebook):
        title = exercise_format.question_title(cell.source, title)
        if own := exercise_format.read_hints(cell.source):
            steps = (f"{k}. {' '.join(hint.split())}" for k, hint in enumerate(own, 1))
            listed = "\n".join([f"### {title}\n", *steps])
            hints.append(v4.new_markdown_cell(listed, attachments=cell.get("attachments", {})))
        if text := cell.source.partition("<details><summary>Hint 1 ")[0].strip():
            questions.append(v4.new_markdown_cell(text, attachments=cell.get("attachments", {})))
    return questions, hints


def with_standard_numbers(solution: NotebookNode) -> list[NotebookNode]:
    """A solution's cells, with each {{name}} filled in from the lists under it, or else above."""
    cells = copy.deepcopy(solution.cells)
    standards = [_standard_numbers(cell) for cell in cells]
    for index, cell in enumerate(cells):
        if cell.cell_type == "markdown":
            for standard in filter(None, [*standards[index : index + 2], *standards[index::-1]]):
                with suppress(BadQuestion):  # {{0.5}} may belong to other lists.
                    cell.source = filled_in(cell.source, [standard], STANDARD)
    return cells


def _standard_numbers(cell: NotebookNode) -> Numbers:
    """The first value of each list that the cell gives `check.given`. Nothing is run."""
    standard: Numbers = {}
    if cell.cell_type == "code" and "given(" in cell.source and not is_test(cell):
        with suppress(SyntaxError):
            for node in ast.walk(ast.parse(cell.source)):
                match node:
                    case ast.keyword(str(name), ast.List([first, *_])):
                        with suppress(ValueError):  # It is computed, and keeps its name.
                            standard[name] = ast.literal_eval(first)
    return {name: value for name, value in standard.items() if isinstance(value, int | float)}


def _texts(notebook: NotebookNode) -> Iterator[NotebookNode]:
    """The text cells that belong on paper, and one for each prompt that a code cell shows."""
    for cell in notebook.cells:
        if is_screen_only(cell) or is_answer(cell):
            continue
        if cell.cell_type == "code" and exercise_format.read_prompts(cell.source):
            shown = (output.get("data", {}).get("text/markdown") for output in cell.outputs)
            yield from map(v4.new_markdown_cell, filter(None, shown))
        elif cell.cell_type == "markdown" and not is_score_cell(cell.source):
            yield cell
