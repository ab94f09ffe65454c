"""Kernel ridge regression from steps to classes."""

import numpy as np
from scipy.linalg import solve

from engine.description.decoding import squared_distances
from engine.description.description import Description
from mocap_io.utils.arrays import Floats, Ints

SHARPNESS = 1.6  # of the Gaussian kernel, on points whose mean squared length is one
RIDGE = 1.8
TREND_WEIGHT, TREND_REACH = 0.4, 0.12  # the reach is in typical durations
MAX_SUPPORT = 700
BLOCK = 4096  # steps at a time, so that memory does not grow with the data


def with_trend(description: Description) -> Floats:
    """Each step's point, and its change from a little before to a little after.

    The change tells pushing from pulling, and a segment's start from its end.
    """
    points, starts = description.embedding, np.flatnonzero(description.breaks)
    stretch, steps = np.cumsum(description.breaks) - 1, np.arange(len(points))
    first, last = starts[stretch], np.append(starts[1:], len(points))[stretch] - 1
    reach = max(round(TREND_REACH * description.typical_steps), 1)
    before, after = np.maximum(steps - reach, first), np.minimum(steps + reach, last)
    both = np.empty((len(points), 2, points.shape[1]), points.dtype)
    both[:, 0] = points
    for rows in np.split(steps, range(BLOCK, len(steps), BLOCK)):
        both[rows, 1] = TREND_WEIGHT * (points[after[rows]] - points[before[rows]])
    return both.reshape(len(points), -1)


def kernel(points: Floats, others: Floats) -> Floats:
    """(points, others) similarities from 0 to 1."""
    values = squared_distances(points, others)
    values *= -SHARPNESS
    return np.exp(values, out=values)


def class_scores(
    points: Floats, steps: Ints, classes: Ints, weights: Floats, count: int, most: int = MAX_SUPPORT
) -> Floats:
    """Score every point for every class: near 1 where its examples are, and 0 far from them.

    Args:
        points: (points, dimensions).
        steps, classes, weights: each example's row, its class, and its weight, which is above 0.
        count: the number of classes. Each counts alike, however many examples it has.
        most: about how many examples are used.
    """
    owned = [np.flatnonzero(classes == each) for each in np.unique(classes)]
    sizes = np.array([len(own) for own in owned])
    # Classes with many examples give up the most, but keep more than rare ones.
    quotas = np.ceil(most * np.sqrt(sizes) / np.sqrt(sizes).sum()).astype(int)
    quotas = np.minimum(quotas, sizes)
    kept = np.concatenate(
        [own[(np.arange(n) * len(own)) // n] for own, n in zip(owned, quotas, strict=True)]
    )
    support = points[steps[kept]]
    ridges = RIDGE * np.repeat(quotas / quotas.mean(), quotas) / weights[kept]
    gram = kernel(support, support) + np.diag(ridges.astype(np.float32))
    targets = np.eye(count, dtype=np.float32)[classes[kept]]
    coefficients = solve(gram, targets, assume_a="pos", check_finite=False)
    blocks = np.split(points, np.arange(BLOCK, len(points), BLOCK))
    return np.concatenate([kernel(block, support) @ coefficients for block in blocks])
