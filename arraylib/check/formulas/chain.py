"""Checks a student's derivation line by line, up to the first line that is at fault."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import takewhile, zip_longest
from typing import Any, Literal

import numpy as np
import sympy as sp

from arraylib.check.formulas import expression, progress
from arraylib.check.formulas.answers import (
    HATS_AS_SYMBOLS,
    Points,
    as_formulas,
    factors_among,
    plain_name,
    reading_of,
    variables,
)
from arraylib.check.formulas.letters import Letter, written_out
from arraylib.check.formulas.statements import Statement, read_statements
from arraylib.check.keys import Key, unpack
from arraylib.check.verdict import Reading, Verdict, WrongForm, wrong
from arraylib.symbolic.language.functions import table_name
from arraylib.symbolic.language.paper import GREEK, NAME
from arraylib.symbolic.language.reading import Formula, in_python_syntax, names_in, read

_VARIABLE = re.compile(rf",\s*\(?\s*({NAME})\s*,")  # of a sum or an integral
_ON_DIFFERENTIALS = (
    "Write a derivative as diff(f, x), and an integral as Integral(f, x, a, b), with no dx."
)


@dataclass
class Line:
    """One formula. A "step" equals the start, and an "aside" is a true equation beside them."""

    number: int
    typed: str
    role: Literal["step", "definition", "aside"] = "step"
    reading: Reading = field(default_factory=Reading)
    #: In Python's syntax, with the student's letters written out.
    text: str = ""
    value: sp.Expr = sp.nan
    #: Whether an equals sign joins it to the line before.
    follows: bool = False
    fault: Verdict | None = None

    @property
    def label(self) -> str:
        return str(self.number) if self.role == "step" else f"{self.number} ({self.role})"


class Chain:
    """The `lines` of an answer, each with its role. The last may have a `fault`."""

    def __init__(self, answer: Any, key: Key) -> None:
        self._key = key
        self._points: Points = key.get("points", HATS_AS_SYMBOLS)
        self._symbols = set(key["points"] if "points" in key else key.get("symbols", ()))
        statements = read_statements(answer, self._symbols)
        self._letters = {
            plain_name(name): Letter(read(text).tree)
            for name, text in key.get("letters", {}).items()
        }
        self._factors = self._names_of_numbers(statements)
        for statement in reversed(statements):  # A letter may be defined below its first use.
            if statement.defines:
                with suppress(ValueError):  # reported when its line is reached
                    self._define(statement)
        self._chain_names: set[str] = set()
        self.lines: list[Line] = []
        for statement, following in zip_longest(statements, statements[1:]):
            self._add(statement, is_continued=bool(following and following.continues))
            if self.fault:
                return
        self._refuse_closing_asides()

    @property
    def fault(self) -> Verdict | None:
        return self.lines[-1].fault if self.lines else None

    def _names_of_numbers(self, statements: list[Statement]) -> set[str]:
        """The question's symbols, the letters that are no functions, and the running variables."""
        formulas = [self._key.get("start", ""), *(x for each in statements for x in each.sides)]
        defined = [each.names for each in statements if each.defines]
        names = {
            *self._symbols,
            *self._letters,
            *map(plain_name, _VARIABLE.findall(" ; ".join(formulas))),
            *(name for names in defined for name in names),
        }
        functions = {names[0] for names in defined if len(names) > 1}
        return factors_among(names - functions, " ".join(formulas))

    def _define(self, statement: Statement) -> None:
        letter, *parameters = statement.names
        body = read(statement.sides[0], factors=self._factors).tree
        self._letters[letter] = Letter(body, tuple(parameters))

    def _add(self, statement: Statement, is_continued: bool) -> None:
        """Add a line for each side of the statement, and stop at a fault."""
        sides = list(statement.sides)
        letter = statement.letter
        if not statement.defines and letter[:1] == "d" and letter[1:] in self._letters:
            sides.insert(0, statement.head)  # du = -sin(theta)*dtheta is a claim, and is checked
        defines = statement.defines and letter not in self._chain_names
        differentials = set(map(plain_name, re.findall(r"\bd\w+", " ".join(sides))))
        for place, typed in enumerate(sides):
            line = Line(len(self.lines) + 1, typed, follows=bool(place) or statement.continues)
            self.lines.append(line)
            try:
                self._read(line, differentials)
                if defines and not place:
                    self._take_definition(line, statement)
                elif letter in self._symbols and self._is_foreign(line) and len(sides) == 1:
                    # psi = beta*d*cos(theta) only recalls what the question's symbol means.
                    self._show_as_definition(line, statement)
                else:
                    self._check(line, opens=not place and (len(sides) > 1 or is_continued))
            except (WrongForm, ValueError) as error:
                line.fault = wrong(f"Line {line.number} cannot be read. {error}")
            if self.fault:
                if line.fault and not place and not defines and letter in self._symbols:
                    remark = f"{statement.head} is the question's symbol, and cannot be defined."
                    line.fault = wrong(line.fault.hint, f"{line.fault.detail} {remark}".strip())
                return

    def _read(self, line: Line, differentials: set[str]) -> None:
        """Fill in the line's text, value and reading. Raises WrongForm or ValueError."""
        if "≈" in line.typed:
            raise WrongForm("Every line here is exact, so use no ≈.")
        if re.search(r"(?<!\w)[d∂][²\d^*]*\s*/\s*[d∂][^\W\d]", line.typed):
            raise WrongForm("Write a derivative as diff(f, x).")
        self._refuse_letter_as_function(line.typed)
        formula: Formula | None = None
        try:
            formula = read(line.typed, factors=self._factors)
        except ValueError:
            if "!" not in line.typed:  # Only sympy reads N!.
                raise
        if formula:
            line.text = written_out(formula, self._letters, differentials)
        else:
            line.text = in_python_syntax(line.typed)
        line.value = scalar(line.text, self._points)
        line.reading = reading_of(formula) if formula else Reading(line.text)

    def _refuse_letter_as_function(self, typed: str) -> None:
        """After g = sin(r)/r, g(r) may be g or g times r."""
        for name, argument in re.findall(rf"({NAME})\(({NAME})\)", typed):
            letter = self._letters.get(plain_name(name))
            if letter and not letter.parameters and argument in names_in(letter.body):
                raise WrongForm(
                    f"{name}({argument}) has two meanings. Write {name} alone, or "
                    f"{name}*{argument} for the product."
                )

    def _take_definition(self, line: Line, statement: Statement) -> None:
        """Define the letter. If it equals the start, as the AF of `AF = …` does, it is a step."""
        self._define(statement)
        if "points" in self._key and self._difference_from_start(line) is None:
            self._chain_names.add(statement.letter)
        else:
            self._show_as_definition(line, statement)

    def _is_foreign(self, line: Line) -> bool:
        """Whether the line has symbols, and none of them is the question's."""
        names = variables([line.value])
        return bool(names) and names.isdisjoint(self._symbols)

    def _show_as_definition(self, line: Line, statement: Statement) -> None:
        head = reading_of(read(statement.head))
        line.role, line.typed = "definition", f"{statement.head} = {line.typed}"
        text, latex = line.reading
        line.reading = Reading(f"{head.text} = {text}", latex and f"{head.latex} = {latex}")

    def _check(self, line: Line, opens: bool) -> None:
        """Find the line's role, or its fault. It `opens` an equation if an equals sign follows."""
        if "points" not in self._key:
            return
        fault = self._difference_from_start(line)
        before = self.lines[-2] if line.follows and len(self.lines) > 1 else None
        if fault is None:
            # An aside does not equal the start. One such as Δ/Σ only names the chain.
            if before and before.role == "aside" and not self._is_foreign(before):
                self._refuse_aside(before)
        elif before is None and opens:
            line.role = "aside"
        elif before is None or before.role == "step":
            line.fault = fault
        elif expression.agree_anywhere(line.value, before.value, self._points):
            text, latex = line.reading
            line.role, line.typed = "aside", f"= {line.typed}"
            line.reading = Reading(f"= {text}", latex and f"= {latex}")
        elif before.role == "definition":
            line.fault = fault
        elif self._has_letters(before):
            line.fault = wrong(
                f"Line {line.number} does not equal line {before.number}, and neither of them "
                "equals the start."
            )
        else:
            self._refuse_aside(before)

    def _has_letters(self, line: Line) -> bool:
        """Whether the line as written differs from the line with its letters written out."""
        return line.text.replace("1j", "j") != line.reading.text.removeprefix("= ")

    def _refuse_aside(self, line: Line) -> None:
        """Take the equation that has this side for a wrong step, and end the chain there."""
        while line.follows and line.number > 1 and self.lines[line.number - 2].role == "aside":
            line = self.lines[line.number - 2]
        del self.lines[line.number :]
        line.role, line.fault = "step", self._difference_from_start(line)

    def _refuse_closing_asides(self) -> None:
        """Equations after the last step lead nowhere, so they were meant as steps."""
        closing = takewhile(lambda line: line.role != "step", reversed(self.lines))
        # Those that only spell out a letter, as in "where k = … = …", are in order.
        if openings := [line for line in closing if line.role == "aside" and not line.follows]:
            self._refuse_aside(openings[-1])

    def _difference_from_start(self, line: Line) -> Verdict | None:
        """The verdict on the line as a step. None if it equals the start."""
        formula, key = line.value, self._key
        if unknown := expression.unknown_symbols([formula], key):
            advice = _advice_on(variables([formula]) - self._symbols, self._factors)
            return wrong(f"Line {line.number} cannot be read. It has {unknown}. {advice}")
        # Reading takes a derivative, and its parts are then not those that the student wrote.
        is_as_written = not progress.count("diff", line.text)
        verdict = expression.compare([formula], key, is_as_written)
        if not formula.free_symbols and np.ptp(np.abs(unpack(key["expected"]))):  # the start varies
            verdict = wrong("It has lost its symbols.")
        if verdict.status == "correct":
            return None
        steps = [x for x in self.lines[: line.number - 1] if x.role == "step"]
        before = f"line {steps[-1].number}" if steps else "the start"
        hint = f"Line {line.number} does not follow from {before}. {verdict.hint}"
        remark = (
            "The mistake may also be in a letter that it uses." if self._has_letters(line) else ""
        )
        return wrong(hint, f"{verdict.detail} {remark}".strip())


