"""The formats that have no header of column names: HFSS's .ffd, and NEC-2's printed output."""

import re
from typing import NamedTuple

import numpy as np

from .cells import is_number
from .samples import Samples, chosen_frequency, is_grid, refuse_repeats
from .text import Line, Text

_NEC_HEADING = re.compile(r"- *RADIATION PATTERNS *-", re.IGNORECASE)
_NEC_FREQUENCY = re.compile(r"\s*FREQUENCY\s*[=:]\s*(\d*\.\d+(?:E[-+]\d+)?)\s*MHZ", re.IGNORECASE)
_NEC_GROUND = re.compile(r"\s*(PERFECT GROUND|FINITE GROUND|FREE SPACE)\b")
# Its fixed columns may leave no blank before a minus sign.
_NEC_NUMBER = re.compile(r"[-+]?\d*\.\d+(?:E[-+]\d+)?", re.IGNORECASE)
_NEC_ROW = re.compile(r"\s*-?\d*\.\d")
_NEC_COLUMNS = 11  # θ, φ, three gains, axial ratio, tilt, and size and phase of E_θ and of E_φ
_NEC_BANNER_LINES = 30  # within which its output names the program
_FFD_KEYWORD = re.compile(r"\s*frequenc(y|ies)\b[\s,;:=]*(.*?)[\s,;]*$", re.IGNORECASE)


class _NecTable(NamedTuple):
    frequency: float
    has_ground: bool
    rows: list[Line]


def is_nec(text: Text) -> bool:
    start = "".join(line.text for line in text.lines[:_NEC_BANNER_LINES]).upper()
    return "NUMERICAL ELECTROMAGNETICS CODE" in start or any(
        "RADIATION PATTERNS" in line.text and _NEC_HEADING.search(line.text) for line in text.lines
    )


def nec_samples(text: Text, frequency_hz: float | None) -> Samples:
    """The tables that the RP cards printed at one frequency."""
    tables: list[_NecTable] = []
    rows: list[Line] = []  # of the last table, which takes more while it `is_open`
    frequency, has_ground, is_open = 0.0, False, False
    for line in text.lines:
        if _NEC_ROW.match(line.text):
            if is_open:
                rows.append(line)
        elif _NEC_HEADING.search(line.text):
            rows = []
            tables.append(_NecTable(frequency, has_ground, rows))
            is_open = True
        else:
            # A row that is damaged at its start stays, to be reported.
            if is_open and rows:
                is_open = len(_NEC_NUMBER.findall(line.text)) >= _NEC_COLUMNS - 2
                if is_open:
                    rows.append(line)
            if found := _NEC_FREQUENCY.match(line.text):
                frequency = 1e6 * float(found[1])
            elif found := _NEC_GROUND.match(line.text):
                has_ground = found[1] != "FREE SPACE"
    if not (tables := [table for table in tables if table.rows]):
        raise text.error(
            "this NEC-2 output has no radiation pattern: add a card such as "
            "'RP 0 91 180 1000 0 0 2 2' before EN, and run it again"
        )
    if tables[-1].frequency:
        frequency = chosen_frequency(text, [table.frequency for table in tables], frequency_hz)
        tables = [table for table in tables if table.frequency == frequency]
    each = [_nec_table(text, rows, has_ground) for _, has_ground, rows in tables]
    joined = Samples(*(np.concatenate(parts, axis=-1) for parts in zip(*each, strict=True)))
    refuse_repeats(text, joined)
    # Cards may share the sphere between them, or add a finer cut to a whole pattern.
    return joined if is_grid(joined) else max(each, key=lambda samples: len(samples.lines))


