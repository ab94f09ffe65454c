"""From a take as its file has it to one in metres, Y up, with its landmarks found."""

import math
from dataclasses import dataclass, replace

import numpy as np

from mocap_io import limits
from mocap_io.arrays import Bools, Floats
from mocap_io.errors import InputError
from mocap_io.gaps import LONGEST_FILLED_SECONDS, in_long_gap
from mocap_io.landmarks.naming import Landmarks, NameTable, find_landmarks
from mocap_io.names import distinct, is_unnamed, listed
from mocap_io.orientation import AXES, detect_units, detect_up_axis
from mocap_io.readers import amc
from mocap_io.recording import Recording
from mocap_io.units import METERS, meters_per, unit_symbol

_SAMPLED_FRAMES = 300
_FRAMES_AT_ONCE = 8192
_FEWEST_POINTS_OF_A_PERSON = 8


@dataclass(frozen=True)
class Overrides:
    """What the user knows better than the file. `fps` is only for files that state no rate."""

    fps: float | None = None
    units: str | None = None
    up_axis: str | None = None
    names: NameTable | None = None

    def __post_init__(self) -> None:
        if self.fps is not None and not limits.is_rate(self.fps):
            raise InputError(f"{self.fps:g} is not a frame rate. Give frames a second, as in 120.")
        if self.units and not unit_symbol(self.units):
            raise InputError(f"{self.units!r} is not a unit. Use one of {', '.join(METERS)}.")
        if self.up_axis and self.up_axis.lower().lstrip("+") not in AXES:
            raise InputError(f"{self.up_axis!r} is not an axis. Use one of {', '.join(AXES)}.")


