"""Grade a class: find the work, say how it will run, run it on all cores, and report."""

import hashlib
import threading
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path

from tqdm import tqdm

from arraycourse.bootstrap.environment import cores
from arraycourse.errors import CourseError
from arraycourse.exercise_format import Role
from arraycourse.grade.mark import by_hand
from arraycourse.grade.mark.from_tests import Conditions, give_marks, run_plan
from arraycourse.grade.mark.similarity import Similarity
from arraycourse.grade.report import pages, tables, terminal
from arraycourse.grade.report.terminal import warn
from arraycourse.grade.results import Mark, Outcome, Refusal, Result, Ungradable
from arraycourse.grade.run_cells import sandbox
from arraycourse.grade.run_cells.process import FailedToStart, Limits, Stopped
from arraycourse.grade.send_back.gradebook import Upload
from arraycourse.grade.store import Store
from arraycourse.grade.take_in.exercise import Exercise, load_exercises
from arraycourse.grade.take_in.plan import Plan, Step, make_plan
from arraycourse.grade.take_in.roster import Entry, Roster, blank_result, make_roster, refused
from arraycourse.grade.take_in.uploads import open_uploads

_UNPROTECTED = """\
NO SANDBOX: {why}.
Submissions will run with your rights. They can use the network, and can read or change your
files, the solutions and other submissions. Limits on time, memory and output still apply."""


@dataclass(frozen=True)
class Choices:
    """What the instructor has settled on the command line, so that it need not be guessed."""

    student_from: str = ""
    encoding: str = ""
    gradebook: Path | None = None
    column: str = ""
    exercises: list[str] = field(default_factory=list)


def grade_class(
    source: Path,
    out: Path,
    solutions: Path,
    *,
    limits: Limits,
    jobs: int | None,
    use_sandbox: bool,
    choices: Choices,
) -> int:
    store = Store(out)
    exercises = load_exercises(solutions)
    entered, doubts = by_hand.read(out, choices.encoding)
    private = [out, solutions, *filter(None, [choices.gradebook])]
    with open_uploads(source, private, choices.encoding) as uploads:
        roster = make_roster(uploads, exercises, choices.student_from)
        upload = None
        if choices.gradebook:
            upload = Upload(
                choices.gradebook,
                roster,
                column=choices.column,
                exercises=choices.exercises,
                encoding=choices.encoding,
            )
        store.create()
        box = sandbox.Sandbox(why_not="you gave --no-sandbox")
        if use_sandbox:
            box = sandbox.choose(private=[source, *private])
        _announce(box, roster.entries)
        batch = _Batch(store, Conditions(box, limits, _font_list(), threading.Event()))
        try:
            graded = roster.keep_best(batch.grade(roster.entries, jobs or cores()))
        except KeyboardInterrupt:
            warn(f"Stopped. Finished work is kept in {out}: run the same command to carry on.")
            return 130
        works, similarity = _read_answers(roster, graded)
        unused_rows = by_hand.apply(entered, works)
        review = pages.Review(
            works, roster, similarity.findings(), unused_rows, bool(box.bubblewrap)
        )
        if upload:
            upload.fill(works, similarity)
        _report(store, review, upload)
    # Read afresh: the instructor may have begun marking while this ran.
    entered, _ = by_hand.read(out, choices.encoding)
    if not entered:
        by_hand.offer(store, works)
    for fault in (*doubts, *unused_rows, *batch.faults()):
        warn("\n".join(map(terminal.printable, fault.split("\n"))))
    ours = (Refusal.SOLUTION_FAILS, Refusal.GRADER_ERROR)
    return int(bool(unused_rows) or any(result.refusal in ours for result in graded))


