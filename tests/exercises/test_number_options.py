"""A working that is one formula, and a question with several right answers."""

import pytest

from arraylib import check
from arraylib.check import keys
from arraylib.check.numbers.judge import make_key
from arraylib.check.verdict import BadQuestion

GIVEN = "given=check.given('options', count=[16, 12], spacing=[0.5, 0.7])"


@pytest.mark.parametrize(
    "working",
    ["degrees(0.886 / (count * spacing))", "\n    50.8 / count / spacing  # the width\n    ",
     "length = count * spacing\n50.8 / length"],
)  # fmt: skip
def test_a_working_may_be_a_bare_formula(ask, working):
    mistakes = {"N − 1?": "count = count - 1", "Half?": "25.4 / (count * spacing)"}
    answer = ask(f"check.number('x', {working!r}, {GIVEN}, mistakes={mistakes})", 6.35)
    assert answer(6.35).status == "correct"
    assert (answer(6.77).hint, answer(3.17).hint) == ("N − 1?", "Half?")


@pytest.mark.parametrize(
    ("text", "value"), [("3 + 4j", 3 + 4j), ("2*pi", 6.28), ("[1, 2]", [1, 2])]
)
def test_text_needs_no_given_numbers(ask, text, value):
    assert ask(f"check.number('x', {text!r})", value)(value).status == "correct"


@pytest.mark.parametrize(
    ("text", "words"),
    [("50.8 / cuont", "cuont"), ("1 / 0", "by zero"), ("6.35 deg", "one line"), ("", "numbers")],
)
def test_a_formula_that_cannot_be_done_is_refused(text, words):
    with pytest.raises(BadQuestion, match=words):
        check.number("x", text)


def test_each_right_answer_passes_and_is_diagnosed(ask):
    working = "extra = 180 / count\nalpha = -(360 * spacing + extra)"
    also = ["extra = degrees(2.92) / count", "alpha + 100", 7]
    test = f"check.number('x', {working!r}, {GIVEN}, unit='deg', within=0.1, also={also})"
    answer = ask(test, -191.25)
    assert {answer(x).status for x in (-191.25, -190.46, -91.25, 7)} == {"correct"}
    assert answer(-190.85).status == "wrong"
    assert "sign" in answer(190.46).hint and "Close" in answer(7.3).hint


@pytest.mark.parametrize(
    ("also", "words"),
    [("180 - y", "takes a list"), (["z"], "'z' is not defined"), ([[1, 2]], "as many"),
     ([None], "no number")],
)  # fmt: skip
def test_a_bad_further_answer_is_refused(also, words):
    with pytest.raises(BadQuestion, match=words):
        check.number("x", "y = 35", also=also)


def test_a_right_answer_cannot_be_a_mistake_too(ask):
    with pytest.raises(BadQuestion, match="passes"):
        ask("check.number('x', 35, also=[145], mistakes={'Behind?': 145})", 35)


def test_an_earlier_course_refuses_a_key_that_it_would_misjudge():
    plain, several = (make_key(35, None, "", None, {}, also) for also in ([], [145]))
    in_versions = (keys.in_versions("q", "1", [key, key]) for key in (plain, several))
    assert [keys.seal(key)[0] for key in (plain, several, *in_versions)] == list("1323")


def test_a_near_miss_is_not_taken_for_a_plain_ratio_that_happens_to_equal_its_level(ask):
    answer = ask("check.number('x', 29.4, unit='dB', within=0.1)", 29.4)
    assert "Close" in answer(29.25).hint
    assert "plain ratio" in answer(871.0).hint


def test_a_level_that_is_left_out_is_not_said_to_have_another_unit(ask):
    working = "loss = db10(count)  # the loss\ntotal = 41.237 - loss"
    answer = ask(f"check.number('x', {working!r}, {GIVEN}, unit='dB', within=0.1)", 29.196)
    assert "unit" not in answer(41.225).hint.replace("the unit that is asked for", "")
