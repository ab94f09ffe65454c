"""The distance between stretches of motion, relative to how much they move.

Two performers' jumping jacks differ by more than walking differs from standing, so no fixed
distance separates styles from actions. A share of the movement itself does, in any units.
"""

import numpy as np
from scipy.spatial.distance import cdist

from engine.discovery.posture_features import Motion, steps_by_label
from mocap_io.utils.arrays import Floats, Ints

POSTURE_WEIGHT = 0.5
SPEED_WEIGHT, JOINT_SPEED_WEIGHT = 0.4, 0.2  # seconds
MAX_AXES = 16
STILLNESS = 0.3  # of the mean squared movement, so that two still postures are not infinitely apart


def movement_distances(motion: Motion, labels: Ints) -> Floats:
    """Compare the labels' mean postures, and how far and fast their channels move.

    Args:
        motion: the steps.
        labels: each step's label from 0 up, or a negative number for none.

    Returns:
        (labels, labels) distances.
    """
    groups = steps_by_label(labels.clip(-1) + 1)[1:]
    postures = [motion.postures[steps] for steps in groups]
    means = np.array([own.mean(axis=0) for own in postures])
    ranges, joint_ranges = _spreads([own - mean for own, mean in zip(postures, means, strict=True)])
    speeds, joint_speeds = _spreads([motion.velocities[steps] for steps in groups])
    movement = np.hstack(
        [ranges, joint_ranges, SPEED_WEIGHT * speeds, JOINT_SPEED_WEIGHT * joint_speeds]
    )
    squared = (movement**2).sum(axis=1)
    mean = np.average(squared, weights=[len(steps) for steps in groups])
    pairs = ((squared[:, None] + squared) / 2 + STILLNESS * mean) / (1 + STILLNESS)
    vectors = np.hstack([POSTURE_WEIGHT * means, movement])
    return cdist(vectors, vectors) / np.sqrt(np.maximum(pairs, 1e-18))


def _spreads(groups: list[Floats]) -> tuple[Floats, Floats]:
    """For each group, the channels' root mean squares, and the matrix root of their products."""
    scatters = np.array([values.T @ values for values in groups])
    moments = scatters / np.array([len(values) for values in groups])[:, None, None]
    axes = np.linalg.eigh(scatters.sum(axis=0))[1][:, -MAX_AXES:]
    variances, vectors = np.linalg.eigh(axes.T @ moments @ axes)
    roots = (vectors * np.sqrt(variances.clip(0))[:, None]) @ vectors.swapaxes(1, 2)
    return np.sqrt(moments.diagonal(axis1=1, axis2=2)), roots.reshape(len(groups), -1)
