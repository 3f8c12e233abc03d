"""Each student's own numbers, in the prompt, the check, practice and copies with no keys."""

import re
from collections import Counter

import pytest
from nbformat import v4

from arraycourse import material
from arraycourse.errors import CourseError
from arraycourse.notebook_files import read_notebook
from arraycourse.release import student_copy
from arraylib.check import keys, practice, versions

TEST = """### BEGIN HIDDEN TESTS
check.number(
    "length",
    "gaps = count - 1  # the number of gaps\\nlength = gaps * spacing",
    given=check.given("line"),
    mistakes={"Did you count the elements?": "gaps = count"},
)
### END HIDDEN TESTS"""


def solution(lists="count=[9, 5, 6, 7], spacing=[0.5, 0.6, 0.75]", spacing="0.50"):
    cells = [
        v4.new_code_cell('student_number = ""'),
        v4.new_code_cell("from arraylib import check"),
        v4.new_markdown_cell(
            "## 1. Length\n\n*2 points*\n\n${{9}}$ elements, ${{%s}}\\lambda$ apart." % spacing  # noqa: UP031
        ),
        v4.new_code_cell(f'given = check.given("line", {lists})'),
        v4.new_markdown_cell("**Hint 1.** Gaps.\n\n**Hint 2.** Count them."),
        v4.new_code_cell(
            "### BEGIN SOLUTION\nlength = (given.count - 1) * given.spacing\n### END SOLUTION"
        ),
        v4.new_code_cell(TEST),
    ]
    return v4.new_notebook(cells=cells)


@pytest.fixture(scope="module")
def copy():
    return student_copy(solution(), "line")


@pytest.fixture
def run(capsys):
    """Run a copy in a fresh kernel's state. Returns what it shows, and its variables."""

    def run(copy, number="", answer="...", skip="nothing"):
        for state in (practice._on_screen, practice._rounds, practice._keys, practice._prompts):
            state.clear()
        namespace = {}
        for cell in copy.cells:
            if cell.cell_type == "code" and skip not in cell.source:
                source = cell.source.replace('number = ""', f"number = {number!r}")
                exec(source.replace("length = ...", f"length = {answer}"), namespace)
        return capsys.readouterr().out, namespace

    return run


def length_in(shown):
    count, spacing = re.search(r"(\d+) elements, \$([\d.]+)", shown).groups()
    return (int(count) - 1) * float(spacing)


def test_with_no_number_the_question_is_the_standard_one(copy, run):
    (stored,) = (output for cell in copy.cells for output in cell.get("outputs", []))
    shown, _ = run(copy, answer=4)
    assert stored.data["text/markdown"] == "9 elements, $0.50\\lambda$ apart."
    assert shown.startswith(stored.data["text/markdown"]) and shown.endswith("Score: 2 / 2\n")


@pytest.mark.parametrize("number", ["1234567", "s0042", "学号7", 99])
def test_the_prompt_the_check_and_the_mistakes_follow_the_number(copy, run, number):
    shown, names = run(copy, number)
    assert "your own numbers" in shown
    assert run(copy, number, length_in(shown))[0].endswith("Score: 2 / 2\n")
    slip = names["given"].count * names["given"].spacing
    assert "count the elements?" in run(copy, number, slip)[0]


def test_the_standard_answer_and_a_prompt_that_was_not_run_are_noticed(copy, run):
    shown, _ = run(copy, "1234567", 4, skip="check.prompt(")
    assert "for the standard numbers?" in shown and "may not show your own numbers" in shown


def test_a_number_chooses_the_same_version_for_ever_and_a_class_is_spread_over_all():
    def chosen(number):
        return versions.chosen("line", 12, {"student_number": number})

    assert chosen(1234567) == chosen(" 001 234 567") == 10
    assert versions.table({"a": [1, 2, 3], "b": [4, 5]}, False)[:3] == [
        {"a": 1, "b": 4},
        {"a": 3, "b": 5},
        {"a": 3, "b": 4},
    ]
    spread = Counter(map(chosen, range(1000, 2100)))
    assert set(spread) == set(range(1, 12)) and min(spread.values()) > 70


def test_practice_shows_each_other_version_in_turn_and_leaves_the_score_alone(copy, run, capsys):
    own, names = run(copy, answer=4)
    prompts = {own.splitlines()[0]}
    for _ in range(11):
        again = eval("check.practise(1)", names)
        shown = capsys.readouterr().out
        prompts.add(shown.split("\n\n")[1])
        again.check(length_in(shown))
        again.check(-1)
        assert re.findall("Correct|Not yet", capsys.readouterr().out) == ["Correct", "Not yet"]
    exec(copy.cells[-1].source, names)
    assert len(prompts) == 12 and capsys.readouterr().out.endswith("Score: 2 / 2\n")
    eval("check.practise(5).check(1)", names)
    assert "ready: 1." in capsys.readouterr().out


def test_hints_are_folded_one_inside_the_other(copy):
    (hints,) = (cell.source for cell in copy.cells if "Gaps." in cell.source)
    assert re.findall(r"</?details>|Gaps|Count", hints) == [
        *("<details>", "Gaps", "<details>", "Count", "</details>", "</details>")
    ]


@pytest.mark.parametrize(
    ("notebook", "words"),
    [(solution("count=[9, 200], spacing=[0.5]"), "{'count': 200, 'spacing': 0.5}, The mistake"),
     (solution(spacing="0.7"), "{{0.7}} must be the first value"),
     (solution("count=[9], spacing=0.5"), "list of plain numbers"),
     (solution("together=True, count=[9, 5], spacing=[0.5]"), "same length")],
    ids=range(4),
)  # fmt: skip
def test_a_version_that_does_not_work_is_refused(notebook, words):
    with pytest.raises(CourseError, match=re.escape(words)):
        student_copy(notebook, "line")


def test_a_copy_with_no_keys_confirms_the_form_and_no_more(run):
    copy = student_copy(solution(), "line", with_keys=False)
    right, wrong, listed = (run(copy, answer=answer)[0] for answer in (4, 5, [4, 5]))
    assert right == wrong and "Of the right form" in right and "only after grading" in right
    assert "one number" in listed and "Not attempted" in run(copy)[0]
    assert "your own numbers" in run(copy, "1234567")[0]


def test_no_kind_of_key_survives_in_a_copy_with_no_keys(questions, capsys):
    name = "03_pattern_multiplication"  # it has every kind of question
    copy = student_copy(read_notebook(material.folder("solutions") / f"{name}.ipynb"), name, False)
    checks = {cell.id: cell.source for cell in copy.cells}
    for question in (q for q in questions.values() if q.exercise == name):
        key = keys.unseal(re.search(r'"(\d:.*)"', checks[question.grade_id])[1])
        form = key.get("versions", [key])[0]
        in_the_question = {"is_list", "components", "arguments", "symbols", "letters"}
        assert form.keys() <= {"kind", "of", *in_the_question}
        for answer, words in ((question.value_of(question.solution), "◇"), (object(), "✗")):
            exec(checks[question.grade_id], {question.name: answer})
            assert capsys.readouterr().out.startswith(words)
