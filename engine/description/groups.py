"""The signals of several individuals together.

Each is measured for every individual, or from every one to its nearest neighbour, and only the
least and the greatest are kept. So neither the order of the individuals nor a swap changes them.
"""

from collections.abc import Sequence
from itertools import combinations_with_replacement

import numpy as np

from engine.description.clouds import Cloud
from engine.description.travel import on_floor, rate_of_change
from mocap_io.utils.arrays import Floats

MAX_POINTS = 5  # of each, between which distances are measured
TOUCHING = 0.5  # sizes; shorter distances are much alike
_RELATIONS = ("distance", "relative heading", "bearing", "approach speed")


def group_names(shape: Sequence[str], points: Sequence[str]) -> list[str]:
    """The columns of `group_signals`, for individuals with these `shape_names` and points."""
    pairs = combinations_with_replacement(points[:MAX_POINTS], 2)
    between = [f"{first} to the other's {second}" for first, second in pairs]
    names = [*shape, "speed", "turning", *_RELATIONS, *between]
    return [f"{end} {name}" for end in ("least", "greatest") for name in names]


def group_signals(clouds: Sequence[Cloud]) -> Floats:
    """(frames, `group_names`)."""
    size = float(np.mean([cloud.size for cloud in clouds if cloud.seen.any()] or [1]))
    points = np.stack([cloud.bridged[:, :MAX_POINTS] for cloud in clouds]) / np.float32(size)
    centers, frames = points.mean(axis=2), np.arange(points.shape[1])
    each = []
    for at, cloud in enumerate(clouds):
        apart = np.nan_to_num(np.linalg.norm(centers - centers[at], axis=2), nan=1e30)
        apart[at] = np.inf
        relations = _relations(cloud, points[at], points[apart.argmin(axis=0), frames], size)
        each.append(np.hstack([cloud.shape, np.arcsinh(cloud.travel[:, ::2]), relations]))
    return np.hstack([np.fmin.reduce(each), np.fmax.reduce(each)])


def _relations(cloud: Cloud, own: Floats, other: Floats, size: float) -> Floats:
    """How one individual stands to another, from their (frames, points, 3) in sizes."""

    def direction(vectors: Floats) -> np.ndarray:
        level = on_floor(vectors, cloud.planar)
        return level / (np.abs(level) + 1e-6)

    second = 1 % own.shape[1]
    heading, theirs = (direction(points[:, 0] - points[:, second]) for points in (own, other))
    between = other.mean(axis=1) - own.mean(axis=1)
    velocity = rate_of_change(on_floor(cloud.path, cloud.planar) / size, cloud.fps)
    first, last = np.triu_indices(own.shape[1])
    return np.column_stack(
        [
            np.log(np.linalg.norm(between, axis=1) + TOUCHING),
            (heading * theirs.conj()).real,
            (heading * direction(between).conj()).real,
            np.arcsinh((velocity * direction(between).conj()).real),
            np.log(np.linalg.norm(own[:, first] - other[:, last], axis=2) + TOUCHING),
        ]
    )
