"""Read numbers as a student may type them, and compare them to a question's tolerance."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arraylib.check.keys import Key, unpack
from arraylib.check.verdict import WrongForm

# Three significant figures are off by 0.5% at worst; rounding on the way adds as much again.
_RELATIVE_TOLERANCE = 0.01
_EDGE_ALLOWANCE = 1 + 1e-9  # so that a value exactly one tolerance off passes, however it rounds


def as_numbers(value: Any) -> NDArray[np.complex128]:
    """Whatever a student may have typed for numbers, as a complex array."""
    if isinstance(value, np.ndarray) and value.dtype.kind in "iufc":  # numbers, but not bool
        return np.asarray(value, dtype=complex)
    if value is ...:
        raise WrongForm("Part of the answer is still `...`.")
    if isinstance(value, bool | np.bool_):
        raise WrongForm("Give a number, not True or False. Did you type == for =?")
    if isinstance(value, str):
        return _read_text(value)
    if getattr(value, "free_symbols", None):
        raise WrongForm("Your answer still holds a symbol. Put its value in with .subs().")
    if hasattr(value, "tolist"):  # such as a numpy scalar or a sympy matrix
        return as_numbers(value.tolist())
    try:
        return np.array(complex(value))
    except (TypeError, ValueError, OverflowError):
        pass  # not one number, so perhaps several
    parts = _parts(value)
    if len({part.shape for part in parts}) > 1:
        return np.concatenate([part.ravel() for part in parts])
    return np.array(parts, dtype=complex)


def _parts(value: Any) -> list[NDArray]:
    """The numbers in each item of a list, tuple or set."""
    # An iterator is refused because the check would use it up, and it may never end.
    if isinstance(value, Iterator):
        raise WrongForm("Give the values as a list: wrap your answer in list(...).")
    if isinstance(value, Mapping | bytes) or not hasattr(value, "__len__"):
        raise WrongForm("The answer should be a number, or a list of numbers.")
    return [as_numbers(part) for part in value]


def _read_text(text: str) -> NDArray:
    """One real or complex number, which may have spaces round its signs."""
    try:
        return np.array(complex(re.sub(r"\s*([+-])\s*", r"\1", text.replace("−", "-"))))
    except ValueError:
        raise WrongForm("Give the number alone, without quotes or a unit.") from None


def right_answers(key: Key) -> list[NDArray]:
    """The expected values, and then any others that the question accepts."""
    return [unpack(packed) for packed in (key["expected"], *key.get("also", ()))]


def agree(given: NDArray, target: NDArray, key: Key, slack: float = 1) -> bool:
    """Whether the values are the target's, to `slack` times the question's tolerance."""
    if given.size != target.size or not given.size:
        return False
    close = matches(given, target, key, slack)
    return _can_pair(close) if key["any_order"] else bool(close.diagonal().all())


def matches(given: NDArray, target: NDArray, key: Key, slack: float = 1) -> NDArray:
    """Which values are close: a row for each given one, and a column for each of the target's."""
    if key["any_sign"]:
        given, target = (np.where(x.real < 0, -x, x) for x in (given, target))
    tolerance = key["within"]
    if tolerance is None:  # relative, and for a target of 0, relative to the largest
        size = np.abs(target)
        tolerance = _RELATIVE_TOLERANCE * np.where(size > 0, size, size.max())
    gap = given[:, None] - target
    if period := key["period"]:
        gap = gap - period * np.round(gap.real / period)
    return np.abs(gap) <= slack * tolerance * _EDGE_ALLOWANCE


def _can_pair(close: NDArray) -> bool:
    """Whether every row can have a close column to itself."""
    if not (close.any(axis=0).all() and close.any(axis=1).all()):
        return False
    if close.sum() == len(close):  # exactly one in each row and column
        return True
    from scipy.optimize import linear_sum_assignment  # slow to import, and seldom needed

    return bool(close[linear_sum_assignment(close, maximize=True)].all())
