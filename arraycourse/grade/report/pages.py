"""The web pages: feedback, the class summary and the written answers. Each is one offline file."""

import base64
import functools
import hashlib
import itertools
import math
import re
import statistics
from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Any

import jinja2
from markupsafe import Markup
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from arraycourse.grade.mark.by_hand import Work
from arraycourse.grade.mark.similarity import Finding
from arraycourse.grade.results import Mark, Outcome, Result, Ungradable
from arraycourse.grade.send_back.gradebook import Report
from arraycourse.grade.store import Store
from arraycourse.grade.take_in.plan import make_plan
from arraycourse.grade.take_in.roster import Entry, Roster

_MAX_ANSWER_CHARACTERS = 6000
_MISTAKES_SHOWN = 4
_MARK_LINES = re.compile(r"(?m)^.*(BEGIN|END) SOLUTION.*\n?")
_WINDOWS_DEVICES = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?")


@dataclass(frozen=True)
class _Question:
    title: str
    counts: dict[str, int]  # by look
    mistakes: list[tuple[str, int]]


@dataclass(frozen=True)
class Review:
    """All that the pages say about a class."""

    works: list[Work]
    roster: Roster
    findings: list[Finding]
    unused_rows: list[str]  # of by_hand.csv
    is_sandboxed: bool


def write_feedback(store: Store, review: Review) -> dict[str, str]:
    """A page for each student. Returns their names in the store."""
    entries = {(e.upload.author.name, e.exercise.name): e for e in review.roster.entries}
    links = _page_names({work.result.student for work in review.works})
    store.retire_others("feedback/*.html", set(links.values()))
    by_student = sorted(review.works, key=lambda w: (w.result.student, bool(w.result.refusal)))
    for student, own in itertools.groupby(by_student, key=lambda work: work.result.student):
        sheets = [
            (w.result, _answers(entries.get((student, w.result.exercise))), w.written) for w in own
        ]
        _publish(store, links[student], "feedback.html", student=student, sheets=sheets)
    return links


def write_summary(
    store: Store, review: Review, links: dict[str, str], upload: Report | None
) -> None:
    results = [work.result for work in review.works]
    editions = defaultdict(list)
    for result in results:
        if not result.refusal:
            editions[result.exercise, tuple(mark.question for mark in result.marks)].append(result)
    written = _written_questions(review.works)
    if written:
        _publish(store, "written.html", "written.html", questions=written)
    else:
        store.retire_others("written.html", set())
    _publish(
        store,
        "summary.html",
        "summary.html",
        review=review,
        results=results,
        exercises=[_overview(editions[edition]) for edition in sorted(editions)],
        unmarked=sum(len(work.unmarked) for work in review.works) if written else None,
        upload=upload,
        links=links,
    )


