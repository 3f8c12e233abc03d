"""The format of an exercise notebook: what `release` writes, and how `grade` reads it back.

Students hold copies, so whatever was once written must always be read. Nothing here imports
nbformat, which is slow to load: a cell is anything with `source`, `cell_type` and `metadata`.
"""

import hashlib
import json
import re
from collections.abc import Callable, Iterable, Mapping
from enum import StrEnum
from typing import Any

from arraycourse.errors import CourseError

#: The notebook's metadata has the format, the exercise's name and its version under this key.
STAMP = "antenna_arrays"
#: The tag of a cell that only explains the notebook, and so is left off a printed sheet.
SCREEN_ONLY = "screen-only"

# The regions between nbgrader's BEGIN and END lines, which students do not get.
SOLUTION = "SOLUTION"
HIDDEN_TESTS = "HIDDEN TESTS"
WORKED_ANSWER = "MARK SCHEME"


class Role(StrEnum):
    PROSE = "prose"
    GIVEN = "given"
    ANSWER = "answer"
    TEST = "test"
    EXTRA = "extra"  # a student's own cell


def role_of(cell_type: str, flags: Mapping[str, Any]) -> Role:
    if cell_type != "code":
        return Role.PROSE
    if flags.get("solution"):
        return Role.ANSWER
    return Role.TEST if flags.get("grade") else Role.GIVEN


def nbgrader_flags(cell: Any) -> dict[str, Any]:
    return cell.metadata.get("nbgrader", {})


def is_answer(cell: Any) -> bool:
    """Whether the student fills it in, with code or with words."""
    return bool(nbgrader_flags(cell).get("solution"))


def is_test(cell: Any) -> bool:
    return role_of(cell.cell_type, nbgrader_flags(cell)) is Role.TEST


def without_mark_lines(source: str) -> str:
    """The source with its solution and worked answer, but not the lines that mark them."""
    return re.sub(rf"(?m)^.*(BEGIN|END) ({SOLUTION}|{WORKED_ANSWER}).*\n?", "", source)


def is_screen_only(cell: Any) -> bool:
    return SCREEN_ONLY in cell.metadata.get("tags", [])


def question_title(prose: str, so_far: str) -> str:
    """The last heading in the text, or else `so_far`: it names the question of the next test."""
    return [so_far, *re.findall(r"^##+ +(.+)", prose, re.M)][-1]


def question_headings(prose: str) -> list[tuple[str, str]]:
    """The number, which may be empty, and the title of each question that begins in the text."""
    shown = replace_regions(prose, WORKED_ANSWER)
    return re.findall(r"(?m)^## +(?:(\w*\d+)\. +)?(.+)", shown)


def part_numbers(prose: str) -> list[str]:
    """The numbers, such as 7a, of the parts that begin in the text."""
    return re.findall(r"(?m)^##+ +(\d+[a-z])\. ", replace_regions(prose, WORKED_ANSWER))


def version(cells: Iterable[tuple[str, Mapping[str, Any]]]) -> str:
    """A short hash of the cells' sources and nbgrader flags. Worked answers do not count."""
    content = []
    for source, flags in cells:
        question = replace_regions(replace_regions(source, WORKED_ANSWER), SOLUTION)
        if question.strip():
            content.append([question, flags.get("grade_id"), flags.get("points")])
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:8]


def format_of(sources: Iterable[str]) -> int:
    """The earliest format that holds a copy's cells. In format 2, a prompt may name its lists."""
    from arraylib.check.versions import VARYING

    prompts = "\n".join(text for source in sources for text in read_prompts(source))
    return 2 if any(found["name"] for found in VARYING.finditer(prompts)) else 1


def stamp_line(name: str, version: str) -> str:
    """The stamp as a comment, which stays with cells that are pasted into another notebook."""
    return f"# Exercise: {name} (version {version})"


def read_stamp_line(source: str) -> tuple[str, str] | None:
    found = re.search(r"^# Exercise: (.+) \(version (\w+)\)\s*$", source, re.M)
    return (found[1], found[2]) if found else None


def id_line(role: Role, grade_id: str) -> str:
    """The first line of an answer or a test, for editors that drop a cell's metadata."""
    return f"# {'Check' if role is Role.TEST else 'Answer'}: {grade_id}"


def read_id_lines(source: str) -> list[str]:
    return list(dict.fromkeys(re.findall(r"^# (?:Answer|Check): (\S+)\s*$", source, re.M)))


def read_student_numbers(source: str) -> list[str]:
    """What a cell sets `student_number` to, in the form that chooses a student's numbers."""
    from arraylib.check.versions import STUDENT_NUMBER, plain_number

    typed = re.findall(rf"(?m)^[ \t]*{STUDENT_NUMBER} *=(?!=) *([^#\n]*)", source)
    return [plain_number(text.strip().strip("\"'")) for text in typed]


def blank_name(name: str) -> str:
    return f"{name} = ..."


def blank_body(returns: bool) -> str:
    return "return ..." if returns else "..."


def is_blank(line: str) -> bool:
    """Whether it is a placeholder for an answer: ours, or that of nbgrader's own release."""
    return bool(re.fullmatch(r"\s*((\w+ = |return )?\.\.\.|raise NotImplementedError\(\))", line))


