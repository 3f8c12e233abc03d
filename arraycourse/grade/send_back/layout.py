"""A gradebook, whatever made it: its students, and the columns where marks could go."""

import re
from dataclasses import dataclass

from arraycourse.grade.take_in.platforms import Platform


@dataclass(frozen=True)
class Person:
    row: int
    shown: str
    names: tuple[str, ...]  # whole names, or their parts
    identifiers: tuple[str, ...]  # usernames, student numbers and addresses
    lms_id: str = ""  # the number that the platform also puts in file names
    group: str = ""


@dataclass(frozen=True)
class Column:
    place: int
    title: str
    maximum: float | None  # None: the mark is not scaled
    maximum_place: int | None = None  # of another column, which has the maximum in every row


@dataclass
class Layout:
    platform: Platform | None
    rows: list[list[str]]
    header: int | None
    people: list[Person]
    columns: list[Column]  # where marks could go
    text_columns: list[int]  # what students typed, and no importer goes by
    comment_column: int | None = None
    decimal_mark: str = "."


def spaced_words(text: str) -> str:
    """Its lower-case words with a blank round each, so that `in` finds only whole words."""
    words = (word.lstrip("0") for word in re.findall(r"[^\W_]+", text.casefold()))
    return f" {' '.join(words)} "


def people_in(
    rows: list[list[str]],
    body: list[int],
    names: list[int],
    identifiers: list[int],
    lms_id: int | None = None,
) -> list[Person]:
    """A person for each row of `body` that has one. The other arguments are columns' places."""
    people = []
    for place in body:
        cells = [cell.strip() for cell in rows[place]]
        own_names = tuple(filter(None, (cells[column] for column in names)))
        own_ids = tuple(filter(None, (cells[column].lstrip("#") for column in identifiers)))
        shown = " ".join((own_names or own_ids)[:2])
        number = "" if lms_id is None else re.sub(r"[.,]0+$", "", cells[lms_id])  # Excel adds .0
        if shown:
            people.append(Person(place, shown, own_names, own_ids, number))
    return people
