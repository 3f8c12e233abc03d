"""Run a solutions notebook, to prove that it passes its own tests and to collect their keys."""

import functools
import io
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import chdir, contextmanager, redirect_stdout
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from IPython.core.inputtransformer2 import TransformerManager
from IPython.display import display
from nbformat import NotebookNode

from arraycourse.errors import CourseError
from arraycourse.release.outline import Outline
from arraycourse.release.refusals import naming_the_cell
from arraylib.check import CheckFailed, versions
from arraylib.check.judging import collecting_keys
from arraylib.check.keys import Key, unseal
from arraylib.check.verdict import BadQuestion


class _NoMagics:
    """Stands in for IPython, so that a line such as `%matplotlib inline` is passed over."""

    def run_line_magic(self, *arguments: str) -> None:
        pass

    def system(self, command: str) -> None:
        pass


@functools.cache
def to_python(source: str) -> str:
    return TransformerManager().transform_cell(source)


@dataclass
class Trial:
    """What running a solution showed, by the index of each code cell."""

    #: The answers that it checks: their names, and their keys in every version.
    keys: dict[int, list[tuple[str, list[Key]]]] = field(default_factory=dict)
    #: The solution's own value of each of those answers, in every version.
    answers: dict[int, list[dict[str, Any]]] = field(default_factory=dict)
    #: The name of the numbers that it asks `check.given` for.
    numbers: dict[int, str] = field(default_factory=dict)
    #: The name of the numbers that it lists.
    listed: dict[int, str] = field(default_factory=dict)
    #: The versions of each set of numbers, by its name.
    tables: dict[str, list[dict[str, Any]]] = field(default_factory=dict)


@contextmanager
def running_in(folder: Path) -> Iterator[None]:
    """As in Jupyter, a notebook finds the files and modules beside it."""
    os.environ["MPLBACKEND"] = "Agg"  # a solution's plt.show() must not open a window
    sys.path.insert(0, str(folder))
    try:
        with chdir(folder):
            yield
    finally:
        sys.path.remove(str(folder))


def try_out(notebook: NotebookNode) -> Trial:
    """Run it with the standard numbers, and then each question with all its others."""
    namespace = {"__name__": "__main__", "get_ipython": _NoMagics, "display": display}
    code = [index for index, cell in enumerate(notebook.cells) if cell.cell_type == "code"]
    trial, before = Trial(), {}
    versions.tables.clear()
    for index in code:
        before[index] = dict(namespace)
        with naming_the_cell(index, notebook.cells[index]):
            _record(trial, index, *_run(notebook.cells[index].source, namespace, 0))
        trial.answers[index] = [{name: namespace.get(name) for name, _ in trial.keys[index]}]

    outline = Outline(notebook)
    for question, table in trial.tables.items():
        own = [index for index, name in trial.numbers.items() if name == question]
        # To the end of the question, since a test may depend on the numbers without naming them.
        last = max(own[-1], outline.served_by(own[0])[-1])
        # Another question's test gets its own turn.
        others = {index for index in trial.numbers if trial.keys[index] and index not in own}
        cells = [index for index in code if own[0] <= index <= last and index not in others]
        for version in range(1, len(table)):
            namespace.clear()  # the same dictionary, since the solution's functions look there
            namespace.update(before[own[0]])
            for index in cells:
                with naming_the_cell(index, notebook.cells[index]):
                    try:
                        keys, _ = _run(notebook.cells[index].source, namespace, version)
                    except CourseError as error:
                        raise CourseError(f"with {table[version]}, {error}") from error
                for (_, so_far), (_, key) in zip(trial.keys[index], keys, strict=True):
                    so_far.append(key)
                trial.answers[index].append({name: namespace.get(name) for name, _ in keys})
        for index in set(cells) - set(own):
            if any(key != keys[0] for _, keys in trial.keys[index] for key in keys):
                trial.numbers[index] = question
            else:
                trial.keys[index] = [(name, keys[:1]) for name, keys in trial.keys[index]]
                del trial.answers[index][1:]
    return trial


def _record(trial: Trial, index: int, keys: list[tuple[str, Key]], asked: set[str]) -> None:
    """Note what a cell did with the standard numbers."""
    trial.keys[index] = [(name, [key]) for name, key in keys]
    if len(asked) > 1:
        raise CourseError("it uses two sets of numbers. Join them in one check.given.")
    for question in asked:
        trial.numbers[index] = question
        table = versions.tables[question]
        if table is trial.tables.get(question):
            continue
        if table != trial.tables.get(question, table):
            raise CourseError(
                f'an earlier cell lists other numbers as "{question}". Give these a name of their '
                "own, here and in their test."
            )
        trial.listed[index], trial.tables[question] = question, table


def _run(
    source: str, namespace: dict[str, Any], version: int
) -> tuple[list[tuple[str, Key]], set[str]]:
    """Run a cell with one version's numbers. Returns its checks' keys, and the numbers' names."""
    if source.lstrip().startswith("%%"):
        raise CourseError("a cell magic (%%) cannot be run here. Use plain Python.")
    try:
        with (
            collecting_keys() as sealed,
            versions.trying(version) as asked,
            redirect_stdout(io.StringIO()),
            warnings.catch_warnings(action="ignore"),
        ):
            exec(to_python(source), namespace)
    except CheckFailed as error:
        raise CourseError(f"the solution fails its own test: {error.hint}") from error
    except BadQuestion as error:
        raise CourseError(str(error)) from error
    except (Exception, SystemExit) as error:
        raise CourseError(
            f"{type(error).__name__}: {error}\nThe notebook must run from top to bottom."
        ) from error
    return [(name, unseal(key)) for name, key in sealed], asked
