"""Grade a class: find the work, say how it will run, run it on all cores, and report."""

import argparse
import hashlib
import threading
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from tqdm import tqdm

from arraycourse.bootstrap.environment import cores
from arraycourse.errors import CourseError
from arraycourse.exercise_format import Role
from arraycourse.grade import spreadsheet
from arraycourse.grade.mark import by_hand, own_numbers
from arraycourse.grade.mark.by_hand import Work
from arraycourse.grade.mark.from_tests import give_marks
from arraycourse.grade.mark.marked_answers import MarkedAnswers, code_of, code_of_cells
from arraycourse.grade.mark.similarity import Similarity
from arraycourse.grade.report import answers, pages, tables, terminal
from arraycourse.grade.report.pages import Review
from arraycourse.grade.report.terminal import warn
from arraycourse.grade.results import Mark, Outcome, OwnNumbers, Refusal, Result, Ungradable
from arraycourse.grade.run_cells import sandbox
from arraycourse.grade.run_cells.process import FailedToStart, Limits, Stopped
from arraycourse.grade.run_cells.steps import Conditions, run_plan
from arraycourse.grade.send_back.gradebook import Gradebook
from arraycourse.grade.store import Store
from arraycourse.grade.take_in.exercise import Exercise, load_exercises
from arraycourse.grade.take_in.notebook import Notebook, student_numbers
from arraycourse.grade.take_in.plan import Plan, Step, make_plan
from arraycourse.grade.take_in.roster import Entry, Roster, blank_result, make_roster, refused
from arraycourse.grade.take_in.uploads import open_uploads

_UNPROTECTED = """\
NO SANDBOX: {why}.
Submissions will run with your rights. They can use the network, and can read or change your
files, the solutions and other submissions. Limits on time, memory and output still apply."""


def grade_class(options: argparse.Namespace) -> int:
    """Take the class through every stage. Returns 1 for a fault of the instructor's, else 0."""
    out, encoding = options.out, options.encoding
    store = Store(out)
    exercises = load_exercises(options.solutions)
    entered, doubts = by_hand.read(out, encoding)
    marked = MarkedAnswers(store)
    private = [out, options.solutions, *filter(None, [options.gradebook])]
    with open_uploads(options.submissions, private, encoding) as uploads:
        roster = make_roster(uploads, exercises, options.student_from)
        gradebook = None
        if options.gradebook:
            sheet = spreadsheet.read(options.gradebook, encoding)
            gradebook = Gradebook(sheet, roster, options.column, options.exercise, options.out_of)
        store.create()
        box = sandbox.Sandbox(why_not="you gave --no-sandbox")
        if not options.no_sandbox:
            box = sandbox.choose(private=[options.submissions, *private])
        _announce(box, roster.entries)
        limits = Limits(seconds=options.timeout, memory_mb=options.memory)
        batch = _Batch(store, Conditions(box, limits, _font_list(), threading.Event()))
        try:
            graded = roster.keep_best(batch.grade(roster.entries, options.jobs or cores()))
        except KeyboardInterrupt:
            warn(f"Stopped. Finished work is kept in {out}: run the same command to carry on.")
            return 130
        works, similarity = _read_answers(roster, graded)
    is_listed = gradebook.has_row_for if gradebook else lambda name: False
    unused_rows = by_hand.apply(entered, works, marked, is_listed)
    if gradebook:
        gradebook.fill(works)
    own_numbers.compare_with_names(graded, roster.authors)
    set_aside = sorted(roster.set_aside, key=lambda file: file.file)
    findings, upload = similarity.findings(), gradebook.report if gradebook else None
    review = Review(works, set_aside, findings, unused_rows, bool(box.bubblewrap), upload)
    _report(store, review, gradebook, options.out_of)
    marked.save()
    entered, _ = by_hand.read(out, encoding)  # The instructor may have begun marking meanwhile.
    if not entered:
        by_hand.offer(store, works)
    for fault in (*doubts, *unused_rows, *batch.faults()):
        warn("\n".join(map(terminal.printable, fault.split("\n"))))
    ours = (Refusal.SOLUTION_FAILS, Refusal.GRADER_ERROR)
    return int(bool(unused_rows) or any(result.refusal in ours for result in graded))


def _read_answers(roster: Roster, graded: list[Result]) -> tuple[list[Work], Similarity]:
    """Every result with its student's answers, sorted by student, and how alike those are."""
    works, similarity = [Work(result) for result in roster.refused], Similarity()
    for entry, result in zip(roster.entries, graded, strict=True):
        works.append(work := Work(result, entry.exercise))
        with suppress(Ungradable):
            if not result.refusal:
                plan = make_plan(notebook := entry.read(), entry.exercise)
                similarity.add(result.student, entry.exercise, notebook, plan)
                _take_answers(work, entry.exercise, notebook, plan)
    works.sort(key=lambda w: (w.result.student.casefold(), w.result.exercise, w.result.file))
    return works, similarity


