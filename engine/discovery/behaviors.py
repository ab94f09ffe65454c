"""From the consensus of the chains to behaviours: group the styles, and label every step."""

from typing import NamedTuple

import numpy as np

from engine.description.clustering import lasting_clusters
from engine.description.decoding import label_means, run_numbers, squared_distances
from engine.description.description import Description
from engine.description.viterbi import cheapest_path
from engine.discovery.grouping import join_variants
from engine.discovery.movement_distance import movement_distances
from engine.discovery.posture_features import Motion, steps_by_label
from engine.discovery.segmentation import MISSING, cut_tree
from engine.evaluation.matching import overlaps
from engine.labeling.examples import unit_rows
from mocap_io.utils.arrays import Floats, Ints

MIN_VARIANT = 0.4  # typical durations in all
MIN_GROUP, MIN_GROUP_SHARE = 0.8, 0.05  # typical durations, or of all steps if that is less
CUT = 0.46  # variants nearer than this are one behaviour
LASTING_SECONDS, LASTING_PENALTY, FEW_SEGMENTS = 6.0, 2.0, 40
# The powers with which separation and movement distance weigh on the cosine distance.
SEPARATION_POWER, MOVEMENT_POWER = 0.35, 0.35
CLEAR_SEPARATION = 4.0  # standard deviations
POOLED_STEPS = 30  # of all variants' scatter are added to each one's own
MIN_SHARE = 0.2  # of an equal share, for a group to count toward a given number of behaviours
SWITCH_COST = 0.12  # in typical durations of a step's cost of one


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
    description: Description, motion: Motion, found: Ints, count: int | None
) -> Behaviors:
    """Group the variants that were found in part of the steps, and label all steps.

    Args:
        description: all takes.
        motion: the postures of the steps that `found` labels.
        found: each step's variant, or MISSING outside the sampled part and in gaps.
        count: the number of behaviours, if it is known.
    """
    steps = np.flatnonzero(found != MISSING)
    variants = _without_slivers(found[steps], MIN_VARIANT * description.typical_steps)
    if count:
        variants = _at_least(description, steps, variants, count)
    distances = variant_distances(description.coarse[steps], motion, variants)
    steps, variants = steps[variants != MISSING], variants[variants != MISSING]
    usage = overlaps(variants, description.takes[steps])
    distances *= _lasting_side_by_side(description, steps, variants, usage)
    merges, heights = join_variants(distances, usage, [None] * len(usage))
    if count:
        groups = _cut_to_count(merges, heights, usage.sum(axis=1), count)
    else:
        groups = _cut_by_height(merges, heights, usage, description.typical_steps)
    labels = _decode_groups(description, steps, groups[variants], keep_all=bool(count))
    means = label_means(description.coarse[steps], variants)[0]
    return Behaviors(_decode_variants(description, labels, groups, means), groups, distances)


def variant_distances(points: Floats, motion: Motion, variants: Ints) -> Floats:
    """The cosine distance between variants, weighed by two things that it cannot see.

    Two ends of one continuum overlap, so their separation is low. And the description spreads even
    two styles apart if the takes hold little else, which the movement distance does not.

    Args:
        points, motion, variants: each step's coarse description, posture, and variant or MISSING.
    """
    points, labels = points[variants != MISSING], variants[variants != MISSING]
    means, counts = label_means(points, labels)
    directions = unit_rows(means).astype(float)
    parts = ((points[own] - mean) for own, mean in zip(steps_by_label(labels), means, strict=True))
    scatters = np.array([part.T @ part for part in parts])
    scatters += POOLED_STEPS * scatters.sum(axis=0) / len(points)
    gaps = means[:, None] - means
    along = ((gaps @ scatters) * gaps).sum(axis=2) / (counts + POOLED_STEPS)[:, None]
    separation = (gaps**2).sum(axis=2) ** 2 / (along + along.T + 1e-9) / CLEAR_SEPARATION**2
    weights = separation**SEPARATION_POWER * movement_distances(motion, variants) ** MOVEMENT_POWER
    return (1 - directions @ directions.T).clip(1e-3) * weights


