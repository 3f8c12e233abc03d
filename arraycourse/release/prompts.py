"""Which lists each prompt shows, and the proof that a student reads the numbers that are graded."""

import re

from nbformat import NotebookNode

from arraycourse import exercise_format
from arraycourse.errors import CourseError
from arraycourse.exercise_format import WORKED_ANSWER, is_answer, is_test, replace_regions
from arraycourse.release.outline import Outline
from arraycourse.release.refusals import naming_the_cell
from arraycourse.release.trial_run import Trial
from arraylib.check.versions import STANDARD, VARYING, lists_meant

# What was meant as a name in double braces, but has a format or a sum that VARYING does not read.
_MISWRITTEN = re.compile(r"\{\{ *(\w+)[^{}]*\}\}")


def bind_prompts(notebook: NotebookNode, trial: Trial, outline: Outline) -> dict[int, int]:
    """For each text cell with a number that varies, the cell that lists its numbers."""
    if not trial.tables:
        _refuse_names_without_lists(notebook)
        return {}
    cells, bound = notebook.cells, {}
    for index, cell in enumerate(cells):
        if cell.cell_type != "markdown":
            continue
        text = _shown(cell)
        with naming_the_cell(index, cell):
            _refuse_miswritten(text, trial)
            if VARYING.search(text):
                if is_answer(cell):
                    raise CourseError("a number cannot vary in an answer. Move it to the question.")
                candidates = _lists_in_reach(notebook, index, trial, outline)
                bound[index] = _first_that_fits(text, candidates, trial)
                _refuse_code_between(cells[index + 1 : bound[index]])
    for index, question in trial.listed.items():
        prompts = [cells[prompt] for prompt, lists in bound.items() if lists == index]
        with naming_the_cell(index, cells[index]):
            if len(trial.tables[question]) > 1:
                _refuse_unshown(trial.tables[question], prompts)
                _refuse_no_student_number(cells[:index])
                _refuse_unused(notebook, index, trial, outline)
    return bound


def _shown(cell: NotebookNode) -> str:
    return replace_regions(replace_regions(cell.source, WORKED_ANSWER), exercise_format.SOLUTION)


def _lists_in_reach(
    notebook: NotebookNode, prompt: int, trial: Trial, outline: Outline
) -> list[int]:
    """The cells whose lists a prompt may show, the likeliest first.

    That is the one under it, then those above it from the nearest, then those further down.
    """
    cells = notebook.cells
    given = [k for k in trial.listed if not is_answer(cells[k]) and not is_test(cells[k])]
    above = [k for k in reversed(given) if k < prompt and prompt in outline.served_by(k)]
    below = [k for k in given if k > prompt and k in outline.section(prompt)]
    under = [k for k in below[:1] if all(map(_is_same_part, cells[prompt + 1 : k]))]
    return [*under, *above, *below]


def _is_same_part(cell: NotebookNode) -> bool:
    return cell.cell_type == "markdown" and not exercise_format.question_title(cell.source, "")


def _first_that_fits(text: str, candidates: list[int], trial: Trial) -> int:
    """The first of these cells that has exactly one list for each varying number in the text."""
    varying = list(VARYING.finditer(text))
    standards = {index: trial.tables[trial.listed[index]][STANDARD] for index in candidates}
    for index, standard in standards.items():
        if all(len(lists_meant(found, standard)) == 1 for found in varying):
            return index
    for found in varying:
        written = found[0].strip("$")
        if not candidates:
            raise CourseError(f"it has {written}, but no check.given cell to list its values.")
        if any(len(lists_meant(found, standard)) == 1 for standard in standards.values()):
            continue
        names = ", ".join(f"{{{{{name}}}}}" for known in standards.values() for name in known)
        if found["name"]:
            raise CourseError(
                f"{written} is not one of its lists: {names}. If it is LaTeX, put a blank between "
                "the opening braces."
            )
        raise CourseError(
            f"{written} must be the first value of exactly one list in check.given. "
            f"Name the list instead: {names}."
        )
    raise CourseError("it shows two sets of numbers. Give each set a text cell of its own.")


def _refuse_names_without_lists(notebook: NotebookNode) -> None:
    """With no lists, double braces in a formula or in code mean nothing special."""
    for index, cell in enumerate(notebook.cells):
        if cell.cell_type != "markdown":
            continue
        text = re.sub(r"(?s)(`+).*?\1", "", _shown(cell))
        words = re.sub(r"(?s)(\$\$?)(?!\{\{\w+\}\}).*?\1", "", text)
        for found in VARYING.finditer(words):
            if found["name"] and len(found["name"]) > 1:  # A single letter is a symbol.
                with naming_the_cell(index, cell):
                    _first_that_fits(found[0], [], Trial())


def _refuse_miswritten(text: str, trial: Trial) -> None:
    names = {name for table in trial.tables.values() for name in table[STANDARD]}
    for found in _MISWRITTEN.finditer(VARYING.sub("", text)):
        if (name := found[1]) in names:
            raise CourseError(
                f"{found[0]} cannot be shown. Write {{{{{name}}}}}, or {{{{{name}:.2f}}}} for "
                f"at least two decimals, or {{{{{name}:+}}}} for a sign."
            )


def _refuse_code_between(between: list[NotebookNode]) -> None:
    # In the copy the lists move up to their prompt, which must not take them past any code.
    if any(cell.cell_type == "code" for cell in between):
        raise CourseError("put its check.given cell directly under it.")


def _refuse_unshown(table: list[dict], prompts: list[NotebookNode]) -> None:
    """A hint does not count, nor a text that is only for the screen: students may not get them."""
    texts = [
        exercise_format.without_hints(_shown(cell))
        for cell in prompts
        if not exercise_format.is_screen_only(cell)
    ]
    varying = VARYING.finditer("\n".join(texts))
    shown = {name for found in varying for name in lists_meant(found, table[STANDARD])}
    for name, standard in table[STANDARD].items():
        if name not in shown and any(numbers[name] != standard for numbers in table):
            raise CourseError(
                f"{name} varies, but its question does not show it, so students would be graded "
                f"on a number that they never saw. Write {{{{{name}}}}} in the question's text, "
                f"in place of {standard:g}."
            )


def _refuse_no_student_number(above: list[NotebookNode]) -> None:
    code = (cell.source for cell in above if cell.cell_type == "code")
    if not any(map(exercise_format.read_student_numbers, code)):
        raise CourseError(
            "its numbers vary, but no cell above it asks for the student's number. Begin the "
            'notebook with a code cell that holds: student_number = ""'
        )


def _refuse_unused(notebook: NotebookNode, lists: int, trial: Trial, outline: Outline) -> None:
    """Refuse numbers that vary in the text while every check of them stays the same."""
    question = trial.listed[lists]
    flags = {k: exercise_format.nbgrader_flags(notebook.cells[k]) for k in outline.served_by(lists)}
    marked = [k for k in flags if k > lists and (flags[k].get("grade") or flags[k].get("points"))]
    # A marker or a plain assert leaves no key, and may well use the numbers.
    if marked and all(trial.keys.get(k) and trial.numbers.get(k) != question for k in marked):
        raise CourseError(
            "its numbers vary, but no test uses them, so every student would be graded on the "
            f'same answer. Take them from check.given("{question}") in the test.'
        )
