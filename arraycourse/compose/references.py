"""Renumber what a text says of questions and their parts."""

import re
from collections.abc import Mapping

from arraycourse.compose.sheets import Sheet

_NUMBER = r"\d+[a-z]?\b(?!\.\d)"
#: "question 5", "Questions 3 and 4", "questions 1 to 6".
QUESTIONS = re.compile(
    rf"\b[Qq]uestion\s+{_NUMBER}"
    rf"|\b[Qq]uestions\s+{_NUMBER}(?:(?:,?\s+(?:and|or|to)\s+|,\s+|[–-]){_NUMBER})*"
)
# Formulas, code and a link's target are matched only to be passed over: 2a may be a product.
_IN_TEXT = re.compile(
    r"(?s:(\$\$?).+?\1|(`+).+?\2)|\]\([^)]*\)"
    rf"|(?P<questions>{QUESTIONS.pattern})|(?<![\w.])(?P<part>\d+[a-z])\b"
)
# In code, a part is named only in a comment or a hint, and so after a word.
_IN_CODE = re.compile(
    rf"(?P<questions>{QUESTIONS.pattern})|(?<=[a-z]{{2}} )(?P<part>\d+[a-z])\b(?![(*/])"
)


class Renumbering:
    """For the texts of one sheet. `new_numbers` has each chosen question's, by its old number."""

    def __init__(self, sheet: Sheet, new_numbers: Mapping[str, int]) -> None:
        self._sheet, self._new_numbers = sheet, new_numbers
        #: The references so far to questions that were not chosen.
        self.left_behind: list[str] = []

    def apply(self, source: str, is_code: bool) -> str:
        """The source with new numbers. What was not chosen is named with its sheet instead."""
        return (_IN_CODE if is_code else _IN_TEXT).sub(self._replace, source)

    def _replace(self, found: re.Match[str]) -> str:
        if not found["questions"] and found["part"] not in self._sheet.parts:
            return found[0]
        if self._can_renumber(found[0]):
            return re.sub(r"\d+", lambda old: str(self._new_numbers[old[0]]), found[0])
        self.left_behind.append(" ".join(found[0].split()))
        course_sheet = re.match(r"\d+(?=_)", self._sheet.name)
        sheet = course_sheet[0] if course_sheet else re.sub(r"\W+", " ", self._sheet.name)
        return f"{found[0]} of sheet {sheet}"

    def _can_renumber(self, reference: str) -> bool:
        """Whether all its questions were chosen, and those of a range still follow each other."""
        for first, last in re.findall(r"(\d+)[a-z]?(?:\s+to\s+|[–-])(\d+)", reference):
            new = [self._new_numbers.get(str(old), 0) for old in range(int(first), int(last) + 1)]
            if new and new != list(range(new[0], new[0] + len(new))):
                return False
        return all(old in self._new_numbers for old in re.findall(r"\d+", reference))
