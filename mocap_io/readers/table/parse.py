"""From a table's text to a sheet for each subject."""

import math
import re
from dataclasses import replace
from functools import partial
from itertools import islice, zip_longest

import numpy as np

from mocap_io.errors import InputError
from mocap_io.readers.table import columns, headings, instances, stacked, time_column
from mocap_io.readers.table.sheet import Sheet
from mocap_io.text.grid import CellReader, line_of_row, read_grid
from mocap_io.text.numbers import is_missing
from mocap_io.text.table import Table
from mocap_io.utils.arrays import Floats
from mocap_io.utils.names import distinct, listed

_SAMPLE_ROWS = 200
_MAX_DIFFERENT_WORDS = 10_000
_LONE_WORD = re.compile(r"\n[A-Za-z][A-Za-z ]*[,;\t]*(?=\n|\Z)")
_TOTALS = re.compile(r'[,;\t" ]*(totals?|sum|mean|average)[:" ]*[,;\t]', re.IGNORECASE)


class _Vocabulary:
    """Reads a column of text as numbers: one for each different word, in order of appearance."""

    def __init__(self) -> None:
        self.codes: dict[str, float] = {}

    def __call__(self, cell: str, line: int, column: str) -> float:
        if (code := self.codes.get(cell)) is not None:
            return code
        if is_missing(cell) or len(self.codes) >= _MAX_DIFFERENT_WORDS:
            return math.nan
        return self.codes.setdefault(cell, float(len(self.codes)))


def parse_sheets(table: Table) -> list[Sheet]:
    """Read the rows, set apart times, counters and text, and undo any stacking of rows.

    Returns:
        A sheet for each subject, with a row for each frame that the file holds.
    """
    lower = [" ".join(name.lower().split()) for name in table.header]
    table = _without_lone_words(table) if any(map(stacked.names_parts, lower)) else table
    sample = [row.cells for row in islice(table.rows(), _SAMPLE_ROWS)]
    if not sample:
        raise InputError(f"{table.name}: no rows of numbers were found. Export the table again.")
    width = len(table.header) or max(map(len, sample))
    names = distinct(table.header or [""] * width, "column")
    time, unit = time_column.find_time(table) or (None, None)
    vocabularies = {
        at: _Vocabulary()
        for at, cells in enumerate(list(zip_longest(*sample, fillvalue=""))[:width])
        if columns.is_text(cells)
        or instances.names_slot_track(names[at])
        or (not any(cells) and stacked.names_subjects(names[at].lower()))
    }
    special: dict[int, CellReader] = dict(vocabularies)
    if is_clock_time := time in vocabularies:
        special[time] = lambda cell, line, _: time_column.clock_seconds(table, cell, line)
    grid = read_grid(table, names, special)
    if has_totals := len(grid) > 1 and _ends_with_totals(table):
        grid = grid[:-1]
    if is_clock_time:
        grid[:, time], unit = time_column.past_midnight(grid[:, time]), 1.0

    texts = {names[at]: list(each.codes) for at, each in vocabularies.items() if at != time}
    numeric = [at for at in range(width) if at != time and at not in vocabularies]
    counters, clocks = _counters_and_clocks(lower, grid, numeric)
    if is_by_device := time is None and bool(clocks):
        time, unit = clocks[0], time_column.unit_in(names[clocks[0]])
    # Counters with less plain names stay among the columns, where a user may ask for them.
    unwanted = {at for at in counters if not lower or columns.is_row_number(lower[at] or "#")}
    unwanted |= {at for at in counters if lower and lower[at].startswith(("unnamed: ", "coords"))}
    labels = [at for at in numeric if lower and columns.is_label(lower[at], grid[:, at])]
    below = [*table.units, *[""] * width]
    sheet = Sheet(
        file=table.name,
        names=names,
        units=tuple(map(headings.stated_unit, names, below)),
        values=grid,
        times=None if time is None or np.isnan(grid[:, time]).all() else grid[:, time].copy(),
        time_unit=unit,
        is_device_clock=is_by_device,
        counters=_telling_first(lower, grid, counters),
        extras=frozenset(names[at] for at in (*counters, *clocks)),
        notes=table.notes,
        line_of=partial(line_of_row, table),
    )
    if has_totals:
        sheet = sheet.noting("The last row holds totals, and is left out.")
    if counters and not lower:
        sheet = sheet.noting("The first column rises evenly, like a time, so it is left out.")
    kept = [at for at in range(width) if at not in unwanted and (at != time or at in clocks)]
    sheet, words = instances.row_an_instance(sheet.with_columns(kept), texts)
    left_out = {*words, *(names[at] for at in labels)}
    unheaded = {names[at] for at, heading in enumerate(lower) if not heading}
    sheets = stacked.unstack(sheet, words)
    return [_without(each, left_out, unheaded) for each in sheets]


