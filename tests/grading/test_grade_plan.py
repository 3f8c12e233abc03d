"""What holds for the order of steps, however the cells were shuffled, copied or damaged."""

from dataclasses import replace

import pytest
from grading.classroom import answered, as_bytes, blank, tiny_solution, write_files
from hypothesis import given, settings
from hypothesis import strategies as st

from arraycourse.exercise_format import Role
from arraycourse.grade.take_in.exercise import load_exercises
from arraycourse.grade.take_in.notebook import Notebook, read_notebook
from arraycourse.grade.take_in.plan import make_plan

DAMAGE = {"kind": "raw", "source": "x = 1", "cell_id": "", "grade_id": ""}


@pytest.fixture(scope="module")
def exercise(tmp_path_factory):
    folder = write_files(tmp_path_factory.mktemp("plan"), {"tiny.ipynb": tiny_solution()})
    return load_exercises(folder)[0]


@pytest.fixture(scope="module")
def cells():
    return [cell for work in (answered(), blank()) for cell in read_notebook(as_bytes(work)).cells]


@settings(max_examples=300, derandomize=True, deadline=None)
@given(data=st.data())
def test_every_instructors_cell_runs_once_and_each_test_after_its_answer(exercise, cells, data):
    picks = st.tuples(st.sampled_from(cells), st.sets(st.sampled_from(list(DAMAGE))))
    submitted = tuple(
        replace(cell, **{field: DAMAGE[field] for field in fields})
        for cell, fields in data.draw(st.lists(picks, max_size=25))
    )
    steps = make_plan(Notebook(submitted), exercise).steps
    for index, part in enumerate(exercise.parts):
        places = [place for place, step in enumerate(steps) if index in step.parts]
        if part.role in (Role.GIVEN, Role.TEST):
            assert [steps[place].source for place in places] == [part.source]
        if part.role is Role.TEST:
            later = steps[places[0] :]
            assert not any(set(step.parts) & set(part.answers) for step in later)
            assert Role.GIVEN not in [step.role for step in later]
