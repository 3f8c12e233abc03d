"""Run the steps of a plan, in a new process whenever one of them takes the last one down."""

import threading
import time
from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from arraycourse.exercise_format import Role
from arraycourse.grade.results import Outcome
from arraycourse.grade.run_cells.process import Limits, Reply, RunnerProcess
from arraycourse.grade.run_cells.sandbox import Sandbox
from arraycourse.grade.system_text import for_system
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


def run_plan(plan: Plan, exercise: Exercise, conditions: Conditions) -> list[Event]:
    """Each step with its reply. Extra cells that are past their time are not run."""
    events: list[Event] = []
    history: list[Step] = []  # what a new process must run again, to carry on from the last
    allowance = remaining = _EXTRA_CELLS_ALLOWANCE * conditions.limits.seconds
    files = {for_system(f"work/{name}"): path for name, path in exercise.files.items()}
    files |= conditions.files
    while waiting := plan.steps[len(events) :]:
        runner = RunnerProcess(conditions.sandbox, conditions.limits, files, conditions.stop)
        with closing(runner):
            runner.start(exercise.modules, exercise.students_own)
            if not _replay(history, runner):
                continue
            for step in waiting:
                is_extra = plan.is_extra(step)
                if is_extra and remaining <= 0:
                    events.append((step, Reply(Outcome.TIMEOUT)))
                    continue
                began = time.monotonic()
                reply = runner.run(step.role, step.source)
                events.append((step, reply))
                if is_extra:
                    remaining -= time.monotonic() - began
                elif step.role is Role.TEST:
                    remaining = allowance
                if reply.outcome.is_fatal:
                    break
                history.append(step)
    return events


def _replay(history: list[Step], runner: RunnerProcess) -> bool:
    """Whether the runner survives these steps. One that takes it down is dropped from them."""
    for place, step in enumerate(history):
        if runner.run(step.role, step.source).outcome.is_fatal:
            del history[place]
            return False
    return True
