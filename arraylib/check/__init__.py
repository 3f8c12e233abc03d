"""Judge the answer to an exercise, and explain a mistake.

An author writes `number`, `expression`, `derivation`, `function`, `choice` or `design` in the
hidden tests of a solutions notebook. Each takes the name of the answer's variable, and raises
`CheckFailed` unless the answer is right. `mistakes` maps a hint to the wrong answer that earns it.
`given` lists the numbers that a question may have.

`arraycourse release` turns each test into a call of `answer` in the student's copy, which gives
the same verdict and hint but never raises. It writes `prompt` and `summary` too. A student calls
`practise`.
"""

import sys
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from arraylib import Element
from arraylib.check import crashes, judging, keys, practice, report, versions
from arraylib.check.verdict import BadQuestion, CheckFailed, wrong

__all__ = [
    "CheckFailed",
    "answer",
    "choice",
    "derivation",
    "design",
    "expression",
    "function",
    "given",
    "number",
    "practise",
    "prompt",
    "summary",
]

crashes.watch()


def given(question: str, together: bool = False, **choices: Sequence[float]) -> Any:
    """List the numbers that a question may have. With no lists, take those listed before.

    Args:
        question: A name for this set of numbers.
        together: Take the lists side by side, instead of combining their values freely.
        **choices: For each number, the values that it may have, the standard one first.

    Returns:
        An object with an attribute for each number, in the version of `student_number`.
    """
    if choices:
        versions.tables[question] = versions.table(choices, together)
    if not (table := versions.tables.get(question)):
        raise BadQuestion(f"The cell that lists the numbers of {question!r} has not run. Run it.")
    return versions.Given(table[versions.chosen(question, len(table), _notebook())], table[0])


def number(
    name: str,
    expected: Any,
    *,
    given: Any = None,
    unit: str = "",
    within: float | None = None,
    any_order: bool = False,
    any_sign: bool = False,
    period: float | None = None,
    also: Sequence[Any] = (),
    mistakes: Mapping[str, Any] | None = None,
) -> None:
    """A real or complex number, or a list of them, to 1% or to the absolute tolerance `within`.

    Args:
        name: The variable that holds the student's answer.
        expected: The right value, or its working: one formula, or lines of
            `name = formula  # what it is`.
        given: The numbers that the working uses, from `check.given`.
        unit: "deg", "rad", "dB", "dBi", "ratio" or "count" adds hints for its usual mistakes. A
            count must be exact.
        within: An absolute tolerance, in place of 1%.
        any_order: Whether a list may come in any order.
        any_sign: Whether the sign is free.
        period: Values this far apart count as equal, as phases do.
        also: Other right answers. Each is a value or, like a mistake, a change to the working.
        mistakes: Maps a hint to the wrong answer that earns it.
    """
    judging.hidden_test("number", _notebook(), **locals())


def expression(
    name: str,
    expected: Any,
    *,
    ranges: Mapping[str, tuple[float, float] | range] | None = None,
    related: Mapping[str, str] | None = None,
    magnitude: bool = False,
    mistakes: Mapping[str, Any] | None = None,
) -> None:
    """A formula, or a list of them, in any equivalent form. Give `expected` as text.

    Args:
        name: The variable that holds the student's answer.
        expected: The right formula, as text.
        ranges: Maps a symbol to its (low, high), or to a `range` of integers.
        related: Further symbols that the answer may use, such as {"beta": "2*pi/lam"}.
        magnitude: If true, sign and phase do not count.
        mistakes: Maps a hint to the wrong answer that earns it.
    """
    judging.hidden_test("expression", _notebook(), **locals())


def derivation(
    name: str,
    start: str,
    *,
    at_most: Mapping[str, int],
    ranges: Mapping[str, tuple[float, float] | range] | None = None,
    mistakes: Mapping[str, str] | None = None,
    letters: Mapping[str, str] | None = None,
    show_working: bool = False,
) -> None:
    """Lines of text, each equal to the one before, that take `start` to a stated form.

    Args:
        name: The variable that holds the student's answer.
        start: The formula to begin from.
        at_most: How often a name may stand in the last line, such as {"Sum": 0, "exp": 1}.
        ranges: Maps a symbol to its (low, high), or to a `range` of integers.
        mistakes: Maps a hint to a wrong line that earns it.
        letters: Those that the question defines, such as {"g": "sin(beta*r)/r"}.
        show_working: If true, another spelling of the start or of the result is not a step.
    """
    judging.hidden_test("derivation", _notebook(), **locals())


