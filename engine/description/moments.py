"""Posture, range and speed, measured at the full frame rate and then averaged into steps.

Averaging first would erase the quick movement that tells walking from climbing stairs.
"""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d

from engine.description.signals import Signals
from mocap_io.preprocess.downsample import block_average
from mocap_io.utils.arrays import Bools, Floats, Ints
from mocap_io.utils.gaps import interpolate

VELOCITY_SECONDS = 0.03  # of smoothing, against sensor noise


class Moments(NamedTuple):
    """One take in steps. Arrays are (steps, signals) unless stated, and bridge the gaps.

    Attributes:
        known: (steps,) false where most signals are in a long gap.
        variance: within the step.
        velocity: in change a second.
        power: the mean squared velocity.
        travel: (steps, 3), as in `Signals`.
    """

    known: Bools
    mean: Floats
    variance: Floats
    velocity: Floats
    power: Floats
    travel: Floats

    def at(self, steps: Bools) -> "Moments":
        """These steps alone."""
        return Moments._make(values[steps] for values in self)


def moments_of(signals: Signals, fps: float, edges: Ints) -> Moments:
    """Average a take's signals over the steps between `edges`.

    A signal that is missing throughout stays NaN.
    """
    values = signals.posture
    missing = ~np.isfinite(values)
    known = block_average(missing.mean(axis=1), edges) < 0.5
    if missing.any():
        values = np.where(missing, np.nan, values)
        for index in np.flatnonzero(missing.any(axis=0)):
            values[:, index] = interpolate(values[:, index], missing[:, index])
    origin = values[0]  # taken off first, so that a large offset costs no precision
    values = (values - origin).astype(np.float32)
    velocity = np.zeros_like(values)
    if len(values) > 1:
        smooth = gaussian_filter1d(values, VELOCITY_SECONDS * fps, axis=0, truncate=3)
        velocity = np.gradient(smooth, axis=0) * fps
    mean = block_average(values, edges)
    variance = (block_average(np.square(values, dtype=float), edges) - mean**2).clip(0)
    drift, power, travel = (
        block_average(each, edges)
        for each in (velocity, np.square(velocity, dtype=float), signals.travel)
    )
    return Moments(known, mean + origin, variance, drift, power, travel)
