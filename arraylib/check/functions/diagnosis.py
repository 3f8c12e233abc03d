"""Say what is wrong with a function: which change to its results or an argument puts it right."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arraylib.check.functions import examples
from arraylib.check.functions.examples import all_agree, arguments_of
from arraylib.check.keys import Key, unpack
from arraylib.check.numbers.values import as_numbers

_NEAR_MISS = 0.02  # of the largest value: what a rounded π or a coarse grid can cause
_COMPLEMENTS: list[Callable] = [lambda radians: np.pi / 2 - radians, lambda degrees: 90 - degrees]


def _either_way(factor: float) -> list[Callable]:
    return [lambda x: x * factor, lambda x: x / factor]


_FACTORS = {
    "Is the result in radians where degrees are asked for, or the reverse?": 180 / np.pi,
    "Is a factor of 2 lost or added? The rest is right.": 2,
    "Is a factor of 2π lost or added? The rest is right.": 2 * np.pi,
    "Is a factor of 4π lost or added? The rest is right.": 4 * np.pi,
    "Is a factor of π lost or added? The rest is right.": np.pi,
    "Did you take np.log? That is the natural logarithm: decibels take np.log10.": np.log(10),
}
# Each hint, with the change to a result that would undo the mistake.
_RESULT_CHANGES: list[tuple[str, Callable[[NDArray], NDArray]]] = [
    ("Your function returns the complex conjugate: check the sign of j.", np.conj),
    ("Your function returns the right size with the wrong sign.", np.negative),
    ("Did you forget to take the magnitude?", np.abs),
    ("The real part is right. Should the result be real?", np.real),
    ("Is the result a power where a field is asked for? It is the right one squared.", np.sqrt),
    ("Is the result a field where a power is asked for? Its square is right.", np.square),
    ("Is the result upside down? Its reciprocal is right.", lambda result: 1 / result),
    ("Is the result in decibels? A plain ratio is asked for.", lambda result: 10 ** (result / 10)),
    ("The values are right, but in the opposite order.", np.flip),
    ("The values are right, but not in rising order.", lambda result: np.sort(result.ravel())),
    ("The values are right, but the two indices have changed places.", np.transpose),
    ("Are the angles from the axis, or from broadside?", lambda r: np.sort(90 - r.ravel())),
    ("The terms are right. Did you forget to add them up?", lambda result: result.sum(axis=0)),
    ("Some values come twice. Give each once.", lambda result: np.unique(result.round(9))),
    *((hint, change) for hint, factor in _FACTORS.items() for change in _either_way(factor)),
]  # fmt: skip


def diagnose(function: Callable, results: list[NDArray], passed: list[bool], key: Key) -> str:
    """The hint for the likeliest mistake that gives these results for the key's examples."""
    cases = key["examples"]
    expected = examples.expected_of(cases)
    listed = [(hint, [*map(unpack, values)]) for hint, values in key["mistakes"]]
    for hint, values in listed:
        if all_agree(results, values, key):
            return hint
    for hint, change in _RESULT_CHANGES:
        if all_agree(map(change, results), expected, key):
            return hint
    names = examples.parameters(function, len(cases[0]["arguments"]))
    for hint, place, change in _of_arguments(arguments_of(cases[0]["arguments"]), names):
        if all_agree((_called(function, case, place, change) for case in cases), expected, key):
            return hint
    is_close = all_agree(results, expected, key | {"tolerance": _NEAR_MISS})
    lost_factor = ("Is a constant factor, such as an integral's step, lost or added?", expected)
    for hint, values in [lost_factor, *listed]:
        # Any single number is some multiple of any other.
        is_telling = not is_close and sum(map(np.size, values)) > 1
        if is_telling and all_agree(_rescaled(results, values, together=True), values, key):
            return hint
    if all_agree(results, [np.abs(values) for values in expected], key):
        return "Your function returns the magnitude. Keep the phase and the sign too."

    # No one change puts every example right, so describe the first that fails.
    first = passed.index(False)
    result, target = results[first], expected[first]
    # The author's description of it, if any, is a clue only when another example passes.
    about = cases[first].get("about") if any(passed) else None
    special = f" It passes another example, but fails this one: {about}." if about else ""
    if result.squeeze().shape != target.squeeze().shape:
        return _of_lengths(result, target, key["tolerance"] * examples.scale(target)) + special
    if not np.isfinite(result).all():
        return f"Your function returns nan or inf. Is there a 0/0, log 0 or arccos(1.1)?{special}"
    if min(map(np.size, expected)) > 1 and all_agree(_rescaled(results, expected), expected, key):
        return "Each result has the right shape, but the wrong scale. Check what you divide by."
    if is_close:
        return "Close, but not close enough. Is a constant such as π rounded, or a grid too coarse?"
    for hint, values in listed:  # with another grid or constant, a mistake's values differ a little
        if all_agree(results, values, key | {"tolerance": _NEAR_MISS}):
            return hint
    if all_agree(map(np.abs, results), [np.abs(values) for values in expected], key):
        return "The magnitudes are right, but not the phases or the signs."
    return f"Your function returns a wrong value.{special}"


