"""Turns a notebook's cells and their stored outputs into HTML."""

import base64
import mimetypes
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from markupsafe import Markup
from nbconvert.filters import strip_ansi
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from nbformat import NotebookNode
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from arraycourse.deck import NUMBERED_FORMULA, slide_type
from arraycourse.export.explorers.plan import Plan, ends_in_picture
from arraycourse.notebook_files import linked_pictures

_PICTURE_SOURCE = re.compile(r"""(<img\b[^>]*\bsrc=["'])([^"']+)""")
_LEXER, _FORMATTER = PythonLexer(), HtmlFormatter(style="default")
CODE_STYLE = _FORMATTER.get_style_defs(".highlight")


@dataclass
class Cell:
    """One cell as the templates need it. A text cell has no code, and its text as one output."""

    slide_type: str | None
    is_text: bool
    show_code: bool
    code: Markup
    #: The comment that folded code begins with, which says what it does.
    summary: str
    outputs: list[Markup]
    #: If its last output is the still of an explorer, what explorers.js needs to make it live.
    explorer: dict[str, Any] | None = None


def render_cells(cells: Iterable[NotebookNode], folder: Path, plans: dict[str, Plan]) -> list[Cell]:
    """The cells as HTML, with any picture that the text takes from `folder` embedded."""
    return [_render(cell, folder, plans) for cell in cells if cell.cell_type != "raw"]


def title_of(notebook: NotebookNode, fallback: str) -> str:
    """The first top-level heading."""
    for cell in notebook.cells:
        if cell.cell_type == "markdown" and (found := re.search(r"^# +(.+)", cell.source, re.M)):
            return found[1].strip()
    return fallback


def _render(cell: NotebookNode, folder: Path, plans: dict[str, Plan]) -> Cell:
    code, summary = Markup(), ""
    if cell.cell_type == "markdown":
        outputs = [_markdown(cell.source, folder, cell.get("attachments"))]
    else:
        folded = cell.metadata.get("jupyter", {}).get("source_hidden")
        is_exercise_check = folded and cell.metadata.get("editable") is False
        if cell.source.strip() and not is_exercise_check:
            code = Markup(highlight(cell.source, _LEXER, _FORMATTER))
            if folded:
                first_line = cell.source.lstrip().partition("\n")[0]
                summary = first_line.lstrip("# ") if first_line.startswith("#") else "…"
        outputs = [html for output in cell.outputs if (html := _output(output, folder))]
    show_code = "show-code" in cell.metadata.get("tags", [])
    is_text, is_live = cell.cell_type == "markdown", cell.source in plans and ends_in_picture(cell)
    explorer = plans[cell.source].description if is_live else None
    return Cell(slide_type(cell), is_text, show_code, code, summary, outputs, explorer)


def _markdown(source: str, folder: Path, attachments: dict | None = None) -> Markup:
    """The text as HTML, with the pictures that it links to in `folder` embedded."""
    # Not the renderer's own embed_images: that closes each HTML tag where it opens.
    renderer = IPythonRenderer(escape=False, attachments=attachments)
    text = MarkdownWithMath(renderer=renderer).render(source)
    # MathJax's own tag would keep a long formula from shrinking to a phone's width.
    text = NUMBERED_FORMULA.sub(r'<span class="numbered">$$\1$$<span>(\2)</span></span>', text)
    pictures = linked_pictures(source, folder)

    def embed(found: re.Match[str]) -> str:
        link = Path(unquote(found[2]))
        if link not in pictures:
            return found[0]
        content = base64.b64encode((folder / link).read_bytes()).decode()
        return f"{found[1]}data:{mimetypes.guess_type(link)[0]};base64,{content}"

    return Markup(_PICTURE_SOURCE.sub(embed, text))


def _output(output: NotebookNode, folder: Path) -> Markup:
    """A stored output as HTML, in the richest form that it has."""
    if output.output_type == "stream":
        return _plain(output.text)
    if output.output_type == "error":
        return _plain(f"{output.ename}: {output.evalue}")
    data = output.data
    if "text/html" in data:
        return Markup(data["text/html"])
    if "text/markdown" in data:
        return Markup('<div class="equation">{}</div>').format(
            _markdown(data["text/markdown"], folder)
        )
    if "text/latex" in data:
        return Markup("<p>{}</p>").format(data["text/latex"])
    for mime in ("image/svg+xml", "image/png", "image/jpeg"):
        if mime in data:
            return _picture(mime, data[mime], output.metadata.get(mime, {}))
    return _plain(data.get("text/plain", ""))


def _plain(text: str) -> Markup:
    return Markup("<pre>{}</pre>").format(strip_ansi(text).rstrip()) if text.strip() else Markup()


def _picture(mime: str, content: str, metadata: dict) -> Markup:
    raw = content.encode() if mime == "image/svg+xml" else base64.b64decode(content)
    width = metadata.get("width")
    return Markup('<img src="data:{};base64,{}" alt="{}"{}>').format(
        mime,
        base64.b64encode(raw).decode(),
        metadata.get("alt", ""),
        Markup(' width="{}"').format(width) if width else "",
    )
