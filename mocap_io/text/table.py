"""Delimited text: find the delimiter, the header and the decimal mark, then read the cells."""

import csv
import io
import math
import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import islice, zip_longest
from pathlib import Path
from typing import NamedTuple

from mocap_io import limits
from mocap_io.errors import InputError
from mocap_io.text.decoding import quoted, read_text
from mocap_io.text.numbers import decimal_mark, is_missing, is_number, parse_number

_SAMPLE_ROWS = 200
_SAMPLE_CELLS = 20_000
_UNIT = re.compile(
    r"[(\[].*[)\]]|(s|sec|secs|seconds|ms|frames?|[mc]?m|deg|degrees|rad|\u00b0|n|nm|nmm|[mu]?v"
    r"|g|w|hz|%|-)(/s(\^?2|\u00b2)?)?",
    re.IGNORECASE,
)


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass(frozen=True)
class Table:
    """A header and the rows under it.

    Attributes:
        name: the file's name, for messages.
        header: the column names, trimmed; empty if the file starts with data.
        units: the row of units under the header, if there is one.
        above: the text above the rows, header and all.
        body: the text of the rows, which starts on line `first_line`.
        decimal: "." or ",", or None where the file leaves it in doubt.
    """

    name: str
    header: tuple[str, ...]
    body: str = field(repr=False)
    first_line: int
    delimiter: str
    decimal: str | None
    units: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    above: str = field(default="", repr=False)

    def rows(self) -> Iterator[Row]:
        """The rows that hold anything, with cells trimmed and padded to the header's width."""
        for line, cells in split_rows(self.name, self.body, self.delimiter, self.first_line):
            yield Row(line, cells + [""] * (len(self.header) - len(cells)))

    def number(self, cell: str, line: int, column: str) -> float:
        """The value of a cell, NaN if it is empty."""
        value = parse_number(cell, self.decimal or ".")
        if value is not None and (self.decimal or "," not in cell):
            return value
        place = f"{self.name}, line {line}, column {quoted(column)}"
        if value is None:
            raise InputError(f"{place}: {quoted(cell)} is not a number. Correct or empty the cell.")
        raise InputError(
            f"{place}: the comma in {quoted(cell)} could mark decimals or thousands. "
            "Save the file with decimal points and no thousands separators."
        )


def read_table(path: str | Path, header_has: Collection[str] = ()) -> Table:
    """Read a CSV or TSV file. The header is known by any lower-case name in `header_has`, or else
    as the wordiest row above the numbers."""
    path = Path(path)
    text, notes = read_text(path)
    declared = re.match(r'"?sep=([,;|\t])"?[,;\t]*\n', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() - 1 :]
    delimiter = declared[1] if declared else _find_delimiter(path.name, text)
    sample = _sample(path.name, text, delimiter)
    if not sample:
        raise InputError(f"{path.name}: every cell is empty. Export the table again.")
    header, units, start = _find_header(sample, header_has)
    first_line = sample[start].line if start < len(sample) else text.count("\n") + 2
    above, body = text[: (offset := line_offset(text, first_line))], text[offset:]
    decimal = find_decimal(path.name, body, delimiter)
    return Table(path.name, header, body, first_line, delimiter, decimal, units, notes, above)


