"""`derive`: works down a chain, and shows it once every line has passed."""

import ast
from typing import Any

import sympy as sp
from IPython.display import display

from ..calculus import CARTESIAN, SPHERICAL, Coordinates
from ..equality import FalseStep
from ..language.evaluator import Evaluator
from ..language.functions import NOTATION
from ..language.reading import Formula, call_parts
from ..language.scope import Scope
from ..language.typeset import Typesetter
from .checks import only_solution, require_true
from .lines import Line, line_texts, parse_line
from .table import Row, chain_bundle


class Derivation:
    """A checked chain. Pass it as ``given`` to a later one, which then knows its definitions."""

    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self._rows: list[Row] = []
        #: The value that a line with no left side continues from.
        self._last: Any = None

    def _ipython_display_(self) -> None:
        """`derive` has shown it already."""

    def _add(self, line: Line) -> None:
        """Check a line, or take it as given, and add its row to the table."""
        if line.left is None and (self._last is None or line.relation == ":="):
            raise ValueError("it needs a left side.")
        right = Evaluator(line.right, self._scope)
        notes = [line.reason]
        if line.left and line.relation == ":=":
            left_latex = self._define(line.left, right)
        else:
            left_latex, left = "", self._last
            if line.left:
                left, left_latex = self._read(line.left)
            self._last = right.whole()
            if line.unknown:
                self._solve(left - self._last, line.unknown)
            else:
                notes.append(self._check(left, line))
        sign = r"\approx" if line.relation == "≈" else "="
        right_latex = f"{sign} {Typesetter(right).whole()}"
        reason = ", ".join(filter(None, notes))
        self._rows.append(Row(left_latex, right_latex, reason, line.is_given))

    def _read(self, formula: Formula, flat: bool = False) -> tuple[Any, str]:
        """The formula's value and its LaTeX."""
        evaluator = Evaluator(formula, self._scope)
        return evaluator.whole(), Typesetter(evaluator).whole(flat)

    def _define(self, head: Formula, right: Evaluator) -> str:
        """Define the name, function or sequence on the left of :=, and return its LaTeX."""
        name, indices, arguments = call_parts(head.tree)
        if not (indices or arguments):
            self._last = right.whole()
            self._scope.define(name, self._last)
        elif name in NOTATION or name in self._scope.functions:
            raise ValueError(f"{name} already has a meaning. Use = to check it, or another name.")
        else:
            self._scope.functions[name] = right.as_function(head.tree)
        self._last, latex = self._read(head)
        return latex

    def _solve(self, difference: sp.Expr, unknown: Formula) -> None:
        """Make the unknown stand for the premise's solution from here on."""
        variable = self._read(unknown)[0]
        solution = only_solution(difference, variable, self._scope)
        if isinstance(unknown.tree, ast.Name):
            self._scope.define(unknown.tree.id, solution)
        self._scope.solutions[variable] = solution
        self._last = self._last.subs(variable, solution)

    def _check(self, left: Any, line: Line) -> str:
        """Raise FalseStep unless the line holds. Returns the limit in which it does, as text."""
        limit, condition, roundings = None, "", []
        if line.limit:
            (variable, name), (target, place) = (self._read(x, flat=True) for x in line.limit)
            if not (isinstance(variable, sp.Symbol) and getattr(target, "is_number", False)):
                raise ValueError("in `x -> 0`, x is a name with no value, and 0 is a number or oo.")
            limit, condition = (variable, target), rf"as ${name} \to {place}$"
        if line.relation == "≈":
            roundings = [
                Evaluator(line.right, self._scope, nudged=node).whole()
                for node in line.right.decimals()
            ]
            if not (limit or roundings):
                raise ValueError("≈ needs a condition, such as `; x -> 0`, or a rounded decimal.")
        require_true(left, self._last, self._scope, limit, roundings)
        return condition


def derive(
    chain: str,
    /,
    *,
    given: Derivation | None = None,
    coordinates: Coordinates | None = None,
    **kinds: str | tuple[float, float] | range,
) -> Derivation:
    """Check a derivation line by line, and show it. A false line raises FalseStep.

    Each side of a line is a formula, which is both typeset and checked:

    ====================================  =====================================================
    ``q := exp(j*psi)  # reason``         defines a name, or a function ``f(x)`` or ``w[n]``
    ``q**2 = exp(2*j*psi)``               must hold for all values of the other names
    ``= cos(2*psi) + j*sin(2*psi)``       continues from the line before
    ``≈ 1 + 2*j*psi ; psi -> 0``          must hold in this limit, to its smallest term
    ``pi ≈ 3.14``                         must hold to the digits shown
    ``N*psi = 2*pi ; solve psi``          is a premise for the lines that follow
    ====================================  =====================================================

    Args:
        chain: The lines. ``~=`` may be typed for ``≈``.
        given: An earlier derivation, whose definitions, premises and declarations still hold.
        coordinates: ``CARTESIAN`` (the default) or ``SPHERICAL``: the variables on which ∇ acts.
        **kinds: What a name is, such as ``A="vector field"``, ``w="sequence"``, ``d=(0.1, 0.5)``,
            or ``k=range(1, 4)`` for whole numbers.

    Returns:
        The checked chain, to pass as ``given`` to a later one.
    """
    if not isinstance(chain, str) or not chain.strip():
        raise ValueError('derive takes its lines as text, such as derive("2*x = x + x").')
    derivation = Derivation(opening_scope(given, coordinates, kinds))
    for place, text in enumerate(line_texts(chain), start=1):
        try:
            derivation._add(parse_line(text))
        except (FalseStep, ValueError) as error:
            statement = " ".join(text.partition("#")[0].split())
            kind = FalseStep if isinstance(error, FalseStep) else ValueError
            raise kind(f"Line {place}, `{statement}`: {error}") from None
    display(chain_bundle(derivation._rows, derivation._scope.stated_ranges), raw=True)
    return derivation


def opening_scope(
    given: Derivation | None, coordinates: Coordinates | None, kinds: dict[str, Any]
) -> Scope:
    """What is known before the first line."""
    if given is not None and not isinstance(given, Derivation):
        raise ValueError("`given` takes what an earlier call of derive returned.")
    if coordinates not in (None, CARTESIAN, SPHERICAL):
        raise ValueError("`coordinates` is CARTESIAN or SPHERICAL, from arraylib.symbolic.")
    scope = given._scope.copy() if given else Scope(coordinates or CARTESIAN)
    if coordinates not in (None, scope.coordinates):
        raise ValueError("A derivation keeps the coordinates of the one that it is given.")
    for name, kind in kinds.items():
        if name in NOTATION:
            raise ValueError(f"{name} already has a meaning. Choose another name.")
        scope.declare(name, kind)
    return scope
