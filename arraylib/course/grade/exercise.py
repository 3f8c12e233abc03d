"""An exercise as its solution notebook defines it, and which exercise a submission answers."""

import hashlib
import keyword
import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from arraylib.course.errors import CourseError
from arraylib.course.grade.notebook import Cell, Notebook, from_json, parse_json
from arraylib.course.grade.results import Refusal, Ungradable
from arraylib.course.release import regions, version

_MARKER = re.compile(r"^# (?:Answer|Check): (\S+)\s*$", re.M)
_VISIBLE_CHECK = re.compile(
    r"^from arraylib import check$"
    r"""|^check\.answer\(\s*["']\w+["'],\s*["'][^"']*["'],?\s*\)"""
    r"|^check\.summary\((\n    .*)*\n\)",
    re.M,
)
_PLACEHOLDER = re.compile(r"\s*((\w+ = |return )?\.\.\.|raise NotImplementedError\(\))")


class Role(StrEnum):
    PROSE = "prose"
    GIVEN = "given"
    ANSWER = "answer"
    TEST = "test"
    EXTRA = "extra"  # a student's own cell


@dataclass(frozen=True)
class Part:
    """One cell of the solution."""

    role: Role
    source: str
    released: str  # the essence of what students are given of it
    grade_id: str
    cell_id: str
    locked: bool
    points: float = 0.0
    title: str = ""
    answers: tuple[int, ...] = ()  # the parts that a test judges

    def is_untouched(self, cell: Cell) -> bool:
        lines = essence(cell.source).splitlines()
        if self.role is Role.ANSWER:
            lines = [line for line in lines if not _PLACEHOLDER.fullmatch(line)]
        return lines == self.released.splitlines()


@dataclass(frozen=True)
class Exercise:
    name: str
    version: str
    parts: tuple[Part, ...]
    by_hand: tuple[str, ...]  # cells with points that no test can give
    files: dict[str, Path]  # data and modules that its code names
    modules: list[str]
    students_own: list[str]
    fingerprint: str

    @property
    def tests(self) -> list[Part]:
        return [part for part in self.parts if part.role is Role.TEST]

    @property
    def max_score(self) -> float:
        return sum(test.points for test in self.tests)


def marked_ids(source: str) -> list[str]:
    """The grade_ids in the `# Answer:` and `# Check:` lines that `release` writes."""
    return list(dict.fromkeys(_MARKER.findall(source)))


def essence(source: str) -> str:
    """A cell's text without comments, blank lines and the visible checks that `release` adds."""
    lines = (line.rstrip() for line in _VISIBLE_CHECK.sub("", source).split("\n"))
    return "\n".join(line for line in lines if line and not line.lstrip().startswith("#"))


def load_exercises(solutions: Path) -> list[Exercise]:
    paths = [solutions] if solutions.is_file() else sorted(solutions.glob("[!.]*.ipynb"))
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


def identify(notebook: Notebook, exercises: list[Exercise]) -> Exercise:
    """The exercise that has most in common with the notebook. The file's name plays no part."""
    ids = {name for cell in notebook.cells for name in (cell.grade_id, *marked_ids(cell.source))}
    texts = {essence(cell.source) for cell in notebook.cells}
    names = [exercise.name for exercise in exercises]
    is_stranger = notebook.exercise not in ("", *names)

    def evidence(exercise: Exercise) -> int:
        questions = [p for p in exercise.parts if p.role in (Role.ANSWER, Role.TEST)]
        same_ids = sum(part.grade_id in ids for part in questions)
        given = {part.released for part in exercise.parts} - {""}
        same_text = len(given & texts)
        is_stamped = notebook.exercise == exercise.name
        # Ids such as "q1" recur between exercises, so they cannot overrule another's stamp.
        if is_stamped or (same_ids and not is_stranger) or 2 * same_text > len(given):
            return same_ids + same_text + is_stamped
        return 0

    scores = [evidence(exercise) for exercise in exercises]
    best = [e for e, score in zip(exercises, scores, strict=True) if score == max(scores) > 0]
    if len(best) == 1:
        return best[0]
    if best:
        reason = f"The notebook fits {' and '.join(e.name for e in best)} equally well."
    elif is_stranger:
        reason = f"The notebook answers {notebook.exercise}, which is not among the solutions."
    else:
        reason = "The notebook has no cell of any exercise among the solutions."
    raise Ungradable(Refusal.UNKNOWN_EXERCISE, reason)


