"""Kernel ridge regression from points to classes."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import solve

from engine.description.decoding import squared_distances
from mocap_io.utils.arrays import Floats, Ints

BLOCK = 4096  # points at a time, so that memory does not grow with the data


class KernelRidge(NamedTuple):
    """A score for each class: near 1 where its examples are, and 0 far from them."""

    support: Floats
    coefficients: Floats
    sharpness: float

    def scores(self, points: Floats) -> Floats:
        """(points, classes)."""
        blocks = np.split(points, np.arange(BLOCK, len(points), BLOCK))
        similar = (_kernel(block, self.support, self.sharpness) for block in blocks)
        return np.concatenate([each @ self.coefficients for each in similar])


def fit_kernel_ridge(
    points: Floats, classes: Ints, count: int, sharpness: float, ridges: Floats | float
) -> KernelRidge:
    """Learn from (points, dimensions) and their classes, of which there are `count`.

    Each class counts alike, however many points it has. A point with a larger ridge counts less.
    """
    sizes = np.bincount(classes)
    gram = _kernel(points, points, sharpness)
    gram[np.diag_indices_from(gram)] += ridges * sizes[classes] / sizes[sizes > 0].mean()
    targets = np.eye(count, dtype=np.float32)[classes]
    coefficients = solve(gram, targets, assume_a="pos", check_finite=False, overwrite_a=True)
    return KernelRidge(points, coefficients, sharpness)


def balanced_sample(classes: Ints, most: int) -> Ints:
    """The indices of about `most` evenly spaced examples. Common classes give up the most."""
    owned = [np.flatnonzero(classes == each) for each in np.unique(classes)]
    sizes = np.array([len(own) for own in owned])
    quotas = np.minimum(np.ceil(most * np.sqrt(sizes) / np.sqrt(sizes).sum()).astype(int), sizes)
    pairs = zip(owned, quotas, strict=True)
    return np.concatenate([own[(np.arange(quota) * len(own)) // quota] for own, quota in pairs])


def _kernel(points: Floats, others: Floats, sharpness: float) -> Floats:
    values = squared_distances(points, others)
    values *= -sharpness
    return np.exp(values, out=values)
