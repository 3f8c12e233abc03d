"""In the runner: the numbers that one of the instructor's cells has for this student."""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_VERSIONS = "arraylib.check.versions"  # Not imported: an exercise that needs it has loaded it.


def describe(source: str, namespace: dict[str, Any]) -> dict[str, str]:
    """A reply's fields for the numbers that the cell asks `check.given` for, or has in a name."""
    versions = sys.modules.get(_VERSIONS)
    if not versions:
        return {}
    asked = re.findall(r"""\bgiven\(\s*(?:question\s*=\s*)?["']([^"']+)""", source)
    found = [
        versions.Given(table[versions.chosen(name, len(table), namespace)], table[0])
        for name in asked
        if (table := versions.tables.get(name))
    ]
    found = found or list(_named_in(source, namespace).values())
    if not found:
        return {}
    return {
        "numbers": ", ".join(dict.fromkeys(map(repr, found))),
        "student_number": versions.plain_number(namespace.get(versions.STUDENT_NUMBER)),
    }


@contextmanager
def standard(source: str, namespace: dict[str, Any]) -> Iterator[None]:
    """While this is open, the cell has the numbers of a student who typed no student number."""
    versions, own = sys.modules[_VERSIONS], _named_in(source, namespace)
    namespace |= {name: versions.standard_version(given) for name, given in own.items()}
    try:
        with versions.trying(versions.STANDARD):
            yield
    finally:
        namespace |= own


def _named_in(source: str, namespace: dict[str, Any]) -> dict[str, Any]:
    """The results of `check.given` that the cell takes a number from, as in `given.count`."""
    kind = sys.modules[_VERSIONS].Given
    names = re.findall(r"(?<![\w.])(\w+)\.\w", source) + re.findall(r"given *= *(\w+)", source)
    return {name: namespace[name] for name in names if type(namespace.get(name)) is kind}