def _take_answers(work: Work, exercise: Exercise, notebook: Notebook, plan: Plan) -> None:
    """Keep what the pages and the marks by hand need, so that the notebook can be let go."""
    result = work.result
    result.typed_numbers = student_numbers(notebook)
    result.guesses += own_numbers.doubts(result.numbers, result.student, result.typed_numbers)
    work.written = {name: answers.as_html(cells) for name, cells in plan.written_cells.items()}
    work.code = {test.grade_id: plan.code_for(test) for test in exercise.tests}
    # An answer with no cell of its own may be anywhere in the notebook.
    whole = code_of_cells(notebook.cells, with_plots=False)
    codes = dict.fromkeys(["", *(p.grade_id for p in exercise.tests + exercise.by_hand)], whole)
    codes |= {name: code_of(text) for name, text in work.code.items() if text}
    codes |= {name: code_of_cells(own, with_plots=True) for name, own in plan.written_cells.items()}
    # The same words answer another question once its numbers have changed.
    numbers = result.numbers.by_question
    work.answer_codes = {name: code_of(code, numbers.get(name, "")) for name, code in codes.items()}


def _report(
    store: Store, review: Review, gradebook: Gradebook | None, out_of: float | None
) -> None:
    tables.write(store, review.works, review.set_aside, out_of)
    links = pages.write_feedback(store, review.works)
    if gradebook:
        gradebook.write(store, links)
    pages.write_summary(store, review, links)
    terminal.conclude(store, review)


class _Batch:
    """Grades submissions on all cores, and reuses the marks of those that have not changed."""

    def __init__(self, store: Store, conditions: Conditions) -> None:
        self._store, self._conditions = store, conditions
        self._trial_runs: dict[tuple[str, str], Future[str]] = {}
        self._setting = {
            "arraylib": _library_digest(),
            "limits": f"{conditions.limits.seconds:g} s, {conditions.limits.memory_mb} MB",
            "sandbox": "bubblewrap" if conditions.sandbox.bubblewrap else "none",
        }

    def grade(self, entries: list[Entry], jobs: int) -> list[tuple[Entry, Result]]:
        """Each entry with its result, in the order of finishing. `jobs` run at once."""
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
        """A message for each exercise whose solution failed its trial run."""
        return [
            f"{name} was not graded, because its solution fails here: {fault}\n"
            "Mend the solution. If it needs more time, more memory or a file of yours, see "
            "--timeout, --memory and --no-sandbox."
            for (name, _), trial_run in self._trial_runs.items()
            if (fault := trial_run.result())
        ]

    def _try_solution(self, exercise: Exercise) -> str:
        """Why the solution fails as a submission, or "". A broken set-up must not give zeros."""
        steps = [Step(part.role, part.source, (i,)) for i, part in enumerate(exercise.parts)]
        plan = Plan([step for step in steps if step.role is not Role.PROSE])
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
        """Its result, from the store or by running it. None if it must run, and may not."""
        upload, exercise = entry.upload, entry.exercise
        try:
            inputs = {
                "student": upload.author.name,
                "submission": upload.digest(),
                "solution": exercise.fingerprint,
                **self._setting,
            }
            marks, numbers = self._store.load(inputs), self._store.load_numbers(inputs)
            if marks is None or numbers is None:
                if not may_run:
                    return None
                marks, numbers = self._marks(make_plan(entry.read(), exercise), exercise)
                self._store.save(inputs, marks, numbers)
        except Ungradable as error:
            return refused(upload, error, exercise)
        except (Stopped, CourseError):
            raise
        except Exception as error:  # whatever went wrong, the rest of the class is still graded
            reason = f"Grading failed ({type(error).__name__}: {error}). Run the command again."
            return refused(upload, Ungradable(Refusal.GRADER_ERROR, reason), exercise)
        result = blank_result(upload, exercise)
        result.marks, result.version, result.notes = marks, entry.outline.version, [*entry.notes]
        result.numbers, result.digest = numbers, inputs["submission"]
        result.guesses += entry.guesses
        if result.version not in ("", exercise.version):
            result.notes.append(
                f"The notebook is version {result.version} of the exercise. "
                f"It was graded with the tests of version {exercise.version}."
            )
        return result

    def _marks(self, plan: Plan, exercise: Exercise) -> tuple[list[Mark], OwnNumbers]:
        """Run the plan and mark it, unless the solution's own trial run fails."""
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
        marks = give_marks(events, plan, exercise, self._conditions.limits)
        return marks, own_numbers.from_events(events, exercise)


def _announce(box: sandbox.Sandbox, entries: list[Entry]) -> None:
    """Say, before anything runs, what is protected and what is left to mark by hand."""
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
    """A hash of all the code that takes part in a mark: a change to it means regrading."""
    digest = hashlib.sha256()
    files = [*sandbox.ROOT.glob("arraylib/data/*"), *sandbox.ROOT.glob("arraycourse/*.py")]
    for folder in ("arraylib", "arraycourse/grade"):
        files += (sandbox.ROOT / folder).rglob("*.py")
    for path in sorted(files):
        digest.update(path.read_bytes())
    for package in ("numpy", "scipy", "sympy"):
        digest.update(version(package).encode())
    return digest.hexdigest()