def split_rows(name: str, text: str, delimiter: str, first_line: int = 1) -> Iterator[Row]:
    """Rows that are neither blank nor empty, numbered by the line on which they start."""
    lines = (match[0] for match in re.finditer(r"[^\n]*\n|[^\n]+", text))
    if delimiter == " ":
        lines = (line.strip() + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = first_line
    try:
        for cells in reader:
            cells = [cell.strip() for cell in cells]
            while cells and not cells[-1]:
                cells.pop()
            limits.check(f"{name}, line {line}", len(cells), limits.COLUMNS, "columns")
            if cells:
                yield Row(line, cells)
            line = first_line + reader.line_num
    except csv.Error:
        raise InputError(
            f"{name}, line {line}: a cell never ends. Look for an unclosed quotation mark."
        ) from None


def line_offset(text: str, line: int) -> int:
    """Where a line, counted from 1, starts."""
    offset = 0
    for _ in range(line - 1):
        offset = text.find("\n", offset) + 1 or len(text)
    return offset


def find_decimal(name: str, body: str, delimiter: str) -> str | None:
    if "," not in body or (delimiter == "," and '"' not in body):
        return "."
    # A take may open with zeros or a gap, so look from the first comma on.
    start = body.rfind("\n", 0, body.index('"' if delimiter == "," else ",")) + 1
    rows = _sample(name, body, delimiter)
    rows += _sample(name, body[start : start + 100_000], delimiter) if start else []
    return decimal_mark((cell for row in rows for cell in row.cells), delimiter)


def _sample(name: str, text: str, delimiter: str) -> list[Row]:
    rows, cells = [], 0
    for row in islice(split_rows(name, text, delimiter), _SAMPLE_ROWS):
        rows.append(row)
        cells += len(row.cells)
        if cells > _SAMPLE_CELLS and len(rows) >= 20:
            break
    return rows


def _find_delimiter(name: str, text: str) -> str:
    """The one that parts most rows. A comma may also be a decimal mark, so it loses ties."""
    lines = [line for line in islice(io.StringIO(text[:1_000_000]), _SAMPLE_ROWS) if line.strip()]
    lines = [re.sub(r'"[^"]*"', "q", line).strip(" \n") for line in lines]
    counts = {mark: sum(mark in line for line in lines) for mark in "\t;|,"}
    best = max(counts, key=counts.__getitem__)
    for mark in "\t;|":
        if (
            counts[mark]
            and counts[mark] >= 0.9 * counts[best] - 1
            and 2 * counts[mark] > len(lines)
        ):
            return mark
    if 2 * counts[best] >= len(lines) > 0:
        one_column = best == "," and "," not in lines[0] and all(map(is_number, lines[1:]))
        return ";" if one_column else best
    spaced = sum(len(cells) > 1 and is_number(cells[0]) for cells in map(str.split, lines))
    return " " if 2 * spaced >= len(lines) else best if counts[best] else ","


def _find_header(
    rows: list[Row], header_has: Collection[str]
) -> tuple[tuple[str, ...], tuple[str, ...], int]:
    """The names, the units, and the index of the first row of data."""
    for index, (_, cells) in enumerate(rows):
        if sum(map(bool, cells)) > 1 and any(cell.lower() in header_has for cell in cells):
            return tuple(cells), (), index + 1
    above = rows[: _first_data_row(rows)]
    if not above:
        return (), (), 0
    units = above.pop().cells if len(above) > 1 and _is_units(above[-1].cells) else []
    if units and 2 * _words(above[-1].cells) < _words(units):
        above, units = rows[: len(above) + 1], []
    index = max(reversed(range(len(above))), key=lambda at: _header_merit(above[at].cells))
    names = above[index].cells
    if index and {"x", "y"} <= {
        name for name, n in Counter(map(str.lower, names)).items() if n > 1
    }:
        named = [row for row in above[:index] if "name" in map(str.lower, row.cells[:2])]
        names = _joined((named or above[:index])[-1].cells, names)
    start = index + 1 + (bool(units) and index == len(above) - 1)
    return tuple(names), tuple(units), start


def _first_data_row(rows: list[Row]) -> int:
    """The first row with numbers, and no words, where the later rows have numbers."""
    later = [row.cells for row in rows[len(rows) // 2 :]]
    numeric = [
        index
        for index, column in enumerate(zip_longest(*later[-20:], fillvalue=""))
        if sum(map(is_number, column)) > _words(column)
    ]
    wide = math.ceil(0.6 * max(sum(map(bool, cells)) for cells in later))
    widest = 0
    for index, (_, cells) in enumerate(rows):
        widest = max(widest, sum(map(bool, cells)))
        picked = [cells[at] for at in numeric if at < len(cells)]
        if widest >= wide and any(map(is_number, picked)) and not _words(picked):
            return index
    return next((at + 1 for at, row in enumerate(rows) if sum(map(bool, row.cells)) >= wide), 1)


def _words(cells: Collection[str]) -> int:
    return sum(not is_missing(cell) and not is_number(cell) for cell in cells)


def _header_merit(cells: list[str]) -> int:
    return sum(map(bool, cells)) + _words(cells)


def _is_units(cells: list[str]) -> bool:
    return all(_UNIT.fullmatch(cell) for cell in cells if cell)


def _joined(groups: list[str], names: list[str]) -> list[str]:
    """Two header rows as one, where the upper names each group of x, y and z once."""
    joined, group = [], ""
    for above, name in zip_longest(groups[: len(names)], names, fillvalue=""):
        group = above or group
        joined.append(f"{group}.{name}" if group and len(name) == 1 else name or above)
    return joined
