"""The examples on which a function is tried: calling, comparing and showing them."""

import inspect
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arraylib.check.keys import Key, unpack

_MOST_SHOWN = 8
_SHORTEST_CURVE = 4


def expected_of(cases: list[Key]) -> list[NDArray]:
    return [unpack(case["expected"]) for case in cases]


def scale(target: NDArray) -> float:
    return np.abs(target[np.isfinite(target)]).max(initial=0) or 1.0


def agree(result: NDArray, target: NDArray, key: Key) -> bool:
    result, target = np.squeeze(result), np.squeeze(target)
    return result.shape == target.shape and np.allclose(
        result, target, rtol=0, atol=key["tolerance"] * scale(target), equal_nan=True
    )


def all_agree(results: Iterable[NDArray], targets: list[NDArray], key: Key) -> bool:
    with suppress(Exception, SystemExit):  # a mended call may fail in any way
        return all(agree(result, t, key) for result, t in zip(results, targets, strict=True))
    return False


def shapes(result: NDArray, expected: NDArray) -> str:
    is_same = result.squeeze().shape == expected.squeeze().shape
    return "" if is_same else f"Its shape is {result.shape}, not {expected.shape}."


def arguments_of(packed: list[Key]) -> list[Any]:
    """Fresh for each call, in case the function changes them."""
    return [array if array.ndim else array.item() for array in map(unpack, packed)]


def parameters(function: Callable, count: int) -> list[str]:
    with suppress(TypeError, ValueError):
        if len(names := list(inspect.signature(function).bind(*range(count)).arguments)) == count:
            return names
    return [f"argument {k + 1}" for k in range(count)]


def describe(function: Callable, case: Key) -> str:
    shown = [_typed(unpack(packed).tolist(), "g") for packed in case["arguments"]]
    names = parameters(function, len(shown))
    return ", ".join(f"{name} = {value}" for name, value in zip(names, shown, strict=True))


def brief(values: NDArray) -> str:
    # Rounding noise beside a large part is not worth the room.
    decimals = 9 - int(np.log10(scale(values)))
    return _typed(np.round(values, decimals).tolist(), ".4g")


def _typed(value: list | complex, digits: str) -> str:
    """As a student would type it, to try the case by hand."""
    if isinstance(value, list):
        more = ["…"] * (len(value) > _MOST_SHOWN)
        return f"[{', '.join([_typed(each, digits) for each in value[:_MOST_SHOWN]] + more)}]"
    parts = [f"{value.real:{digits}}"] * bool(value.real)
    return "".join(parts + [f"{value.imag:+{digits}}j"] * bool(value.imag)).lstrip("+") or "0"


def draw(function: Callable, cases: list[Key], results: list[NDArray], failed: list[int]) -> None:
    """A result is a curve if it runs along an argument, or the examples run along the only one."""
    arguments = [arguments_of(case["arguments"]) for case in cases]
    names, expected = parameters(function, len(arguments[0])), expected_of(cases)
    if len(names) == 1 and all(np.size(x) == 1 for x in [*results, *expected, *sum(arguments, [])]):
        label, along = names[0], np.ravel(arguments)
        yours, target = (np.hstack([x.ravel() for x in each]) for each in (results, expected))
    else:
        longest = max(failed, key=lambda k: expected[k].size)
        yours, target = results[longest], expected[longest]
        axes = [
            (name, x)
            for name, x in zip(names, arguments[longest], strict=True)
            if np.shape(x) == target.shape and np.isrealobj(x)
        ]
        label, along = [*axes, ("index", np.arange(target.size))][0]
    if yours.shape == target.shape and target.ndim == 1 and target.size >= _SHORTEST_CURVE:
        # Imported here, since grading never loads matplotlib.
        from arraylib.check.functions.picture import show_curves

        show_curves(label, along, yours, target)
