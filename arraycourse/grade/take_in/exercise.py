"""An exercise as its solution notebook defines it."""

import hashlib
import keyword
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from arraycourse import cell_marks, exercise_format
from arraycourse.errors import CourseError
from arraycourse.exercise_format import (
    HIDDEN_TESTS,
    SOLUTION,
    WORKED_ANSWER,
    Role,
    has_region,
    plain_text,
    replace_regions,
)
from arraycourse.grade.results import Ungradable
from arraycourse.grade.system_text import for_system, from_system
from arraycourse.grade.take_in.notebook import Cell, Media, from_json, parse_json


@dataclass(frozen=True)
class Part:
    """One cell of the solution."""

    role: Role
    source: str
    released: str  # the plain text of what students are given of it
    grade_id: str
    cell_id: str
    locked: bool
    points: float = 0.0
    title: str = ""
    answers: tuple[int, ...] = ()  # the parts that a test judges
    is_by_hand: bool = False  # it has points that no test can give
    is_task: bool = False  # so, and with no cell of its own for the answer
    attachments: tuple[tuple[str, Media], ...] = field(default=(), repr=False, compare=False)

    def is_untouched(self, cell: Cell) -> bool:
        """Whether a submitted cell still says what was released, comments aside."""
        lines = plain_text(cell.source).splitlines()
        if self.role is Role.ANSWER:
            lines = [line for line in lines if not exercise_format.is_blank(line)]
        return lines == self.released.splitlines()


@dataclass(frozen=True)
class Exercise:
    name: str
    version: str
    parts: tuple[Part, ...]
    files: dict[str, Path]  # data and modules that its code names
    modules: list[str]  # that its given cells and tests import
    students_own: list[str]  # the names that its answers define
    fingerprint: str  # changes with anything that could change a mark

    @property
    def tests(self) -> list[Part]:
        return [part for part in self.parts if part.role is Role.TEST]

    @property
    def by_hand(self) -> list[Part]:
        return [part for part in self.parts if part.is_by_hand]

    @property
    def max_score(self) -> float:
        return sum(test.points for test in self.tests)

    @property
    def all_points(self) -> float:
        return sum(part.points for part in self.parts)


def load_exercises(solutions: Path) -> list[Exercise]:
    """The present editions, and then those in `earlier/`, of which students may hold copies."""
    paths = [solutions] if solutions.is_file() else sorted(solutions.glob("[!.]*.ipynb"))
    if solutions.is_dir():
        paths += sorted(solutions.glob("earlier/[!.]*/[!.]*.ipynb"), reverse=True)
    exercises = []
    for path in paths:
        try:
            exercises.append(_load(path))
        except (Ungradable, CourseError, OSError) as error:
            raise CourseError(f"the solution {path} cannot be used. {error}") from error
    exercises = [exercise for exercise in exercises if exercise.tests]
    if not exercises:
        raise CourseError(
            f"there is no notebook with an nbgrader test cell in {solutions}. "
            "Give --solutions the folder that holds your solution notebooks."
        )
    return exercises


def _load(path: Path) -> Exercise:
    document = parse_json(path.read_bytes())
    solution = from_json(document)
    if solution.version:
        raise CourseError("It is a student's copy, with no tests. Give --solutions the originals.")
    stored = [cell.get("metadata", {}).get("nbgrader", {}) for cell in document["cells"]]
    flags = cell_marks.flags(
        [(cell.kind, cell.source, own) for cell, own in zip(solution.cells, stored, strict=True)]
    )
    parts = tuple(_parts(solution.cells, flags))
    code = {role: "\n".join(p.source for p in parts if p.role is role) for role in Role}
    instructors_code = f"{code[Role.GIVEN]}\n{code[Role.TEST]}"
    files = _named_files(path.parent, instructors_code, "\n".join(p.released for p in parts))

    fingerprint = hashlib.sha256(repr(parts).encode())
    for name, file in files.items():
        fingerprint.update(name.encode() + hashlib.sha256(file.read_bytes()).digest())
    sources = [cell.source for cell in solution.cells]
    return Exercise(
        name=from_system(path.stem),
        version=exercise_format.version(zip(sources, flags, strict=True)),
        parts=parts,
        files=files,
        modules=_imports(instructors_code),
        students_own=bound_names(code[Role.ANSWER]),
        fingerprint=fingerprint.hexdigest(),
    )


