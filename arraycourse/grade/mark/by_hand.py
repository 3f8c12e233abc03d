"""by_hand.csv: the marks and comments that the instructor enters, which outlive every regrade."""

import difflib
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

from arraycourse.errors import CourseError
from arraycourse.grade import spreadsheet
from arraycourse.grade.mark.marked_answers import CODE, MarkedAnswers, code_of
from arraycourse.grade.results import Guess, Mark, Outcome, Refusal, Result
from arraycourse.grade.store import Store
from arraycourse.grade.take_in.exercise import Exercise, Part

FILE = "by_hand.csv"
_COLUMNS = "student exercise question score change comment confirm"
_NEW = "new"  # under confirm: a student who handed in no file, however like another's the name is
_MISSPELT = 0.8  # A name this like a student's, one letter in five, is a slip and no new student.


@dataclass(frozen=True)
class Row:
    line: int
    student: str
    exercise: str
    question: str
    score: float | None
    change: float
    is_percent: bool
    comment: str
    confirm: str


@dataclass
class Work:
    """A result, with what it was graded against and the student's answers, by grade_id."""

    result: Result
    exercise: Exercise | None = None
    written: dict[str, str] = field(default_factory=dict)  # as HTML; "" if left blank
    code: dict[str, str] = field(default_factory=dict)
    #: What `marked_answers` knows each answer by. Under "" is the code of the whole work.
    answer_codes: dict[str, str] = field(default_factory=dict)

    def is_blank(self, part: Part) -> bool:
        return self.written.get(part.grade_id) == ""

    @property
    def unmarked(self) -> list[Part]:
        """The written answers that still wait for a mark."""
        if self.result.total_by_hand is not None or self.result.refusal or not self.exercise:
            return []
        marked = {m.question for m in self.result.marks if m.outcome is not Outcome.UNMARKED}
        return [
            p for p in self.exercise.by_hand if p.grade_id not in marked and not self.is_blank(p)
        ]


def read(folder: Path, encoding: str) -> tuple[list[Row], list[str]]:
    """The rows in which something was entered, and any doubt about how the file was read."""
    path = folder / FILE
    if not path.exists():
        return [], []
    sheet = spreadsheet.read(path, encoding)
    rows = [
        (n, row) for n, row in zip(sheet.lines, sheet.rows, strict=True) if "".join(row).strip()
    ]
    if not rows:
        return [], []
    headings = [[cell.strip().lower() for cell in row] for _, row in rows]
    start = next((k for k, row in enumerate(headings) if "student" in row and row[1:]), None)
    if start is None or not {"score", "change", "comment"} & set(headings[start]):
        raise CourseError(f"{path} has lost its headings. They are: {_COLUMNS.replace(' ', ', ')}.")
    entered = (_read_row(path, line, headings[start], row) for line, row in rows[start + 1 :])
    return [
        row for row in entered if row.score is not None or row.change or row.comment
    ], sheet.doubts


def _read_row(path: Path, line: int, headings: list[str], cells: list[str]) -> Row:
    """One line of the table. A value that is no number stops the run."""
    if "".join(cells[len(headings) :]).strip():
        raise CourseError(
            f"{path}, line {line}, has more cells than headings. Put text that has a comma "
            "between double quotes, and write a decimal with a point."
        )
    values = [spreadsheet.from_text(cell.strip()) for cell in cells]
    found = dict.fromkeys(_COLUMNS.split(), "") | dict(zip(headings, values, strict=False))
    score = spreadsheet.number(found["score"])
    change = spreadsheet.number(found["change"].removesuffix("%"))
    if found["score"] and (score is None or score < 0):
        raise CourseError(
            f"{path}, line {line}: the score {found['score']!r} is not a number of points. "
            "A penalty, such as -2 or -10%, goes under change."
        )
    if found["change"] and (change is None or found["question"]):
        raise CourseError(
            f"{path}, line {line}: a change is a number such as -2 or -10%, and applies to the "
            "whole exercise, so its question stays empty. For one question, give its score."
        )
    if re.fullmatch(r"[\d.,]+ ?%", found["change"]):
        raise CourseError(
            f"{path}, line {line}: is {found['change']} a penalty? Then write it with a minus. "
            "Give a bonus in points."
        )
    confirm = found["confirm"].lower()
    if not re.fullmatch(f"|{_NEW}|{CODE}", confirm):
        raise CourseError(
            f"{path}, line {line}: under confirm goes the code that the grader gave for a changed "
            f"answer, or the word {_NEW}, not {found['confirm']!r}. Put a comment that has a comma "
            "between double quotes."
        )
    student, exercise, question = found["student"], found["exercise"], found["question"]
    is_percent = found["change"].endswith("%")
    comment = found["comment"]
    return Row(line, student, exercise, question, score, change or 0, is_percent, comment, confirm)