def _read_answers(roster: Roster, graded: list[Result]) -> tuple[list[by_hand.Work], Similarity]:
    works, similarity = [by_hand.Work(result, None, {}) for result in roster.refused], Similarity()
    for entry, result in zip(roster.entries, graded, strict=True):
        written = {}
        with suppress(Ungradable):
            if not result.refusal:
                plan = make_plan(notebook := entry.read(), entry.exercise)
                similarity.add(result.student, entry.exercise, notebook, plan)
                written = plan.written
        works.append(by_hand.Work(result, entry.exercise, written))
    works.sort(key=lambda w: (w.result.student.casefold(), w.result.exercise, w.result.file))
    return works, similarity


def _report(store: Store, review: pages.Review, upload: Upload | None) -> None:
    results = [work.result for work in review.works]
    set_aside = sorted(review.roster.set_aside, key=lambda file: file.file)
    review.roster.set_aside = set_aside
    tables.write(store, results, set_aside)
    links = pages.write_feedback(store, review)
    if upload:
        upload.write(store, links)
    pages.write_summary(store, review, links, upload.report if upload else None)

    terminal.conclude(results, set_aside, review.findings)
    if upload:
        terminal.describe_upload(store, upload.report)
    elif (store.folder / "upload").exists():
        print(f"{store.folder / 'upload'} is from an earlier run. Give --gradebook to renew it.")
    print(f"Grades:  {store.folder / 'grades.csv'}\nSummary: {store.folder / 'summary.html'}")
    if unmarked := sum(len(work.unmarked) for work in review.works):
        page = store.folder / "written.html"
        print(f"To mark: {unmarked} on {page}. Enter the scores in {by_hand.FILE} beside it.")
    if store.earlier:
        print(f"Reports that these replace are in {store.earlier}")


