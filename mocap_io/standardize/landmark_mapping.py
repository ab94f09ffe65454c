"""A user's choice of which points are which landmarks, for a take that is already loaded."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from mocap_io.errors import InputError
from mocap_io.landmarks import landmark_names
from mocap_io.landmarks.name_matching import LANDMARKS, SIDES, Landmarks
from mocap_io.recording import Recording
from mocap_io.standardize.body import LANDMARK_NOTE, check_distinct, sampled_frames
from mocap_io.standardize.pipeline import (
    with_overrides,
    without_notes,
)
from mocap_io.standardize.units_and_up_axis import (
    UNIT_NOTE,
    conversion,
    detect_units,
    detect_up_axis,
)
from mocap_io.text.decoding import quoted
from mocap_io.utils.units import IMAGE_UNITS, meters_per

REQUIRED = ("left_hip", "right_hip")
MAIN = tuple(
    f"{side}_{joint}"
    for joint in ("hip", "knee", "ankle", "shoulder", "elbow", "wrist")
    for side in SIDES
)


def landmark_mapping(recording: Recording) -> dict[str, tuple[str, ...]]:
    """For each landmark of the take, the names of the points whose mean it is."""
    return {
        landmark: tuple(recording.point_names[at] for at in indices)
        for landmark, indices in recording.landmarks.items()
    }


def missing_landmarks(recording: Recording, wanted: Sequence[str] = MAIN) -> tuple[str, ...]:
    """Those of the `wanted` joints that the take gives neither directly nor by skin markers."""
    present = landmark_names(recording)
    return tuple(name for name in wanted if name not in present)


def joints_lacking(takes: Sequence[Recording], others: Sequence[Recording]) -> list[str]:
    """In words, the main joints that most `others` give and some of `takes` do not."""
    lacking = Counter(name for take in others for name in missing_landmarks(take))
    usual = [name for name in MAIN if 2 * lacking[name] < len(others)]
    wanted = {name for take in takes for name in missing_landmarks(take, usual)}
    return [name.replace("_", " ") for name in usual if name in wanted]


def mapped_landmarks(recording: Recording, mapping: Mapping[str, Sequence[str]]) -> Landmarks:
    """`mapping` with indices for names. Raises InputError as `with_landmarks` does."""
    for landmark, points in mapping.items():
        if landmark not in LANDMARKS:
            raise InputError(f"{quoted(landmark)} is not a landmark. Use one such as left_knee.")
        if unknown := [point for point in points if point not in recording.point_names]:
            raise InputError(f"{recording.name}: it has no point {quoted(unknown[0])}.")
    landmarks = {
        landmark: tuple(map(recording.point_names.index, mapping[landmark]))
        for landmark in LANDMARKS
        if mapping.get(landmark)
    }
    # What was recognised by name may stay as it is.
    changed = {name for name, own in landmarks.items() if own != recording.landmarks.get(name)}
    check_distinct(recording.name, landmarks, recording.point_names, changed)
    return landmarks


def with_landmarks(recording: Recording, mapping: Mapping[str, Sequence[str]]) -> Recording:
    """The take with the landmarks of `mapping` in place of its own.

    A take that had no landmarks has its up axis judged again from the body, and its unit too
    unless that was stated.

    Args:
        recording: a loaded take; its file is not needed.
        mapping: for each landmark, the names of the points whose mean it is.

    Raises:
        InputError: for an unknown landmark or point, or one point given as two joints.
    """
    landmarks = mapped_landmarks(recording, mapping)
    take = replace(without_notes(recording, LANDMARK_NOTE), landmarks=landmarks)
    if recording.landmarks or not landmarks or take.planar or take.units in IMAGE_UNITS:
        return take
    sample = sampled_frames(take.points) @ np.linalg.inv(conversion(take.units, take.up_axis))
    units = take.units
    if any(note.startswith(UNIT_NOTE) for note in take.notes):
        units, notes = detect_units(sample, landmarks, "", bool(take.bones))
        take = replace(take, notes=without_notes(take, UNIT_NOTE).notes + notes)
    up_axis = detect_up_axis(sample * meters_per(units), landmarks, take.up_axis)
    return replace(with_overrides(take, units=units, up_axis=up_axis), notes=take.notes)
