"""A take's motion as named signals at its full frame rate, whatever recorded it.

None depends on where the subject is or which way it faces. Takes share the signals of one name.
"""

import re
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d

from mocap_io.landmarks.name_matching import SIDES
from mocap_io.landmarks.positions import UP, dot, landmark_positions, unit
from mocap_io.preprocess.column_rules import PLACE, apply_rules, find_rules
from mocap_io.recording import Recording
from mocap_io.standardize.points_from_columns import coordinate_columns
from mocap_io.utils.arrays import Floats
from mocap_io.utils.gaps import fill_short_gaps, interpolate

MAX_POINTS, MAX_COLUMNS = 24, 128
STEADY_SECONDS = 0.2  # of smoothing, for the place and heading from which a body is seen
_LEG_METRES = 0.82  # from hip to ankle; every body is scaled to it
_LIMBS = (("hip", "knee"), ("knee", "ankle"), ("ankle", "toe"), ("heel", "toe"), ("elbow", "wrist"))
_AXIS = re.compile(r"(?<![a-z])x(?![a-z])|x$|(?<=[a-z])(?-i:X)", re.IGNORECASE)
_SIDE = re.compile(r"left|right|(?<![a-z\d])[lr](?![a-z\d])", re.IGNORECASE)
_OTHER_SIDE = {"left": "right", "right": "left", "l": "r", "r": "l"}

Named = Iterator[tuple[str, Floats]]


class Signals(NamedTuple):
    """One take.

    Attributes:
        values: (frames, names), NaN in long gaps.
        spatial: how many of them, from the first on, are lengths that share one scale.
    """

    names: tuple[str, ...]
    values: Floats
    fps: float
    spatial: int = 0


def signals_of(take: Recording) -> Signals:
    """The places of a body's landmarks, or else the shape of its points, and a table's columns."""
    spatial = dict(_body(take)) or dict(_cloud(take))
    found = spatial | ({} if spatial and take.bones else dict(_columns(take)))
    values = np.column_stack(list(found.values())) if found else np.empty((take.frames, 0))
    values = np.where(np.isfinite(values), values, np.nan).astype(np.float32)
    return Signals(tuple(found), values, take.fps, len(spatial))


def other_side(name: str) -> str:
    """The name with left for right and right for left, also where they are `L` and `R`."""

    def swapped(match: re.Match[str]) -> str:
        word, other = match[0], _OTHER_SIDE[match[0].lower()]
        return other.upper() if word.isupper() else other.title() if word.istitle() else other

    return _SIDE.sub(swapped, name)


def _body(take: Recording) -> Named:
    at = landmark_positions(take) if take.landmarks else {}
    at = {name: track.astype(float) for name, track in at.items() if np.isfinite(track).any()}
    joint = next((j for j in ("hip", "shoulder") if {f"left_{j}", f"right_{j}"} <= set(at)), "")
    if not joint or len(at) < 7:
        return
    left, right = at[f"left_{joint}"], at[f"right_{joint}"]
    size = _leg_length(at) or _LEG_METRES
    origin = _steady((left + right) / 2, take.fps)
    if take.planar:
        ahead = _facing(at, take.fps)[:, None] * [1, 0, 0]
        axes: dict[str, Floats] = {"ahead": ahead, "up": UP}
    else:
        leftward = unit(_steady(left - right, take.fps) * [1, 0, 1])
        axes = {"ahead": np.cross(leftward, UP), "up": UP, "aside": leftward}
    vectors = {name: track - origin * [1, 0, 1] for name, track in at.items()}
    for side in SIDES:
        for start, end in _LIMBS:
            if {f"{side}_{start}", f"{side}_{end}"} <= set(at):
                vectors[f"{side}_{start}_to_{end}"] = at[f"{side}_{end}"] - at[f"{side}_{start}"]
    for name, vector in vectors.items():
        for axis, direction in axes.items():
            # Outward on either side, so that a mirrored body differs by its names alone.
            sign = -1 if axis == "aside" and name.startswith("right") else 1
            yield f"{name}.{axis}", dot(vector, direction) * (sign * _LEG_METRES / size)


