"""What the student sees, and what a check costs to load."""

import subprocess
import sys
from unittest import mock

import numpy as np
import pytest

import arraylib as al
from arraylib import check, plot
from arraylib.check import judging, keys
from arraylib.plot.figures import add_legend


def sealed(test, right):
    with judging.collecting_keys() as found:
        exec(test, {"check": check, "x": right})
    return found[0][1]


def run_check(key, **variables):
    exec("check.answer('x', key)", {"check": check, "key": key} | variables)


def test_a_missing_variable_is_explained(capsys):
    run_check(sealed("check.number('x', 2)", 2))
    assert "x has no value" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("spoil", "words"),
    [(lambda key: key[:-9], "was changed"), (lambda key: "", "was changed"),
     (lambda key: key[:20] + "é" + key[21:], "was changed"), (lambda key: "4" + key[1:], "newer")],
)  # fmt: skip
def test_an_unreadable_key_is_explained(capsys, spoil, words):
    run_check(spoil(sealed("check.number('x', 2)", 2)), x=2)
    assert words in capsys.readouterr().out


def test_a_key_ignores_the_last_digits_of_a_computed_value():
    exact = np.append(np.exp(1j * np.pi * np.array([0.5, 1, 0.123])), 1.1044815)
    here, elsewhere = exact * (1 - 1e-15), exact * (1 + 1e-15) - 2e-16j
    assert keys.seal(keys.pack_rounded(here)) == keys.seal(keys.pack_rounded(elsewhere))


def test_score_counts_only_questions_with_every_answer_right(capsys):
    key = sealed("check.number('x', 2)", 2)
    a, b = 2, 3  # noqa: F841
    check.answer("a", key)
    check.answer("b", key)
    capsys.readouterr()
    check.summary(("One", 1, ["a"]), ("Two", 2, ["a", "b"]), ("Three", 4, ["c"]), ("Four", 8, []))
    assert capsys.readouterr().out.splitlines() == [
        "One  ✓ Correct  1 / 1",
        "Two  ✗ Not yet  0 / 2",
        "Three  ? Not checked  0 / 4",
        "Four  ? Not checked  0 / 8",
        "Score: 1 / 15",
    ]


def test_a_students_text_stays_text():
    def shout(_):
        raise ValueError("<img src=x>")

    key = sealed("check.function('x', abs, examples=[(1,)], unseen=[(2,)])", abs)
    with mock.patch("IPython.get_ipython"), mock.patch("IPython.display.display") as display:
        run_check(key, x=shout)
    html = display.call_args.args[0]["text/html"]
    assert "&lt;img src=x&gt;" in html and "<img" not in html


def test_a_design_is_drawn_against_its_mask():
    key = sealed("check.design('x', mask=[(0, 60, None, -10)])", al.linear_array(8))
    with mock.patch.object(plot, "show") as show:
        run_check(key, x=al.linear_array(2))
    figure, alt = show.call_args.args
    (ax,) = figure.axes
    degrees, level = ax.lines[0].get_data()
    assert np.interp(60, degrees, level) == pytest.approx(-3.01, abs=0.01)
    corners = ax.collections[0].get_paths()[0].vertices
    assert (*corners.min(axis=0), corners[:, 0].max()) == (0, -10, 60)
    assert "specification" in alt


def test_every_design_of_the_course_can_be_drawn(questions, capsys):
    designs = [question for question in questions.values() if question.kind == "design"]
    with mock.patch.object(plot, "show") as show:
        for question in designs:
            exec(question.visible_check, {question.name: question.value_of(question.solution)})
    assert show.call_count == len(designs) >= 10, capsys.readouterr().out
    for (figure, _), _ in show.call_args_list:
        add_legend(figure)
        assert figure.legends[0].get_window_extent().width <= figure.bbox.width


def test_grading_a_number_or_a_design_loads_nothing_heavy():
    program = """
import sys, arraylib as al
from arraylib import check
x, y = 2, al.linear_array(4)
check.number("x", 2)
check.design("y", mask=[(0, 50, None, -10)])
heavy = {"sympy", "matplotlib", "nbformat", "nbgrader", "nbconvert", "psutil", "IPython"}
print(heavy & set(sys.modules))
"""
    run = [sys.executable, "-X", "utf8", "-c", program]
    output = subprocess.run(run, capture_output=True, encoding="utf-8", check=True).stdout
    assert output.endswith("set()\n")
