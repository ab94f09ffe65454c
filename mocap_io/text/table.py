"""Delimited text: find the delimiter, the header and the decimal mark, then read the cells."""

import io
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from mocap_io.errors import InputError
from mocap_io.text.decoding import quoted
from mocap_io.text.header import find_header
from mocap_io.text.numbers import decimal_mark, is_number, parse_number
from mocap_io.text.rows import Row, read_declared, split_rows

_SAMPLE_ROWS = 200
_SAMPLE_CELLS = 20_000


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
        is_guessed: whether the text is not Unicode, so that its code page is a guess.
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
    is_guessed: bool = False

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


@dataclass(frozen=True)
class Delimited:
    """A text whose delimiter is known, but not yet its header.

    Attributes:
        name: the file's name, for messages.
        sample: the first rows that hold anything.
        notes: a note if the encoding had to be guessed.
    """

    name: str
    text: str = field(repr=False)
    delimiter: str
    sample: list[Row] = field(repr=False)
    notes: tuple[str, ...] = ()

    def table(self, header: Sequence[str], start: int, units: Sequence[str] = ()) -> Table:
        """The table with this header and units, whose first row is `sample[start]`."""
        has_rows = start < len(self.sample)
        first_line = self.sample[start].line if has_rows else self.sample[-1].line + 1
        offset = line_offset(self.text, first_line) if has_rows else len(self.text)
        above, body = self.text[:offset], self.text[offset:]
        return Table(
            name=self.name,
            header=tuple(header),
            body=body,
            first_line=first_line,
            delimiter=self.delimiter,
            decimal=find_decimal(self.name, body, self.delimiter),
            units=tuple(units),
            notes=() if above.isascii() else self.notes,
            above=above,
            is_guessed=bool(self.notes),
        )

    def guessed_table(self, header_has: Collection[str] = ()) -> Table:
        """The table under the likeliest header, or the one with a name in `header_has`."""
        header, units, start = find_header([row.cells for row in self.sample], header_has)
        return self.table(header, start, units)

    def with_text(self, text: str, delimiter: str = "") -> "Delimited":
        """The same file with its text, and perhaps its delimiter, replaced."""
        delimiter = delimiter or self.delimiter
        if not (sample := _sample(self.name, text, delimiter)):
            raise InputError(f"{self.name}: every cell is empty. Export the table again.")
        return Delimited(self.name, text, delimiter, sample, self.notes)


def read_delimited(path: Path) -> Delimited:
    """Read a text file and find its delimiter."""
    text, declared, notes = read_declared(path)
    return Delimited(path.name, "", declared or _find_delimiter(text), [], notes).with_text(text)


def read_table(path: str | Path, header_has: Collection[str] = ()) -> Table:
    """Read a CSV or TSV file. `header_has` are lower-case names that give the header away."""
    return read_delimited(Path(path)).guessed_table(header_has)


def line_offset(text: str, line: int) -> int:
    """Where a line, counted from 1, starts."""
    offset = 0
    for _ in range(line - 1):
        offset = text.find("\n", offset) + 1 or len(text)
    return offset


def find_decimal(name: str, body: str, delimiter: str) -> str | None:
    """The decimal mark of the rows in `body`, or None if they leave it in doubt."""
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


def _find_delimiter(text: str) -> str:
    """The one that parts most rows. A comma may also be a decimal mark, so it loses ties."""
    start = re.sub(r'(?<![^,;|\t\n ])"[^"]*(?:""[^"]*)*"', "q", text[:1_000_000].lstrip())
    lines = [
        line.strip(" \n") for line in islice(filter(str.strip, io.StringIO(start)), _SAMPLE_ROWS)
    ]
    # Names such as "sit; stand" put another mark in every row, but not in the header as well.
    for mark in "\t;|,":
        whole = lines[:-1] if len(text) > 1_000_000 else lines
        if len(whole) > 1 and mark in whole[0] and len({line.count(mark) for line in whole}) == 1:
            return mark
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