class _Batch:
    def __init__(self, store: Store, conditions: Conditions) -> None:
        self._store, self._conditions = store, conditions
        self._trial_runs: dict[tuple[str, str], Future[str]] = {}
        self._setting = {
            "arraylib": _library_digest(),
            "limits": f"{conditions.limits.seconds:g} s, {conditions.limits.memory_mb} MB",
            "sandbox": "bubblewrap" if conditions.sandbox.bubblewrap else "none",
        }

    def grade(self, entries: list[Entry], jobs: int) -> list[tuple[Entry, Result]]:
        found = [(entry, self._result(entry, may_run=False)) for entry in entries]
        results = [(entry, result) for entry, result in found if result]
        waiting = [entry for entry, result in found if not result]
        if results:
            warn(f"{len(results)} already graded and unchanged, {len(waiting)} to go.")
        # The threads only wait: each submission has a process of its own.
        pool = ThreadPoolExecutor(jobs)
        try:
            for exercise in (entry.exercise for entry in waiting):
                if (edition := (exercise.name, exercise.fingerprint)) not in self._trial_runs:
                    self._trial_runs[edition] = pool.submit(self._try_solution, exercise)
            futures = {pool.submit(self._result, entry, may_run=True): entry for entry in waiting}
            running = set(futures)
            with tqdm(
                total=len(entries), initial=len(results), desc="Grading", unit="nb", smoothing=0
            ) as bar:
                while running:
                    # With no timeout, Windows would not deliver Ctrl-C.
                    done, running = wait(running, timeout=0.2)
                    results += [(futures[f], result) for f in done if (result := f.result())]
                    if done:
                        bar.update(len(done))
        finally:
            self._conditions.stop.set()
            pool.shutdown(cancel_futures=True)
        return results

    def faults(self) -> list[str]:
        return [
            f"{name} was not graded, because its solution fails here: {fault}\n"
            "Mend the solution. If it needs more time, more memory or a file of yours, see "
            "--timeout, --memory and --no-sandbox."
            for (name, _), trial_run in self._trial_runs.items()
            if (fault := trial_run.result())
        ]

    def _try_solution(self, exercise: Exercise) -> str:
        """Run the solution as a submission, so that a broken set-up is not marked as zeros."""
        plan = Plan(
            [
                Step(p.role, p.source, (i,))
                for i, p in enumerate(exercise.parts)
                if p.role != Role.PROSE
            ]
        )
        try:
            events = run_plan(plan, exercise, self._conditions)
        except FailedToStart as error:
            return str(error)
        for step, reply in events:
            if reply.points is not None and reply.points < exercise.parts[step.parts[0]].points:
                return (
                    f"cell {step.parts[0] + 1} ends in the number {reply.points:g}, which counts "
                    "as partial credit. If that is not meant, end the line with a semicolon."
                )
        failures = [(step, reply) for step, reply in events if reply.outcome is not Outcome.PASSED]
        if not any(step.role is Role.TEST for step, _ in failures):
            return ""
        step, reply = failures[0]
        return f"cell {step.parts[0] + 1}: {reply.private or reply.text or reply.outcome}"

    def _result(self, entry: Entry, *, may_run: bool) -> Result | None:
        upload, exercise = entry.upload, entry.exercise
        try:
            data = upload.read()
            inputs = {
                "student": upload.author.name,
                "submission": hashlib.sha256(data).hexdigest(),
                "solution": exercise.fingerprint,
                **self._setting,
            }
            marks = self._store.load(inputs)
            if marks is None and not may_run:
                return None
            del data  # outputs can be large, and only the cells are needed from here on
            if marks is None:
                marks = self._marks(make_plan(entry.read(), exercise), exercise)
                self._store.save(inputs, marks)
        except Ungradable as error:
            return refused(upload, error, exercise)
        except (Stopped, CourseError):
            raise
        except Exception as error:  # whatever went wrong, the rest of the class is still graded
            reason = f"Grading failed ({type(error).__name__}: {error}). Run the command again."
            return refused(upload, Ungradable(Refusal.GRADER_ERROR, reason), exercise)
        result = blank_result(upload, exercise)
        result.marks, result.version, result.notes = marks, entry.outline.version, [*entry.notes]
        result.guesses += entry.guesses
        if result.version not in ("", exercise.version):
            result.notes.append(
                f"The notebook is version {result.version} of the exercise. "
                f"It was graded with the tests of version {exercise.version}."
            )
        return result

    def _marks(self, plan: Plan, exercise: Exercise) -> list[Mark]:
        # The trial run was queued first, and need not keep the other cores waiting.
        trial_run = self._trial_runs[exercise.name, exercise.fingerprint]
        events = []
        try:
            if not (trial_run.done() and trial_run.result()):
                events = run_plan(plan, exercise, self._conditions)
        finally:
            if trial_run.result():
                reason = "Not graded, through no fault in it: the solution fails its own tests."
                raise Ungradable(Refusal.SOLUTION_FAILS, reason)
        return give_marks(events, plan, exercise, self._conditions.limits)


def _announce(box: sandbox.Sandbox, entries: list[Entry]) -> None:
    if box.bubblewrap:
        warn("Sandbox: bubblewrap. Submissions have no network and cannot see your files.")
    else:
        warn(_UNPROTECTED.format(why=box.why_not))
    for name, parts in {e.exercise.name: e.exercise.by_hand for e in entries}.items():
        if written := ", ".join(part.grade_id for part in parts):
            warn(f"{name}: mark {written} by hand. Until then, the scores leave those points out.")


def _font_list() -> dict[str, Path]:
    """Matplotlib's list of fonts, which would otherwise be rebuilt in every scratch folder."""
    from matplotlib import font_manager, get_cachedir

    name = f"fontlist-v{font_manager.FontManager.__version__}.json"
    path = Path(get_cachedir(), name)
    return {name: path} if path.is_file() else {}


def _library_digest() -> str:
    """The checks and numerics take part in every mark, so a change to them means regrading."""
    digest = hashlib.sha256()
    files = [*sandbox.ROOT.glob("arraylib/data/*"), *sandbox.ROOT.glob("arraycourse/*.py")]
    for folder in ("arraylib", "arraycourse/grade"):
        files += (sandbox.ROOT / folder).rglob("*.py")
    for path in sorted(files):
        digest.update(path.read_bytes())
    for package in ("numpy", "scipy", "sympy"):
        digest.update(version(package).encode())
    return digest.hexdigest()
