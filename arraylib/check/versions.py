"""The versions of a question whose numbers vary, and which of them a student gets."""

import unicodedata

#: The variable, in an exercise's first cell, that chooses a student's own numbers.
STUDENT_NUMBER = "student_number"


def plain_number(typed: object) -> str:
    """One form for 12345, "012345" and " 12 345". Empty if there is no number."""
    text = "".join(unicodedata.normalize("NFKC", str(typed)).casefold().split())
    return "" if text in ("none", "ellipsis", "...") else text.lstrip("0")
