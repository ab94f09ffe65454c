"""Rough segments, and the arithmetic on points and their labels that decoding needs."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
from scipy import sparse

from engine.description.viterbi import cheapest_path
from mocap_io.utils.arrays import Bools, Floats, Ints
from mocap_io.utils.run_length import run_starts

PROTOTYPES, BLOCK = 120, 20_000


def rough_segments(takes: Sequence[Floats], breaks: Bools, cost: float) -> Ints:
    """Number the stretches over which a take's points stay near one of its many prototypes.

    Args:
        takes: each one's (steps, dimensions) points.
        breaks: where a stretch must start, with the takes end to end.
        cost: the squared distance that a boundary must explain.
    """
    pieces = [own[at : at + BLOCK] for own in takes for at in range(0, len(own), BLOCK)]
    starts = np.cumsum([0, *map(len, pieces)])
    paths: list[Ints] = []
    for _, group in groupby(range(len(pieces)), lambda index: starts[index] // BLOCK):
        batch = [pieces[index] for index in group]
        spaced = (own[np.arange(PROTOTYPES) * len(own) // PROTOTYPES] for own in batch)
        costs = np.concatenate(list(map(squared_distances, batch, spaced)))
        done = sum(len(path) for path in paths)
        paths.append(cheapest_path(costs, breaks[done : done + len(costs)], cost))
    return run_numbers(np.concatenate(paths), breaks)


def squared_distances(points: Floats, centers: Floats) -> Floats:
    """(points, centres), by one matrix product."""
    distances = points @ (-2 * centers.T.astype(points.dtype))
    distances += np.einsum("ij,ij->i", points, points)[:, None]
    distances += np.einsum("ij,ij->i", centers, centers).astype(points.dtype)
    return distances.clip(0, out=distances)


def nearest(points: Floats, centers: Floats) -> Ints:
    """The index of each point's nearest centre."""
    blocks = np.split(points, np.arange(BLOCK, len(points), BLOCK))
    return np.concatenate([squared_distances(block, centers).argmin(axis=1) for block in blocks])


def label_means(points: Floats, labels: Ints) -> tuple[Floats, Ints]:
    """The mean point and the number of points of each label from 0 up."""
    counts = np.bincount(labels)
    ones, rows = np.ones(len(labels), points.dtype), np.arange(len(labels) + 1)
    members = sparse.csc_array((ones, labels, rows), (len(counts), len(labels)))
    return members @ points / np.maximum(counts, 1)[:, None].astype(points.dtype), counts


def unit_rows(points: Floats) -> Floats:
    """Each row scaled to length one."""
    return points / np.linalg.norm(points, axis=1, keepdims=True).clip(1e-9)


def renumbered(labels: Ints) -> Ints:
    """The same partition, numbered from 0 without holes."""
    return (np.cumsum(np.bincount(labels) > 0) - 1)[labels]


def run_numbers(labels: Ints, breaks: Bools) -> Ints:
    """For each step, the number of its run of one label."""
    starts = run_starts(labels, breaks=breaks)
    return np.repeat(np.arange(len(starts)), np.diff(starts, append=len(labels)))
