"""Track row column files (TRC), as Motion Analysis, OpenSim and pose estimators write them."""

import math
import re
from itertools import islice, pairwise
from pathlib import Path

import numpy as np

from mocap_io.errors import InputError
from mocap_io.readers.frame_rate import rate_from_times, time_resolution
from mocap_io.readers.markers import mark_gaps, marker_recording, miscounted
from mocap_io.recording import Recording
from mocap_io.text.decoding import line_at, quoted, read_text
from mocap_io.text.grid import read_grid
from mocap_io.text.numbers import is_number, parse_number
from mocap_io.text.rows import Row, split_rows
from mocap_io.text.table import Table, find_decimal, line_offset
from mocap_io.utils import limits
from mocap_io.utils.arrays import Floats
from mocap_io.utils.units import unit_symbol

FORMAT = "TRC"
_NAMES_LINE = re.compile(r'^[ "]*Frame ?#?"? *?([\t,;| ])[\t "]*Time', re.IGNORECASE | re.MULTILINE)
_AXIS = re.compile(r"[ ._:-]*[xyz]\d*$", re.IGNORECASE)
_HEADER_CHARACTERS = 100_000
_CHECKED_FRAMES = 1000


def read_trc(path: Path) -> Recording:
    """Read a take's markers."""
    text, notes = read_text(path)
    found = _NAMES_LINE.search(text, 0, _HEADER_CHARACTERS)
    if not found:
        raise InputError(f"{path.name}: no 'Frame# Time' line. It is cut short or not a TRC file.")
    delimiter, names_line = found[1], line_at(text, found.start())
    stated = _stated(list(split_rows(path.name, text[: found.start()], delimiter)))
    rows = list(islice(split_rows(path.name, text[found.start() :], delimiter, names_line), 5))
    names = _marker_names(rows[0].cells[2:])
    if not names:
        raise InputError(
            f"{path.name}: no valid marker positions. Export the take with its markers."
        )
    limits.check(path.name, len(names), limits.POINTS, "points")
    first = next((row.line for row in rows[1:] if is_number(row.cells[0].partition(" ")[0])), None)
    if first is None:
        raise InputError(f"{path.name}: no frames follow the header. Export or copy it again.")
    body = text[line_offset(text, first) :]
    del text, found  # A match keeps its whole text alive.
    grid = _numbers(path.name, body, first, delimiter, names)

    claimed = _number(stated, "numframes")
    notes = notes if not "".join(names).isascii() else ()
    if len(grid) < claimed and not body[-1].isspace() and not np.isnan(grid[-1, 2:]).all():
        grid[-1, np.flatnonzero(~np.isnan(grid[-1]))[-1]] = np.nan  # It may have lost digits.
    points, skipped = _in_frames(grid, path.name)
    notes += miscounted(len(points), int(claimed) if math.isfinite(claimed) else 0)
    fps, doubt = _rate(_number(stated, "datarate"), grid[:, 1], len(points))
    return marker_recording(
        path,
        points,
        names,
        fps=fps,
        fps_stated=not doubt,
        format=FORMAT,
        units=unit_symbol(stated.get("units", "")),
        up_axis="",
        first_frame=int(grid[0, 0]) if 1 <= grid[0, 0] < 2**31 else 1,
        notes=notes + skipped + doubt,
    )


def _stated(rows: list[Row]) -> dict[str, str]:
    """The values under DataRate, NumFrames and the rest."""
    for keys, values in pairwise([*rows, Row(0, [""])]):
        names = [cell.lower() for cell in " ".join(keys.cells).split()]
        if "datarate" in names[::2] and any(map(is_number, names[1:2])):  # each beside its value
            return dict(zip(names[::2], names[1::2], strict=False))
        if "datarate" in names:
            cells = values.cells if len(values.cells) > 1 else values.cells[0].split()
            return dict(zip(names, cells, strict=False))
    return {}


