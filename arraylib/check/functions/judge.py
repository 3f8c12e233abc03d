"""The key of a function question, and the verdict on an answer."""

import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from types import FrameType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arraylib.check import crashes
from arraylib.check.functions import diagnosis
from arraylib.check.functions.examples import (
    agree,
    all_agree,
    arguments_of,
    brief,
    describe,
    expected_of,
    shape_remark,
)
from arraylib.check.keys import Key, pack, pack_rounded
from arraylib.check.numbers.values import as_numbers
from arraylib.check.verdict import CORRECT, NOT_ATTEMPTED, BadQuestion, Verdict, WrongForm, wrong

# The examples judge precision, and the unseen inputs the method. Otherwise a rounded constant,
# such as 3.1416, could pass the student's check and then lose the mark on a larger input.
_UNSEEN_SLACK = 10  # tolerances


def make_key(
    reference: Callable,
    examples: Sequence[tuple] | Mapping[str, tuple],
    unseen: Sequence[tuple],
    tolerance: float,
    allow: Sequence[str],
    forbid: Sequence[str],
    mistakes: Mapping[str, Callable],
) -> Key:
    """Each case's arguments and result, and each mistake's results for the examples."""
    descriptions = list(examples) if isinstance(examples, Mapping) else []
    examples = list(examples.values()) if isinstance(examples, Mapping) else examples
    if not examples or not unseen or not all(isinstance(c, tuple) for c in (*examples, *unseen)):
        raise BadQuestion("examples= and unseen= each need at least one tuple of arguments.")

    def case(arguments: tuple) -> Key:
        packed = [pack(argument) for argument in arguments]
        expected = as_numbers(reference(*arguments_of(packed)))
        if not np.isfinite(expected).all():
            raise BadQuestion("The reference function returns nan or inf for one of the inputs.")
        return {"arguments": packed, "expected": pack_rounded(expected)}

    def packed_results(mistake: Callable) -> list[Key]:
        return [pack_rounded(as_numbers(mistake(*arguments_of(c["arguments"])))) for c in cases]

    cases = [case(arguments) for arguments in examples]
    for each, about in zip(cases, descriptions, strict=False):
        each["about"] = about
    return {
        "examples": cases,
        "unseen": [case(arguments) for arguments in unseen],
        "tolerance": tolerance,
        "allow": list(allow),
        "forbid": list(forbid),
        "mistakes": [[hint, packed_results(mistake)] for hint, mistake in mistakes.items()],
    }


def judge(answer: Any, key: Key) -> Verdict:
    """Correct if the function returns the key's results, for the unseen cases too if it has any."""
    cases, expected = key["examples"], expected_of(key["examples"])
    results = results_of(answer, cases, key)
    if isinstance(results, Verdict):
        return results
    passed = [agree(result, target, key) for result, target in zip(results, expected, strict=True)]
    if failed := [k for k, is_right in enumerate(passed) if not is_right]:
        table = tuple(
            (describe(answer, case), brief(results[k]), brief(expected[k]), passed[k])
            for k, case in enumerate(cases)
        )
        return Verdict(
            "wrong",
            hint=diagnosis.diagnose(answer, results, passed, key),
            detail=shape_remark(results[failed[0]], expected[failed[0]]),
            table=table,
            headings=("Input", "Yours returns", "Expected"),
            picture=(answer, cases, results, failed),
        )
    unseen = key.get("unseen", [])  # The key in a student's notebook has none.
    lenient = key | {"tolerance": _UNSEEN_SLACK * key["tolerance"]}
    results = results_of(answer, unseen, key)
    if isinstance(results, Verdict) or not all_agree(results, expected_of(unseen), lenient):
        return wrong("Your function is right for the check's examples, but not for other inputs.")
    return CORRECT


def results_of(function: Any, cases: list[Key], key: Key | None) -> list[NDArray] | Verdict:
    """Its result for each case, or the verdict on why not. With no key, it may call anything."""
    if not callable(function):
        return wrong("The answer should be the function itself, made with def.")
    results = []
    for case in cases:
        arguments = arguments_of(case["arguments"])
        try:
            with _library_calls(key) as borrowed:
                result = function(*arguments)
        except NotImplementedError:
            return NOT_ATTEMPTED
        except (Exception, SystemExit) as error:
            # A name in the error could carry an input into the feedback, so that stays out of it.
            advice = crashes.meaning(error)
            hint = f"Your function raised {type(error).__name__}."
            if isinstance(error, NameError):
                return wrong(hint, f"{describe(function, case)}: {error}\n{advice}")
            return wrong(f"{hint} {advice}".strip(), f"{describe(function, case)}: {error}")
        if borrowed:
            hint = "Write the calculation yourself, without the library function that does it."
            return wrong(hint, f"Yours calls {borrowed[0]}.")
        if result is ...:
            return NOT_ATTEMPTED
        if result is None:
            return wrong("Your function returns nothing. Does it end with return?")
        try:
            results.append(as_numbers(result).copy())  # The next call may reuse the array.
        except WrongForm:
            return wrong("Your function should return numbers.", describe(function, case))
    return results


@contextmanager
def _library_calls(key: Key | None) -> Iterator[list[str]]:
    """Collect the calls into arraylib that are not allowed, and those to forbidden functions.

    Watching calls, not source text, sees through aliases and helper functions.
    """
    found: list[str] = []
    if key is None:
        yield found
        return
    allow, forbid = key["allow"], key["forbid"]

    def package(frame: FrameType) -> str:
        return str(frame.f_globals.get("__name__")).partition(".")[0]

    def watch(frame: FrameType, event: str, _: Any) -> None:
        """Note a banned call. Python's profiler calls this as each function starts and ends."""
        if event != "call" or frame.f_globals.get("__name__") == __name__:
            return
        name = frame.f_code.co_name
        if package(frame) in ("numpy", "scipy") and name in forbid:
            found.append(name)
        elif package(frame) == "arraylib" and name not in allow and not inside_arraylib(frame):
            owner = frame.f_locals.get("self")  # a dataclass's methods do not carry its name
            found.append(name if owner is None else type(owner).__name__)

    def inside_arraylib(frame: FrameType) -> bool:
        """Whether an allowed function made this call, and not the student."""
        caller = frame.f_back
        while caller and caller.f_globals.get("__name__") != __name__:  # as far up as this module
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
