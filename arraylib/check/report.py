"""Verdicts and the score, as a notebook shows them."""

import sys
from collections.abc import Sequence
from html import escape

from arraylib.check.verdict import Reading, Verdict

# A sign and a word carry the meaning; the colour, a tint that suits any theme, only repeats it.
_LOOKS = {
    "correct": ("✓ Correct", "#009e73"),
    "wrong": ("✗ Not yet", "#d55e00"),
    "not attempted": ("○ Not attempted", "#888888"),
    "well formed": ("◇ Of the right form", "#0072b2"),
    "not checked": ("? Not checked", "#888888"),
}
# CSS classes that keep MathJax off, so that two dollar signs in a student's text stay text.
_NO_FORMULAS = "tex2jax_ignore mathjax_ignore"
_FORMULAS = "tex2jax_process mathjax_process"  # and these turn it on again, for our own LaTeX
_FAINT = "22"  # an opacity of 13%, as two more hex digits of a colour


def show_verdict(name: str, verdict: Verdict) -> None:
    """Show a coloured box with the verdict on the variable `name`, its hint and its table."""
    heading, colour = _LOOKS[verdict.status]
    hint = verdict.hint if verdict.status == "wrong" else ""
    lines = [line for text in (hint, verdict.detail) for line in text.splitlines()]
    header = ("", *verdict.headings)
    rows = [("✓" if met else "✗", *texts) for *texts, met in verdict.table]
    plain_rows = rows
    if verdict.readings:
        header += ("Read as",)
        pairs = list(zip(rows, verdict.readings, strict=True))
        rows = [(*row, reading) for row, reading in pairs]
        plain_rows = [
            row if text in ("", row[-1]) else (*row, f"read as {text}") for row, (text, _) in pairs
        ]
    html = (
        f'<div class="{_NO_FORMULAS}" '
        f'style="border-left:4px solid {colour};background:{colour}{_FAINT};padding:.5em .8em">'
        f"<b>{heading}</b> <code>{escape(name)}</code>"
        + "".join(f"<div>{escape(line)}</div>" for line in lines)
        + (_table(header, rows) if rows else "")
        + "</div>"
    )
    show("\n".join([f"{heading}: {name}", *lines, *map("  ".join, plain_rows)]), html)


def show_score(questions: Sequence[tuple[str, float, str]]) -> None:
    """Show the table of points. Each question is its title, its points and its status."""
    earned = [points if status == "correct" else 0 for _, points, status in questions]
    can_score = all(status != "well formed" for _, _, status in questions)
    rows = [
        (title, _LOOKS[status][0], f"{score:g} / {points:g}" if can_score else f"{points:g}")
        for (title, points, status), score in zip(questions, earned, strict=True)
    ]
    total = f"Score: {sum(earned):g} / {sum(points for _, points, _ in questions):g}"
    total = total if can_score else "Your score is known only after grading."
    html = f"{_table(('Question', 'Last check', 'Points'), rows)}<p><b>{total}</b></p>"
    show("\n".join([*map("  ".join, rows), total]), html)


def _cell(content: str | Reading) -> str:
    """Text stays text. Only LaTeX that the typesetter has made is set as mathematics."""
    if isinstance(content, str):
        return escape(content)
    if not content.latex:
        return escape(content.text)
    return rf'<span class="{_FORMULAS}">$\displaystyle {escape(content.latex, quote=False)}$</span>'


def _table(header: Sequence[str], rows: Sequence[Sequence[str | Reading]]) -> str:
    def row(tag: str, cells: Sequence[str | Reading]) -> str:
        inner = "".join(f'<{tag} style="text-align:left">{_cell(c)}</{tag}>' for c in cells)
        return f"<tr>{inner}</tr>"

    body = "".join(row("td", cells) for cells in rows)
    return (
        '<table style="margin:.5em 0;font-size:inherit">'
        f"<thead>{row('th', header)}</thead><tbody>{body}</tbody></table>"
    )


def show(text: str, html: str = "") -> None:
    """In a notebook, show the HTML, or else the text as Markdown. Elsewhere, print the text."""
    ipython = sys.modules.get("IPython")  # a notebook has loaded it, and nothing else needs to
    if ipython is None or ipython.get_ipython() is None:
        print(text)
    else:
        from IPython.display import display

        rich = {"text/html": html} if html else {"text/markdown": text}
        display({"text/plain": text} | rich, raw=True)
