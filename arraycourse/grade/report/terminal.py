"""What the command says when the class is graded."""

import sys
from collections import Counter
from collections.abc import Sequence

from arraycourse.grade.mark import by_hand
from arraycourse.grade.report.pages import Review
from arraycourse.grade.results import Result
from arraycourse.grade.store import Store

_MOST_LINES = 20  # under one heading: a screenful
_LONGEST_LINE = 400  # characters. A student chooses the names of files.


def warn(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def conclude(store: Store, review: Review) -> None:
    """Print who needs a look, and where the reports are."""
    results, folder = review.results, store.folder
    counts = ", ".join(f"{n} {name}" for name, n in Counter(map(_kind, results)).most_common())
    lines = [f"{r.student}: {r.status}" for r in results if r.status != "ok"]
    superseded = [file for file in review.set_aside if file.status == "superseded"]
    lines += [f"{file.student}: {file.file} is superseded" for file in superseded]
    _list(f"{len(results)} submitted: {counts}", lines)
    if reasons := list(dict.fromkeys(guess.reason for r in results for guess in r.guesses)):
        _list("Where the grader had to guess:", reasons)
    if reasons := [held.reason for result in results for held in result.to_confirm]:
        _list("Marks by hand to confirm. Until then they stay out of the upload:", reasons)
    if remarks := [f"{', '.join(found.students)}: {found.text}" for found in review.findings]:
        _list("To look at. No mark was changed for these:", remarks)

    if upload := review.upload:
        _list(f"Upload:  {folder / upload.file}, with {upload.filled} marks", upload.remarks)
        for heading, lines in upload.lists.items():
            _list(f"{heading} ({len(lines)}):", lines)
    elif (folder / "upload").exists():
        print(f"{folder / 'upload'} is from an earlier run. Give --gradebook to renew it.")
    print(f"Grades:  {folder / 'grades.csv'}\nSummary: {folder / 'summary.html'}")
    if review.unmarked:
        page = folder / "written.html"
        print(
            f"To mark: {review.unmarked} on {page}. Enter the scores in {by_hand.FILE} beside it."
        )
    if store.earlier:
        print(f"Reports that these replace are in {store.earlier}")


def _kind(result: Result) -> str:
    if result.refusal:
        return "not graded"
    if result.status == "ok":
        return "ok"
    return "graded on a guess" if result.guesses else "graded with a problem"


def printable(text: str) -> str:
    """Without control characters, by which a file's name could command the terminal."""
    return "".join(c if c.isprintable() else "?" for c in text[:_LONGEST_LINE])


def _list(heading: str, lines: Sequence[str]) -> None:
    print(heading)
    for line in lines[:_MOST_LINES]:
        print(f"  {printable(line)}")
    if len(lines) > _MOST_LINES:
        print(f"  and {len(lines) - _MOST_LINES} more, in the summary")
