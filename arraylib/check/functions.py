"""Questions whose answer is a function, judged by what it returns."""

import inspect
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from types import FrameType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arraylib.check.keys import Key, pack, pack_rounded, unpack
from arraylib.check.numbers import as_numbers
from arraylib.check.verdict import CORRECT, NOT_ATTEMPTED, BadQuestion, Verdict, WrongForm, wrong

# The examples judge precision, and the unseen inputs the method. Otherwise a rounded constant,
# such as 3.1416, could pass the student's check and then lose the mark on a larger input.
_UNSEEN_SLACK = 10  # tolerances
_NEAR_MISS = 0.02  # of the largest value


def make_key(
    reference: Callable,
    examples: Sequence[tuple],
    unseen: Sequence[tuple],
    tolerance: float,
    allow: Sequence[str],
    forbid: Sequence[str],
    mistakes: Mapping[str, Callable],
) -> Key:
    if not examples or not unseen or not all(isinstance(c, tuple) for c in (*examples, *unseen)):
        raise BadQuestion("examples= and unseen= each need at least one tuple of arguments.")

    def case(arguments: tuple) -> Key:
        packed = [pack(argument) for argument in arguments]
        expected = as_numbers(reference(*_arguments(packed)))
        if not np.isfinite(expected).all():
            raise BadQuestion("The reference function returns nan or inf for one of the inputs.")
        return {"arguments": packed, "expected": pack_rounded(expected)}

    cases = [case(arguments) for arguments in examples]
    return {
        "examples": cases,
        "unseen": [case(arguments) for arguments in unseen],
        "tolerance": tolerance,
        "allow": list(allow),
        "forbid": list(forbid),
        "mistakes": [
            [hint, [pack_rounded(as_numbers(slip(*_arguments(c["arguments"])))) for c in cases]]
            for hint, slip in mistakes.items()
        ],
    }


def judge(answer: Any, key: Key) -> Verdict:
    if not callable(answer):
        return wrong("The answer should be the function itself, made with def.")
    verdict = _try(answer, key["examples"], key["mistakes"], key)
    if verdict != CORRECT or "unseen" not in key:
        return verdict
    lenient = key | {"tolerance": _UNSEEN_SLACK * key["tolerance"]}
    if _try(answer, key["unseen"], [], lenient) != CORRECT:
        return wrong("Your function is right for the check's examples, but not for other inputs.")
    return CORRECT


def _try(function: Callable, cases: list[Key], mistakes: list, key: Key) -> Verdict:
    results = []
    for case in cases:
        arguments = _arguments(case["arguments"])
        try:
            with _library_calls(key["allow"], key["forbid"]) as borrowed:
                result = function(*arguments)
        except NotImplementedError:
            return NOT_ATTEMPTED
        except (Exception, SystemExit) as error:
            hint = f"Your function raised {type(error).__name__}."
            return wrong(hint, f"{_describe(function, case)}: {error}")
        if borrowed:
            hint = "Write the calculation yourself, without the library function that does it."
            return wrong(hint, f"Yours calls {borrowed[0]}.")
        if result is ...:
            return NOT_ATTEMPTED
        if result is None:
            return wrong("Your function returns nothing. Does it end with return?")
        try:
            results.append(as_numbers(result).copy())
        except WrongForm:
            return wrong("Your function should return numbers.", _describe(function, case))

    def agree(result: NDArray, packed: Key, tolerance: float = key["tolerance"]) -> bool:
        target = unpack(packed).squeeze()
        scale = np.abs(target[np.isfinite(target)]).max(initial=0) or 1.0
        return result.squeeze().shape == target.shape and np.allclose(
            result.squeeze(), target, rtol=0, atol=tolerance * scale, equal_nan=True
        )

    failures = [(r, c) for r, c in zip(results, cases, strict=True) if not agree(r, c["expected"])]
    if not failures:
        return CORRECT
    result, case = failures[0]
    tried = f"It goes wrong for {_describe(function, case)}."
    for hint, values in mistakes:
        if all(map(agree, results, values)):
            return wrong(hint, tried)
    expected = unpack(case["expected"])
    if result.squeeze().shape != expected.squeeze().shape:
        shapes = f"Its shape is {result.shape}, not {expected.shape}."
        return wrong("Your function returns the wrong number of values.", f"{tried} {shapes}")
    if not np.isfinite(result).all():
        return wrong("Your function returns nan or inf. Is there a 0/0 to treat apart?", tried)
    if all(agree(r.conj(), c["expected"]) for r, c in zip(results, cases, strict=True)):
        return wrong("Your function returns the complex conjugate: check the sign of j.", tried)
    if all(agree(r, c["expected"], _NEAR_MISS) for r, c in failures):
        hint = "Close, but not close enough. Is a constant such as π rounded, or a grid too coarse?"
        return wrong(hint, tried)
    return wrong("Your function returns a wrong value.", tried)


def _arguments(packed: list[Key]) -> list[Any]:
    """Fresh for each call, in case the function changes them."""
    return [array if array.ndim else array.item() for array in map(unpack, packed)]


def _describe(function: Callable, case: Key) -> str:
    shown = [_typed(unpack(packed).tolist()) for packed in case["arguments"]]
    try:
        named = inspect.signature(function).bind(*shown).arguments
    except (TypeError, ValueError):
        return f"the arguments {', '.join(shown)}"
    return ", ".join(f"{name} = {value}" for name, value in named.items())


def _typed(value: list | complex) -> str:
    """As a student would type it, to try the case by hand."""
    if isinstance(value, list):
        return f"[{', '.join(map(_typed, value))}]"
    parts = [f"{value.real:g}"] * bool(value.real) + [f"{value.imag:+g}j"] * bool(value.imag)
    return "".join(parts).lstrip("+") or "0"


@contextmanager
def _library_calls(allow: list[str], forbid: list[str]) -> Iterator[list[str]]:
    """Collect the calls into arraylib that are not allowed, and those to forbidden functions.

    Watching calls, not source text, sees through aliases and helper functions.
    """
    found: list[str] = []

    def package(frame: FrameType) -> str:
        return str(frame.f_globals.get("__name__")).partition(".")[0]

    def watch(frame: FrameType, event: str, _: Any) -> None:
        if event != "call" or frame.f_globals.get("__name__") == __name__:
            return
        name = frame.f_code.co_name
        if package(frame) in ("numpy", "scipy") and name in forbid:
            found.append(name)
        elif package(frame) == "arraylib" and name not in allow and not inside_arraylib(frame):
            owner = frame.f_locals.get("self")  # a dataclass's methods do not carry its name
            found.append(name if owner is None else type(owner).__name__)

    def inside_arraylib(frame: FrameType) -> bool:
        caller = frame.f_back
        while caller and caller.f_globals.get("__name__") != __name__:
            if package(caller) == "arraylib":
                return True
            caller = caller.f_back
        return False

    previous = sys.getprofile()
    sys.setprofile(watch)
    try:
        yield found
    finally:
        sys.setprofile(previous)
