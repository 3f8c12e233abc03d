"""A function's curve against the right one."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from arraylib import plot
from arraylib.check.functions.examples import arguments_of, expected_of, parameters
from arraylib.check.keys import Key
from arraylib.plot.style import GREY, RED

_FEWEST_POINTS = 4  # Fewer make no curve, and the table shows them anyway.
_MOST_DOTS = 19  # More would hide the line.


def draw(function: Callable, cases: list[Key], results: list[NDArray], failed: list[int]) -> None:
    """Plot a function of one number over all the cases, or else the longest wrong result."""
    arguments = [arguments_of(case["arguments"]) for case in cases]
    names = parameters(function, len(arguments[0]))
    expected = expected_of(cases)
    everything = [*results, *expected, *(each[0] for each in arguments if each)]
    if len(names) == 1 and all(np.size(x) == 1 for x in everything):
        label, along = names[0], np.ravel(arguments)
        yours, target = (np.hstack([x.ravel() for x in each]) for each in (results, expected))
    else:
        longest = max(failed, key=lambda k: expected[k].size)
        yours, target = results[longest], expected[longest]
        label, along = "index", np.arange(target.size)  # unless an argument can serve as the axis
        for name, argument in zip(names, arguments[longest], strict=True):
            if np.shape(argument) == target.shape and np.isrealobj(argument):
                label, along = name, argument
                break
    if yours.shape == target.shape and target.ndim == 1 and target.size >= _FEWEST_POINTS:
        _show_curves(label, along, yours, target)


def _show_curves(label: str, along: NDArray, yours: NDArray, expected: NDArray) -> None:
    fig, ax = plot.figure(height=2.8)
    order = np.argsort(along)
    is_complex = np.iscomplexobj(expected)
    part = np.abs if is_complex else np.real
    dots = "o" if len(along) <= _MOST_DOTS else ""
    ax.plot(along[order], part(expected)[order], f"{dots}-", color=GREY, lw=3, label="expected")
    ax.plot(along[order], part(yours)[order], f"{dots}--", color=RED, ms=4, label="yours")
    ax.set(xlabel=label, ylabel="Magnitude of the result" if is_complex else "Result")
    plot.show(fig, f"What your function returns, and what is expected, against {label}.")