def function(
    name: str,
    reference: Callable,
    *,
    examples: Sequence[tuple] | Mapping[str, tuple],
    unseen: Sequence[tuple],
    tolerance: float = 1e-4,
    allow: Sequence[str] = (),
    forbid: Sequence[str] = (),
    mistakes: Mapping[str, Callable] | None = None,
) -> None:
    """A function that returns what `reference` does, to `tolerance` of the largest value.

    Args:
        name: The variable that holds the student's answer.
        reference: The right function.
        examples: The argument tuples that the student's check tries. To say what is special about
            each, give {description: arguments}.
        unseen: Those that only grading adds.
        tolerance: A share of the largest value.
        allow: The only arraylib functions that the answer may call.
        forbid: numpy or scipy functions that it may not call.
        mistakes: Maps a hint to the wrong answer that earns it.
    """
    judging.hidden_test("function", _notebook(), **locals())


def choice(
    name: str,
    expected: str,
    *,
    probes: Mapping[str, str] | None = None,
    mistakes: Mapping[str, str] | None = None,
) -> None:
    """The letters of all the true statements, such as "ac", in any order or case.

    Args:
        name: The variable that holds the student's answer.
        expected: The right letters.
        probes: For every letter, something to think about. The first wrong selection gets two,
            and any later one gets them all.
        mistakes: Instead, maps a hint to the selection that earns it. Many tries reveal the answer.
    """
    judging.hidden_test("choice", _notebook(), **locals())


def design(
    name: str,
    *,
    limits: Mapping[str, tuple[float | None, float | None]] | None = None,
    mask: Sequence[tuple[float, float, float | None, float | None]] = (),
    element: Element | None = None,
    along: str = "z",
    turned: bool = False,
    horizon: bool = False,
    beam_deg: tuple[float, float] | None = None,
    steer_deg: Sequence[tuple[float, float]] = (),
    scan_deg: tuple[float, float] | None = None,
    band: Sequence[float] = (),
    bits: int = 0,
    failed: bool = False,
) -> None:
    """An `Array` of `element` (isotropic by default) that meets a specification.

    Args:
        name: The variable that holds the student's answer.
        limits: Maps a measure, such as "hpbw_deg", to its (least, most). Either may be None.
        mask: Rows (from°, to°, least dB, most dB), on the cut through z and the beam.
        element: The element that the design must use; isotropic by default.
        along: The axes along which the elements may be spread.
        turned: Whether the elements may be rotated.
        horizon: Take the cut θ = 90° instead.
        beam_deg: The (θ, φ) to be served.
        steer_deg: Directions (θ, φ) to which the check steers the array. It must pass at each.
        scan_deg: A whole range (a, b) over which it must pass: |u| ≤ sin a and |v| ≤ sin b.
        band: Frequencies, over the design's, at which it must pass with the same phases.
        bits: Round the steered phases as phase shifters of this many bits do.
        failed: Switch off its most strongly fed element.
    """
    judging.hidden_test("design", _notebook(), **locals())


def answer(name: str, key: str, label: str = "") -> None:
    """Show whether the variable `name` is right, and a hint if it is not. Never raises.

    Args:
        name: The variable that holds the student's answer.
        key: The sealed question, as `arraycourse release` wrote it.
        label: Its name in `summary`, if several questions check the same variable.
    """
    try:
        opened = keys.unseal(key)
    except ValueError as error:
        report.show_verdict(name, wrong(str(error)))
        return
    notebook = _notebook()
    own, warning = practice.own_key(label or name, name, opened, notebook)
    judging.visible_check(label or name, name, notebook.get(name), own, warning)


def prompt(heading: str, question: str, text: str) -> None:
    """Show a question with this student's numbers in it.

    Args:
        heading: The question's number, by which `practise` knows it.
        question: The name of its numbers in `given`.
        text: Markdown, with each varying number as its standard value in double braces.
    """
    practice.show_prompt(heading, question, text, _notebook())


def practise(question: int | str, version: int | None = None) -> practice.Practice:
    """Show a question with other numbers.

    Args:
        question: The number in the question's heading.
        version: Which other version, from 1. By default, the next one at each call.

    Returns:
        An object whose `.check(answer)` judges an answer to that version.
    """
    heading = str(question).rstrip("abcdefgh.")  # part 7b belongs to question 7
    return practice.start(heading, version, _notebook())


def summary(*questions: tuple[str, float, Sequence[str]]) -> None:
    """Show the score. Each question is its title, its points and the names of its answers.

    Args:
        *questions: One (title, points, names) for each question.
    """
    worst_first = ["wrong", "not attempted", "not checked", "well formed", "correct"]

    def status(names: Sequence[str]) -> str:
        found = [judging.last_status.get(name, "not checked") for name in names]
        return min(found, key=worst_first.index, default="not checked")

    report.show_score([(title, points, status(names)) for title, points, names in questions])


def _notebook() -> dict[str, Any]:
    """The variables of the notebook that called the check, among which the answer is sought."""
    caller = sys._getframe(2)  # 0 is this function, and 1 the check
    return {**caller.f_globals, **caller.f_locals}
