"""A working's step that has a sum, an integral, a derivative or a limit, and so needs sympy."""

import ast
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import sympy as sp

from arraylib.check.numbers.working import Step
from arraylib.symbolic.calculus import CARTESIAN, SPHERICAL
from arraylib.symbolic.language.evaluator import Evaluator
from arraylib.symbolic.language.functions import CALCULUS, NABLA
from arraylib.symbolic.language.reading import calls_in, is_series, names_in, read
from arraylib.symbolic.language.scope import Scope
from arraylib.symbolic.point_values import PointValues


def step_value(step: Step, earlier: Sequence[Step], known: Mapping[str, Any]) -> Any:
    """The step's number or array, where `known` has the given numbers and earlier results."""
    calls = [(name, arguments) for name, arguments in calls_in(step.formula) if name in CALCULUS]
    # Each call's second argument is its variable, which stays a symbol until the calculus is done.
    variables = {ast.unparse(x) for _, arguments in calls for x in arguments[1:2]}
    coordinates = CARTESIAN
    if any(name in NABLA for name, _ in calls):
        coordinates = CARTESIAN if known.keys() & {"x", "y", "z"} else SPHERICAL
        variables |= set(map(str, coordinates.variables))

    scope = Scope(coordinates)
    scope.ADVICE_ON_FUNCTIONS = "A step with calculus can call only the language's own functions."
    if any(map(is_series, ast.walk(step.formula))):  # its ratio and length are found by algebra
        for name in names_in(step.formula) & known.keys():
            variables.add(name)
            scope.declare(name, "integer" if known[name] == round(known[name].real) else "complex")
    scope.functions["sinc"] = lambda x: sp.sinc(sp.pi * x)  # numpy's, as in the other steps
    for name in known.keys() - variables:
        if np.ndim(known[name]) == 1:
            scope.functions[name] = partial(_entry, known[name])
            scope.defined[name] = sp.ImmutableMatrix(known[name])
        elif np.isscalar(known[name]):
            scope.defined[name] = sp.sympify(known[name])
    # An earlier step that holds a variable varies with it, so its formula stands for its value.
    varying = set(variables)
    for other in earlier:
        if other.name not in variables and names_in(other.formula) & varying:
            varying.add(other.name)
            scope.defined[other.name] = _in_sympy(other, scope)

    value = _in_sympy(step, scope)
    point = {scope.free(name): known[name] for name in known.keys() & variables}
    if missing := value.free_symbols - point.keys():
        raise NameError(f"name '{missing.pop()}' is not defined")
    at_point = PointValues({symbol: sp.sympify(number) for symbol, number in point.items()})
    numbers = np.vectorize(lambda part: complex(at_point(part)))(np.array(value, dtype=object))
    return np.squeeze(numbers if numbers.imag.any() else numbers.real)[()]  # [()] unwraps a scalar


def _in_sympy(step: Step, scope: Scope) -> Any:
    return Evaluator(read(ast.unparse(step.formula)), scope).whole()


def _entry(values: Sequence[complex], index: sp.Expr) -> sp.Expr:
    """values[index] for a symbolic index, which may be negative. No value beyond the ends."""
    count = len(values)
    return sp.Piecewise(*((values[k], sp.Eq(index, k)) for k in range(-count, count)))
