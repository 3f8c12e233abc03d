"""A question's text without its help, and with the pictures that belong to it."""

import base64
import re
from collections.abc import Mapping
from typing import Any
from urllib.parse import unquote

from arraycourse import exercise_format

#: A link to a notebook, in Markdown or in HTML. Its words are the first group or the second.
LESSON_LINK = re.compile(
    r"\[((?:[^\[\]]|\[[^\]]*\])*)\]\([^)\s]*\.ipynb(?:[^()]|\([^()]*\))*\)"
    r"|(?s:<a\b[^>]*\.ipynb[^>]*>(.*?)</a>)"
)
# A sentence ends at a stop before a word that is not in small letters, unlike "i.e. so".
_SENTENCE = re.compile(r"(?s)\S.*?(?:[.!?]\s+(?![a-z])|\n\n|\Z)")
_OF_HINTS = re.compile(r"\bhints\b")
_ATTACHED = re.compile(r"""attachment:((?<=["']attachment:)[^"']+|[^)"\n]*[^)"\s])""")


def sentences(text: str) -> list[str]:
    """The text cut into sentences, each with the blanks that follow it."""
    return _SENTENCE.findall(text)


def without_sentences(text: str, unwanted: re.Pattern[str]) -> str:
    """The text without the sentences in which the pattern is found. Paragraphs stay apart."""
    paragraphs = (
        "".join(each for each in sentences(paragraph) if not unwanted.search(each)).strip()
        if unwanted.search(paragraph)
        else paragraph
        for paragraph in text.split("\n\n")
    )
    return "\n\n".join(filter(None, paragraphs))


def unaided(cell: Any) -> str:
    """A text cell's source with no hints, and with each link to a lesson as plain words."""
    text = exercise_format.without_hints(cell.source)
    if exercise_format.is_screen_only(cell):  # The instructions must not promise hints.
        text = without_sentences(text, _OF_HINTS)
    return without_lesson_links(text)


def without_lesson_links(text: str) -> str:
    return LESSON_LINK.sub(lambda link: link[1] or link[2] or "", text)


def with_pictures_inline(text: str, attachments: Mapping[str, Mapping[str, str]]) -> str:
    """The text with each attached picture as a data address, since an output has no attachments."""

    def address(found: re.Match[str]) -> str:
        picture = attachments.get(found[1]) or attachments.get(unquote(found[1]))
        if not picture:
            return found[0]
        mime, content = next(iter(picture.items()))
        if content.lstrip().startswith("<"):  # Some editors store an SVG as it is.
            content = base64.b64encode(content.encode()).decode()
        return f"data:{mime};base64,{''.join(content.split())}"

    return _ATTACHED.sub(address, text)


def drop_unused_pictures(cell: Any) -> None:
    """Remove the attachments that the cell does not show: one may be part of a worked answer."""
    pictures = cell.pop("attachments", {})
    texts = (cell.source, unquote(cell.source))
    if shown := [name for name in pictures if any(f"attachment:{name}" in t for t in texts)]:
        cell.attachments = {name: pictures[name] for name in shown}


def wording(text: str) -> set[str]:
    """The words of a text's headings and of its body, the same in a solution and in any copy."""
    text = without_lesson_links(exercise_format.without_hints(text))
    text = re.sub(r"""(attachment:|data:image/)[^)"']*""", "", without_sentences(text, _OF_HINTS))
    pieces = exercise_format.head_and_body(text)
    return {" ".join(exercise_format.plain_text(piece).split()) for piece in pieces}
