"""Every question of the course: its solution passes, its blank and its mistakes do not."""

import builtins
import functools
import itertools
import re
from collections import Counter
from unittest import mock

import nbformat
import numpy as np

from arraycourse import material
from arraycourse.exercise_format import fold_hints, is_answer, nbgrader_flags, read_hints
from arraycourse.release import student_copy
from arraylib.check.keys import unpack
from arraylib.check.numbers.diagnosis import mistaken_value
from arraylib.check.numbers.values import agree

# Names that students give to their own variables, and that a check therefore cannot rely on.
CLOBBERED = dict.fromkeys(
    [name for name in dir(builtins) if name.islower() and name[0] != "_"]
    + ["np", "sp", "al", "check", "N", "d", "theta", "beta", "j"],
    7,
)


def read(kind, exercise):
    return nbformat.read(material.folder(kind) / f"{exercise}.ipynb", 4)


def test_solution_passes_whatever_else_the_student_has_defined(question):
    assert question.verdict(question.value_of(question.solution), **CLOBBERED).status == "correct"


def test_blank_is_not_attempted(question):
    assert question.verdict(question.value_of(question.blank)).status == "not attempted"


def test_each_foreseen_mistake_fails_with_its_own_hint(question):
    # A design's hints come from its specification: answers/ has its wrong answers.
    assert len(question.mistakes) >= 2 or question.kind in ("design", "choice")
    for hint, mistake in question.mistakes.items():
        verdict = question.verdict(mistake)
        assert verdict.status == "wrong" and hint in verdict.hint


def test_in_every_version_each_mistake_is_far_from_the_answer_and_from_the_others(questions):
    """That the solution passes in every version is `release`'s own check, which is run below."""
    for question in of_kind(questions, "number"):
        assert len(question.keys) >= 4, question.grade_id
        for version, key in enumerate(question.keys):
            with np.errstate(all="ignore"):
                slips = {hint: mistaken_value(key, hint) for hint, _ in key["mistakes"]}
            for hint, slip in slips.items():
                where = (question.grade_id, key["given"], hint)
                assert not agree(slip, unpack(key["expected"]), key, slack=2), where
                alike = [other for other in slips.values() if agree(slip, other, key, 0.01)]
                # The standard numbers cannot be chosen afresh. There, the check offers both causes.
                assert len(alike) <= (1 if version else 2), where


def test_a_wrong_selection_is_helped_once_and_repeated_tries_learn_nothing(questions, capsys):
    tries = ["".join(c) for n in range(1, 6) for c in itertools.combinations("abcde", n)]
    for question in of_kind(questions, "choice"):
        wrong = [letters for letters in tries if letters != question.expected]
        for letters in wrong[::7]:
            named = set(re.findall(r"(?m)^(\w)\. ", question.verdict(letters).hint))
            assert len(named & (set(letters) ^ set(question.expected))) == 1
        replies = Counter()
        for letters in wrong:
            exec(question.visible_check, {question.name: letters})
            replies[capsys.readouterr().out] += 1
        assert sorted(replies.values()) == [1, 29]


def test_hints_come_in_stages_and_begin_at_a_section_of_a_lesson(question):
    hints = read_hints(fold_hints(question.hints))
    links = re.findall(r"\]\((\S+\.ipynb)#(\S+?)\)[ .]", hints[0])
    assert 2 <= len(hints) <= 3 and links
    for file, anchor in links:
        # JupyterLab does not scroll to a heading that needs quoting, or has an equals sign.
        assert anchor in anchors(file) and anchor.isascii() and "=" not in anchor
    if question.kind == "number" and question.expected.size == 1:
        written = [float(x) for x in re.findall(r"\d+\.\d+", " ".join(hints))]
        assert not np.isclose(written, abs(question.expected), rtol=0.01).any()


@functools.cache
def anchors(link):
    cells = nbformat.read(material.folder("exercises") / link, 4).cells
    headings = re.findall(r"(?m)^##+ (.*)", "\n".join(cell.source for cell in cells))
    return {heading.replace(" ", "-") for heading in headings}


def of_kind(questions, kind):
    found = [question for question in questions.values() if question.kind == kind]
    assert found
    return found


def test_a_rounded_pi_earns_the_mark_that_the_check_showed(questions):
    for question in of_kind(questions, "function"):
        for typed in ("3.14", "(22 / 7)", "3.142", "3.1416"):
            # This fails wherever grading and the visible check disagree.
            verdict = question.verdict(question.value_of(question.solution.replace("np.pi", typed)))
        assert verdict.status == "correct", question.grade_id


def test_an_array_argument_keeps_its_type_in_every_case(questions):
    for question in of_kind(questions, "function"):
        examples = question.options["examples"]
        cases = [
            *(examples.values() if isinstance(examples, dict) else examples),
            *question.options["unseen"],
        ]
        for values in zip(*cases, strict=True):
            types = {np.asarray(value).dtype for value in values if np.ndim(value)}
            assert len(types) <= 1, (question.grade_id, values)


def test_the_precision_that_a_prompt_states_is_enough(questions):
    stated = [
        (question, float(found[1]))
        for question in of_kind(questions, "number")
        if (found := re.search(r"\bto\s(0\.\d+)", question.prompt))
    ]
    assert len(stated) >= 20
    for question, step in stated:
        expected = np.array(question.expected)
        error = 0.99 * step * (1 + 1j * np.iscomplexobj(expected))
        for answer in (expected + error, expected - error):
            assert question.verdict(answer).status == "correct", question.grade_id


