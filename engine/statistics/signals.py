"""The signals of a take: joint angles, columns, positions, and what else its C3D file holds."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from engine.statistics.paths import BODY, available_paths, objects, speeds
from mocap_io.landmarks import landmark_names, landmark_positions
from mocap_io.landmarks.name_matching import SIDES
from mocap_io.landmarks.positions import UP, dot, unit
from mocap_io.lazy_recording import with_fields
from mocap_io.places import Arena, Place, floor_axis, floor_of
from mocap_io.readers.c3d import reader as c3d
from mocap_io.readers.c3d.channels import ANALOG, MODEL_OUTPUTS, read_channels
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Floats
from mocap_io.utils.names import subject_name
from mocap_io.utils.units import UNSCALED

ANGLES, COLUMNS, POSITIONS, SPEEDS = "Joint angles", "Columns", "Positions", "Speeds"
DISTANCES = "Distances"
SCALED = "scaled pixels"  # the `units` of a take from `to_scale`, whose points are in centimetres
MAX_POINTS_WITH_DISTANCES = 40
KINDS = (ANGLES, MODEL_OUTPUTS, ANALOG, COLUMNS, POSITIONS, SPEEDS, DISTANCES)
DEGREES = "deg"


class Signal(NamedTuple):
    """One curve that a take offers.

    Attributes:
        kind: the heading under which it is listed.
        unit: empty if none is known.
        values: computes one value for each frame, or for an analog channel several.
    """

    kind: str
    unit: str
    values: Callable[[], Floats]


def available_signals(
    take: Recording, original: Callable[[], bytes] = bytes, arena: Arena | None = None
) -> dict[str, Signal]:
    """The signals of `take` by name. `original` gives the content of the file that it came from."""
    take, places = to_scale(take, arena or Arena())
    signals = _joint_angles(take) | _file_channels(take, original)
    units = take.column_units or [""] * len(take.column_names)
    for at, name in enumerate(take.column_names):
        signals[name] = Signal(COLUMNS, units[at], partial(_column, take, at))
    for name, values in take.extra_columns.items():
        signals.setdefault(name, Signal(COLUMNS, "", partial(np.asarray, values)))
    for at, point in enumerate(take.point_names):
        for axis, letter in enumerate("xy" if take.planar else "xyz"):
            track = Signal(POSITIONS, length_unit(take), partial(_coordinate, take, at, axis))
            signals.setdefault(f"{point}.{letter}", track)
    paths = available_paths(take)
    for name, path in paths.items():
        speed = Signal(SPEEDS, f"{length_unit(take)}/s", partial(_speed, path, take.fps))
        signals.setdefault(f"{name} speed", speed)
    fixed = [] if take.landmarks else objects(take)
    moving = [name for name in paths if name not in fixed] if not take.landmarks else [BODY]
    for name in moving[:MAX_POINTS_WITH_DISTANCES]:
        gaps = {place.name: partial(_to_place, take, paths[name], place) for place in places}
        gaps |= {other: partial(_to_point, paths[name], paths[other]) for other in fixed}
        for other, gap in gaps.items():
            signals.setdefault(f"{name} to {other}", Signal(DISTANCES, length_unit(take), gap))
    return signals


def to_scale(take: Recording, arena: Arena) -> tuple[Recording, tuple[Place, ...]]:
    """A take in pixels, and its places, in centimetres if it has a scale."""
    places, scale = arena
    if not scale or take.units not in UNSCALED:
        return take, places
    # Only a flat take is still known to be a picture when its unit is no longer the pixel.
    is_picture = floor_axis(take)[0] == 1
    points = take.points * np.array([scale, scale, scale * (not is_picture)], np.float32)
    return with_fields(take, points=points, units=SCALED, planar=is_picture), tuple(
        Place(name, tuple((scale * x, scale * y) for x, y in corners), scale * radius)
        for name, corners, radius in places
    )


def length_unit(take: Recording) -> str:
    """The unit of the take's points."""
    if take.units == SCALED:
        return "cm"
    return take.units if take.units in UNSCALED else "m"


