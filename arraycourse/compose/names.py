"""Find and change the names in cells, so that those of different sheets do not collide."""

import ast
import re
from collections.abc import Iterable, Iterator

from nbformat import NotebookNode

_CHECKED = r"""(\bcheck\.(?:number|expression|derivation|function|choice|design)\(\s*["'])"""
_LISTED = r"""(\bcheck\.given\(\s*["'])"""
_QUOTED = r"""([^"']+)"""


def unused(name: str, suffix: str, taken: set[str]) -> str:
    """The name, with the suffix as often as it takes to be new. It is added to `taken`."""
    while name in taken:
        name += suffix
    taken.add(name)
    return name


def answer_names(cells: Iterable[NotebookNode]) -> list[str]:
    """The variables that the cells' tests check."""
    return _first_arguments(_CHECKED, cells)


def list_names(cells: Iterable[NotebookNode]) -> list[str]:
    """The names of the sets of numbers that the cells list or use."""
    return _first_arguments(_LISTED, cells)


def rename_lists(cells: Iterable[NotebookNode], old: str, new: str) -> None:
    for cell in _code(cells):
        cell.source = _with_argument(cell.source, _LISTED, old, new)


def defined_names(cells: Iterable[NotebookNode]) -> set[str]:
    """The names that the cells assign or define. Imports mean the same on every sheet."""
    nodes = [node for cell in _code(cells) for node in ast.walk(_tree(cell.source))]
    stored = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    return stored | {node.name for node in nodes if isinstance(node, ast.FunctionDef)}


def is_only_imports(source: str) -> bool:
    return all(isinstance(line, ast.Import | ast.ImportFrom) for line in _tree(source).body)


def rename_variable(cells: Iterable[NotebookNode], old: str, new: str) -> None:
    """Rename it in the code, in the checks, and where the text quotes it as code."""
    word = re.compile(rf"(?<![\w.]){re.escape(old)}\b")
    for cell in cells:
        if cell.cell_type != "code":
            cell.source = re.sub(r"`[^`]+`", lambda code: word.sub(new, code[0]), cell.source)
            continue
        lines = cell.source.split("\n")
        for row, column in sorted(_places(_tree(cell.source), old), reverse=True):
            line = lines[row - 1].encode()  # The parser counts columns in bytes.
            lines[row - 1] = line[:column].decode() + word.sub(new, line[column:].decode(), count=1)
        cell.source = _with_argument("\n".join(lines), _CHECKED, old, new)


def _places(node: ast.AST, name: str) -> Iterator[tuple[int, int]]:
    """The line and column at which each use of the variable, or its `def`, begins."""
    if isinstance(node, ast.Name) and node.id == name:
        yield node.lineno, node.col_offset
    if isinstance(node, ast.FunctionDef) and node.name == name:
        yield node.lineno, node.col_offset
    if isinstance(node, ast.FunctionDef | ast.Lambda):
        parameters = [each.arg for each in ast.walk(node.args) if isinstance(each, ast.arg)]
        if name in parameters:
            return  # In here the name is another variable's.
    for child in ast.iter_child_nodes(node):
        yield from _places(child, name)


def _tree(source: str) -> ast.Module:
    """Line magics count as comments. A cell that is no Python is left for the trial run to name."""
    try:
        return ast.parse(re.sub(r"(?m)^[%!]", "#", source))
    except SyntaxError:
        return ast.parse("")


def _code(cells: Iterable[NotebookNode]) -> list[NotebookNode]:
    return [cell for cell in cells if cell.cell_type == "code"]


def _first_arguments(call: str, cells: Iterable[NotebookNode]) -> list[str]:
    found = (name for cell in _code(cells) for _, name in re.findall(call + _QUOTED, cell.source))
    return list(dict.fromkeys(found))


def _with_argument(source: str, call: str, old: str, new: str) -> str:
    return re.sub(
        call + _QUOTED, lambda found: found[1] + new if found[2] == old else found[0], source
    )