def apply(
    rows: list[Row], works: list[Work], marked: MarkedAnswers, is_listed: Callable[[str], bool]
) -> list[str]:
    """Enter the rows in the results. Returns what is wrong with each row that could not be.

    `is_listed` tells whether the gradebook has a row for a name.
    """
    faults, scored = [], set()
    for work in works:
        _show(work, marked)
    # Percentages are of the score, so they come after everything that sets it.
    for row in sorted(rows, key=lambda row: bool(row.change)):
        try:
            if _is_new_student(row, works, is_listed):
                note = "Nothing was handed in with the class's files."
                result = Result(row.student, FILE, refusal=Refusal.NO_NOTEBOOK, notes=[note])
                works.append(Work(result))
                _show(works[-1], marked)
            work = _work_for(row, works)
            part = _question_for(row, work)
            if row.score is not None and (id(work), part) in scored:
                raise ValueError("an earlier line has a score for the same thing")
            _check_score(row, work, part)
            if _is_for_another_answer(row, work, part, marked):
                _hold_back(row, work, part)
            elif part:
                _enter_for_question(row, work.result, part)
            else:
                _enter_for_exercise(row, work)
            if row.score is not None:
                scored.add((id(work), part))
        except ValueError as error:
            faults.append(f"{FILE}, line {row.line}, was not used: {error}.")
    _add_written_questions(works)
    return faults


def offer(store: Store, works: list[Work]) -> None:
    """A row for each answer to mark. A table in which anything was entered is left alone."""
    waiting = [
        (work.result.student, work.result.exercise, part.grade_id, "", "", "", "")
        for work in works
        for part in work.unmarked
    ]
    store.publish(FILE, spreadsheet.as_csv(_COLUMNS, waiting))


def _plain(name: str) -> str:
    """For comparing. A spreadsheet drops the leading zeros of a student's number."""
    return " ".join(unicodedata.normalize("NFC", name).casefold().split()).lstrip("0")


def _names_for(exercise: str) -> set[str]:
    """What a row may call it: its name, its number, or nothing."""
    return {_plain(exercise), _plain(exercise.split("_")[0]), ""}


def _works_of(student: str, works: list[Work]) -> list[Work]:
    found = [work for work in works if work.result.student == student]
    return found or [work for work in works if _plain(work.result.student) == _plain(student)]


def _nearest(name: str, works: list[Work]) -> str:
    """The student who handed in files, and of whose name this may be a misspelling, or "".

    Numbers are given out in turn, so a name with other digits is another student's.
    """
    digits = re.findall(r"\d", name)
    students = [work.result.student for work in works if work.result.file != FILE]
    students = [s for s in students if not digits or re.findall(r"\d", s) in ([], digits)]
    return "".join(difflib.get_close_matches(name, students, 1, _MISSPELT))


def _is_new_student(row: Row, works: list[Work], is_listed: Callable[[str], bool]) -> bool:
    """Whether the row gives a total to someone who handed in no file."""
    if not row.student or row.score is None or row.question or _works_of(row.student, works):
        return False
    return row.confirm == _NEW or is_listed(row.student) or not _nearest(row.student, works)


def _work_for(row: Row, works: list[Work]) -> Work:
    """The work that a row is for, or a ValueError."""
    found = _works_of(row.student, works)
    if not found:
        advice = " in grades.csv"
        if near := _nearest(row.student, works):
            advice = (
                f". The nearest is {near!r}. If this is someone else, give a total, and write "
                f"{_NEW} in a column headed confirm"
            )
        raise ValueError(f"no student is called {row.student!r}{advice}")
    wanted = _plain(row.exercise)
    fitting = [work for work in found if wanted in _names_for(work.result.exercise)]
    # A file that could not be read has no exercise.
    fitting = [w for w in fitting if w.exercise] or [w for w in found if not w.exercise][:1]
    if len(fitting) != 1:
        names = ", ".join(dict.fromkeys(work.result.exercise for work in found))
        raise ValueError(f"give one of the exercises that {row.student} handed in: {names}")
    return fitting[0]


