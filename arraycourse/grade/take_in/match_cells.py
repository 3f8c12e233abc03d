"""Tell which cell of the exercise each submitted cell is, whatever was done to it."""

from arraycourse.exercise_format import Role, plain_text, read_id_lines
from arraycourse.grade.take_in.exercise import Exercise
from arraycourse.grade.take_in.notebook import Cell, Notebook

Tags = list[tuple[int, ...]]  # for each submitted cell, the parts that it stands for


def recognise(notebook: Notebook, exercise: Exercise) -> Tags:
    """The parts that each cell stands for, by the best evidence that survives for each part."""
    cells = _own_cells(notebook, exercise)
    by_grade_id = {part.grade_id: i for i, part in enumerate(exercise.parts) if part.grade_id}
    tags: Tags = [
        tuple(by_grade_id[name] for name in read_id_lines(cell.source) if name in by_grade_id)
        for cell in cells
    ]
    # Jupyter copies metadata with a cell, so a cell that has lost the first line that another
    # still has is a scratch copy.
    marked = {index for tag in tags for index in tag}
    for place, cell in enumerate(cells):
        index = by_grade_id.get(cell.grade_id)
        if not tags[place] and index is not None and index not in marked:
            tags[place] = (index,)

    found = {index for tag in tags for index in tag}
    unclaimed = [index for index in range(len(exercise.parts)) if index not in found]
    by_cell_id = {exercise.parts[i].cell_id: i for i in unclaimed if exercise.parts[i].cell_id}
    for place, cell in enumerate(cells):
        if not tags[place] and cell.cell_id in by_cell_id:
            tags[place] = (by_cell_id.pop(cell.cell_id),)
            unclaimed.remove(tags[place][0])

    # Text comes last. Several cells may read alike, so each is taken in its turn.
    latest = -1
    for place, cell in enumerate(cells):
        if not tags[place] and (text := plain_text(cell.source)):
            alike = [i for i in unclaimed if i > latest and exercise.parts[i].released == text]
            tags[place] = tuple(alike[:1])
            unclaimed = [index for index in unclaimed if index not in tags[place]]
        latest = tags[place][-1] if tags[place] else latest
    _recognise_by_position(cells, exercise, tags, unclaimed)
    return tags


def _recognise_by_position(
    cells: tuple[Cell, ...], exercise: Exercise, tags: Tags, unclaimed: list[int]
) -> None:
    """Where a missing answer belongs, take the last unknown code for it, typed afresh."""
    for index in unclaimed:
        if exercise.parts[index].role is not Role.ANSWER:
            continue
        follower = first_after(index, tags)
        for place in reversed(range(previous_known(tags, follower) + 1, follower)):
            if has_code(cells[place]) and not read_id_lines(cells[place].source):
                tags[place] = (index,)
                break


def first_after(part: int, tags: Tags, start: int = 0) -> int:
    """The first cell from `start` on that belongs after this part, or else the number of cells."""
    later = (place for place in range(start, len(tags)) if tags[place] and min(tags[place]) > part)
    return next(later, len(tags))


def previous_known(tags: Tags, place: int) -> int:
    """The last recognised cell above this place, or -1."""
    return next((earlier for earlier in reversed(range(place)) if tags[earlier]), -1)


def has_code(cell: Cell) -> bool:
    return cell.kind == "code" and bool(plain_text(cell.source))


def _own_cells(notebook: Notebook, exercise: Exercise) -> tuple[Cell, ...]:
    """Blank the cells under another exercise's stamp, unless only they have one of its answers."""
    if notebook.own is None:
        return notebook.cells
    lacking = {part.grade_id for part in exercise.parts}
    lacking = lacking.difference(*(notebook.cells[place].ids for place in notebook.own))
    return tuple(
        cell if place in notebook.own or cell.ids & lacking else Cell("raw", "")
        for place, cell in enumerate(notebook.cells)
    )
