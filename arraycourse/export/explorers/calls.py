"""Finds the explorer that a cell shows, from its source alone: nothing in it is run."""

import ast
from typing import Any

from arraylib import explore
from arraylib.explore.base import Explorer
from arraylib.explore.base.remote import controls_of


def explorer_call(source: str) -> tuple[type[Explorer], dict[str, Any]] | None:
    """The explorer at the end of this code and where its controls start, if that is certain."""
    try:
        match _shown(ast.parse(source).body):
            case ast.Call(ast.Attribute(ast.Name("explore"), name), [], keywords):
                given = {word.arg: ast.literal_eval(word.value) for word in keywords}
            case _:
                return None
        kind = getattr(explore, name, None)
        if not (isinstance(kind, type) and issubclass(kind, Explorer) and kind is not Explorer):
            return None
        start = {
            name: control.checked(name, given.pop(name, control.default))
            for name, control in controls_of(kind).items()
        }
    except (SyntaxError, TypeError, ValueError):
        return None
    return None if given else (kind, start)


def _shown(statements: list[ast.stmt]) -> ast.expr | None:
    """The expression whose value the cell shows, also if it is assigned and then named."""
    match statements:
        case [*_, ast.Assign([ast.Name(given)], value), ast.Expr(ast.Name(shown))]:
            return value if given == shown else None
        case [*_, ast.Expr(value)]:
            return value
    return None
