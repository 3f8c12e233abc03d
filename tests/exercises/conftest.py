"""The course's questions, and ways to answer a check as a notebook would."""

import functools
import io
import re
from contextlib import redirect_stdout
from dataclasses import dataclass
from unittest import mock

import nbformat
import numpy as np
import pytest

from arraycourse import material
from arraycourse.exercise_format import is_answer, is_test
from arraylib import check
from arraylib.check import choices, crashes, judging, keys, practice, report
from arraylib.check.numbers.diagnosis import mistaken_value

KINDS = ("number", "expression", "derivation", "function", "choice", "design")
SET_UP = "import numpy as np\nimport sympy as sp\nimport arraylib as al\n"


@dataclass
class Question:
    exercise: str
    grade_id: str
    set_up: str
    prompt: str
    hints: str
    solution: str
    hidden_test: str
    blank: str
    visible_check: str

    @functools.cached_property
    def _call(self):
        spies = {kind: mock.Mock() for kind in KINDS}
        exec(self.set_up, {})
        with mock.patch.multiple(check, **spies):
            exec(self.hidden_test, {})
        ((kind, spy),) = [(kind, spy) for kind, spy in spies.items() if spy.called]
        return kind, spy.call_args

    @property
    def kind(self):
        return self._call[0]

    @property
    def name(self):
        return self._call[1].args[0]

    @property
    def options(self):
        return self._call[1].kwargs

    @property
    def expected(self):
        is_number = self.kind == "number"
        return keys.unpack(self.keys[0]["expected"]) if is_number else self._call[1].args[1]

    @functools.cached_property
    def keys(self):
        """Those of the student's copy, one for each version."""
        key = keys.unseal(re.search(r'"(\d:.*)"', self.visible_check)[1])
        versions = range(len(key.get("versions", ())))
        return [keys.version_of(key, version) for version in versions] or [key]

    @property
    def mistakes(self):
        listed = self.options.get("mistakes", {})
        if self.kind != "number":
            return listed
        with np.errstate(all="ignore"):
            values = {hint: mistaken_value(self.keys[0], hint) for hint in listed}
        return {hint: value for hint, value in values.items() if np.isfinite(value).all()}

    def value_of(self, cell):
        """The answer that a student's cell leaves behind."""
        namespace = {}
        exec(f"{self.set_up}\n{cell}", namespace)
        return namespace[self.name]

    def verdict(self, answer, **others):
        """The visible check's verdict, once the hidden test is seen to agree with it."""
        exec(self.set_up, {})
        namespace = others | {self.name: answer}
        return both_verdicts(self.hidden_test, self.visible_check, namespace)


def visible_verdict(source, namespace):
    choices.first_tries.clear()
    with (
        mock.patch.object(report, "show_verdict") as shown,
        mock.patch("arraylib.check.designs.picture.draw"),
        mock.patch("arraylib.check.functions.picture.draw"),
    ):
        exec(source, dict(namespace))
    return shown.call_args.args[1]


def both_verdicts(hidden_test, visible_check, namespace):
    verdict = visible_verdict(visible_check, namespace)
    try:
        with redirect_stdout(io.StringIO()):
            exec(hidden_test, dict(namespace))
        hidden = ("correct", "")
    except check.CheckFailed as failure:
        hidden = ("wrong" if failure.attempted else "not attempted", failure.hint)
    assert hidden == (verdict.status, verdict.hint)
    return verdict


@functools.cache
def course_questions():
    questions = {}
    for path in sorted(material.folder("solutions").glob("*.ipynb")):
        cells = {cell.id: cell for cell in nbformat.read(path, 4).cells}
        released = nbformat.read(material.folder("exercises") / path.name, 4).cells
        given = {cell.id: cell.source for cell in released}
        answer = None
        for cell in cells.values():
            answer = cell if is_answer(cell) else answer
            if not is_test(cell):
                continue
            # Only the first cell and the question's own numbers: none relies on those before it.
            lists = re.findall(r'check\.given\(\s*"([\w-]+)"', cell.source)[:1]
            set_up = "\n".join(
                cells[name].source for name in ["setup", *(f"{n}-given" for n in lists)]
            )
            texts = (cells[f"{cell.id}-{part}"].source for part in ("prompt", "hints"))
            sources = (answer.source, cell.source, given.get(answer.id), given.get(cell.id))
            questions[cell.id] = Question(path.stem, cell.id, set_up, *texts, *sources)
    return questions


def pytest_generate_tests(metafunc):
    if "question" in metafunc.fixturenames:
        metafunc.parametrize("question", course_questions().values(), ids=course_questions())
    if "function_question" in metafunc.fixturenames:
        found = {k: q for k, q in course_questions().items() if "check.function(" in q.hidden_test}
        metafunc.parametrize("function_question", found.values(), ids=found)
    if "exercise" in metafunc.fixturenames:
        metafunc.parametrize("exercise", sorted({q.exercise for q in course_questions().values()}))


@pytest.fixture
def questions():
    return course_questions()


@pytest.fixture
def ask():
    """`ask(test, right)` releases a hidden test of `x`. Call what it returns with an answer."""

    def release(test, right):
        hidden_test = f"{SET_UP}from arraylib import check\n{test}"
        with judging.collecting_keys() as sealed:
            exec(hidden_test, {"x": right})
        visible_check = f"from arraylib import check\ncheck.answer(*{sealed[0]!r})"
        return lambda answer: both_verdicts(hidden_test, visible_check, {"x": answer})

    return release


@pytest.fixture(autouse=True)
def fresh_score():
    judging.last_status.clear()
    practice._on_screen.clear()
    crashes._cells.clear()  # another test may have left an IPython shell behind
