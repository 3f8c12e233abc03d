"""The names that each learning platform gives to a student's files."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from enum import StrEnum

from arraycourse.grade.results import Guess


class Platform(StrEnum):
    CANVAS = "Canvas"
    MOODLE = "Moodle"
    BLACKBOARD = "Blackboard"
    BRIGHTSPACE = "Brightspace"
    GRADESCOPE = "Gradescope"


@dataclass(frozen=True)
class Author:
    name: str
    lms_id: str = ""
    late: bool = False
    attempt: int = 0  # the platform's own order of uploads: higher is later, and 0 is unknown
    platform: Platform | None = None
    label: str = ""  # the part of the file's name by which the platform knows this upload
    series: str = ""  # `attempt` orders only the uploads that share this
    qualifier: str = ""  # the end of `name`, if that was added to tell namesakes apart
    is_loose: bool = False  # named after a file that lies among other people's
    guesses: tuple[Guess, ...] = ()
    members: tuple["Author", ...] = ()  # who handed it in, if the platform lists them
    identifiers: tuple[str, ...] = ()  # a member's student number and address

    @property
    def own_name(self) -> str:
        return self.name.removesuffix(self.qualifier)

    @property
    def is_anonymous(self) -> bool:
        return self.own_name == f"anon_{self.lms_id}"


# A group that Moodle has not numbered has no id.
_MOODLE = re.compile(r"(?P<label>(?P<name>.+?)(?:_(?P<id>\d+))?_assignsubmission)_.*")
_BLACKBOARD = re.compile(r"(?P<head>.+?)_attempt_(?P<time>\d{4}(?:-\d\d){5})(?P<rest>.*)")
_BRIGHTSPACE = re.compile(
    r"(?P<label>(?P<id>\d+)-\d+ - (?P<name>.+?) - "
    r"(?P<time>(?:(?! - ).)*\d{4}(?:(?! - ).)*))( - .*)?"
)
_CANVAS_ANONYMOUS = re.compile(
    r"(?P<label>(?P<late>LATE_)?(?P<name>anon_(?P<id>[A-Za-z0-9]{5}))_"
    r"(?:(?P<file>\d+)(?=_.+\.\w+$)|(?=(?:text|link)\.html$))).+"
)
_CANVAS = re.compile(
    r"(?P<label>(?P<name>.+?)_(?P<late>(?i:LATE)_)?(?P<id>\d+)_"
    r"(?:(?P<file>\d+)(?=_.+\.\w+$)|(?=(?:text|link)\.html$))).+"
)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_SMALLEST_LIKELY_ID = 100  # A smaller number is more likely an exercise's or a draft's.
# Canvas numbers files in turn, so one assignment's lie within a fifth of one another, once the
# numbers are large. Students' numbers do not.
_LARGE_FILE_NUMBER, _MOST_SPREAD = 10_000, 1.2


class PlatformNames:
    """Reads the names that only Moodle, Blackboard or Brightspace would give."""

    def __init__(self, names: Iterable[str], usernames: set[str]) -> None:
        """`usernames` are those found in Blackboard's receipts."""
        heads = {match["head"] for name in names if (match := _BLACKBOARD.fullmatch(name))}
        self._blackboard = {head: _blackboard_author(head, heads, usernames) for head in heads}

    def author(self, name: str) -> Author | None:
        if match := _MOODLE.fullmatch(name):
            return Author(
                match["name"], match["id"] or "", platform=Platform.MOODLE, label=match["label"]
            )
        if match := _BLACKBOARD.fullmatch(name):
            time = int(match["time"].replace("-", ""))
            return replace(self._blackboard[match["head"]], attempt=time)
        if match := _BRIGHTSPACE.fullmatch(name):
            time = _english_time(match["time"])
            return Author(
                match["name"], match["id"], False, time, Platform.BRIGHTSPACE, match["label"]
            )
        return None


def is_receipt(name: str) -> bool:
    """Whether this is the text file that Blackboard adds to each attempt."""
    match = _BLACKBOARD.fullmatch(name)
    return bool(match and match["rest"] == ".txt")


def receipt_username(text: str) -> str:
    match = re.match(r".*\(([^()]+)\)", text)
    return match[1] if match else ""


def _blackboard_author(head: str, heads: set[str], usernames: set[str]) -> Author:
    """Split `<assignment>_<username>`, in which both halves may contain underscores."""
    if known := [name for name in usernames if head.endswith(f"_{name}")]:
        username = max(known, key=len)
    else:
        assignment = os.path.commonprefix(sorted(heads)).rpartition("_")[0]
        username = head.removeprefix(f"{assignment}_")
    return Author(username, platform=Platform.BLACKBOARD, label=head)


