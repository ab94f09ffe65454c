"""The values of chosen channels, frame by frame and step by step."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from mocap_io.errors import InputError
from mocap_io.lazy_recording import with_fields, without_frames
from mocap_io.preprocess.body_channels import BODY, JOINTS12, Signals, body_channels, joint_channels
from mocap_io.preprocess.downsample import block_average
from mocap_io.preprocess.point_cloud_channels import cloud_features, members
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Floats, Ints
from mocap_io.utils.gaps import fill_short_gaps
from mocap_io.utils.names import listed

CLOUD_KINDS = ("general", "group")
DERIVED = {"joints12": (JOINTS12, joint_channels), "body": (BODY, body_channels)}


@dataclass(frozen=True)
class Selection:
    """Channels, and how they are obtained, which is the same for every take.

    Attributes:
        kind: `joints12`, `body`, a part of the body, `all`, `general`, `group` for several
            individuals, or a comma-separated list.
        names: the channels.
        columns: the names that are read from the takes' columns; the rest are computed.
        points: for `general` and `group`, the points that are used.
        notes: sentences for the user about what was chosen.
        objects: tracked points that never move, and so are not among the `points`.
        footing: the landmarks whose sliding, as on a treadmill, is taken off a body's travel.
    """

    kind: str
    names: tuple[str, ...]
    columns: tuple[str, ...] = ()
    points: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    objects: tuple[str, ...] = ()
    footing: tuple[str, ...] = ()


def channel_features(recording: Recording, selection: Selection, edges: Ints) -> Floats:
    """(steps, names): the channels averaged over the steps between `edges`, NaN in long gaps."""
    if selection.kind in CLOUD_KINDS:
        alone = members_with(recording, selection)
        return np.fmax.reduce([cloud_features(each, selection.points, edges) for each in alone])
    found = {name: block_average(signal, edges) for name, signal in _signals(recording, selection)}
    require(recording, selection.names, list(found), "channel")
    return np.column_stack([found[name] for name in selection.names])


def members_with(take: Recording, selection: Selection) -> list[Recording]:
    """The take, or for a `group` its individuals. Raises `InputError` if any lacks a point."""
    if selection.kind == "group" and not take.individuals:
        raise InputError(
            f"{take.name}: it holds one individual, and the analysis is of several together. "
            "Load it with its file's individuals kept together, or analyse it apart."
        )
    alone = members(take) if selection.kind == "group" else [take]
    for each in alone:
        require(each, selection.points, each.point_names, "point")
    return alone


def channel_frames(recording: Recording, selection: Selection) -> Floats:
    """(frames, names): the channels of any kind but `CLOUD_KINDS`, NaN in long gaps."""
    found = dict(_signals(recording, selection))
    require(recording, selection.names, list(found), "channel")
    return np.column_stack([found[name] for name in selection.names])


def require(take: Recording, needed: Sequence[str], present: Sequence[str], what: str) -> None:
    """Raise `InputError` unless every name that is `needed` is `present` in the take."""
    if lacking := sorted(set(needed) - set(present), key=needed.index):
        raise InputError(
            f"{take.name}: it lacks the {what}{'s' * (len(lacking) > 1)} {listed(lacking)}, which "
            "the analysis uses. Analyse it apart, or choose channels that all the takes have."
        )


def derived_names(take: Recording, kind: str) -> list[str]:
    """The channels of the set `body` or `joints12` that the take's landmarks give."""
    names, compute = DERIVED[kind]
    given = dict(compute(without_frames(take)))
    return [name for name in names if name in given]


def channel_names(take: Recording) -> Iterator[str]:
    """Every name by which a channel of this take can be chosen, its aliases aside."""
    yield from take.column_names
    for kind in DERIVED:
        yield from derived_names(take, kind)
    yield from (f"{point}.{axis}" for point in take.point_names for axis in "xyz")
    yield from take.extra_columns


def _signals(take: Recording, selection: Selection) -> Signals:
    columns = {name: index for index, name in enumerate(take.column_names)}
    computed = set(selection.names) - set(selection.columns)
    for name in selection.columns:
        if (values := _stored_values(take, columns, name)) is not None:
            yield name, values
    for names, compute in DERIVED.values():
        if wanted := computed.intersection(names):
            yield from (signal for signal in compute(take) if signal[0] in wanted)
            computed -= wanted
    for name in computed:
        if (values := _stored_values(take, {}, name)) is not None:
            yield name, values


def _stored_values(take: Recording, columns: dict[str, int], name: str) -> Floats | None:
    """A column or a point's coordinate, under its name or an alias."""
    point, _, axis = name.rpartition(".")
    if name in columns:
        values = np.array(take.columns[:, columns[name]], float)
        if take.bones and name.endswith((".rx", ".ry", ".rz")):
            known = ~np.isnan(values)
            values[known] = np.unwrap(values[known], period=360)
    elif name in take.extra_columns:
        values = np.array(take.extra_columns[name], float)
    elif point in take.point_names and axis in ("x", "y", "z"):
        values = take.points[:, take.point_names.index(point), "xyz".index(axis)]
    elif take.aliases.get(name, name) != name:
        return _stored_values(with_fields(take, aliases={}), columns, take.aliases[name])
    else:
        return None
    return fill_short_gaps(values, take.fps)
