"""The role of a cell in nbgrader's format, and errors that point at a cell."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from arraylib.course.errors import CourseError

if TYPE_CHECKING:
    from nbformat import NotebookNode


def marks(cell: NotebookNode) -> dict[str, Any]:
    return cell.metadata.get("nbgrader", {})


def is_answer(cell: NotebookNode) -> bool:
    return bool(marks(cell).get("solution"))


def is_test(cell: NotebookNode) -> bool:
    return cell.cell_type == "code" and bool(marks(cell).get("grade")) and not is_answer(cell)


@contextmanager
def blaming(index: int, cell: NotebookNode) -> Iterator[None]:
    try:
        yield
    except CourseError as error:
        grade_id = marks(cell).get("grade_id")
        place = f"cell {index + 1}" + (f" ({grade_id})" if grade_id else "")
        raise CourseError(f"{place}: {error}") from error
