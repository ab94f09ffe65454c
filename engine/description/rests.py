"""Find long rests, which would otherwise outweigh the motion between them."""

import numpy as np
from scipy.ndimage import minimum_filter1d, uniform_filter1d

from engine.description.descriptors import TRAVEL_UNITS
from engine.description.moments import Moments
from mocap_io.utils.arrays import Bools, Floats


def activity(take: Moments, spread: Floats, window: int) -> Floats:
    """(steps,) the signals' mean range within a `window` of steps, in units of their `spread`."""
    mean = np.nan_to_num((take.mean - take.mean[0]) / spread)
    squares = uniform_filter1d(mean**2 + np.nan_to_num(take.variance / spread**2), window, axis=0)
    return np.sqrt((squares - uniform_filter1d(mean, window, axis=0) ** 2).clip(0)).mean(axis=1)


def active_level(activities: Floats) -> float:
    """The usual activity while something happens, which rests of any length barely change."""
    return float((activities**3).sum() / ((activities**2).sum() + 1e-30))


def inside_rests(take: Moments, activities: Floats, still: float, edge: int) -> Bools:
    """(steps,) true more than `edge` steps into a stretch with no travel and `still` activity."""
    is_still = (activities < still) & (take.travel[:, 0] < TRAVEL_UNITS[0]) & take.known
    return minimum_filter1d(is_still, 2 * edge + 1, mode="constant", cval=False)
