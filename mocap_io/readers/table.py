"""CSV and TSV tables of any numeric channels."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice, zip_longest
from pathlib import Path

import numpy as np

from mocap_io import limits
from mocap_io.arrays import Floats
from mocap_io.errors import InputError
from mocap_io.names import distinct, listed
from mocap_io.readers import time_column
from mocap_io.readers.timing import documented_rate
from mocap_io.recording import Recording
from mocap_io.text.grid import CellReader, read_grid
from mocap_io.text.numbers import is_missing, is_number
from mocap_io.text.table import Table, read_table
from mocap_io.units import unit_symbol

FORMAT = "table"
SLOW_TIMES_NOTE = "Times were read as seconds; if they are not, give the frame rate."
_COUNTER = re.compile(
    r"(sub[ _]?)?(frames?|samples?|index|row)[ _]?(#|no\.?|nr|number|id|index)?|#"
)
_TICKING = re.compile(r"time|stamp|epoch|clock|tick|count|packet|frame|index|sample|seq|coords")
_LABEL_NAMES = ("label", "labels", "class", "behavior", "behaviour")


class NotATakeError(InputError):
    """A table of something else, such as labels, which a folder of takes may well hold."""


def read_channel_table(path: Path) -> Recording:
    table = read_table(path)
    lower = [name.lower() for name in table.header]
    if _holds_labels(lower):
        raise NotATakeError(f"{path.name}: this is a label file, not a take. Load it as labels.")
    sample = [row.cells for row in islice(table.rows(), 200)]
    if not sample:
        raise InputError(f"{path.name}: no rows of numbers were found. Export the table again.")
    width = len(table.header) or max(map(len, sample))
    names = distinct(table.header or [""] * width, "column")
    cells = list(zip_longest(*sample, fillvalue=""))[:width]
    time, unit = time_column.find_time(table) or (None, None)

    textual = [index for index, column in enumerate(cells) if _is_text(column)]
    special: dict[int, CellReader] = dict.fromkeys(textual, lambda *_: math.nan)
    if time in textual:
        special[time] = lambda cell, line, _: time_column.clock_seconds(table, cell, line)
    grid = read_grid(table, names, special)
    if time in textual:
        grid[:, time], unit = time_column.past_midnight(grid[:, time]), 1.0

    notes = table.notes
    empty = np.isnan(grid).sum(axis=0) == len(grid)
    counters = [at for at, name in enumerate(lower) if _is_counter(name, grid[:, at])]
    labels = [at for at, name in enumerate(lower) if name in _LABEL_NAMES]
    dropped = sorted({*np.flatnonzero(empty), *labels} - {time})
    if shown := [names[at] for at in dropped if at >= len(lower) or lower[at]]:
        notes += (f"Left out, as they hold text, labels or nothing: {listed(shown)}.",)
    kept = [at for at in range(width) if at not in (time, *counters, *dropped)]
    if not kept:
        raise InputError(f"{path.name}: no column holds numbers to analyse. Check the export.")
    take = Recording(
        name=path.stem,
        fps=math.nan,
        fps_stated=False,
        points=np.empty((len(grid), 0, 3), np.float32),
        point_names=(),
        columns=grid[:, kept],
        column_names=tuple(names[at] for at in kept),
        format=FORMAT,
        units=_length_unit(table),
        up_axis="",
        notes=notes,
    )
    if time is not None and len(grid) > 1 and not empty[time]:
        return _timed(take, table, grid[:, time], unit)
    if math.isnan(fps := documented_rate(table.above)):
        return take
    note = f"The rate of {fps:g} a second was read from the text above the numbers."
    return replace(take, fps=fps, notes=(*notes, note))


def _timed(take: Recording, table: Table, times: Floats, unit: float | None) -> Recording:
    unit = unit or time_column.unix_unit(times)
    frames, fps = time_column.frames_from_times(table, times * (unit or 1.0))
    columns, notes = take.columns, take.notes
    if added := int(frames[-1]) + 1 - take.frames:
        limits.check_size(table.name, take.frames + added, columns=columns.shape[1])
        columns = np.full((take.frames + added, columns.shape[1]), np.nan)
        columns[frames] = take.columns
        notes += (f"The times skip {added:,} frames, which were added as gaps.",)
    if is_doubtful := unit is None and fps <= 1:
        notes += (SLOW_TIMES_NOTE,)
    points = np.empty((len(columns), 0, 3), np.float32)
    return replace(
        take, fps=fps, fps_stated=not is_doubtful, points=points, columns=columns, notes=notes
    )


def _holds_labels(headings: list[str]) -> bool:
    is_per_frame = set(headings) <= {"recording", "frame", "time", *_LABEL_NAMES}
    has_bounds = any(name.startswith(("start", "end")) for name in headings)
    return any(name in _LABEL_NAMES for name in headings) and (has_bounds or is_per_frame)


def _length_unit(table: Table) -> str:
    """The one that the text above the numbers names, in case the columns turn out to be points."""
    words = set(re.findall(r"[a-z]+", table.above[:100_000].lower())) - {"in", "foot", "feet"}
    found = set(map(unit_symbol, words)) - {""}
    return found.pop() if len(found) == 1 else ""


def _is_text(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if not is_missing(cell)]
    return 2 * sum(map(is_number, filled)) < len(filled)


def _is_counter(name: str, values: Floats) -> bool:
    """Row numbers and devices' own clocks, which say nothing of the motion."""
    if not name or name.startswith("unnamed: "):
        return bool((np.diff(values) == 1).all())
    is_ticking = _TICKING.search(name) and len(values) > 1 and (np.diff(values) > 0).mean() > 0.99
    return bool(_COUNTER.fullmatch(name) or is_ticking)