def _question_for(row: Row, work: Work) -> Part | None:
    """The question that a row names by id or number, or None if it is for the whole exercise."""
    if not row.question:
        return None
    if work.result.refusal or not work.exercise:
        raise ValueError("the file was not graded, so leave the question empty and give a total")
    parts = [*work.exercise.tests, *work.exercise.by_hand]
    wanted = row.question.casefold()
    heading = re.sub(r"\.0*$", "", wanted)  # A spreadsheet may write 3 as 3.0.
    found = [part for part in parts if part.grade_id.casefold() == wanted] or [
        part for part in parts if part.title.casefold().startswith(f"{heading}. ")
    ]
    if len(found) != 1:
        raise ValueError(f"the questions are {', '.join(part.grade_id for part in parts)}")
    return found[0]


def _check_score(row: Row, work: Work, part: Part | None) -> None:
    if row.score is not None and work.exercise:
        most = part.points if part else work.exercise.all_points
        if row.score > most:
            name = part.grade_id if part else "the exercise"
            raise ValueError(f"{name} has {most:g} points. A bonus goes under change")


def _show(work: Work, marked: MarkedAnswers) -> None:
    result = work.result
    work.answer_codes.setdefault("", code_of(result.digest))  # if there is no notebook to read
    marked.show(result.student, result.exercise, work.answer_codes, result.digest)


def _is_for_another_answer(row: Row, work: Work, part: Part | None, marked: MarkedAnswers) -> bool:
    key = (work.result.student, work.result.exercise, part.grade_id if part else "")
    return row.score is not None and not marked.is_current(key, row.score, row.confirm)


def _hold_back(row: Row, work: Work, part: Part | None) -> None:
    """Leave out a score and its comment, and ask the instructor to look at the new answer."""
    result, question = work.result, part.grade_id if part else ""
    label = f"changed since marked in {question}" if part else "changed since marked"
    reason = (
        f"{result.student} has changed {question or 'the work'} since you gave it {row.score:g}. "
        f"In {FILE}, line {row.line}, change the score, or keep it by writing "
        f"{work.answer_codes[question]} in a column headed confirm."
    )
    result.to_confirm.append(Guess(label, reason))
    if part and part.is_by_hand and all(mark.question != question for mark in result.marks):
        result.marks.append(_unmarked(part))
    elif not part:
        _enter_for_exercise(replace(row, score=None, comment=""), work)  # A penalty stands.


def _enter_for_question(row: Row, result: Result, part: Part) -> None:
    mark = next((mark for mark in result.marks if mark.question == part.grade_id), None)
    if mark is None:
        result.marks.append(mark := _unmarked(part))
    if row.score is not None:
        mark.outcome, mark.score, mark.hint = Outcome.BY_HAND, row.score, ""
    mark.comment = " ".join(filter(None, [mark.comment, row.comment]))


def _enter_for_exercise(row: Row, work: Work) -> None:
    result = work.result
    if row.score is not None:
        result.total_by_hand = row.score
        result.max_score = work.exercise.all_points if work.exercise else None
    if row.change and result.earned is None and not result.to_confirm:
        raise ValueError("the file was not graded, so there is no score to change")
    result.change += row.change * ((result.earned or 0) / 100 if row.is_percent else 1)
    result.comments += filter(None, [row.comment])


def _unmarked(part: Part) -> Mark:
    return Mark(part.grade_id, part.title, Outcome.UNMARKED, 0.0, part.points)


def _add_written_questions(works: list[Work]) -> None:
    """Once one student's written answer is marked, the question counts for the whole class."""
    begun = {(w.result.exercise, mark.question) for w in works for mark in w.result.marks}
    for work in works:
        result, exercise = work.result, work.exercise
        if result.refusal or not exercise:
            continue
        marks = {mark.question: mark for mark in result.marks}
        for part in exercise.by_hand:
            if (exercise.name, part.grade_id) in begun and part.grade_id not in marks:
                outcome = Outcome.NOT_ATTEMPTED if work.is_blank(part) else Outcome.UNMARKED
                marks[part.grade_id] = replace(_unmarked(part), outcome=outcome)
        result.marks = [marks[p.grade_id] for p in exercise.parts if p.grade_id in marks]
        if result.total_by_hand is None:
            result.max_score = sum(mark.max_score for mark in result.marks)
