"""Questions whose answer is the letters of the true statements."""

import re
from collections.abc import Mapping
from typing import Any

from arraylib.check.keys import Key
from arraylib.check.verdict import CORRECT, BadQuestion, Verdict, WrongForm, wrong

# A key without probes does not list the statements, so any of these may be a label.
_USUAL_LABELS = "abcdefgh"

#: The first wrong selection for each question in this kernel.
first_tries: dict[tuple[str, ...], set[str]] = {}


def make_key(expected: str, probes: Mapping[str, str] | None, mistakes: Mapping[str, str]) -> Key:
    """The right letters, with either the probes or the listed wrong selections."""
    if probes:
        if mistakes or not set(expected) <= set(probes):
            raise BadQuestion("Give a probe for every statement, true or false, and no mistakes=.")
        return {"expected": expected, "mistakes": [], "probes": dict(probes)}
    if not all(re.fullmatch("[a-z]+", each) for each in (expected, *mistakes.values())):
        raise BadQuestion('Give the expected choice and each mistake as small letters: "ac".')
    return {"expected": expected, "mistakes": [list(pair) for pair in mistakes.items()]}


def judge(answer: Any, key: Key) -> Verdict:
    """Correct for exactly the right letters. Otherwise wrong, with two probes or a listed hint."""
    given, expected = letters(answer), set(key["expected"])
    if given == expected:
        return CORRECT
    listed = [(hint, set(selection)) for hint, selection in key["mistakes"]]
    labels = expected.union(key.get("probes", _USUAL_LABELS), *dict(listed).values())
    if not given or given - labels:
        return wrong("Give the letters that label the true statements, and no other words.")
    misjudged = given ^ expected
    if probes := key.get("probes"):
        # Name one misjudged statement and one other, so that the hint does not tell which it is.
        judged_rightly = sorted(probes.keys() - misjudged, key=probes.get)  # by the probe's text
        pair = sorted([min(misjudged), *judged_rightly[:1]])
        heading = f"You have misjudged at least one of {' and '.join(pair)}."
        return _with_probes(heading, {letter: probes[letter] for letter in pair})
    for hint, selection in listed:
        if selection == given:
            return wrong(hint)
    # Failing that, the hint of a listed selection whose errors are all among the student's.
    for hint, selection in listed:
        if (selection ^ expected) <= misjudged:
            return wrong(hint)
    return wrong("That is not the right selection. Test each statement on its own.")


def for_repeated_tries(name: str, answer: Any, key: Key, verdict: Verdict) -> Verdict:
    """Keep the verdict on a question's first wrong selection, and give any other all the probes.

    A new pair of probes for each try would let a student find the answer by elimination.
    """
    if "probes" not in key or "misjudged" not in verdict.hint:
        return verdict
    question = (name, *key["probes"].values())
    if first_tries.setdefault(question, letters(answer)) == letters(answer):
        return verdict
    return _with_probes("Test each statement, with these in mind:", key["probes"])


def _with_probes(heading: str, probes: Mapping[str, str]) -> Verdict:
    return wrong("\n".join([heading, *(f"{key}. {probes[key]}" for key in sorted(probes))]))


def letters(answer: Any) -> set[str]:
    """The letters in text such as "a and C", or in a list of texts."""
    if isinstance(answer, list | tuple | set) and all(isinstance(x, str) for x in answer):
        answer = " ".join(answer)
    if not isinstance(answer, str):
        raise WrongForm('Give the letters in quotes, like "xy".')
    return set(re.findall("[a-z]", re.sub(r"\band\b", "", answer.lower())))
