"""Questions whose answer is the letters of the true statements."""

import re
from collections.abc import Mapping
from typing import Any

from arraylib.check.keys import Key
from arraylib.check.verdict import CORRECT, BadQuestion, Verdict, WrongForm, wrong

# A key does not list the statements, so any of these may be a label.
_USUAL_LABELS = "abcdefgh"


def make_key(expected: str, probes: Mapping[str, str], mistakes: Mapping[str, str]) -> Key:
    if probes:
        if mistakes or not set(expected) <= set(probes):
            raise BadQuestion("Give a probe for every statement, true or false, and no mistakes=.")
        return {"expected": expected, "mistakes": [], "probes": dict(probes)}
    if not all(re.fullmatch("[a-z]+", each) for each in (expected, *mistakes.values())):
        raise BadQuestion('Give the expected choice and each mistake as small letters: "ac".')
    return {"expected": expected, "mistakes": [list(pair) for pair in mistakes.items()]}


def judge(answer: Any, key: Key) -> Verdict:
    given, expected = letters(answer), set(key["expected"])
    if given == expected:
        return CORRECT
    labels = expected.union(key.get("probes", _USUAL_LABELS), *(own for _, own in key["mistakes"]))
    if not given or given - labels:
        return wrong("Give the letters that label the true statements, and no other words.")
    if probes := key.get("probes"):
        # The same for every selection, or a few tries would give the answer away.
        lines = (f"{letter}. {probe}" for letter, probe in sorted(probes.items()))
        return wrong("\n".join(["Test each statement, with these in mind:", *lines]))
    for hint, own in key["mistakes"]:
        if set(own) == given:
            return wrong(hint)
    # Failing that, the hint of a mistake that is part of this one.
    for hint, own in key["mistakes"]:
        if set(own) ^ expected <= given ^ expected:
            return wrong(hint)
    return wrong("That is not the right selection. Test each statement on its own.")


def letters(answer: Any) -> set[str]:
    if isinstance(answer, list | tuple | set) and all(isinstance(x, str) for x in answer):
        answer = " ".join(answer)
    if not isinstance(answer, str):
        raise WrongForm('Give the letters in quotes, like "xy".')
    return set(re.findall("[a-z]", re.sub(r"\band\b", "", answer.lower())))
