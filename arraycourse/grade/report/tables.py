"""The three spreadsheets: grades, scores per question, and what became of every file."""

from collections.abc import Sequence

from arraycourse.grade.mark.by_hand import Work
from arraycourse.grade.results import SetAside
from arraycourse.grade.spreadsheet import as_csv
from arraycourse.grade.store import Store

Row = Sequence[str | float | None]


def write(store: Store, works: list[Work], set_aside: list[SetAside], out_of: float | None) -> None:
    """The columns `numbers` and `scaled_score` are there only if they have something to say."""
    have_numbers = any(work.result.numbers.by_question for work in works)
    points = {work.exercise.all_points for work in works if work.exercise}
    grades: list[Row] = []
    questions: list[Row] = []
    files: list[Row] = []
    for work in works:
        r = work.result
        scaled = [_scaled(work, points, out_of), out_of] if out_of else []
        grades.append((r.student, r.exercise, r.status, r.score, r.max_score, *scaled))
        for m in r.marks:
            notes = " ".join([*m.notes, m.comment]).strip()
            numbers = [r.numbers.by_question.get(m.question, "")] if have_numbers else []
            verdict = (m.outcome, m.score, m.max_score, m.hint, notes)
            questions.append((r.student, r.exercise, m.question, *verdict, *numbers))
        notes = " ".join([*r.notes, *(guess.reason for guess in r.doubts), *r.by_hand_notes])
        late = "yes" if r.late else ""
        files.append((r.student, r.lms_id, r.file, r.exercise, r.version, late, r.status, notes))
    files += [(s.student, "", s.file, s.exercise, "", "", s.status, s.reason) for s in set_aside]

    columns = "student exercise status score max_score"
    columns += " scaled_score out_of" if out_of else ""
    store.publish("grades.csv", as_csv(columns, grades))
    columns = "student exercise question outcome score max_score hint notes"
    columns += " numbers" if have_numbers else ""
    store.publish("questions.csv", as_csv(columns, questions))
    columns = "student lms_id file exercise version late status notes"
    store.publish("files.csv", as_csv(columns, files))


def _scaled(work: Work, class_points: set[float], out_of: float) -> float | None:
    """The score out of `out_of`, once it is final. Work on paper has the class's one exercise."""
    result = work.result
    points = [work.exercise.all_points] if work.exercise else list(class_points)
    if result.score is None or work.unmarked or result.to_confirm or len(points) != 1:
        return None
    return round(result.score / (points[0] or 1) * out_of, 2)
