"""A written answer as HTML: its text, formulas, pictures, code and saved plots.

A student wrote all of it. So HTML is shown as text, a link is not followed, and a picture comes
only from the notebook itself.
"""

import base64
import io
import re
import warnings
from collections.abc import Iterable
from typing import Any
from urllib.parse import unquote

from markupsafe import Markup, escape
from nbconvert.filters import strip_ansi
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from PIL import Image, ImageOps

from arraycourse.grade.take_in.notebook import Cell, Media

_MOST_CHARACTERS = 30_000  # of one answer's text: about ten printed pages
_MOST_OUTPUT_CHARACTERS = 2000  # A long printout must not crowd out the words after it.
_MOST_PICTURES = 30  # in one answer
_LONGEST_SIDE = 1600  # pixels: handwriting stays legible, and a class's photos fit in one page
_SMALL_PICTURE_BYTES = 200_000  # One below this is shown as it came.
_FORMATS = ("PNG", "JPEG", "GIF", "WEBP", "BMP")  # Pillow hands some others to outside programs.
_SVG = "image/svg+xml"
_INLINE_PICTURE = re.compile(
    r"data:(image/[\w.+-]+);base64,((?:[A-Za-z0-9+/=]{60,}\n(?!\n))*[A-Za-z0-9+/=]+)"
)
_PICTURE_TAG = re.compile(r"""(?i)<img\b[^<>]*?\bsrc\s*=\s*["']?([^"'<>\s]+)[^<>]*>""")
_CUT = Markup('<p class="missing">The answer is too long to show. Read on in the notebook.</p>')


def as_html(cells: Iterable[Cell]) -> Markup:
    """The cells, up to a limit on their text. A picture's data does not count towards it."""
    renderer, pieces, room = _Renderer(), [], _MOST_CHARACTERS
    for cell in cells:
        text = cell.source if cell.kind == "code" else renderer.take_pictures(cell)
        pieces.append(
            _plain(text[:room]) if cell.kind == "code" else renderer.markdown(text[:room])
        )
        room -= len(text)
        for output in cell.outputs:
            if room >= 0:
                pieces.append(renderer.output(output))
                room -= 0 if output.is_picture else len(output.content[:_MOST_OUTPUT_CHARACTERS])
        if room < 0:
            pieces.append(_CUT)
            break
    return Markup().join(pieces)


class _Renderer(IPythonRenderer):
    """Jupyter's Markdown, made harmless. Its `block_html` and `inline_html` escape the text."""

    def __init__(self) -> None:
        super().__init__(escape=True, allow_harmful_protocols=False, exclude_anchor_links=True)
        self._pictures: dict[str, Media] = {}  # of the present cell, by address
        self._shown: set[str] = set()
        self._count = 0

    def take_pictures(self, cell: Cell) -> str:
        """The cell's text, with each picture as a short Markdown link to an attachment."""
        self._pictures = {f"attachment:{name}": picture for name, picture in cell.attachments}
        self._shown = set()

        def attach(found: re.Match[str]) -> str:
            address = f"attachment:inline-{len(self._pictures)}"
            content = found[2]
            if found[1] == _SVG:  # which a notebook stores as text
                content = _decoded(content).decode(errors="replace")
            self._pictures[address] = Media(found[1], content)
            return address

        return _PICTURE_TAG.sub(r"![](\1)", _INLINE_PICTURE.sub(attach, cell.source))

    def markdown(self, source: str) -> Markup:
        try:
            html = Markup(MarkdownWithMath(renderer=self).render(source).strip())
        except RecursionError:
            html = _plain(source)
        # Markdown sees no picture inside HTML, or with a blank in its name.
        passed_over = [a for a in self._pictures if a not in self._shown and a in unquote(source)]
        return html + Markup().join(self._picture(self._pictures[a]) for a in passed_over)

    def output(self, output: Media) -> Markup:
        if output.is_picture:
            return self._picture(output)
        text = output.content[:_MOST_OUTPUT_CHARACTERS]
        if len(output.content) > len(text):
            return _plain(f"{text}\n…")
        return _plain(text) if output.mime == "text/plain" else self.markdown(text)

    def image(self, text: str, url: str, title: str | None = None) -> str:
        address = unquote(url)
        if address not in self._pictures:
            return str(_missing(f"The picture {address} is not in the notebook."))
        self._shown.add(address)
        return str(self._picture(self._pictures[address]))

    def link(self, text: str, url: str, title: str | None = None) -> str:
        return text if text == escape(url) else f"{text} ({escape(url)})"

    def heading(self, text: str, level: int, **attrs: Any) -> str:
        return f"<p><b>{text}</b></p>"  # The page's own headings name questions and students.

    def block_code(self, code: str, info: str | None = None) -> str:
        return str(_plain(code))

    def inline_math(self, body: str) -> str:
        return _formula("span", body, f"${body}$")

    def block_math(self, body: str) -> str:
        return _formula("span data-display", body, f"$${body}$$")

    def latex_environment(self, name: str, body: str) -> str:
        whole = f"\\begin{{{name}}}{body}\\end{{{name}}}"
        return _formula("span data-display", whole, whole)

    def _picture(self, picture: Media) -> Markup:
        self._count += 1
        if self._count > _MOST_PICTURES:
            return _missing("More pictures are in the notebook.")
        try:
            mime, data = _for_the_page(picture)
        except Exception:  # A damaged picture can fail in any of Pillow's decoders.
            return _missing("A picture cannot be shown here. Look in the notebook.")
        return Markup('<img src="data:{};base64,{}" alt="A picture in the answer">').format(
            mime, base64.b64encode(data).decode()
        )


def _for_the_page(picture: Media) -> tuple[str, bytes]:
    """The picture's type and bytes, made smaller if it is large."""
    if picture.mime == _SVG:  # As an <img>, it can run no script and fetch nothing.
        is_text = "<" in picture.content
        return _SVG, picture.content.encode() if is_text else _decoded(picture.content)
    data = _decoded(picture.content)
    with warnings.catch_warnings(action="ignore"):
        image = Image.open(io.BytesIO(data), formats=_FORMATS)
        if len(data) <= _SMALL_PICTURE_BYTES and max(image.size) <= _LONGEST_SIDE:
            return Image.MIME[image.format or ""], data
        image.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
        upright = ImageOps.exif_transpose(image).convert("RGBA")
    on_white = Image.alpha_composite(Image.new("RGBA", upright.size, "white"), upright)
    saved = io.BytesIO()
    on_white.convert("RGB").save(saved, "JPEG")
    return "image/jpeg", saved.getvalue()


def _decoded(text: str) -> bytes:
    try:
        return base64.b64decode(text + "==")  # Some editors leave out the padding.
    except ValueError:
        return b""


def _formula(tag: str, tex: str, source: str) -> str:
    """The source stays in view on a page that has no script to typeset it."""
    return f'<{tag} data-tex="{escape(tex)}">{escape(source)}</span>'


def _plain(text: str) -> Markup:
    return Markup("<pre>{}</pre>").format(strip_ansi(text).rstrip())


def _missing(text: str) -> Markup:
    return Markup('<span class="missing">{}</span>').format(text)
