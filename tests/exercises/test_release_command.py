"""`arraycourse release` on an instructor's own folder."""

import re
import textwrap
from pathlib import Path

import nbformat
import pytest
from nbformat import v4

from arraycourse import cli, material
from arraycourse.errors import CourseError
from arraycourse.exercise_format import is_test
from arraycourse.release import student_copy, version
from arraycourse.release.copy import with_metadata
from arraycourse.release.refusals import refuse_wrong_points

MANUAL = Path(__file__).parents[2] / "docs" / "exercises.md"


def graded(cell, grade_id, **flags):
    defaults = {"grade": False, "solution": False, "locked": False, "schema_version": 3}
    cell.metadata.nbgrader = {"grade_id": grade_id, **defaults, **flags}
    return cell


def answer(source, grade_id="gain-answer"):
    return graded(v4.new_code_cell(source), grade_id, solution=True)


def checker(source, grade_id="gain", points=2):
    return graded(v4.new_code_cell(source), grade_id, grade=True, locked=True, points=points)


def solution(code):
    return f"### BEGIN SOLUTION\n{code}\n### END SOLUTION"


def hidden(code):
    return f"### BEGIN HIDDEN TESTS\nfrom arraylib import check\n{code}\n### END HIDDEN TESTS"


def homework(code="gain = 1.64", test="check.number('gain', 1.64)", *more):
    cells = [v4.new_markdown_cell("## Gain"), answer(solution(code)), checker(hidden(test)), *more]
    return v4.new_notebook(cells=cells)


def run(notebook):
    namespace = {}
    for cell in notebook.cells:
        if cell.cell_type == "code":
            exec(cell.source, namespace)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "Agg")  # so that release's own setting is undone
    monkeypatch.chdir(tmp_path)
    (tmp_path / "solutions").mkdir()
    nbformat.write(homework(), tmp_path / "solutions/week 1.ipynb")
    return tmp_path


def python_blocks(section):
    return [textwrap.dedent(code) for code in re.findall(r"```python\n(.*?)```", section, re.S)]


def test_the_manuals_example_can_be_released_and_answered(capsys):
    section = MANUAL.read_text("utf-8").partition("## Write your own exercise")[2]
    heading = v4.new_markdown_cell(re.search(r"`(## .*?)`", section)[1])
    notebook = v4.new_notebook(cells=[heading, *map(v4.new_code_cell, python_blocks(section)[:2])])
    copy = student_copy(notebook, "mine")
    copy.cells[1].source = copy.cells[1].source.replace("...", "6.3")
    run(copy)
    assert capsys.readouterr().out.endswith("Score: 2 / 2\n")


def test_the_manuals_numbers_vary():
    section = MANUAL.read_text("utf-8").partition("### Numbers that vary")[2]
    lists, test = python_blocks(section)[:2]
    notebook = homework("hpbw_deg = 50.8 / given.count / given.spacing", test)
    notebook.cells[0].source += "\n\n" + re.search(r"`(\$\{\{.*?)`", section)[1]
    notebook.cells.insert(1, v4.new_code_cell(lists))
    notebook.cells.insert(0, v4.new_code_cell('student_number = ""'))
    (output,) = student_copy(notebook, "x").cells[2].outputs
    assert output.data["text/markdown"] == "16 elements, $0.5\\lambda$ apart"


def test_the_manuals_other_checks_are_sound():
    section = MANUAL.read_text("utf-8").partition("## The six checks")[2]
    blocks = python_blocks(section)
    assert len(blocks) == 5
    for block in blocks:
        with pytest.raises(CourseError, match="fails its own test: Not attempted"):
            student_copy(homework("import numpy as np\nimport arraylib as al", block), "x")


