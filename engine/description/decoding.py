"""Rough segments, and the arithmetic on points and their labels that decoding needs."""

import numpy as np
from scipy import sparse

from engine.description.viterbi import cheapest_path
from mocap_io.utils.arrays import Bools, Floats, Ints
from mocap_io.utils.run_length import run_starts

PROTOTYPES, BLOCK = 120, 50_000


def rough_segments(points: Floats, breaks: Bools, penalty: float) -> Ints:
    """Number the stretches over which the points stay near one of many prototypes.

    Args:
        points: (steps, dimensions).
        breaks: where a stretch must start.
        penalty: the steps' worth of the points' variance that a boundary must explain.
    """
    prototypes = points[:: -(-len(points) // PROTOTYPES)]
    cost, stops = penalty * points.var(axis=0).sum() + 1e-6, np.arange(BLOCK, len(points), BLOCK)
    blocks = zip(np.split(points, stops), np.split(breaks, stops), strict=True)
    paths = [cheapest_path(squared_distances(own, prototypes), at, cost) for own, at in blocks]
    return run_numbers(np.concatenate(paths), breaks)


def squared_distances(points: Floats, centers: Floats) -> Floats:
    """(points, centres), by one matrix product."""
    distances = points @ (-2 * centers.T.astype(points.dtype))
    distances += np.einsum("ij,ij->i", points, points)[:, None]
    distances += np.einsum("ij,ij->i", centers, centers).astype(points.dtype)
    return distances.clip(0, out=distances)


def label_means(points: Floats, labels: Ints) -> tuple[Floats, Ints]:
    """The mean point and the number of points of each label from 0 up."""
    counts = np.bincount(labels)
    ones, rows = np.ones(len(labels), points.dtype), np.arange(len(labels) + 1)
    members = sparse.csc_array((ones, labels, rows), (len(counts), len(labels)))
    return members @ points / np.maximum(counts, 1)[:, None].astype(points.dtype), counts


def renumbered(labels: Ints) -> Ints:
    """The same partition, numbered from 0 without holes."""
    return (np.cumsum(np.bincount(labels) > 0) - 1)[labels]


def run_numbers(labels: Ints, breaks: Bools) -> Ints:
    """For each step, the number of its run of one label."""
    starts = run_starts(labels, breaks=breaks)
    return np.repeat(np.arange(len(starts)), np.diff(starts, append=len(labels)))
