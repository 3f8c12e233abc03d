"""The reader of quoted numbers fails when it should."""

import nbformat
import pytest
from lesson_text import Lesson

TEXT = r"""## 4.2 By (4.1) and section 3.3

For $N = 1{,}024$ and $d = 0.5\lambda$ the level is **−13.26 dB**, or $1.57\times10^{-11}$ W.
It is $5\,\%$ of the peak. Again the level is $-13.3$ dB, with `spacing=0.7`."""


@pytest.fixture
def lesson(tmp_path):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell(TEXT)])
    nbformat.write(notebook, tmp_path / "a.ipynb")
    return Lesson(str(tmp_path / "a.ipynb"))


def test_numbers_are_read_as_they_are_written(lesson):
    assert lesson.given("N = {} and d = {}") == [1024, 0.5]
    lesson.says("level is {} dB", -13.2615)
    lesson.says("or {} W … is {}% of", 1.574e-11, 4.7)


@pytest.mark.parametrize(
    "phrase, value",
    [("level is {} dB", v) for v in (-13.25, 13.26, -13.3, float("nan"))]
    + [("or {} W", 1.58e-11), ("the gain is {}", 1)],
)
def test_a_wrong_number_or_a_missing_phrase_fails(lesson, phrase, value):
    with pytest.raises(AssertionError):
        lesson.says(phrase, value)


def test_a_result_that_no_test_reads_is_found(lesson, tmp_path):
    (tmp_path / "tests.py").write_text('lesson.says("level is {} dB", level)', encoding="utf-8")
    unread = [line.split()[0] for line in lesson.unread_numbers(tmp_path / "tests.py")]
    assert unread == ["0.5", "1.57", "5"]