def test_copy_carries_its_markers_and_nothing_of_the_solutions_run():
    notebook = homework()
    notebook.metadata.widgets = {"state": "1.64"}
    notebook.cells[1].outputs = [v4.new_output("stream", text="1.64")]
    worked = v4.new_markdown_cell(
        "Hint.\nBEGIN MARK SCHEME\n![](attachment:a.png)\nEND MARK SCHEME"
    )
    worked.attachments = {"a.png": {"image/png": "1.64"}}
    notebook.cells.append(worked)
    copy = student_copy(notebook, "week")
    stamp = version(notebook)
    assert copy.metadata.antenna_arrays == {"format": 1, "exercise": "week", "version": stamp}
    assert copy.cells[1].source.split("\n") == [
        f"# Exercise: week (version {stamp})",
        "# Answer: gain-answer",
        "gain = ...",
    ]
    assert copy.cells[2].source.startswith("# Check: gain\n")
    assert copy.cells[3].source == "Hint."
    assert "1.64" not in nbformat.writes(copy)


def test_version_follows_the_tests_but_not_the_worked_answer():
    assert version(homework("gain = 1.641")) == version(homework())
    assert version(homework(test="check.number('gain', 1.65)")) != version(homework())


@pytest.mark.parametrize(
    ("source", "blank"),
    [("gain: float = 1.64", "gain = ..."),
     (solution("loss, gain = 0, 1.64"), "gain = ..."),
     (solution("if True:\n    gain = 1.64"), "gain = ..."),
     ("gain = (\n    ### BEGIN SOLUTION\n    1.64\n    ### END SOLUTION\n)",
      "gain = (\n    ...\n)"),
     (solution("half = 0.82") + "\n" + solution("gain = 2 * half"),
      "# Your code here\ngain = ...")],
)  # fmt: skip
def test_any_answer_cell_is_left_runnable(source, blank):
    notebook = homework()
    notebook.cells[1].source = source
    assert student_copy(notebook, "x").cells[1].source.split("\n", 2)[2] == blank


def test_plain_nbgrader_cells_are_released_too():
    essay = graded(v4.new_markdown_cell("Because."), "why", grade=True, solution=True, points=1)
    notebook = homework("%matplotlib inline\ngain = 1.64", "assert gain == 1.64", essay)
    copy = student_copy(notebook, "x")
    assert [cell.source for cell in copy.cells[2:4]] == ["# Check: gain", "YOUR ANSWER HERE"]


@pytest.mark.parametrize(
    ("notebook", "words"),
    [(homework("gain = 3"), "cell 3 (gain): the solution fails its own test"),
     (homework("gain = 1 / 0"), "cell 2 (gain-answer): ZeroDivisionError"),
     (homework(test="check.number(gain, 1.64)"), "in quotes"),
     (homework(test="check.number('gain', 1.64, mistakes={'Hm': 1.645})"), "'Hm' passes"),
     (homework(test="check.number('gain', 1.64, mistakes={'A': 2, 'B': 2})"), "another hint"),
     (homework(test="check.number('gain', 0)"), "within="),
     (homework(test="check.number('gain', 1.64, unit='degrees')"), "unit="),
     (homework(test="check.expression('gain', '1/(N - N)')"), "not finite"),
     (homework(test="check.function('gain', abs, examples=[1], unseen=[2])"), "tuple"),
     (homework(test="check.design('gain', limits={'width': (1, 2)})"), "No limit is called"),
     (homework(test="check.design('gain', limits={'elements': 4})"), "(least, most)"),
     (homework(test="check.design('gain')"), "every array"),
     (homework("### BEGIN SOLUTION\ngain = 1.64"), "comes twice")]
    + [(homework("gain = 1.64", "pass", cell), words) for cell, words in [
        (checker(solution("x = 1"), "other"), "gives it another role"),
        (answer(hidden("pass"), "other"), "is not a test"),
        (v4.new_code_cell(hidden("pass")), "Cell 4 needs its points"),
        (v4.new_code_cell("# Points: two\n" + hidden("pass")), "as a number"),
        (v4.new_markdown_cell("BEGIN MARK SCHEME\n1.64"), "no END MARK SCHEME"),
        (v4.new_code_cell("### Begin solution\nx = 1\n### End solution"), "capitals"),
        (checker("check.number('gain', 1.64)", "open"), "shows the answer"),
        (checker(hidden("pass")), "no other cell has"),
        (checker(hidden("pass"), "other", "two"), "points"),
        (v4.new_code_cell("%%bash\nls"), "cell magic")]]
    + [(v4.new_notebook(cells=[v4.new_code_cell("x = 1")]), "no test cell")],
    ids=lambda value: value if isinstance(value, str) else "",
)  # fmt: skip
def test_an_authors_mistake_is_explained(notebook, words):
    with pytest.raises(CourseError, match=re.escape(words)):
        student_copy(notebook, "x")


