"""A person's examples as runs of steps, each weighed by how far it can be trusted."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.description.decoding import label_means, run_numbers
from engine.description.description import Description
from mocap_io.utils.arrays import Floats, Ints

UNKNOWN = -1
SLIVER_STEPS, SLIVER_SHARE = 2.0, 0.06  # an example no longer than either names nothing else
ALIKE, MARGIN = 0.85, 0.35  # cosines: how like another class, and how much less like its own
DOUBTED_WEIGHT = 0.1
MAX_RUNS = 1500


class Examples(NamedTuple):
    """Runs of steps that have one class. Classes are indices into a sorted list.

    Attributes:
        steps: the rows of the description that are examples.
        runs: for each of those, its run.
        classes, weights: for each run. A weight is from 0 to 1.
        directions: (runs, dimensions) each run's mean, of length one.
        likelier: for each run, the class that it looks like in place of its own, or UNKNOWN.
    """

    steps: Ints
    runs: Ints
    classes: Ints
    weights: Floats
    directions: Floats
    likelier: Ints


def step_values(description: Description, by_frame: Sequence[Ints]) -> Ints:
    """Each step's value at its middle frame, from an array of frames for each take."""
    pairs = zip(description.edges, by_frame, strict=True)
    values = np.concatenate([frames[(e[:-1] + e[1:]) // 2] for e, frames in pairs], dtype=int)
    return np.where(description.known, values, UNKNOWN)


def unit_rows(points: Floats) -> Floats:
    """Each row divided by its length."""
    return points / (np.sqrt(np.einsum("ij,ij->i", points, points))[:, None] + 1e-6)


def weigh_examples(description: Description, given: Ints) -> Examples:
    """Find the runs among each step's class or UNKNOWN; slivers and misfits weigh little."""
    steps: Ints = np.flatnonzero(given != UNKNOWN)
    runs: Ints = np.unique(run_numbers(given, description.breaks)[steps], return_inverse=True)[1]
    if runs[-1] >= MAX_RUNS:
        steps, runs = _thinned(steps, runs, given)
    means, lengths = label_means(description.embedding[steps], runs)
    classes, directions = given[steps[np.cumsum(lengths) - 1]], unit_rows(means)
    sliver = max(SLIVER_STEPS, SLIVER_SHARE * description.typical_steps)
    weights = np.clip(lengths / sliver - 1, 0, 1)

    alike = directions @ directions.T
    alike[:, weights == 0] = -1
    np.fill_diagonal(alike, -1)
    same = classes[:, None] == classes
    own, other = np.where(same, alike, -1).max(axis=1), np.where(same, -1, alike)
    rival = other.argmax(axis=1)
    is_misfit = (other.max(axis=1) > np.maximum(ALIKE, own + MARGIN)) & (weights > 0)
    # Of two examples that clash, the doubt falls on the one whose class is otherwise different.
    is_doubted = is_misfit & (own > -1)
    is_reported = is_doubted | (is_misfit & (other.max(axis=1) > 0.9) & ~is_doubted[rival])
    weights[is_doubted] *= DOUBTED_WEIGHT
    likelier = np.where(is_reported, classes[rival], UNKNOWN)
    return Examples(steps, runs, classes, weights, directions, likelier)


def _thinned(steps: Ints, runs: Ints, given: Ints) -> tuple[Ints, Ints]:
    """Evenly spaced runs of each class, about `MAX_RUNS` in all."""
    classes = given[steps[np.cumsum(np.bincount(runs)) - 1]]
    each = max(MAX_RUNS // len(np.unique(classes)), 1)
    owned = (np.flatnonzero(classes == value) for value in np.unique(classes))
    kept = np.isin(runs, np.concatenate([own[:: -(-len(own) // each)] for own in owned]))
    return steps[kept], np.unique(runs[kept], return_inverse=True)[1]
