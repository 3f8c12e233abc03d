"""The one path from an answer and a key to a verdict, for hidden tests and visible checks alike."""

import importlib
import io
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from contextvars import ContextVar
from dataclasses import replace
from types import ModuleType
from typing import Any

import numpy as np

from arraylib.check import crashes, report
from arraylib.check.keys import Key, seal
from arraylib.check.numbers.diagnosis import mistaken_value
from arraylib.check.verdict import (
    NOT_ATTEMPTED,
    BadQuestion,
    CheckFailed,
    Status,
    Verdict,
    WrongForm,
    wrong,
)

# For each kind of question, the module that has its `make_key` and its `judge`.
_JUDGES = {
    "number": "numbers.judge",
    "expression": "formulas.expression",
    "derivation": "formulas.derivation",
    "function": "functions.judge",
    "design": "designs.judge",
    "choice": "choices",
    "form": "form_only",
}

#: The last verdict on each answer in this kernel, for the score summary.
last_status: dict[str, Status] = {}

_sealed_keys: ContextVar[list[tuple[str, str]] | None] = ContextVar("sealed_keys", default=None)


def hidden_test(kind: str, namespace: Mapping[str, Any], name: str, **question: Any) -> None:
    """Raise CheckFailed unless the variable `name` is right. `question` is for `make_key`."""
    if not isinstance(name, str) or not name.isidentifier():
        raise BadQuestion('Name the answer\'s variable in quotes: check.number("gain", 1.64).')
    mistakes = question.pop("mistakes", None) or {}
    with _quiet():
        key = _module(kind).make_key(mistakes=mistakes, **question) | {"kind": kind}
    if (sealed := _sealed_keys.get()) is not None:  # inside `collecting_keys`, during a release
        _prove_mistakes(key, mistakes)
        sealed.append((name, seal({field: key[field] for field in key if field != "unseen"})))
    verdict = judge(namespace.get(name), key)
    last_status[name] = verdict.status
    if verdict.status != "correct":
        raise CheckFailed(verdict.hint, attempted=verdict.status == "wrong")
    report.show_verdict(name, verdict)


def visible_check(label: str, name: str, answer: Any, key: Key, warning: str) -> None:
    """Judge and show, with `warning` unless correct. The score lists the status under `label`."""
    if crash := crashes.crash(name):
        verdict = wrong(*crash)
    elif (verdict := judge(answer, key)).status == "not attempted":
        advice = "Put your answer in place of the three dots, run that cell, then this one."
        if answer is None:
            advice = f"{name} has no value. Run the answer cell, and keep that name in it."
        verdict = replace(verdict, detail=advice)
    elif verdict.status == "wrong" and (remark := crashes.remark(name)):
        verdict = replace(verdict, detail=f"{verdict.detail}\n{remark}".strip())
    if key["kind"] == "choice":
        verdict = _module("choice").for_repeated_tries(name, answer, key, verdict)
    last_status[label] = verdict.status
    if warning and verdict.status != "correct":
        verdict = replace(verdict, detail=f"{verdict.detail}\n{warning}".strip())
    show(name, verdict, key)


def show(name: str, verdict: Verdict, key: Key) -> None:
    """Show the verdict, and its picture if it has one."""
    report.show_verdict(name, verdict)
    if verdict.picture:
        try:
            # Imported only now, since grading must not load matplotlib.
            picture = importlib.import_module(".picture", _module(key["kind"]).__package__)
            picture.draw(*verdict.picture)
        except Exception as error:  # the verdict stands without its picture
            print(f"The picture could not be drawn: {error}")


def judge(answer: Any, key: Key) -> Verdict:
    """The verdict on any answer to any kind of question. It never raises."""
    if answer is None or answer is ...:
        return NOT_ATTEMPTED
    try:
        with _quiet():
            return _module(key["kind"]).judge(answer, key)
    except WrongForm as error:
        return wrong(str(error))
    except Exception as error:  # an answer can be any object at all
        hint = "The check cannot make sense of this answer. Is it of the kind asked for?"
        return wrong(hint, f"{type(error).__name__}: {error}")


@contextmanager
def collecting_keys() -> Iterator[list[tuple[str, str]]]:
    """While this is open, each hidden test adds its answer's name and its sealed key."""
    keys: list[tuple[str, str]] = []
    token = _sealed_keys.set(keys)
    try:
        yield keys
    finally:
        _sealed_keys.reset(token)


def _prove_mistakes(key: Key, mistakes: Mapping[str, Any]) -> None:
    """Raise BadQuestion unless each listed mistake is judged wrong, with its own hint."""
    for hint, mistake in mistakes.items():
        if "working" in key:  # The mistake may be a change to the steps, and not yet a value.
            with _quiet():
                mistake = mistaken_value(key, hint)
            if not np.isfinite(mistake).all():
                continue  # with these numbers the mistake gives no answer at all
        verdict = judge(mistake, key)
        if verdict.status == "correct":
            raise BadQuestion(f"The mistake {hint!r} passes. Change the question or its tolerance.")
        # Two mistakes may give one value in some version of a working. The hint then offers both.
        is_ambiguous = "Or: " in verdict.hint and "working" not in key
        if hint not in verdict.hint or is_ambiguous:
            raise BadQuestion(f"The mistake {hint!r} gets another hint: {verdict.hint!r}")


def _module(kind: str) -> ModuleType:
    """The judge of that kind of question. It is imported on demand, since some load sympy."""
    return importlib.import_module(f"arraylib.check.{_JUDGES[kind]}")


@contextmanager
def _quiet() -> Iterator[None]:
    """Silences all output: nbgrader fails a test that warns, and a print shows unseen inputs."""
    with (
        redirect_stdout(io.StringIO()),
        redirect_stderr(io.StringIO()),
        warnings.catch_warnings(action="ignore"),
        np.errstate(all="ignore"),
    ):
        yield
