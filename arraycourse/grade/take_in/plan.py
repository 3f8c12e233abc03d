"""Merge a submission with the instructor's cells into the steps that will be run.

The student's code runs in the student's order, as Run All would run it. The instructor's cells
come from the solution, each where the student's copy of it stands or, if that is gone, where it
belongs. A cell that is not recognised is simply more of the student's code.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import takewhile

from arraycourse.exercise_format import Role, is_score_cell, plain_text
from arraycourse.grade.results import Guess
from arraycourse.grade.take_in.exercise import Exercise, Part, bound_names
from arraycourse.grade.take_in.match_cells import (
    Tags,
    first_after,
    has_code,
    previous_known,
    recognise,
)
from arraycourse.grade.take_in.notebook import Cell, Notebook

Places = dict[int, list[int]]  # for each part, the submitted cells that stand for it
Position = tuple[int, int, int]  # a submitted cell, a side of it, and the part, to break ties
_BEFORE, _AT, _AFTER = range(3)


@dataclass(frozen=True)
class Step:
    role: Role
    source: str
    parts: tuple[int, ...] = ()  # which of the exercise's parts this is: cells can be merged
    cell_number: int = 0  # in the submission, from 1


@dataclass
class Plan:
    """What to run. A part is a cell of the solution, and a place one of the submission."""

    steps: list[Step] = field(default_factory=list)
    answers: dict[int, str] = field(default_factory=dict)  # the text that counts, by part
    untouched: set[int] = field(default_factory=set)
    notes: dict[int, list[str]] = field(default_factory=lambda: defaultdict(list))
    guesses: list[Guess] = field(default_factory=list)
    # The answers to mark by hand, by grade_id. One that was left blank has no cells.
    written_cells: dict[str, list[Cell]] = field(default_factory=dict)

    @property
    def written(self) -> dict[str, str]:
        """The text of those answers."""
        answers = self.written_cells.items()
        return {name: "\n\n".join(cell.source for cell in cells) for name, cells in answers}

    @property
    def has_answers(self) -> bool:
        return bool(self.answers.keys() - self.untouched) or any(self.written.values())

    def code_for(self, test: Part) -> str:
        """What the student typed for this test to judge."""
        worked = self.answers.keys() - self.untouched
        return "\n\n".join(self.answers[index] for index in test.answers if index in worked)

    def is_extra(self, step: Step) -> bool:
        """Whether it is a cell that the student added, or any copy of an answer but the last."""
        if step.role is Role.ANSWER:
            return step is not [copy for copy in self.steps if copy.parts == step.parts][-1]
        return step.role is Role.EXTRA


def make_plan(notebook: Notebook, exercise: Exercise) -> Plan:
    """The steps to run for this submission, and what was noticed about its cells on the way."""
    cells, plan = notebook.cells, Plan()
    tags = recognise(notebook, exercise)
    _pass_over_text_cells(cells, exercise, tags)
    for index, part in enumerate(exercise.parts):
        if part.role is Role.TEST:
            _settle_answers_below(index, cells, exercise, tags, plan)
    places = _places(tags)

    placed = [
        *_students_steps(cells, exercise, tags, places),
        *_instructors_steps(exercise, tags, places),
    ]
    plan.steps = [step for _, step in sorted(placed, key=lambda pair: pair[0])]
    while not _tells_something(plan.steps[-1]):
        plan.steps.pop()

    is_current = notebook.version in ("", exercise.version)
    for index, part in enumerate(exercise.parts):
        copies = [cells[place] for place in places[index]]
        if part.is_by_hand and not part.is_task and (copies or places[index - 1]):
            answer = _written_answer(index, cells, exercise, tags, places)
            plan.written_cells[part.grade_id] = answer
        if part.role is Role.ANSWER and copies:
            _record_answer(plan, index, copies, exercise)
        elif part.role is Role.TEST and is_current and not all(map(part.is_untouched, copies)):
            plan.notes[index].append("The check cell had been edited. The original was used.")
    return plan


def _tells_something(step: Step) -> bool:
    """Whether it is a test, or lists the numbers of a question, which may be a written one."""
    return step.role is Role.TEST or (step.role is Role.GIVEN and "check.given(" in step.source)


def _places(tags: Tags) -> Places:
    places: Places = defaultdict(list)
    for place, tag in enumerate(tags):
        for index in tag:
            places[index].append(place)
    return places


def _other_cells_that_answer(
    answer: int, cells: tuple[Cell, ...], exercise: Exercise, tags: Tags
) -> list[int]:
    """The student's own code cells that set a name which the answer's tests look at."""
    tests = " ".join(test.source for test in exercise.tests if answer in test.answers)
    # A course's check names its answer in quotes, beside hints that may use any other word.
    tested = re.findall(r"\bcheck\.\w+\(\s*[\"'](\w+)", tests) or re.findall(r"\w+", tests)
    names = set(bound_names(exercise.parts[answer].source)).intersection(tested)
    return [
        place
        for place, cell in enumerate(cells)
        if cell.kind == "code"
        and all(exercise.parts[index].role is not Role.ANSWER for index in tags[place])
        and not (tags[place] and exercise.parts[tags[place][0]].is_untouched(cell))
        and names.intersection(bound_names(cell.source))
    ]


def _pass_over_text_cells(cells: tuple[Cell, ...], exercise: Exercise, tags: Tags) -> None:
    """Untag cells that were turned into text, if code has their place: Run All skips them too."""
    for index, copies in _places(tags).items():
        role = exercise.parts[index].role
        off = [place for place in copies if cells[place].kind != "code"]
        if role is Role.PROSE or not off:
            continue
        others = (
            _other_cells_that_answer(index, cells, exercise, tags) if role is Role.ANSWER else []
        )
        if len(off) < len(copies) or others:
            for place in off:
                tags[place] = ()
        if len(off) == len(copies) and others:
            # Of two that are equally near, the one below.
            nearest = min(others, key=lambda place: (abs(place - off[-1]), -place))
            tags[nearest] = tags[nearest] or (index,)


def _settle_answers_below(
    test: int, cells: tuple[Cell, ...], exercise: Exercise, tags: Tags, plan: Plan
) -> None:
    """Untag answers below the check if one is above it, as on Run All. If none is, tag one."""
    places = _places(tags)
    if not places[test]:
        return
    check, name = places[test][-1], exercise.parts[test].grade_id
    for answer in exercise.parts[test].answers:
        part, own = exercise.parts[answer], _other_cells_that_answer(answer, cells, exercise, tags)
        worked = [place for place in places[answer] if not part.is_untouched(cells[place])]
        below = sorted(place for place in worked + own if place > check)
        if not below:
            continue
        if above := [place for place in worked + own if place <= check]:
            for place in places[answer]:
                tags[place] = tags[place] if place <= check else ()
            if plain_text(cells[below[-1]].source) != plain_text(cells[max(above)].source):
                plan.notes[answer].append(
                    f"Cell {below[-1] + 1} gives another answer, below the check. As on Run All, "
                    "the one above the check counts."
                )
            continue
        follower = next((p for p in range(below[0] + 1, len(tags)) if tags[p]), len(tags))
        place = max(place for place in below if place < follower)
        if not tags[place] or place in worked:
            for later in places[answer]:
                tags[later] = tags[later] if later <= place else ()
            tags[place] = tags[place] or (answer,)
            note = f"The answer is in cell {place + 1}, below its check. It was graded there."
            plan.notes[answer].append(f"{note} Run All would not find it.")
            plan.guesses.append(Guess(f"answer below check in {name}", note))


def _written_answer(
    index: int, cells: tuple[Cell, ...], exercise: Exercise, tags: Tags, places: Places
) -> list[Cell]:
    """An answer to mark by hand, with whatever the student has added around it."""
    known = [place for place, tag in enumerate(tags) if tag and tag != (index,)]
    anchor = places[index] or places[index - 1] or [len(cells)]
    first = max((place for place in known if place <= anchor[0]), default=-1)
    last = min((place for place in known if place > anchor[-1]), default=len(cells))
    between = list(cells[first + 1 : last])
    if places[index - 1] == [first] and exercise.parts[index - 1].role is Role.PROSE:
        question = exercise.parts[index - 1].source.strip()
        if cells[first].source.strip().startswith(question):
            added = cells[first].source.strip().removeprefix(question).strip()
            between.insert(0, replace(cells[first], source=added))
    own = takewhile(lambda cell: not is_score_cell(cell.source), between)
    return [cell for cell in own if _is_written(cell.source, exercise.parts[index].released)]


def _is_written(source: str, released: str) -> bool:
    """Whether a cell holds more than placeholders and the text that was given."""
    stubs = "YOUR ANSWER HERE|raise NotImplementedError\\(\\)|# (Answer: .*|Your code here)"
    text = re.sub(rf"(?im){stubs}|^\s*(\w+ = |return )?\.\.\.$", "", source)
    return bool(text.strip()) and (not released or plain_text(text) != released)


def _students_steps(
    cells: tuple[Cell, ...], exercise: Exercise, tags: Tags, places: Places
) -> Iterator[tuple[Position, Step]]:
    """The student's answers and extra cells, each with its position in the order of running."""
    for place, (cell, tag) in enumerate(zip(cells, tags, strict=True)):
        if answers := tuple(i for i in tag if exercise.parts[i].role is Role.ANSWER):
            part, copies = exercise.parts[answers[0]], places[answers[0]]
            step = Step(Role.ANSWER, _as_code(cell), answers, place + 1)
            if len(answers) > 1 or not part.is_untouched(cell):
                yield (place, _BEFORE, 0), step
            elif place == copies[0] and all(part.is_untouched(cells[other]) for other in copies):
                # The blank's placeholders must not wipe out an answer typed in a cell above it.
                yield (previous_known(tags, place), _AFTER, answers[0]), step
        elif has_code(cell) and not (tag and exercise.parts[tag[0]].is_untouched(cell)):
            # An edited instructor's cell may hold an import or the answer itself. A locked one
            # is then run as the instructor wrote it; an unlocked one is the student's to change.
            side = _AFTER if tag and not exercise.parts[tag[0]].locked else _BEFORE
            yield (place, side, 0), Step(Role.EXTRA, cell.source, (), place + 1)


