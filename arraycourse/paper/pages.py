"""The pages of a paper: the students' sheets, and the marker's key."""

import functools
import re
from dataclasses import dataclass
from pathlib import Path

from markupsafe import Markup
from nbformat import NotebookNode, v4

from arraycourse import exercise_format, prose
from arraycourse.compose.names import is_only_imports, unused
from arraycourse.exercise_format import (
    WORKED_ANSWER,
    is_answer,
    is_screen_only,
    is_test,
    nbgrader_flags,
    replace_regions,
)
from arraycourse.export.cells import render_cells, title_of
from arraycourse.export.site import TEMPLATES, assets
from arraycourse.paper.answers import SEE_BELOW, answer_text, steps_text
from arraycourse.paper.students import Student
from arraycourse.release.questions import Questions
from arraylib.check import versions

_ASSETS = ("code.css", "pages.css", "pages.js", "mathjax.js", "mathjax-LICENSE.txt")
_LONGEST_FILE_NAME = 60  # characters, which leaves room in a path on Windows


@dataclass(frozen=True)
class Row:
    """A line of one student's key."""

    title: str
    numbers: str
    answers: list[Markup]
    steps: list[Markup]
    points: float


class Paper:
    """The questions of the solutions notebook at `path`, for print."""

    def __init__(self, questions: Questions, path: Path) -> None:
        self._questions, self._trial = questions, questions.trial
        self._cells = questions.notebook.cells
        self._titles = questions.outline.titles()
        self._title = title_of(questions.notebook, path.stem)
        self._folder = path.parent
        self._html = functools.cache(self._render)  # Students share most of their text.

    def files(self, students: list[Student]) -> dict[str, bytes]:
        """Every file of the paper, by its path."""
        shared = assets()
        files = {f"assets/{name}": shared[f"assets/{name}"] for name in _ASSETS}
        sheets = [(student, self._sheet(student)) for student in students]
        files["all-sheets.html"] = self._page("paper.html", sheets=sheets)
        taken: set[str] = set()
        for place, (student, texts) in enumerate(sheets, 1):
            # Small ASCII letters are safe, and distinct, on every file system and in every locale.
            name = re.sub(r"[^a-z0-9]+", "-", student.number.lower())[:_LONGEST_FILE_NAME]
            name = unused(name, f"-{place}", taken)
            page = self._page("paper.html", sheets=[(student, texts)], in_subfolder=True)
            files[f"sheets/student-{name}.html"] = page
        keys = [(student, [self._row(k, student) for k in self._titles]) for student in students]
        files["key.html"] = self._page("key.html", keys=keys, model=self._model_answers())
        return files

    def remarks(self) -> list[str]:
        """What the instructor should look at before printing."""
        remarks = [
            f'"{title}" was written for a computer. Check that it can be done on paper.'
            for index, title in self._titles.items()
            if {"function", "design"} & self._kinds(index)
        ]
        return remarks + [
            f"Cell {index + 1} is code that students are given, so it is printed as code. To "
            "print a figure, paste it into a text cell, and tag the code screen-only."
            for index in range(len(self._cells))
            if self._is_printed_code(index)
        ]

    def _kinds(self, index: int) -> set[str]:
        return {keys[0]["kind"] for _, keys in self._trial.keys.get(index, [])}

    def _page(self, template: str, **content: object) -> bytes:
        points = sum(nbgrader_flags(self._cells[index])["points"] for index in self._titles)
        has_numbers = any("number" in self._kinds(index) for index in self._titles)
        page = TEMPLATES.get_template(template)
        return page.render(
            title=self._title, points=points, has_numbers=has_numbers, **content
        ).encode()

    def _render(self, text: str) -> Markup:
        return render_cells([v4.new_markdown_cell(text)], self._folder, {})[0].outputs[0]

    def _version(self, question: str, student: Student | None) -> int:
        namespace = {versions.STUDENT_NUMBER: student.number} if student else {}
        return versions.chosen(question, len(self._trial.tables[question]), namespace)

    def _sheet(self, student: Student) -> list[Markup]:
        texts = (self._asked(index, student) for index in range(len(self._cells)))
        return [self._html(text) for text in texts if text]

    def _asked(self, index: int, student: Student | None) -> str:
        """What a sheet prints of this cell, with the student's numbers or the standard ones."""
        cell = self._cells[index]
        shown = replace_regions(cell.source, WORKED_ANSWER)
        if self._is_printed_code(index):
            return _as_code(shown)
        if cell.cell_type != "markdown" or is_answer(cell) or is_screen_only(cell):
            return ""
        text = prose.unaided(NotebookNode(cell, source=shown))
        text = re.sub(rf"\A\s*# +{re.escape(self._title)}", "", text)  # The page has its own.
        if index in self._questions.prompts:
            question = self._trial.listed[self._questions.prompts[index]]
            table = self._trial.tables[question]
            text = versions.filled_in(text, table, self._version(question, student))
        return prose.with_pictures_inline(text, cell.get("attachments", {})).strip()

    def _is_printed_code(self, index: int) -> bool:
        """Whether it is given code that may hold something which a question needs."""
        cell = self._cells[index]
        if cell.cell_type != "code" or is_answer(cell) or is_test(cell) or is_screen_only(cell):
            return False
        shown = replace_regions(cell.source, WORKED_ANSWER)
        is_set_up = is_only_imports(shown) or exercise_format.read_student_numbers(shown)
        return not is_set_up and index not in self._trial.listed

    def _row(self, index: int, student: Student) -> Row:
        """The numbers that the student had in this cell's question, and the answers to them."""
        trial, section = self._trial, self._questions.outline.section(index)
        own = trial.numbers.get(index)
        version = self._version(own, student) if own else versions.STANDARD
        # A written answer asks for no numbers, so it has those that its question shows.
        shown = [
            trial.listed[k] for prompt, k in self._questions.prompts.items() if prompt in section
        ]
        numbers = [
            f"{name}\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}{value:.12g}"
            for question in dict.fromkeys([own] if own else shown)
            for name, value in trial.tables[question][self._version(question, student)].items()
        ]
        keys = [(name, keys[version]) for name, keys in trial.keys.get(index, [])]
        answers = [
            (f"`{name}`: " if len(keys) > 1 else "")
            + answer_text(key, trial.answers[index][version][name])
            for name, key in keys
        ]
        return Row(
            title=self._titles[index],
            numbers=", ".join(numbers),
            answers=[self._html(text) for text in answers or [SEE_BELOW]],
            steps=[self._html(text) for _, key in keys if (text := steps_text(key))],
            points=nbgrader_flags(self._cells[index])["points"],
        )

    def _model_answers(self) -> list[tuple[str, Markup]]:
        """The questions with their standard numbers, solutions and worked answers, by style."""
        blocks = []
        for index, cell in enumerate(self._cells):
            if text := self._asked(index, None):
                blocks.append(("asked", self._html(text)))
            if text := _answered(cell):
                blocks.append(("answered", self._html(text)))
        return blocks


def _answered(cell: NotebookNode) -> str:
    """A cell's solution or worked answer, without the lines that mark it."""
    worked = re.findall(rf"(?s)BEGIN {WORKED_ANSWER}.*?END {WORKED_ANSWER}", cell.source)
    source = cell.source if is_answer(cell) else "\n".join(worked)
    text = exercise_format.without_mark_lines(source).strip()
    if text and cell.cell_type == "code":
        return _as_code(text)
    text = prose.without_lesson_links(text)
    return prose.with_pictures_inline(text, cell.get("attachments", {}))


def _as_code(source: str) -> str:
    return f"````python\n{source}\n````"
