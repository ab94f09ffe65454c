"""Tables whose columns are the x, y and perhaps z of points."""

import re
from dataclasses import replace

import numpy as np

from mocap_io.landmarks.name_matching import NameTable, find_landmarks
from mocap_io.readers.markers import mark_gaps
from mocap_io.readers.sensor_files import sensor_in
from mocap_io.readers.table.headings import coordinate, coordinate_groups, likelihood, words
from mocap_io.recording import Recording
from mocap_io.standardize.lookalikes import look_like_angles, look_like_sensors
from mocap_io.standardize.subjects import find_people, own_names
from mocap_io.standardize.units_and_up_axis import count_limbs, has_limbs
from mocap_io.utils.arrays import Floats
from mocap_io.utils.names import distinct, listed
from mocap_io.utils.units import known_unit

_INERTIAL = re.compile(r"acc|gyr|magn|grav|imu", re.IGNORECASE)
_NO_PLACE = re.compile(
    r"rotation|orientation|angle|angular|euler|quat|veloc|accel|force|torque|moment|power|jerk",
    re.IGNORECASE,
)
_NO_PLACE_WORDS = frozenset(
    {"rot", "vel", "acc", "gyr", "gyro", "mag", "ori", "ang", "omega", "speed", "scale", "std"}
    | {"dq", "dv", "dir", "direction", "grf", "emg", "offset", "bias", "sensor"}
)
# The letters that, joined to an axis as in ax or root.rx, make it another quantity's.
_NO_PLACE_LETTERS = frozenset("acdfgmoqrvw")
_SAMPLED_FRAMES = 200
Groups = dict[str, list[int]]


def with_points(table: Recording, extra: NameTable | None) -> Recording | None:
    """The table with points as well as columns; None if no columns are positions.

    Angles and accelerations also come in threes. Where no unit shows columns to be positions,
    their names and values must not say otherwise.

    Args:
        table: a take with columns alone. Those of a lost point are set to NaN in place.
        extra: the user's own names for landmarks.
    """
    groups = _candidates(table)
    if sure := {point: own for point, own in groups.items() if _is_position(table, point, own)}:
        groups = sure
    depth = max(map(len, groups.values()), default=0)
    groups = {point: own for point, own in groups.items() if len(own) == depth}
    if not groups or not (sure or _may_be_positions(table, groups, extra)):
        return None
    points = _points(table.columns, groups)
    for index, own in enumerate(groups.values()):
        table.columns[np.flatnonzero(np.isnan(points[:, index, 0]))[:, None], own] = np.nan
    names = distinct(
        map(_point_name, groups, [table.column_names[own[0]] for own in groups.values()])
    )
    aliases = {
        f"{point}.{axis}": f"{name}.{axis}"
        for point, name in zip(groups, names, strict=True)
        for axis in "xyz"
        if point and point != name
    }
    first = next(iter(groups.values()))[0]
    return replace(
        table,
        points=points,
        point_names=names,
        planar=not np.nansum(np.abs(points[:, :, 2])),
        units=known_unit(_unit(table, first)) or table.units,
        bones=tuple(bone for bone in table.bones if max(bone) < len(names)),
        aliases={**table.aliases, **aliases},
    )


def coordinate_columns(take: Recording) -> Groups:
    """For each point that a table's columns give, the indices of its x, y and perhaps z.

    The other columns hold what the points do not, such as angles.
    """
    groups = coordinate_groups(take.column_names) if take.point_names else {}
    named = {_point_name(point, take.column_names[own[0]]): own for point, own in groups.items()}
    points = set(take.point_names)
    return {
        name: own
        for name, own in named.items()
        if name in points and _prefix(take.column_names[own[0]]) not in _NO_PLACE_LETTERS
    }


def without_empty_columns(take: Recording) -> Recording:
    """The take without columns that hold nothing, with a note unless they are a point's."""
    empty = np.all(np.isnan(take.columns), axis=0)
    if not empty.any():
        return take
    names = np.array(take.column_names, object)
    note = f"Left out, as they are empty: {listed(list(names[empty]))}."
    return replace(
        take,
        columns=take.columns.compress(~empty, axis=1),
        column_names=tuple(names[~empty]),
        column_units=tuple(np.array(take.column_units, object)[~empty[: len(take.column_units)]]),
        notes=take.notes if take.point_names else (*take.notes, note),
    )


def _unit(table: Recording, column: int) -> str:
    return table.column_units[column] if table.column_units else ""


def _prefix(heading: str) -> str:
    found = coordinate(heading)
    return found.prefix if found else ""


def _point_name(point: str, heading: str) -> str:
    """OpenSim writes a marker's position as a translation: R.ASIS_tx."""
    return (point[:-1].rstrip(" ._:/-") if _prefix(heading) == "t" else point) or "point"


def _candidates(table: Recording) -> Groups:
    """The groups of coordinates that neither their unit nor their name rules out."""
    groups = coordinate_groups(table.column_names)
    is_all = sum(map(len, groups.values())) == len(table.column_names)
    found = {}
    for point, own in groups.items():
        unit, prefix = _unit(table, own[0]), _prefix(table.column_names[own[0]])
        # Among joint angles, pelvis_tx is one more degree of freedom.
        is_other = prefix in _NO_PLACE_LETTERS or (prefix == "t" and not is_all)
        is_other = is_other or (not known_unit(unit) if unit else _names_no_place(point))
        if not is_other:
            found[point] = own
    return found


def _names_no_place(point: str) -> bool:
    return bool(_NO_PLACE.search(point) or _NO_PLACE_WORDS.intersection(words(point)))


def _is_position(table: Recording, point: str, own: list[int]) -> bool:
    """Whether a unit of length, a likelihood or the word "position" settles it."""
    heading = table.column_names[own[0]]
    if _unit(table, own[0]) or {"pos", "position"}.intersection(words(heading)):
        return True
    return any(
        name.startswith(point) or name.endswith(point)
        for name in table.extra_columns
        if point in name and (found := likelihood(name)) and found[0] == point
    )


def _may_be_positions(table: Recording, groups: Groups, extra: NameTable | None) -> bool:
    names = list(groups)
    sample = _points(table.columns[:: -(-table.frames // _SAMPLED_FRAMES)], groups)
    if np.isnan(sample).all():
        return False
    person, own = next(iter(find_people(names).items()), ("", list(range(len(names)))))
    found = find_landmarks(own_names(names, person, own) if person else names, extra=extra)
    if has_limbs(sample[:, own], found):
        return True
    every = coordinate_groups(table.column_names)
    is_inertial = any(map(_INERTIAL.search, every)) or bool(set(every) & {"g", "w", "gx"})
    if is_inertial or (names == [""] and sensor_in(table.name)):
        return False
    if len(groups[names[0]]) == 2:
        return True
    if count_limbs(sample[:, own], found) >= 4 or look_like_angles(names, sample):
        return False
    return not look_like_sensors([table.columns[:, own] for own in groups.values()], table.fps)


def _points(columns: Floats, groups: Groups) -> Floats:
    points = np.zeros((len(columns), len(groups), 3), np.float32)
    for index, own in enumerate(groups.values()):
        points[:, index, : len(own)] = columns[:, own]
    # Some trackers put a point that they have lost at (-1, -1).
    mark_gaps(points, (points[..., 0] == -1) & (points[..., 1] == -1))
    return points
