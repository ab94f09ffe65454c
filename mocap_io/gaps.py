"""Frames in which a point or a channel has no value."""

import numpy as np

from mocap_io.arrays import Bools, Floats, Ints

LONGEST_FILLED_SECONDS = 0.5


def runs(mask: Bools) -> tuple[Ints, Ints]:
    """Where each run of true values starts, and where it has ended."""
    changes = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return changes[::2], changes[1::2]


def in_long_gap(missing: Bools, fps: float) -> Bools:
    starts, ends = runs(missing)
    lengths = ends - starts
    result = missing.copy()
    result[missing] = np.repeat(lengths > max(LONGEST_FILLED_SECONDS * fps, 1), lengths)
    return result


def fill_short_gaps(values: Floats, fps: float) -> Floats:
    """Interpolate one channel (frames,) or one point (frames, 3). Long gaps stay NaN."""
    missing = np.isnan(values if values.ndim == 1 else values[:, 0])
    if not missing.any():
        return values
    return interpolate(values, missing & ~in_long_gap(missing, fps))


def interpolate(values: Floats, frames: Bools) -> Floats:
    """A copy with straight lines across the chosen frames, held level at the take's ends."""
    filled = values.copy()
    for column in filled.reshape(len(filled), -1).T:
        known = np.flatnonzero(~np.isnan(column))
        if len(known):
            column[frames] = np.interp(np.flatnonzero(frames), known, column[known])
    return filled
