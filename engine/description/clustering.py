"""A quick clustering of steps into lasting stretches."""

import numpy as np

from engine.description.decoding import label_means, renumbered, squared_distances
from engine.description.viterbi import cheapest_path
from mocap_io.utils.arrays import Bools, Floats, Ints

MAX_POINTS = 1500  # that k-means sees
ITERATIONS, DECODINGS, TRIES = 8, 2, 3


def kmeans(points: Floats, count: int, rng: np.random.Generator) -> Floats:
    """(at most `count`, dimensions) centres, by greedy k-means++ and Lloyd's iterations.

    scikit-learn's takes longer to import than a whole fit of a short session.
    """
    points = points[:: -(-len(points) // MAX_POINTS)]
    centers = points[rng.integers(len(points), size=1)]
    nearest = squared_distances(points, centers)[:, 0].astype(float)
    while len(centers) < count and nearest.sum() > 1e-9:
        tried = points[rng.choice(len(points), TRIES, p=nearest / nearest.sum())]
        after = np.minimum(nearest[:, None], squared_distances(points, tried))
        best = after.sum(axis=0).argmin()
        centers, nearest = np.vstack([centers, tried[best]]), after[:, best]
    for _ in range(ITERATIONS):
        labels = renumbered(squared_distances(points, centers).argmin(axis=1))
        centers = label_means(points, labels)[0]
    return centers


def lasting_clusters(
    points: Floats, breaks: Bools, count: int, penalty: float, rng: np.random.Generator
) -> Ints:
    """Cluster steps by k-means, then let a change of cluster cost `penalty` typical steps."""
    centers = kmeans(points, count, rng)
    for _ in range(DECODINGS):
        costs = squared_distances(points, centers)
        labels = renumbered(cheapest_path(costs, breaks, penalty * costs.min(axis=1).mean()))
        centers = label_means(points, labels)[0]
    return labels
