"""What is measured of a body's visits to a zone."""

import math
from typing import NamedTuple

import numpy as np

from mocap_io.utils.arrays import Bools, Floats

SHORTEST_SECONDS = 0.2  # a stay on either side of the edge that is shorter is tracking's jitter


class Visits(NamedTuple):
    """For each frame of an interval, whether the body is `inside` and `enters`, and its speed."""

    inside: Bools
    enters: Bools
    speeds: Floats
    fps: float


def entering(distances: Floats, fps: float) -> Bools:
    """The first frames of the stays inside that follow one outside, whatever gaps there are."""
    seen, enters = np.flatnonzero(~np.isnan(distances)), np.zeros(len(distances), bool)
    inside = distances[seen] == 0
    starts = np.flatnonzero(np.diff(inside, prepend=~inside[:1]))
    starts = starts[np.diff(starts, append=len(seen)) >= SHORTEST_SECONDS * fps]
    enters[seen[starts[1:][inside[starts[1:]] & ~inside[starts[:-1]]]]] = True
    return enters


def time_inside(visits: Visits) -> float:
    return visits.inside.sum() / visits.fps


def entries(visits: Visits) -> float:
    return visits.enters.sum()


def latency(visits: Visits) -> float:
    return visits.inside.argmax() / visits.fps if visits.inside.any() else math.nan


def distance_inside(visits: Visits) -> float:
    return float(np.nansum(visits.speeds[visits.inside])) / visits.fps
