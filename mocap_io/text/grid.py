"""A table's body as one array of numbers."""

import re
import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from mocap_io.errors import InputError
from mocap_io.text.rows import split_rows
from mocap_io.text.table import Table
from mocap_io.utils import limits
from mocap_io.utils.arrays import Floats

_CHARACTERS_AT_ONCE = 2**22
CellReader = Callable[[str, int, str], float]


def read_grid(
    table: Table,
    names: Sequence[str],
    special: Mapping[int, CellReader] | None = None,
    dtype: type[np.floating] = np.float64,
    ignore_surplus: bool = False,
) -> Floats:
    """(rows, names), NaN in empty cells. Empty rows are skipped, and short ones padded.

    `special` reads the columns that do not hold plain numbers. Cells beyond the names are an error
    unless `ignore_surplus`.
    """
    limits.check_size(table.name, table.body.count("\n"), columns=len(names))
    parts = [np.empty((0, len(names)), dtype)]
    start, line = 0, table.first_line
    while start < len(table.body):
        # A quoted cell may hold a line break, so text with quotes is not cut into parts.
        end = table.body.find("\n", start + _CHARACTERS_AT_ONCE) + 1 or len(table.body)
        end = len(table.body) if table.body.count('"', start, end) % 2 else end
        text = table.body[start:end]
        part = _read_plain(text, table, len(names), special or {})
        if part is None and ignore_surplus:
            text = _squared(text, table.delimiter, len(names))
            part = _read_plain(text, table, len(names), special or {})
        if part is None:
            part = _read_cells(text, line, table, names, special or {})
        part[~(np.abs(part) < 1e30)] = np.nan
        parts.append(part.astype(dtype, copy=False))
        start, line = end, line + text.count("\n")
    return np.concatenate(parts)


def line_of_row(table: Table, row: int) -> int:
    """The file's line, counted from 1, of the table's row, counted from 0."""
    return next(islice(table.rows(), row, None)).line


def load_numbers(text: str, delimiter: str | None = None, **options: Any) -> Floats | None:
    """Rows of plain numbers, all of one length, at C speed; None for anything else."""
    try:
        with warnings.catch_warnings(action="ignore"):
            lines = text.split("\n")
            return np.loadtxt(lines, delimiter=delimiter, comments=None, ndmin=2, **options)
    except ValueError:
        return None


def _squared(text: str, mark: str, width: int) -> str:
    """Every line cut or padded to `width` cells."""
    rows = (line.split(mark.strip(" ") or None, width)[:width] for line in text.split("\n"))
    return "\n".join(mark.join(cells) + mark * (width - len(cells)) for cells in rows)


def _read_plain(
    text: str, table: Table, width: int, special: Mapping[int, CellReader]
) -> Floats | None:
    """The fast way, for numbers as programs write them; None for anything else."""
    mark = table.delimiter
    if table.decimal == ",":
        if mark == "," or "." in text:
            return None
        text = text.replace(",", ".")
    converters = {at: partial(_convert, read) for at, read in special.items()}
    load = partial(load_numbers, converters=converters, quotechar='"' if '"' in text else None)
    if mark == " ":
        grid = load(text)
    elif (grid := load(text, mark)) is None:
        text = re.sub(rf"\n[{mark} ]*(?=\n)", "", f"\n{text}\n")
        if '"' not in text:
            text = _padded(text, mark)
        text = text.replace(mark * 2, f"{mark}nan{mark}").replace(mark * 2, f"{mark}nan{mark}")
        text = text.replace(f"{mark}\n", f"{mark}nan\n").replace(f"\n{mark}", f"\nnan{mark}")
        grid = load(text, mark)
    if grid is None or not np.isnan(grid[:, width:]).all():
        return None
    missing = max(width - grid.shape[1], 0)
    return np.pad(grid[:, :width], ((0, 0), (0, missing)), constant_values=np.nan)


def _convert(read: CellReader, cell: str) -> float:
    """The place is not known here; on an error the slow way runs, and names it."""
    return read(cell.strip(), 0, "")


def _padded(text: str, mark: str) -> str:
    """Every line as long as the longest, unless that would swell the text."""
    lines = text.strip("\n").split("\n")
    counts = [line.count(mark) for line in lines]
    most = max(counts)
    if most == min(counts) or most * len(lines) > 4 * len(text):
        return text
    rows = (line + mark * (most - count) for line, count in zip(lines, counts, strict=True))
    return "\n" + "\n".join(rows) + "\n"


def _read_cells(
    text: str, line: int, table: Table, names: Sequence[str], special: Mapping[int, CellReader]
) -> Floats:
    """The slow way, which knows every spelling of a number and can say where one is wrong."""
    readers = [special.get(index, table.number) for index in range(len(names))]
    plain = table.decimal == "."
    rows = []
    for number, cells in split_rows(table.name, text, table.delimiter, line):
        if len(cells) > len(names):
            raise InputError(
                f"{table.name}, line {number}: {len(cells)} cells under a header of {len(names)}. "
                "Look for a stray delimiter, or decimal commas in a comma-separated file."
            )
        if tuple(cells) == table.header:
            continue
        row = np.full(len(names), np.nan)
        for index, cell in enumerate(cells):
            try:
                if not plain or index in special or "_" in cell:
                    raise ValueError
                row[index] = float(cell)
            except ValueError:
                row[index] = readers[index](cell, number, names[index])
        rows.append(row)
    return np.reshape(rows, (len(rows), len(names)))
