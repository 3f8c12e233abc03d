"""What an instructor may want to look at: copied answers, decoded keys and shared numbers.

None of it proves anything, so none of it changes a mark or reaches a student's page.
"""

import hashlib
import keyword
import re
from collections import defaultdict
from dataclasses import dataclass

from arraycourse.exercise_format import SOLUTION, has_region, plain_text
from arraycourse.grade.take_in.exercise import Exercise, Part
from arraycourse.grade.take_in.notebook import Notebook, student_numbers
from arraycourse.grade.take_in.plan import Plan

# Below these, two people can well write the same thing. They count what was not given.
_LONG_CODE = 30  # names, numbers and signs
_LONG_RENAMED_CODE = 60
_LONG_TEXT = 15  # words
_DECODING = re.compile(r"\bunseal\b|\bcheck\.keys\b|\bcheck import .*\bkeys\b|shake_256|b64decode")


@dataclass(frozen=True)
class Finding:
    students: tuple[str, ...]
    exercise: str
    text: str


class Similarity:
    """Takes the notebooks one at a time, and keeps only digests of their answers."""

    def __init__(self) -> None:
        self._findings: list[Finding] = []
        self._answers: dict[tuple[str, str, bytes], list[str]] = defaultdict(list)
        self._numbers: dict[str, dict[str, set[str]]] = defaultdict(dict)

    def add(self, student: str, exercise: Exercise, notebook: Notebook, plan: Plan) -> None:
        code = [cell.source for cell in notebook.cells if cell.kind == "code"]
        if any(_DECODING.search(plain_text(source)) for source in code):
            self._note(student, exercise.name, "The notebook has code that decodes a check's key.")
        self._numbers[exercise.name][student] = student_numbers(notebook)

        titles = {index: test.title for test in exercise.tests for index in test.answers}
        copied = []
        for index, part in enumerate(exercise.parts):
            answer = plan.written.get(part.grade_id) or plan.answers.get(index, "")
            if not answer or index in plan.untouched:
                continue
            title, digest = titles.get(index) or part.title or part.grade_id, _digest(answer, part)
            if has_region(answer, SOLUTION) or (digest and digest == _digest(part.source, part)):
                copied.append(title)
            elif digest:
                self._answers[exercise.name, title, digest].append(student)
        if copied:
            self._note(student, exercise.name, f"A copy of the solution: {'; '.join(copied)}")

    def findings(self) -> list[Finding]:
        shared = defaultdict(list)
        for (exercise, title, _), students in self._answers.items():
            if len(students) > 1:
                shared[tuple(sorted(students)), exercise].append(title)
        same = [
            Finding(students, exercise, f"The same long answer: {'; '.join(titles)}")
            for (students, exercise), titles in shared.items()
        ]
        found = [*self._findings, *same, *self._number_findings()]
        return sorted(found, key=lambda finding: (finding.exercise, finding.students, finding.text))

    def _note(self, student: str, exercise: str, text: str) -> None:
        self._findings.append(Finding((student,), exercise, text))

    def _number_findings(self) -> list[Finding]:
        """Notebooks with several student numbers, with none, or with someone else's."""
        found = []
        for exercise, by_student in self._numbers.items():
            holders = defaultdict(list)
            for student, numbers in sorted(by_student.items()):
                for number in numbers or [""]:
                    holders[number].append(student)
                if len(numbers) > 1:
                    text = f"Several student numbers: {', '.join(sorted(numbers))}"
                    found.append(Finding((student,), exercise, text))
            without = holders.pop("", [])
            if 0 < len(without) <= len(by_student) / 2:  # or else none was asked for
                text = "No student number, so the standard numbers were used."
                found.append(Finding(tuple(without), exercise, text))
            found += [
                Finding(tuple(students), exercise, f"The same student number: {number}")
                for number, students in holders.items()
                if len(students) > 1
            ]
        return found


def _digest(answer: str, part: Part) -> bytes:
    """A hash that ignores layout and comments, and in long code the names. Empty if short."""
    if part.is_by_hand:
        words = re.findall(r"\w+", re.sub(f"(BEGIN|END) {SOLUTION}", "", answer).casefold())
        is_long = len(words) - len(re.findall(r"\w+", part.released)) >= _LONG_TEXT
    else:
        words = _tokens(answer)
        own = len(words) - len(_tokens(part.released))
        is_long = own >= _LONG_CODE
        words = _renamed(words) if own >= _LONG_RENAMED_CODE else words
    return hashlib.sha256(" ".join(words).encode(errors="replace")).digest() if is_long else b""


def _tokens(code: str) -> list[str]:
    return re.findall(r"\w+|\S", re.sub(r"#.*", "", code).replace("'", '"'))


def _renamed(tokens: list[str]) -> list[str]:
    """With each variable called by the order in which it first appears."""
    order: dict[str, int] = {}
    return [
        f"${order.setdefault(token, len(order))}"
        if token.isidentifier() and before != "." and not keyword.iskeyword(token)
        else token
        for before, token in zip(["", *tokens], tokens, strict=False)
    ]
