"""CSV and TSV tables of any numeric channels."""

import math
import re
from collections.abc import Sequence
from datetime import UTC, datetime
from itertools import islice, zip_longest
from pathlib import Path

import numpy as np

from mocap_io import limits
from mocap_io.arrays import Floats, Ints
from mocap_io.errors import InputError
from mocap_io.names import distinct, listed
from mocap_io.readers.timing import documented_rate, rate_from_times, time_resolution
from mocap_io.recording import Recording
from mocap_io.text.decoding import quoted
from mocap_io.text.grid import CellReader, line_of_row, read_grid
from mocap_io.text.numbers import is_missing, is_number
from mocap_io.text.table import Table, read_table

FORMAT = "table"
_TIME = re.compile(
    r"(?:(?:elapsed|rel|relative|sample)[ _]?)?"
    r"(?:time[ _]?stamps?|times?|t(?![a-z])|date[ _]?time"
    r"|zeit|temps|tiempo|tempo|tijd|tid|(?=sec|millis))"
    r"[ _./]*(?:in )?[(\[]?(?P<unit>[a-z\u00b5\u03bc]*)[)\]]?"
)
_SECONDS = {
    **dict.fromkeys(("", "s", "sec", "secs", "second", "seconds"), 1.0),
    **dict.fromkeys(("ms", "msec", "millis", "milliseconds"), 1e-3),
    **dict.fromkeys(("us", "\u00b5s", "\u03bcs", "usec", "microseconds"), 1e-6),
    **dict.fromkeys(("ns", "nanoseconds"), 1e-9),
    **dict.fromkeys(("min", "minutes"), 60.0),
}
_COUNTER = re.compile(
    r"(sub[ _]?)?(frames?|samples?|index|row)[ _]?(#|no\.?|nr|number|id|index)?|#"
)
_CLOCK = re.compile(r"(?:(\d{1,3}):)?(\d{1,2}):(\d{2}(?:[.,]\d+)?)")
_LABEL_NAMES = ("label", "labels", "class", "behavior", "behaviour")


class NotATakeError(InputError):
    """A table of something else, such as labels, which a folder of takes may well hold."""


def read_channel_table(path: Path) -> Recording:
    table = read_table(path)
    lower = [name.lower() for name in table.header]
    if "label" in lower and any(name.startswith(("start", "end")) for name in lower):
        raise NotATakeError(f"{path.name}: this is a label file, not a take. Load it as labels.")
    sample = [row.cells for row in islice(table.rows(), 200)]
    if not sample:
        raise InputError(f"{path.name}: no rows of numbers were found. Export the table again.")
    width = len(table.header) or max(map(len, sample))
    names = distinct(table.header or [""] * width, "column")
    cells = list(zip_longest(*sample, fillvalue=""))[:width]
    time, unit = _find_time(table)

    textual = [index for index, column in enumerate(cells) if _is_text(column)]
    special: dict[int, CellReader] = dict.fromkeys(textual, lambda *_: math.nan)
    if time in textual:
        special[time] = lambda cell, line, _: _clock_seconds(table, cell, line)
    grid = read_grid(table, names, special)

    notes = table.notes if not "".join(names).isascii() else ()
    empty = np.isnan(grid).sum(axis=0) == len(grid)
    counters = [at for at, name in enumerate(lower) if _is_counter(name, grid[:, at])]
    labels = [at for at, name in enumerate(lower) if name in _LABEL_NAMES]
    dropped = sorted({*np.flatnonzero(empty), *labels} - {time})
    if shown := [names[at] for at in dropped if at >= len(lower) or lower[at]]:
        notes += (f"Left out, as they hold text, labels or nothing: {listed(shown)}.",)
    kept = [at for at in range(width) if at not in (time, *counters, *dropped)]
    if not kept:
        raise InputError(f"{path.name}: no column holds numbers to analyse. Check the export.")
    columns, fps = grid[:, kept], math.nan
    if time is not None and len(grid) > 1 and not empty[time]:
        frames, fps = _frames_from_times(table, grid[:, time] * unit)
        if added := int(frames[-1]) + 1 - len(grid):
            limits.check_size(path.name, len(grid) + added, columns=len(kept))
            columns = np.full((len(grid) + added, len(kept)), np.nan)
            columns[frames] = grid[:, kept]
            notes += (f"The times skip {added:,} frames, which were added as gaps.",)
        if fps < 1 and unit == 1:
            notes += ("Times were read as seconds; if they are not, name the column time_ms.",)
    is_timed = not math.isnan(fps)
    if not is_timed and not math.isnan(fps := documented_rate(table.above)):
        notes += (f"The rate of {fps:g} a second was read from the text above the numbers.",)
    return Recording(
        name=path.stem,
        fps=fps,
        fps_stated=is_timed,
        points=np.empty((len(columns), 0, 3), np.float32),
        point_names=(),
        columns=columns,
        column_names=tuple(names[at] for at in kept),
        format=FORMAT,
        units="",
        up_axis="",
        notes=notes,
    )


