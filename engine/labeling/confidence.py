"""Estimate the chance that a guessed label is right."""

import numpy as np

from engine.description.decoding import label_means, run_numbers
from engine.labeling.examples import NO_CLASS
from mocap_io.utils.arrays import Bools, Floats, Ints

# A logistic regression on `evidence`; docs/accuracy.md says which data it was fitted to.
COEFFICIENTS = np.array([-0.7, 5.1, 0.7, 0.15, 0.25, 0.5], np.float32)
NOVEL_CHANCE = 0.3  # that motion unlike every example still has one of their classes


def evidence(scores: Floats, final: Floats, labels: Ints, breaks: Bools, typical: float) -> Floats:
    """(steps, coefficients): what speaks for each step's label.

    Args:
        scores, final: (steps, classes) from 0 to 1, from the examples alone and in the end.
        labels: each step's class.
        breaks, typical: as in a `Description`; the typical duration is in steps.
    """
    runs = run_numbers(labels, breaks)
    run_scores, lengths = label_means(scores, runs)
    stops = np.cumsum(lengths)
    run_labels, steps = labels[stops - 1], np.arange(len(labels))
    from_edge = np.minimum(steps - (stops - lengths)[runs], stops[runs] - 1 - steps)
    return np.column_stack(
        [
            np.ones(len(labels)),
            _margins(final, labels),
            _margins(run_scores, run_labels)[runs],
            run_scores[np.arange(len(lengths)), run_labels][runs],
            np.log(np.minimum(from_edge + 1, 8)),
            np.log(np.clip(lengths / typical, 0.1, 2))[runs],
        ]
    ).astype(np.float32)


def calibrated(probabilities: Floats, labels: Ints, confidence: Floats) -> Floats:
    """(steps, classes) chances that agree with each step's label and its confidence."""
    chances, named = probabilities * NOVEL_CHANCE, np.flatnonzero(labels != NO_CLASS)
    rivals, own = probabilities[named], confidence[named, None]
    rivals[np.arange(len(named)), labels[named]] = 0
    rivals *= (1 - own) / (rivals.sum(axis=1, keepdims=True) + 1e-3)
    chances[named] = np.minimum(rivals, 0.99 * own)
    chances[named, labels[named]] = confidence[named]
    return chances


def _margins(scores: Floats, labels: Ints) -> Floats:
    """How far each row's label scores above the best other, and above zero."""
    rows, others = np.arange(len(labels)), scores.copy()
    others[rows, labels] = 0
    return scores[rows, labels] - others.max(axis=1)