def _lasting_side_by_side(
    description: Description, steps: Ints, variants: Ints, usage: Floats
) -> Floats:
    """A factor of one or more on the distance between each two variants.

    Two long, steady stretches of one take are neither styles nor phases of one action. That is
    worth most where there are too few segments for the description to be reliable.
    """
    runs = run_numbers(variants, description.breaks[steps])
    sizes = usage.sum(axis=1)
    seconds = np.bincount(variants, np.bincount(runs)[runs]) / sizes / description.transform.rate
    lasting = np.minimum(np.minimum.outer(seconds, seconds) / LASTING_SECONDS, 1) ** 4
    shared = usage @ (usage > 0).T / sizes[:, None]
    scarcity = min(FEW_SEGMENTS * description.typical_steps / len(steps), 1)
    return 1 + LASTING_PENALTY * scarcity * lasting * np.maximum(shared, shared.T)


def _without_slivers(variants: Ints, shortest: float) -> Ints:
    """Chains differ most at boundaries, where the consensus makes many tiny variants."""
    sizes = np.bincount(variants)
    is_kept = sizes >= min(max(shortest, 1), sizes.max())
    return np.where(is_kept, np.cumsum(is_kept) - 1, MISSING)[variants]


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


def _cut_by_height(merges: Ints, heights: Floats, usage: Floats, typical: float) -> Ints:
    """Each variant's group. One too small to be a behaviour of its own becomes MISSING."""
    sizes = usage.sum(axis=1)
    groups = cut_tree(merges[heights <= CUT], len(sizes))
    totals = np.bincount(groups, sizes)
    is_kept = totals >= min(MIN_GROUP * typical, MIN_GROUP_SHARE * sizes.sum(), totals.max())
    return np.where(is_kept, np.cumsum(is_kept) - 1, MISSING)[groups]


def _cut_to_count(merges: Ints, heights: Floats, sizes: Floats, count: int) -> Ints:
    """Each variant's group among the `count` largest, or MISSING.

    Odd scraps join last, so the cut goes down until `count` groups have some size. It does not
    split what is plainly one behaviour just to replace a small one.
    """
    least, highest = MIN_SHARE * sizes.sum() / count, max(len(sizes) - count, 0)
    for joins in range(highest, min(int((heights <= CUT).sum()), highest) - 1, -1):
        groups = cut_tree(merges[:joins], len(sizes))
        totals = np.bincount(groups, sizes)
        if (totals >= least).sum() >= count:
            break
    ranks = np.argsort(np.argsort(-totals, kind="stable"))
    return np.where(ranks < count, ranks, MISSING)[groups]


def _decode_groups(description: Description, steps: Ints, groups: Ints, keep_all: bool) -> Ints:
    """Each step's group, by the groups' mean directions. The fine view places the boundaries."""
    points, penalty = description.embedding, SWITCH_COST * description.typical_steps
    steps, groups = steps[groups != MISSING], groups[groups != MISSING]
    means, known = label_means(points[steps], groups)[0], np.flatnonzero(description.known)
    labels = cheapest_path(points @ -unit_rows(means).T, description.breaks, penalty)
    # Decode again from the means of all ordinary steps. The others go in a group before the first.
    new, counts = label_means(points, (labels + 1) * description.ordinary)
    means[np.flatnonzero(counts[1:])] = new[1:][counts[1:] > 0]
    labels = cheapest_path(points @ -unit_rows(means).T, description.breaks, penalty)
    while keep_all and len(lost := np.setdiff1d(groups, labels[known])):
        labels[steps[np.isin(groups, lost)]] = groups[np.isin(groups, lost)]
    return np.where(description.known, labels, MISSING)


def _decode_variants(description: Description, labels: Ints, groups: Ints, means: Floats) -> Ints:
    """Each step's variant, among those of its group."""
    members = [np.flatnonzero(groups == group) for group in range(groups.max() + 1)]
    costs = np.full((len(labels), max(map(len, members))), 1e3, np.float32)
    choices = np.full((len(members) + 1, costs.shape[1]), MISSING)
    for group, own in enumerate(members):
        steps = np.flatnonzero(labels == group)
        costs[steps, : len(own)] = squared_distances(description.coarse[steps], means[own])
        choices[group, : len(own)] = own
    breaks = description.breaks | (np.diff(labels, prepend=MISSING) != 0)
    penalty = 2 * SWITCH_COST * description.typical_steps
    return choices[labels, cheapest_path(costs, breaks, penalty)]
