"""The parts of a student's copy that depend on a question's versions: its prompt and its key."""

import re
from collections import Counter

from nbformat import NotebookNode, v4

from arraycourse import exercise_format
from arraycourse.exercise_format import nbgrader_flags
from arraycourse.release.outline import Outline
from arraycourse.release.prompts import bind_prompts
from arraycourse.release.trial_run import Trial
from arraylib.check import form_only, keys, versions

_RUN_ME = "# Question: run this cell to see it with your own numbers"


class Questions:
    """What the trial run found out, by the index of a cell in the solutions notebook."""

    def __init__(self, notebook: NotebookNode, trial: Trial) -> None:
        self.notebook, self.trial = notebook, trial
        self.outline = Outline(notebook)
        #: For each text whose numbers vary, the cell that lists them.
        self.prompts = bind_prompts(notebook, trial, self.outline)
        self._checks = Counter(name for keys in trial.keys.values() for name, _ in keys)

    def names(self, index: int) -> list[str]:
        return [name for name, _ in self.trial.keys.get(index, [])]

    def labels(self, index: int) -> list[str]:
        """What the score table calls a test's answers: several tests may judge one variable."""
        grade_id = re.sub(r"\W", "-", nbgrader_flags(self.notebook.cells[index])["grade_id"])
        return [f"{n} in {grade_id}" if self._checks[n] > 1 else n for n in self.names(index)]

    def check_code(self, index: int, with_keys: bool) -> str:
        """The code by which a student's copy checks this test's answers, with their keys sealed."""

        calls = []
        for (name, own), label in zip(self.trial.keys[index], self.labels(index), strict=True):
            if not with_keys:
                own = [form_only.without_answer(own[0])] * len(own)
            key = own[0]
            if len(own) > 1:
                key = keys.in_versions(self.trial.numbers[index], self.outline.number(index), own)
            calls.append((name, keys.seal(key), "" if label == name else label))
        return exercise_format.check_code(calls)

    def prompt_cell(self, index: int, text: str, lists: str) -> NotebookNode:
        """The cell that shows a prompt, with the standard numbers as its stored output.

        `lists` is the code of the cell that lists the numbers, if this one takes its place.
        """
        question = self.trial.listed[self.prompts[index]]
        shown = versions.filled_in(text, self.trial.tables[question], versions.STANDARD)
        call = exercise_format.prompt_code(self.outline.number(index), question, text)
        imports = "" if "from arraylib import check" in lists else "from arraylib import check\n"
        source = "\n".join(filter(None, [_RUN_ME, imports, lists, call]))
        output = v4.new_output("display_data", {"text/markdown": shown, "text/plain": shown})
        return v4.new_code_cell(source, outputs=[output])