def _column(take: Recording, at: int) -> Floats:
    return take.columns[:, at]


def _coordinate(take: Recording, at: int, axis: int) -> Floats:
    return take.points[:, at, axis]


def _speed(path: Callable[[], Floats], fps: float) -> Floats:
    return speeds(path(), fps)


def _to_place(take: Recording, path: Callable[[], Floats], place: Place) -> Floats:
    return place.distance(floor_of(take, path()))


def _to_point(path: Callable[[], Floats], other: Callable[[], Floats]) -> Floats:
    """The other point is fixed, and may be hidden by the very animal that is at it."""
    return np.linalg.norm(path() - np.nanmedian(other(), axis=0), axis=1)


def _file_channels(take: Recording, original: Callable[[], bytes]) -> dict[str, Signal]:
    """In a file of several people, a take has its own person's outputs without their prefix."""
    if take.format != c3d.FORMAT or not (content := original()):
        return {}
    channels = read_channels(content, take.name)
    subjects = {channel.name.rpartition(":")[0] for channel in channels} - {""}
    own = {name for name in subjects if take.name.endswith(subject_name("", name))}
    own = own or (subjects if len(subjects) == 1 else set())
    signals: dict[str, Signal] = {}
    for name, kind, own_unit, values in channels:
        subject, _, short = name.rpartition(":")
        is_short = subject in own and short not in signals
        signals[short if is_short else name] = Signal(kind, own_unit, values)
    return signals


def _bend(a: Floats, b: Floats, c: Floats, d: Floats) -> Floats:
    """The angle between the lines from a to b and from c to d."""
    return np.degrees(np.arccos(np.clip(dot(unit(b - a), unit(d - c)), -1, 1)))


def _lean(low: Floats, high: Floats) -> Floats:
    return _bend(low, high, 0 * UP, UP)


def _swing(top: Floats, base: Floats, left: Floats, right: Floats, a: Floats, b: Floats) -> Floats:
    """How far the line from a to b points forward of that from top to base, seen from the side."""
    leftward = unit(left - right)
    forward = unit(np.cross(base - top, leftward))
    return np.degrees(np.arctan2(dot(b - a, forward), dot(b - a, np.cross(leftward, forward))))


def _dorsiflexion(knee: Floats, ankle: Floats, heel: Floats, toe: Floats) -> Floats:
    return _bend(knee, ankle, heel, toe) - 90


# Each angle's function, and the landmarks that it is given. {} stands for the side.
_ANGLES: Mapping[str, tuple[Callable[..., Floats], str]] = {
    "trunk lean": (_lean, "pelvis chest"),
    "{} shoulder angle": (_bend, "chest pelvis {}_shoulder {}_elbow"),
    "{} elbow angle": (_bend, "{}_shoulder {}_elbow {}_elbow {}_wrist"),
    "{} hip angle": (_bend, "chest pelvis {}_hip {}_knee"),
    "{} hip flexion": (_swing, "chest pelvis left_hip right_hip {}_hip {}_knee"),
    "{} knee angle": (_bend, "{}_hip {}_knee {}_knee {}_ankle"),
    "{} ankle angle": (_bend, "{}_knee {}_ankle {}_ankle {}_toe"),
    "{} ankle dorsiflexion": (_dorsiflexion, "{}_knee {}_ankle {}_heel {}_toe"),
}


def _joint_angles(take: Recording) -> dict[str, Signal]:
    present = set(landmark_names(take))
    positions = cache(partial(landmark_positions, take))

    def angle(function: Callable[..., Floats], landmarks: Sequence[str]) -> Floats:
        return function(*(positions()[name] for name in landmarks))

    signals = {}
    for name, (function, needs) in _ANGLES.items():
        for side in SIDES:
            landmarks = needs.replace("{}", side).split()
            if present.issuperset(landmarks) and not (take.planar and function is _swing):
                values = partial(angle, function, landmarks)
                signals[name.format(side)] = Signal(ANGLES, DEGREES, values)
    return signals
