"""Decide which of a student's files can count for each exercise. Nothing is run here."""

import hashlib
import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field, replace

from arraycourse.grade.results import Guess, Refusal, Result, SetAside, Ungradable
from arraycourse.grade.take_in import gradescope, platforms, which_student
from arraycourse.grade.take_in.exercise import Exercise
from arraycourse.grade.take_in.notebook import Notebook, read_notebook, student_numbers
from arraycourse.grade.take_in.plan import make_plan
from arraycourse.grade.take_in.platforms import Author
from arraycourse.grade.take_in.uploads import Upload
from arraycourse.grade.take_in.which_exercise import Sheet, sheets
from arraycourse.grade.take_in.which_student import Parts
from arraylib.readers.decoding import NotText, decode


@dataclass(frozen=True)
class Entry:
    """A notebook to grade. Its cells are read again in its turn, so a class is never in memory."""

    upload: Upload
    exercise: Exercise
    outline: Notebook  # all but the cells
    has_answers: bool
    digest: str
    student_number: str
    guesses: list[Guess]
    notes: list[str] = field(default_factory=list)

    def read(self) -> Notebook:
        return replace(self.outline, cells=read_notebook(self.upload.read()).cells)


@dataclass
class Roster:
    """Every file of the class: to be graded, refused, or set aside."""

    entries: list[Entry] = field(default_factory=list)
    refused: list[Result] = field(default_factory=list)
    set_aside: list[SetAside] = field(default_factory=list)
    #: By name. For a student who has several files, that of the one that counts.
    authors: dict[str, Author] = field(default_factory=dict)

    def supersede(self, loser: Entry, reason: str) -> None:
        upload = loser.upload
        self.set_aside.append(
            SetAside(upload.author.name, upload.path, loser.exercise.name, "superseded", reason)
        )

    def keep_best(self, graded: list[tuple[Entry, Result]]) -> list[Result]:
        """One result for each student and exercise. Only the entries that count remain."""
        rivals = defaultdict(list)
        for entry, result in graded:
            rivals[result.student, result.exercise].append((entry, result))
        self.entries, results = [], []
        for own in rivals.values():
            own.sort(key=lambda pair: (_share(pair[1]), _precedence(pair[0])))
            *losers, (entry, best) = own
            # Without every mark there is no knowing which is best.
            best = next((result for _, result in own if result.refusal), best)
            if losers:
                best.notes.append(f"{len(own)} files answer this exercise, and the best counts.")
                files = ", ".join(e.upload.path for e, _ in own)
                reason = (
                    f"Nothing says which is the latest of {files}. If they come from different "
                    "students, say where the names are with --student-from."
                )
                best.guesses.append(Guess(f"best of {len(own)} files", reason))
            for loser, result in losers:
                reason = f"It scored {result.score or 0:g}, and {entry.upload.path} counts instead."
                self.supersede(loser, reason)
            self.entries.append(entry)
            results.append(best)
        return results


def make_roster(uploads: list[Upload], exercises: list[Exercise], student_from: str = "") -> Roster:
    """Read every upload, find its student, and shortlist those that may count."""
    stated = gradescope.stated_authors(uploads)
    uploads = [upload for upload in uploads if not gradescope.is_metadata(upload)]
    read = {u.parts: _read(u, exercises) if u.is_candidate else [] for u in uploads}
    # A notebook that cannot be read most likely answers what the others do.
    usual = {e.exercise.name for own in read.values() for e in own if isinstance(e, Entry)} or {""}
    answered = {
        parts: frozenset(
            name for e in own for name in ([e.exercise.name] if isinstance(e, Entry) else usual)
        )
        for parts, own in read.items()
    }
    source, usernames = uploads[0].source, _usernames(uploads)
    authors = which_student.authors(answered, source, usernames, student_from, stated)
    if not student_from:
        authors = _split_by_number(authors, read)
    uploads = [replace(upload, author=authors[upload.parts]) for upload in uploads]

    roster = Roster(authors={author.name: author for author in authors.values()})
    attempts = defaultdict(list)
    for upload in uploads:
        for found in read[upload.parts]:
            if isinstance(found, Entry):
                entry = replace(found, upload=upload)
                attempts[upload.author.name, found.exercise.name].append(entry)
            else:
                roster.refused.append(refused(upload, found))
    for entries in attempts.values():
        _shortlist(entries, roster)
    roster.authors |= {entry.upload.author.name: entry.upload.author for entry in roster.entries}
    _account_for_other_files(uploads, roster)
    return roster


def blank_result(upload: Upload, exercise: Exercise | None = None) -> Result:
    author = upload.author
    result = Result(author.name, upload.path, lms_id=author.lms_id, late=author.late)
    result.guesses = [*author.guesses, *upload.guesses]
    if exercise:
        result.exercise, result.max_score = exercise.name, exercise.max_score
    return result


def refused(upload: Upload, error: Ungradable, exercise: Exercise | None = None) -> Result:
    result = blank_result(upload, exercise)
    result.refusal, result.notes = error.refusal, [str(error)]
    with suppress(Ungradable):
        result.digest = upload.digest()
    return result


