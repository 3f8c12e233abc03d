"""Writes docs/formulas.md from the tables that close the lessons.

python tools/formula_sheet.py
"""

import re
from pathlib import Path

from arraycourse import material
from arraycourse.deck import NUMBERED_FORMULA
from arraycourse.notebook_files import read_notebook

SHEET = Path(__file__).resolve().parents[1] / "docs/formulas.md"
OPENING = r"""# Formula sheet

These are the tables that close the lessons. A result's number leads to the section that derives it.

The time factor is $e^{+j\omega t}$, and phasors hold peak values. $\theta$ is measured from $+z$
and $\phi$ from $+x$, in radians. A line of $N$ elements, $d$ apart, has the length $L = Nd$. The
[glossary](glossary.md) has the other symbols.
"""
TABLE_HEAD = "| Number | Result | Holds when |\n|:--|:--|:--|"
RESULT_NUMBER = re.compile(r"\((\d+\.\d+)\)")


def text_of(lesson: Path) -> str:
    cells = read_notebook(lesson).cells
    return "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def places_of_results(lesson: Path) -> dict[str, str]:
    """For each numbered result, the link to the section or subsection that it stands in."""
    places = {}
    for section in re.split(r"^##+ ", text_of(lesson), flags=re.M):
        anchor = section.partition("\n")[0].replace(" ", "-")
        for _, number in NUMBERED_FORMULA.findall(section):
            places[number] = f"../notebooks/{lesson.name}#{anchor}"
    return places


def formula_sheet() -> str:
    lessons = material.notebooks("notebooks")
    places = {number: link for path in lessons for number, link in places_of_results(path).items()}
    parts = [OPENING]
    for lesson in lessons:
        text = text_of(lesson)
        parts += ["#" + text.partition("\n")[0] + "\n", TABLE_HEAD]
        for row in text.partition("## Worth remembering")[2].splitlines():
            if row.startswith("| ("):
                numbers, _, rest = row.partition(" | ")
                links = RESULT_NUMBER.sub(lambda n: f"[{n[0]}]({places[n[1]]})", numbers)
                parts.append(f"{links} | {rest}")
        parts.append("")
    return "\n".join(parts)


if __name__ == "__main__":
    SHEET.write_text(formula_sheet(), encoding="utf-8", newline="\n")
