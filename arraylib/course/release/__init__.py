"""`arraycourse release`: make the students' copies of a folder of solutions."""

from arraylib.course.release.command import configure, run
from arraylib.course.release.copy import student_copy, version

__all__ = ["configure", "run", "student_copy", "version"]
