"""What the command says when the class is graded."""

import sys
from collections import Counter
from collections.abc import Sequence

from arraycourse.grade.mark.similarity import Finding
from arraycourse.grade.results import Result, SetAside
from arraycourse.grade.send_back.gradebook import Report
from arraycourse.grade.store import Store

_MOST_LINES = 20


def warn(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def conclude(results: list[Result], set_aside: list[SetAside], findings: list[Finding]) -> None:
    def kind(result: Result) -> str:
        if result.refusal:
            return "not graded"
        if result.status == "ok":
            return "ok"
        return "graded on a guess" if result.guesses else "graded with a problem"

    counts = ", ".join(f"{n} {name}" for name, n in Counter(map(kind, results)).most_common())
    lines = [f"{r.student}: {r.status}" for r in results if r.status != "ok"]
    lines += [f"{s.student}: {s.file} is superseded" for s in set_aside if s.status == "superseded"]
    _list(f"{len(results)} submitted: {counts}", lines)
    if reasons := list(dict.fromkeys(guess.reason for r in results for guess in r.guesses)):
        _list("Where the grader had to guess:", reasons)
    if findings:
        remarks = [f"{', '.join(finding.students)}: {finding.text}" for finding in findings]
        _list("To look at. No mark was changed for these:", remarks)


def describe_upload(store: Store, report: Report) -> None:
    _list(f"Upload:  {store.folder / report.file}, with {report.filled} marks", report.remarks)
    for heading, lines in report.lists.items():
        _list(f"{heading} ({len(lines)}):", lines)


def printable(text: str) -> str:
    """A file's name must not be able to send commands to the terminal."""
    return "".join(c if c.isprintable() else "?" for c in text[:400])


def _list(heading: str, lines: Sequence[str]) -> None:
    print(heading)
    for line in lines[:_MOST_LINES]:
        print(f"  {printable(line)}")
    if len(lines) > _MOST_LINES:
        print(f"  and {len(lines) - _MOST_LINES} more, in the summary")