def test_release_then_check_then_edit(folder):
    assert cli.main(["release", "--check"]) == 1
    assert not (folder / "exercises").exists()
    assert cli.main(["release"]) == cli.main(["release", "--check"]) == 0
    edited = homework("gain = 3", "check.number('gain', 3)")
    nbformat.write(edited, folder / "solutions/week 1.ipynb")
    assert cli.main(["release", "--check"]) == 1
    assert cli.main(["release", "solutions/week 1.ipynb"]) == cli.main(["release", "--check"]) == 0


def test_a_notebook_without_cell_ids_is_released_the_same_each_time(folder):
    old = homework()
    old.nbformat_minor = 4
    for cell in old.cells:
        del cell["id"]
    nbformat.write(old, folder / "solutions/week 1.ipynb")
    assert cli.main(["release"]) == cli.main(["release", "--check"]) == 0


def test_a_solution_runs_beside_its_own_files(folder):
    (folder / "solutions/gain.txt").write_text("1.64", "utf-8")
    (folder / "solutions/week_1_helper.py").write_text("FILE = 'gain.txt'", "utf-8")
    code = "import numpy, week_1_helper\ngain = numpy.loadtxt(week_1_helper.FILE)"
    nbformat.write(homework(code), folder / "solutions/week 1.ipynb")
    assert cli.main(["release"]) == 0


@pytest.mark.parametrize("work", ["answered", "added a cell", "not a notebook"])
def test_a_students_work_is_not_overwritten(folder, capsys, work):
    assert cli.main(["release"]) == 0
    path = folder / "exercises/week 1.ipynb"
    copy = nbformat.read(path, 4)
    if work == "answered":
        copy.cells[1].source += " # thinking"
    else:
        copy.cells.append(v4.new_markdown_cell("My notes"))
    text = "My notes" if work == "not a notebook" else nbformat.writes(copy)
    path.write_text(text, "utf-8")
    assert cli.main(["release"]) == 1
    assert "--force" in capsys.readouterr().err
    assert path.read_text("utf-8") == text
    assert cli.main(["release", "--force"]) == cli.main(["release", "--check"]) == 0


def test_solutions_are_never_replaced(folder):
    before = (folder / "solutions/week 1.ipynb").read_bytes()
    assert cli.main(["release", "--force", "--out", "exercises/../solutions"]) == 1
    assert (folder / "solutions/week 1.ipynb").read_bytes() == before


def test_one_bad_notebook_is_named_and_nothing_is_written(folder, capsys):
    nbformat.write(homework("gain = 3"), folder / "solutions/week 2.ipynb")
    assert cli.main(["release"]) == 1
    assert "week 2.ipynb: cell 3" in capsys.readouterr().err
    assert not (folder / "exercises").exists()


def test_a_students_copy_or_an_empty_folder_is_refused(folder, capsys):
    assert cli.main(["release"]) == 0
    assert cli.main(["release", "exercises", "--out", "again"]) == 1
    assert "student's copy" in capsys.readouterr().err
    assert cli.main(["release", "nowhere"]) == 1
    assert "no notebook" in capsys.readouterr().err


def marked_in_text():
    """No cell has any metadata."""
    markdown, code = v4.new_markdown_cell, v4.new_code_cell
    cells = [
        code("loss = 0"),
        markdown("## 1. A dipole's gain\n\n*Warm-up, 2 points*"),
        code(solution("gain = 1.64")),
        code(hidden("check.number('gain', 1.64)")),
        markdown("<!-- BEGIN MARK SCHEME -->\nWorth (9 points).\n<!-- END MARK SCHEME -->"),
        markdown("## 2. Area"),
        code("# Answer: mine\n" + solution("area = 3")),
        code("# Check: size\n# Points: 0.5\nassert area == 3"),
        markdown("## 3. Why? (4 points)"),
        markdown("BEGIN SOLUTION\nBecause.\nEND SOLUTION"),
    ]
    return v4.new_notebook(cells=cells)