@functools.cache
def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("arraycourse.grade.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(points="{:.4g}".format, look=_look, python=_highlighted, named=_named)
    templates.filters.update(shortened=_shortened)
    return templates


def _publish(store: Store, name: str, template: str, **values: object) -> None:
    page = _templates().get_template(template).render(values)
    store.publish(name, page.encode(errors="replace"))


def _written_questions(works: list[Work]) -> list[dict[str, Any]]:
    questions: dict[tuple[str, str], dict[str, Any]] = {}
    for work in works:
        result, exercise = work.result, work.exercise
        for part in exercise.by_hand if exercise and not result.refusal else ():
            assert exercise
            place = exercise.parts.index(part)
            cells = exercise.parts[place if part.is_task else max(place - 1, 0) : place + 1]
            question = questions.setdefault(
                (exercise.name, part.grade_id),
                {"exercise": exercise.name, "part": part, "answers": []},
            )
            question["prompt"] = _MARK_LINES.sub("", "\n\n".join(cell.source for cell in cells))
            marks = {m.question: m for m in result.marks if m.outcome is Outcome.BY_HAND}
            text = work.written.get(part.grade_id)
            question["answers"].append(
                (result.student, text and _shortened(text), marks.get(part.grade_id))
            )
    return list(questions.values())


def _page_names(students: set[str]) -> dict[str, str]:
    """A file name for each student that is legal, and distinct, on every system."""
    stems = {s: re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", s)[:50].strip(". ") for s in students}
    uses = Counter(stem.casefold() for stem in stems.values())
    for student, stem in stems.items():
        if not stem or uses[stem.casefold()] > 1 or _WINDOWS_DEVICES.fullmatch(stem):
            digest = hashlib.sha256(student.encode()).hexdigest()[:8]
            stems[student] = f"{stem.replace('.', '_')}-{digest}"
    return {student: f"feedback/{stem}.html" for student, stem in stems.items()}


def _answers(entry: Entry | None) -> dict[str, str]:
    """The student's own code for each question, from the submission and never the solution."""
    if not entry:
        return {}
    try:
        plan = make_plan(entry.read(), entry.exercise)
    except Ungradable:
        return {}
    worked = {i: code for i, code in plan.answers.items() if i not in plan.untouched}
    return {
        test.grade_id: "\n\n".join(worked[index] for index in test.answers if index in worked)
        for test in entry.exercise.tests
    }


def _overview(results: list[Result]) -> dict[str, Any]:
    scores = [result.score or 0.0 for result in results]
    most = results[0].max_score or 0.0
    return {
        "name": results[0].exercise,
        "count": len(scores),
        "max_score": most,
        "mean": round(statistics.fmean(scores), 1),
        "median": statistics.median(scores),
        "lowest": min(scores),
        "highest": max(scores),
        "plot": _score_plot(scores, most),
        "questions": [_question(marks) for marks in zip(*(r.marks for r in results), strict=True)],
    }


def _question(marks: tuple[Mark, ...]) -> _Question:
    counts = Counter(_look(mark) for mark in marks if mark.outcome is not Outcome.UNMARKED)
    failed = (
        m for m in marks if _look(m) in ("wrong", "problem") and m.outcome is not Outcome.BY_HAND
    )
    mistakes = Counter(map(_mistake, failed))
    ordered = {look: counts[look] for look in ("right", "wrong", "problem", "blank")}
    return _Question(marks[0].title, ordered, mistakes.most_common(_MISTAKES_SHOWN))


def _mistake(mark: Mark) -> str:
    if mark.outcome.is_verdict:
        return mark.hint.partition("\n")[0] or f"{mark.outcome.capitalize()}, with no hint."
    return f"Did not run: {mark.outcome}."


def _score_plot(scores: list[float], most: float) -> str:
    from matplotlib.ticker import MaxNLocator

    from arraylib import plot
    from arraylib.plot.figures import to_png

    step = max(1, math.ceil(most / 25))
    edges = [step * (n - 0.5) for n in range(math.ceil(most / step) + 2)]
    figure, axes = plot.figure(height=2.7)
    axes.hist(scores, edges, rwidth=0.86)
    axes.set(
        xlabel=f"Score (points out of {most:g})", ylabel="Students", xlim=(edges[0], edges[-1])
    )
    axes.xaxis.set_major_locator(MaxNLocator(nbins=16, steps=[1, 2, 5, 10], integer=True))
    axes.yaxis.set_major_locator(MaxNLocator(nbins=5, integer=True))
    axes.grid(False, axis="x")
    return base64.b64encode(to_png(figure)).decode()


def _look(mark: Mark) -> str:
    outcome = mark.outcome
    if outcome is Outcome.BY_HAND:
        return "right" if mark.score >= mark.max_score else "wrong"
    if outcome is Outcome.UNMARKED:
        return "blank"
    if not outcome.is_verdict:
        return "problem"
    return {Outcome.PASSED: "right", Outcome.NOT_ATTEMPTED: "blank"}.get(outcome, "wrong")


def _named(exercise: str) -> str:
    return re.sub(r"^(\d+) (\w)", lambda m: f"{m[1]} · {m[2].upper()}", exercise.replace("_", " "))


def _shortened(answer: str) -> str:
    return answer[:_MAX_ANSWER_CHARACTERS] + "\n…" * (len(answer) > _MAX_ANSWER_CHARACTERS)


def _highlighted(code: str) -> Markup:
    code = _shortened(code)
    # Pygments escapes the text. The first line stays, since errors are reported by line number.
    return Markup(highlight(code, PythonLexer(stripnl=False), HtmlFormatter(nowrap=True)).rstrip())
