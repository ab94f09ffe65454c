"""The paper's way to report one sample of many."""

from itertools import combinations

import numpy as np

from engine.evaluation.matching import matched_total, overlaps
from mocap_io.utils.arrays import Floats, Ints
from mocap_io.utils.run_length import run_starts


def pairwise_distances(samples: Ints) -> Floats:
    """The Hamming distance between each two of these (samples, steps) labellings."""
    steps = samples.shape[1]
    starts = run_starts(*samples)
    runs, lengths = samples[:, starts], np.diff(starts, append=steps)
    distances = np.zeros((len(samples), len(samples)))
    for first, second in combinations(range(len(samples)), 2):
        agreed = matched_total(overlaps(runs[first], runs[second], lengths))
        distances[first, second] = 1.0 - agreed / steps
    return distances + distances.T


def medoid(samples: Ints) -> int:
    """The index of the sample of least expected Hamming distance to the others."""
    return int(pairwise_distances(samples).sum(axis=1).argmin())