def test_roles_come_from_marks_in_the_text(folder):
    from nbgrader.nbgraderformat import read

    nbformat.write(marked_in_text(), folder / "solutions/week 1.ipynb")
    assert cli.main(["release", "--nbgrader-source", "source"]) == 0
    source, copy = (read(folder / name / "week 1.ipynb", 4) for name in ("source", "exercises"))
    roles = [
        (flags.grade_id, flags.solution, flags.grade, flags.get("points"))
        for cell in copy.cells
        if (flags := cell.metadata.get("nbgrader"))
    ]
    assert roles == [
        ("question-given", False, False, None),
        ("a-dipole-s-gain-answer", True, False, None),
        ("a-dipole-s-gain", False, True, 2),
        ("mine", True, False, None),
        ("size", False, True, 0.5),
        ("why-written", True, True, 4),
    ]
    assert source.cells[4].metadata.nbgrader.task and version(source) == version(marked_in_text())
    assert copy.cells[5].source.count("# Answer: mine") == 1

    copy.cells[2].source = copy.cells[2].source.replace("...", "1.64")
    nbformat.write(copy, folder / "student.ipynb")
    assert cli.main(["grade", "student.ipynb", "--out", "marks", "--solutions", "solutions"]) == 0
    assert "student,week 1,ok,2,2.5" in (folder / "marks/grades.csv").read_text("utf-8")


def test_a_question_pasted_under_a_new_heading_gets_ids_and_points_of_its_own():
    notebook = homework()
    notebook.cells += [v4.new_markdown_cell("## Loss (3 points)"), *homework().cells[1:]]
    flags = [cell.metadata.nbgrader for cell in student_copy(notebook, "x").cells[4:6]]
    assert [(f.grade_id, f.get("points")) for f in flags] == [("loss-answer", None), ("loss", 3)]


def test_points_are_never_taken_from_the_text_or_lost_in_silence():
    notebook = marked_in_text()
    notebook.cells[1].source += "\n\nPlot it (use 100 points)."
    assert student_copy(notebook, "x").cells[3].metadata.nbgrader.points == 2
    notebook.cells[3].source = "assert gain == 1.64"
    with pytest.raises(CourseError, match="dipole's gain. promises points"):
        student_copy(notebook, "x")


def test_new_points_in_the_text_of_a_copied_question_are_refused_until_its_test_has_them():
    notebook = nbformat.read(next(material.folder("solutions").glob("05_*")), 4)
    starts = [k for k, cell in enumerate(notebook.cells) if cell.source.startswith("## ")]
    del notebook.cells[starts[1] :]
    prompt = notebook.cells[starts[0]]
    prompt.source = prompt.source.replace("1 point*", "5 points*")
    refusal = 'Wi-Fi antenna" promises 5 points, but is marked out of 1.*"# Points: 5" in its test'
    with pytest.raises(CourseError, match=refusal):
        student_copy(notebook, "x")
    next(filter(is_test, notebook.cells)).source += "\n# Points: 5"
    assert next(filter(is_test, student_copy(notebook, "x").cells)).metadata.nbgrader.points == 5


@pytest.mark.parametrize("text", ["(5 points)", "(2 points) and (3 points)", "(5 marks) (2 marks)"])
def test_the_text_may_give_a_questions_total_or_the_points_of_its_parts(text):
    notebook = homework()
    notebook.cells[0].source += f"\n\n{text}"
    notebook.cells.append(checker("assert gain > 1", "more", 3))
    assert student_copy(notebook, "x").cells[3].metadata.nbgrader.points == 3
    notebook.cells[3].metadata.nbgrader.points = 4
    with pytest.raises(CourseError, match=r'"Gain" promises . points, but is marked out of 6'):
        student_copy(notebook, "x")


def test_every_edition_of_the_course_gives_the_points_that_it_promises():
    paths = list(material.folder("solutions").rglob("[0-9]*.ipynb"))
    assert any("earlier" in path.parts for path in paths)
    for path in paths:
        refuse_wrong_points(with_metadata(nbformat.read(path, 4)))
