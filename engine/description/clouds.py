"""The shape and travel of points whose names are not those of a known body."""

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations

import numpy as np
from scipy.ndimage import uniform_filter1d

from engine.description.travel import on_floor, travel_of
from mocap_io.preprocess.fixed_points import sampled_points
from mocap_io.preprocess.spikes import without_spikes
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Bools, Floats
from mocap_io.utils.gaps import fill_short_gaps, interpolate

MAX_POINTS = 12  # their distances grow as the square
BODY_RADIUS = 0.5  # metres; a cloud's travel is scaled as if it were this size
GLIMPSE = 0.1  # a subject is out of view where less than this share of points is seen in a second


class Cloud:
    """Some points of one subject. Arrays have a row for each frame.

    Attributes:
        points: (frames, points, 3), NaN in long gaps.
        size: the points' usual spread, in the take's units.
    """

    def __init__(self, take: Recording, names: Sequence[str], has_heights: bool) -> None:
        self.fps, self.planar, self.has_heights = take.fps, take.planar, has_heights
        indices = [take.point_names.index(name) for name in names]
        tracks = without_spikes(take.points[:, indices], take.fps).swapaxes(0, 1)
        self.points = np.stack([fill_short_gaps(track, take.fps) for track in tracks], axis=1)
        first, second = np.triu_indices(len(indices), 1)
        self._distances = np.linalg.norm(self.points[:, first] - self.points[:, second], axis=2)
        seen = self._distances[~np.isnan(self._distances)]
        self.size = float(np.sqrt(np.mean(seen**2) / 2)) if seen.any() else BODY_RADIUS

    @cached_property
    def seen(self) -> Bools:
        """(frames, points)."""
        return ~np.isnan(self.points[:, :, 0])

    @cached_property
    def in_view(self) -> Bools:
        """False in long gaps, and at stray sightings within them."""
        share = self.seen.mean(axis=1)
        return (share > 0) & (uniform_filter1d(share, int(self.fps) | 1) > GLIMPSE)

    @cached_property
    def path(self) -> Floats:
        """The visible points' mean motion, added up. Their centroid would jump as they vanish."""
        moves = np.diff(self.points, axis=0, prepend=self.points[:1])
        moves = np.nansum(moves, axis=1) / np.maximum((~np.isnan(moves)).sum(axis=1), 1)
        return np.cumsum(moves, axis=0, dtype=float)

    @cached_property
    def bridged(self) -> Floats:
        """The points, with each hidden one carried along by the others. NaN if none is seen."""
        if self.seen.all():
            return self.points
        counts = self.seen.sum(axis=1, dtype=np.float32)
        middle = np.nansum(self.points, axis=1) / np.where(counts, counts, np.nan)[:, None]
        middle = interpolate(middle, counts == 0)[:, None]
        offsets = self.points - middle
        for index, seen in enumerate(self.seen.T):
            offsets[:, index] = interpolate(offsets[:, index], ~seen)
        return middle + np.nan_to_num(offsets)

    @cached_property
    def travel(self) -> Floats:
        """(frames, 3), as in `Signals`."""
        axis = self.points[:, 0] - self.points[:, 1 % self.points.shape[1]]
        path = on_floor(self.path, self.planar) * BODY_RADIUS / self.size
        travel = travel_of(path, on_floor(axis, self.planar), self.fps)
        travel[:, 1] = np.abs(travel[:, 1])  # the axis may point to either side
        return travel

    @cached_property
    def shape(self) -> Floats:
        """(frames, `shape_names`) in sizes. Gaps are bridged, unless a value is never seen."""
        shape = self._distances
        if self.has_heights:
            lowest = np.fmin.reduce(self.points[:, :, 1], axis=1)
            floor = lowest[:, None]
            if not self.planar and not np.isnan(lowest).all():
                floor = np.nanquantile(np.append(lowest, np.inf), 0.1)
            shape = np.hstack([shape, self.points[:, :, 1] - floor])
        shape = shape / self.size
        for index in np.flatnonzero(np.isnan(shape).any(axis=0)):
            shape[:, index] = interpolate(shape[:, index], np.isnan(shape[:, index]))
        return shape


def shape_names(take: Recording, points: Sequence[str]) -> list[str]:
    """The distances between these points and, unless they are seen from above, their heights."""
    names = [f"{first} to {second}" for first, second in combinations(points, 2)]
    # Animals in 2-D are mostly filmed from above, and people never.
    is_upright = not take.planar or bool(take.landmarks)
    return names + [f"{point}.height" for point in points] * is_upright


def spread_points(take: Recording, names: Sequence[str]) -> tuple[str, ...]:
    """A few points that lie far apart, the first two of which give the heading."""
    cloud = sampled_points(take)[:, [take.point_names.index(name) for name in names]]
    distances = np.linalg.norm(cloud[:, :, None] - cloud[:, None], axis=3)
    apart = np.nansum(distances, axis=0) / np.maximum((~np.isnan(distances)).sum(axis=0), 1)
    chosen = [0, 1][: len(names)]
    if take.planar and len(names) > 1 and apart.any():
        chosen = sorted({*map(int, np.unravel_index(apart.argmax(), apart.shape))})
    while len(chosen) < min(len(names), MAX_POINTS):
        nearest = apart[chosen].min(axis=0)
        nearest[chosen] = -1
        chosen.append(int(nearest.argmax()))
    return tuple(names[index] for index in chosen)