def scalar(text: str, points: Points = HATS_AS_SYMBOLS) -> sp.Expr:
    """The text's one scalar. It may call only the table's functions, and not `simplify`, say."""
    for name in re.findall(rf"({NAME})\s*\(", text):
        if not table_name(name):
            raise WrongForm(f"{name} is no function here. {_instead_of(name)}")
    formulas = as_formulas(text, points)
    if len(formulas) != 1:
        raise WrongForm("Write one formula to a line, and no vector.")
    return formulas[0]


def _is_one_letter(name: str) -> bool:
    stem = plain_name(name.partition("_")[0]).rstrip("0123456789")
    return len(stem) == 1 or stem in GREEK.values()


def _instead_of(name: str) -> str:
    """What to write in place of a call of this name."""
    if meant := table_name(name.lower()) or table_name(name.capitalize()):
        return f"It is spelled {meant}."
    if name.lower() in ("int", "integrate", "derivative") or (
        name[0] == "d" and _is_one_letter(name[1:])
    ):
        return _ON_DIFFERENTIALS
    if name in ("Σ", "summation"):
        return "Write a sum as Sum(f, n, 0, N)."
    if _is_one_letter(name):
        return f"For a product, write {name}*(…). For a function, define it: {name}(x) = …"
    return "Use functions such as sin, exp, Sum, Integral and diff, and do each step yourself."


def _advice_on(unknown: set[str], factors: set[str]) -> str:
    """What to do about names that are neither the question's nor defined."""
    if any(name[0] == "d" and name[1:] in factors for name in unknown):
        return f"{_ON_DIFFERENTIALS} A product with d needs its *."
    if any(name.endswith("prime") for name in unknown):
        return "Write a derivative as diff(f, x), or define it first, as in g' = diff(g, r)."
    if "i" in unknown:
        return "Write j for the imaginary unit."
    if any(name.startswith(("sin", "cos", "tan", "exp")) for name in unknown):
        return "Put brackets round what a function acts on, as in cos(theta)."
    if unknown & factors:
        return "The variable of a sum or an integral has no value outside it."
    return "Use the question's symbols, or define a letter on a line of its own, as in k = 2*pi."
