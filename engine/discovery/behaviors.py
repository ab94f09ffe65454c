"""From the consensus of the chains to behaviours: group the styles, and label every step."""

from typing import NamedTuple

import numpy as np

from engine.description.clustering import lasting_clusters
from engine.description.decoding import label_means, squared_distances, unit_rows
from engine.description.description import Description
from engine.description.viterbi import cheapest_path
from engine.discovery.constants import DiscoveryConstants
from engine.discovery.distances import variant_distances
from engine.discovery.grouping import join_variants
from engine.discovery.segmentation import MISSING, cut_tree
from mocap_io.utils.arrays import Floats, Ints


class Behaviors(NamedTuple):
    """Style variants, numbered from 0, and their grouping.

    Attributes:
        variants: each step's, or MISSING. A variant may have no steps.
        groups: each variant's behaviour.
        distances: between the variants.
    """

    variants: Ints
    groups: Ints
    distances: Floats


def find_behaviors(
    description: Description, found: Ints, count: int | None, constants: DiscoveryConstants
) -> Behaviors:
    """Group the variants that were found in part of the steps, and label all steps.

    Args:
        description: all takes.
        found: each step's variant, or MISSING outside the sampled part and in gaps.
        count: the number of behaviours, if it is known.
        constants: see `DiscoveryConstants`.
    """
    typical, sizes = description.typical_steps, np.bincount(found[found != MISSING])
    # Chains differ most at boundaries, where the consensus makes many tiny variants.
    found = np.append(_kept(sizes, max(constants.min_variant * typical, 1)), MISSING)[found]
    steps = np.flatnonzero(found != MISSING)
    variants = _at_least(description, steps, found[steps], count or 1)
    distances = variant_distances(description, steps, variants, constants)
    sizes = np.bincount(variants)
    merges, heights = join_variants(distances, sizes, [None] * len(sizes))
    joins = int((heights <= constants.cut).sum())
    if count:
        groups = _cut_to_count(merges, joins, sizes, count, constants.min_share)
    else:
        groups = cut_tree(merges[:joins], len(sizes))
        least = min(constants.min_behavior * typical, len(steps) / 20)
        groups = _kept(np.bincount(groups, sizes), least)[groups]
    penalty = constants.switch_cost * typical
    labels = _decode_groups(description, steps, groups[variants], bool(count), constants)
    means = label_means(description.coarse[steps], variants)[0]
    variants = _decode_variants(description, labels, groups, means, 2 * penalty)
    return Behaviors(variants, groups, distances)


def _kept(sizes: np.ndarray, least: float) -> Ints:
    """New numbers for those of at least this size, or for the largest; MISSING for the rest."""
    is_kept = sizes >= min(least, sizes.max())
    return np.where(is_kept, np.cumsum(is_kept) - 1, MISSING)


def _at_least(description: Description, steps: Ints, variants: Ints, count: int) -> Ints:
    """Halve the most scattered variants until there are `count`, if the motion allows."""
    points, variants = description.coarse[steps], variants.copy()
    whole: set[int] = set()
    rng, penalty = np.random.default_rng(0), 0.1 * description.typical_steps
    while len(whole) <= variants.max() < count - 1:
        owned = {k: np.flatnonzero(variants == k) for k in {*range(variants.max() + 1)} - whole}
        widest = max(owned, key=lambda k: points[owned[k]].var(axis=0).sum() * len(owned[k]))
        own = owned[widest]
        breaks = description.breaks_among(steps[own])
        halves = lasting_clusters(points[own], breaks, 2, penalty, rng)
        variants[own[halves == 1]] = variants.max() + 1
        if not halves.any():
            whole.add(widest)
    return variants


def _cut_to_count(merges: Ints, usual: int, sizes: Ints, count: int, share: float) -> Ints:
    """Each variant's group among the `count` largest, or MISSING.

    Odd scraps join last, so the cut goes down until `count` groups have some size. It stops at the
    `usual` number of joins, so as not to split one behaviour just to replace a small one.
    """
    least, highest = share * sizes.sum() / count, max(len(sizes) - count, 0)
    for joins in range(highest, min(usual, highest) - 1, -1):
        groups = cut_tree(merges[:joins], len(sizes))
        totals = np.bincount(groups, sizes)
        if (totals >= least).sum() >= count:
            break
    ranks = np.argsort(np.argsort(-totals, kind="stable"))
    return np.where(ranks < count, ranks, MISSING)[groups]


def _decode_groups(
    description: Description,
    steps: Ints,
    groups: Ints,
    keep_all: bool,
    constants: DiscoveryConstants,
) -> Ints:
    """Each step's group, by the groups' mean directions. The fine view places the boundaries."""
    points, known = description.embedding, np.flatnonzero(description.known)
    steps, groups = steps[groups != MISSING], groups[groups != MISSING]
    means = label_means(points[steps], groups)[0]
    penalty = constants.switch_cost * description.typical_steps
    for _ in range(constants.decodings):
        labels = cheapest_path(points @ -unit_rows(means).T, description.breaks, penalty)
        # Steps that are not ordinary go in a group before the first.
        new, counts = label_means(points, (labels + 1) * description.ordinary)
        means[np.flatnonzero(counts[1:])] = new[1:][counts[1:] > 0]
    while keep_all and len(lost := np.setdiff1d(groups, labels[known])):
        labels[steps[np.isin(groups, lost)]] = groups[np.isin(groups, lost)]
    return np.where(description.known, labels, MISSING)


def _decode_variants(
    description: Description, labels: Ints, groups: Ints, means: Floats, penalty: float
) -> Ints:
    """Each step's variant, among those of its group."""
    members = [np.flatnonzero(groups == group) for group in range(groups.max() + 1)]
    costs = np.full((len(labels), max(map(len, members))), 1e3, np.float32)
    choices = np.full((len(members) + 1, costs.shape[1]), MISSING)
    for group, own in enumerate(members):
        steps = np.flatnonzero(labels == group)
        costs[steps, : len(own)] = squared_distances(description.coarse[steps], means[own])
        choices[group, : len(own)] = own
    breaks = description.breaks | (np.diff(labels, prepend=MISSING) != 0)
    return choices[labels, cheapest_path(costs, breaks, penalty)]
