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
from mocap_io.landmarks.positions import dot, unit
from mocap_io.places import Place, floor_of
from mocap_io.preprocess.channel_values import CLOUD_KINDS
from mocap_io.preprocess.fixed_points import sampled_points
from mocap_io.preprocess.transform import Series
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Floats

# Each end of the body counts only if the segment that leads to it is among the channels.
ENDS = {"head": "trunk", "left_wrist": "left_forearm", "right_wrist": "right_forearm"}
ENDS |= {"left_ankle": "left_shank", "right_ankle": "right_shank"}
SPEED_SECONDS = 0.05  # of smoothing
NEIGHBORS = 3
TOUCHING = 0.3  # of the subject's size; shorter distances are much alike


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
        selection, places = self.transform.selection, self._places(take, places)
        limits = self.transform.embedding.limits
        take = mended(take, selection, limits.wild_gap)[0] if limits else take
        if selection.kind in CLOUD_KINDS:
            clouds = clouds_of(take, selection)
            signals = cloud_signals(clouds)
            each = [_cloud_cues(take, cloud, places, len(clouds) == 1) for cloud in clouds]
            more = each if len(each) == 1 else [np.fmin.reduce(each), np.fmax.reduce(each)]
        else:
            signals = signals_of(take, selection, self.transform.embedding.rules)
            is_body = selection.kind in ("body", "legs")
            more = [_body_cues(take, selection.names, places)] if is_body else []
        travel = [np.arcsinh(signals.travel / 0.3)] if more else []
        values = np.hstack([signals.posture, *travel, *more], dtype=float)
        moments = moments_of(Signals(values, signals.travel), take.fps, series.edges)
        if limits and not more:  # a table's columns may be in any units
            moments = in_usual_units(moments, limits.size, limits.odd_size)[0]
        if series.ordinary is not None and series.ordinary.any():
            return moments._replace(known=series.ordinary)
        return moments

    def _places(self, take: Recording, drawn: Places) -> list[Place]:
        """Each object and place. One that this take lacks is nowhere."""
        found = {place.name: place for place in drawn}
        for name in set(self.transform.selection.objects).intersection(take.point_names):
            track = floor_of(take, sampled_points(take)[:, take.point_names.index(name)])
            if len(seen := track[~np.isnan(track[:, 0])]):
                found[name] = Place(name, (tuple(np.median(seen, axis=0)),))
        names = *self.transform.selection.objects, *self.places
        return [found.get(name, Place(name, ((np.nan, np.nan),))) for name in names]


def _cloud_cues(take: Recording, cloud: Cloud, places: Places, is_alone: bool) -> Floats:
    points = cloud.bridged / np.float32(cloud.size)
    velocity = rate_of_change(points, cloud.fps, SPEED_SECONDS)
    cues = [np.log(np.linalg.norm(velocity, axis=2) + 0.1), cloud.seen]
    if is_alone and not cloud.planar:  # a gesture's direction may be its meaning
        around = points - points.mean(axis=1, keepdims=True)
        cues += [around.reshape(len(points), -1), np.arcsinh(velocity.mean(axis=1))]
    return np.hstack([*cues, *_to_places(floor_of(take, cloud.bridged), places, cloud.size)])


def _body_cues(take: Recording, channels: Sequence[str], places: Places) -> Floats:
    """The ends of the body from the pelvis, facing forward, and from one another."""
    at, lacking = body_landmarks(take), np.full((take.frames, 3), np.nan, np.float32)
    used = {end: at[end] for end, part in ENDS.items() if end in at and f"{part}.x" in channels}
    ends = np.stack([used.get(name, lacking) for name in ENDS], axis=1) - at["pelvis"][:, None]
    lengths = np.linalg.norm(ends[:, -2:], axis=2)
    size = np.median(lengths[~np.isnan(lengths)]) if not np.isnan(lengths).all() else 0.9
    left = on_floor(at["left_hip"] - at["right_hip"], planar=False)[:, None]
    level = on_floor(ends, planar=False) * np.exp(-1j * np.angle(left))
    apart = [np.linalg.norm(a - b, axis=1) for a, b in combinations(ends.swapaxes(0, 1), 2)]
    floor = floor_of(take, ends + at["pelvis"][:, None])
    own = np.column_stack([level.real, level.imag, ends[:, :, 1], *apart]) / size
    return np.hstack([own, *_to_places(floor, places, size)])


def _to_places(points: Floats, places: Places, size: float) -> list[Floats]:
    """How far (frames, points, 2) on the floor are from the places, and the nearest's bearing."""
    if not places:
        return []
    distances = np.stack([place.distance(points) for place in places]) / size
    nearest = np.nan_to_num(distances, nan=np.inf).argmin(axis=0)
    toward = unit(np.array([place.center for place in places])[nearest] - points)
    # A point faces away from its neighbours, as a snout does from the head.
    sample = np.nan_to_num(points[:: len(points) // 200 + 1])
    apart = np.median(np.linalg.norm(sample[:, :, None] - sample[:, None], axis=3), axis=0)
    bases = points[:, apart.argsort(axis=1)[:, : NEIGHBORS + 1]].mean(axis=2)
    middle = np.ma.masked_invalid(points).mean(axis=1).filled(np.nan)[:, None]
    bearings = [dot(unit(points - base), toward) for base in (bases, middle)]
    near = np.fmin.reduce(distances, axis=0)
    closest = np.fmin.reduce(near, axis=1, keepdims=True)
    # Reach is also given in the take's own units, as objects do not grow with the animal.
    reach = np.log(size * (np.hstack([near, closest]) + TOUCHING))
    each = np.log(np.fmin.reduce(distances, axis=2).T + TOUCHING)
    return [np.log(near + TOUCHING), reach, near - closest, *bearings, each]
