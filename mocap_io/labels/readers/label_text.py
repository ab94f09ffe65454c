"""A delimited text file of labels, as columns of cells.

The delimiter is the one under which a row reads as a header. Counting marks, as is done for tables
of numbers, would be misled by labels such as `sit; stand`.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from mocap_io.errors import InputError
from mocap_io.labels.readers.headings import Roles, find_roles
from mocap_io.labels.readers.rows import MAX_BYTES, MAX_ROWS
from mocap_io.labels.table import one_line
from mocap_io.text.clock import parse_clock, parse_timecode
from mocap_io.text.decoding import is_garbled, quoted
from mocap_io.text.numbers import decimal_mark, parse_number
from mocap_io.text.rows import DELIMITERS, Row, raw_rows, read_declared, split_rows, trimmed
from mocap_io.utils import limits
from mocap_io.utils.arrays import Bools, Floats, Ints

_MEASUREMENT = re.compile(r"-?\d+([.,:]\d+)+")
_SAMPLE_ROWS = 100
_SAMPLE_CHARACTERS = 2**18


class Header(NamedTuple):
    """A header's cells, the line on which it starts, and the rows above it."""

    cells: list[str]
    line: int
    delimiter: str
    roles: Roles
    above: list[list[str]]


@dataclass(frozen=True)
class LabelText:
    """The text of a file. `is_guessed` is true if it is not Unicode."""

    path: Path
    text: str
    delimiters: tuple[str, ...] = DELIMITERS
    is_guessed: bool = False

    def sample(self, delimiter: str) -> list[Row]:
        """Return the first rows that hold anything."""
        rows: list[Row] = []
        found = split_rows(self.path.name, self.text[:_SAMPLE_CHARACTERS], delimiter)
        with suppress(InputError):  # Under another delimiter the quotation marks may make sense.
            rows.extend(islice(found, _SAMPLE_ROWS))
        return rows

    @cached_property
    def header(self) -> Header:
        """The first row that heads labels and their times, or else the one nearest to that."""
        best, best_merit = Header([], 0, ",", find_roles([]), []), (False, -1, 0, 0)
        for delimiter in self.delimiters:
            sample = self.sample(delimiter)
            for at, (line, cells) in enumerate(sample):
                if any(map(_MEASUREMENT.fullmatch, cells)):
                    continue  # A row of data may hold words such as "state" and "s".
                roles = find_roles(cells)
                known = roles.size
                # Prose and titles have spaces too, so those part a header only if all of it fits.
                if delimiter == " " and not (roles.is_complete and known >= len(cells) - 1):
                    continue
                merit = (roles.is_complete, known, -line, len(cells))
                if merit > best_merit:
                    above = [cells for _, cells in sample[:at]]
                    best, best_merit = Header(cells, line, delimiter, roles, above), merit
        return best

    def columns(self, header: Header, indices: Iterable[int]) -> "Cells":
        """Return the cells of the columns at `indices`, in the rows under `header`."""
        wanted = sorted({0, *indices})
        flat: list[str] = []
        lines = []
        pick = itemgetter(*wanted, 0)  # With a single index it would not return a tuple.
        for line, cells in self._rows(header):
            flat.extend(pick(cells))
            lines.append(line)
        grid = np.array(flat, object).reshape(len(lines), len(wanted) + 1)
        columns = {index: grid[:, at] for at, index in enumerate(wanted)}
        found = Cells(self, header, columns, np.array(lines, int))
        # Files joined end to end repeat their header.
        repeats = [columns[index] == header.cells[index] for index in wanted[len(wanted) > 1 :]]
        return found.only(~np.logical_and.reduce(repeats))

    def _rows(self, header: Header) -> Iterator[tuple[int, list[str]]]:
        width = len(header.cells)
        for line, cells in raw_rows(str(self.path), self.text, header.delimiter):
            if line <= header.line:
                continue
            if len(cells) != width:
                cells = trimmed(cells)
                if len(cells) > width:
                    raise InputError(
                        f"{self.path}, line {line}: more cells than headings;"
                        " put quotes round the label."
                    )
                cells += [""] * (width - len(cells))
            if any(cells):
                yield line, cells


