"""Find the directions, among many descriptors, that tell actions apart and not performers.

Slow feature analysis keeps what changes slowly within a take and little between takes. With enough
motion, a second pass clusters the steps and keeps what separates the clusters.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh

from engine.description.clustering import lasting_clusters
from engine.description.constants import DescriptionConstants
from engine.description.decoding import label_means, renumbered
from engine.description.embedding import on_sphere
from mocap_io.utils.arrays import Bools, Floats, Ints, with_fixed_signs


class Steps(NamedTuple):
    """The known steps of some takes, end to end.

    Attributes:
        rows: (steps, descriptors), centred and weighted.
        takes: each step's take, numbered from 0.
        breaks: the first step of a take, and the first after a gap.
        lag: the steps over which a good direction changes little.
    """

    rows: Floats
    takes: Ints
    breaks: Bools
    lag: int


class Contrast(NamedTuple):
    """The covariances that a direction should have much of, and little of."""

    signal: Floats
    noise: Floats
    ridge: float

    def directions(self, count: int) -> Floats:
        """(descriptors, count), the best first, each scaled to unit noise."""
        size = len(self.noise)
        floor = self.ridge * np.trace(self.noise) / size + 1e-9
        best = [max(size - count, 0), size - 1]
        vectors = eigh(self.signal, self.noise + floor * np.eye(size), subset_by_index=best)[1]
        return with_fixed_signs(vectors[:, ::-1]).astype(np.float32)


def covariance(rows: Floats) -> Floats:
    """The mean outer product of centred rows."""
    return (rows.T @ rows).astype(float) / max(len(rows), 1)


def between(rows: Floats, labels: Ints) -> Floats:
    """The covariance of the labels' means, each weighted by its steps."""
    means, counts = label_means(rows, labels)
    return (means.T * counts) @ means / len(rows)


def changes(steps: Steps, lag: int) -> Floats:
    """Half the covariance of the changes over `lag` steps, within unbroken stretches."""
    stretch = np.cumsum(steps.breaks)
    starts = np.flatnonzero(stretch[lag:] == stretch[:-lag])[:: max(lag // 3, 1)]
    return covariance(steps.rows[starts + lag] - steps.rows[starts]) / 2


def take_nuisance(steps: Steps, lag: int) -> float:
    """How far differences between takes are to be ignored, from 0 to 1.

    Where nothing changes slowly within a take, each take is one action and they are the signal.
    """
    quick = np.trace(changes(steps, lag))
    within = (steps.rows**2).sum() / len(steps.rows) - np.trace(between(steps.rows, steps.takes))
    return float(np.interp(within / (quick + 1e-12), [1.15, 1.4], [0, 1])) if quick else 0.0


def slow_contrast(
    steps: Steps, nuisance: float, segments: float, constants: DescriptionConstants
) -> Contrast:
    """Slow feature analysis of about this many segments, with the takes' means as a `nuisance`."""
    takes = nuisance * between(steps.rows, steps.takes)
    scarcity = max(constants.segments_a_column * steps.rows.shape[1] / segments, 1)
    noise = changes(steps, steps.lag) + constants.take_penalty * takes
    return Contrast(covariance(steps.rows) - takes, noise, constants.ridge * scarcity**3)


def refined_contrast(
    steps: Steps, first: Contrast, typical: float, constants: DescriptionConstants
) -> Contrast:
    """Blend in a discriminant analysis of trial clusterings, the more so the more motion there is.

    A take's mean also depends on which actions it holds. Within a cluster, though, what differs
    between takes is style alone. A behaviour tends to last `typical` steps.
    """
    share = 1 / (1 + (constants.ample_segments * typical / len(steps.rows)) ** 2)
    if share < 0.3:
        return first
    stride, trials = max(round(typical / 16), 1), constants.trials
    rows, takes = steps.rows[::stride], steps.takes[::stride]
    breaks = np.logical_or.reduceat(steps.breaks, np.arange(0, len(steps.rows), stride))
    points, rng = rows @ first.directions(max(trials)[0]), np.random.default_rng(0)
    clusters, styles = np.zeros((2, *first.signal.shape))
    penalty = constants.trial_penalty * typical / stride
    for dimensions, count in trials:
        own = on_sphere(points[:, :dimensions], constants.softening)
        labels = lasting_clusters(own, breaks, count, penalty, rng)
        clusters += between(rows, labels) / len(trials)
        styles += between(rows, renumbered(takes * count + labels)) / len(trials)
    noise = covariance(rows) - styles + constants.style_penalty * (styles - clusters)
    noise += constants.change_penalty * changes(steps, steps.lag)
    return Contrast(
        first.signal + share * (clusters - first.signal),
        first.noise + share * (noise - first.noise),
        first.ridge * (1 + share * (constants.second_ridge - 1)),
    )
