"""The three spreadsheets: grades, scores per question, and what became of every file."""

from collections.abc import Sequence

from arraycourse.grade.results import Result, SetAside
from arraycourse.grade.spreadsheet import as_csv
from arraycourse.grade.store import Store

Row = Sequence[str | float | None]


def write(store: Store, results: list[Result], set_aside: list[SetAside]) -> None:
    grades: list[Row] = []
    questions: list[Row] = []
    files: list[Row] = []
    for r in results:
        grades.append((r.student, r.exercise, r.status, r.score, r.max_score))
        for m in r.marks:
            notes = " ".join([*m.notes, m.comment]).strip()
            questions.append(
                (r.student, r.exercise, m.question, m.outcome, m.score, m.max_score, m.hint, notes)
            )
        notes = " ".join([*r.notes, *(guess.reason for guess in r.guesses), *r.by_hand_notes])
        late = "yes" if r.late else ""
        files.append((r.student, r.lms_id, r.file, r.exercise, r.version, late, r.status, notes))
    files += [(s.student, "", s.file, s.exercise, "", "", s.status, s.reason) for s in set_aside]

    store.publish("grades.csv", as_csv("student exercise status score max_score", grades))
    columns = "student exercise question outcome score max_score hint notes"
    store.publish("questions.csv", as_csv(columns, questions))
    columns = "student lms_id file exercise version late status notes"
    store.publish("files.csv", as_csv(columns, files))
