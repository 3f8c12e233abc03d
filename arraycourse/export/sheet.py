"""An exercise as a problem sheet: its questions alone, and its hints on a page of their own."""

from collections.abc import Iterator

from nbformat import NotebookNode, v4

from arraycourse import exercise_format
from arraycourse.exercise_format import is_answer, is_score_cell, is_screen_only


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
