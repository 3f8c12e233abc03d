"""Notice that an answer's cell stopped with an error, and say what the usual errors mean."""

import ast
import re
import sys
import traceback
from collections import deque
from typing import Any

from arraylib import symbolic

# What students call with no np. before it, by numpy's names. sympy has the first row too.
_ALSO_IN_SYMPY = "sin cos tan exp sqrt log pi arcsin arccos arctan arctan2"
_ONLY_IN_NUMPY = "log10 cosh sinh degrees radians ceil floor mean conj sinc"
_MOST_CELLS = 200  # far more than are run between an answer and its check
_POWER = "In Python a power is written **, as in x**2. The sign ^ means something else."
_PRODUCT = "Write every product with a *, as in 2*np.pi or 2*(a + b)."
_NUMPY_ON_SYMBOL = (
    "numpy and math work on numbers only. For a formula use sympy's functions, such as sp.sin, "
    "sp.exp and sp.sqrt."
)
# Advice, by a pattern for the error's message.
_MEANINGS = {
    r"for \^|bitwise_xor|expecting bool or Boolean": _POWER,
    r"has no callable \w+ method|[Cc]an(no|')t convert (expression|complex) to float"
    r"|ufunc '\w+' not supported for the input types": _NUMPY_ON_SYMBOL,
    r"invalid (decimal|imaginary) literal": f"{_PRODUCT} Leave out the unit.",
    r"'(int|float|complex|float64|Symbol|Mul|Add|Pi|ImaginaryUnit)' object is not call": _PRODUCT,
    r"invalid character": "Type only plain characters: - for a minus, * for a product, and no °.",
    r"leading zeros": "A number cannot start with 0. Put a student number between quotes.",
    r"truth value of an array": (
        "`if` cannot test a whole array. Use np.where(condition, a, b), or np.maximum."
    ),
    r"only (length-1|size-1|0-dimensional) arrays": "For an array use np.sin, not math.sin.",
    r"ImmutableDenseNDimArray": "sympy's functions take one value. For an array, use numpy's.",
    r"could not be broadcast|not aligned|mismatch in its core dimension": (
        "Two arrays have shapes that do not fit. Print the .shape of each. * multiplies element "
        "by element, and @ is the matrix product."
    ),
    r"can't multiply sequence|operand type\(s\) for .*'list'": (
        "A list does no arithmetic. Wrap it in np.array([...])."
    ),
    r"'ellipsis'|Ellipsis": "Three dots are still in it, or in an answer that it uses.",
    r"module 'sympy' has no attribute 'arc": "sympy calls them sp.asin, sp.acos and sp.atan.",
    r"module '(sympy|numpy)' has no attribute 'j'": "The imaginary unit is 1j, or sp.I in sympy.",
    r"was never closed|unmatched '|does not match opening": "The brackets do not pair up.",
    r"math domain error": "An arcsine, square root or logarithm was given a value out of range.",
    r"function value at x=.* is NaN": "The function is 0/0 at one end. Start a little inside it.",
    r"must have different signs": "The root must lie between the two ends that you give brentq.",
    r"negative integer powers": "**-1 inverts each entry. A matrix takes np.linalg.inv, or .T.",
    r"division by zero": "A divisor is zero. Is it the right one? Is there a 0/0 to treat apart?",
    r"cannot be interpreted as an integer": "A count must be a whole number: use int(...).",
}

# The latest cells of this kernel: each one's source, and its error or None.
_cells: deque[tuple[str, BaseException | None]] = deque(maxlen=_MOST_CELLS)


def watch() -> None:
    """Begin to note how each cell ends, starting with the last. Outside IPython, do nothing."""
    ipython = sys.modules.get("IPython")
    if (shell := ipython and ipython.get_ipython()) and hasattr(shell, "events"):
        _note(shell.last_execution_result)
        shell.events.register("post_run_cell", _note)


def _note(result: Any) -> None:
    """Record a cell's source and error, from IPython's ExecutionResult."""
    if result is not None and result.info is not None:
        _cells.append((result.info.raw_cell, result.error_before_exec or result.error_in_exec))


def _last_cell_for(name: str) -> tuple[str, BaseException | None]:
    """The source and error of the latest cell that assigns or defines the name, or ("", None)."""
    sets_it = re.compile(rf"(?m)^\s*(def +{name}\b|(\w+ *, *)*{name} *(, *\w+ *)*=(?!=))")
    return next((cell for cell in reversed(_cells) if sets_it.search(cell[0])), ("", None))


