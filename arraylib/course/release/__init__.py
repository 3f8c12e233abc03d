"""`arraycourse release`: make the students' copies of a folder of solutions.

`student_copy(notebook, name)` runs the solution, in this process, to derive the visible checks.
`version(notebook)` and `student_copy(..., checks=False)` run nothing and are quick.
"""

from arraylib.course.release.command import configure, run
from arraylib.course.release.copy import student_copy, version

__all__ = ["configure", "run", "student_copy", "version"]
