"""Describe each step by the motion around it: posture, range, speed, direction and coordination.

Range and speed pass through a logarithm, so that quiet actions differ as much as vigorous ones.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d

from engine.description.moments import Moments
from mocap_io.utils.arrays import Floats, with_fixed_signs

# A stored transform computes with these, so a change to one needs a migration.
TRAVEL_UNITS = np.array([0.3, 0.3, 0.7], np.float32)  # m/s, m/s and rad/s that count as slow
QUIET = 0.4  # of the mean range or speed; smaller ones are much alike
MAX_DEVIATIONS = 20


class Scaling(NamedTuple):
    """What puts the signals of a set of takes on one scale.

    Attributes:
        center, spread: (signals,) subtracted and divided by.
        axes: (signals, few) principal axes, between which phase relations are measured.
    """

    center: Floats
    spread: Floats
    axes: Floats


class Window(NamedTuple):
    """A time scale, and the sizes that a set of takes has at that scale.

    Attributes:
        steps: the standard deviation of the Gaussian window.
        typical: the mean range, speed and absolute velocity, which the logarithms are relative to.
        typical_axes: (2, axes) the mean range and speed along each principal axis.
    """

    steps: float
    typical: Floats
    typical_axes: Floats


def fit_scaling(takes: Sequence[Moments], same_unit: bool, axis_count: int) -> Scaling:
    """Centre the signals and, unless they have the `same_unit`, give each unit variance."""
    means, variances = (
        np.concatenate([getattr(take, name)[take.known] for take in takes])
        for name in ("mean", "variance")
    )
    counts = np.maximum((~np.isnan(means)).sum(axis=0), 1)
    center = np.nansum(means, axis=0) / counts
    centered = np.nan_to_num(means - center)
    spread = np.sqrt(((centered**2).sum(axis=0) + np.nansum(variances, axis=0)) / counts)
    if same_unit:
        spread[:] = np.sqrt(np.mean(spread**2))
    # A signal that varies only by rounding is switched off.
    spread = np.where(spread > 1e-11 + 1e-12 * np.abs(center), spread, 1e30)
    centered /= spread
    axes = np.linalg.eigh(centered.T @ centered)[1][:, ::-1][:, :axis_count]
    return Scaling(center, spread, with_fixed_signs(axes))


class LocalMotion(NamedTuple):
    """Averages over a window round each step, before they are compressed.

    Attributes:
        sizes: (3, steps, signals) range, speed and velocity.
        axis_sizes: (2, steps, axes) range and speed along the principal axes.
        covariances: (2, steps, axes, axes) of position with position, and with velocity.
    """

    posture: Floats
    sizes: Floats
    axis_sizes: Floats
    covariances: Floats
    travel: Floats


def local_motion(take: Moments, scaling: Scaling, steps: float) -> LocalMotion:
    """Smooth a take's moments with a Gaussian window of this many steps."""

    def smoothed(values: Floats) -> Floats:
        return gaussian_filter1d(values, steps, axis=0, truncate=3)

    def scaled(values: Floats) -> Floats:
        return np.nan_to_num(values / scaling.spread).astype(np.float32)

    mean = scaled(take.mean - scaling.center).clip(-MAX_DEVIATIONS, MAX_DEVIATIONS)
    variance, power = (scaled(each / scaling.spread) for each in (take.variance, take.power))
    velocity, posture = scaled(take.velocity), smoothed(mean)
    drift = smoothed(velocity)
    ranges = np.sqrt((smoothed(mean**2 + variance) - posture**2).clip(0))

    axes = scaling.axes.astype(np.float32)
    along = np.stack([mean @ axes, velocity @ axes], axis=1)
    local = np.stack([posture @ axes, drift @ axes], axis=1)
    covariances = smoothed(along[:, :1, :, None] * along[:, :, None])
    covariances -= local[:, :1, :, None] * local[:, :, None]
    axis_sizes = np.stack([np.einsum("tii->ti", covariances[:, 0]), smoothed(along[:, 1] ** 2)])
    return LocalMotion(
        posture,
        np.stack([ranges, np.sqrt(smoothed(power)), drift]),
        np.sqrt(axis_sizes.clip(0)),
        covariances.swapaxes(0, 1),
        smoothed(take.travel.astype(np.float32)),
    )


def fit_window(takes: Sequence[LocalMotion], steps: float) -> Window:
    """Measure the typical sizes of these takes' local motion."""
    lengths = [len(take.posture) for take in takes]
    typical = np.average([np.abs(t.sizes).mean(axis=(1, 2)) for t in takes], 0, lengths)
    along = np.average([take.axis_sizes.mean(axis=1) for take in takes], 0, lengths)
    return Window(steps, typical + 1e-3, along + 1e-3)


def descriptor_blocks(local: LocalMotion, window: Window) -> list[Floats]:
    """(steps, columns) for posture, range, speed, direction, phase and travel."""
    ranges, speeds, drift = local.sizes / window.typical.astype(np.float32)[:, None, None]
    reach, pace = local.axis_sizes + 0.3 * window.typical_axes.astype(np.float32)[:, None]
    first, second = np.triu_indices(reach.shape[1], 1)
    together = local.covariances[0][:, first, second] / (reach[:, first] * reach[:, second])
    leading = local.covariances[1] / (reach[:, :, None] * pace[:, None])
    return [
        local.posture,
        np.log(ranges + QUIET),
        np.log(speeds + QUIET),
        np.arcsinh(drift / 2),
        # Whether two axes move together, and which of them leads.
        np.hstack([together, (leading[:, first, second] - leading[:, second, first]) / 2]),
        np.arcsinh(local.travel / TRAVEL_UNITS),
    ]


def descriptor_rows(local: LocalMotion, window: Window) -> Floats:
    """(steps, columns): the blocks side by side."""
    return np.hstack(descriptor_blocks(local, window))