def _read(upload: Upload, exercises: list[Exercise]) -> list[Entry | Ungradable]:
    """An entry for each exercise in the file, or why there is none."""

    def entry(sheet: Sheet) -> Entry:
        plan = make_plan(sheet.notebook, sheet.exercise)
        outline, guesses = replace(sheet.notebook, cells=()), [*sheet.guesses, *plan.guesses]
        digest = hashlib.sha256(repr(sheet.notebook).encode(errors="replace")).hexdigest()
        number = "/".join(sorted(student_numbers(sheet.notebook)))
        return Entry(upload, sheet.exercise, outline, plan.has_answers, digest, number, guesses)

    try:
        found = sheets(read_notebook(upload.read()), exercises)
    except Ungradable as error:
        found = [error]
    # A traceback would keep the whole file in memory.
    return [entry(s) if isinstance(s, Sheet) else Ungradable(s.refusal, str(s)) for s in found]


def _split_by_number(
    authors: dict[Parts, Author], read: dict[Parts, list[Entry | Ungradable]]
) -> dict[Parts, Author]:
    """The authors, with one whose notebooks have several student numbers split into several."""
    typed = {
        parts: entry.student_number
        for parts, own in read.items()
        for entry in own
        if isinstance(entry, Entry) and entry.student_number
        if authors[parts].guesses or not authors[parts].platform  # A platform knows better.
    }
    numbers = defaultdict(set)
    for parts, number in typed.items():
        numbers[authors[parts].name].add(number)
    split = dict(authors)
    for parts, number in typed.items():
        author = authors[parts]
        if len(numbers[author.name]) > 1:
            reason = (
                f"The notebooks of {author.name} have different student numbers. Each has a row."
            )
            split[parts] = Author(
                f"{author.name} ({number})", guesses=(Guess("guessed student", reason),)
            )
    return split


def _shortlist(entries: list[Entry], roster: Roster) -> None:
    """Keep the platform's latest upload that has answers or, if it gives no order, every one."""
    worked = [entry for entry in entries if entry.has_answers] or entries
    attempts = [entry.upload.author.attempt for entry in worked]

    def is_replaced(author: Author) -> bool:
        others = (entry.upload.author for entry in worked)
        return any(o.series == author.series and o.attempt > author.attempt > 0 for o in others)

    latest = [entry for entry in worked if not is_replaced(entry.upload.author)]
    # Of identical notebooks, the one that takes precedence.
    kept = list({entry.digest: entry for entry in sorted(latest, key=_precedence)}.values())
    for entry in entries:
        if any(entry is other for other in kept):
            continue
        if kept[-1].has_answers and not entry.has_answers:
            why = "It has no answers"
        else:
            why = "It is a copy" if entry in latest else "The platform has a later upload"
        roster.supersede(entry, f"{why}, so {kept[-1].upload.path} counts instead.")
        kept[-1].notes.append(f"{entry.upload.path} does not count. {why}.")
        if not entry.has_answers and entry.upload.author.attempt > max(attempts) > 0:
            reason = f"{entry.upload.path} is later, but blank."
            kept[-1].guesses.append(Guess("earlier upload counts", reason))
        elif not entry.upload.author.platform and entry.digest != kept[-1].digest:
            reason = f"{entry.upload.path} has no answers, and was taken for the same student's."
            kept[-1].guesses.append(Guess("blank file set aside", reason))
    roster.entries += kept


def _account_for_other_files(uploads: list[Upload], roster: Roster) -> None:
    """Refuse a student who handed in no notebook, and set aside all other files."""
    accounted_for = {upload.author.name for upload in uploads if upload.is_candidate}
    others = (upload for upload in uploads if not upload.is_candidate)
    for upload in sorted(others, key=lambda upload: platforms.is_receipt(upload.parts[-1])):
        student = upload.author.name
        if student not in accounted_for and _is_hand_in(upload):
            accounted_for.add(student)
            nothing = Ungradable(Refusal.NO_NOTEBOOK, "No .ipynb file was handed in.")
            roster.refused.append(refused(upload, nothing))
        elif upload.parts[-1] and not platforms.is_receipt(upload.parts[-1]):
            owner = student if student in accounted_for else ""
            reason = "It is not an .ipynb file."
            roster.set_aside.append(SetAside(owner, upload.path, "", "ignored", reason))


def _is_hand_in(upload: Upload) -> bool:
    """Whether a file that is no notebook stands for a student, as a loose class list does not."""
    name = upload.parts[-1].lower()
    is_the_instructors = re.fullmatch(
        r"index\.html|readme.*|.*\.(\w?sv|txt|xlsx?|ods|md|json|ya?ml)", name
    )
    return not (is_the_instructors and upload.author.is_loose)


def _usernames(uploads: list[Upload]) -> set[str]:
    """Those in Blackboard's receipts, which show where a username starts in a file's name."""
    names = set()
    for upload in uploads:
        if platforms.is_receipt(upload.parts[-1]):
            with suppress(Ungradable, NotText):
                receipt = decode(upload.read(), errors="replace").text
                names.add(platforms.receipt_username(receipt))
    return names


def _share(result: Result) -> float:
    """The score as a fraction, since editions of one exercise may differ in their points."""
    return (result.score or 0) / (result.max_score or 1)


def _precedence(entry: Entry) -> tuple[object, ...]:
    """A key that is highest for the likeliest last version, of files that earn the same."""
    upload = entry.upload
    # Files that were unpacked or copied together differ in time by chance, so minutes decide.
    # Then "sheet (10)" comes after "sheet (2)", and that after "sheet".
    words = re.split(r"(\d{1,18})", upload.path.rpartition(".ipynb")[0].casefold())
    name = [int(word) if place % 2 else word for place, word in enumerate(words)]
    return upload.modified // 60, name