def test_only_a_loss_may_have_either_sign(questions):
    for question in of_kind(questions, "number"):
        is_loss = bool(re.search("is\\slost|much weaker|signal fall", question.prompt))
        passes = question.verdict(-np.array(question.expected)).status == "correct"
        assert passes == is_loss, question.grade_id


def test_released_copy_is_up_to_date(exercise):
    fresh = student_copy(read("solutions", exercise), exercise)
    assert fresh == read("exercises", exercise), "Run `arraycourse release`."


def test_every_exercise_has_its_solution():
    solutions, exercises = (
        {path.name for path in material.folder(kind).glob("*.ipynb")}
        for kind in ("solutions", "exercises")
    )
    assert exercises == solutions
    assert sorted(name[:2] for name in solutions) == [f"{k:02}" for k in range(1, 20)]


def test_no_solution_hidden_test_or_worked_answer_leaks(exercise):
    released = read("exercises", exercise)
    text = "\n".join(cell.source for cell in released.cells)
    solution = "\n".join(cell.source for cell in read("solutions", exercise).cells)
    secrets = re.findall(r"BEGIN (SOLUTION|HIDDEN TESTS|MARK SCHEME)(.*?)END \1", solution, re.S)
    prompts = "\n".join(cell.source for cell in released.cells if cell.cell_type == "markdown")
    assert len(secrets) >= 15
    for _, secret in secrets:
        for line in map(str.strip, secret.splitlines()):
            is_a_name = re.fullmatch(r'"[\w-]+",', line) or line.strip('",') in prompts
            if len(line) > 20 and "import " not in line and not is_a_name:
                assert line not in text
    assert not re.search(
        r"BEGIN|Worked answer|check\.(?!answer|summary|given|prompt|practise)\w+\(", text
    )
    assert all(
        bool(cell.get("outputs")) == ("check.prompt(" in cell.source) for cell in released.cells
    )


def test_a_decoded_key_holds_no_code_and_no_unseen_input(question):
    key = question.keys[0]
    assert "unseen" not in key
    if question.kind in ("expression", "function"):
        data = {field: key[field] for field in key if field not in ("allow", "forbid", "mistakes")}
        assert not re.search(r"\b(sin|cos|exp|np|lambda)\b", repr(data))


def test_untouched_exercise_runs_and_scores_nothing(exercise, capsys):
    cells = read("exercises", exercise).cells
    namespace = {}
    for cell in cells:
        if cell.cell_type == "code":
            exec(cell.source, namespace)
    points = [nbgrader_flags(cell)["points"] for cell in cells if nbgrader_flags(cell).get("grade")]
    shown = capsys.readouterr()
    assert len(points) >= 5
    assert shown.out.count("Not attempted") == 2 * len(points)
    assert shown.out.endswith(f"Score: 0 / {sum(points)}\n")
    assert shown.err == ""


def test_exercise_links_to_its_lessons(exercise):
    folder = material.folder("exercises")
    links = re.findall(r"\]\((.*?)\)", read("exercises", exercise).cells[0].source)
    assert links
    assert [link for link in links if not (folder / link).is_file()] == []


def test_a_student_number_gives_other_numbers_and_the_solution_still_scores(exercise, capsys):
    solved = {cell.id: cell.source for cell in read("solutions", exercise).cells if is_answer(cell)}
    solved["student-number"] = 'student_number = "s1234567"'
    cells, namespace = [c for c in read("exercises", exercise).cells if c.cell_type == "code"], {}
    with mock.patch("arraylib.check.designs.picture.draw"):
        for cell in cells:
            exec(solved.get(cell.id, cell.source), namespace)
    shown = capsys.readouterr().out
    total = sum(nbgrader_flags(cell).get("points", 0) for cell in cells)
    assert shown.endswith(f"Score: {total} / {total}\n")
    standard = [output.data["text/markdown"] for cell in cells for output in cell.outputs]
    assert sum(text not in shown for text in standard) >= 2 and "{{" not in shown


def test_points_are_stated_and_a_hard_question_comes_in_parts(exercise):
    cells = read("exercises", exercise).cells
    text = "\n".join(cell.source for cell in cells)
    stated = re.findall(r"(?m)^\*(?:(?:Warm-up|Standard|Derivation), )?(\d+) points?\*", text)
    points = [nbgrader_flags(c)["points"] for c in cells if "points" in nbgrader_flags(c)]
    assert list(map(int, stated)) == points
    hard = [question for question in text.split("\n## ") if "\n*Hard*" in question]
    assert hard and all(question.count("\n### ") >= 2 for question in hard)
    assert (exercise < "09") <= text.count("*Derivation, ") <= 1


def test_ids_and_answer_names_are_unique(questions):
    ids = Counter(
        nbgrader_flags(cell)["grade_id"]
        for exercise in {question.exercise for question in questions.values()}
        for cell in read("solutions", exercise).cells
        if nbgrader_flags(cell)
    )
    names = Counter((q.exercise, q.name) for q in {q.blank: q for q in questions.values()}.values())
    assert max(ids.values()) == max(names.values()) == 1