def _called(function: Callable, case: Key, place: int, change: Callable) -> NDArray:
    """What the function returns for a case, with the argument at `place` changed."""
    arguments = arguments_of(case["arguments"])
    arguments[place] = change(arguments[place])
    return as_numbers(function(*arguments))


def _rescaled(
    results: list[NDArray], targets: list[NDArray], together: bool = False
) -> Iterator[NDArray]:
    """Each result times its least-squares factor to its target or, if `together`, the first's."""
    for k, result in enumerate(results):
        own, target = (results[0], targets[0]) if together else (result, targets[k])
        yield result * np.vdot(own, target) / np.vdot(own, own)


def _of_arguments(
    arguments: Sequence[Any], names: Sequence[str]
) -> Iterator[tuple[str, int, Callable]]:
    """A hint, an argument's place, and the change to it that would make up for that mistake."""
    for place, (argument, name) in enumerate(zip(arguments, names, strict=True)):
        changes: dict[str, list[Callable]] = {}
        if isinstance(argument, int):
            changes[f"Is {name} out by one somewhere?"] = [lambda x: x + 1, lambda x: x - 1]
        elif np.iscomplexobj(argument):
            changes[f"Did you conjugate {name}? np.vdot does that."] = [np.conj]
        else:
            changes = {
                f"Is the unit of {name} mistaken: degrees for radians?": [np.degrees, np.radians],
                f"Does {name} enter with the wrong sign?": [np.negative],
                f"Is a factor of 2 lost or added beside {name}?": _either_way(2),
                f"Is a factor of 2π lost or added beside {name}?": _either_way(2 * np.pi),
                f"Are the sine and the cosine of {name} exchanged?": _COMPLEMENTS,
            }
        for hint, each in changes.items():
            yield from ((hint, place, change) for change in each)


def _of_lengths(result: NDArray, expected: NDArray, tolerance: float) -> str:
    """The hint for a result of the wrong shape."""
    close = np.abs(result.reshape(-1, 1) - expected.ravel()) <= tolerance
    are_lists = result.ndim == expected.ndim == 1
    all_are_right, none_is_missing = close.any(axis=1).all(), close.any(axis=0).all()
    if are_lists and all_are_right and result.size < expected.size:
        return "Your values are right, but some are missing. Does your search go far enough?"
    if are_lists and none_is_missing:
        if not np.isfinite(result).all():
            return "Your list holds nan for directions that do not exist. Leave those out."
        return "The right values are there, among others that do not belong."
    hint = "Your function returns the wrong number of values."
    if result.size == 1:
        return f"{hint} np.max, and np.sum with no axis=, make one number of a whole array."
    if result.ndim == expected.ndim == 2:
        return f"{hint} Which index do you sum over? Check the order of a matrix product."
    if result.ndim > expected.ndim:
        return f"{hint} Is a sum missing, or is there a * where the matrix product @ belongs?"
    return hint
