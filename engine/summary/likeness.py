"""How unlike two stretches of motion are, relative to how much they move.

Two performers' jumping jacks differ by more than walking differs from standing, so no fixed
distance separates styles from actions. A share of the movement itself does, in any units.
"""

import numpy as np
from scipy.spatial.distance import pdist, squareform

from engine.summary.motion import Motion, steps_by_label
from mocap_io.arrays import Floats, Ints

POSTURE_WEIGHT = 0.5
SPEED_WEIGHT, COORDINATION_WEIGHT = 0.4, 0.2  # seconds
COORDINATION_AXES = 16
STILLNESS = 0.3  # of the mean squared movement, so that two still postures are not infinitely apart


def describe(motion: Motion, labels: Ints) -> tuple[Floats, Floats]:
    """For each label, its mean posture, and its movement: each channel's range and speed, and
    the square root of the velocities' covariance, which tells what moves together."""
    groups = steps_by_label(labels)
    means = np.array([motion.postures[steps].mean(axis=0) for steps in groups])
    ranges = np.array([motion.postures[steps].std(axis=0) for steps in groups])
    scatters = np.array([(v := motion.velocities[steps]).T @ v for steps in groups])
    covariances = scatters / np.bincount(labels)[:, None, None]
    speeds = np.sqrt(covariances.diagonal(axis1=1, axis2=2))
    axes = np.linalg.eigh(scatters.sum(axis=0))[1][:, -COORDINATION_AXES:]
    variances, vectors = np.linalg.eigh(axes.T @ covariances @ axes)
    roots = (vectors * np.sqrt(variances.clip(0))[:, None]) @ vectors.swapaxes(1, 2)
    coordination = COORDINATION_WEIGHT * roots.reshape(len(groups), -1)
    return POSTURE_WEIGHT * means, np.hstack([ranges, SPEED_WEIGHT * speeds, coordination])


def distances(motion: Motion, labels: Ints, relative: bool = True) -> Floats:
    """Between each two labels. Unless `relative`, all are measured against the mean movement."""
    postures, movements = describe(motion, labels)
    apart = squareform(pdist(np.hstack([postures, movements])))
    sizes = (movements**2).sum(axis=1)
    mean = np.average(sizes, weights=np.bincount(labels))
    pairs = ((sizes[:, None] + sizes) / 2 + STILLNESS * mean) / (1 + STILLNESS)
    return apart / np.sqrt(np.maximum(pairs if relative else mean, 1e-18))
