"""Give each question its mark, from what happened when the plan was run."""

from arraycourse.exercise_format import Role
from arraycourse.grade.results import Mark, Outcome
from arraycourse.grade.run_cells.process import Limits, Reply
from arraycourse.grade.run_cells.steps import Event
from arraycourse.grade.take_in.exercise import Exercise
from arraycourse.grade.take_in.plan import Plan, Step

_MOST_MISHAPS = 5  # noted for one question. More would bury the first, which is the likely cause.


def give_marks(events: list[Event], plan: Plan, exercise: Exercise, limits: Limits) -> list[Mark]:
    """A mark for each test, in the exercise's order."""
    marks = {}
    answers: dict[int, Event] = {}
    since_last_test: list[Event] = []
    for step, reply in events:
        since_last_test.append((step, reply))
        if step.role is Role.ANSWER:
            answers.update(dict.fromkeys(step.parts, (step, reply)))
        elif step.role is Role.TEST:
            (index,) = step.parts
            own = [answers[i] for i in exercise.parts[index].answers if i in answers]
            others = [event for event in since_last_test[:-1] if event not in own]
            marks[index] = _mark(index, reply, own, others, plan, exercise, limits)
            since_last_test = []
    return [marks[index] for index in sorted(marks)]


def _mark(
    index: int,
    test: Reply,
    own: list[Event],
    others: list[Event],
    plan: Plan,
    exercise: Exercise,
    limits: Limits,
) -> Mark:
    """The mark for the test that is part `index`. A zero names its likeliest cause.

    `own` are the events of its answer cells, and `others` of the rest since the last test.
    """
    part = exercise.parts[index]
    notes = [note for i in (*part.answers, index) for note in plan.notes.get(i, [])]
    mishaps = [event for event in others + own if _is_mishap(event, plan)]
    for step, reply in mishaps[:_MOST_MISHAPS]:
        notes.append(f"{_cell_name(step)} {_what_happened(reply, limits)}")
    altered = [name for _, reply in others + own for name in reply.altered] + list(test.altered)
    if altered:
        notes.append(f"The notebook replaced {', '.join(altered[:3])}. The original was put back.")

    if test.fits_standard:
        notes.append(f"This is right for the standard numbers, but yours are {test.numbers}.")

    if test.outcome is Outcome.PASSED:
        outcome, score = Outcome.PASSED, part.points
        if test.points is not None and 0 <= test.points < part.points:
            outcome, score = Outcome.PARTIAL if test.points else Outcome.WRONG, test.points
        return Mark(part.grade_id, part.title, outcome, score, part.points, notes=notes)

    is_blank = bool(part.answers) and plan.untouched.issuperset(part.answers)
    is_missing = any(answer not in plan.answers for answer in part.answers)
    # The answer may have been typed in any cell, so what went wrong first is the likeliest cause.
    # Only a plain error in some other cell is no excuse for an answer that was judged wrong.
    suspects = [
        reply.outcome
        for step, reply in mishaps
        if (step, reply) in own or (reply.outcome, test.outcome) != (Outcome.ERROR, Outcome.WRONG)
    ]
    if altered:
        outcome = Outcome.ALTERED
    elif suspects and not test.outcome.is_fatal:
        outcome = next((suspect for suspect in suspects if suspect.is_fatal), suspects[0])
    elif is_blank and not test.hint and test.outcome in (Outcome.WRONG, Outcome.ERROR):
        outcome = Outcome.NOT_ATTEMPTED
    elif is_missing and test.outcome in (Outcome.NOT_ATTEMPTED, Outcome.ERROR):
        outcome = Outcome.MISSING
        notes.append("The notebook has no answer cell for this question.")
    else:
        outcome = test.outcome
        if not outcome.is_verdict:
            notes.append(f"When it was tested, the answer {_what_happened(test, limits)}")
    is_judged = test.outcome is Outcome.WRONG and not any(event in own for event in mishaps)
    hint = test.hint if is_judged else ""
    return Mark(part.grade_id, part.title, outcome, 0.0, part.points, hint, notes)


def _is_mishap(event: Event, plan: Plan) -> bool:
    """Whether a cell failed to run, other than a blank answer, which is expected to."""
    step, reply = event
    is_blank = step.role is Role.ANSWER and plan.untouched.issuperset(step.parts)
    return not reply.outcome.is_verdict and not is_blank


def _cell_name(step: Step) -> str:
    if step.role is Role.GIVEN:
        return "A cell that came with the exercise"
    return "The answer cell" if step.role is Role.ANSWER else f"Cell {step.cell_number}"


def _what_happened(reply: Reply, limits: Limits) -> str:
    return {
        Outcome.SYNTAX: f"has a syntax error. {reply.text}",
        Outcome.ERROR: f"stopped with an error. {reply.text}",
        Outcome.EXIT: "told Python to exit.",
        Outcome.INPUT: "asked for input, and there is nobody to type it during grading.",
        Outcome.ALTERED: "changed the checks.",
        Outcome.TIMEOUT: f"ran past the time limit of {limits.seconds:g} s.",
        Outcome.CRASH: "made Python crash.",
        Outcome.MEMORY: f"needed more than {limits.memory_mb} MB of memory.",
        Outcome.OUTPUT: f"printed more than {limits.output_mb} MB.",
        Outcome.DISK: f"wrote more than {limits.disk_mb} MB of files.",
        Outcome.PROCESSES: f"started more than {limits.processes} processes.",
    }[reply.outcome]
