"""The one path from an answer and a key to a verdict, for hidden tests and visible checks alike."""

import importlib
import io
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from contextvars import ContextVar
from types import ModuleType
from typing import Any

import numpy as np

from arraylib.check import report
from arraylib.check.keys import Key, UnreadableKey, seal, unseal
from arraylib.check.verdict import (
    NOT_ATTEMPTED,
    BadQuestion,
    CheckFailed,
    Status,
    Verdict,
    WrongForm,
    wrong,
)

#: The last verdict on each answer in this kernel, for the score summary.
last_status: dict[str, Status] = {}

_sealed_keys: ContextVar[list[tuple[str, str]] | None] = ContextVar("sealed_keys", default=None)


def hidden_test(
    kind: str, name: str, namespace: Mapping[str, Any], mistakes: Mapping | None, **question: Any
) -> None:
    if not isinstance(name, str) or not name.isidentifier():
        raise BadQuestion('Name the answer\'s variable in quotes: check.number("gain", 1.64).')
    mistakes = mistakes or {}
    with _quiet():
        key = _module(kind).make_key(mistakes=mistakes, **question) | {"kind": kind}
    if (sealed := _sealed_keys.get()) is not None:
        _prove_mistakes(key, mistakes)
        sealed.append((name, seal({field: key[field] for field in key if field != "unseen"})))
    verdict = judge(namespace.get(name), key)
    last_status[name] = verdict.status
    if verdict.status != "correct":
        raise CheckFailed(verdict.hint, attempted=verdict.status == "wrong")
    report.show_verdict(name, verdict)


def visible_check(name: str, namespace: Mapping[str, Any], sealed: str) -> None:
    try:
        key = unseal(sealed)
    except UnreadableKey as error:
        report.show_verdict(name, wrong(str(error)))
        return
    verdict = judge(namespace.get(name), key)
    if verdict.status == "not attempted":
        advice = "Put your answer in place of the three dots, run that cell, then this one."
        if namespace.get(name) is None:
            advice = f"{name} has no value. Run the answer cell, and keep that name in it."
        verdict = Verdict(verdict.status, verdict.hint, advice)
    last_status[name] = verdict.status
    report.show_verdict(name, verdict)
    if verdict.draw:
        try:
            verdict.draw()
        except Exception as error:  # the verdict stands without its picture
            print(f"The pattern could not be drawn: {error}")


def judge(answer: Any, key: Key) -> Verdict:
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
    for hint, slip in mistakes.items():
        verdict = judge(slip, key)
        if verdict.status == "correct":
            raise BadQuestion(f"The mistake {hint!r} passes. Change the question or its tolerance.")
        if verdict.hint != hint:
            raise BadQuestion(f"The mistake {hint!r} gets another hint: {verdict.hint!r}")


def _module(kind: str) -> ModuleType:
    """Imported on demand, so that only a formula pays for sympy."""
    return importlib.import_module(f"arraylib.check.{kind}s")


@contextmanager
def _quiet() -> Iterator[None]:
    """nbgrader fails a test that writes to stderr, and a print would show the unseen inputs."""
    with (
        redirect_stdout(io.StringIO()),
        redirect_stderr(io.StringIO()),
        warnings.catch_warnings(action="ignore"),
        np.errstate(all="ignore"),
    ):
        yield
