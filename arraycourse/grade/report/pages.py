"""The web pages: feedback, the class summary and the written answers. Each is one offline file."""

import base64
import hashlib
import itertools
import math
import re
import statistics
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from arraycourse.exercise_format import Role, without_mark_lines
from arraycourse.grade.mark.by_hand import Work
from arraycourse.grade.mark.similarity import Finding
from arraycourse.grade.report import answers
from arraycourse.grade.results import Mark, Outcome, Result, SetAside, UploadReport
from arraycourse.grade.store import Store
from arraycourse.grade.take_in.exercise import Exercise, Part
from arraycourse.grade.take_in.notebook import Cell
from arraycourse.material import mathjax_script

_MAX_ANSWER_CHARACTERS = 6000  # about two printed pages
_MISTAKES_SHOWN = 4  # for each question: the summary stays short enough to take in
_MOST_BARS = 25  # in the plot of scores
_LONGEST_NAME = 50  # characters of a student's, in a file's: Windows limits the whole path
_WINDOWS_DEVICES = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?")


@dataclass(frozen=True)
class Review:
    """All that the pages say about a class."""

    works: list[Work]
    set_aside: list[SetAside]
    findings: list[Finding]
    unused_rows: list[str]  # of by_hand.csv
    is_sandboxed: bool
    upload: UploadReport | None

    @property
    def results(self) -> list[Result]:
        return [work.result for work in self.works]

    @property
    def unmarked(self) -> int:
        return sum(len(work.unmarked) for work in self.works)


def write_feedback(store: Store, works: list[Work]) -> dict[str, str]:
    """Write a page for each student. Returns the pages' names in the store, by student."""
    links = _page_names({work.result.student for work in works})
    store.retire_others("feedback/*.html", set(links.values()))
    by_student = sorted(works, key=lambda work: (work.result.student, bool(work.result.refusal)))
    for student, own in itertools.groupby(by_student, key=lambda work: work.result.student):
        _publish(store, "feedback.html", links[student], student=student, works=list(own))
    return links


def write_summary(store: Store, review: Review, links: dict[str, str]) -> None:
    """Write summary.html and, if there are answers to mark by hand, written.html."""
    editions = defaultdict(list)
    for result in review.results:
        if not result.refusal:
            editions[result.exercise, tuple(mark.question for mark in result.marks)].append(result)
    if written := _written_questions(review.works):
        texts = [question["prompt"] for question in written]
        texts += [text for work in review.works for text in work.written.values()]
        scripts = _typesetting() if any(" data-tex=" in text for text in texts) else {}
        _publish(store, "written.html", questions=written, scripts=scripts)
    else:
        store.retire_others("written.html", set())
    exercises = [_overview(editions[edition]) for edition in sorted(editions)]
    _publish(
        store, "summary.html", review=review, exercises=exercises, written=written, links=links
    )


def _publish(store: Store, template: str, name: str = "", **values: object) -> None:
    """Fill in a template, and store it as `name` or else under its own."""
    page = _TEMPLATES.get_template(template).render(values)
    store.publish(name or template, page.encode(errors="replace"))


def _typesetting() -> dict[str, Markup]:
    """The scripts that draw formulas, by their hashes. The page lets no other script run."""
    paths = [Path(__file__).parent / "templates" / "formulas.js", mathjax_script()]
    texts = [path.read_text(encoding="utf-8") for path in paths]
    return {
        base64.b64encode(hashlib.sha256(text.encode()).digest()).decode(): Markup(text)
        for text in texts
    }


def _written_questions(works: list[Work]) -> list[dict[str, Any]]:
    """Each question that is marked by hand, with its prompt and every student's answer."""
    questions: dict[tuple[str, str], dict[str, Any]] = {}
    for work in works:
        result, exercise = work.result, work.exercise
        if result.refusal or not exercise:
            continue
        for part in exercise.by_hand:
            if (key := (exercise.name, part.grade_id)) not in questions:
                prompt = _prompt(exercise, part)
                questions[key] = {"exercise": key[0], "part": part, "prompt": prompt, "answers": []}
            marks = {m.question: m for m in result.marks if m.outcome is Outcome.BY_HAND}
            text = work.written.get(part.grade_id)
            questions[key]["answers"].append((result, text, marks.get(part.grade_id)))
    return list(questions.values())


