"""An Excel workbook as a table of text, and the same workbook with some cells changed."""

import io
import warnings
import zipfile
from pathlib import Path
from typing import Any

from arraycourse.errors import CourseError
from arraycourse.extras import require_workbooks

Rows = list[list[str]]

_MAX_UNPACKED_BYTES = 200 * 2**20  # A cell takes about ten times as much in XML as in CSV.


def is_workbook(data: bytes) -> bool:
    """Whether it is an .xlsx file, whatever its name, and of a size that can be opened."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(entry.file_size for entry in archive.infolist())
            return "xl/workbook.xml" in archive.namelist() and size <= _MAX_UNPACKED_BYTES
    except zipfile.BadZipFile:
        return False


def read(path: Path, data: bytes) -> tuple[Rows, str, bool]:
    """The rows and title of the sheet that was left open, and whether others have content."""
    book = _open(path, data, formulas_as_values=True)
    sheets = sorted(book.worksheets, key=lambda sheet: sheet is not book.active)
    tables = {sheet.title: _rows(sheet) for sheet in sheets if sheet.sheet_state == "visible"}
    filled = [title for title, rows in tables.items() if rows]
    if not filled:
        raise CourseError(f"{path} has no cell with a value. Check that it is the right one.")
    return tables[filled[0]], filled[0], len(filled) > 1


def changed(
    path: Path, data: bytes, title: str, values: dict[tuple[int, int], str | float]
) -> bytes:
    """The workbook with these values in one sheet, by row and column from 0. The rest is kept."""
    book = _open(path, data, formulas_as_values=False)
    for (row, column), value in values.items():
        cell = book[title].cell(row + 1, column + 1)
        try:
            cell.value = value
        except AttributeError:
            raise CourseError(
                f"{path}: the cell {cell.coordinate} is merged with another. Unmerge it."
            ) from None
        if isinstance(value, float) and "%" in cell.number_format:
            cell.number_format = "General"  # or a mark of 60 would show as 6000%
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def _open(path: Path, data: bytes, *, formulas_as_values: bool) -> Any:
    require_workbooks(path.name)
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which mean nothing here
            return openpyxl.load_workbook(
                io.BytesIO(data), data_only=formulas_as_values, keep_vba=path.suffix == ".xlsm"
            )
    except Exception as error:  # A damaged file can fail in any of openpyxl's parsers.
        raise CourseError(
            f"{path} is a damaged workbook ({error}). Open it in a spreadsheet and save it again."
        ) from None


def _rows(sheet: Any) -> Rows:
    """The cells as text, without the rows and columns at the end that have only a format."""
    rows = [[_text(cell) for cell in row] for row in sheet.iter_rows()]
    filled = [(r, c) for r, row in enumerate(rows) for c, text in enumerate(row) if text]
    height = max((r + 1 for r, _ in filled), default=0)
    width = max((c + 1 for _, c in filled), default=0)
    return [row[:width] for row in rows[:height]]


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, int) and set(cell.number_format) == {"0"}:
        return str(value).zfill(len(cell.number_format))  # a student's number, as it is shown
    return "" if value is None else str(value)
