"""Frame rates from times that were rounded for writing."""

import numpy as np

from mocap_io.arrays import Floats


def rate_from_times(first: float, last: float, steps: int, resolution: float) -> float:
    """Steps a second, as a round rate if the rounding of the times can explain the difference."""
    fps = steps / (last - first)
    for rounded in (round(fps), round(fps * 1.001) / 1.001, round(fps, 2)):
        if rounded and abs(steps / rounded - (last - first)) <= resolution:
            return float(rounded)
    return fps


def time_resolution(times: Floats) -> float:
    """The last decimal place that the times use."""
    for places in range(1, 7):
        if np.allclose(times, np.round(times, places), rtol=0, atol=0.1 ** (places + 3)):
            return 0.1**places
    return 1e-6