def _without_lone_words(table: Table) -> Table:
    """Scripts that append to a long table may mark where each run ends with a line of one word."""
    found = dict.fromkeys(match[0].strip("\n,;\t") for match in _LONE_WORD.finditer(table.body))
    if not found or len(table.header) < 3:
        return table
    note = f"Lines that hold only a word were left out: {listed(list(found))}."
    return replace(table, body=_LONE_WORD.sub("\n", table.body), notes=(*table.notes, note))


def _ends_with_totals(table: Table) -> bool:
    return bool(_TOTALS.match(table.body[-1_000_000:].rstrip("\n,;\t ").rpartition("\n")[2]))


def _counters_and_clocks(
    lower: list[str], grid: Floats, numeric: list[int]
) -> tuple[list[int], list[int]]:
    # With no header, only the first column may count.
    headed = {at: name for at, name in enumerate(lower or [""]) if at in numeric}
    coordinates = {at for group in headings.coordinate_groups(lower).values() for at in group}
    headed = {at: name for at, name in headed.items() if at not in coordinates}
    counters = [at for at, name in headed.items() if columns.is_counter(name, grid[:, at])]
    clocks = [at for at, name in headed.items() if columns.is_clock(name, grid[:, at])]
    if len(counters) > 1 or clocks or len(headed) < len(numeric):
        # Beside a frame number, an "index" that keeps coming round is a landmark's.
        counters = [
            at
            for at in counters
            if not (lower and lower[at] == "index" and stacked.cycles(grid[:, at]))
        ]
    return counters, clocks


def _telling_first(lower: list[str], grid: Floats, counters: list[int]) -> tuple[Floats, ...]:
    """The counters that number frames. One that a sub-frame divides does not."""
    if any(lower and lower[at].startswith("sub") and np.nansum(grid[:, at]) for at in counters):
        return ()
    completed = (_completed(grid[:, at]) for at in counters)
    whole = [counter for counter in completed if (counter % 1 == 0).all()]
    moving = [counter for counter in whole if len(counter) < 2 or _counts(counter)]
    return tuple(sorted(moving, key=lambda counter: np.count_nonzero(np.diff(counter))))


def _counts(counter: Floats) -> bool:
    """Whether it rises, but for restarts or shuffled rows. A glove's "index" is a finger."""
    steps = np.diff(counter)
    falls, rises = np.sum(steps < 0), np.sum(steps > 0)
    return bool(rises and (falls <= 0.2 * rises or len(np.unique(counter)) == len(counter)))


def _completed(counter: Floats) -> Floats:
    """A few rows that lack their number count on from the row before."""
    rows, is_known = np.arange(len(counter)), ~np.isnan(counter)
    if is_known.mean() < 0.9:
        return counter
    last = np.maximum.accumulate(np.where(is_known, rows, is_known.argmax()))
    return counter[last] + rows - last


def _without(sheet: Sheet, left_out: set[str], unheaded: set[str]) -> Sheet:
    """Leave out text, labels and empty columns, but not a point that was never seen."""
    coordinates = {at for group in headings.coordinate_groups(sheet.names).values() for at in group}
    empty = np.all(np.isnan(sheet.values), axis=0)
    dropped = {
        at
        for at, name in enumerate(sheet.names)
        if name in left_out or (empty[at] and at not in coordinates)
    }
    shown = [sheet.names[at] for at in sorted(dropped) if sheet.names[at] not in unheaded]
    if shown:
        sheet = sheet.noting(f"Left out, as they hold text, labels or nothing: {listed(shown)}.")
    return sheet.with_columns([at for at in range(len(sheet.names)) if at not in dropped])
