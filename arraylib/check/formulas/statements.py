"""Cuts a student's derivation into statements, and tells which of them define a letter."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from arraylib.check.formulas.answers import CONSTANTS, plain_name
from arraylib.check.verdict import WrongForm
from arraylib.symbolic.language.functions import table_name
from arraylib.symbolic.language.paper import GREEK, NAME, with_backslashes

_MOST_LINES = 30  # No derivation in the course needs ten, and each line takes time to check.
_HEAD = re.compile(rf"\\?({NAME})(?:\(\s*(\\?{NAME}(?:\s*,\s*\\?{NAME})*)\s*\))?")
_LAPLACIAN_AS_NAME = re.compile(rf"^∇(?:²|\^2|\*\*2) *{NAME} *=")
_INTRODUCTION = re.compile(r"(?i)(?:let|where|with|put|set|define|substitute)\s+(?=[^=]+=)")
_BETWEEN_STATEMENTS = re.compile(
    rf";|,?\s(?=(?:where|with)\s[^=]+=)|(?:,|\sand\s)\s*(?=\\?{NAME}\s*:?=)"
)


@dataclass(frozen=True)
class Statement:
    """Formulas joined by equals signs."""

    sides: tuple[str, ...]
    #: The q of `q = …`, or the F(u) of `F(u) = …`, which is not among the sides.
    head: str = ""
    #: Whether it begins with an equals sign.
    continues: bool = False
    #: Whether the head is a letter for other lines to use, and not just the name of the chain.
    defines: bool = False

    @property
    def names(self) -> list[str]:
        """The plain names in the head: the letter, and then its parameters."""
        return list(map(plain_name, re.findall(NAME, self.head)))

    @property
    def letter(self) -> str:
        return self.names[0] if self.head else ""


def read_statements(answer: Any, symbols: Collection[str]) -> list[Statement]:
    """The statements, without comments. The question's `symbols` cannot be defined anew."""
    if isinstance(answer, list | tuple) and all(isinstance(x, str | sp.Expr) for x in answer):
        answer = "\n".join(map(_as_text, answer))
    if not isinstance(answer, str):
        raise WrongForm('Give the lines as text, between """ and """, one formula to a line.')
    texts = [
        text.strip()
        for line in with_backslashes(answer).splitlines()
        for text in _BETWEEN_STATEMENTS.split(line.partition("#")[0])
    ]
    statements = [each for text in texts if (each := _statement(text, symbols)).sides]
    if sum(len(each.sides) for each in statements) > _MOST_LINES:
        raise WrongForm(f"Keep the derivation to {_MOST_LINES} lines.")
    taken = {*symbols, *CONSTANTS, "I"}
    return [
        replace(each, defines=each.letter not in taken and _defines(place, statements))
        for place, each in enumerate(statements)
    ]


def _as_text(line: str | sp.Expr) -> str:
    """A sympy expression as text, with plain names for symbols such as \\ell."""
    if isinstance(line, str):
        return line
    return str(line.xreplace({x: sp.Symbol(plain_name(x.name)) for x in line.atoms(sp.Symbol)}))


def _statement(text: str, symbols: Collection[str]) -> Statement:
    """One statement. It `defines` so far only if it says so, by := or by a word such as "let"."""
    introduction = _INTRODUCTION.match(text)
    text = text[introduction.end() :] if introduction else text
    text = _LAPLACIAN_AS_NAME.sub("laplacian =", text)
    if not re.search(r"(?<![\w'])'", text):  # an opening quote
        text = re.sub(r"(?<=\w)['′]+", lambda primes: "_prime" * len(primes[0]), text)
    sides = [side.strip() for side in re.split(":?=", text)]
    if len(sides) == 2 and _is_new_name(sides[1], symbols) and not sides[0].isidentifier():
        sides = sides[::-1] if sides[0] else sides  # cos(theta) = u
    head = ""
    if len(sides) > 1 and (found := _HEAD.fullmatch(sides[0])):
        is_formula = found[2] and (table_name(found[1]) or plain_name(found[1]) in symbols)
        head = "" if is_formula else sides.pop(0)
    formulas = tuple(side for side in sides if side not in ("", "..."))
    return Statement(formulas, head, text.startswith("="), bool(introduction) or ":=" in text)


def _is_new_name(text: str, symbols: Collection[str]) -> bool:
    return text.isidentifier() and plain_name(text) not in {*symbols, *CONSTANTS, "I"}


def _defines(place: int, statements: list[Statement]) -> bool:
    """Whether the head is a letter: it is said to be, or is used, or is a small one on its own."""
    statement, later = statements[place], statements[place + 1 :]
    letter = statement.letter
    if not letter or table_name(letter):
        return False
    formulas = " ".join(side for each in statements for side in each.sides)
    is_used = any(
        letter == plain_name(name) or len(letter) == 1 and _is_run_with(letter, name)
        for name in re.findall(NAME, formulas)
    )
    is_small = letter in GREEK.values() or len(letter) == 1 and letter.islower()
    is_alone = (
        len(statement.sides) == 1
        and bool(later)
        and not later[0].continues
        and sum(each.letter == letter for each in statements) == 1
    )
    return statement.defines or is_used or (is_small and is_alone)


def _is_run_with(letter: str, name: str) -> bool:
    """Whether the name is the letter with one neighbour, as in dg or jk."""
    return len(name) == 2 and letter in name and letter.islower() and name != "pi"
