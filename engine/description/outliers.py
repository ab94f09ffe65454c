"""Keep wild values, and takes on another scale, from setting the scale for all the rest."""

from collections.abc import Sequence

import numpy as np

from engine.description.moments import Moments
from mocap_io.utils.arrays import Bools, Floats
from mocap_io.utils.gaps import interpolate
from mocap_io.utils.run_length import run_lengths

PEAK_STEPS = 30  # a signal's peak is what it reaches in this many steps


def without_wild_values(
    values: Floats, fps: float, gap: float = 10.0, tame: float = 0.0
) -> tuple[Floats, Bools]:
    """Interpolate values, such as a logger's 2147483647, that have nothing near them in size.

    Motion passes through every size on the way to its largest, so a brief movement in a long rest
    is not wild. Values that last over a second, or vary much, need a hundred times the gap. The
    lasting ones become NaN.

    Args:
        values: (frames, ...) with NaN in gaps.
        fps: frames a second.
        gap: how many times further from the median than any tame value a wild one lies.
        tame: a value of up to this size is never wild.

    Returns:
        The values, copied if any was wild, and (frames,) which frames held one.
    """
    flat, frames = values.reshape(len(values), -1), np.zeros(len(values), bool)
    if not (np.abs(flat) > tame).any():
        return values, frames
    sample = np.sort(flat[:: -(-len(flat) // 200)], axis=0)
    counts = (~np.isnan(sample)).sum(axis=0)
    low, middle, high = (sample[counts * at // 4, range(len(counts))] for at in (1, 2, 3))
    reach = np.fmax(np.fmax.reduce(flat) - middle, middle - np.fmin.reduce(flat))
    for index in np.flatnonzero(reach / gap > (high - low) / 2):
        distances = np.nan_to_num(np.abs(flat[:, index] - middle[index]), posinf=np.inf)
        sizes, wild = np.sort(distances)[3 * len(flat) // 4 :], np.zeros(len(flat), bool)
        sizes = sizes[sizes > 1e-6 * max(abs(middle[index]), 1)]  # not rounding errors
        for at in np.flatnonzero(sizes[1:] / gap > sizes[:-1]):
            above = distances > sizes[at]
            is_sure = sizes[at + 1] / gap > 100 * sizes[at]
            is_brief = run_lengths(above)[above].max() <= max(fps, 1)
            wild |= above & (is_sure or (is_brief and sizes[-1] < 3 * sizes[at + 1]))
        if (wild := wild & (np.abs(flat[:, index]) > tame)).any():
            flat = flat if frames.any() else flat.copy()
            brief = wild & (run_lengths(wild) <= max(fps, 1))
            flat[:, index] = interpolate(np.where(wild, np.nan, flat[:, index]), brief)
            frames |= wild
    return flat.reshape(values.shape), frames


def clip_limits(takes: Sequence[Moments], factor: float) -> Floats:
    """(2, signals): each signal's centre, and `factor` times its peak deviation from that."""
    pooled = Moments._make(map(np.concatenate, zip(*takes, strict=True)))
    center = np.nan_to_num(np.ma.median(np.ma.masked_invalid(pooled.mean[::5]), axis=0).filled(0))
    return np.array([center, np.fmin(factor * (_peak(_deviation(pooled, center)) + 1e-30), 1e30)])


def clipped(take: Moments, limits: Floats) -> Moments:
    """Shrink the steps that go beyond the `clip_limits` back to them."""
    center, most = limits
    return _scaled(take, most / np.fmax(_deviation(take, center), most), center)


def size_of(take: Moments) -> float:
    """The peak of the larger signals, such as gravity, which says most about a table's units."""
    return float(np.quantile(_peak(_deviation(take, 0.0)), 0.9))


def in_usual_units(take: Moments, usual: float, odd: float) -> tuple[Moments, float]:
    """Divide a take that is `odd` times larger or smaller than `usual` by a power of ten.

    Returns:
        The take, and what it was divided by. Most slips of units are near such a power.
    """
    size = size_of(take)
    if not (min(size, usual) > 1e-12 and max(size / usual, usual / size) > odd):
        return take, 1.0
    unit = 10.0 ** round(np.log10(size / usual))
    return _scaled(take, 1 / unit, 0.0), unit


def _scaled(take: Moments, factor: Floats | float, center: Floats | float) -> Moments:
    return take._replace(
        mean=center + (take.mean - center) * factor,
        variance=take.variance * factor**2,
        velocity=take.velocity * factor,
        power=take.power * factor**2,
    )


def _deviation(take: Moments, center: Floats | float) -> Floats:
    """How far each step is from the centre, counting how far it moves in a tenth of a second."""
    return np.sqrt((take.mean - center) ** 2 + take.variance + take.power / 100)


def _peak(sizes: Floats) -> Floats:
    rank = -1 - min(PEAK_STEPS, len(sizes) // 20)
    return np.partition(np.nan_to_num(sizes), rank, axis=0)[rank]
