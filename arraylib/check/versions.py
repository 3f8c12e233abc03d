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
from typing import Any

from arraylib.check.verdict import BadQuestion

#: The variable, in an exercise's first cell, that chooses a student's own numbers.
STUDENT_NUMBER = "student_number"
#: A number in a prompt that varies, written as its standard value. It may be a formula by itself.
VARYING = re.compile(r"(\$)?\{\{([+-]?\d+(?:\.(\d+))?)\}\}(?(1)(\$)?)")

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


def filled_in(prompt: str, versions: list[Numbers], version: int) -> str:
    """The prompt with this version's numbers in place of each {{standard value}}."""

    def replace(found: re.Match[str]) -> str:
        opening_dollar, standard, decimals, closing_dollar = found.groups("")
        names = [name for name, value in versions[STANDARD].items() if value == float(standard)]
        if len(names) != 1:
            raise BadQuestion(
                f"{{{{{standard}}}}} must be the first value of exactly one list in check.given."
            )
        value = versions[version][names[0]]
        sign = "+" if standard.startswith("+") else ""
        # With every digit that the value has, and at least as many decimals as the standard one.
        text = max(f"{value:{sign}.12g}", f"{value:{sign}.{len(decimals)}f}", key=len)
        # A formula that is only this number becomes plain text, without its dollar signs.
        return text.replace("-", "−") if closing_dollar else opening_dollar + text

    return VARYING.sub(replace, prompt)


def _hash(text: str) -> int:
    """The same in every run and on every platform, as Python's own hash is not."""
    return int.from_bytes(hashlib.sha256(text.encode(errors="replace")).digest()[:8])
