"""A lesson's slides, worked out from the lesson each time so that it stays the only source."""

import copy
import re

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from arraycourse.stills import keep_stills

# Every type that Jupyter offers, as one of those that the slides know. None continues a slide.
_MEANING = {
    "slide": "slide",
    "subslide": "slide",
    "fragment": "fragment",
    "skip": "skip",
    "notes": "skip",
}
#: A displayed formula that ends in its number, as in $$ ... \tag{5.3}$$.
NUMBERED_FORMULA = re.compile(r"\$\$([^$]+)\\tag\{([\w.]+)\}\s*\$\$")


def slide_type(cell: NotebookNode) -> str | None:
    """ "slide", "fragment" or "skip"; or None for a cell that continues a slide."""
    return _MEANING.get(cell.metadata.get("slideshow", {}).get("slide_type"))


def deck_of(lesson: NotebookNode) -> NotebookNode:
    """A copy without the reading text. Skipped code stays, since later cells depend on it."""
    deck = copy.deepcopy(lesson)
    keep_stills(deck)
    marked = any(slide_type(cell) for cell in deck.cells)
    deck.cells = [part for cell in deck.cells for part in _with_slide_title(cell)]
    for cell in deck.cells:
        heading = cell.cell_type == "markdown" and cell.source.startswith("#")
        kind = "slide" if heading and not marked else slide_type(cell)
        cell.metadata.slideshow = {"slide_type": kind} if kind else {}
        if cell.cell_type == "markdown":
            # A tag spreads its formula over the whole line, and then the slide cannot fit it.
            cell.source = NUMBERED_FORMULA.sub(r"$$\1\\qquad\\text{(\2)}$$", cell.source)
    deck.cells = [c for c in deck.cells if c.cell_type == "code" or slide_type(c) != "skip"]
    if shown := shown_cells(deck):
        shown[0].metadata.slideshow = {"slide_type": "slide"}
    return deck


def _with_slide_title(cell: NotebookNode) -> list[NotebookNode]:
    """The cell, after a heading that begins its slide if its metadata has a `slide_title`."""
    title = str(cell.metadata.get("slide_title", "")).strip()
    if not title or slide_type(cell) == "skip":
        return [cell]
    heading = new_markdown_cell(f"### {title}", metadata={"slideshow": {"slide_type": "slide"}})
    if "id" not in cell:  # Cells have ids from format 4.5.
        del heading["id"]
    if slide_type(cell) == "slide":
        cell.metadata.slideshow = {}
    return [heading, cell]


def prepend_off_slides(notebook: NotebookNode, cell: NotebookNode) -> None:
    """Put a new cell first in the notebook, and on none of its slides."""
    cell.metadata.slideshow = {"slide_type": "skip"}
    if notebook.nbformat_minor < 5:  # Cells have ids from format 4.5.
        del cell["id"]
    notebook.cells.insert(0, cell)


def shown_cells(deck: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in deck.cells if slide_type(cell) != "skip"]
