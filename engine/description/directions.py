"""Find the directions, among many descriptors, that tell actions apart and not performers.

Slow feature analysis keeps what changes slowly within a take and little between takes. With enough
motion, a second pass clusters the steps and keeps what separates the clusters.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh

from engine.description.clustering import lasting_clusters
from engine.description.decoding import label_means, renumbered
from engine.description.embedding import toward_sphere
from mocap_io.utils.arrays import Bools, Floats, Ints, with_fixed_signs

TAKE_PENALTY = 2.5  # how much a difference between takes counts against a direction
RIDGE = 0.6  # times the mean noise, with ample data
SEGMENTS_A_COLUMN = 0.68  # with fewer, directions are slow by chance, so the ridge grows
AMPLE_SEGMENTS = 110  # at which the two passes count alike
SOFTENING = 0.2  # of the mean length
# The second pass: each trial clustering's dimensions and clusters.
TRIALS = ((8, 24), (12, 32), (16, 40), (20, 28)) * 2
TRIAL_PENALTY = 0.12  # for a change of cluster, in typical durations
STYLE_PENALTY, CHANGE_PENALTY, SECOND_RIDGE = 5.0, 0.5, 0.6


class Steps(NamedTuple):
    """The known steps of some takes, end to end.

    Attributes:
        rows: (steps, descriptors), centred and weighted.
        takes: each step's take, numbered from 0.
        breaks: the first step of a take, and the first after a gap.
    """

    rows: Floats
    takes: Ints
    breaks: Bools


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


def slow_contrast(steps: Steps, lag: int, nuisance: float, segments: float) -> Contrast:
    """Slow feature analysis, with the takes' means as a nuisance.

    Args:
        steps: the descriptors.
        lag: the steps over which a good direction changes little.
        nuisance: from `take_nuisance`.
        segments: about how many segments the steps hold.
    """
    takes = nuisance * between(steps.rows, steps.takes)
    ridge = RIDGE * max(SEGMENTS_A_COLUMN * steps.rows.shape[1] / segments, 1) ** 3
    return Contrast(
        covariance(steps.rows) - takes, changes(steps, lag) + TAKE_PENALTY * takes, ridge
    )


def refined_contrast(steps: Steps, first: Contrast, lag: int, typical: float) -> Contrast:
    """Blend in a discriminant analysis of trial clusterings, the more so the more motion there is.

    A take's mean also depends on which actions it holds. Within a cluster, though, what differs
    between takes is style alone.

    Args:
        steps: the descriptors.
        first: their `slow_contrast`, whose directions are clustered.
        lag: as for `slow_contrast`.
        typical: the steps that a behaviour tends to last.
    """
    share = 1 / (1 + (AMPLE_SEGMENTS * typical / len(steps.rows)) ** 2)
    if share < 0.3:
        return first
    stride = max(round(typical / 16), 1)
    rows, takes = steps.rows[::stride], steps.takes[::stride]
    breaks = np.logical_or.reduceat(steps.breaks, np.arange(0, len(steps.rows), stride))
    points, rng = rows @ first.directions(max(TRIALS)[0]), np.random.default_rng(0)
    clusters, styles = np.zeros((2, *first.signal.shape))
    for dimensions, count in TRIALS:
        own = on_sphere(points[:, :dimensions])
        labels = lasting_clusters(own, breaks, count, TRIAL_PENALTY * typical / stride, rng)
        clusters += between(rows, labels) / len(TRIALS)
        styles += between(rows, renumbered(takes * count + labels)) / len(TRIALS)
    noise = covariance(rows) - styles + STYLE_PENALTY * (styles - clusters)
    noise += CHANGE_PENALTY * changes(steps, lag)
    return Contrast(
        first.signal + share * (clusters - first.signal),
        first.noise + share * (noise - first.noise),
        first.ridge * (1 + share * (SECOND_RIDGE - 1)),
    )


def softening_for(points: Floats) -> float:
    """The softening with which these points are moved toward the unit sphere."""
    return SOFTENING * float(np.linalg.norm(points, axis=1).mean()) + 1e-3


def on_sphere(points: Floats) -> Floats:
    """The points moved toward the unit sphere, with their own softening."""
    return toward_sphere(points, softening_for(points))