def standardize(raw: Recording, overrides: Overrides | None = None, file: str = "") -> Recording:
    """The whole take. Its points are converted in place, since they may fill much of memory."""
    overrides, file = overrides or Overrides(), file or raw.name
    take = _with_rate(raw, overrides.fps, file)
    if take.column_names and not take.point_names:
        return replace(take, notes=take.notes + _gap_notes(~np.isnan(take.columns), take.fps))
    take = _without_unseen_points(take, file)
    seen = ~np.isnan(take.points[:, :, 0])
    people = _people(take.point_names)
    if len(people) > 1:
        note = f"The file holds {len(people)} people, each analysed alone: {listed(list(people))}."
        take = replace(take, notes=(*take.notes, note))
    else:
        take = replace(take, point_names=_without_subjects(take.point_names))
    own = next(iter(people.values())) if len(people) > 1 else list(range(len(take.point_names)))
    landmarks = _landmarks(take, own, seen, overrides)

    frames = np.flatnonzero(seen.any(axis=1))
    sample = take.points[frames[:: -(-len(frames) // _SAMPLED_FRAMES)]].astype(float)
    units, notes = unit_symbol(overrides.units or ""), take.notes
    if not units:
        units, unit_notes = detect_units(sample, landmarks, take.units, bool(take.bones))
        notes += unit_notes
    up_axis = (overrides.up_axis or "").lower().lstrip("+")
    up_axis = up_axis or detect_up_axis(sample * meters_per(units), landmarks, take.up_axis)
    _convert(take.points, meters_per(units), up_axis)
    notes += _gap_notes(seen[:, [not is_unnamed(name) for name in take.point_names]], take.fps)
    if not landmarks:
        notes += ("No point names were recognised as body landmarks; a landmarks file adds them.",)
    return replace(take, landmarks=landmarks, units=units, up_axis=up_axis, notes=notes)


def split_people(take: Recording, overrides: Overrides) -> list[Recording]:
    """One recording for each person in a standardized take, named `take.person`."""
    people = _people(take.point_names)
    if len(people) < 2:
        return [take]
    recordings = []
    for person, own in people.items():
        position = {old: new for new, old in enumerate(own)}
        columns = [at for at, name in enumerate(take.column_names) if name.startswith(f"{person}:")]
        alone = replace(
            take,
            name=f"{take.name}.{''.join(c if c.isalnum() else '_' for c in person)}",
            points=take.points[:, own],
            point_names=_without_subjects(tuple(take.point_names[at] for at in own)),
            columns=take.columns[:, columns],
            column_names=_without_subjects(tuple(take.column_names[at] for at in columns)),
            bones=tuple(
                (position[start], position[end])
                for start, end in take.bones
                if start in position and end in position
            ),
        )
        seen = ~np.isnan(alone.points[:, :, 0])
        landmarks = _landmarks(alone, list(range(len(own))), seen, overrides)
        recordings.append(replace(alone, landmarks=landmarks))
    return recordings


def _with_rate(take: Recording, fps: float | None, file: str) -> Recording:
    if limits.is_rate(take.fps):
        if fps is None or math.isclose(fps, take.fps, rel_tol=1e-4):
            return take
        if take.fps_stated:
            note = f"The file states {take.fps:g} frames a second, so {fps:g} was not used."
            return replace(take, notes=(*take.notes, note))
    if fps is not None:
        return replace(take, fps=float(fps), fps_stated=False)
    if take.format != amc.FORMAT:
        what = "no usable frame rate" if take.point_names else "no time column to give the rate"
        raise InputError(f"{file}: the file has {what}. Give the frame rate (--fps).")
    note = f"AMC files state no frame rate; {amc.USUAL_FPS:g} a second is assumed."
    return replace(take, fps=amc.USUAL_FPS, fps_stated=False, notes=(*take.notes, note))


def _without_unseen_points(take: Recording, file: str) -> Recording:
    unseen = np.isnan(take.points[:, :, 0]).all(axis=0)
    if unseen.all():
        raise InputError(f"{file}: no valid marker positions. Export the take with its markers.")
    if take.bones or not unseen.any():
        return take
    names = np.array(take.point_names, object)
    note = f"Dropped, as they are missing throughout: {listed(list(names[unseen]), 12)}."
    return replace(
        take,
        points=take.points.compress(~unseen, axis=1),
        point_names=tuple(names[~unseen]),
        notes=(*take.notes, note),
    )


def _people(names: tuple[str, ...]) -> dict[str, list[int]]:
    """The points under each `Subject:` prefix that is a person and not a prop."""
    groups: dict[str, list[int]] = {}
    for index, name in enumerate(names):
        if subject := name.rpartition(":")[0]:
            groups.setdefault(subject, []).append(index)
    if len(groups) < 2:
        return groups
    own_names = {key: [names[at].rpartition(":")[2] for at in own] for key, own in groups.items()}
    bodies = {key: own for key, own in groups.items() if find_landmarks(own_names[key])}
    fewest = max(_FEWEST_POINTS_OF_A_PERSON, max(map(len, groups.values())) / 2)
    return {key: own for key, own in groups.items() if key in bodies or len(own) >= fewest}


def _without_subjects(names: tuple[str, ...]) -> tuple[str, ...]:
    """Names without their prefix, except where that would make two alike."""
    short = tuple(name.rpartition(":")[2].strip() or name for name in names)
    if len(set(short)) == len(short):
        return short
    return distinct(s if short.count(s) == 1 else n for s, n in zip(short, names, strict=True))


def _landmarks(take: Recording, own: list[int], seen: Bools, overrides: Overrides) -> Landmarks:
    """The landmarks among the points `own`."""
    names = [take.point_names[at] for at in own]
    starts = {name: index for index, name in enumerate(names)} if take.bones else None
    if take.format == amc.FORMAT:  # An Acclaim bone's point is its far end.
        starts = {take.point_names[end]: start for start, end in take.bones}
    counts = seen.sum(axis=0)[own]
    coverage = np.minimum(counts / max(np.percentile(counts, 75), 1), 1)
    found = find_landmarks(names, bone_starts=starts, coverage=coverage, extra=overrides.names)
    return {name: tuple(own[at] for at in indices) for name, indices in found.items()}


def _convert(points: Floats, meters: float, up_axis: str) -> None:
    order, signs = AXES[up_axis]
    matrix = np.zeros((3, 3), np.float32)
    matrix[order, range(3)] = np.multiply(signs, meters)
    for start in range(0, len(points), _FRAMES_AT_ONCE):
        part = points[start : start + _FRAMES_AT_ONCE]
        part[:] = (part.reshape(-1, 3) @ matrix).reshape(part.shape)


def _gap_notes(seen: Bools, fps: float) -> tuple[str, ...]:
    gappy = np.flatnonzero(~seen.all(axis=0))
    if not len(gappy):
        return ()
    long = sum(bool(in_long_gap(~seen[:, at], fps).any()) for at in gappy)
    note = f"Gaps in {len(gappy)} of {seen.shape[1]} tracks"
    if not long:
        return (f"{note}, all short enough to interpolate.",)
    return (
        f"{note}; {long} with gaps over {LONGEST_FILLED_SECONDS:g} s, "
        "which stay unlabelled where a channel needs them.",
    )
