"""A formula's value in sympy."""

import ast
import operator
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import Any

import sympy as sp

from .. import calculus
from ..symbols import theta
from . import functions
from .arbitrary import cofactors, entries, volume_integral
from .functions import DERIVATIVES, NABLA, for_each_entry, without_inert
from .reading import Formula, call_parts, is_series
from .scope import Scope, is_vector


def _power(base: Any, exponent: Any) -> Any:
    """base**exponent, with a quicker inverse for a 3 × 3 matrix."""
    if isinstance(base, sp.MatrixBase) and base.shape == (3, 3) and exponent == -1:
        rows, determinant = cofactors(base)
        return sp.Matrix.hstack(*rows).T / determinant
    return base**exponent


_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: _power,
}


class Evaluator:
    """Evaluates one formula, and remembers each part's value for the typesetter."""

    def __init__(self, formula: Formula, scope: Scope, nudged: ast.expr | None = None) -> None:
        self.formula, self.scope = formula, scope
        self.values: dict[ast.expr, Any] = {}
        #: A decimal to raise by half a unit in its last place, to see what rounding allows.
        self._nudged = nudged
        #: The variables of the sums, integrals and definitions that enclose the present part.
        self._bound: dict[str, Any] = {}

    def whole(self) -> Any:
        """A sympy scalar or matrix, with the premises' solutions put in. Raises ValueError."""
        value = self._of(self.formula.tree)
        return value.subs(self.scope.solutions) if self.scope.solutions else value

    def as_function(self, head: ast.expr) -> sp.Lambda:
        """The formula as a function of the names in ``head``, which is f(x), w[n] or T[m](x)."""
        _, indices, arguments = call_parts(head)
        variables = entries(*(self._bind(node) for node in (*indices, *arguments)))
        parameters = {symbol: sp.Dummy(**symbol.assumptions0) for symbol in variables}
        return sp.Lambda(tuple(parameters.values()), self.whole().xreplace(parameters))

    def built_in(self, call: ast.expr) -> str:
        """The table's name for what is called. Empty for a function or sequence of the scope."""
        name, indices, _ = call_parts(call)
        return "" if indices or name in self.scope.functions else functions.table_name(name)

    def _of(self, node: ast.expr) -> Any:
        """A part's value, which is remembered. A 1 × 1 matrix becomes a scalar."""
        try:
            value = self._evaluate(node)
        except (TypeError, AttributeError, IndexError, NotImplementedError, sp.ShapeError) as error:
            raise ValueError(
                f"`{self.formula.text_of(node)}` has the wrong number of arguments, or mixes "
                f"vectors and scalars. {self.scope.ADVICE_ON_VECTORS}"
            ) from error
        if isinstance(value, sp.MatrixBase):
            value = value[0] if value.shape == (1, 1) else sp.ImmutableMatrix(value)
        self.values[node] = value
        return value

    def _evaluate(self, node: ast.expr) -> Any:
        match node:
            case ast.Constant(value=int() | float()) if not isinstance(node.value, bool):
                return self._number(node)
            case ast.Constant(value=1j):
                return sp.I
            case ast.Name(id=name):
                return self._bound[name] if name in self._bound else self.scope.value(name)
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return -self._of(operand)
            case ast.BinOp(left=ast.BinOp(left=start), right=last) if is_series(node):
                return self._geometric_series(start, last)
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
                return _OPERATORS[type(op)](self._of(left), self._of(right))
            case ast.List(elts=rows):
                if self.scope.coordinates == calculus.SPHERICAL:
                    raise ValueError("in spherical coordinates, write a vector with r_hat etc.")
                parts = [self._of(row) for row in rows]
                return sp.Matrix([list(part) if is_vector(part) else [part] for part in parts])
            case ast.Call() | ast.Subscript():
                return self._call(node)
        raise ValueError(
            f"`{self.formula.text_of(node)}` cannot be part of a formula. "
            "Use numbers, names, functions and + - * / **."
        )

    def _number(self, node: ast.Constant) -> sp.Number:
        if isinstance(node.value, int):
            return sp.Integer(node.value)
        digits = Decimal(self.formula.text_of(node))
        if node is self._nudged:
            last_place = sp.Integer(10) ** digits.as_tuple().exponent
            return self.scope.decimal(digits) + last_place / 2
        return self.scope.decimal(digits)

    def _geometric_series(self, start: ast.expr, end: ast.expr) -> sp.Expr:
        """``a + b + ... + z``, where `start` ends in the a + b that set the ratio."""
        if isinstance(start, ast.BinOp) and isinstance(start.op, ast.Add):
            written_out, last = self._of(start), self._of(end)
            before = start.left
            if isinstance(before, ast.BinOp) and isinstance(before.op, ast.Add):
                before = before.right
            second = self.values[start.right]
            ratio = second / self.values[before]
            more_terms = sp.cancel(_logarithm(last / second) / _logarithm(ratio))
            if more_terms.is_integer:
                k = sp.Dummy("k", integer=True)
                return written_out + sp.Sum(second * ratio**k, (k, 1, more_terms))
        raise ValueError("`...` needs a geometric series, with two terms before it. Or use Sum.")

    def _call(self, call: ast.expr) -> Any:
        """The value of f(x) or w[n], whether the table or the scope has it."""
        written_name, indices, nodes = call_parts(call)
        name = self.built_in(call)
        if name in functions.CALCULUS and name not in (*DERIVATIVES, *NABLA):
            return self._over_variable(name, *nodes)
        arguments = [self._of(node) for node in (*indices, *nodes)]
        if not name:
            return self.scope.call(written_name, arguments)
        if name in DERIVATIVES:
            if not isinstance(arguments[1], sp.Symbol):
                raise ValueError("differentiate with respect to a name that no line has defined.")
            return sp.diff(without_inert(arguments[0]), *arguments[1:], simplify=False)
        if name in NABLA:
            return self._nabla(name, *arguments)
        if name in functions.OF_SCALARS and any(isinstance(x, sp.MatrixBase) for x in arguments):
            raise TypeError(name)
        return functions.FUNCTIONS[name].on_symbols(*arguments)

    def _nabla(self, name: str, field: Any) -> Any:
        """grad, div, curl or laplacian, in the scope's coordinates."""
        coordinates = self.scope.coordinates
        other = calculus.SPHERICAL if coordinates == calculus.CARTESIAN else calculus.CARTESIAN
        if field.has(*other.variables):
            raise ValueError(
                f"{name} acts on {coordinates.variables} here, and its argument has other "
                f"coordinates. {self.scope.ADVICE_ON_COORDINATES}"
            )
        result = getattr(calculus, name)(without_inert(field), coordinates)
        if coordinates == calculus.SPHERICAL and not field.has(theta):
            # Cancels the sin θ of the volume element, since a question may have no θ.
            return for_each_entry(sp.factor_terms, result)
        return result

    def _bind(self, node: ast.expr) -> Any:
        """Make a name stand for a free variable, whatever the scope has defined it to be."""
        if isinstance(node, ast.Name):
            variable = self._bound[node.id] = self.values[node] = self.scope.free(node.id)
            if all(isinstance(part, sp.Symbol) for part in entries(variable)):
                return variable
        raise ValueError(f"`{ast.unparse(node)}` stands where a variable's name belongs.")

    def _over_variable(self, name: str, body: ast.expr, over: ast.expr, *ends: ast.expr) -> Any:
        """A sum, product, integral or limit: what has a variable of its own."""
        if len(ends) != {"volume_integral": 0, "limit": 1}.get(name, 2):
            raise TypeError(name)
        limits = [self._of(end) for end in ends]
        outer = dict(self._bound)
        variable = self._bind(over)
        value = self._of(body)
        self._bound = outer
        if name == "volume_integral":
            if not is_vector(variable):
                raise ValueError('a volume integral is over one name, declared as a "vector".')
            return for_each_entry(partial(volume_integral, position=variable), value)
        if name == "limit":
            (target,) = limits
            side = "+-" if target.is_finite and not variable.is_positive else "+"
            value = without_inert(value)
            return for_each_entry(lambda part: sp.limit(part, variable, target, side), value)
        low, high = limits
        if name == "between":
            return value.xreplace({variable: high}) - value.xreplace({variable: low})
        inner = self.scope.running_variable(variable, is_whole=name != "Integral")
        value = value.xreplace({variable: inner})
        return for_each_entry(lambda part: getattr(sp, name)(part, (inner, low, high)), value)


def _logarithm(value: sp.Expr) -> sp.Expr:
    """With the exponents brought down, so that log(q**N) / log(q) cancels to N."""
    return sp.expand_log(sp.log(sp.powsimp(value)), force=True)
