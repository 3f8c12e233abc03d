"""A guess at a wrong number's cause is seldom chance, and a true slip is still named."""

import functools
from collections import Counter
from unittest import mock

import numpy as np
import pytest

from arraylib.check import judging, keys
from arraylib.check.numbers import diagnosis, mistakes


@pytest.fixture
def versions(questions):
    """A random version of each question whose answer is one number, other than a count."""
    chance = np.random.default_rng(0)
    numbers = [question for question in questions.values() if question.kind == "number"]
    chosen = [question.keys[chance.integers(len(question.keys))] for question in numbers]
    single = [key for key in chosen if keys.unpack(key["expected"]).size == 1]
    return [key for key in single if key["unit"] != "count"]


def verdicts(key, answers):
    """As the check gives them, but with the working's mistakes found once for all the answers."""
    of_working = mistakes.of_working
    once = functools.cache(lambda rarest: list(of_working(key, rarest)))
    with mock.patch.object(mistakes, "of_working", lambda _, rarest: once(rarest)):
        return [judging.judge(answer, key) for answer in answers]


def typed(value, digits):
    return complex(f"{value:.{digits}g}")


@pytest.mark.parametrize(
    ("with_listed", "most"),
    [
        (False, {"far": 0.03, "near": 0.10, "round": 0.08}),
        # An author's own mistake is matched within the question's whole tolerance.
        (True, {"far": 0.08, "near": 0.17, "round": 0.12}),
    ],
)
def test_few_values_are_explained_by_chance(versions, with_listed, most):
    chance, wrong, guessed = np.random.default_rng(0), Counter(), Counter()
    for key in versions:
        key = key if with_listed else key | {"mistakes": []}
        (right,) = keys.unpack(key["expected"])
        answers = [
            (kind, typed(right * widest ** chance.uniform(-1, 1), digits))
            for kind, widest, digits in [("far", 5, 4), ("near", 1.2, 3), ("round", 5, 1)] * 5
        ]
        found = verdicts(key, [answer for _, answer in answers])
        for (kind, _), verdict in zip(answers, found, strict=True):
            wrong[kind] += verdict.status == "wrong"
            guessed[kind] += "guess" in verdict.detail
        is_guess = ["guess" in verdict.detail for verdict in found]
        assert sum(is_guess) < len(found) / 2, f"Most values get a guess in {key['working']}"
    shares = {kind: guessed[kind] / wrong[kind] for kind in wrong}
    assert all(shares[kind] < most[kind] for kind in most), shares


def test_a_usual_slip_is_named_when_typed_to_four_digits(versions):
    named = []
    for key in versions[::3]:
        with np.errstate(all="ignore"):
            slips = diagnosis._of_the_working(key, keys.unpack(key["expected"]), mistakes.PLAUSIBLE)
        found = verdicts(key, [typed(values[0], 4) for *_, values in slips if values.size == 1])
        named += ["guess" in verdict.detail for verdict in found if verdict.status == "wrong"]
    assert len(named) > 200 and np.mean(named) > 0.93


@pytest.mark.parametrize("answer", [3, 12.4, 25.07, 61.2345, 0.523, -40])
def test_a_mistake_of_zero_explains_only_zero(ask, answer):
    check = ask("check.number('x', 17.3, unit='deg', within=0.15, mistakes={'Flat?': 0})", 17.3)
    assert "guess" not in check(answer).detail and check(0).hint == "Flat?"


def test_an_answer_of_zero_is_no_power_of_ten_of_another(ask):
    assert "guess" not in ask("check.number('x', 0, within=0.1)", 0)(4.27).detail


def test_a_round_number_is_no_evidence_of_two_mistakes(ask):
    test = "check.number('x', 0.915, unit='dB', within=0.02, mistakes={'The failed part?': 10})"
    assert "guess" not in ask(test, 0.915)(1.0).detail


@pytest.mark.parametrize(
    ("answer", "is_named"), [(1698, True), (1700, True), (1697.53, True), (1709, False)]
)
def test_a_guess_must_fit_the_digits_that_were_typed(ask, answer, is_named):
    assert ("power of ten" in ask("check.number('x', 16.9753)", 16.98)(answer).hint) == is_named


def test_a_listed_mistake_is_still_named_in_another_unit(ask):
    test = "check.number('x', 33, unit='deg', mistakes={'From the axis?': 71.3})"
    assert ask(test, 33)(1.24).hint.startswith("From the axis?\nAnd: Is that in radians?")


def test_a_count_is_not_rounded_into_a_listed_mistake(ask):
    check = ask("check.number('x', 5, unit='count', mistakes={'The lobe?': 2})", 5)
    assert "guess" not in check(1.596).detail and "whole number" in check(5.4).hint
