"""How well two sets of point events agree."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment

from mocap_io.utils.arrays import Floats

EVENT_SECONDS = 0.25  # two events of one name are the same event if no further apart


def matched_offsets(first: Floats, second: Floats, reach: float) -> Floats:
    """Pair as many times as possible, one to one within `reach`, and return `second - first`."""
    times = np.concatenate([first, second])
    order = np.argsort(times, kind="stable")
    offsets = [np.zeros(0)]
    # No pair spans a pause longer than the reach, which keeps each assignment small.
    for group in np.split(order, np.flatnonzero(np.diff(times[order]) > reach + 1e-9) + 1):
        apart = times[group[group >= len(first)]] - times[group[group < len(first)], None]
        is_near = np.abs(apart) <= reach + 1e-9
        pairs = linear_sum_assignment(np.where(is_near, np.abs(apart), (reach + 1) * len(group)))
        offsets.append(apart[pairs][is_near[pairs]])
    return np.concatenate(offsets)


def compare_events(
    first: pd.DataFrame, second: pd.DataFrame, rates: Mapping[str, float], reach: float
) -> pd.DataFrame:
    """Pair the events of two tables, which have `recording`, `frame` and `label`.

    Args:
        rates: the frame rate of each take to compare.
        reach: in seconds.

    Returns:
        A row for each take and label: the counts `first`, `second` and `matched`, and the sums over
        the pairs of `offset_s`, which is the second's time less the first's, and of `distance_s`.
    """
    ours, theirs = (
        {key: rows.to_numpy(float) for key, rows in table.groupby(["recording", "label"])["frame"]}
        for table in (first, second)
    )
    rows = []
    for take, label in sorted(key for key in {*ours, *theirs} if key[0] in rates):
        times = [each.get((take, label), np.zeros(0)) / rates[take] for each in (ours, theirs)]
        offsets = matched_offsets(times[0], times[1], reach)
        counts = *map(len, times), len(offsets)
        rows.append((take, label, *counts, offsets.sum(), np.abs(offsets).sum()))
    columns = ["recording", "label", "first", "second", "matched", "offset_s", "distance_s"]
    return pd.DataFrame(rows, columns=columns)
