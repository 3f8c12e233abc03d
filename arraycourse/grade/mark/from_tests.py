"""Run a plan and give each question its mark."""

import threading
import time
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from arraycourse.exercise_format import Role
from arraycourse.grade.results import Mark, Outcome
from arraycourse.grade.run_cells.process import Limits, Reply, RunnerProcess
from arraycourse.grade.run_cells.sandbox import Sandbox
from arraycourse.grade.take_in.exercise import Exercise
from arraycourse.grade.take_in.plan import Plan, Step

Event = tuple[Step, Reply]

# A question's extra cells may together take this many times one cell's limit, by the clock.
_EXTRA_CELLS_ALLOWANCE = 4


@dataclass(frozen=True)
class Conditions:
    """What is the same for every submission of a batch."""

    sandbox: Sandbox
    limits: Limits
    files: Mapping[str, Path]
    stop: threading.Event


class _Kernel:
    """Runs steps. When one takes the process down, the others' state is rebuilt in a new one."""

    def __init__(self, exercise: Exercise, conditions: Conditions) -> None:
        self._exercise, self._conditions = exercise, conditions
        self._history: list[Step] = []
        self._runner: RunnerProcess | None = None

    def run(self, step: Step) -> Reply:
        reply = self.ready().run(step.role, step.source)
        if reply.outcome.is_fatal:
            self.close()
        else:
            self._history.append(step)
        return reply

    def ready(self) -> RunnerProcess:
        while self._runner is None:
            exercise, given = self._exercise, self._conditions
            files = {**given.files, **{f"work/{n}": path for n, path in exercise.files.items()}}
            self._runner = runner = RunnerProcess(given.sandbox, given.limits, files, given.stop)
            runner.start(exercise.modules, exercise.students_own)
            for place, step in enumerate(self._history):
                if runner.run(step.role, step.source).outcome.is_fatal:
                    del self._history[place]
                    self.close()
                    break
        return self._runner

    def close(self) -> None:
        if self._runner:
            self._runner.close()
            self._runner = None


def run_plan(plan: Plan, exercise: Exercise, conditions: Conditions) -> list[Event]:
    events = []
    allowance = remaining = _EXTRA_CELLS_ALLOWANCE * conditions.limits.seconds
    kernel = _Kernel(exercise, conditions)
    try:
        for step in plan.steps:
            kernel.ready()
            is_extra = step.role is Role.EXTRA or (
                step.role is Role.ANSWER and step is not plan.last_copy(step)
            )
            if is_extra and remaining <= 0:
                events.append((step, Reply(Outcome.TIMEOUT)))
                continue
            began = time.monotonic()
            events.append((step, kernel.run(step)))
            if is_extra:
                remaining -= time.monotonic() - began
            elif step.role is Role.TEST:
                remaining = allowance
    finally:
        kernel.close()
    return events


def give_marks(events: list[Event], plan: Plan, exercise: Exercise, limits: Limits) -> list[Mark]:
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
    part = exercise.parts[index]
    notes = [note for i in (*part.answers, index) for note in plan.notes.get(i, [])]
    mishaps = [event for event in others + own if _is_mishap(event, plan)]
    for step, reply in mishaps[:5]:
        notes.append(f"{_name(step)} {_what_happened(reply, limits)}")
    altered = [name for _, reply in others + own for name in reply.altered] + list(test.altered)
    if altered:
        notes.append(f"The notebook replaced {', '.join(altered[:3])}. The original was put back.")

    if test.outcome is Outcome.PASSED:
        is_partial = test.points is not None and 0 <= test.points < part.points
        score = test.points or 0.0 if is_partial else part.points
        outcome = (Outcome.PARTIAL if score else Outcome.WRONG) if is_partial else Outcome.PASSED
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
    step, reply = event
    is_blank = step.role is Role.ANSWER and plan.untouched.issuperset(step.parts)
    return not reply.outcome.is_verdict and not is_blank


def _name(step: Step) -> str:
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