def _prompt(exercise: Exercise, part: Part) -> Markup:
    """The question's text, and the instructor's own answer."""
    before = exercise.parts[: exercise.parts.index(part)]
    texts = [] if part.is_task else [each for each in before if each.role is Role.PROSE]
    return answers.as_html(
        Cell(
            kind="markdown" if each.role is Role.PROSE else "code",
            source=without_mark_lines(each.source),
            attachments=each.attachments,
        )
        for each in [*texts[-1:], part]
    )


def _page_names(students: set[str]) -> dict[str, str]:
    """A file name for each student that is legal, and distinct, on every system."""
    stems = {
        s: re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", s)[:_LONGEST_NAME].strip(". ") for s in students
    }
    uses = Counter(stem.casefold() for stem in stems.values())
    for student, stem in stems.items():
        if not stem or uses[stem.casefold()] > 1 or _WINDOWS_DEVICES.fullmatch(stem):
            digest = hashlib.sha256(student.encode()).hexdigest()[:8]
            stems[student] = f"{stem.replace('.', '_')}-{digest}"
    return {student: f"feedback/{stem}.html" for student, stem in stems.items()}


def _overview(results: list[Result]) -> dict[str, Any]:
    """The statistics of one edition of an exercise, for summary.html."""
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


def _question(marks: tuple[Mark, ...]) -> dict[str, Any]:
    """How the class did on one question: how many of each look, and the commonest mistakes."""
    counts = Counter(_look(mark) for mark in marks if mark.outcome is not Outcome.UNMARKED)
    tested = (mark for mark in marks if mark.outcome is not Outcome.BY_HAND)
    mistakes = Counter(_mistake(mark) for mark in tested if _look(mark) in ("wrong", "problem"))
    return {
        "title": marks[0].title,
        "counts": {look: counts[look] for look in ("right", "wrong", "problem", "blank")},
        "mistakes": mistakes.most_common(_MISTAKES_SHOWN),
    }


def _mistake(mark: Mark) -> str:
    if mark.outcome.is_verdict:
        return mark.hint.partition("\n")[0] or f"{mark.outcome.capitalize()}, with no hint."
    return f"Did not run: {mark.outcome}."


def _score_plot(scores: list[float], most: float) -> str:
    """A histogram of scores out of `most`, as a PNG in base 64."""
    from matplotlib.ticker import MaxNLocator

    from arraylib import plot
    from arraylib.plot.figures import to_png

    step = max(1, math.ceil(most / _MOST_BARS))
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
    """The style in which a page shows the mark: "right", "wrong", "problem" or "blank"."""
    outcome = mark.outcome
    if outcome is Outcome.BY_HAND:
        return "right" if mark.score >= mark.max_score else "wrong"
    if outcome is Outcome.UNMARKED:
        return "blank"
    if not outcome.is_verdict:
        return "problem"
    return {Outcome.PASSED: "right", Outcome.NOT_ATTEMPTED: "blank"}.get(outcome, "wrong")


def _title(exercise: str) -> str:
    """ "05_broadside" as "05 · Broadside"."""
    return re.sub(r"^(\d+) (\w)", lambda m: f"{m[1]} · {m[2].upper()}", exercise.replace("_", " "))


def _shortened(answer: str) -> str:
    is_long = len(answer) > _MAX_ANSWER_CHARACTERS
    return f"{answer[:_MAX_ANSWER_CHARACTERS]}\n…" if is_long else answer


def _highlighted(code: str) -> Markup:
    # Pygments escapes the text. The first line stays, since errors are reported by line number.
    lexer, formatter = PythonLexer(stripnl=False), HtmlFormatter(nowrap=True)
    return Markup(highlight(_shortened(code), lexer, formatter).rstrip())


_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader(__package__),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters.update(points="{:.4g}".format, look=_look, named=_title)
_TEMPLATES.filters.update(python=_highlighted)
