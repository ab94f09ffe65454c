"""A stretch of motion as a path, whose pieces are compared whatever their tempo and pauses."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.signal import find_peaks

from engine.timing.constants import Constants
from engine.timing.signals import Signals
from mocap_io.utils.arrays import Floats, Ints
from mocap_io.utils.gaps import interpolate

SAMPLES = 24  # of a piece, evenly along its path
_CLOCK = 0.15  # of progress is time, so that the jitter of a rest adds little
_MAX_RATE = 60.0  # steps a second
_RESTING = 0.04  # share of the farthest distance within which a pose has not been left


class Path(NamedTuple):
    """Smoothed signals on their principal axes, `stride` frames a step.

    Attributes:
        values: (steps, axes) about their mean.
        axes: (names, axes) in the signals of these `names`.
        progress: (steps,) the distance covered so far.
    """

    names: tuple[str, ...]
    values: Floats
    axes: Floats
    progress: Floats
    stride: int
    rate: float

    @classmethod
    def of(
        cls, take: Signals, start: int, stop: int, constants: Constants, steadied: bool = False
    ) -> "Path | None":
        """The path of these frames, or `None` if they are too few or too still.

        Args:
            steadied: whether to take out changes of posture that are slower than the rhythm.
        """
        stride = max(int(take.fps / _MAX_RATE + 0.5), 1)
        names, values = _scaled(take, start, stop, constants)
        if not names or stop - start < 6 * stride:
            return None
        period = _strongest_period(values, 2.0 if steadied else 0.5, take.fps, constants)
        if steadied:
            values -= gaussian_filter1d(values, period / 3, axis=0, mode="nearest")
        blur = max(constants.blur * period, 0.5 * stride)
        values = gaussian_filter1d(values, blur, axis=0, mode="nearest")[::stride]
        if values.std(axis=0).max() < constants.least_swing:
            return None
        values -= values.mean(axis=0)
        axes = np.linalg.eigh(values.T @ values)[1][:, ::-1][:, : constants.components]
        # A sign that other bouts of the same motion share.
        axes = axes * np.where(np.linspace(1, 0, len(axes)) @ axes**3 < 0, -1, 1)
        values = values @ axes
        steps = np.linalg.norm(np.diff(values, axis=0), axis=1)
        progress = np.append(0, np.cumsum(steps + _CLOCK * steps.mean()))
        return cls(names, values, axes, progress, stride, take.fps / stride)

    def shapes(self, starts: Ints, ends: Ints) -> Floats:
        """(pieces, SAMPLES, axes) the pieces between these steps."""
        along = np.linspace(self.progress[starts], self.progress[ends], SAMPLES, axis=1)
        return np.stack([np.interp(along, self.progress, axis) for axis in self.values.T], axis=2)

    def returns(self, pose: Floats, prominence: float) -> Ints:
        """The steps at which the path is back nearest to `pose`, each in the middle of its rest."""
        away = np.linalg.norm(self.values - pose, axis=1)
        far = np.ptp(away)
        peaks = find_peaks(np.pad(away, 1, constant_values=away.min()), prominence=prominence * far)
        edges, steps = np.unique([0, *(peaks[0] - 1), len(away) - 1]), []
        for before, after in zip(edges[:-1], edges[1:] + 1, strict=True):
            between = away[before:after]
            steps.append(
                before + np.median(np.flatnonzero(between <= between.min() + _RESTING * far))
            )
        return np.unique(np.rint(steps).astype(int))


def agreements(shapes: Floats, templates: Floats) -> Floats:
    """For each shape, 1 if it is its template, and 0 or less if it is unlike it.

    Half of a difference in size is forgiven, and all of one in posture.
    """
    a, b = (each - each.mean(axis=-2, keepdims=True) for each in (shapes, templates))
    own, other, shared = ((x * y).sum(axis=(-2, -1)) + 1e-12 for x, y in ((a, a), (b, b), (a, b)))
    likeness = shared / np.sqrt(own * other) / 2 + shared / (own + other)
    return 2 * likeness - 1


def _scaled(
    take: Signals, start: int, stop: int, constants: Constants
) -> tuple[tuple[str, ...], Floats]:
    """The lengths, or else the columns, that these frames mostly have, with their gaps bridged."""
    values = take.values[start:stop].astype(float)
    usable = np.isnan(values).mean(axis=0) < 0.5
    if usable[: take.spatial].any():
        usable[take.spatial :] = False
    values = values[:, usable]
    if not usable[: take.spatial].any():
        size = np.nanstd(take.values[:, usable], axis=0) * constants.least_column_swing
        values *= constants.least_swing / np.where(size > 0, size, np.inf)
    for column in np.flatnonzero(np.isnan(values).any(axis=0)):
        values[:, column] = interpolate(values[:, column], np.isnan(values[:, column]))
    return tuple(name for name, is_used in zip(take.names, usable, strict=True) if is_used), values


def _strongest_period(values: Floats, tilt: float, fps: float, constants: Constants) -> float:
    """In frames. Power counts by its frequency to the `tilt`, so that a drift does not win."""
    count = len(values)
    power = (np.abs(np.fft.rfft(values - values.mean(axis=0), axis=0)) ** 2).sum(axis=1)
    power = power[2 : max(int(count / fps / constants.shortest_repetition), 3)]
    return count / (2 + int((power * np.arange(2, len(power) + 2) ** tilt).argmax()))
