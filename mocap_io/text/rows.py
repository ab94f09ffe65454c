"""Delimited text as rows of cells. Takes and label files are both split here."""

import csv
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from mocap_io.errors import InputError
from mocap_io.text.decoding import read_text
from mocap_io.utils import limits

DELIMITERS = ("\t", ",", ";", "|", " ")
_DECLARED = re.compile(r'"?sep=([,;|\t])"?[,;\t]*\n', re.IGNORECASE)
_LINE = re.compile(r"[^\n]*\n|[^\n]+")


class Row(NamedTuple):
    """A row's cells, and the line on which it starts, counted from 1."""

    line: int
    cells: list[str]


def read_declared(path: Path, limit: int | None = None) -> tuple[str, str, tuple[str, ...]]:
    """A file's text, any delimiter that its first line declares, and the notes of `read_text`."""
    text, notes = read_text(path, limit)
    if declared := _DECLARED.match(text):
        return text[declared.end() - 1 :], declared[1], notes
    return text, "", notes


def raw_rows(
    name: str, text: str, delimiter: str, first_line: int = 1
) -> Iterator[tuple[int, list[str]]]:
    """The line and the untrimmed cells of every row, blank ones too. `name` is for messages."""
    lines: Iterator[str] = map(re.Match.group, _LINE.finditer(text))
    if delimiter == " ":
        lines = (line.strip() + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = first_line
    try:
        for cells in reader:
            yield line, cells
            line = first_line + reader.line_num
    except csv.Error:
        raise InputError(
            f"{name}, line {line}: a cell never ends. Look for an unclosed quotation mark."
        ) from None


def split_rows(name: str, text: str, delimiter: str, first_line: int = 1) -> Iterator[Row]:
    """The rows that hold anything, trimmed."""
    for line, raw in raw_rows(name, text, delimiter, first_line):
        if cells := trimmed(raw):
            limits.check(f"{name}, line {line}", len(cells), limits.COLUMNS, "columns")
            yield Row(line, cells)


def split_lines(text: str, delimiter: str) -> Iterator[Row]:
    """As `split_rows`, for a program that never lets a cell run over a line.

    Between tabs, a quotation mark is part of the text unless the whole cell is quoted.
    """
    for number, line in enumerate(_LINE.finditer(text), 1):
        if delimiter == "\t":
            cells = [_unquoted(cell.strip()) for cell in line[0].split("\t")]
        else:
            cells = next(raw_rows("", line[0][: csv.field_size_limit()], delimiter))[1]
        if cells := trimmed(cells):
            yield Row(number, cells)


def trimmed(cells: Iterable[str]) -> list[str]:
    """The cells without spaces round them, and without empty ones at the end."""
    kept = [cell.strip() for cell in cells]
    while kept and not kept[-1]:
        kept.pop()
    return kept


def _unquoted(cell: str) -> str:
    is_quoted = len(cell) > 1 and cell[0] == cell[-1] == '"'
    if is_quoted and '"' not in cell[1:-1].replace('""', ""):
        return cell[1:-1].replace('""', '"')
    return cell
