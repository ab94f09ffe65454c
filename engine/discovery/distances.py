"""How far apart two variants are, so that styles of one action join before two actions do."""

from collections.abc import Sequence

import numpy as np

from engine.description.decoding import label_means, run_numbers, squared_distances, unit_rows
from engine.description.description import Description
from engine.description.signals import SPATIAL_KINDS
from engine.discovery.constants import DiscoveryConstants
from engine.evaluation.matching import overlaps
from mocap_io.preprocess.transform import Series, Transform
from mocap_io.utils.arrays import Floats, Ints
from mocap_io.utils.run_length import run_lengths


def variant_distances(
    description: Description, steps: Ints, variants: Ints, constants: DiscoveryConstants
) -> Floats:
    """The cosine distance between the variants of these steps, weighed by what it cannot see.

    Two ends of one continuum overlap, so their separation is low. The description spreads even two
    styles apart if the takes hold little else, which the movement distance does not. And two long,
    steady stretches of one take are neither styles nor phases, above all with few segments.
    """
    points, size = description.embedding[steps], description.coarse.shape[1]
    means, counts = label_means(points, variants)
    own = _scatters(points[:, :size] - means[variants, :size], variants)
    own = own + constants.pooled_steps * own.sum(axis=0) / len(points)
    gaps = means[:, None, :size] - means[:, :size]
    along = ((gaps @ own) * gaps).sum(axis=2) / (counts + constants.pooled_steps)[:, None]
    separation = (gaps**2).sum(axis=2) ** 2 / (along + along.T + 1e-9)
    directions = unit_rows(means.astype(float))
    distances = (1 - directions @ directions.T).clip(1e-3)
    distances *= (separation / constants.clear_separation**2) ** constants.separation_power
    movement = movement_distances(description.series, description.transform, steps, variants)
    distances *= movement**constants.movement_power

    lengths = run_lengths(run_numbers(variants, description.breaks[steps]))
    seconds = np.bincount(variants, lengths) / counts / description.transform.rate
    lasting = np.minimum(np.minimum.outer(seconds, seconds) / constants.lasting_seconds, 1) ** 4
    usage = overlaps(variants, description.takes[steps])
    shared = usage @ (usage > 0).T / counts[:, None]
    lasting *= min(constants.few_segments * description.typical_steps / len(steps), 1)
    shared = np.maximum(shared, shared.T)
    distances *= 1 + constants.same_take_penalty * shared
    return distances * (1 + constants.lasting_penalty * lasting * shared)


def movement_distances(
    series: Sequence[Series], transform: Transform, steps: Ints, labels: Ints
) -> Floats:
    """Compare the postures of the labels of these steps, and how far and fast they move.

    Two performers' jumping jacks differ by more than walking differs from standing, so the distance
    is a share of the movement itself.
    """
    starts = np.cumsum([0, *(len(take.features) for take in series[:-1])])
    takes = list(
        zip(series, np.split(steps, np.searchsorted(steps, starts[1:])), starts, strict=True)
    )
    postures, before = (
        np.concatenate([t.features[(own - at - lag).clip(0)] for t, own, at in takes], dtype=float)
        for lag in (0, 1)
    )
    velocities = np.nan_to_num(postures - before) * transform.rate
    if not (transform.typical_duration or transform.channels in SPATIAL_KINDS):  # in any units
        spread = postures.std(axis=0)
        spread[spread <= 1e-11 + 1e-12 * np.abs(postures).max(axis=0)] = np.inf
        postures, velocities = postures / spread, velocities / spread
    means, counts = label_means(postures - postures.mean(axis=0), labels)
    parts = []
    centered = postures - postures.mean(axis=0) - means[labels]
    for values, alone, jointly in ((centered, 1, 1), (velocities, 0.4, 0.2)):
        moments = _scatters(values, labels) / counts[:, None, None]
        parts += [alone * np.sqrt(moments.diagonal(axis1=1, axis2=2)), jointly * _roots(moments)]
    squared, vectors = (np.hstack(parts) ** 2).sum(axis=1), np.hstack([means / 2, *parts])
    # With some of the mean movement, two still postures are not infinitely far apart.
    pairs = ((squared[:, None] + squared) / 2 + 0.3 * np.average(squared, weights=counts)) / 1.3
    return np.sqrt(squared_distances(vectors, vectors) / np.maximum(pairs, 1e-18))


def _scatters(values: Floats, labels: Ints) -> Floats:
    """(labels, columns, columns): the sum of each label's rows' outer products."""
    parts = np.split(values[np.argsort(labels, kind="stable")], np.cumsum(np.bincount(labels))[:-1])
    return np.array([part.T @ part for part in parts], float)


def _roots(matrices: Floats) -> Floats:
    """Each matrix's square root along the 16 main axes of them all, as a row."""
    axes = np.linalg.eigh(matrices.sum(axis=0))[1][:, -16:]
    variances, vectors = np.linalg.eigh(axes.T @ matrices @ axes)
    roots = (vectors * np.sqrt(variances.clip(0))[:, None]) @ vectors.swapaxes(1, 2)
    return roots.reshape(len(matrices), -1)
