"""Sets out a checked chain as one aligned table."""

import re
from collections.abc import Mapping, Sequence
from html import escape
from typing import NamedTuple

from ..language.typeset import name_latex

# Inline styles, since a notebook has no style sheet. Reasons are text, so that they can wrap.
_CELL = "border: none; vertical-align: baseline; padding: 0.3em 0.15em"
_FORMULA = f"{_CELL}; white-space: nowrap; max-width: none"
_ROW = (
    '<tr style="background: none; border: none">'
    f'<td style="{_FORMULA}; text-align: right">{{}}</td>'
    f'<td style="{_FORMULA}; text-align: left">{{}}</td>'
    f'<td style="{_CELL}; padding-left: 1.5em; text-align: left; opacity: 0.8">{{}}</td></tr>'
)
_TABLE = (
    '<table class="al-chain" style="font-size: 1em; table-layout: auto; margin: 0.3em auto">'
    '<caption style="caption-side: bottom; text-align: right; font-size: 0.8em; opacity: 0.7">'
    "{}</caption>{}</table>"
)


class Row(NamedTuple):
    """The sides are LaTeX, and the right one begins with the relation."""

    left: str
    right: str
    reason: str
    is_given: bool

    @property
    def note(self) -> str:
        """The reason, marked if the line is given and so not checked."""
        if not self.is_given:
            return self.reason
        return f"given: {self.reason}" if self.reason else "given"


def chain_bundle(rows: Sequence[Row], ranges: Mapping[str, tuple[float, float]]) -> dict[str, str]:
    """What Jupyter shows. The caption says in which ranges the check was made."""
    caption = ""
    if not all(row.is_given for row in rows):
        caption = "✓ each step checked" + "".join(
            f", for ${name_latex(name)}$ from {low:g} to {high:g}".replace(" -", " −")
            for name, (low, high) in ranges.items()
        )
    html = "".join(
        _ROW.format(_math(row.left), _math(f"{{}}{row.right}"), _as_text(row.note)) for row in rows
    )
    lines = [f"{row.left} {row.right}    {row.note}".strip() for row in rows]
    return {
        "text/markdown": _TABLE.format(_as_text(caption), html),
        "text/plain": "\n".join([*lines, caption]),
    }


def _math(latex: str) -> str:
    return rf"$\displaystyle {latex}$" if latex else ""


def _as_text(words: str) -> str:
    """HTML stays text. Between dollar signs is LaTeX, which has its own < and >."""
    parts = re.split(r"(\$[^$]+\$)", words)
    parts[::2] = [escape(part, quote=False).replace("$", "&#36;") for part in parts[::2]]
    parts[1::2] = [part.replace("<", r"\lt ").replace(">", r"\gt ") for part in parts[1::2]]
    return "".join(parts)
