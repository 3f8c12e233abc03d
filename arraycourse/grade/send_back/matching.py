"""Find the gradebook's row for the author of a submission. In doubt, there is none."""

import itertools
import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from arraycourse.grade.send_back.layout import Layout, Person
from arraycourse.grade.take_in.platforms import Author, Platform
from arraylib.check.versions import plain_number

_SPELT_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_SHORTEST_IDENTIFIER = 4  # within a longer name, where 05 is more likely the exercise
_SHORTEST_SURE = 5  # Four digits may be a year.


@dataclass(frozen=True)
class Match:
    people: tuple[Person, ...] = ()  # several for a group
    remark: str = ""  # why there is none, or what was guessed


class Matcher:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._spellings = {person: set(_spellings(person)) for person in layout.people}
        self._identifiers = {
            person: {
                _identifier(part)
                for text in person.identifiers
                for part in (text, text.partition("@")[0])
            }
            - {""}
            for person in layout.people
        }
        self._owners: dict[str, list[Person]] = {}
        for person in layout.people:
            for identifier in set(map(_typed_form, self._ids_only(person))) - {""}:
                self._owners.setdefault(identifier, []).append(person)

    def match(self, author: Author, student_numbers: set[str]) -> Match:
        """The author's row. Each way of matching narrows the rows down, until one is left."""
        platform = self._layout.platform
        if author.members:
            return self._by_members(author.members)
        for identifier in author.identifiers:
            if len(owners := self.owners(identifier)) == 1:
                return Match((owners[0],))
        if author.platform == platform and platform in (Platform.CANVAS, Platform.MOODLE):
            return self._by_platforms_number(author)
        whole, words = _identifier(author.own_name), _words(author.own_name)
        within = {
            _identifier(part)
            for pattern in (r"[^\W_]+", r"[^\s_(),]+")
            for part in re.findall(pattern, author.own_name)
            if len(part) >= _SHORTEST_IDENTIFIER
        }
        # ILIAS ends a folder's name with its own number for the user, which no class list has.
        if ilias := re.fullmatch(r"[^_\d]+_[^_\d]+_(.+)_(\d+)", author.own_name):
            within = within - {ilias[2]} | {_identifier(ilias[1])}
        numbers = set(map(_identifier, student_numbers))
        runs = {"".join(words[a:b]) for a, b in itertools.combinations(range(len(words) + 1), 2)}
        # A plain word may well be a tutor's or someone's surname.
        sure = {part for part in within if len(part) >= _SHORTEST_SURE and not part.isalpha()}
        sure |= {_identifier(ilias[1])} if ilias else set()
        # The surest first. Each has the words for its guess, unless it is none.
        ways: list[tuple[Callable[[Person], object], str]] = [
            (lambda person: whole in self._ids_only(person), ""),
            (lambda person: "".join(words) in self._spellings[person], ""),
            (lambda person: sure & self._ids_only(person), ""),
            (lambda person: runs & self._spellings[person], "part of the file's name"),
            (lambda person: words[1:] and set(words) <= _name_words(person), "part of the name"),
            (lambda person: numbers & self._ids_only(person), "the number typed in the notebook"),
            (lambda person: {whole, *within} & self._identifiers[person], "one word"),
        ]
        candidates, guess = self._layout.people, ""
        for fits, means in ways:
            if found := list(filter(fits, candidates)):
                candidates, guess = found, means
                if len(found) == 1:
                    return Match((found[0],), guess and f"matched to {found[0].shown} by {guess}")
        is_narrowed = candidates is not self._layout.people
        return Match((), f"fits {len(candidates)} rows" if is_narrowed else "fits no row")

    def owners(self, identifier: str) -> list[Person]:
        """Those who have this student number, login or address."""
        return self._owners.get(_typed_form(identifier), [])

    def _by_members(self, members: tuple[Author, ...]) -> Match:
        matches = [self.match(member, set()) for member in members]
        remarks = [
            f"({member.name}) {match.remark}" if members[1:] else match.remark
            for member, match in zip(members, matches, strict=True)
            if match.remark
        ]
        people = dict.fromkeys(person for match in matches for person in match.people)
        return Match(tuple(people), "; ".join(remarks))

    def _ids_only(self, person: Person) -> set[str]:
        return self._identifiers[person] - set(map(_identifier, person.names))

    def _by_platforms_number(self, author: Author) -> Match:
        """The row with the number in the file's name, if the name agrees; or a group's rows."""
        name = "".join(_words(author.own_name))
        # In a group's download, Moodle's number is the group's, and may be some student's too.
        members = [p for p in self._layout.people if p.group and "".join(_words(p.group)) == name]
        if members:
            return Match(tuple(members))
        found = [person for person in self._layout.people if person.lms_id == author.lms_id]
        if len(found) != 1:
            if author.is_anonymous:
                return Match((), "is anonymous: download the class again once names are shown")
            return Match((), f"fits no row: none has the number {author.lms_id or 'of its group'}")
        (person,) = found
        known = _name_words(person).union(*map(_words, person.identifiers))
        if name in self._spellings[person] or set(_words(author.own_name)) <= known:
            return Match((person,))
        if author.platform is Platform.MOODLE:
            return Match(
                (), f"has the number of {person.shown}: is it this assignment's worksheet?"
            )
        advice = "If it is a group, enter the other members' marks yourself"
        return Match((person,), f"matched to {person.shown} by number only. {advice}")


def _name_words(person: Person) -> set[str]:
    return {word for name in person.names for word in _words(name)}


def _identifier(text: str) -> str:
    # A spreadsheet drops a number's leading zeros, and may add ".0" or an apostrophe.
    text = unicodedata.normalize("NFKC", text).strip(" '#").casefold()
    return re.sub(r"^0*(\d+)([.,]0+)?$", r"\1", text)


def _typed_form(identifier: str) -> str:
    return plain_number(_identifier(identifier))


def _words(text: str) -> list[str]:
    decomposed = unicodedata.normalize("NFKD", text.casefold())
    return re.findall(r"[^\W_]+", "".join(c for c in decomposed if not unicodedata.combining(c)))


def _spellings(person: Person) -> Iterator[str]:
    """The whole name without spaces or accents, with either of its parts first."""
    wholes = [name for name in person.names if len(_words(name)) > 1 or len(person.names) == 1]
    for name in [*wholes, *map(" ".join, itertools.combinations(person.names[:4], 2))]:
        composed = unicodedata.normalize("NFC", name.casefold())
        for words in (_words(name), _words(composed.translate(_SPELT_OUT))):
            yield from ("".join(words[k:] + words[:k]) for k in range(len(words)))
