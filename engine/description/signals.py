"""What is measured at every frame: the posture, and how the subject travels and turns.

A body's posture is its limbs' directions, that of other points is the distances between them, and
a table's is its columns. A group's is its members', and how they stand to one another.
None depends on where the subject is or which way it faces.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.description.clouds import Cloud, shape_names, spread_points
from engine.description.groups import group_names, group_signals
from engine.description.travel import on_floor, travel_of, without_sliding
from mocap_io.landmarks.positions import landmark_positions
from mocap_io.lazy_recording import with_fields, without_frames
from mocap_io.preprocess.body_channels import channels_at
from mocap_io.preprocess.body_parts import PART_CHANNELS
from mocap_io.preprocess.channel_values import (
    CLOUD_KINDS,
    Selection,
    channel_frames,
    derived_names,
    members_with,
    require,
)
from mocap_io.preprocess.column_rules import PLACE, ColumnRule, apply_rules, find_rules
from mocap_io.preprocess.point_cloud_channels import members
from mocap_io.preprocess.spikes import without_spikes
from mocap_io.recording import Recording
from mocap_io.standardize.points_from_columns import coordinate_columns
from mocap_io.utils.arrays import Floats

SPATIAL_KINDS = ("body", "general", *PART_CHANNELS)  # whose signals share one scale
MAX_COLUMNS = 128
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
    if selection.kind in CLOUD_KINDS:
        first = members(recordings[0])[0]
        points = spread_points(first, selection.points)
        names = shape_names(first, points)
        names = group_names(names, points) if selection.kind == "group" else names or ["speed"]
        return replace(selection, names=tuple(names), points=points), []
    if selection.kind in SPATIAL_KINDS:
        has_legs = {"left_shank.x", "right_shank.x"} <= set(selection.names)
        return replace(selection, footing=("left_ankle", "right_ankle") * has_legs), []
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
    if selection.kind in CLOUD_KINDS:
        members_with(without_frames(take), selection)
    elif selection.kind in SPATIAL_KINDS:
        require(take, selection.names, derived_names(take, "body"), "channel")
    else:
        channel_frames(without_frames(take), selection)


def signals_of(take: Recording, selection: Selection, rules: Sequence[ColumnRule]) -> Signals:
    """Measure a take, with spikes removed, by the result of `plan_signals`."""
    if selection.kind in CLOUD_KINDS:
        return cloud_signals(clouds_of(take, selection))
    if selection.kind in SPATIAL_KINDS:
        return _body_signals(take, selection)
    values = apply_rules(channel_frames(take, selection).astype(float), rules, take.fps)
    return Signals(without_spikes(values, take.fps), np.zeros((take.frames, 3)))


def clouds_of(take: Recording, selection: Selection) -> list[Cloud]:
    """The selected points of the take, or of each of its individuals."""
    has_heights = any(name.endswith(".height") for name in selection.names)
    return [Cloud(each, selection.points, has_heights) for each in members_with(take, selection)]


def cloud_signals(clouds: Sequence[Cloud]) -> Signals:
    """The signals of one cloud or of a group. Only where nobody is in view is there a gap."""
    travel = np.mean([cloud.travel for cloud in clouds], axis=0)
    posture = group_signals(clouds) if len(clouds) > 1 else clouds[0].shape
    in_view = np.any([cloud.in_view for cloud in clouds], axis=0)
    return Signals(
        np.where(in_view[:, None], posture if posture.size else travel[:, :1], np.nan), travel
    )


def body_landmarks(take: Recording) -> dict[str, Floats]:
    """(frames, 3) for each of the take's landmarks, with spikes removed."""
    used = sorted({index for indices in take.landmarks.values() for index in indices})
    marks = {name: tuple(map(used.index, own)) for name, own in take.landmarks.items()}
    points = without_spikes(take.points[:, used], take.fps)
    return landmark_positions(with_fields(take, points=points, landmarks=marks))


def _body_signals(take: Recording, selection: Selection) -> Signals:
    at = body_landmarks(take)
    found = dict(channels_at(at))
    require(take, selection.names, list(found), "channel")
    travel: Floats = np.zeros((take.frames, 3))
    if selection.kind in ("body", "legs"):
        left = on_floor(at["left_hip"] - at["right_hip"], planar=False)
        path = at["pelvis"]
        if selection.footing:
            path = without_sliding(
                path, np.stack([at[name] for name in selection.footing], axis=1), take.fps
            )
        travel = travel_of(on_floor(path, planar=False), 1j * left, take.fps)
    return Signals(np.column_stack([found[name] for name in selection.names]), travel)
