"""Whose file is this? Walks down from the class's folder until each branch is one student.

Two students in one row is the worse error, so a doubtful folder is split, and the doubt recorded.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace

from arraycourse.grade.results import Guess
from arraycourse.grade.take_in import platforms
from arraycourse.grade.take_in.platforms import Author

Parts = tuple[str, ...]

# Words in a path that name no person: a class's folder, or a version of one student's work.
_CLASS_WORDS = (
    "submissions|submitted|assignments?|abgaben?|downloads?|inbox|e?mail(?:ed|s)?|late|class"
    "|students|sheet|blatt|week|woche|homework|hw|exercises?|übungs?(?:blatt)?|section|tutorial"
    "|gradebook|export|rendus|devoirs?|entregas"
)
_DRAFT_WORDS = (
    "final|draft|try|first|second|last|latest|old|new|copy|backup|version|v|attempt|fixed|done"
    "|untitled|work|my|solutions?|answers?|ex|notebooks?|submission|kopie|copie|entwurf|alt|neu"
)
_DRAFT_MARKS = r"final|draft|try|copy|old|backup|v\d"
_LETTER = r"[^\W\d_]"
# ILIAS's Surname_Name_login_number, and Sakai's Surname, Name(login).
_PERSONS_FOLDER = re.compile(rf"{_LETTER}[^_\d]*_{_LETTER}[^_\d]*_.+_\d+|.+, .+\([^()]+\)")
_MORE_THAN_DRAFTS = 4  # So many numbered notebooks for one exercise are several students'.


def authors(
    exercises: Mapping[Parts, frozenset[str]],
    source: str,
    usernames: set[str],
    rule: str,
    stated: Mapping[Parts, Author],
) -> dict[Parts, Author]:
    """The author of each path.

    `exercises` maps every path to the exercises that it answers, `source` names the class's
    folder or zip, `usernames` come from Blackboard's receipts, and `rule` is --student-from.
    `stated` are the authors that the platform lists.
    """
    walk = _Walk(exercises, source, usernames, rule)
    if rule in ("", "canvas"):
        walk.among_students(list(exercises), 0, ())
        walk.authors |= {parts: stated[parts] for parts in exercises if parts in stated}
    else:
        for parts in exercises:
            last = len(parts) - 1
            depth = int(rule) - 1 if rule.isdecimal() else {"file": last, "folder": last - 1}[rule]
            walk.name_after([parts], max(0, min(depth, last)), ())
    return _told_apart(walk.authors, walk.homes, exercises, is_settled=bool(rule))


class _Walk:
    """Fills `authors`. A depth counts the names in a path, and a branch shares the name there."""

    def __init__(
        self, exercises: Mapping[Parts, frozenset[str]], source: str, usernames: set[str], rule: str
    ) -> None:
        self._exercises, self._source, self._rule = exercises, source, rule
        names = {name for parts in exercises for name in parts}
        self._platform_names = platforms.PlatformNames(names, usernames)
        titles = {word for own in exercises.values() for name in own for word in _words(name)}
        self._impersonal = re.compile(
            rf"(?<!{_LETTER})(?:{_CLASS_WORDS}|{_DRAFT_WORDS})[ _-]?\d{{0,2}}(?![^\W_])"
            rf"|\(\d+\)|-\d$|(?<![^\W_])(?:{'|'.join(map(re.escape, titles | {'_'}))})(?![^\W_])"
        )
        self._persons_folders = {
            name
            for parts in exercises
            for name in parts[:-1]
            if _PERSONS_FOLDER.fullmatch(name) and not re.fullmatch(_DRAFT_WORDS, _words(name)[0])
        }
        self.authors: dict[Parts, Author] = {}
        self.homes: dict[Parts, Parts] = {}  # where a plain name was found

    def among_students(self, paths: list[Parts], depth: int, guesses: tuple[Guess, ...]) -> None:
        """Name the files of a folder that holds the work of several students."""
        branches = _branches(paths, depth)
        canvas = self._canvas(branches, paths[0][depth - 1] if depth else self._source)
        folders = [own for own in branches.values() if self._answering(own, below=depth + 1)]
        # Drafts have much the same names in every folder, and people do not.
        named = [self._people(own, depth + 1) for own in folders]
        are_all_different = len(set().union(*named)) == sum(map(len, named))
        are_groups = are_all_different and min(map(len, named), default=0) > 1
        for name, own in branches.items():
            found = self._platform_names.author(name) or canvas.get(name)
            if isinstance(found, Author):
                self.authors |= dict.fromkeys(own, found)
            elif found:
                self.name_after(own, depth, (*guesses, found))
            elif (doubts := self._holds_several(own, depth, len(folders) == 1, are_groups)) is None:
                self.name_after(own, depth, guesses)
            else:
                self.among_students(own, depth + 1, (*guesses, *doubts)[:1])

    def name_after(self, paths: list[Parts], depth: int, guesses: tuple[Guess, ...]) -> None:
        """Take the name at this depth for the student of these paths."""
        for parts in paths:
            name, is_loose = parts[depth], depth == len(parts) - 1
            plain = Author(_stem(name, is_loose), is_loose=is_loose, guesses=guesses)
            self.authors[parts] = self._platform_names.author(name) or plain
            self.homes[parts] = parts[:depth]

    def _canvas(self, names: Iterable[str], folder: str) -> Mapping[str, Author | Guess | None]:
        if self._rule == "canvas":
            return {name: platforms.canvas_author(name) for name in names}
        return platforms.canvas_authors(list(names), folder)

    def _answering(self, paths: list[Parts], below: int) -> list[Parts]:
        """Those that answer an exercise, and have a name at the depth `below`."""
        return [parts for parts in paths if self._exercises[parts] and len(parts) > below]

    def _holds_several(
        self, paths: list[Parts], depth: int, is_only_folder: bool, are_groups: bool
    ) -> tuple[Guess, ...] | None:
        """None if this branch is one student's. Otherwise, any doubt that it is not."""
        name = paths[0][depth]
        if any(len(parts) == depth + 1 for parts in paths) or name in self._persons_folders:
            return None
        stem = _stem(name, is_file=False)
        is_class = _is_class_name(stem) or (is_only_folder and stem == self._source)
        if self._shows_a_platform(paths, depth, is_class):
            return ()
        notebooks = self._answering(paths, below=depth + 1)
        rivals, are_folders = self._rivals(notebooks, depth + 1)
        people = self._people(paths, depth + 1)
        if is_class:
            has_names = any(self._personal_part(name) for p in notebooks for name in p[depth + 1 :])
            return () if len(rivals) > 1 or has_names else None
        # Two names may be two drafts, so they need some other sign. Three need none.
        if is_only_folder and (len(people) > 2 or (len(people) == 2 and are_folders)):
            return ()
        numbered = [rival for rival in rivals if not re.search(_DRAFT_MARKS, rival, re.I)]
        is_group = are_groups or bool(re.match(r"(?i)(group|gruppe|groupe|grupo|team)", stem))
        if (
            len(people) > 2
            or (len(people) == 2 and (is_only_folder or are_folders or is_group))
            or (len(numbered) >= _MORE_THAN_DRAFTS and is_only_folder)
        ):
            advice = "If it is one student's, give --student-from"
            reason = f"{name} seems to hold the work of several students. {advice} {depth + 1}."
            return (Guess("guessed student", reason),)
        return None

    def _shows_a_platform(self, paths: list[Parts], depth: int, is_class: bool) -> bool:
        """Whether any name below this depth is one that a learning platform gave."""
        listings = defaultdict(set)
        for parts in paths:
            for level in range(depth + 1, len(parts)):
                listings[parts[:level]].add(parts[level])
        names = set().union(*listings.values())
        return (
            any(map(self._platform_names.author, names))
            or (self._rule == "canvas" and any(map(platforms.canvas_author, names)))
            or any(platforms.is_canvas_download(own, at[-1]) for at, own in listings.items())
            or (
                bool(names & self._persons_folders) and (is_class or len(self._persons_folders) > 1)
            )
        )

    def _rivals(self, notebooks: list[Parts], depth: int) -> tuple[list[str], bool]:
        """The most branches of one folder that answer the same exercise, and if all are folders."""
        branches = _branches(notebooks, depth)
        by_exercise: dict[str, set[str]] = defaultdict(set)
        for name, own in branches.items():
            for exercise in set().union(*(self._exercises[parts] for parts in own)):
                by_exercise[exercise].add(name)
        rivals = max([[], *map(sorted, by_exercise.values())], key=len)
        are_folders = all(len(branches[name][0]) > depth + 1 for name in rivals)
        if len(rivals) == 1 and are_folders:
            return self._rivals(branches[rivals[0]], depth + 1)
        return rivals, are_folders

    def _people(self, paths: list[Parts], depth: int) -> set[str]:
        """The different people that the names of rival notebooks seem to stand for."""
        rivals, _ = self._rivals(self._answering(paths, below=depth), depth)
        return {gist for rival in rivals if (gist := self._personal_part(rival))}

    def _personal_part(self, name: str) -> str:
        """What is left of a name that could tell one person from another."""
        stem = re.sub(r"(\.ipynb(\.json|\.txt)?|\.zip)$", "", name.casefold())
        rest = " ".join(_words(self._impersonal.sub(" ", stem)))
        return rest if re.search(rf"{_LETTER}|\d{{3}}", rest) else ""


