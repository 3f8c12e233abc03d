"""The error that a command shows to its user in place of a traceback."""

from collections.abc import Iterator
from contextlib import contextmanager


class CourseError(Exception):
    """A problem that the user can mend. The message names the cause and the remedy."""


@contextmanager
def explaining_os_errors(action: str, remedy: str) -> Iterator[None]:
    """Turn an OSError into a CourseError that says "cannot `action`: its cause. `remedy`"."""
    try:
        yield
    except OSError as error:
        raise CourseError(f"cannot {action}: {error.strerror}. {remedy}") from error
