"""Reading, writing and trusting notebook files."""

import os
import re
import sqlite3
from pathlib import Path
from urllib.parse import unquote

import nbformat
from nbformat import NotebookNode
from nbformat.sign import NotebookNotary
from nbformat.v4 import new_markdown_cell, new_notebook

from arraycourse.atomic_write import write_atomically
from arraycourse.errors import CourseError

_PICTURE_LINK = re.compile(r"""(?:!\[[^\]]*\]\(|<img\b[^>]*\bsrc=["'])([^\s)"']+)""")


def read_notebook(path: Path) -> NotebookNode:
    """The notebook at `path`, or a CourseError that names the file."""
    try:
        return nbformat.reads(path.read_text(encoding="utf-8-sig"), as_version=4)
    except OSError as error:
        raise CourseError(f"cannot read {path}: {error.strerror}.") from error
    except (ValueError, AttributeError, nbformat.ValidationError) as error:
        raise CourseError(
            f"{path} is not a notebook, or is damaged. Check that it opens in JupyterLab."
        ) from error


def read_page(path: Path) -> NotebookNode:
    """The notebook at `path`. A Markdown file is read as a notebook of one cell."""
    if path.suffix != ".md":
        return read_notebook(path)
    try:
        return new_notebook(cells=[new_markdown_cell(path.read_text(encoding="utf-8-sig"))])
    except OSError as error:
        raise CourseError(f"cannot read {path}: {error.strerror}.") from error
    except UnicodeDecodeError as error:
        raise CourseError(f"{path} is not UTF-8 text. Save it in that encoding.") from error


def write_notebook(path: Path, notebook: NotebookNode) -> None:
    write_atomically(path, nbformat.writes(notebook) + "\n")


def trust(notebook: NotebookNode) -> None:
    """Sign a notebook as `jupyter trust` does, so that Lab shows its stored outputs in full."""
    try:
        notary = NotebookNotary()
        notary.sign(notebook)
        notary.store.close()
    except (OSError, sqlite3.Error):
        pass  # An unsigned notebook still opens and runs; only stored HTML loses its styling.


def linked_pictures(markdown: str, folder: Path) -> set[Path]:
    """The picture files, in `folder` or below it, that the text shows; relative to `folder`."""
    links = {Path(unquote(link)) for link in _PICTURE_LINK.findall(markdown)}
    return {
        link
        for link in links
        if not link.anchor and ".." not in link.parts and os.path.isfile(folder / link)
    }