def _number(stated: dict[str, str], key: str) -> float:
    cell = stated.get(key, "")
    value = parse_number(cell, "." if "." in cell else ",")
    return math.nan if value is None else value


def _marker_names(cells: list[str]) -> list[str]:
    """A name stands over the first of its three columns, over each, or with no room left."""
    if not any(cells[1::3] + cells[2::3]):
        return cells[::3]
    names = list(filter(None, cells))
    for stems in (names, [_AXIS.sub("", name) for name in names]):
        if stems[::3] == stems[1::3] == stems[2::3]:
            return stems[::3]
    return names


def _numbers(file: str, body: str, line: int, delimiter: str, names: list[str]) -> Floats:
    """Frame number, time and coordinates. Cells beyond the named markers are stray reflections."""
    if delimiter not in body[:_HEADER_CHARACTERS]:
        delimiter = " "
    elif delimiter == " " and "\t" in body[:_HEADER_CHARACTERS]:
        delimiter = "\t"
    header = ("Frame#", "Time", *(f"{name} {axis}" for name in names for axis in "XYZ"))
    table = Table(file, header, body, line, delimiter, find_decimal(file, body, delimiter))
    grid = read_grid(table, header, dtype=np.float32, ignore_surplus=delimiter != ",")
    if delimiter == " " and np.isnan(grid[:-1, -1]).any():
        short = (row for row in islice(table.rows(), len(grid) - 1) if not row.cells[-1])
        if row := next(short, None):
            raise InputError(
                f"{file}, line {row.line}: numbers are missing, and spaces do not show whose. "
                "Export the take with tabs."
            )
    lacking = np.isnan(grid[:_CHECKED_FRAMES, 2:]).reshape(-1, len(names), 3).sum(axis=2)
    is_partial = ((lacking > 0) & (lacking < 3)).mean(axis=0) > 0.9
    if len(grid) > 1 and is_partial.any():
        raise InputError(
            f"{file}, line {line}: {quoted(names[is_partial.argmax()])} has only some of X, Y and "
            "Z, so the columns do not line up with the names. Look for a stray delimiter."
        )
    return grid


def _in_frames(grid: Floats, file: str) -> tuple[Floats, tuple[str, ...]]:
    """(frames, points, 3), with gaps for the rows that the frame numbers skip."""
    points = np.ascontiguousarray(grid[:, 2:]).reshape(len(grid), -1, 3)
    mark_gaps(points)
    steps = np.diff(grid[:, 0])
    if len(np.unique(steps, equal_nan=True)) < 2 and not (steps < 0).any():
        return points, ()
    skipped = steps.sum() - len(steps)
    if not ((steps >= 1).all() and np.median(steps) == 1 and skipped < 20 * len(grid)):
        return points, ("The frame numbers are irregular; rows are taken in order, evenly spaced.",)
    frames = (grid[:, 0] - grid[0, 0]).astype(int)
    limits.check_size(file, frames[-1] + 1, points.shape[1])
    spread = np.full((frames[-1] + 1, *points.shape[1:]), np.nan, np.float32)
    spread[frames] = points
    return spread, (f"The frame numbers skip {int(skipped):,} frames, which were added as gaps.",)


def _rate(stated: float, times: Floats, frames: int) -> tuple[float, tuple[str, ...]]:
    """DataRate, else the rate of the times; and a note if the two disagree."""
    span = float(times[-1]) - float(times[0])
    if not (span > 0 and frames > 1):
        return stated, ()
    resolution = max(time_resolution(times[:100].astype(float).round(5)), 1e-6 * span)
    timed = rate_from_times(0.0, span, frames - 1, min(resolution, span / frames))
    if not limits.is_rate(stated):
        return timed, ()
    if abs((frames - 1) / stated - span) <= 0.02 * span + resolution:
        return stated, ()
    return stated, (
        f"DataRate is {stated:g} frames a second but the times suggest {timed:.4g}; "
        "DataRate is used unless you give the rate.",
    )
