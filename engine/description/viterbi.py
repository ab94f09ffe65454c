"""The Viterbi path when every change of label costs the same, in plain NumPy.

The steps are cut into windows that are worked through side by side, each as if it stood alone. Each
is then gone over again from what its neighbour found, until that changes nothing. So the path is
exact, and the loops run over about one window and one segment however long the data are.
"""

import math
from collections.abc import Callable

import numpy as np

from mocap_io.utils.arrays import Bools, Floats, Ints

MIN_WINDOW, MAX_WINDOW = 32, 512  # steps
TOLERANCE = 1e-5  # of the penalty; totals this close differ by rounding
CHECK_EVERY, MAX_REACH = 8, 1024  # steps


def cheapest_path(costs: Floats, breaks: Bools, penalty: float) -> Ints:
    """The labels whose costs and changes add up to the least.

    Args:
        costs: (steps, labels).
        breaks: (steps,) where a change is free, such as the first step of a take.
        penalty: the cost of a change.

    Returns:
        (steps,) labels.
    """
    steps, labels = costs.shape
    if labels == 1 or not steps:
        return np.zeros(steps, int)
    window = min(max(math.isqrt(costs.size) // 4, MIN_WINDOW), MAX_WINDOW)
    penalties = np.float32(penalty) * ~breaks
    totals = _totals(_windowed(costs, window), _windowed(penalties, window), TOLERANCE * penalty)
    return _trace_back(totals, _windowed(penalties[1:], window, steps)).T.ravel()[:steps]


def _windowed(values: Floats, window: int, steps: int | None = None) -> Floats:
    """(window, ..., windows) from (steps, ...), padded with zeros."""
    windows, shape = -(-(steps or len(values)) // window), values.shape[1:]
    whole, rest = divmod(len(values), window)
    result = np.zeros((window, *shape, windows), np.float32)
    by_window = np.moveaxis(result, -1, 0)
    by_window[:whole] = values[: whole * window].reshape(whole, window, *shape)
    by_window[whole:, :rest] = values[whole * window :]
    return result


def _totals(costs: Floats, penalties: Floats, tolerance: float) -> Floats:
    """For each step and label, how much more its cheapest path so far costs than any label's."""

    def advanced(before: Floats, costs: Floats, penalties: Floats) -> Floats:
        now = np.minimum(before, penalties)
        now += costs
        now -= now.min(axis=0)
        return now

    def redo(stale: Ints) -> Ints:
        now = totals[-1][:, stale - 1]
        for step in range(len(costs)):
            now = advanced(now, costs[step].take(stale, axis=1), penalties[step, stale])
            if step % CHECK_EVERY == 0:
                differs = np.abs(now - totals[step][:, stale]).max(axis=0) > tolerance
                stale, now = stale[differs], now[:, differs]
                if not len(stale):
                    break
            totals[step][:, stale] = now
        return stale[stale < costs.shape[2] - 1] + 1

    totals, now = np.empty_like(costs), np.zeros_like(costs[0])
    for step in range(len(costs)):
        totals[step] = now = advanced(now, costs[step], penalties[step])
    _settle(redo, np.arange(1, costs.shape[2]), len(costs), neighbor=-1)
    return totals


def _trace_back(totals: Floats, penalties_after: Floats) -> Ints:
    """(window, windows) labels."""
    path, ends = np.full(penalties_after.shape, -1), totals[-1].argmin(axis=0)

    def redo(stale: Ints) -> Ints:
        labels = ends[stale]
        for step in reversed(range(len(path))):
            changes = totals[step, labels, stale] >= penalties_after[step, stale]
            labels[changes] = totals[step][:, stale[changes]].argmin(axis=0)
            if step % CHECK_EVERY == 0:
                differs = path[step, stale] != labels
                stale, labels = stale[differs], labels[differs]
                if not len(stale):
                    break
            path[step, stale] = labels
        earlier = stale[stale > 0] - 1
        ends[earlier] = labels[stale > 0]
        return earlier

    _settle(redo, np.arange(len(ends)), len(path), neighbor=1)
    return path


def _settle(redo: Callable[[Ints], Ints], stale: Ints, window: int, neighbor: int) -> None:
    """Call `redo`, which returns the windows that it made stale, until none is.

    A window starts from the one at the offset `neighbor`.
    """
    reach = 0
    while len(stale):
        # In a very long stretch with nothing to choose, redoing all each time would be quadratic.
        waits = np.isin(stale + neighbor, stale) & (reach >= MAX_REACH)
        stale, reach = np.union1d(stale[waits], redo(stale[~waits])), reach + window
