"""The text in a user's file, which seldom says how it is encoded.

Unicode can be recognised for sure. A code page has to be guessed, and a table has too few words
for the statistics of charset-normalizer or chardet. So the guess goes by what the file should
hold: people's names, or a few symbols such as λ.
"""

import codecs
import json
import re
import unicodedata
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

#: What Windows uses in zips, and in text files. Where two read equally well, the earlier wins.
ZIP_CODE_PAGES = ("cp850", "cp866", "cp852", "cp1252", "cp1251", "cp737", "gbk", "cp932", "cp949")
TEXT_CODE_PAGES = (
    *("cp1252", "cp1251", "cp1250", "cp1253", "mac_roman", "cp850"),
    *("gbk", "cp932", "cp949", "cp950"),
)

# UTF-32's mark comes first, since it begins with UTF-16's.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_BINARY_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF-")  # zip or .xlsx, .xls, PDF
_HEAD_BYTES = 4000  # enough to tell the kind of file
_MOST_CONTROL_CHARACTERS = 5  # in the head. Text may have a stray one; binary data has hundreds.
# In UTF-16 each separator, digit and line end has a zero byte. Even in a list of names in another
# script, they are more than this share of the characters.
_LEAST_ASCII_SHARE = 1 / 8
_JUDGED_CHARACTERS = 100_000  # a whole class list, but not all of a solver's file

#: Gives a higher number the more a text looks like what is expected.
Plausibility = Callable[[str], float]


class NotText(ValueError):
    """The file is a workbook, an archive or other binary data."""


class Decoded(NamedTuple):
    text: str  # with any byte-order mark, so that encoding it gives the file back
    encoding: str
    is_guessed: bool


def share_of_words(text: str) -> float:
    """Of the words with characters beyond ASCII, the share that could be names."""
    words = [word for word in re.findall(r"[A-Za-z\x80-\U0010ffff]+", text) if not word.isascii()]
    return sum(map(_could_be_a_name, words)) / max(len(words), 1)


def count_of(symbols: str) -> Plausibility:
    """A plausibility that counts the matches of the regular expression `symbols`.

    Only those that stand alone count: the ë of "Zoë" is no λ, though it is the same byte.
    """
    part_of_a_word = r"[A-Za-z\xa1-\u2fff]"  # Chinese and Japanese put no blank round a symbol.
    alone = re.compile(f"(?<!{part_of_a_word})(?:{symbols})(?!{part_of_a_word})")
    return lambda text: len(alone.findall(text))


def decode(
    data: bytes,
    code_page: str = "",
    plausibility: Plausibility = share_of_words,
    errors: str = "strict",
) -> Decoded:
    """The text of a file: as Unicode if it is that, or in `code_page`, or in the likeliest one.

    Raises NotText for a binary file. `errors` is that of `bytes.decode`.
    """
    known = unicode_encoding(data) or code_page
    head = data[:_HEAD_BYTES].decode(known or "ascii", "replace").rstrip("\0")
    controls = re.findall("[\0-\x08\x0e-\x19]", head)
    if data.startswith(_BINARY_STARTS) or len(controls) > _MOST_CONTROL_CHARACTERS:
        raise NotText
    encoding = known or likeliest_code_page(data, TEXT_CODE_PAGES, plausibility)
    return Decoded(data.decode(encoding, errors), encoding, is_guessed=not known)


def unicode_encoding(data: bytes) -> str:
    """The name of the form of Unicode that `data` is in, or "" if it is in none."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    if (encoding := json.detect_encoding(data)).startswith("utf-32"):
        return encoding
    head = data[:_HEAD_BYTES].rstrip(b"\0")  # Some programs pad a file with zeros.
    even_zeros, odd_zeros = head[0::2].count(0), head[1::2].count(0)
    if abs(even_zeros - odd_zeros) > _LEAST_ASCII_SHARE * len(head) / 2:
        return "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"
    # One damaged byte in UTF-8 must not make nonsense of every other accent. In a code page
    # hardly any bytes are valid UTF-8, so twice as many sound characters as damaged ones is sure.
    sound = data.decode("utf-8", "ignore")
    damaged = len(data.decode("utf-8", "replace")) - len(sound)
    beyond_ascii = len(sound) - len(sound.encode("ascii", "ignore"))
    return "utf-8" if not damaged or beyond_ascii > 2 * damaged else ""


def likeliest_code_page(
    data: bytes, code_pages: Sequence[str], plausibility: Plausibility = share_of_words
) -> str:
    """Of those that can decode `data`, the most plausible. If none can, Latin-1, which can."""
    first_accent = re.search(rb"[\x80-\xff]", data)
    start = data.rfind(b"\n", 0, first_accent.start() if first_accent else 0) + 1
    scores = {}
    for code_page in code_pages:
        with suppress(UnicodeDecodeError):
            scores[code_page] = plausibility(data[start:].decode(code_page)[:_JUDGED_CHARACTERS])
    return max(scores, key=lambda code_page: scores[code_page], default="latin-1")


def _could_be_a_name(word: str) -> bool:
    """Whether it is letters of one script, in a usual case. A wrong code page mixes both."""
    if not word.isalpha():
        return False
    scripts = {unicodedata.name(letter, "?").split()[0] for letter in word}
    if scripts <= {"CJK", "HIRAGANA", "KATAKANA", "HANGUL"}:
        return True
    has_usual_case = word.islower() or word.istitle() or word.isupper()
    if scripts == {"LATIN"}:
        # Cyrillic or Greek that is read as Latin has an accent on every letter.
        accents = sum(not letter.isascii() for letter in word)
        return has_usual_case and accents <= (len(word) + 1) // 2
    return has_usual_case and scripts in ({"CYRILLIC"}, {"GREEK"})
