"""The examples on which a function is tried: calling, comparing and showing them."""

import inspect
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arraylib.check.keys import Key, unpack

_MOST_SHOWN = 8  # values of a list, so that a row of the table fits its line
_DECIMALS_KEPT = 9  # below the largest value's first digit: what is smaller is rounding noise


def expected_of(cases: list[Key]) -> list[NDArray]:
    return [unpack(case["expected"]) for case in cases]


def scale(target: NDArray) -> float:
    """The size of which the tolerance is a share: the largest finite value, or 1 if that is 0."""
    return np.abs(target[np.isfinite(target)]).max(initial=0) or 1.0


def agree(result: NDArray, target: NDArray, key: Key) -> bool:
    """Whether the result is the target to the key's tolerance, apart from axes of length 1."""
    result, target = np.squeeze(result), np.squeeze(target)
    return result.shape == target.shape and np.allclose(
        result, target, rtol=0, atol=key["tolerance"] * scale(target), equal_nan=True
    )


def all_agree(results: Iterable[NDArray], targets: list[NDArray], key: Key) -> bool:
    """Whether every result agrees. False if computing one raises, since `results` may be lazy."""
    with suppress(Exception, SystemExit):
        return all(agree(result, t, key) for result, t in zip(results, targets, strict=True))
    return False


def shape_remark(result: NDArray, expected: NDArray) -> str:
    is_same = result.squeeze().shape == expected.squeeze().shape
    return "" if is_same else f"Its shape is {result.shape}, not {expected.shape}."


def arguments_of(packed: list[Key]) -> list[Any]:
    """A case's numbers and arrays. They are fresh for each call, in case it changes them."""
    return [array if array.ndim else array.item() for array in map(unpack, packed)]


def parameters(function: Callable, count: int) -> list[str]:
    """The student's own names for the first `count` arguments, or else "argument 1" and so on."""
    with suppress(TypeError, ValueError):
        if len(names := list(inspect.signature(function).bind(*range(count)).arguments)) == count:
            return names
    return [f"argument {k + 1}" for k in range(count)]


def describe(function: Callable, case: Key) -> str:
    """A case's arguments as text: "n = 4, spacing = 0.5"."""
    shown = [_typed(unpack(packed).tolist(), spec="g") for packed in case["arguments"]]
    names = parameters(function, len(shown))
    return ", ".join(f"{name} = {value}" for name, value in zip(names, shown, strict=True))


def brief(values: NDArray) -> str:
    """A result to four digits, for the table."""
    decimals = _DECIMALS_KEPT - int(np.log10(scale(values)))
    return _typed(np.round(values, decimals).tolist(), spec=".4g")


def _typed(value: list | complex, spec: str) -> str:
    """A number or a list as a student would type it, with each number in the format `spec`."""
    if isinstance(value, list):
        entries = [_typed(each, spec) for each in value[:_MOST_SHOWN]]
        if len(value) > _MOST_SHOWN:
            entries.append("…")
        return f"[{', '.join(entries)}]"
    real = f"{value.real:{spec}}" if value.real else ""
    imaginary = f"{value.imag:+{spec}}j" if value.imag else ""
    return (real + imaginary).lstrip("+") or "0"
