"""What the committee sees of a take: the description's signals, and more that labels can sort out.

Without labels these would mostly be noise: where hands and feet are, each point's speed, which
points are hidden, and how the subject stands to objects and places.
"""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from engine.description.clouds import Cloud
from engine.description.moments import Moments, moments_of
from engine.description.outliers import in_usual_units
from engine.description.signals import Signals, body_landmarks, cloud_signals, clouds_of, signals_of
from engine.description.transform import EmbeddingTransform, mended
from engine.description.travel import on_floor, rate_of_change
from engine.labeling.lesson import Places
from mocap_io.preprocess.channel_values import CLOUD_KINDS
from mocap_io.preprocess.fixed_points import sampled_points
from mocap_io.preprocess.transform import Series
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Floats

# Each end of the body counts only if the segment that leads to it is among the channels.
ENDS = {"head": "trunk", "left_wrist": "left_forearm", "right_wrist": "right_forearm"}
ENDS |= {"left_ankle": "left_shank", "right_ankle": "right_shank"}
SPEED_SECONDS = 0.05  # of smoothing


class Cues(NamedTuple):
    """Which cues are measured.

    Attributes:
        transform: that of the description.
        places: the names of the points and zones that a person drew.
    """

    transform: EmbeddingTransform
    places: tuple[str, ...]

    def measure(self, take: Recording, series: Series, places: Places) -> Moments:
        """The cues' moments in the steps of the take's `series`. One that it lacks is NaN.

        Only its ordinary steps count as known, so that a long rest does not set its scale.
        """
        selection, outlines = self.transform.selection, self._outlines(take, places)
        limits = self.transform.embedding.limits
        take = mended(take, selection, limits.wild_gap)[0] if limits else take
        if selection.kind in CLOUD_KINDS:
            clouds = clouds_of(take, selection)
            signals = cloud_signals(clouds)
            each = [_cloud_cues(cloud, outlines, len(clouds) == 1) for cloud in clouds]
            more = each if len(each) == 1 else [np.fmin.reduce(each), np.fmax.reduce(each)]
        else:
            signals = signals_of(take, selection, self.transform.embedding.rules)
            is_body = selection.kind in ("body", "legs")
            more = [_body_cues(take, selection.names, outlines)] if is_body else []
        travel = [np.arcsinh(signals.travel / 0.3)] if more else []
        values = np.hstack([signals.posture, *travel, *more], dtype=float)
        moments = moments_of(Signals(values, signals.travel), take.fps, series.edges)
        if limits and not more:  # a table's columns may be in any units
            moments = in_usual_units(moments, limits.size, limits.odd_size)[0]
        if series.ordinary is not None and series.ordinary.any():
            return moments._replace(known=series.ordinary)
        return moments

    def _outlines(self, take: Recording, places: Places) -> list[np.ndarray]:
        """The corners of each object and place, on the floor."""
        outlines = []
        for name in self.transform.selection.objects:
            seen: Floats = np.zeros((0, 3))
            if name in take.point_names:
                track = sampled_points(take)[:, take.point_names.index(name)]
                seen = track[~np.isnan(track[:, 0])]
            at = np.median(seen, axis=0) if len(seen) else np.full(3, np.nan)
            outlines.append(on_floor(at[None], take.planar))
        drawn = (np.asarray(places.get(name, [[np.nan, np.nan]])) for name in self.places)
        return outlines + [corners @ np.array([1, 1j]) for corners in drawn]


def _cloud_cues(cloud: Cloud, outlines: Sequence[np.ndarray], is_alone: bool) -> Floats:
    points = cloud.bridged / np.float32(cloud.size)
    velocity = rate_of_change(points, cloud.fps, SPEED_SECONDS)
    cues = [np.log(np.linalg.norm(velocity, axis=2) + 0.1), cloud.seen]
    if is_alone and not cloud.planar:  # a gesture's direction may be its meaning
        around = points - points.mean(axis=1, keepdims=True)
        cues += [around.reshape(len(points), -1), np.arcsinh(velocity.mean(axis=1))]
    floor = on_floor(points, cloud.planar)
    return np.hstack([*cues, *_to_places(floor, [each / cloud.size for each in outlines])])


def _body_cues(take: Recording, channels: Sequence[str], outlines: Sequence[np.ndarray]) -> Floats:
    """The ends of the body from the pelvis, facing forward, and from one another."""
    at, lacking = body_landmarks(take), np.full((take.frames, 3), np.nan, np.float32)
    used = {end: at[end] for end, part in ENDS.items() if end in at and f"{part}.x" in channels}
    ends = np.stack([used.get(name, lacking) for name in ENDS], axis=1) - at["pelvis"][:, None]
    lengths = np.linalg.norm(ends[:, -2:], axis=2)
    size = np.median(lengths[~np.isnan(lengths)]) if not np.isnan(lengths).all() else 0.9
    left = on_floor(at["left_hip"] - at["right_hip"], planar=False)[:, None]
    level = on_floor(ends, planar=False) * np.exp(-1j * np.angle(left))
    apart = [np.linalg.norm(a - b, axis=1) for a, b in combinations(ends.swapaxes(0, 1), 2)]
    floor = on_floor(ends[:, :3] + at["pelvis"][:, None], planar=False)
    own = np.column_stack([level.real, level.imag, ends[:, :, 1], *apart]) / size
    return np.hstack([own, *_to_places(floor, outlines)])


def _to_places(points: np.ndarray, outlines: Sequence[np.ndarray]) -> list[Floats]:
    """From (frames, points) on the floor to each place and to the nearest: how far, which way."""
    if not outlines:
        return []
    toward = np.stack([_toward(points, corners) for corners in outlines])
    distances = np.where(np.isnan(toward), np.inf, np.abs(toward))
    nearest = np.take_along_axis(toward, distances.argmin(axis=0)[None], axis=0)[0]
    outward = points - np.nanmean(points, axis=1, keepdims=True)
    bearings = (outward * nearest.conj()).real / (np.abs(outward) * np.abs(nearest) + 1e-6)
    return [np.log(np.abs(nearest) + 0.2), bearings, np.log(distances.min(axis=2).T + 0.2)]


def _toward(points: np.ndarray, corners: np.ndarray) -> np.ndarray:
    """The shortest way from each point to an outline, which is none from within it."""
    ways = np.full(points.shape, np.inf + 0j)
    turning = np.zeros(points.shape)
    for start, stop in zip(corners, np.roll(corners, 1), strict=True):
        side = stop - start
        along = ((points - start) * side.conj()).real / (abs(side) ** 2 + 1e-12)
        way = start + along.clip(0, 1) * side - points
        ways = np.where(np.abs(way) >= np.abs(ways), ways, way)
        turning += np.angle((stop - points) * (start - points).conj())
    return np.where(np.abs(turning) > np.pi, 0, ways)
