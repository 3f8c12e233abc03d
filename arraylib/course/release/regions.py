"""The parts of a cell that nbgrader's BEGIN and END lines keep from students."""

from collections.abc import Callable

from arraylib.course.errors import CourseError

SOLUTION = "SOLUTION"
HIDDEN_TESTS = "HIDDEN TESTS"
WORKED_ANSWER = "MARK SCHEME"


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
