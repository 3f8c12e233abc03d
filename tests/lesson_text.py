"""Reads the numbers that a lesson's prose quotes, so that a test fails when one is wrong.

    lesson = Lesson("04")
    count, spacing = lesson.given("for N = {} and d = {}\\lambda")
    lesson.says("a level of {} dB", level_by_another_route)

In a phrase, `{}` stands for a number and `…` for any text within the cell. Spaces, dollar signs,
asterisks and LaTeX's spacing are ignored. A phrase that occurs several times must be right in each.
"""

import ast
import re
from decimal import Decimal
from pathlib import Path

import nbformat

from arraycourse import material

_NUMBER = r"-?\d+(?:,\d{3}(?!\d))*(?:\.\d+)?(?:\\times10\^(?:\{-?\d+\}|\d))?"
_IGNORED = re.compile(r"\\q?quad|\\[,;:! ]|\\(?=%)|[$*]")
# Each result is quoted with a decimal point, in decibels or as a percentage. A plain whole
# number is mostly a count or a factor in a formula.
_MUST_BE_TESTED = re.compile(r"\d+\.\d+|\d+(?= ?(?:%|dB|\\text\{ ?dB))")
# Numbers of sections, results and examples; code; and the addresses of links.
_NO_QUANTITY = re.compile(
    r"^#+ [\d.]+|\\tag\{.*?\}|(?<![\w}\\])\(\d+\.\d+\)|(?:[Ss]ections?|[Ee]xamples?|§) ?\d+\.\d+"
    r"(?:(?:,| and| to) \d+\.\d+)*|```.*?```|`.*?`|\]\(.*?\)",
    re.M | re.S,
)


def _plain(text):
    text = _IGNORED.sub("", text).replace("−", "-").replace("{,}", ",")
    return re.sub(r"[^\S\n]+", " ", text)


def _pattern(phrase):
    parts = {"{}": rf"(?<![\d.])({_NUMBER})(?!\.?\d)", "…": ".*?"}
    pieces = re.findall(r"\{\}|\S", _plain(phrase))
    return re.compile(r"\s*".join(parts.get(piece, re.escape(piece)) for piece in pieces), re.S)


def _decimal(quoted):
    return Decimal(re.sub(r"[,{}]", "", quoted.replace(r"\times10^", "e")))


def count_words(markdown):
    not_prose = r"```.*?```|^[#|].*?$|\$\$.*?\$\$|\$.*?\$|\]\(.*?\)|</?[a-z]+>"
    prose = re.sub(not_prose, " ", markdown, flags=re.M | re.S)
    return len(re.findall(r"[A-Za-z][\w'-]*", prose))


class Lesson:
    def __init__(self, name):
        self.cells = nbformat.read(material.find_lesson(name), 4).cells
        self._texts = [_plain(cell.source) for cell in self.cells if cell.cell_type == "markdown"]

    def _quoted(self, phrase):
        """The numbers in each occurrence of the phrase."""
        found = [match for text in self._texts for match in _pattern(phrase).finditer(text)]
        assert found, f"The lesson does not say: {phrase}"
        return [[_decimal(number) for number in match.groups()] for match in found]

    def given(self, phrase):
        """The data of a problem, as the lesson states them: one number, or a list of several."""
        first, *others = self._quoted(phrase)
        assert all(other == first for other in others), f"It has several values: {phrase}"
        numbers = [int(n) if n.as_tuple().exponent == 0 else float(n) for n in first]
        return numbers[0] if len(numbers) == 1 else numbers

    def says(self, phrase, *values, within=None):
        """The lesson's numbers are these values, rounded to the digits shown or else `within`."""
        for numbers in self._quoted(phrase):
            for number, value in zip(numbers, values, strict=True):
                # A little over half a unit, since work by hand rounds on the way.
                allowed = within or 0.6 * 10.0 ** number.as_tuple().exponent
                assert abs(float(number) - value) <= allowed, f"{phrase}: {number}, not {value}"

    def words_of_prose(self):
        """Formulas, tables, headings and code apart."""
        text = "\n".join(cell.source for cell in self.cells if cell.cell_type == "markdown")
        return count_words(text)

    def run(self, *phrases):
        """The names that the lesson's imports define, and its code cells with these phrases."""
        names = {}
        for cell in self.cells:
            wanted = any(phrase in cell.source for phrase in ("import numpy", *phrases))
            if cell.cell_type == "code" and wanted:
                exec(cell.source, names)
        return names

    def unread_numbers(self, tests: Path):
        """Each quoted result that no phrase in this file of tests reads, in its context."""
        calls = [n for n in ast.walk(ast.parse(tests.read_bytes())) if isinstance(n, ast.Call)]
        patterns = [
            _pattern(call.args[0].value)
            for call in calls
            if getattr(call.func, "attr", "") in ("says", "given")
            and isinstance(call.args[0], ast.Constant)
        ]
        for text in self._texts:
            spans = [match.span() for match in _NO_QUANTITY.finditer(text)]
            if text.startswith("Further reading"):
                continue
            for match in (match for pattern in patterns for match in pattern.finditer(text)):
                spans += [match.span(group + 1) for group in range(len(match.groups()))]
            for number in _MUST_BE_TESTED.finditer(text):
                if not any(start <= number.start() < end for start, end in spans):
                    yield f"{number[0]} in: {text[max(number.start() - 40, 0) : number.end() + 20]}"


def read_outs(explorer, preset=None, **values):
    """An explorer's read-outs by their labels, after this preset and then these settings."""
    if preset:
        explorer._preset(preset)
    explorer.set(**values)
    return dict(explorer._picture.frame["readouts"])


def reading(explorer, label, preset=None, **values):
    """The number that begins the one read-out whose label begins so."""
    shown = read_outs(explorer, preset, **values)
    (text,) = (text for name, text in shown.items() if name.startswith(label))
    return float(_decimal(re.match(_NUMBER, _plain(text).lstrip("+"))[0]))
