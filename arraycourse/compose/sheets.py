"""A solutions notebook as an opening and numbered questions, and the choice among them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from nbformat import NotebookNode

from arraycourse import cell_marks, exercise_format, material
from arraycourse.errors import CourseError
from arraycourse.notebook_files import read_notebook
from arraycourse.release.copy import with_metadata
from arraycourse.release.outline import Outline
from arraycourse.release.refusals import refuse_leaks, refuse_repeated_numbers


class Sheet:
    """The cells of one solutions notebook, with all their marks turned into metadata."""

    def __init__(self, path: Path) -> None:
        self.name = path.stem
        notebook = read_notebook(path)
        try:
            notebook = with_metadata(notebook)
            refuse_leaks(notebook)
            refuse_repeated_numbers(notebook)
        except CourseError as error:
            raise CourseError(f"{path.name}: {error}") from error
        outline = Outline(notebook)
        self.opening: list[NotebookNode] = []
        self.questions: dict[str, list[NotebookNode]] = {}
        self.parts: set[str] = set()
        for index, cell in enumerate(notebook.cells):
            cell.source = cell_marks.without_marks(cell.source, cell.cell_type)
            if number := outline.number(index):
                self.questions.setdefault(number, []).append(cell)
            else:
                self.opening.append(cell)
            if cell.cell_type == "markdown":
                self.parts.update(exercise_format.part_numbers(cell.source))


@dataclass(frozen=True)
class Question:
    sheet: Sheet
    number: str  # on its own sheet

    @property
    def cells(self) -> list[NotebookNode]:
        return self.sheet.questions[self.number]

    @property
    def title(self) -> str:
        return exercise_format.question_headings(self.cells[0].source)[-1][1]


def choose(words: Sequence[str]) -> list[Question]:
    """The questions that words such as `05:1`, `05:1,3-4`, `05` and `mine.ipynb:2` stand for."""
    sheets: dict[Path, Sheet] = {}
    chosen: list[Question] = []
    for word in words:
        is_whole = ":" not in word or word.endswith(".ipynb")  # A path may begin with C:.
        name, numbers = (word, None) if is_whole else word.rsplit(":", 1)
        path = _find(name)
        sheet = sheets[path] = sheets.get(path) or Sheet(path)
        for number in sheet.questions if numbers is None else _numbers(numbers):
            question = Question(sheet, number)
            _refuse_unfit(question, name)
            if question in chosen:
                raise CourseError(f"{name}:{number} is chosen twice. Leave one out.")
            chosen.append(question)
    if not chosen:
        raise CourseError('there is no question. Each needs a heading such as "## 1. Beamwidth".')
    return chosen


def _find(name: str) -> Path:
    if Path(name).expanduser().is_file():
        return Path(name).expanduser().resolve()
    if name.endswith(".ipynb"):
        raise CourseError(f"there is no notebook at {name}. Check its path.")
    sheets = material.notebooks("solutions")
    for path in sheets:
        if name.zfill(2) in (path.stem, path.stem.partition("_")[0]):
            return path
    listed = "".join(f"\n    {path.stem}" for path in sheets)
    raise CourseError(f"there is no sheet '{name}'. Give the number of one of these:{listed}")


def _numbers(text: str) -> list[str]:
    numbers = []
    for item in text.split(","):
        span = re.fullmatch(r"(\d{1,3})(?:-(\d{1,3}))?", item)
        listed = range(int(span[1]), int(span[2] or span[1]) + 1) if span else ()
        numbers += [*map(str, listed)] or [item]
    return numbers


def _refuse_unfit(question: Question, name: str) -> None:
    sheet, number = question.sheet, question.number
    if number in sheet.parts:
        raise CourseError(
            f"the parts of a question build on each other, so choose {name}:{number[:-1]}. "
            "You can then delete a part in the new notebook."
        )
    if number not in sheet.questions:
        listed = "".join(f"\n    {name}:{n}  {Question(sheet, n).title}" for n in sheet.questions)
        raise CourseError(f"{sheet.name} has no question '{number}'. It has:{listed}")
    first = question.cells[0].source
    if not first.lstrip().startswith("## ") or len(exercise_format.question_headings(first)) > 1:
        raise CourseError(
            f"in {sheet.name}, question {number} shares its first cell with other text. "
            "Split that cell, so that the question's heading begins one."
        )
