"""Labels as runs of equal value, so that the work follows segments and not frames."""

from typing import NamedTuple

import numpy as np

from mocap_io.utils.arrays import Bools, Floats, Ints
from mocap_io.utils.run_length import run_starts


class Runs(NamedTuple):
    """Frames `edges[i]:edges[i + 1]` hold `values[i]`. A run may be empty."""

    edges: Ints
    values: Ints

    @classmethod
    def painted(cls, starts: Ints, stops: Ints, values: Ints | int, frames: int) -> "Runs":
        """Intervals that do not overlap, in any order, over a background of zeros."""
        order = np.argsort(starts)
        bounds = np.column_stack([starts, stops])[order].ravel()
        striped = np.zeros(len(bounds) + 1, int)
        striped[1::2] = np.broadcast_to(values, len(order))[order]
        return cls(np.concatenate([[0], bounds, [frames]]).astype(int), striped)

    @property
    def lengths(self) -> Ints:
        """The frames in each run."""
        return np.diff(self.edges)

    def where(self, value: int) -> "Runs":
        """A mask: 1 on the frames that hold `value`."""
        return Runs(self.edges, (self.values == value).astype(int))

    def at(self, frames: Ints) -> Ints:
        """The value at each of these frames."""
        return self.values[np.searchsorted(self.edges, frames, side="right") - 1]


def common_edges(*edges: Ints) -> Ints:
    """The sorted union of several sets of edges."""
    merged = np.sort(np.concatenate(edges), kind="stable")  # quick, as each is nearly sorted
    return merged[run_starts(merged)]


def covered(frames: Ints, stretches: Ints) -> Bools:
    """Which of these frames lie in any (start, stop). The stretches may overlap."""
    begun, ended = (np.searchsorted(np.sort(ends), frames, "right") for ends in stretches.T)
    return begun > ended


def overlap(first: Runs, second: Runs, shape: tuple[int, int]) -> Floats:
    """How many frames each pair of values shares. Negative values are left out."""
    edges = common_edges(first.edges, second.edges)
    rows, columns = first.at(edges[:-1]), second.at(edges[:-1])
    counted = (rows >= 0) & (columns >= 0)
    cells = rows[counted] * shape[1] + columns[counted]
    totals = np.bincount(cells, np.diff(edges)[counted], shape[0] * shape[1])
    return totals.astype(float).reshape(shape)