def _english_time(text: str) -> int:
    """A number that rises with a time such as "Mar 1, 2026 905 AM", or 0 in another language."""
    match = re.fullmatch(
        r"(?P<date>.+?),? (?P<year>\d{4}),? "
        r"(?P<hour>\d\d?)[:_.]?(?P<minute>\d\d)\s?(?P<half>[ap]m)?",
        text.strip().lower(),
    )
    if not match:
        return 0
    months = [n for n, month in enumerate(_MONTHS, 1) if re.search(rf"\b{month}", match["date"])]
    days = re.findall(r"\d+", match["date"])
    if len(months) != 1 or len(days) != 1:
        return 0
    hour = int(match["hour"])
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"] == "pm")
    return int(f"{match['year']}{months[0]:02}{int(days[0]):02}{hour:02}{match['minute']}")


def canvas_author(name: str) -> Author | None:
    """The author of a file, if its name has Canvas's form."""
    match = _CANVAS_ANONYMOUS.fullmatch(name) or _CANVAS.fullmatch(name)
    if not match:
        return None
    late, attempt = bool(match["late"]), int(match["file"] or 0)
    # A second upload of work.ipynb is called work-1.ipynb. Other names may have come together.
    series = re.sub(r"-\d+(?=\.\w+$)", "", name.removeprefix(match["label"]))
    return Author(
        match["name"], match["id"], late, attempt, Platform.CANVAS, match["label"], series
    )


def is_canvas_download(names: Collection[str], folder: str) -> bool:
    """Whether the files of one folder show Canvas's hand beyond doubt."""
    found = _consistent_with_canvas(names)
    numbered = {a.name for a in found.values() if a.attempt >= _SMALLEST_LIKELY_ID}
    return bool(found) and (
        bool(re.match(r"(?i)submissions\b", folder))
        or any(a.late or a.is_anonymous or not a.attempt for a in found.values())
        or len({name for name in numbered if name == name.lower()}) > 1
    )


def canvas_authors(names: Collection[str], folder: str) -> dict[str, Author | Guess]:
    """The author of each file in a folder that Canvas named.

    Its `name_user_file_…` also fits names that students choose, such as `ex_5_123_a`, so the
    files are judged together. A bare guess stands for a file that might be Canvas's, and is safer
    taken as a student of its own.
    """
    found = _consistent_with_canvas(names)
    is_sure = is_canvas_download(names, folder)
    by_user = defaultdict(list)
    for name, author in found.items():
        by_user[author.lms_id].append(name)
    authors: dict[str, Author | Guess] = {}
    for user, own in by_user.items():
        first = found[own[0]]
        has_small_id = not first.is_anonymous and int(user) < _SMALLEST_LIKELY_ID
        # Canvas writes names in lower case.
        has_capitals = not first.is_anonymous and first.name != first.name.lower()
        files = {found[name].series for name in own}
        is_alone = len({author.name for author in found.values()}) == 1
        if has_capitals and (has_small_id or is_alone):
            continue
        numbers = [found[name].attempt for name in own if found[name].attempt] or [0]
        is_scattered = _LARGE_FILE_NUMBER < min(numbers) < max(numbers) / _MOST_SPREAD
        if is_scattered or (not is_sure and len(own) > 1 and (has_small_id or len(files) > 1)):
            authors |= dict.fromkeys(own, _canvas_or_not("It was taken as a student of its own"))
        elif has_capitals or (len(own) > 1 and (has_small_id or not is_sure)):
            guess = _canvas_or_not(f"It was taken as Canvas's, from {first.name}")
            authors |= {name: replace(found[name], guesses=(guess,)) for name in own}
        elif is_sure or not has_small_id:
            authors |= {name: found[name] for name in own}
    return authors


def _canvas_or_not(choice: str) -> Guess:
    return Guess(
        "guessed student",
        f"The file's name may or may not come from Canvas. {choice}. "
        "Settle it with --student-from canvas or --student-from file.",
    )


def _consistent_with_canvas(names: Collection[str]) -> dict[str, Author]:
    """The names that could be Canvas's: no leading zero, one name a user, one user a file."""
    found = {name: author for name in names if (author := canvas_author(name))}
    users = Counter(lms_id for lms_id, _ in {(a.lms_id, a.name) for a in found.values()})
    files = Counter(number for number, _ in {(a.attempt, a.lms_id) for a in found.values()})
    return {
        name: author
        for name, author in found.items()
        if not re.search(r"_0\d*_(\d+)?$|_0\d*$", author.label) or author.is_anonymous
        if users[author.lms_id] == 1 and (not author.attempt or files[author.attempt] == 1)
    }
