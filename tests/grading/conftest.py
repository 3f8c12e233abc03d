"""A look at a class's files that runs no notebook."""

import pytest
from grading.classroom import other_solution, tiny_solution, write_files

from arraycourse.grade.take_in.exercise import load_exercises
from arraycourse.grade.take_in.roster import make_roster
from arraycourse.grade.take_in.uploads import open_uploads


@pytest.fixture(scope="module")
def survey(tmp_path_factory):
    solutions = {"tiny.ipynb": tiny_solution(), "other.ipynb": other_solution()}
    exercises = load_exercises(write_files(tmp_path_factory.mktemp("solutions"), solutions))

    def survey(source, student_from="", encoding=""):
        with open_uploads(source, [], encoding) as uploads:
            return make_roster(uploads, exercises, student_from)

    return survey
