"""`arraycourse present`: open a lesson as live slides, from a copy that is thrown away."""

import argparse
import shutil
import tempfile
from pathlib import Path

from nbformat.v4 import new_code_cell

from arraylib.course import lab, material
from arraylib.course.deck import deck_of, shown_cells
from arraylib.course.errors import CourseError
from arraylib.course.kernel import KERNELSPEC
from arraylib.course.notebook_files import linked_pictures, read_notebook, trust, write_notebook

_KEYS = """The lesson runs by itself. Changes made on the slides are not kept.
    Space, arrows or a clicker: next and back    F: full screen    A: show the answer
    R: run the lesson again                      Esc: see the notebook"""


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
        # Settings of its own: the deck records that it is on, and would be on at every launch.
        flags = [f"--LabApp.user_settings_dir={root / '.settings'}", *args.jupyter_flags]
        return lab.launch(root, "slides", lesson.name, root / ".layout", flags)


def write_deck(lesson: Path, folder: Path) -> None:
    """Put the lesson's slides, and the pictures that they link to, in `folder`."""
    deck = deck_of(read_notebook(lesson))
    if not shown_cells(deck):
        raise CourseError(f"{lesson.name} has no cell to show. Give some a slide type, not 'skip'.")
    # An instructor's own notebook may read data and show pictures from beside itself.
    go_home = new_code_cell(f"import os\nos.chdir({str(lesson.parent)!r})")
    go_home.metadata.slideshow = {"slide_type": "skip"}
    deck.cells.insert(0, go_home)
    if deck.nbformat_minor < 5:
        del go_home["id"]
    text = "\n".join(cell.source for cell in deck.cells if cell.cell_type == "markdown")
    for picture in linked_pictures(text, lesson.parent):
        (folder / picture).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(lesson.parent / picture, folder / picture)
    deck.metadata.kernelspec = KERNELSPEC
    write_notebook(folder / lesson.name, deck)
    trust(deck)
