"""One labelling from many samples: steps belong together if most samples label them alike."""

import numpy as np
from scipy import sparse
from scipy.cluster.hierarchy import fcluster, linkage

from engine.evaluation.matching import overlaps
from mocap_io.utils.arrays import Ints
from mocap_io.utils.run_length import run_starts

CUT = 0.5  # the share of samples that may part two clusters which still count as one
MIN_SEEDS, MAX_SEEDS = 400, 2500
PASSES = 3


def consensus(samples: Ints) -> Ints:
    """A cluster, numbered from 0, for each step of these (samples, steps) labellings.

    Only evenly spaced steps are clustered, so the cost is not quadratic in steps. The rest join
    the cluster that they agree with most; those that agree with none are clustered in turn.
    """
    starts = run_starts(*samples)
    lengths = np.diff(starts, append=samples.shape[1])
    signatures = samples[:, starts].T
    marks = _one_hot(signatures)
    seeds, clusters = np.zeros(0, int), np.zeros(0, int)
    loose = np.arange(len(starts))
    for _ in range(PASSES):
        new = _evenly_spaced(loose, lengths)
        seeds = np.append(seeds, new)
        clusters = np.append(clusters, clusters.max(initial=-1) + 1 + _cluster(signatures[new]))
        agreement = marks @ _profiles(marks[seeds], clusters).T / len(samples)
        best = agreement.argmax(axis=1)
        best[seeds] = clusters
        loose = np.setdiff1d(np.flatnonzero(agreement.max(axis=1).toarray() < 1 - CUT), seeds)
        if not len(loose):
            break
    return np.repeat(best, lengths)


def votes(samples: Ints, labels: Ints, sources: Ints) -> Ints:
    """For each sample and each of its steps, the label that its behaviour mostly stands for.

    Args:
        samples: (samples, the sampler's steps).
        labels, sources: for each step of the takes, its label and the sampler's step for it.
    """
    starts = run_starts(labels, sources)
    labels, sources, lengths = labels[starts], sources[starts], np.diff(starts, append=len(labels))
    tables = (overlaps(own[sources], labels, lengths) for own in samples)
    pairs = zip(tables, samples, strict=True)
    return np.array([table.argmax(axis=1).take(own, mode="clip") for table, own in pairs], np.int16)


def _one_hot(signatures: Ints) -> sparse.csr_array:
    """A column for each label of each sample."""
    runs, samples = signatures.shape
    offsets = np.cumsum([0, *(signatures.max(axis=0) + 1)])
    columns, rows = (signatures + offsets[:-1]).ravel(), np.arange(runs + 1) * samples
    return sparse.csr_array((np.ones(len(columns)), columns, rows), (runs, offsets[-1]))


def _evenly_spaced(runs: Ints, lengths: Ints) -> Ints:
    """The runs in which evenly spaced steps fall, a long one several times."""
    ends = np.cumsum(lengths[runs])
    count = min(ends[-1], MIN_SEEDS + ends[-1] // 50, MAX_SEEDS)
    return runs[np.searchsorted(ends, (np.arange(count) + 0.5) * ends[-1] / count, side="right")]


def _cluster(signatures: Ints) -> Ints:
    if len(signatures) == 1:
        return np.zeros(1, int)
    return fcluster(linkage(signatures, "average", "hamming"), CUT, "distance") - 1


def _profiles(marks: sparse.csr_array, clusters: Ints) -> sparse.csr_array:
    """Each cluster's mean row."""
    shares = 1.0 / np.bincount(clusters)[clusters]
    return sparse.csr_array((shares, (clusters, np.arange(len(clusters))))) @ marks
