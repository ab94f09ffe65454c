"""Match estimated labels with the true ones, and compare the features that they imply."""

from collections.abc import Sequence

import numpy as np

from engine.evaluation.matching import match_labels
from mocap_io.utils.arrays import Bools, Floats, Ints

MIN_SHARE = 0.02


def relabeled(labels: Ints, truth: Ints, modes: int) -> Ints:
    """Give each label the true one that it is matched with; the rest follow on from `modes`.

    The matching is one to one, over all series together, and leaves the least Hamming distance.
    A negative label means none, and stays.
    """
    numbers = np.full(labels.max() + 1, -1)
    for label, mode in match_labels(labels, truth).items():
        numbers[label] = mode
    sizes = np.bincount(labels[labels >= 0])
    spare = [label for label in np.argsort(-sizes) if numbers[label] < 0]
    numbers[spare] = modes + np.arange(len(spare))
    return np.where(labels < 0, labels, numbers[labels])


def used_features(paths: Sequence[Ints], columns: int) -> Bools:
    """(series, columns): whether a mode labels over 2% of each of the `paths`, as in the paper."""
    sizes = [np.bincount(path[path >= 0], minlength=columns)[:columns] for path in paths]
    return np.array([size > MIN_SHARE * len(p) for size, p in zip(sizes, paths, strict=True)])


def feature_agreement(estimate: Floats, truth: Bools) -> dict[str, int]:
    """Count the entries of `truth` that `estimate` finds, and those that it adds.

    A feature is found where over half of the samples have it.
    """
    found = estimate > 0.5
    return {
        "found": int((found & truth).sum()),
        "missed": int((~found & truth).sum()),
        "extra": int((found & ~truth).sum()),
    }
