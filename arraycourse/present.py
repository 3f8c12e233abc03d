"""`arraycourse present`: open a lesson as live slides, from a copy that is thrown away."""

import argparse
import tempfile
from pathlib import Path

from nbformat.v4 import new_code_cell, new_markdown_cell

from arraycourse import lab, material
from arraycourse.atomic_write import write_atomically
from arraycourse.deck import deck_of, prepend_off_slides, shown_cells
from arraycourse.errors import CourseError
from arraycourse.kernel import KERNELSPEC
from arraycourse.notebook_files import linked_pictures, read_notebook, trust, write_notebook

_KEYS = """The lesson runs by itself. Changes made on the slides are not kept.
    Space, arrows or a clicker: next and back    F: full screen    A: show the answer
    R: run the lesson again                      Esc: see the notebook"""

# The front end removes this cell. If it never loads, the lecturer sees why there are no slides.
_NOT_STARTED = """> **The slides have not started.** If this notice stays, their front end did not
> load: they need JupyterLab 4, opened by `arraycourse present`. You can still teach from this
> notebook, or from the slides that `arraycourse export` makes."""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "lesson", metavar="LESSON", help="a number (05), a name (broadside) or a notebook's path"
    )
    lab.add_jupyter_options(parser)


def run(args: argparse.Namespace) -> int:
    lesson = material.find_lesson(args.lesson)
    with tempfile.TemporaryDirectory(prefix="slides-", ignore_cleanup_errors=True) as scratch:
        root = Path(scratch).resolve()
        write_deck(lesson, root)
        print(_KEYS)
        # Settings of its own, so that the lecturer's theme and toolbar do not reach the slides.
        flags = [f"--LabApp.user_settings_dir={root / '.settings'}", *args.jupyter_flags]
        return lab.launch(root, "slides", lesson.name, root / ".layout", flags)


def write_deck(lesson: Path, folder: Path) -> None:
    """Put the lesson's slides, and the pictures that they link to, in `folder`."""
    deck = deck_of(read_notebook(lesson))
    if not shown_cells(deck):
        raise CourseError(f"{lesson.name} has no cell to show. Give some a slide type, not 'skip'.")
    # An instructor's own notebook may read data and show pictures from beside itself.
    go_home = new_code_cell(f"import os\nos.chdir({str(lesson.parent)!r})")
    notice = new_markdown_cell(_NOT_STARTED, metadata={"tags": ["slides-not-started"]})
    for cell in (go_home, notice):
        prepend_off_slides(deck, cell)
    text = "\n".join(cell.source for cell in deck.cells if cell.cell_type == "markdown")
    for picture in linked_pictures(text, lesson.parent):
        write_atomically(folder / picture, (lesson.parent / picture).read_bytes())
    deck.metadata.kernelspec = KERNELSPEC
    write_notebook(folder / lesson.name, deck)
    trust(deck)
