"""Reads the text of a chain: ``left = right ; condition # reason`` on each line."""

import re
from dataclasses import dataclass

from ..language.paper import with_backslashes
from ..language.reading import Formula, read

_LINE = re.compile(
    r"(?P<left>[^=≈:~]*)(?P<relation>:=|~=|≈|=)(?P<right>[^;=≈]+)(?:;(?P<condition>.+))?"
)


@dataclass(frozen=True)
class Line:
    """A line with no ``left`` continues from the right side of the line before."""

    left: Formula | None
    relation: str
    right: Formula
    reason: str
    #: What to solve the line for. It is then a premise of the lines that follow.
    unknown: Formula | None = None
    #: The variable of an approximation, and what it tends to.
    limit: tuple[Formula, Formula] | None = None

    @property
    def is_given(self) -> bool:
        """Whether it is a definition or a premise, which cannot be checked by itself."""
        return self.relation == ":=" or self.unknown is not None


def line_texts(chain: str) -> list[str]:
    """The lines of a chain. One with no relation sign of its own continues the one above."""
    texts: list[str] = []
    for text in filter(None, map(str.strip, with_backslashes(chain).splitlines())):
        if texts and not re.search("[=≈]", text.partition("#")[0]):
            formula, _, reason = texts.pop().partition("#")
            more_formula, _, more_reason = text.partition("#")
            text = f"{formula} {more_formula} # {reason.strip()} {more_reason.strip()}"
        texts.append(text)
    return texts


def parse_line(text: str) -> Line:
    """The parts of one line. Raises ValueError, with a remedy, if it is not of the form above."""
    statement, _, reason = text.partition("#")
    found = _LINE.fullmatch(statement.strip())
    if not found:
        raise ValueError("write one relation to a line, as `left = right  # reason`.")
    relation = found["relation"].replace("~=", "≈")
    left = read(found["left"]) if found["left"].strip() else None
    condition = (found["condition"] or "").strip()
    unknown, limit = None, None
    if condition.startswith("solve ") and relation == "=":
        unknown = read(condition.removeprefix("solve "))
    elif "->" in condition and relation == "≈":
        variable, _, target = condition.partition("->")
        limit = read(variable), read(target)
    elif condition:
        raise ValueError("after `;` comes `solve x` on a line with =, or `x -> 0` on one with ≈.")
    return Line(left, relation, read(found["right"]), reason.strip(), unknown, limit)
