"""Run a solutions notebook, to prove that it passes its own tests and to collect their keys."""

import functools
import io
import warnings
from contextlib import redirect_stdout
from dataclasses import dataclass, field
from typing import Any

from IPython.core.inputtransformer2 import TransformerManager
from IPython.display import display
from nbformat import NotebookNode

from arraycourse.errors import CourseError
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
    #: The name of the numbers that it asks `check.given` for.
    numbers: dict[int, str] = field(default_factory=dict)
    tables: dict[str, list[dict[str, Any]]] = field(default_factory=dict)


def try_out(notebook: NotebookNode) -> Trial:
    """Run it with the standard numbers, and then each question with all its others."""
    namespace = {"__name__": "__main__", "get_ipython": _NoMagics, "display": display}
    code = [index for index, cell in enumerate(notebook.cells) if cell.cell_type == "code"]
    trial, before = Trial(), {}
    versions.tables.clear()
    for index in code:
        before[index] = dict(namespace)
        with naming_the_cell(index, notebook.cells[index]):
            keys, asked = _run(notebook.cells[index].source, namespace, 0)
            if len(asked) > 1:
                raise CourseError("it uses two sets of numbers. Join them in one check.given.")
        trial.keys[index] = [(name, [key]) for name, key in keys]
        if asked:
            trial.numbers[index] = asked.pop()

    for question, table in list(versions.tables.items()):
        trial.tables[question] = table
        own = [index for index, name in trial.numbers.items() if name == question]
        for version in range(1, len(table)):
            namespace.clear()  # the same dictionary, since the solution's functions look there
            namespace.update(before[own[0]])
            for index in (index for index in code if own[0] <= index <= own[-1]):
                if trial.keys[index] and index not in own and index in trial.numbers:
                    continue  # another question's test, which gets its own turn
                with naming_the_cell(index, notebook.cells[index]):
                    try:
                        keys, _ = _run(notebook.cells[index].source, namespace, version)
                    except CourseError as error:
                        raise CourseError(f"with {table[version]}, {error}") from error
                for (_, so_far), (_, key) in zip(trial.keys[index], keys, strict=True):
                    if index in own:
                        so_far.append(key)
    return trial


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
