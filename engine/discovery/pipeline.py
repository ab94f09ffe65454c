"""From the chains' samples to a segmentation."""

from dataclasses import replace

import numpy as np

from engine.discovery.behaviors import Behaviors, find_behaviors
from engine.discovery.consensus import consensus, votes
from engine.discovery.distances import movement_distances
from engine.discovery.grouping import join_variants
from engine.discovery.medoid import medoid
from engine.discovery.prepared_data import PreparedData
from engine.discovery.segmentation import MISSING, Segmentation, TakeLabels
from engine.evaluation.matching import overlaps
from engine.model.design_matrix import UNPINNED
from engine.utils.blas import one_blas_thread
from mocap_io.utils.arrays import Ints
from mocap_io.utils.run_length import run_starts

MAX_VOTERS = 12  # samples


@one_blas_thread()
def segmentation_of(prepared: PreparedData, samples: Ints) -> Segmentation:
    """The recipe's result.

    Args:
        prepared: the takes and their model.
        samples: (samples, the sampler's steps) labels.
    """
    found, named = (_consensus if prepared.description else _medoid)(prepared, samples)
    known = np.flatnonzero(found.variants != MISSING)
    variants, parents, owners = _numbered(found.variants[known], named[known])
    names = tuple((*prepared.names, None)[owner] for owner in owners)
    groups = np.where(owners == UNPINNED, found.groups[parents], -1 - owners)

    offsets = np.cumsum([len(take.values) for take in prepared.series])
    apart = found.distances[np.ix_(parents, parents)]
    merges, heights = join_variants(apart, np.bincount(variants), names, groups)
    count = len(set(groups.tolist()))
    if prepared.behaviors:
        count = max(min(count, prepared.behaviors), len(names) - len(merges))

    voters = samples[:: -(-len(samples) // MAX_VOTERS)]
    labels = np.full(offsets[-1], MISSING)
    labels[known] = variants
    backing = votes(voters, labels, prepared.sources).take(prepared.sources, axis=1)
    backing[:, labels == MISSING] = MISSING
    parts = (np.split(values, offsets[:-1], axis=-1) for values in (labels, backing))
    takes = tuple(
        TakeLabels(take.name, take.fps, take.edges, own, np.empty(0), theirs)
        for take, own, theirs in zip(prepared.series, *parts, strict=True)
    )
    tree = Segmentation(takes, names, merges, heights, count)
    pairs = zip(takes, tree.agreement(tree.grouping()), strict=True)
    return replace(tree, takes=tuple(take._replace(confidence=share) for take, share in pairs))


def _consensus(prepared: PreparedData, samples: Ints) -> tuple[Behaviors, Ints]:
    """The chains' consensus with its styles grouped, and the names that the pins spread to."""
    description = prepared.description
    assert description
    agreed = consensus(samples)[prepared.sources]
    agreed[~(prepared.sampled & description.known)] = MISSING
    found = find_behaviors(description, agreed, prepared.behaviors, prepared.constants)
    return found, prepared.pins if prepared.spread is None else prepared.spread


def _medoid(prepared: PreparedData, samples: Ints) -> tuple[Behaviors, Ints]:
    """The most typical sample, each of whose behaviours has the name that is pinned in it."""
    known = prepared.sampled
    sample, pins = samples[medoid(samples[:, known]), known], prepared.pins[known]
    sample = np.unique(sample, return_inverse=True)[1]
    owners = np.full(sample.max() + 1, UNPINNED)
    owners[sample[pins != UNPINNED]] = pins[pins != UNPINNED]
    variants, named = np.full((2, len(known)), MISSING)
    variants[known], named[known] = sample, owners[sample]
    distances = movement_distances(
        prepared.series, prepared.transform, np.flatnonzero(known), sample
    )
    return Behaviors(variants, np.arange(len(owners)), distances), named


def _numbered(variants: Ints, named: Ints) -> tuple[Ints, Ints, Ints]:
    """Make one variant of each name's steps, and number all variants in order of play.

    Returns:
        Each step's new variant; and for each of those, the old one that it overlaps most, and the
        index of its name or UNPINNED.
    """
    keys = np.where(named == UNPINNED, variants, variants.max() + 1 + named)
    starts = run_starts(keys)
    _, first, inverse = np.unique(keys[starts], return_index=True, return_inverse=True)
    numbers = np.repeat(np.argsort(np.argsort(first))[inverse], np.diff(starts, append=len(keys)))
    return numbers, overlaps(numbers, variants).argmax(axis=1), named[starts[np.sort(first)]]
