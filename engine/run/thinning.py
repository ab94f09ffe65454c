"""Choose the steps that the sampler sees, so that its cost has a bound.

Slow features change little from step to step, so a few steps stand for a segment. Of much motion,
a part that holds every kind stands for the whole. The summary then labels all steps.
"""

from typing import NamedTuple

import numpy as np

from engine.description.clustering import kmeans
from engine.description.decoding import nearest
from engine.description.description import Description
from mocap_io.utils.arrays import Bools, Ints

STEPS_A_SEGMENT = 8
MAX_SEGMENTS = 300  # typical durations in the sampled part
PIECE = 40  # typical durations; a longer take is chosen from piece by piece
KINDS, MAX_NEIGHBORS = 60, 600


class Thinning(NamedTuple):
    """The sampler's steps, among the rows of a description.

    Attributes:
        stride: how many steps each of the sampler's stands for.
        steps: the rows that it sees, in order.
        sampled: the rows of the sampled part, of which those are some.
        sources: for each row, the sampler's step that is nearest: in time within the sampled part,
            and in the description outside it.
    """

    stride: int
    steps: Ints
    sampled: Bools
    sources: Ints


def thin(description: Description) -> Thinning:
    """Choose the sampler's steps. The result depends on no seed."""
    stride = max(round(description.typical_steps / STEPS_A_SEGMENT), 1)
    sampled = _representative_part(description)
    rows = np.flatnonzero(sampled)
    # Blocks of `stride` steps start afresh after each break, and each is seen at its middle.
    fresh = description.breaks_among(rows)
    within = np.arange(len(rows)) - np.flatnonzero(fresh)[np.cumsum(fresh) - 1]
    starts = np.flatnonzero(within % stride == 0)
    steps = rows[starts + np.diff(starts, append=len(rows)) // 2]
    sources = np.zeros(len(sampled), np.int32)
    sources[rows] = np.cumsum(within % stride == 0) - 1
    if len(rest := np.flatnonzero(~sampled & description.known)):
        spacing = -(-len(steps) // MAX_NEIGHBORS)
        points = description.coarse
        sources[rest] = spacing * nearest(points[rest], points[steps[::spacing]])
    return Thinning(stride, steps, sampled, sources)


def _representative_part(description: Description) -> Bools:
    """All ordinary steps or, if they are many, pieces that together cover every kind of motion."""
    known, typical = description.ordinary, description.typical_steps
    if known.sum() <= MAX_SEGMENTS * typical:
        return known
    within = np.arange(len(known)) - description.offsets[description.takes]
    pieces = (np.cumsum(within % round(PIECE * typical) == 0) - 1)[known]
    points = description.coarse[known]
    kinds = nearest(points, kmeans(points, KINDS, np.random.default_rng(0)))
    counts = np.bincount(pieces * KINDS + kinds, minlength=(pieces[-1] + 1) * KINDS)
    held = counts.reshape(-1, KINDS) / typical
    sizes, covered, is_chosen = held.sum(axis=1), np.zeros(KINDS), np.zeros(len(held), bool)
    while covered.sum() < MAX_SEGMENTS:
        # The logarithm makes the first segments of a rare kind worth the most.
        gains = (np.log1p(covered + held) - np.log1p(covered)).sum(axis=1) / (sizes + 1)
        best = int(np.where(is_chosen, -1, gains).argmax())
        is_chosen[best], covered = True, covered + held[best]
    sampled = np.zeros_like(known)
    sampled[known] = is_chosen[pieces]
    return sampled
