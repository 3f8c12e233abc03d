"""Join chosen questions, and what they need of their sheets' openings, into one notebook."""

import re
from collections.abc import Sequence

from nbformat import NotebookNode, v4

from arraycourse import exercise_format, prose
from arraycourse.compose import names
from arraycourse.compose.references import QUESTIONS, Renumbering
from arraycourse.compose.sheets import Question, Sheet
from arraycourse.exercise_format import WORKED_ANSWER, is_screen_only, nbgrader_flags
from arraycourse.release.copy import PLAIN_METADATA

#: The chosen questions of one sheet, by their new numbers.
Chosen = dict[int, Question]

_LONGEST_ID = 56  # A cell's id has at most 64 characters, which leaves room for suffixes.


def assemble(
    questions: Sequence[Question], name: str, title: str
) -> tuple[NotebookNode, list[str]]:
    """The notebook, whose file's stem is `name`, and remarks for its author.

    The sheets' own cells are changed, and become the notebook's.
    """
    sheets: dict[Sheet, Chosen] = {}
    for number, question in enumerate(questions, 1):
        sheets.setdefault(question.sheet, {})[number] = question
    _keep_variables_apart(sheets)
    _name_lists_afresh(sheets, name)
    remarks = [remark for sheet, chosen in sheets.items() for remark in _renumber(sheet, chosen)]

    cells = [v4.new_markdown_cell(f"# {title}", id="title"), *_set_up(list(sheets))]
    for sheet, chosen in sheets.items():
        cells += _place_conventions(sheet, chosen, is_alone=len(sheets) == 1)
    cells += [cell for question in questions for cell in question.cells]
    _keep_ids_apart(cells)
    return v4.new_notebook(cells=cells, metadata=PLAIN_METADATA), remarks


def _cells_of(chosen: Chosen) -> list[NotebookNode]:
    return [cell for question in chosen.values() for cell in question.cells]


def _keep_variables_apart(sheets: dict[Sheet, Chosen]) -> None:
    """Rename an answer that an earlier sheet also asks for, and what an opening shares."""
    cells = {sheet: [*sheet.opening, *_cells_of(chosen)] for sheet, chosen in sheets.items()}
    taken = set().union(*map(names.defined_names, cells.values()))
    answers: set[str] = set()
    for sheet, chosen in sheets.items():
        others = [cell for other in sheets if other is not sheet for cell in cells[other]]
        shared = names.defined_names(filter(_is_shared_code, sheet.opening))
        for old in sorted(shared & names.defined_names(others)):
            names.rename_variable(cells[sheet], old, names.unused(old, f"_{min(chosen)}", taken))
        for number, question in chosen.items():
            for old in sorted(answers.intersection(names.answer_names(question.cells))):
                new = names.unused(old, f"_{number}", taken)
                names.rename_variable(_cells_of(chosen), old, new)
        answers.update(names.answer_names(_cells_of(chosen)))


def _name_lists_afresh(sheets: dict[Sheet, Chosen], name: str) -> None:
    """A list's name chooses a student's version, which must not just repeat their homework's."""
    taken: set[str] = set()
    prefix = re.sub(r"\W+", "-", name)
    for sheet, chosen in sheets.items():
        cells = [*sheet.opening, *_cells_of(chosen)]
        for old in names.list_names(cells):
            names.rename_lists(cells, old, names.unused(f"{prefix}/{old}", "-2", taken))


def _renumber(sheet: Sheet, chosen: Chosen) -> list[str]:
    """Give the questions their new numbers. Returns a remark on each that cites one left out."""
    new_numbers = {question.number: number for number, question in chosen.items()}
    remarks = []
    for number, question in chosen.items():
        cited = []
        for cell in question.cells:
            renumbering = Renumbering(sheet, new_numbers)
            cell.source = renumbering.apply(cell.source, is_code=cell.cell_type == "code")
            if not exercise_format.has_region(cell.source, WORKED_ANSWER):  # Students never see it.
                cited += renumbering.left_behind
        first = question.cells[0]
        first.source = re.sub(r"\A\s*## +(\w*\d+\. +)?", f"## {number}. ", first.source)
        if cited:
            remarks.append(
                f"Question {number} refers to {', '.join(dict.fromkeys(cited))} of {sheet.name}, "
                "which you did not choose in full. Check that it reads well without."
            )
    return remarks