def crash(name: str) -> tuple[str, str] | None:
    """A hint and the error, if the last cell that should have set `name` did not get that far."""
    source, error = _last_cell_for(name)
    if error is None:
        return None
    line = _line(error)
    if not isinstance(error, SyntaxError) and line > _last_line_setting(name, source):
        return None  # The answer was set before the error. A SyntaxError lets no line run.
    hint = f"Your answer cell crashed, so it gave {name} no new value. {meaning(error, source)}"
    words = error.msg if isinstance(error, SyntaxError) else error
    where = f"Line {line}: " if line else ""
    return hint.strip(), f"{where}{type(error).__name__}: {words}"


def remark(name: str) -> str:
    """Advice if the cell that set `name` has a ^, which runs but is no power. Else empty."""
    return _POWER if _has_caret(_last_cell_for(name)[0]) else ""


def meaning(error: BaseException, source: str = "") -> str:
    """What to do about an error that students often meet. Empty for any other."""
    if isinstance(error, NameError) and (name := getattr(error, "name", None)):
        return _unknown_name(name)
    has_lambda_as_name = re.search(r"\blambda\b(?![\w ,*=]*:)", source)  # no colon follows it
    if isinstance(error, SyntaxError) and has_lambda_as_name:
        return "lambda is one of Python's own words. Call the wavelength lam."
    message = str(error)
    if isinstance(error, SyntaxError) and re.search(r"\d[^\w\x00-\x7f]", error.text or ""):
        # Python 3.11.2, which Debian 12 has, blames the number in 30°.
        message = message.replace("invalid decimal literal", "invalid character")
    found = (advice for pattern, advice in _MEANINGS.items() if re.search(pattern, message))
    if advice := next(found, ""):
        return advice
    if isinstance(error, SyntaxError):
        return f"Python cannot read that line. {_PRODUCT} Leave out the unit."
    return _POWER if _has_caret(source) else ""


def _unknown_name(name: str) -> str:
    """Advice on a NameError."""
    if name in ("np", "sp", "al"):
        return "Run the cells at the top of the notebook first."
    if name == "ln":
        return "The natural logarithm is np.log, and decibels take np.log10."
    in_numpy = re.sub(r"^a(?=sin|cos|tan)", "arc", name)  # asin is numpy's arcsin
    for_numbers = f"Python has no bare {name}. For numbers, write np.{in_numpy}."
    if in_numpy in _ALSO_IN_SYMPY.split():
        return f"{for_numbers} For a formula, write sp.{name.replace('arc', 'a')}."
    if in_numpy in _ONLY_IN_NUMPY.split():
        return for_numbers
    if re.fullmatch(r"[ij]\d*", name):
        return "In a number, j comes last: 3 + 4j, or 1j alone. For a formula, use sp.I."
    if name in symbolic.__all__:
        return f"Give {name} a value or, for a formula: from arraylib.symbolic import {name}"
    if name == "e":
        return "Write an exponential as np.exp(x), or as sp.exp(x) in a formula."
    if re.fullmatch("[a-h]+", name):
        return f'{name} has no value. Letters that you choose go between quotes, like "xy".'
    return f"{name} has no value. Check its spelling, and that it is set before it is used."


def _line(error: BaseException) -> int:
    """The line of the cell at which it stopped, or 0 if that is unknown."""
    if isinstance(error, SyntaxError):
        return error.lineno or 0
    frames = traceback.walk_tb(error.__traceback__)
    return next((line for frame, line in frames if frame.f_code.co_name == "<module>"), 0)


def _tree(source: str) -> ast.Module:
    """A cell's syntax tree, without its magics. Empty if Python cannot read it."""
    try:
        return ast.parse(re.sub(r"(?m)^[%!].*", "", source))
    except (SyntaxError, ValueError):
        return ast.Module(body=[], type_ignores=[])


def _last_line_setting(name: str, source: str) -> float:
    """The line on which the last statement that sets the name ends.

    It is infinite if there is none, so that any error counts as coming before the answer was set.
    """
    lines = [
        statement.end_lineno or 0
        for statement in _tree(source).body
        for node in ast.walk(statement)
        if getattr(node, "name", None) == name  # a def, a class or an import
        or (isinstance(node, ast.Name) and node.id == name and isinstance(node.ctx, ast.Store))
    ]
    return max(lines, default=float("inf"))


def _has_caret(source: str) -> bool:
    return any(isinstance(node, ast.BitXor) for node in ast.walk(_tree(source)))