def _find_time(table: Table) -> tuple[int | None, float]:
    """The time column, and the seconds in its unit."""
    for index, name in enumerate(table.header):
        match = _TIME.fullmatch(name.lower().lstrip("# "))
        if match and match["unit"] in _SECONDS:
            below = "".join(table.units[index : index + 1]).strip("()[]").lower()
            return index, _SECONDS.get(match["unit"] or below, 1.0)
    return None, 1.0


def _is_text(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if not is_missing(cell)]
    return 2 * sum(map(is_number, filled)) < len(filled)


def _is_counter(name: str, values: Floats) -> bool:
    return bool(_COUNTER.fullmatch(name) or (not name and (np.diff(values) == 1).all()))


def _clock_seconds(table: Table, cell: str, line: int) -> float:
    if is_missing(cell):
        return math.nan
    if clock := _CLOCK.fullmatch(cell):
        return 3600 * int(clock[1] or 0) + 60 * int(clock[2]) + float(clock[3].replace(",", "."))
    try:
        moment = datetime.fromisoformat(cell)
    except ValueError:
        raise InputError(
            f"{table.name}, line {line}: {quoted(cell)} is not a time. "
            "Write seconds, 00:01:02.5 or 2024-01-31 12:00:00.5."
        ) from None
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


def _frames_from_times(table: Table, times: Floats) -> tuple[Ints, float]:
    """Each row's frame, counted from 0, and the rate. Rows that the times skip are left free."""
    rows = np.flatnonzero(~np.isnan(times))
    known = times[rows]
    backward = np.flatnonzero(np.diff(known) < 0)
    if len(backward) or known[-1] == known[0]:
        line = line_of_row(table, int(rows[backward[0] + 1] if len(backward) else rows[-1]))
        raise InputError(
            f"{table.name}, line {line}: the time does not advance. "
            "Sort the rows by time, and keep one take to a file."
        )
    steps = np.diff(known) / np.diff(rows)
    lag = min(10, len(steps) // 4 + 1)
    usual = np.median((known[lag:] - known[:-lag]) / (rows[lag:] - rows[:-lag]))
    # Times rounded more coarsely than the rate stand still and then leap, and skip nothing.
    usual = max(usual, steps[steps > 0].min())
    skipped = np.zeros(len(times))
    skipped[rows[1:]] = np.where(steps > 1.75 * usual, np.round(steps / usual) - 1, 0)
    if skipped.sum() > 20 * len(times):
        raise InputError(
            f"{table.name}, line {line_of_row(table, int(skipped.argmax()))}: the time leaps "
            "far ahead. Correct it, or keep one take to a file."
        )
    frames = np.arange(len(times)) + np.cumsum(skipped).astype(int)
    count = int(frames[rows[-1]] - frames[rows[0]])
    resolution = min(time_resolution(known), usual / 2)
    return frames, rate_from_times(float(known[0]), float(known[-1]), count, resolution)
