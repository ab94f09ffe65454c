"""Counts that compare guessed classes with a person's, and the figures that follow from them.

Classes are numbered from 0, which is "not of interest". A frame with a negative true class is not
scored, and a guess of no class at all has the number after the last class.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mocap_io.utils.arrays import Floats, Ints
from mocap_io.utils.run_length import run_starts

SAME_SEGMENT = 0.5  # the intersection over union that two segments must pass to be the same
RESAMPLES = 1000
LEVEL = 0.95


class Tally(NamedTuple):
    """What one take or stretch adds to the figures.

    Attributes:
        seconds: (classes, classes + 1) by true class and guess.
        segments: (classes, 3) the segments that are true, guessed, and both.
        boundary_errors: for each true change of class, the seconds to the nearest guessed one.
    """

    seconds: Floats
    segments: Floats
    boundary_errors: Floats


def tally(true: Ints, guessed: Ints, classes: int, fps: float) -> Tally:
    """Compare the frames of one take or stretch."""
    is_scored = true >= 0
    cells = true[is_scored].astype(int) * (classes + 1) + guessed[is_scored]
    frames = np.bincount(cells, minlength=classes * (classes + 1)).reshape(classes, -1)
    segments = _segment_counts(true, np.where(is_scored, guessed, -1), classes)
    return Tally(frames / fps, segments, _boundary_errors(true, guessed) / fps)


def _segment_counts(true: Ints, guessed: Ints, classes: int) -> Floats:
    ours, theirs, both = run_starts(guessed), run_starts(true), run_starts(true, guessed)
    our_lengths, their_lengths, shared = (
        np.diff(s, append=len(true)) for s in (ours, theirs, both)
    )
    union = -shared
    for starts, lengths in ((ours, our_lengths), (theirs, their_lengths)):
        union = union + lengths[np.searchsorted(starts, both, side="right") - 1]
    found = both[(true[both] == guessed[both]) & (shared > SAME_SEGMENT * union)]
    kinds = true[theirs], guessed[ours], true[found]
    counts = [np.bincount(each[each > 0], minlength=classes + 1)[:classes] for each in kinds]
    return np.column_stack(counts).astype(float)


def _boundary_errors(true: Ints, guessed: Ints) -> Floats:
    changes = run_starts(true)[1:]
    changes = changes[(true[changes] >= 0) & (true[changes - 1] >= 0)]
    ours = np.append(run_starts(guessed), len(true))
    after = np.searchsorted(ours, changes)
    return np.minimum(ours[after] - changes, changes - ours[after - 1]).astype(float)


def ratio(top: Floats, bottom: Floats) -> Floats:
    """A quotient that is NaN where there is nothing to divide by."""
    return top / np.where(bottom > 1e-12, bottom, np.nan)


def right_true_guessed(seconds: Floats) -> tuple[Floats, Floats, Floats]:
    """For each class of (..., classes, classes + 1) tables, the time that is each of these."""
    return np.diagonal(seconds, 0, -2, -1), seconds.sum(axis=-1), seconds.sum(axis=-2)[..., :-1]


def share_right(seconds: Floats) -> Floats:
    """Of each table."""
    right, true, _ = right_true_guessed(seconds)
    return ratio(right.sum(axis=-1), true.sum(axis=-1))


def kappa(seconds: Floats) -> Floats:
    """Cohen's, of each table."""
    _, true, guessed = right_true_guessed(seconds)
    chance = ratio((true * guessed).sum(axis=-1), true.sum(axis=-1) ** 2)
    return ratio(share_right(seconds) - chance, 1 - chance)


def f1(seconds: Floats) -> Floats:
    """For each class of each table."""
    right, true, guessed = right_true_guessed(seconds)
    return ratio(2 * right, true + guessed)


def segment_f1(segments: Floats) -> Floats:
    """From (..., 3) counts of segments."""
    return ratio(2 * segments[..., 2], segments[..., 0] + segments[..., 1])


class Resampler:
    """Draws the takes again with replacement, for percentile intervals."""

    def __init__(self, takes: int, seed: int) -> None:
        rng = np.random.default_rng(abs(seed))
        self.weights = rng.multinomial(takes, np.full(takes, 1 / takes), RESAMPLES)

    def estimate(self, figure: Callable[[Floats], Floats], counts: Floats) -> Floats:
        """Return `figure` of the sum of `counts` over takes, and its interval, as (3, ...)."""
        draws = figure(np.tensordot(self.weights, counts, 1))
        return np.stack([figure(counts.sum(axis=0)), *_interval(draws)])

    def median(self, values: list[Floats]) -> Floats:
        """Return the median of all takes' `values`, and its interval."""
        pooled = np.concatenate(values)
        if not len(pooled):
            return np.full(3, np.nan)
        order = np.argsort(pooled)
        owners = np.repeat(np.arange(len(values)), [len(each) for each in values])[order]
        running = (np.cumsum(weights[owners]) for weights in self.weights)
        draws = [pooled[order[np.searchsorted(r, r[-1] / 2)]] if r[-1] else np.nan for r in running]
        return np.array([np.median(pooled), *_interval(np.array(draws))])


def _interval(draws: Floats) -> Floats:
    """A draw in which a figure has no value, as for a behaviour that it lacks, is passed over."""
    is_empty = np.isnan(draws).all(axis=0)
    tails = [(1 - LEVEL) / 2, (1 + LEVEL) / 2]
    return np.where(is_empty, np.nan, np.nanquantile(np.where(is_empty, 0, draws), tails, axis=0))