def _parts(cells: tuple[Cell, ...], flags: list[dict[str, Any]]) -> Iterator[Part]:
    """A part for each cell. A test has the answers since the last test, or else that test's."""
    title, is_tested = "", False
    answers: list[int] = []
    seen = set()
    for index, (cell, flag) in enumerate(zip(cells, flags, strict=True)):
        grade_id = str(flag.get("grade_id") or "")
        # Students never get a worked answer, so its code must not run beside theirs.
        visible = source = replace_regions(cell.source, WORKED_ANSWER)
        for region in (SOLUTION, HIDDEN_TESTS):
            visible = replace_regions(visible, region)
        if flag.get("solution") and not has_region(cell.source, SOLUTION):
            visible = ""
        role = exercise_format.role_of(cell.kind, flag)
        if role is Role.PROSE and not flag.get("solution"):
            visible = exercise_format.split_prompt(exercise_format.fold_hints(visible))[0]
        if role in (Role.ANSWER, Role.TEST) and (not grade_id or grade_id in seen):
            raise CourseError(f"Cell {index + 1} needs a grade_id that no other cell has.")
        seen.add(grade_id)
        locked = role is Role.TEST or bool(flag.get("locked"))
        part = Part(role, source, plain_text(visible), grade_id, cell.cell_id, locked)
        part = replace(part, attachments=cell.attachments)
        if role is Role.TEST:
            points = flag.get("points")
            if not isinstance(points, int | float) or not 0 <= points < float("inf"):
                raise CourseError(f"Cell {index + 1} needs its points, as a number.")
            yield replace(
                part, points=float(points), title=title or grade_id, answers=tuple(answers)
            )
            title, is_tested = "", True
            continue
        if flag.get("points"):
            heading = exercise_format.question_title(visible, title) or grade_id
            part = replace(part, points=float(flag["points"]), title=heading)
            part = replace(part, is_by_hand=True, is_task=bool(flag.get("task")))
        yield part
        if role is Role.PROSE:
            title = exercise_format.question_title(visible, title)
        elif role is Role.ANSWER and not flag.get("grade"):
            answers = [index] if is_tested else [*answers, index]
            is_tested = False


def _imports(code: str) -> list[str]:
    """The modules that the code imports, and the names after `from` too, which may be modules."""
    modules = re.findall(r"^import ([\w.]+)", code, re.M)
    for package, names in re.findall(r"^from ([\w.]+) import (.+)", code, re.M):
        modules += [package, *(f"{package}.{name}" for name in re.findall(r"(?:^|, )(\w+)", names))]
    return list(dict.fromkeys(modules))


def bound_names(code: str) -> list[str]:
    """The names that the code assigns or defines, by its text: a student's may not parse."""
    targets = re.findall(r"^(?:def|class) (\w+)|(?:^|; *)([\w, ()]+)=", code, re.M)
    names = re.findall(r"\w+", " ".join(name for pair in targets for name in pair))
    return sorted(set(names) - set(keyword.kwlist))


def _named_files(folder: Path, code: str, released: str) -> dict[str, Path]:
    """Files beside the solution that the exercise opens or imports. No other is handed over."""
    names = re.findall(r"""["'`](?:\./)?(\w[\w ./-]{0,200}\.\w+)["'`]""", f"{code}\n{released}")
    names += [f"{module}.py" for module in _imports(code)]
    return {
        name: path
        for name in sorted(set(names))
        if ".." not in name and not name.endswith(".ipynb")
        if (path := folder / for_system(name)).is_file()
    }
