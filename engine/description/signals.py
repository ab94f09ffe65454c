"""What is measured at every frame: the posture, and how the subject travels and turns.

A body's posture is its limbs' directions, that of other points is the distances between them, and
a table's is its columns. None depends on where the subject is or which way it faces.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d

from mocap_io.landmarks.positions import landmark_positions
from mocap_io.lazy_recording import with_fields, without_frames
from mocap_io.preprocess.body_channels import channels_at
from mocap_io.preprocess.body_parts import PART_CHANNELS
from mocap_io.preprocess.channel_values import Selection, channel_frames, derived_names, require
from mocap_io.preprocess.column_rules import PLACE, ColumnRule, apply_rules, find_rules
from mocap_io.preprocess.point_cloud_channels import sampled_points
from mocap_io.preprocess.spikes import without_spikes
from mocap_io.recording import Recording
from mocap_io.standardize.points_from_columns import coordinate_columns
from mocap_io.utils.arrays import Floats
from mocap_io.utils.gaps import fill_short_gaps, interpolate

SPATIAL_KINDS = ("body", "general", *PART_CHANNELS)  # whose signals share one scale
MAX_POINTS = 12  # of a cloud; their distances grow as the square
MAX_COLUMNS = 128
BODY_RADIUS = 0.5  # metres; a cloud's travel is scaled as if it were this size
TRAVEL_SECONDS, TURN_SECONDS = 0.15, 0.25  # of smoothing
_MAX_TAKES_INSPECTED = 12


class Signals(NamedTuple):
    """One take at its own frame rate.

    Attributes:
        posture: (frames, signals), NaN in long gaps.
        travel: (frames, 3): speed and forward speed in metres a second, and turning in radians a
            second. It is zero where the channels say nothing of travel.
    """

    posture: Floats
    travel: Floats


def plan_signals(
    recordings: Sequence[Recording], selection: Selection
) -> tuple[Selection, list[ColumnRule]]:
    """Narrow a selection to what is measured, and find the rules for its columns."""
    if selection.kind == "general":
        points = _spread_points(recordings[0], selection.points)
        names = [f"{first} to {second}" for first, second in combinations(points, 2)]
        names += [f"{point}.height" for point in points] * _is_upright(recordings[0])
        return replace(selection, names=tuple(names or ["speed"]), points=points), []
    if selection.kind in SPATIAL_KINDS:
        return selection, []
    if len(selection.names) > MAX_COLUMNS:
        note = f"Only the first {MAX_COLUMNS} of {len(selection.names)} channels are analysed."
        names = list(selection.names[:MAX_COLUMNS])
        columns = tuple(name for name in selection.columns if name in names)
        selection = Selection(selection.kind, tuple(names), columns, (), (*selection.notes, note))
    inspected = recordings[:: -(-len(recordings) // _MAX_TAKES_INSPECTED)]
    takes = [channel_frames(take, selection) for take in inspected]
    # Columns that the user named are wanted as they are.
    places = _place_columns(recordings[0]) if selection.kind == "all" else set()
    return selection, find_rules(takes, selection.names, places)


def _place_columns(take: Recording) -> set[str]:
    """The columns that say where the subject is or faces, by their names."""
    places = set(filter(PLACE.search, take.column_names))
    if not take.landmarks:
        for indices in coordinate_columns(take).values():
            axes = zip("xyz", indices, strict=False)
            places |= {take.column_names[at] for axis, at in axes if axis not in take.up_axis}
    return places


def require_signals(take: Recording, selection: Selection) -> None:
    """Raise the `InputError` that `signals_of` would, if any, without measuring the take."""
    if selection.kind == "general":
        require(take, selection.points, take.point_names, "point")
    elif selection.kind in SPATIAL_KINDS:
        require(take, selection.names, derived_names(take, "body"), "channel")
    else:
        channel_frames(without_frames(take), selection)


def signals_of(take: Recording, selection: Selection, rules: Sequence[ColumnRule]) -> Signals:
    """Measure a take, with spikes removed, by the result of `plan_signals`."""
    if selection.kind == "general":
        return _cloud_signals(take, selection)
    if selection.kind in SPATIAL_KINDS:
        return _body_signals(take, selection)
    values = apply_rules(channel_frames(take, selection).astype(float), rules, take.fps)
    return Signals(without_spikes(values, take.fps), np.zeros((take.frames, 3)))


def _body_signals(take: Recording, selection: Selection) -> Signals:
    used = sorted({index for indices in take.landmarks.values() for index in indices})
    marks = {name: tuple(map(used.index, own)) for name, own in take.landmarks.items()}
    points = without_spikes(take.points[:, used], take.fps)
    at = landmark_positions(with_fields(take, points=points, landmarks=marks))
    found = dict(channels_at(at))
    require(take, selection.names, list(found), "channel")
    travel: Floats = np.zeros((take.frames, 3))
    if selection.kind in ("body", "legs"):
        left = _on_floor(at["left_hip"] - at["right_hip"], planar=False)
        travel = _travel(_on_floor(at["pelvis"], planar=False), 1j * left, take.fps)
    return Signals(np.column_stack([found[name] for name in selection.names]), travel)


def _cloud_signals(take: Recording, selection: Selection) -> Signals:
    require(take, selection.points, take.point_names, "point")
    indices = [take.point_names.index(name) for name in selection.points]
    tracks = without_spikes(take.points[:, indices], take.fps).swapaxes(0, 1)
    cloud = np.stack([fill_short_gaps(track, take.fps) for track in tracks], axis=1)
    first, second = np.triu_indices(len(indices), 1)
    distances = np.linalg.norm(cloud[:, first] - cloud[:, second], axis=2)
    seen = distances[~np.isnan(distances)]
    size = float(np.sqrt(np.mean(seen**2) / 2)) if seen.any() else BODY_RADIUS
    # The visible points' mean motion does not jump as points come and go; their centroid would.
    moves = np.diff(cloud, axis=0, prepend=cloud[:1])
    moves = np.nansum(moves, axis=1) / np.maximum((~np.isnan(moves)).sum(axis=1), 1)
    path = _on_floor(np.cumsum(moves, axis=0, dtype=float), take.planar) * BODY_RADIUS / size
    axis = _on_floor(cloud[:, 0] - cloud[:, 1 % len(indices)], take.planar)
    travel = _travel(path, axis, take.fps)
    travel[:, 1] = np.abs(travel[:, 1])  # the axis may point to either side
    posture = distances / size
    if selection.names[-1] == f"{selection.points[-1]}.height":
        heights = cloud[:, :, 1]
        lowest = np.fmin.reduce(heights, axis=1)
        floor = lowest[:, None]
        if not take.planar and not np.isnan(lowest).all():
            floor = np.nanquantile(np.append(lowest, np.inf), 0.1)
        posture = np.hstack([posture, (heights - floor) / size])
    return Signals(posture if posture.size else travel[:, :1], travel)


def _is_upright(take: Recording) -> bool:
    """Whether y is height. Animals in 2-D are mostly filmed from above, and people never."""
    return not take.planar or bool(take.landmarks)


def _on_floor(vectors: Floats, planar: bool) -> np.ndarray:
    """The level part of (frames, 3) vectors, as complex numbers."""
    return vectors[:, 0] + 1j * vectors[:, 1 if planar else 2]


def _travel(path: np.ndarray, forward: np.ndarray, fps: float) -> Floats:
    both = np.column_stack([path.real, path.imag, forward.real, forward.imag])
    missing = np.isnan(both).any(axis=1)
    if missing.all() or len(both) < 2:
        return np.zeros((len(both), 3))
    both = interpolate(both, missing) if missing.any() else both
    heading = np.unwrap(np.arctan2(both[:, 3], both[:, 2]))
    x, y = np.gradient(_smoothed(both[:, :2], TRAVEL_SECONDS * fps), axis=0).T * fps
    turning = np.gradient(_smoothed(heading, TURN_SECONDS * fps)) * fps
    ahead = x * np.cos(heading) + y * np.sin(heading)
    return np.column_stack([np.hypot(x, y), ahead, np.abs(turning)])


def _smoothed(values: Floats, frames: float) -> Floats:
    return gaussian_filter1d(values, frames, axis=0, mode="nearest", truncate=3)


def _spread_points(take: Recording, names: Sequence[str]) -> tuple[str, ...]:
    """A few points that lie far apart, the first two of which give the heading."""
    cloud = sampled_points(take)[:, [take.point_names.index(name) for name in names]]
    distances = np.linalg.norm(cloud[:, :, None] - cloud[:, None], axis=3)
    apart = np.nansum(distances, axis=0) / np.maximum((~np.isnan(distances)).sum(axis=0), 1)
    chosen = [0, 1][: len(names)]
    if take.planar and len(names) > 1:
        chosen = sorted({*map(int, np.unravel_index(apart.argmax(), apart.shape))})
    while len(chosen) < min(len(names), MAX_POINTS):
        nearest = apart[chosen].min(axis=0)
        nearest[chosen] = -1
        chosen.append(int(nearest.argmax()))
    return tuple(names[index] for index in chosen)