def _instructors_steps(
    exercise: Exercise, tags: Tags, places: Places
) -> Iterator[tuple[Position, Step]]:
    """The solution's given cells and tests, each with its position in the order of running."""
    earliest = len(tags)
    for index, part in reversed(list(enumerate(exercise.parts))):
        if part.role in (Role.GIVEN, Role.TEST):
            place = _place_of(index, exercise, tags, places)
            earliest = min(earliest, place)
            # A given cell cannot be moved below the tests that rely on it.
            position = (earliest if part.role is Role.GIVEN else place, _AT, index)
            yield position, Step(part.role, part.source, (index,))


def _place_of(index: int, exercise: Exercise, tags: Tags, places: Places) -> int:
    """The submitted cell after which an instructor's cell runs."""
    part = exercise.parts[index]
    if part.role is Role.GIVEN and places[index]:
        return places[index][0]
    # A test waits for the last copy of its answer.
    last_answer = max((place for answer in part.answers for place in places[answer]), default=-1)
    if places[index] and places[index][-1] >= last_answer:
        return places[index][-1]
    follower = first_after(index, tags, start=last_answer + 1)
    # Unknown cells before the follower may need a given cell, and may be needed by a test.
    return previous_known(tags, follower) if part.role is Role.GIVEN else follower - 1


def _record_answer(plan: Plan, index: int, copies: list[Cell], exercise: Exercise) -> None:
    """Note which of an answer's copies counts: the last that the student worked on."""
    worked = [cell for cell in copies if not exercise.parts[index].is_untouched(cell)]
    plan.answers[index] = (worked or copies)[-1].source
    if not worked:
        plan.untouched.add(index)
    if len({plain_text(cell.source) for cell in worked}) > 1:
        plan.notes[index].append(
            f"The answer cell appears {len(worked)} times. All were run, and the last counts."
        )
    if worked and worked[-1].kind != "code":
        note = "The answer cell had been turned into text. It was run as code."
        plan.notes[index].append(note)
        plan.guesses.append(Guess(f"text run as code in {exercise.parts[index].grade_id}", note))


def _as_code(cell: Cell) -> str:
    return cell.source if cell.kind == "code" else re.sub(r"(?m)^```.*$", "", cell.source)
