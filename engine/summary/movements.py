"""Part the unlike movements that one behaviour holds.

With little data, one autoregression can serve two slow exercises that use different joints.
"""

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import squareform

from engine.summary.likeness import describe
from engine.summary.motion import Motion, steps_by_label
from engine.summary.smoothing import run_starts
from mocap_io.arrays import Ints

# Both are above the grouping's cut, so that what is parted here is not joined again there.
LEAST_CHANGE = 0.8  # between the two sides of a point within a run
LEAST_DIFFERENCE = 0.75  # between runs
CANDIDATES = 5  # points tried at a time
MOST_COMPARED = 100  # runs of one label; the rest follow the nearest of these


def split_by_movement(motion: Motion, labels: Ints, shortest: int) -> Ints:
    """Divide each label whose stretches of at least `shortest` steps are far apart."""
    whole = np.split(np.arange(len(labels)), run_starts(labels, motion.breaks)[1:])
    runs = [part for run in whole for part in _parts(motion, run, shortest)]
    lengths, owners = np.array([len(run) for run in runs]), labels[[run[0] for run in runs]]
    described, count = describe(motion, runs), labels.max() + 1
    for own in steps_by_label(owners):
        longest = own[np.argsort(-lengths[own], kind="stable")[:MOST_COMPARED]]
        longest = longest[lengths[longest] >= shortest]
        if len(longest) > 1:
            tree = linkage(squareform(described.between(longest, longest)), "average")
            kinds = fcluster(tree, LEAST_DIFFERENCE, "distance") - 1
            owners[own] = count + kinds[described.between(own, longest).argmin(axis=1)]
            count += kinds.max() + 1
    return np.repeat(np.unique(owners, return_inverse=True)[1], lengths)


def _parts(motion: Motion, run: Ints, shortest: int) -> list[Ints]:
    """A run, cut wherever its movement changes. The search narrows about the best point."""
    low, high, point = shortest, len(run) - shortest, 0
    while low <= high:
        points = np.unique(np.linspace(low, high, CANDIDATES).round().astype(int))
        sides = describe(motion, [side for at in points for side in (run[:at], run[at:])])
        before = 2 * np.arange(len(points))
        changes = sides.between(before, before + 1).diagonal()
        if changes.max() < LEAST_CHANGE:
            break
        best = int(changes.argmax())
        point = points[best]
        if high - low < CANDIDATES:
            break
        low, high = points[max(best - 1, 0)], points[min(best + 1, len(points) - 1)]
    if not point:
        return [run]
    return _parts(motion, run[:point], shortest) + _parts(motion, run[point:], shortest)