def _branches(paths: list[Parts], depth: int) -> dict[str, list[Parts]]:
    branches = defaultdict(list)
    for parts in paths:
        branches[parts[min(depth, len(parts) - 1)]].append(parts)
    return branches


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", name.casefold())


def _is_class_name(name: str) -> bool:
    return bool(re.fullmatch(rf"(?:(?:{_CLASS_WORDS})(?: ?\d{{1,2}})* ?)+", " ".join(_words(name))))


def _stem(name: str, is_file: bool) -> str:
    ending = r"(\.ipynb)?\.\w+$" if is_file else r"\.zip$"
    return re.sub(ending, "", name, flags=re.I) or name


def _told_apart(
    found: dict[Parts, Author],
    homes: dict[Parts, Parts],
    exercises: Mapping[Parts, frozenset[str]],
    is_settled: bool,
) -> dict[Parts, Author]:
    """The authors, with the platform's number or else the folder after the name of namesakes."""

    def mark(parts: Parts) -> str:
        return found[parts].lms_id or "/".join(homes.get(parts, ()))

    ids, marks = defaultdict(set), defaultdict(set)
    for parts, author in found.items():
        ids[author.name].add(author.lms_id)
        for exercise in exercises[parts]:
            marks[author.name, exercise].add(mark(parts))
    clashing = {name for (name, _), own in marks.items() if len(own) > 1}
    authors = dict(found)
    for parts, author in found.items():
        if author.name in clashing and not author.lms_id and not is_settled:
            reason = f"There is work by {author.name} in several places. Each has a row."
            author = replace(author, guesses=(*author.guesses, Guess("name used twice", reason)))
        if mark(parts) and (author.name in clashing or len(ids[author.name] - {""}) > 1):
            qualifier = f" ({mark(parts)})"
            author = replace(author, name=author.name + qualifier, qualifier=qualifier)
        authors[parts] = author
    return authors
