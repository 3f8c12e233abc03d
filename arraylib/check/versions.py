"""The versions of a question whose numbers vary, and which of them a student gets.

A student's number must choose the same version in every later release, so `table` and `chosen`
never change their results.
"""

import hashlib
import itertools
import math
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import Decimal
from typing import Any

from arraylib.check.verdict import BadQuestion

#: The variable, in an exercise's first cell, that chooses a student's own numbers.
STUDENT_NUMBER = "student_number"
#: A number in a prompt that varies. It may be a formula by itself.
VARYING = re.compile(
    r"""
    (?P<opening>\$)? \{\{
    (?:
        \ *(?P<name>[^\W\d]\w*) (?: : (?P<plus>\+)? (?:\.(?P<places>\d)f)? )?\ *  # {{name:+.2f}}
        | (?P<standard> [+-]?\d+ (?:\.(?P<decimals>\d+))? )  # or its standard value, {{+0.50}}
    )
    \}\} (?(opening)(?P<closing>\$)?)
    """,
    re.VERBOSE,
)
# In a formula, these take only the next character unless braces follow.
_TAKES_A_GROUP = ("^", "_", "}", "frac", "sqrt")

Numbers = dict[str, Any]
STANDARD = 0  # the version with the first value of every list

_MOST_VERSIONS = 40  # Each adds to the key, and to the time that `release` takes.
_MOST_COMBINATIONS = 100_000  # All are listed and shuffled, which beyond this takes seconds.

#: Each question's versions, the standard one first, once its cell has run.
tables: dict[str, list[Numbers]] = {}
# While `trying` is open: the version to give, and the questions that have asked for theirs.
_trial: ContextVar[tuple[int, set[str]] | None] = ContextVar("trial", default=None)


class Given:
    """One version's numbers, as attributes."""

    def __init__(self, numbers: Numbers, standard: Numbers) -> None:
        vars(self).update(numbers)
        self._numbers, self._standard = numbers, standard  # A working's key stores both.

    def __repr__(self) -> str:
        return ", ".join(f"{name} = {value}" for name, value in self._numbers.items())


def standard_version(given: Given) -> Given:
    """The same question's numbers for a student who typed no student number."""
    return Given(given._standard, given._standard)


def plain_number(typed: object) -> str:
    """One form for 12345, "012345" and " 12 345". Empty for a blank, None or three dots."""
    text = "".join(unicodedata.normalize("NFKC", str(typed)).casefold().split())
    return "" if text in ("none", "ellipsis", "...") else text.lstrip("0")


def table(choices: Mapping[str, Sequence[float]], together: bool) -> list[Numbers]:
    """The numbers of each version: the standard ones, then a fixed shuffle of the others."""
    for name, values in choices.items():
        is_list = isinstance(values, list | tuple | range) and len(values)
        if not is_list or not all(isinstance(value, int | float) for value in values):
            raise BadQuestion(f"Give {name} as a list of plain numbers, the standard one first.")
    sizes = [len(values) for values in choices.values()]
    if together:
        if len(set(sizes)) > 1:
            raise BadQuestion("With together=True, every list needs the same length.")
        picks = [(k,) * len(sizes) for k in range(sizes[0])]  # A pick has an index for each list.
    elif math.prod(sizes) > _MOST_COMBINATIONS:
        raise BadQuestion(f"Give fewer values: only {_MOST_VERSIONS} combinations are used.")
    else:
        standard, *others = itertools.product(*map(range, sizes))
        picks = [standard, *sorted(others, key=lambda pick: _hash(str(pick)))][:_MOST_VERSIONS]
    return [{n: choices[n][k] for n, k in zip(choices, pick, strict=True)} for pick in picks]


def chosen(question: str, count: int, namespace: Mapping[str, Any]) -> int:
    """The version, of `count`, that the student number stands for, unless `trying` sets one."""
    if trial := _trial.get():
        version, asked = trial
        asked.add(question)
        return version % count
    number = plain_number(namespace.get(STUDENT_NUMBER))
    if not number:
        return STANDARD
    # Not the standard version, whose worked answer is public, unless there is little choice.
    first = 1 if count > 2 else STANDARD
    return first + _hash(f"{question}/{number}") % (count - first)


@contextmanager
def trying(version: int) -> Iterator[set[str]]:
    """While this is open every question has that version. Collects those that are asked for."""
    asked: set[str] = set()
    token = _trial.set((version, asked))
    try:
        yield asked
    finally:
        _trial.reset(token)


def lists_meant(varying: re.Match[str], standard: Numbers) -> list[str]:
    """The names of the lists that a match of VARYING can stand for. There should be one."""
    if varying["name"]:
        return [name for name in standard if name == varying["name"]]
    return [name for name, value in standard.items() if value == float(varying["standard"])]


def filled_in(prompt: str, versions: list[Numbers], version: int) -> str:
    """The prompt with this version's numbers in place of each {{name}} or {{standard value}}."""

    def replace(found: re.Match[str]) -> str:
        names = lists_meant(found, versions[STANDARD])
        if found["name"] and not names:
            return found[0]  # In a copy from before lists had names, this is LaTeX.
        if len(names) != 1:
            raise BadQuestion(
                f"{{{{{found['standard']}}}}} must be the first value of exactly one list in "
                "check.given."
            )
        text = _as_written(versions[version][names[0]], found)
        if found["closing"]:  # A formula that is only this number becomes plain text.
            return text.replace("-", "−")
        before = prompt[: found.start()]
        in_formula = len(re.findall(r"(?<!\\)\$\$?", before)) % 2
        if in_formula and before.endswith(_TAKES_A_GROUP) and not found["opening"]:
            return f"{{{text}}}"
        return (found["opening"] or "") + text

    return VARYING.sub(replace, prompt)


def _as_written(value: float, varying: re.Match[str]) -> str:
    """With the sign and the decimals asked for, but never rounded: it is what is graded."""
    sign = "+" if varying["plus"] or (varying["standard"] or "").startswith("+") else ""
    places = varying["places"] or len(varying["decimals"] or "")
    every_digit = format(Decimal(f"{value:.12g}"), f"{sign}f")  # never 1e-05, which is no LaTeX
    return max(every_digit, f"{value:{sign}.{places}f}", key=len)


def _hash(text: str) -> int:
    """The same in every run and on every platform, as Python's own hash is not."""
    return int.from_bytes(hashlib.sha256(text.encode(errors="replace")).digest()[:8])
