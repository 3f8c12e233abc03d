"""Ways to run fewer notebooks."""

import pytest
from grading.classroom import other_solution, tiny_solution, write_files

from arraycourse.grade import batch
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


@pytest.fixture(scope="module")
def remembered():
    return {}


@pytest.fixture
def runs_remembered(monkeypatch, remembered):
    """A notebook that one of the module's tests has run is not run again."""

    def run_plan(plan, *rest, original=batch.run_plan):
        if (steps := tuple(plan.steps)) not in remembered:
            remembered[steps] = original(plan, *rest)
        return remembered[steps]

    monkeypatch.setattr(batch, "run_plan", run_plan)
