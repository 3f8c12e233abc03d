"""Questions whose answer is the letters of the true statements."""

import re
from collections.abc import Mapping
from typing import Any

from arraylib.check.keys import Key
from arraylib.check.verdict import CORRECT, BadQuestion, Verdict, WrongForm, wrong

# A key does not list the statements, so any of these may be a label.
_USUAL_LABELS = "abcdefgh"


def make_key(expected: str, mistakes: Mapping[str, str]) -> Key:
    if not all(re.fullmatch("[a-z]+", letters) for letters in (expected, *mistakes.values())):
        raise BadQuestion('Give the expected choice and each mistake as small letters: "ac".')
    return {"expected": expected, "mistakes": [list(pair) for pair in mistakes.items()]}


def judge(answer: Any, key: Key) -> Verdict:
    given, expected = _letters(answer), set(key["expected"])
    if given == expected:
        return CORRECT
    labels = expected.union(_USUAL_LABELS, *(letters for _, letters in key["mistakes"]))
    if not given or given - labels:
        return wrong("Give the letters that label the true statements, and no other words.")
    for hint, letters in key["mistakes"]:
        if set(letters) == given:
            return wrong(hint)
    # Failing that, the hint of a mistake that is part of this one.
    for hint, letters in key["mistakes"]:
        if set(letters) ^ expected <= given ^ expected:
            return wrong(hint)
    return wrong("That is not the right selection. Test each statement on its own.")


def _letters(answer: Any) -> set[str]:
    if isinstance(answer, list | tuple | set) and all(isinstance(x, str) for x in answer):
        answer = " ".join(answer)
    if not isinstance(answer, str):
        raise WrongForm('Give the letters in quotes, like "xy".')
    return set(re.findall("[a-z]", re.sub(r"\band\b", "", answer.lower())))
