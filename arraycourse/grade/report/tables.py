"""The three spreadsheets: grades, scores per question, and what became of every file."""

from collections.abc import Sequence

from arraycourse.grade.results import Result, SetAside
from arraycourse.grade.spreadsheet import as_csv
from arraycourse.grade.store import Store

Row = Sequence[str | float | None]


def write(store: Store, results: list[Result], set_aside: list[SetAside]) -> None:
    grades = ((r.student, r.exercise, r.status, r.score, r.max_score) for r in results)
    store.publish("grades.csv", as_csv("student exercise status score max_score", grades))

    questions = (
        (
            r.student,
            r.exercise,
            m.question,
            m.outcome,
            m.score,
            m.max_score,
            m.hint,
            " ".join([*m.notes, m.comment]).strip(),
        )
        for r in results
        for m in r.marks
    )
    columns = "student exercise question outcome score max_score hint notes"
    store.publish("questions.csv", as_csv(columns, questions))

    files: list[Row] = [
        (
            r.student,
            r.lms_id,
            r.file,
            r.exercise,
            r.version,
            "yes" if r.late else "",
            r.status,
            " ".join([*r.notes, *(guess.reason for guess in r.guesses), *r.by_hand_notes]),
        )
        for r in results
    ]
    files += [(s.student, "", s.file, s.exercise, "", "", s.status, s.reason) for s in set_aside]
    columns = "student lms_id file exercise version late status notes"
    store.publish("files.csv", as_csv(columns, files))