def _load(path: Path) -> Exercise:
    document = parse_json(path.read_bytes())
    solution = from_json(document)
    if solution.version:
        raise CourseError("It is a student's copy, with no tests. Give --solutions the originals.")
    metadata = [cell.get("metadata", {}) for cell in document["cells"]]
    flags = [each.get("nbgrader", {}) for each in metadata]
    parts = tuple(_parts(solution.cells, flags))
    code = {role: "\n".join(p.source for p in parts if p.role is role) for role in Role}
    instructors_code = f"{code[Role.GIVEN]}\n{code[Role.TEST]}"
    files = _named_files(path.parent, instructors_code, "\n".join(p.released for p in parts))

    fingerprint = hashlib.sha256(repr(parts).encode())
    for name, file in files.items():
        fingerprint.update(name.encode() + hashlib.sha256(file.read_bytes()).digest())
    # All that `version` reads. nbformat itself is slow to import.
    cells = [
        SimpleNamespace(source=cell.source, metadata=each)
        for cell, each in zip(solution.cells, metadata, strict=True)
    ]
    stand_in: Any = SimpleNamespace(cells=cells)
    return Exercise(
        name=path.stem,
        version=version(stand_in),
        parts=parts,
        by_hand=tuple(
            part.grade_id
            for part, flag in zip(parts, flags, strict=True)
            if flag.get("points") and part.role is not Role.TEST
        ),
        files=files,
        modules=_imports(instructors_code),
        students_own=_bound_names(code[Role.ANSWER]),
        fingerprint=fingerprint.hexdigest(),
    )


def _parts(cells: tuple[Cell, ...], flags: list[dict[str, Any]]) -> Iterator[Part]:
    title, is_tested = "", False
    answers: list[int] = []
    seen = set()
    for index, (cell, flag) in enumerate(zip(cells, flags, strict=True)):
        # Students never get a worked answer, so its code must not run beside theirs.
        visible = source = regions.replace_regions(cell.source, regions.WORKED_ANSWER)
        for region in (regions.SOLUTION, regions.HIDDEN_TESTS):
            visible = regions.replace_regions(visible, region)
        if flag.get("solution") and not regions.has_region(cell.source, regions.SOLUTION):
            visible = ""
        role = _role(cell, flag)
        if role in (Role.ANSWER, Role.TEST) and (not cell.grade_id or cell.grade_id in seen):
            raise CourseError(f"Cell {index + 1} needs a grade_id that no other cell has.")
        seen.add(cell.grade_id)
        locked = role is Role.TEST or bool(flag.get("locked"))
        common = (role, source, essence(visible), cell.grade_id, cell.cell_id, locked)
        if role is Role.TEST:
            points = flag.get("points")
            if not isinstance(points, int | float) or not 0 <= points < float("inf"):
                raise CourseError(f"Cell {index + 1} needs its points, as a number.")
            yield Part(*common, float(points), title or cell.grade_id, tuple(answers))
            title, is_tested = "", True
            continue
        yield Part(*common)
        if role is Role.PROSE:
            title = [title, *re.findall(r"^##+ +(.+)", visible, re.M)][-1]
        elif role is Role.ANSWER and not flag.get("grade"):
            answers = [index] if is_tested else [*answers, index]
            is_tested = False


def _role(cell: Cell, flag: dict[str, Any]) -> Role:
    if cell.kind != "code":
        return Role.PROSE
    if flag.get("solution"):
        return Role.ANSWER
    return Role.TEST if flag.get("grade") else Role.GIVEN


def _imports(code: str) -> list[str]:
    modules = re.findall(r"^import ([\w.]+)", code, re.M)
    for package, names in re.findall(r"^from ([\w.]+) import (.+)", code, re.M):
        modules += [package, *(f"{package}.{name}" for name in re.findall(r"(?:^|, )(\w+)", names))]
    return list(dict.fromkeys(modules))


def _bound_names(code: str) -> list[str]:
    targets = re.findall(r"^(?:def|class) (\w+)|^([\w, ()]+)=", code, re.M)
    names = re.findall(r"\w+", " ".join(name for pair in targets for name in pair))
    return sorted(set(names) - set(keyword.kwlist))


def _named_files(folder: Path, code: str, released: str) -> dict[str, Path]:
    """Files beside the solution that the exercise opens or imports. No other is handed over."""
    names = re.findall(r"""["'`](?:\./)?(\w[\w ./-]{0,200}\.\w+)["'`]""", f"{code}\n{released}")
    names += [f"{module}.py" for module in _imports(code)]
    return {
        name: folder / name
        for name in sorted(set(names))
        if ".." not in name and not name.endswith(".ipynb") and (folder / name).is_file()
    }
