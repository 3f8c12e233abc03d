"""Run the steps of a plan, in a new process whenever one of them takes the last one down."""

import threading
import time
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from arraycourse.exercise_format import Role
from arraycourse.grade.results import Outcome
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
        """A live process, in which every step so far has been run."""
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
    """Each step with its reply. Extra cells that are past their time are not run."""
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