def _is_shared_code(cell: NotebookNode) -> bool:
    """Whether a cell of an opening gives its questions something of their own, such as lists."""
    return cell.cell_type == "code" and not (
        exercise_format.read_student_numbers(cell.source) or names.is_only_imports(cell.source)
    )


def _set_up(sheets: list[Sheet]) -> list[NotebookNode]:
    """The instructions, the cell for the student number, and the imports: each only once."""
    opening = [cell for sheet in sheets for cell in sheet.opening]
    # Sheets word the same instruction a little differently, but give its cell the same id.
    instructions: dict[str, NotebookNode] = {}
    for cell in filter(_is_instruction, opening):
        instructions.setdefault(cell.get("id", cell.source), cell)
    code = [cell for cell in opening if cell.cell_type == "code"]
    asking = [cell for cell in code if exercise_format.read_student_numbers(cell.source)]
    imports = {cell.source: cell for cell in code if names.is_only_imports(cell.source)}
    return [*instructions.values(), *asking[:1], *imports.values()]


def _is_instruction(cell: NotebookNode) -> bool:
    return cell.cell_type == "markdown" and is_screen_only(cell)


def _place_conventions(sheet: Sheet, chosen: Chosen, is_alone: bool) -> list[NotebookNode]:
    """Tell each question its sheet's conventions, since another sheet's may contradict them.

    One paragraph goes into the first question. More stays in the opening, and is returned.
    """
    cells = _conventions(sheet)
    texts = [cell for cell in cells if cell.cell_type == "markdown"]
    if is_alone or not texts:
        return cells
    first = min(chosen)
    if len(cells) == 1 and "\n\n" not in texts[0].source and "attachments" not in texts[0]:
        notes = dict.fromkeys(chosen, f"**Conventions:** as in question {first}.")
        notes[first] = f"**Conventions for this question.** {texts[0].source}"
        cells = []
    else:
        *most, last = map(str, chosen)
        which = f"questions {', '.join(most)} and {last}" if most else f"question {last}"
        texts[0].source = f"**For {which}.**\n\n{texts[0].source}"
        notes = dict.fromkeys(chosen, f"See **For {which}**, at the beginning.")
    for number, question in chosen.items():
        head, body = exercise_format.head_and_body(question.cells[0].source)
        question.cells[0].source = "\n\n".join(filter(None, [head, notes[number], body]))
    return cells


def _conventions(sheet: Sheet) -> list[NotebookNode]:
    """The opening, less the set-up and what is true only of the sheet as a whole."""
    texts = [c for c in sheet.opening if c.cell_type == "markdown" and not _is_instruction(c)]
    for cell in texts:
        text = re.sub(r"\A\s*# .*", "", cell.source).strip()
        first = next(iter(prose.sentences(text)), "")
        if cell is texts[0] and prose.LESSON_LINK.search(first):  # It names the sheet's lesson.
            text = text.removeprefix(first)
        cell.source = prose.without_sentences(text, QUESTIONS)
    return [c for c in sheet.opening if c.source and (c in texts or _is_shared_code(c))]


def _keep_ids_apart(cells: list[NotebookNode]) -> None:
    cell_ids: set[str] = set()
    grade_ids: set[str] = set()
    for place, cell in enumerate(cells):
        cell.id = names.unused(cell.get("id", "cell")[:_LONGEST_ID], f"-{place}", cell_ids)
        if (flags := nbgrader_flags(cell)).get("grade_id"):
            flags["grade_id"] = names.unused(flags["grade_id"], "-2", grade_ids)
