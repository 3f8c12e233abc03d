"""A student reads the numbers that are graded, or else `release` refuses the notebook."""

import re

import pytest
from nbformat import v4

from arraycourse.errors import CourseError
from arraycourse.release import student_copy
from arraylib.check import versions

text, code = v4.new_markdown_cell, v4.new_code_cell
PROMPT = "{{count}} elements, {{spacing}} apart."
LISTS = "count=[9, 5, 6], spacing=[0.5, 0.6, 0.75]"


def question(heading="## 1. Length", prompt=PROMPT, lists=LISTS, name="line", test=None):
    test = test or f'check.number("length", "x = count * spacing", given=check.given("{name}"))'
    return [
        text(f"{heading} (1 point)\n\n{prompt}"),
        code(f'given = check.given("{name}", {lists})'),
        code("### BEGIN SOLUTION\nlength = given.count * given.spacing\n### END SOLUTION"),
        code(f"### BEGIN HIDDEN TESTS\n{test}\n### END HIDDEN TESTS"),
    ]


def sheet(*cells, first='student_number = ""'):
    return v4.new_notebook(cells=[code(first), code("from arraylib import check"), *cells])


def assert_graded_as_read(notebook, capsys):
    """Students who work from the text on their screens get every point."""
    copy, all_read = student_copy(notebook, "x"), set()
    for number in range(1, 9):
        names = {}
        for cell in (cell for cell in copy.cells if cell.cell_type == "code"):
            exec(cell.source.replace('number = ""', f"number = {number}"), names)
            shown = capsys.readouterr().out
            if found := re.search(r"(\d+) elements, ([\d.]+) apart", shown):
                length = int(found[1]) * float(found[2])
                all_read.add(length)
            if "length = ..." in cell.source:
                names["length"] = length
        assert re.search(r"Score: (\d) / \1\n$", shown)
    assert len(all_read) > 1


@pytest.mark.parametrize(
    ("written", "shown"),
    [("{{a}} and {{ b }}", "2 and -0.125"),
     ("${{b}}$, $x = {{b}}$", "−0.125, $x = -0.125$"),
     ("{{a:.2f}} {{b:.1f}} {{a:+}} {{a:+.1f}}", "2.00 -0.125 +2 +2.0"),
     (r"$10^{{c}} \frac{{c}}{{a}} \frac{{{c}}}{2}$", r"$10^{12} \frac{12}{2} \frac{12}{2}$"),
     ("_{{c}}_ and {{tiny}}", "_12_ and 0.00002"),
     ("{{7}} and {{+7.0}}", "12 and +12.0"),
     (r"$\frac{{x}}{2}$", r"$\frac{{x}}{2}$")],
)  # fmt: skip
def test_a_number_is_shown_in_full_and_as_asked(written, shown):
    lists = {"a": [1, 2], "b": [1, -0.125], "c": [7, 12], "tiny": [1e-5, 2e-5]}
    assert versions.filled_in(written, versions.table(lists, together=True), 1) == shown


SAME_START = {"lists": "count=[9, 20, 30], spacing=[0.5, 0.1, 0.25]", "name": "other"}
BY_VALUE = "{{9}} elements, {{0.5}} apart."


@pytest.mark.parametrize(
    "cells",
    [question(lists="count=[2, 5, 6], spacing=[2, 0.6]"),
     question(prompt="{{count}} elements, {{0.5}} apart."),
     question(prompt="{{count}} elements, 0.5 apart.", lists="count=[9, 5, 6], spacing=[0.5]"),
     question(test='check.number("length", given.count * given.spacing)'),
     question("## Length", BY_VALUE) + question("## 1. More", BY_VALUE, **SAME_START),
     question("## Question 2", BY_VALUE) + question("## Question 2", BY_VALUE, **SAME_START),
     question("### 1a. One", BY_VALUE) + question("### 1b. Two", BY_VALUE, **SAME_START),
     [question()[0], text("**Hint 1.** Multiply."), *question()[1:]]],
    ids=["equal values", "both forms", "a constant", "the test uses given", "no number",
         "one title", "parts", "text before the lists"],
)  # fmt: skip
def test_students_are_graded_on_what_they_read(cells, capsys):
    assert_graded_as_read(sheet(*cells), capsys)


def fixed_answer(**options):
    prompt, lists, _, test = question(test='check.number("length", 4.5)', **options)
    return [prompt, lists, code("### BEGIN SOLUTION\nlength = 4.5\n### END SOLUTION"), test]


FORGOTTEN = "{{count}} elements, 0.5 apart."


@pytest.mark.parametrize(
    ("notebook", "words"),
    [(sheet(*question("## 2. A"), *question("## 2. B", **SAME_START)), "has the number 2"),
     (sheet(*question("### 2a. A"), *question("### 2a. B", **SAME_START)), "has the number 2a"),
     (sheet(*question(), *question("## 2. B", lists=SAME_START["lists"])), 'numbers as "line"'),
     (sheet(*question(prompt=FORGOTTEN)), "Write {{spacing}} in the question's text"),
     (sheet(*question(prompt="9 elements, 0.5 apart.")), "count varies"),
     (sheet(*question(), *question("## 2. B", FORGOTTEN)), "cell 8 (b-given): spacing varies"),
     (sheet(*question(prompt=f"{FORGOTTEN}\n\n**Hint.** {{{{spacing}}}}")), "spacing varies"),
     (sheet(*question(), first="import math"), 'student_number = ""'),
     (sheet(*question(), code('student_number = ""'), first="pass"), "no cell above it"),
     (sheet(*question(prompt=PROMPT + " {{spcing}}")), "not one of its lists: {{count}}, {{sp"),
     (sheet(*question(prompt=PROMPT + " {{count - 1}}")), "{{count - 1}} cannot be shown"),
     (sheet(*question(prompt="{{2}}", lists="count=[2, 3], spacing=[2, 4]")), "Name the list"),
     (sheet(*fixed_answer()), "no test uses them"),
     (sheet(*question(test='check.number("length", 4.5)')), "fails its own test"),
     (sheet(fixed_answer()[0], *fixed_answer()[2:]), "{{count}}, but no check.given")],
    ids=lambda value: value if isinstance(value, str) else "",
)  # fmt: skip
def test_what_would_be_graded_on_other_numbers_is_refused(notebook, words):
    with pytest.raises(CourseError, match=re.escape(words)):
        student_copy(notebook, "x")


def test_double_braces_are_latex_where_nothing_varies():
    prompt, _, *rest = fixed_answer(prompt=r"Find $\frac{{ab}}{2}$ and `{{code}}`.")
    assert student_copy(sheet(prompt, *rest), "x").cells[2].source == prompt.source


def test_only_a_copy_with_named_lists_has_the_second_format():
    copies = [student_copy(sheet(*question(prompt=prompt)), "x") for prompt in (BY_VALUE, PROMPT)]
    assert [copy.metadata.antenna_arrays.format for copy in copies] == [1, 2]
