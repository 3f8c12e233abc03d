"""Text that does not say how it is encoded: names in an old zip, and a spreadsheet's CSV."""

import re
import unicodedata
from collections.abc import Sequence

#: What Windows uses in zips, and in text files. Where two read equally well, the earlier wins.
IN_ZIPS = ("cp850", "cp866", "cp852", "cp1252", "cp1251", "cp737", "gbk", "cp932", "cp949")
IN_TEXT = ("cp1252", "cp1251", "cp1250", "cp1253", "mac_roman", "cp850", "gbk", "cp932", "cp949")


def likeliest(data: bytes, code_pages: Sequence[str]) -> str:
    """The code page in which most of the words look like words."""

    def plausibility(code_page: str) -> float:
        try:
            text = data.decode(code_page)
        except UnicodeDecodeError:
            return -1
        words = [w for w in re.findall(r"[A-Za-z\x80-\U0010ffff]+", text) if not w.isascii()]
        return sum(map(_is_word, words)) / max(len(words), 1)

    best = max(code_pages, key=plausibility)
    return best if plausibility(best) >= 0 else "latin-1"


def _is_word(word: str) -> bool:
    if not word.isalpha():
        return False
    scripts = {unicodedata.name(letter, "?").split()[0] for letter in word}
    if scripts <= {"CJK", "HIRAGANA", "KATAKANA", "HANGUL"}:
        return True
    accents = sum(not letter.isascii() for letter in word)
    has_usual_case = word.islower() or word.istitle() or word.isupper()
    if scripts == {"LATIN"}:
        return has_usual_case and accents <= (len(word) + 1) // 2
    return has_usual_case and scripts in ({"CYRILLIC"}, {"GREEK"})