def _leg_length(at: dict[str, Floats]) -> float:
    """In the take's unit, from a leg or else an arm; 0 if there is neither."""
    for chain, factor in ((("hip", "knee", "ankle"), 1.0), (("shoulder", "elbow", "wrist"), 1.5)):
        for side in SIDES:
            if all(f"{side}_{joint}" in at for joint in chain):
                joints = np.stack([at[f"{side}_{joint}"] for joint in chain])
                lengths = np.linalg.norm(np.diff(joints, axis=0), axis=2).sum(axis=0)
                if np.isfinite(lengths).any():
                    return factor * float(np.nanmedian(lengths))
    return 0.0


def _facing(at: dict[str, Floats], fps: float) -> Floats:
    """1 where a body in a picture faces right and -1 where left, by its feet and its knees."""
    votes = np.zeros(len(next(iter(at.values()))))
    for side in SIDES:
        hip, knee, ankle, toe = (at.get(f"{side}_{j}") for j in ("hip", "knee", "ankle", "toe"))
        if ankle is not None and toe is not None:
            votes += np.nan_to_num(toe - ankle)[:, 0]
        if hip is not None and knee is not None and ankle is not None:
            votes += np.nan_to_num(knee - (hip + ankle) / 2)[:, 0]
    return np.where(gaussian_filter1d(votes, 2 * STEADY_SECONDS * fps) < 0, -1.0, 1.0)


def _steady(track: Floats, fps: float) -> Floats:
    """A smoothed track, which runs straight on at the take's ends."""
    missing = np.isnan(track.sum(axis=1))
    track = interpolate(track, missing) if missing.any() else track
    reach = int(4 * STEADY_SECONDS * fps) + 1
    padded = np.pad(track, ((reach, reach), (0, 0)), "reflect", reflect_type="odd")
    return gaussian_filter1d(padded, STEADY_SECONDS * fps, axis=0)[reach:-reach]


def _cloud(take: Recording) -> Named:
    """Distances between points, their heights and their speeds, in units of the cloud's size."""
    seen = np.flatnonzero(np.isfinite(take.points[:, :, 0]).any(axis=0))
    chosen = sorted(seen, key=take.point_names.__getitem__)[:: -(-len(seen) // MAX_POINTS) or 1]
    at = {take.point_names[i]: fill_short_gaps(take.points[:, i], take.fps) for i in chosen}
    # Of many points, every few pairs, which still measures each against several others.
    pairs = list(combinations(at, 2))
    apart = {
        f"{first} to {second}": np.linalg.norm(at[first] - at[second], axis=1)
        for first, second in pairs[:: len(pairs) // 67 + 1]
    }
    sizes = [np.nanmedian(each) for each in apart.values() if np.isfinite(each).any()]
    size = float(np.median(sizes or [1.0])) or 1.0
    yield from ((name, distance / size) for name, distance in apart.items())
    for name, track in at.items():
        yield f"{name}.y", track[:, 1] / size
        if take.frames > 1:
            velocity = gaussian_filter1d(np.gradient(track, axis=0), 0.02 * take.fps, axis=0)
            yield f"{name}.speed", np.linalg.norm(velocity, axis=1) * (0.1 * take.fps / size)


def _columns(take: Recording) -> Named:
    """The columns that are no point's, and the length of each vector among them."""
    of_points = {index for own in coordinate_columns(take).values() for index in own}
    kept = [index for index in range(len(take.column_names)) if index not in of_points]
    if not (kept := kept[:MAX_COLUMNS]) or take.frames < 2:
        return
    names, columns = [take.column_names[index] for index in kept], take.columns
    values = np.column_stack([fill_short_gaps(columns[:, i].astype(float), take.fps) for i in kept])
    rules = find_rules([values], names, set(filter(PLACE.search, names)))
    found = dict(zip(names, apply_rules(values, rules, take.fps).T, strict=True))
    for name in [names[rule.columns[0]] for rule in rules if rule.kind == "change"]:
        found[f"{name} change"] = found.pop(name)
    yield from found.items()
    # A sensor that is strapped on at another angle gives the same length.
    for name in found:
        for match in list(_AXIS.finditer(name))[-1:]:
            letters = "XYZ" if match[0] == "X" else "xyz"
            three = [name[: match.start()] + axis + name[match.end() :] for axis in letters]
            if all(each in found for each in three):
                yield f"{name} length", np.linalg.norm([found[each] for each in three], axis=0)