_IMPORT = "from arraylib import check"
_PROMPT = r'^check\.prompt\(\n.*\n.*\n    r"""\n(?P<text>(?s:.*?))\n""",\n\)'
_VISIBLE_CHECK = re.compile(
    rf"^{_IMPORT}$"
    r"""|^check\.answer\(\s*["']\w+["'](,\s*["'][^"']*["']){1,2},?\s*\)"""
    rf"|{_PROMPT}"
    r"|^check\.summary\((\n    .*)*\n\)",
    re.M,
)


def check_code(keys: Iterable[tuple[str, str, str]]) -> str:
    """The calls that check each named answer against its sealed key, under its label if any."""
    calls = [
        "check.answer(\n" + "".join(f'    "{word}",\n' for word in words if word) + ")"
        for words in keys
    ]
    return "\n".join([_IMPORT, "", *calls])


def split_prompt(prose: str) -> tuple[str, str]:
    """What stays as text, and what a cell must show because its numbers vary."""
    from arraylib.check.versions import VARYING

    if not VARYING.search(prose):
        return prose, ""
    head, body = head_and_body(prose)
    return ("", prose.strip()) if VARYING.search(head) else (head, body)


def head_and_body(prose: str) -> tuple[str, str]:
    """The headings and the line of points, in italics; and the rest."""
    head = re.match(r"(?:(?:#.*|\*[^*\n]+\*|)(?:\n|\Z))*", prose)
    assert head
    return head[0].strip(), prose[head.end() :].strip()


def prompt_code(heading: str, question: str, text: str) -> str:
    if '"""' in text:
        raise CourseError('a question whose numbers vary cannot hold """. Use other quotes.')
    names = "".join(
        f"    {json.dumps(name, ensure_ascii=False)},\n" for name in (heading, question)
    )
    return f'check.prompt(\n{names}    r"""\n{text}\n""",\n)'


def read_prompts(source: str) -> list[str]:
    return [found["text"] for found in re.finditer(_PROMPT, source, re.M)]


_HINT = re.compile(r"(?m)^\*\*Hint(?: \d+)?[.:]\*\*\s*")
_FOLDED_HINTS = re.compile(r"(?s)<details><summary>Hint 1 of .*</details>")


def fold_hints(prose: str) -> str:
    """The text with its `**Hint 1.**` paragraphs folded, each inside the one before."""
    before, *hints = _HINT.split(prose)
    if len(hints) < 2:
        return prose
    opened = [
        f"<details><summary>Hint {number} of {len(hints)}</summary>\n\n{hint.strip()}\n\n"
        for number, hint in enumerate(hints, 1)
    ]
    return before + "".join(opened) + "\n".join(["</details>"] * len(hints))


def read_hints(prose: str) -> list[str]:
    """The hints that `fold_hints` folded."""
    hints = re.split(r"<details><summary>Hint \d+ of \d+</summary>", prose)[1:]
    return [hint.replace("</details>", "").strip() for hint in hints]


def without_hints(prose: str) -> str:
    """The text without its hints, folded or not. A lone hint within a text is one paragraph."""
    before, *hints = _HINT.split(_FOLDED_HINTS.sub("", fold_hints(prose)))
    after = hints[0].partition("\n\n")[2] if hints and before.strip() else ""
    return (before + after).strip()


SCORE_TEXT = """## Your score

The table shows the last check of each answer. Before you hand in, choose
**Kernel ▸ Restart Kernel and Run All Cells**, read the table again, and save."""


def is_score_cell(source: str) -> bool:
    return source.startswith(("## Your score\n", "# Score\n"))


def score_code(questions: Iterable[tuple[str, float, list[str]]]) -> str:
    """The call that shows the score, from each question's title, points and answers' names."""
    rows = [
        f"    ({json.dumps(title, ensure_ascii=False)}, {points:g}, "
        f"{json.dumps(names, ensure_ascii=False)}),"
        for title, points, names in questions
    ]
    return "\n".join(["# Score", _IMPORT, "", "check.summary(", *rows, ")"])


def plain_text(source: str) -> str:
    """A cell's text without comments, blank lines and the calls that `release` adds."""
    lines = (line.rstrip() for line in _VISIBLE_CHECK.sub("", source).split("\n"))
    return "\n".join(line for line in lines if line and not line.lstrip().startswith("#"))


def has_region(source: str, region: str) -> bool:
    return f"BEGIN {region}" in source


def replace_regions(
    source: str, region: str, stand_in: Callable[[list[str]], list[str]] = lambda lines: []
) -> str:
    """Put `stand_in(lines)` for each region. The lines run from BEGIN to END inclusive."""
    kept: list[str] = []
    inside: list[str] = []
    for line in source.split("\n"):
        begins, ends = f"BEGIN {region}" in line, f"END {region}" in line
        if begins and inside:
            raise CourseError(f"BEGIN {region} comes twice. Close the first with END {region}.")
        if ends and not inside:
            raise CourseError(f"END {region} has no BEGIN {region} on a line before it. Add one.")
        (inside if begins or inside else kept).append(line)
        if ends:
            kept += stand_in(inside)
            inside = []
    if inside:
        raise CourseError(f"BEGIN {region} has no END {region} after it. Add one.")
    return "\n".join(kept).strip("\n")