@dataclass(frozen=True)
class Cells:
    """Some columns of a sheet, by their index, and the line of each row."""

    sheet: LabelText
    header: Header
    columns: dict[int, np.ndarray]
    lines: Ints

    def only(self, keep: Bools) -> "Cells":
        """Return the rows in which `keep` is true."""
        columns = {index: cells[keep] for index, cells in self.columns.items()}
        return Cells(self.sheet, self.header, columns, self.lines[keep])

    def refuse(self, wrong: Bools, cause: str) -> None:
        """Raise an InputError that names the first line in which `wrong` is true, if any."""
        if wrong.any():
            raise InputError(f"{self.sheet.path}, line {self.lines[wrong.argmax()]}: {cause}")

    def text(self, index: int | None, clean: Callable[[str], str] = one_line) -> np.ndarray:
        """Return a column's cells after `clean`; all are empty if `index` is None."""
        if index is None:
            return np.full(len(self.lines), "", object)
        codes, cells = pd.factorize(self.columns[index])
        return np.array([clean(cell) for cell in cells], object)[codes]

    def check_code_page(self, labels: np.ndarray) -> None:
        """Refuse labels that were decoded with the code page of another script."""
        if self.sheet.is_guessed:
            garbled = np.fromiter(map(is_garbled, labels), bool, len(labels))
            self.refuse(garbled, "the label is in an unknown code page; save as UTF-8.")

    def frames(self, indices: list[int]) -> list[Floats]:
        """Return columns of whole numbers, with NaN in empty cells."""
        columns = [self._plain(index) for index in indices]
        marked = (c for index in indices for c in self.columns[index] if "." in c or "," in c)
        if next(marked, None) is not None or any(column is None for column in columns):
            cells = {index: self.text(index, str.strip) for index in indices}
            # The mark in a frame such as 1,200 or 3.000 parts thousands, unless all end in .000.
            written = (cell for column in cells.values() for cell in column if cell[:1].isdigit())
            if any(not re.fullmatch(r"\d+[.,]0{3}", cell) for cell in written):
                cells = {index: self.text(index, _without_thousands) for index in indices}
            columns = [self._spelled(index, cells[index], ",.")[0] for index in indices]
        found = [column for column in columns if column is not None]
        for index, column in zip(indices, found, strict=True):
            self.refuse(
                np.isfinite(column) & (column != np.round(column)),
                f"{self.header.cells[index]} is not a whole number;"
                " put seconds under start_s and end_s.",
            )
        return found

    def times(
        self, indices: list[int], fps: float = 0.0, doubtful_mark: str = ""
    ) -> list[tuple[Floats, bool]]:
        """Return each column's numbers, and whether it held clock times and so is in seconds.

        Args:
            indices: the columns.
            fps: the rate at which to read timecodes that end in a frame.
            doubtful_mark: "," if the like of 1,250 is known to have decimals.
        """
        plain = [self._plain(index) for index in indices]
        if all(column is not None for column in plain):
            return [(column, False) for column in plain if column is not None]
        written = pd.unique(np.concatenate([self.columns[index][:5000] for index in indices]))
        mark = decimal_mark(written, self.header.delimiter) or doubtful_mark
        return [self._spelled(index, self.columns[index], mark, fps) for index in indices]

    def _plain(self, index: int) -> Floats | None:
        try:
            values = self.columns[index].astype(float)
        except ValueError:
            return None
        return np.where(np.isfinite(values), values, np.nan)

    def _spelled(
        self, index: int, column: np.ndarray, marks: str, fps: float = 0.0
    ) -> tuple[Floats, bool]:
        """Read cell by cell, with any of the decimal `marks`; with none, a comma is in doubt."""
        codes, cells = pd.factorize(column)
        values, has_clocks = np.empty(len(cells)), False
        for at, written in enumerate(cells):
            cell = unicodedata.normalize("NFKC", written)
            numbers = (parse_number(cell, mark) for mark in reversed(marks or "."))
            value = next((number for number in numbers if number is not None), None)
            problem = ""
            if value is None:
                value = parse_clock(cell) if len(marks) < 2 else None
                value = parse_timecode(cell, fps) if value is None else value
                has_clocks = True
                if value is None:
                    problem = "is not a number or a time. Correct the cell."
                    if parse_timecode(cell, 1000) is not None:
                        problem = "ends in a frame of an unknown rate. Export times in seconds."
            elif not marks and "," in cell:
                problem = "has a comma that could mark decimals or thousands. Use decimal points."
            if problem:
                heading = quoted(self.header.cells[index])
                self.refuse(codes == at, f"{quoted(cell.strip())} under {heading} {problem}")
            values[at] = value
        return values[codes], has_clocks


def open_label_text(path: Path) -> LabelText:
    """Read the file at `path`, unless it has too many lines."""
    text, declared, notes = read_declared(path, MAX_BYTES)
    lines = text.count("\n")
    limits.check(str(path), lines, MAX_ROWS, "lines", "Give segments, or a file for each take")
    return LabelText(path, text, (declared,) if declared else DELIMITERS, bool(notes))


def _without_thousands(cell: str) -> str:
    is_grouped = re.fullmatch(r"[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*", cell.strip())
    return re.sub("[.,]", "", cell) if is_grouped else cell
