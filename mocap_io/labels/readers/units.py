"""What a table's numbers count: the unit of its times, and the number of its first frame."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from mocap_io.errors import InputError
from mocap_io.labels.options import TIME_UNITS, ChoiceNeeded
from mocap_io.labels.readers.rows import MAX_OVERRUN_SECONDS, Context, Extent, FileLabels
from mocap_io.text.clock import SECONDS_PER_UNIT
from mocap_io.utils.arrays import Bools, Floats, Ints

MIN_COVERAGE = 0.5  # of a take, for a unit other than seconds to be assumed
MAX_EXCESS = 3.0  # how much longer than other labels of the take these may be
MIN_USUAL_MILLISECONDS = 500  # of a typical annotation; as frames it would be a long one
MAX_BARE_SECONDS = 1000  # Whole numbers from here up may as well be frames or milliseconds.
_SET_UNIT = "If that is wrong, set the time unit (--time-unit)."


class Lengths(NamedTuple):
    """The length of each row's take, NaN where it is unknown."""

    frames: Floats
    seconds: Floats
    is_exact: bool


def take_lengths(rows: pd.DataFrame, context: Context) -> Lengths:
    """Return the length of the take of each of `rows`."""
    codes, names = pd.factorize(rows["recording"])
    known = context.extents(names)
    table = np.array([known.get(name, Extent()) for name in names], float)
    return Lengths(table[codes, 0], table[codes, 1], bool(table[:, 2].all()))


def judge_bare_times(
    found: FileLabels, rows: pd.DataFrame, context: Context, usual: str
) -> pd.DataFrame:
    """Convert `rows`, whose times are whole numbers in a file with no header, to their unit.

    `usual` is "ms" if the file looks like ELAN's. Then long annotations need no further evidence.
    """
    start, end = rows["start_s"], rows["end_s"]
    unit = context.options.time_unit
    if unit is None and usual == "ms" and (end - start).median() >= MIN_USUAL_MILLISECONDS:
        unit = "ms"
        found.note(f"its times were read as ELAN's milliseconds. {_SET_UNIT}", "time_unit")
    unit = unit or judge_time_unit(found, end.to_numpy(), take_lengths(rows, context), False)
    if unit == "frames":
        raise InputError(
            f"{found.path}: it has no header, and its numbers seem to be frames;"
            " head the columns start_frame, end_frame and label."
        )
    return rows.assign(start_s=start * SECONDS_PER_UNIT[unit], end_s=end * SECONDS_PER_UNIT[unit])


def judge_time_unit(found: FileLabels, ends: Floats, lengths: Lengths, is_time: bool) -> str:
    """Return the unit of bare numbers: seconds if they fit the takes, else one that fills them.

    Args:
        found: gets a note if the unit is assumed.
        ends: the latest time in each row.
        lengths: the takes' lengths.
        is_time: whether the heading rules out frames.
    """
    is_whole = bool(np.all(np.isnan(ends) | (ends == np.round(ends))))
    spans = {unit: lengths.seconds / SECONDS_PER_UNIT[unit] for unit in ("s", "ms", "us", "ns")}
    if is_whole and not is_time:
        spans["frames"] = lengths.frames
    coverage = {unit: _largest(ends / span) for unit, span in spans.items()}
    slack = 1 + _largest(MAX_OVERRUN_SECONDS / lengths.seconds, 0.05)
    fitting = [unit for unit, share in coverage.items() if share <= slack]
    filling = [unit for unit in fitting if coverage[unit] >= MIN_COVERAGE]
    if np.isnan(coverage["s"]):
        fit_seconds = not filling and (not is_whole or is_time or _largest(ends) < MAX_BARE_SECONDS)
    else:
        fit_seconds = coverage["s"] <= (slack if lengths.is_exact else MAX_EXCESS) or not fitting
    if not fit_seconds and len(filling) != 1:
        raise ChoiceNeeded(
            f"{found.path}: its times run to {_largest(ends):g}, in a unit that it does not state"
            + ("." if np.isnan(coverage["s"]) else "; as seconds they run past the take's end."),
            "time_unit",
            TIME_UNITS,
        )
    unit = "s" if fit_seconds else filling[0]
    if unit != "s" or is_whole:
        name = {"s": "seconds", "ms": "milliseconds"}.get(unit, unit)
        found.note(
            f"it states no unit of time, and was read in {name}. {_SET_UNIT}",
            "time_unit",
        )
    return unit


def judge_frame_base(found: FileLabels, starts: Floats, ends: Floats, lengths: Lengths) -> int:
    """Return 0 if there is a frame 0, and otherwise 1; `found` gets a note unless it is plain."""
    first = np.nanmin(starts)
    if first == 0:
        found.note("it has a frame 0, so its frames were counted from 0.")
    elif (first > 1 and not (ends == lengths.frames).any()) or (
        first == 1 and _largest(ends - lengths.frames) == -1
    ):
        found.note(
            "it does not show whether frames count from 0 or 1, and they were counted from 1."
            " If that is wrong, set the frame base (--frame-base) to 0.",
            "frame_base",
        )
    return int(first != 0)


def ends_are_excluded(groups: Ints, starts: Floats, ends: Floats, lengths: Lengths) -> bool | None:
    """Tell whether segments counted from 0 stop before their end frame; None if nothing shows."""
    order = np.lexsort((starts, groups))
    follows: Bools = groups[order][1:] == groups[order][:-1]
    gaps = (starts[order][1:] - ends[order][:-1])[follows]
    if (gaps == 0).sum() > (gaps == 1).sum() or (ends == lengths.frames).any():
        return True
    return False if (gaps == 1).any() or (ends == lengths.frames - 1).any() else None


def times_are_better(found: FileLabels, frames: Floats, times: Floats, lengths: Lengths) -> bool:
    """Choose between a file's frames and its seconds, which may be of another frame rate.

    The frames win unless only the seconds fill the takes. A disagreement gets a note.
    """
    by_frame, by_time = frames / lengths.frames, times / lengths.seconds
    apart = np.abs(by_frame - by_time) > 0.01 * by_frame + 2 / lengths.frames
    if not lengths.is_exact or not apart.any():
        return False
    better = abs(_largest(by_time) - 1) < 0.05 < abs(_largest(by_frame) - 1)
    found.note(
        "its frames and its times disagree at the take's frame rate; "
        + (
            "the times were used."
            if better
            else "the frames were used. For the times, set the time unit (--time-unit)."
        )
    )
    return better


def _largest(values: Floats, default: float = np.nan) -> float:
    known = values[~np.isnan(values)]
    return float(known.max()) if len(known) else default