def _nec_table(text: Text, rows: list[Line], has_ground: bool) -> Samples:
    """The samples in one printed table, without those below any ground."""
    cells = [_NEC_NUMBER.findall(row.text) for row in rows]
    for row, numbers in zip(rows, cells, strict=True):
        if len(numbers) != _NEC_COLUMNS:
            raise text.error(
                f"a row of NEC-2's pattern has 11 numbers, but this has {len(numbers)}. Is the "
                "file cut short, or did the solver fail?",
                row.number,
            )
    lines = [row.number for row in rows]
    values = text.numbers(list(zip(*cells, strict=True)), lines)
    fields = values[[7, 9]] * np.exp(1j * np.radians(values[[8, 10]]))
    samples = Samples(values[0], values[1], fields, np.array(lines))
    is_above_ground = np.cos(np.radians(samples.theta)) > -1e-9  # cos 90° may round below 0
    return samples.where(is_above_ground) if has_ground else samples


def is_ffd(text: Text) -> bool:
    """By its name, or its start: two sweeps of three numbers, then a keyword or four numbers."""
    lines = text.uncommented[:3]
    sizes = [len(_ffd_cells(text, line)) for line in lines if is_number(_ffd_cells(text, line)[0])]
    has_keyword = len(lines) == 3 and _FFD_KEYWORD.match(lines[2].text)
    return text.name.lower().endswith(".ffd") or sizes == ([3, 3] if has_keyword else [3, 3, 4])


def ffd_samples(text: Text, frequency_hz: float | None) -> Samples:
    """Two lines 'start stop count', for θ and φ; then Re and Im of E_θ and E_φ, with φ fastest."""
    lines = text.uncommented
    if len(lines) < 3:
        raise text.error("it ends before its first field", text.lines[-1].number)
    sweeps = _ffd_numbers(text, lines[:2], 3, "a sweep: start, stop and count").T
    for line, (*_, count) in zip(lines, sweeps, strict=False):
        if count < 1 or count != int(count):
            raise text.error(f"the count {count:g} is not a whole number above 0", line.number)
    rows = _ffd_block(text, lines[2:], frequency_hz)
    values = _ffd_numbers(text, rows, 4, "a field: Re and Im of E_θ and of E_φ")
    if len(rows) != (size := sweeps[0, 2] * sweeps[1, 2]):
        raise text.error(
            f"the pattern ends here after {len(rows):,} rows, but the two sweeps at the top make "
            f"{sweeps[0, 2]:g} × {sweeps[1, 2]:g} = {size:,.0f}. Is the file cut short?",
            rows[-1].number,
        )
    theta, phi = np.meshgrid(*(np.linspace(a, b, int(n)) for a, b, n in sweeps), indexing="ij")
    numbers = np.array([row.number for row in rows])
    return Samples(theta.ravel(), phi.ravel(), values[::2] + 1j * values[1::2], numbers)


def _ffd_block(text: Text, lines: list[Line], frequency_hz: float | None) -> list[Line]:
    """The rows of one frequency. "Frequencies N" counts the blocks; "Frequency F" starts one."""
    blocks: dict[float, list[Line]] = {}
    rows, promised = list[Line](), 0.0
    for line in lines:
        if not (found := _FFD_KEYWORD.match(line.text)):
            rows.append(line)
            continue
        value = text.numbers([[found[2]]], [line.number]).item()
        if found[1].lower() == "ies":
            promised = value
        else:
            rows = blocks.setdefault(value, [])
    if promised > max(1, len(blocks)):
        raise text.error(
            f"it ends after {len(blocks)} of its {promised:g} frequencies. Is it cut short?",
            lines[-1].number,
        )
    if blocks:
        rows = blocks[chosen_frequency(text, list(blocks), frequency_hz)]
    if not rows:
        raise text.error("it ends before its first field", lines[-1].number)
    return rows


def _ffd_numbers(text: Text, lines: list[Line], count: int, what: str) -> np.ndarray:
    """Shape (count, lines). `what` says in an error what each line should have been."""
    cells = [_ffd_cells(text, line) for line in lines]
    for line, row in zip(lines, cells, strict=True):
        if len(row) != count:
            raise text.error(f"expected {count} numbers for {what}, not {len(row)}", line.number)
    return text.numbers(list(zip(*cells, strict=True)), [line.number for line in lines])


def _ffd_cells(text: Text, line: Line) -> list[str]:
    cells = text.cells(line.text)
    return cells if len(cells) > 1 else re.split(r"[\s,;]+", line.text.strip())
