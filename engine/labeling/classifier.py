"""The quick learner: kernel ridge regression on the description. One example is enough."""

import numpy as np

from engine.description.description import Description
from engine.labeling.constants import LABELING
from engine.labeling.kernel_ridge import BLOCK, KernelRidge, balanced_sample, fit_kernel_ridge
from mocap_io.utils.arrays import Floats, Ints

SUPPORT = 700  # steps


def with_trend(description: Description) -> Floats:
    """Each step's point, and its change from a little before to a little after.

    The change tells pushing from pulling, and a segment's start from its end.
    """
    points, starts = description.embedding, np.flatnonzero(description.breaks)
    stretch, steps = np.cumsum(description.breaks) - 1, np.arange(len(points))
    first, last = starts[stretch], np.append(starts[1:], len(points))[stretch] - 1
    reach = max(round(LABELING.trend_reach * description.typical_steps), 1)
    before, after = np.maximum(steps - reach, first), np.minimum(steps + reach, last)
    both = np.empty((len(points), 2, points.shape[1]), points.dtype)
    both[:, 0] = points
    for rows in np.split(steps, range(BLOCK, len(steps), BLOCK)):
        both[rows, 1] = LABELING.trend_weight * (points[after[rows]] - points[before[rows]])
    return both.reshape(len(points), -1)


def fit_classifier(
    points: Floats, classes: Ints, weights: Floats, count: int, most: int = SUPPORT
) -> KernelRidge:
    """Learn from about `most` of the points whose weight is above 0, with their classes."""
    steps = np.flatnonzero(weights > 0)
    steps = steps[balanced_sample(classes[steps], most)]
    ridges = LABELING.ridge / weights[steps]
    return fit_kernel_ridge(points[steps], classes[steps], count, LABELING.sharpness, ridges)
