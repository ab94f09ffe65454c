"""Smoothed signals with their derivatives, and stretches of them round any moment."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import gaussian_filter1d

from engine.timing.signals import Signals, other_side
from mocap_io.utils.arrays import Floats, Ints
from mocap_io.utils.gaps import interpolate


class Track(NamedTuple):
    """(samples, derivatives, signals) values, NaN where unknown, at `rate` samples a second."""

    values: Floats
    rate: float

    def at(self, seconds: ArrayLike) -> Floats:
        """Values at any array of times, interpolated, and NaN outside the take."""
        place, last = np.asarray(seconds, float) * self.rate, len(self.values) - 1
        before = np.floor(place).astype(int).clip(0, max(last - 1, 0))
        share = (place - before).astype(np.float32)[..., None, None]
        values = self.values[before] * (1 - share)
        values += self.values[np.minimum(before + 1, last)] * share
        values[(place < -0.5) | (place > last + 0.5)] = np.nan
        return values


def track_of(signals: Signals, names: Sequence[str], smoothing: float, orders: int) -> Track:
    """The signals called `names` about their medians, and `orders - 1` derivatives of them.

    Args:
        smoothing: the deviation of a Gaussian, in seconds.
    """
    index = {name: at for at, name in enumerate(signals.names)}
    present = [at for at, name in enumerate(names) if name in index]
    values = signals.values[:, [index[names[at]] for at in present]]
    missing = np.isnan(values)
    for column in np.flatnonzero(missing.any(axis=0)):
        values[:, column] = np.nan_to_num(interpolate(values[:, column], missing[:, column]))
    values -= np.median(values[:: len(values) // 2000 + 1], axis=0)
    values = gaussian_filter1d(values, max(smoothing * signals.fps, 0.5), axis=0, mode="nearest")
    track = np.full((len(values), orders, len(names)), np.nan, np.float32)
    for order in range(orders if len(values) > 1 else 1):
        values = np.gradient(values, axis=0) * signals.fps if order else values
        track[:, order, present] = np.where(missing, np.nan, values)
    return Track(track, signals.fps)


class Mirror(NamedTuple):
    """For each signal, the one that it becomes in a mirror, and its sign there or else NaN."""

    partner: Ints
    sign: Floats

    @classmethod
    def of(cls, names: Sequence[str]) -> "Mirror":
        """Only a body has a mirror image: how a sensor's axes lie is not known."""
        index = {name: at for at, name in enumerate(names)}
        partner, sign = np.arange(len(names)), np.full(len(names), np.nan, np.float32)
        for at, name in enumerate(names):
            other = other_side(name)
            if name.endswith((".ahead", ".up", ".aside")) and other in index:
                partner[at] = index[other]
                sign[at] = -1 if other == name and name.endswith(".aside") else 1
        return cls(partner, sign)

    def __call__(self, values: Floats) -> Floats:
        """The mirror image of values whose last axis is the signals."""
        return values[..., self.partner] * self.sign


def known_mean(values: Floats, axis: int | tuple[int, ...], keepdims: bool = False) -> Floats:
    """The mean of what is not NaN, and 0 where nothing is."""
    known = ~np.isnan(values)
    count = np.maximum(known.sum(axis, keepdims=keepdims), 1).astype(values.dtype)
    return np.where(known, values, 0).sum(axis, keepdims=keepdims) / count
