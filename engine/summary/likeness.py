"""How unlike two stretches of motion are, relative to how much they move.

Two performers' jumping jacks differ by more than walking differs from standing, so no fixed
distance separates styles from actions. A share of the movement itself does, in any units.
"""

import numpy as np
from scipy.spatial.distance import pdist, squareform

from engine.summary.motion import Motion, steps_by_label
from mocap_io.arrays import Floats, Ints

POSTURE_WEIGHT = 0.5
SPEED_WEIGHT, JOINT_SPEED_WEIGHT = 0.4, 0.2  # seconds
MOST_AXES = 16
STILLNESS = 0.3  # of the mean squared movement, so that two still postures are not infinitely apart


def describe(motion: Motion, labels: Ints) -> tuple[Floats, Floats]:
    """For each label, its mean posture and its movement: how far and how fast each channel moves,
    alone and together with the others."""
    groups = steps_by_label(labels)
    means = np.array([motion.postures[steps].mean(axis=0) for steps in groups])
    ranges, joint_ranges = _spreads(motion.postures - means[labels], groups)
    speeds, joint_speeds = _spreads(motion.velocities, groups)
    movements = [ranges, joint_ranges, SPEED_WEIGHT * speeds, JOINT_SPEED_WEIGHT * joint_speeds]
    return POSTURE_WEIGHT * means, np.hstack(movements)


def distances(motion: Motion, labels: Ints, relative: bool = True) -> Floats:
    """Between each two labels. Unless `relative`, all are measured against the mean movement."""
    postures, movements = describe(motion, labels)
    apart = squareform(pdist(np.hstack([postures, movements])))
    sizes = (movements**2).sum(axis=1)
    mean = np.average(sizes, weights=np.bincount(labels))
    pairs = ((sizes[:, None] + sizes) / 2 + STILLNESS * mean) / (1 + STILLNESS)
    return apart / np.sqrt(np.maximum(pairs if relative else mean, 1e-18))


def _spreads(values: Floats, groups: list[Ints]) -> tuple[Floats, Floats]:
    """For each group, the channels' root mean squares, and the matrix root of their products."""
    scatters = np.array([(own := values[steps]).T @ own for steps in groups])
    moments = scatters / np.array([len(steps) for steps in groups])[:, None, None]
    axes = np.linalg.eigh(scatters.sum(axis=0))[1][:, -MOST_AXES:]
    variances, vectors = np.linalg.eigh(axes.T @ moments @ axes)
    roots = (vectors * np.sqrt(variances.clip(0))[:, None]) @ vectors.swapaxes(1, 2)
    return np.sqrt(moments.diagonal(axis1=1, axis2=2)), roots.reshape(len(groups), -1)
