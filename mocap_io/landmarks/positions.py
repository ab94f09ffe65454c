"""Where the joints are, whether the take has them or only markers on the skin.

Markers lie some centimetres from the joints. Moving them inward makes a marker take and a skeleton
of the same motion give the same channels, so that a file's format cannot pass for a behaviour.
"""

import numpy as np

from mocap_io.landmarks.name_matching import SIDES
from mocap_io.lazy_recording import without_frames
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Floats
from mocap_io.utils.gaps import fill_short_gaps

UP = np.array([0, 1, 0], np.float32)
_JOINTS = ("hip", "knee", "ankle", "toe", "heel", "shoulder", "elbow", "wrist")
_NAMES = (
    *("pelvis", "chest", "neck", "head", "face", "occiput"),
    *(f"{side}_{joint}" for joint in _JOINTS for side in SIDES),
)
# Metres, for an adult.
_HIP_BEHIND_ASIS, _HIP_BELOW_ASIS, _HIP_FROM_MIDLINE = 0.06, 0.105, 0.09
_INWARD = {"trochanter": 0.08, "outer_knee": 0.055, "outer_ankle": 0.04}
_SHOULDER_BELOW_ACROMION, _SHOULDER_BEYOND_ACROMION = 0.06, 0.015
_ELBOW_INWARD, _ELBOW_FORWARD, _WRIST_INWARD = 0.045, 0.018, 0.035


def landmark_names(recording: Recording) -> tuple[str, ...]:
    """The keys that `landmark_positions` would return, without computing any position."""
    return tuple(landmark_positions(without_frames(recording)))


def landmark_positions(recording: Recording) -> dict[str, Floats]:
    """(frames, 3) for each body landmark that the take gives, with short gaps interpolated.

    The pelvis is midway between the hips, and the chest midway between the shoulders.
    """
    found = {name: _mean(_tracks(recording, name)) for name in recording.landmarks}
    if "left_hip" not in found or "right_hip" not in found:
        found |= _hips(found)
    leftward = np.zeros(3, np.float32)
    if "left_hip" in found and "right_hip" in found:
        found["pelvis"] = _mean([found["left_hip"], found["right_hip"]])
        leftward = unit(found["left_hip"] - found["right_hip"])
    for side, inward in zip(SIDES, (-leftward, leftward), strict=True):
        for joint in ("knee", "ankle"):
            if (marker := found.get(f"{side}_outer_{joint}")) is not None:
                found.setdefault(f"{side}_{joint}", marker + _INWARD[f"outer_{joint}"] * inward)
    acromions = {side: found[f"{side}_acromion"] for side in SIDES if f"{side}_acromion" in found}
    upward = UP
    if len(acromions) == 2:
        leftward = unit(acromions["left"] - acromions["right"])
        if "pelvis" in found:
            upward = unit(_mean(list(acromions.values())) - found["pelvis"])
    for side, sign in zip(SIDES, (1, -1), strict=True):
        if side in acromions:
            shift = sign * _SHOULDER_BEYOND_ACROMION * leftward - _SHOULDER_BELOW_ACROMION * upward
            found.setdefault(f"{side}_shoulder", acromions[side] + shift)
        thumb = _across_wrist(recording, side)
        found = _elbow_and_wrist(found, side, sign, leftward, thumb) | found
    if "left_shoulder" in found and "right_shoulder" in found:
        found["chest"] = _mean([found["left_shoulder"], found["right_shoulder"]])
    elif "neck" in found:
        found["chest"] = found["neck"]
    return {name: found[name] for name in _NAMES if name in found}


def dot(first: Floats, second: Floats) -> Floats:
    """Dot products along the last axis."""
    return np.einsum("...i,...i->...", first, second)


def unit(vectors: Floats) -> Floats:
    """Vectors of length one; zero stays zero."""
    return vectors / np.maximum(np.sqrt(dot(vectors, vectors)), 1e-9)[..., None]


def _tracks(recording: Recording, landmark: str) -> list[Floats]:
    indices = recording.landmarks.get(landmark, ())
    return [fill_short_gaps(recording.points[:, index], recording.fps) for index in indices]


def _across_wrist(recording: Recording, side: str) -> Floats | None:
    """Unit vectors toward the thumb, if the wrist has two markers."""
    tracks = _tracks(recording, f"{side}_outer_wrist")
    return unit(tracks[0] - tracks[1]) if len(tracks) == 2 else None


def _elbow_and_wrist(
    found: dict[str, Floats], side: str, sign: int, leftward: Floats, thumb: Floats | None
) -> dict[str, Floats]:
    """The joints under markers on the outside of an arm. `sign` is 1 on the left, else -1."""
    outer = {f"{side}_{joint}": f"{side}_outer_{joint}" for joint in ("elbow", "wrist")}
    markers = {joint: found[marker] for joint, marker in outer.items() if marker in found}
    shoulder, elbow, wrist = map((markers | found).get, (f"{side}_shoulder", *outer))
    if not markers or shoulder is None or elbow is None or wrist is None:
        return markers
    upper, lower = unit(elbow - shoulder), unit(wrist - elbow)
    # A bent arm shows its hinge. A straight one does not, and there the trunk's side must do.
    inward = sign * unit(np.cross(upper, lower) - 0.3 * leftward)
    inward = inward - dot(inward, upper)[:, None] * upper
    palmward = inward if thumb is None else sign * np.cross(lower, thumb)
    shifts = {
        f"{side}_elbow": _ELBOW_INWARD * inward + sign * _ELBOW_FORWARD * np.cross(inward, upper),
        f"{side}_wrist": _WRIST_INWARD * palmward,
    }
    return {name: marker + np.nan_to_num(shifts[name]) for name, marker in markers.items()}


def _mean(tracks: list[Floats]) -> Floats:
    return np.ascontiguousarray(tracks[0]) if len(tracks) == 1 else np.mean(tracks, axis=0)


def _hips(found: dict[str, Floats]) -> dict[str, Floats]:
    """Hip centres from the best markers on the pelvis that there are."""
    has_asis = "left_asis" in found and "right_asis" in found
    has_trochanters = "left_trochanter" in found and "right_trochanter" in found
    if has_trochanters and not (has_asis and "sacrum" in found):
        left, right = found["left_trochanter"], found["right_trochanter"]
        inward = _INWARD["trochanter"] * unit(right - left)
        return {"left_hip": left + inward, "right_hip": right - inward}
    if not has_asis:
        return {}
    front = _mean([found["left_asis"], found["right_asis"]])
    leftward = unit(found["left_asis"] - found["right_asis"])
    forward = front - found["sacrum"] if "sacrum" in found else np.cross(leftward, UP)
    upward = unit(np.cross(forward, leftward))
    middle = front - _HIP_BEHIND_ASIS * np.cross(leftward, upward) - _HIP_BELOW_ASIS * upward
    aside = _HIP_FROM_MIDLINE * leftward
    return {"left_hip": middle + aside, "right_hip": middle - aside}
