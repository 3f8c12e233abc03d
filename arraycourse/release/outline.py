"""Which question each cell of a solutions notebook belongs to."""

from nbformat import NotebookNode

from arraycourse.exercise_format import (
    WORKED_ANSWER,
    is_answer,
    is_test,
    nbgrader_flags,
    question_headings,
    question_title,
    replace_regions,
)


class Outline:
    """The notebook's sections: its opening, and then one for each `##` heading."""

    def __init__(self, notebook: NotebookNode) -> None:
        self._cells = notebook.cells
        self._headings = [("", "")]
        self._section_of: list[int] = []
        for cell in notebook.cells:
            if cell.cell_type == "markdown":
                self._headings += question_headings(cell.source)
            self._section_of.append(len(self._headings) - 1)

    def section(self, index: int) -> list[int]:
        """The indices of the cells under the same heading as this one."""
        own = self._section_of[index]
        return [other for other, section in enumerate(self._section_of) if section == own]

    def is_shared(self, index: int) -> bool:
        """Whether the cell is in no question: nothing is asked in its section or before it."""
        so_far = self._cells[: self.section(index)[-1] + 1]
        return not self._section_of[index] or not any(is_answer(c) or is_test(c) for c in so_far)

    def served_by(self, index: int) -> list[int]:
        """The cells that may use the numbers which this one lists."""
        return list(range(len(self._cells))) if self.is_shared(index) else self.section(index)

    def number(self, index: int) -> str:
        """What `check.practise` calls the cell's question. Empty before the first."""
        if self.is_shared(index):
            return ""
        place = self._section_of[index]
        number, title = self._headings[place]
        is_taken = any(str(place) == other for other, _ in self._headings)
        return number or (title if is_taken else str(place))

    def titles(self) -> dict[int, str]:
        """The heading of each cell that earns points, or its id if a test has used that heading."""
        titles, title = {}, ""
        for index, cell in enumerate(self._cells):
            flags = nbgrader_flags(cell)
            if cell.cell_type == "markdown" and not is_answer(cell):
                title = question_title(replace_regions(cell.source, WORKED_ANSWER), title)
            if is_test(cell) or flags.get("points"):
                titles[index] = title or flags["grade_id"]
            if is_test(cell):
                title = ""
        return titles
