"""Segments from rows that each give one moment: a label for each frame, window or change."""

import re

import numpy as np
import pandas as pd

from mocap_io.labels.readers.rows import FileLabels
from mocap_io.utils.arrays import Floats, Ints
from mocap_io.utils.run_length import run_starts

MIN_REGULAR_SHARE = 0.9  # of the steps, for rows to count as evenly spaced
_EVENT_NAME = re.compile(
    r"strike|contact|touch ?down|(foot|toe|heel|lift|take)[ _-]?(off|on\b)|impact|onset|peak"
    r"|release|^[lr]?[ _]?(hs|to|fs|fo|ic|fc)[ _]?[lr]?$",
    re.IGNORECASE,
)


def are_events(found: FileLabels, rows: pd.DataFrame, groups: Ints) -> bool:
    """Tell whether rows that each give a moment and a label are point events.

    They must be too sparse for samples, and their names or the file's must speak of events.
    """
    in_frames = "start_frame" in rows
    moments = rows["start_frame" if in_frames else "start_s"] - in_frames
    order = np.lexsort((moments, groups))
    follows = np.diff(groups[order]) == 0
    steps = np.diff(moments.to_numpy()[order])[follows]
    if len(steps) and np.median(steps) <= (1 if in_frames else 0.05):
        return False
    if (moments.groupby(groups).min() == 0).all():  # as changes of behaviour and windows do
        return False
    is_even = len(steps) > 1 and np.ptp(steps) <= 0.01 * steps.min()
    is_named = "event" in found.path.stem.lower() and not is_even
    if not (is_named or all(map(_EVENT_NAME.search, rows["label"].unique()))):
        return False
    found.note("its rows were read as point events; for changes of behaviour, head them start.")
    return True


def segments_from_samples(
    found: FileLabels, rows: pd.DataFrame, groups: Ints, limits: Floats, is_onset: bool
) -> pd.DataFrame:
    """Let each row hold until the next one, unless rows are missing, and join equal neighbours.

    Args:
        found: gets a note for what is assumed.
        rows: with either `start_frame` or `start_s`.
        groups: a number for each take, subject and tier.
        limits: the length of each row's take in the same unit, or NaN.
        is_onset: whether the heading says that the rows are starts, so that none is missing.
    """
    in_frames = "start_frame" in rows
    starts = rows["start_frame" if in_frames else "start_s"].to_numpy() - in_frames
    order = np.lexsort((starts, groups))
    rows, groups, starts, limits = rows.iloc[order], groups[order], starts[order], limits[order]
    labels = pd.factorize(rows["label"])[0]
    follows = np.append(groups[1:] == groups[:-1], False)
    nexts = np.where(follows, np.roll(starts, -1), np.nan)
    gaps = nexts - starts
    steps = gaps[gaps > 0]
    step = float(np.median(steps)) if len(steps) else np.nan
    near = np.abs(steps - step) <= (0 if in_frames else 0.5 * step)
    is_regular = len(steps) > 1 and near.mean() >= MIN_REGULAR_SHARE
    repeats = bool((follows & (labels == np.roll(labels, -1))).any())

    if is_onset or not (in_frames or repeats):
        stops = np.where(follows, nexts, limits)
        stops = np.where(np.isnan(stops) & is_regular, starts + step, stops)
        found.note("it gives no ends, so each label holds until the next, or the take's end.")
        if np.isnan(stops).any():
            found.note("the last label is left out, as the length of its take is not known.")
    elif in_frames:
        stride = step if is_regular else 1
        stops = np.fmax(np.fmin(starts + stride, nexts), starts + 1)
        if stride > 1:
            found.note(f"it labels one frame in {stride:g}, so each label holds until the next.")
        elif len(steps) and not repeats and step > 1:
            found.note(
                "each row labels one frame; if the rows are where segments start,"
                " head the column start_frame, and if they are instants, head the labels event."
            )
    else:
        step = float(steps[near].mean()) if near.any() else step
        stops = np.where(gaps <= (1.75 if is_regular else 4) * step, nexts, starts + step)
    stops = np.where(starts < limits, np.fmin(stops, limits), stops)

    broken = np.append(False, stops[:-1] != starts[1:])
    comments = pd.factorize(rows["comment"])[0]
    firsts = run_starts(groups, labels, comments, breaks=broken)
    ends = stops[np.append(firsts[1:], len(stops)) - 1]
    joined = rows.iloc[firsts].assign(**{"end_frame" if in_frames else "end_s": ends})
    return joined[~np.isnan(ends)]
