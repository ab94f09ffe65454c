"""Points and zones of the floor, or of the picture, that a person has drawn."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mocap_io.errors import InputError
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Floats
from mocap_io.utils.units import IMAGE_UNITS

MAX_CORNERS = 200


class Place(NamedTuple):
    """A point, a circle or a polygon, in the coordinates that `floor_of` gives.

    Attributes:
        corners: one for a point or a circle's middle, and else at least three.
        radius: of a circle.
    """

    name: str
    corners: tuple[tuple[float, float], ...]
    radius: float = 0.0

    @property
    def is_zone(self) -> bool:
        """Whether it has an inside."""
        return len(self.corners) > 2 or self.radius > 0

    @property
    def center(self) -> Floats:
        """(2,) the mean of its corners."""
        return np.mean(self.corners, axis=0)

    def distance(self, xy: Floats) -> Floats:
        """From each of the (..., 2) positions to its nearest part: 0 inside, and NaN for NaN."""
        nearest, is_inside = np.full(xy.shape[:-1], np.inf), np.zeros(xy.shape[:-1], bool)
        corners = np.array(self.corners)
        for start, end in zip(corners, np.roll(corners, -1, axis=0), strict=True):
            edge, offset = end - start, xy - start
            along = np.clip(offset @ edge / (edge @ edge or 1), 0, 1)
            nearest = np.minimum(nearest, np.linalg.norm(offset - along[..., None] * edge, axis=-1))
            # A ray to the right from a position inside crosses an odd number of edges.
            spans = (start[1] > xy[..., 1]) != (end[1] > xy[..., 1])
            is_inside ^= spans & (offset[..., 0] < offset[..., 1] * edge[0] / (edge[1] or 1))
        return np.where(is_inside, 0, np.maximum(nearest - self.radius, 0))


class Arena(NamedTuple):
    """A take's places, and the centimetres in one of its pixels, or 0 if nobody has said."""

    places: tuple[Place, ...] = ()
    scale: float = 0.0


def place_of(name: str, corners: ArrayLike, radius: float = 0.0) -> Place:
    """A checked place. `corners` is one (x, y) or several; two are opposite ones of a rectangle."""
    try:
        xy, radius = np.array(corners, float, ndmin=2), float(radius)
    except (TypeError, ValueError):
        xy = np.empty(0)
    if xy.shape[1:] != (2,) or not 0 < len(xy) <= MAX_CORNERS or not (np.abs(xy) < 1e9).all():
        raise InputError(f"{name}: give a place 1 to {MAX_CORNERS} corners, each as x and y.")
    if not 0 <= radius < 1e9 or (radius and len(xy) > 1):
        raise InputError(f"{name}: give a circle one point and a radius above 0.")
    if len(xy) == 2:
        xy = np.array([xy[0], (xy[1, 0], xy[0, 1]), xy[1], (xy[0, 0], xy[1, 1])])
    if len(xy) > 2 and np.linalg.matrix_rank(xy - xy[0]) < 2:
        raise InputError(f"{name}: its corners lie on one line, so it has no inside.")
    return Place(name, tuple((x, y) for x, y in xy.tolist()), radius)


def floor_axis(take: Recording) -> tuple[int, int]:
    """The axis of the take's points that is a place's second coordinate, and its sign."""
    if take.planar or take.units in IMAGE_UNITS:
        return 1, -1 if take.up_axis == "-y" else 1
    return 2, 1


def floor_of(take: Recording, points: Floats) -> Floats:
    """(..., 2) from (..., 3) of a take: in a picture the file's own x and y, and else x and z."""
    axis, sign = floor_axis(take)
    return points[..., [0, axis]] * (1, sign)
