"""The parts of a student's copy that depend on a question's versions: its prompt and its key."""

from __future__ import annotations

import re
from collections import Counter
from typing import TYPE_CHECKING

from arraycourse import exercise_format
from arraycourse.errors import CourseError
from arraycourse.exercise_format import is_answer, is_test, nbgrader_flags

if TYPE_CHECKING:
    from nbformat import NotebookNode

    from arraycourse.release.trial_run import Trial

_RUN_ME = "# Question: run this cell to see it with your own numbers"


class Questions:
    def __init__(self, notebook: NotebookNode, trial: Trial, with_keys: bool) -> None:
        self._cells, self._trial, self._with_keys = notebook.cells, trial, with_keys
        #: For each cell, the number in the heading of its question. Empty before the first.
        self._headings: list[str] = []
        count, heading = 0, ""
        for cell in notebook.cells:
            for title in re.findall(r"(?m)^## +(.+)", cell.source * (cell.cell_type == "markdown")):
                count += 1
                heading = [*re.findall(r"^\w*\d+(?=\. )", title), str(count)][0]
            self._headings.append(heading)
        self._checks = Counter(name for keys in trial.keys.values() for name, _ in keys)

    @property
    def vary(self) -> bool:
        return bool(self._trial.tables)

    def names(self, index: int) -> list[str]:
        return [name for name, _ in self._trial.keys.get(index, [])]

    def labels(self, index: int) -> list[str]:
        """What the score table calls a test's answers: several tests may judge one variable."""
        grade_id = re.sub(r"\W", "-", nbgrader_flags(self._cells[index])["grade_id"])
        return [f"{n} in {grade_id}" if self._checks[n] > 1 else n for n in self.names(index)]

    def check_code(self, index: int) -> str:
        from arraylib.check import form_only, keys

        calls = []
        for (name, own), label in zip(self._trial.keys[index], self.labels(index), strict=True):
            key = own[0]
            if not self._with_keys:
                own = [form_only.without_answer(key)] * len(own)
                key = own[0]
            if len(own) > 1:
                key = keys.in_versions(self._trial.numbers[index], self._headings[index], own)
            calls.append((name, keys.seal(key), label * (label != name)))
        return exercise_format.check_code(calls)

    def prompt_cell(self, index: int, text: str, lists: str) -> NotebookNode:
        """The cell that shows a prompt, with the standard numbers as its stored output.

        `lists` is the code of the cell that lists the numbers, if this one takes its place.
        """
        from nbformat import v4

        from arraylib.check import versions
        from arraylib.check.verdict import BadQuestion

        question = self._numbers_for(index)
        try:
            shown = versions.filled_in(text, self._trial.tables[question], 0)
        except BadQuestion as error:
            raise CourseError(str(error)) from None
        call = exercise_format.prompt_code(self._headings[index], question, text)
        has_import = "from arraylib import check" in lists
        source = "\n".join(
            [
                _RUN_ME,
                *["from arraylib import check\n"] * (not has_import),
                *[lists] * bool(lists),
                call,
            ]
        )
        output = v4.new_output("display_data", {"text/markdown": shown, "text/plain": shown})
        return v4.new_code_cell(source, outputs=[output])

    def lists_numbers(self, index: int) -> bool:
        cell = self._cells[index] if index in self._trial.numbers else None
        return bool(cell and not is_test(cell) and not is_answer(cell))

    def _numbers_for(self, prompt: int) -> str:
        """Those listed in the prompt's own question, or else before the first question."""
        for heading in (self._headings[prompt], ""):
            for index, question in self._trial.numbers.items():
                if self._headings[index] == heading and self.lists_numbers(index):
                    if index > prompt + 1:
                        raise CourseError("put its check.given cell directly under it.")
                    return question
        raise CourseError("it has a {{number}} that varies, but no check.given cell to list it.")
