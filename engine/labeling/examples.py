"""A person's examples as runs of steps, each weighed by how far it can be trusted."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engine.description.decoding import label_means, run_numbers
from engine.description.description import Description
from engine.frames import UNLABELED
from engine.labeling.constants import LABELING
from mocap_io.utils.arrays import Floats, Ints

NO_CLASS = -1
MARGIN = 0.35  # how much less like its own class than like another a doubted example is
DOUBTED_WEIGHT = 0.1
MAX_RUNS = 1500


class Examples(NamedTuple):
    """Runs of steps that have one class. Classes are indices into a sorted list.

    Attributes:
        steps: the rows of the description that are examples.
        runs: for each of those, its run.
        classes, weights: for each run. A weight is from 0 to 1.
        directions: (runs, dimensions) each run's mean, of length one.
        likelier: for each run, the class that it looks like in place of its own, or NO_CLASS.
    """

    steps: Ints
    runs: Ints
    classes: Ints
    weights: Floats
    directions: Floats
    likelier: Ints


def class_indices(labels: Ints) -> tuple[Ints, Ints]:
    """The sorted labels other than `UNLABELED`, and each one's index in them or `NO_CLASS`."""
    classes = np.unique(labels[labels != UNLABELED])
    return classes, np.where(labels == UNLABELED, NO_CLASS, np.searchsorted(classes, labels))


def unit_rows(points: Floats) -> Floats:
    """Each row divided by its length."""
    return points / (np.sqrt(np.einsum("ij,ij->i", points, points))[:, None] + 1e-6)


def weigh_examples(description: Description, given: Ints) -> Examples:
    """Find the runs among each step's class or NO_CLASS; slivers and misfits weigh little."""
    steps: Ints = np.flatnonzero(given != NO_CLASS)
    runs: Ints = np.unique(run_numbers(given, description.breaks)[steps], return_inverse=True)[1]
    if runs[-1] >= MAX_RUNS:
        steps, runs = _thinned(steps, runs, given)
    means, lengths = label_means(description.embedding[steps], runs)
    classes, directions = given[steps[np.cumsum(lengths) - 1]], unit_rows(means)
    sliver = max(2, LABELING.sliver * description.typical_steps)
    weights = np.clip(lengths / sliver - 1, 0, 1)

    alike = directions @ directions.T
    alike[:, weights == 0] = -1
    np.fill_diagonal(alike, -1)
    same = classes[:, None] == classes
    own, other = np.where(same, alike, -1).max(axis=1), np.where(same, -1, alike)
    rival = other.argmax(axis=1)
    is_misfit = (other.max(axis=1) > np.maximum(LABELING.clash, own + MARGIN)) & (weights > 0)
    # Of two examples that clash, the doubt falls on the one whose class is otherwise different.
    is_doubted = is_misfit & (own > -1)
    is_reported = is_doubted | (is_misfit & (other.max(axis=1) > 0.9) & ~is_doubted[rival])
    weights[is_doubted] *= DOUBTED_WEIGHT
    likelier = np.where(is_reported, classes[rival], NO_CLASS)
    return Examples(steps, runs, classes, weights, directions, likelier)


def contradictions(description: Description, labels: Ints) -> Iterator[tuple[int, int, int, int]]:
    """Yield the first step, stop step, label and likelier label of each doubted example."""
    classes, given = class_indices(labels)
    if len(classes):
        examples = weigh_examples(description, given)
        for run in np.flatnonzero(examples.likelier != NO_CLASS):
            steps = examples.steps[examples.runs == run]
            own, likelier = classes[[examples.classes[run], examples.likelier[run]]]
            yield int(steps[0]), int(steps[-1]) + 1, int(own), int(likelier)


def _thinned(steps: Ints, runs: Ints, given: Ints) -> tuple[Ints, Ints]:
    """Evenly spaced runs of each class, about `MAX_RUNS` in all."""
    classes = given[steps[np.cumsum(np.bincount(runs)) - 1]]
    each = max(MAX_RUNS // len(np.unique(classes)), 1)
    owned = (np.flatnonzero(classes == value) for value in np.unique(classes))
    kept = np.isin(runs, np.concatenate([own[:: -(-len(own) // each)] for own in owned]))
    return steps[kept], np.unique(runs[kept], return_inverse=True)[1]
