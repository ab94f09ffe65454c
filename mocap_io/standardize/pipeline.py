"""From a take as its file has it to one in metres, Y up, with its landmarks found."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from mocap_io.errors import InputError, NothingSeenError
from mocap_io.landmarks.name_matching import NameTable
from mocap_io.readers.acclaim import amc
from mocap_io.readers.table.timeline import GUESSED_UNIT_NOTE
from mocap_io.recording import Recording
from mocap_io.standardize.body import LANDMARK_NOTE, find_body, sampled_frames
from mocap_io.standardize.likelihood import has_likelihoods, with_min_likelihood
from mocap_io.standardize.points_from_columns import (
    coordinate_columns,
    with_points,
    without_empty_columns,
)
from mocap_io.standardize.subjects import find_people, own_names, person_alone, without_subjects
from mocap_io.standardize.units_and_up_axis import (
    AXES,
    UNIT_NOTE,
    backward_feet,
    conversion,
    detect_units,
    detect_up_axis,
    image_up_axis,
)
from mocap_io.utils import limits
from mocap_io.utils.arrays import Bools, Floats
from mocap_io.utils.gaps import MAX_FILLED_SECONDS, in_long_gap
from mocap_io.utils.names import is_unnamed, listed
from mocap_io.utils.units import IMAGE_UNITS, METERS, known_unit, meters_per

ASSUMED_FPS = 100.0  # for a file with no rate, where it is shown until the user gives one
UNITS = tuple(METERS)
UP_AXES = tuple(AXES)

_STATE_SCREEN_AXES = ("C3D", "BVH", amc.FORMAT)
_FRAMES_AT_ONCE = 1024
_RATE_NOTE = "The file states no frame rate"
GAP_NOTE = "Gaps in"
PEOPLE_NOTE = "The file holds"


@dataclass(frozen=True)
class Overrides:
    """What the user knows better than the file.

    Attributes:
        fps: only for files that state no rate.
        assumed_fps: for files that would otherwise be refused for want of a rate.
        together: whether a file's individuals stay in one take.
        true_fps: the rate of every file, even of one that states another.
    """

    fps: float | None = None
    units: str | None = None
    up_axis: str | None = None
    names: NameTable | None = None
    assumed_fps: float | None = None
    min_likelihood: float | None = None
    together: bool = False
    true_fps: float | None = None

    def __post_init__(self) -> None:
        if self.min_likelihood is not None and not 0 <= self.min_likelihood <= 1:
            raise InputError(f"{self.min_likelihood:g} is not a likelihood. Give one from 0 to 1.")
        for fps in (self.fps, self.true_fps):
            if fps is not None and not limits.is_rate(fps):
                raise InputError(f"{fps:g} is not a frame rate. Give frames a second, as in 120.")
        if self.units and not known_unit(self.units):
            raise InputError(f"{self.units!r} is not a unit. Use one of {', '.join(UNITS)}.")
        if self.up_axis and self.axis not in AXES:
            raise InputError(f"{self.up_axis!r} is not an axis. Use one of {', '.join(UP_AXES)}.")

    @property
    def axis(self) -> str:
        """The up axis as a key of `AXES`, or empty if none was given."""
        return (self.up_axis or "").lower().lstrip("+")


def standardize(raw: Recording, overrides: Overrides | None = None, file: str = "") -> Recording:
    """A reader's take in metres with Y up, with its landmarks. `file` is named in messages.

    The points are converted in place, since they may fill much of memory.
    """
    overrides, file = overrides or Overrides(), file or raw.name
    take = _with_rate(raw, overrides, file)
    is_table = bool(take.column_names) and not take.point_names
    if is_table:
        take = without_empty_columns(with_points(take, overrides.names) or take)
        if not take.point_names:
            return with_gap_note(replace(take, units="", up_axis="", bones=()))
        take = _with_likely_points(take, overrides.min_likelihood, np.eye(3), file)
    take, seen = _without_unseen_points(take, file, keep=is_table)
    if people := find_people(take.point_names, by_size=not is_table):
        note = f"{PEOPLE_NOTE} {len(people)} people, each analysed alone: {listed(list(people))}."
        take = replace(take, notes=(*take.notes, note))
        person, own = next(iter(people.items()))
        names = own_names(take.point_names, person, own)
        found, notes = find_body(take, names, own, seen, overrides.names)
        landmarks = {name: tuple(own[at] for at in indices) for name, indices in found.items()}
    else:
        take = without_subjects(take)
        own = list(range(len(take.point_names)))
        landmarks, notes = find_body(take, list(take.point_names), own, seen, overrides.names)

    sample = sampled_frames(take.points, seen)
    units = known_unit(overrides.units or "")
    if not units:
        stated = take.units or ("px" if take.planar else "")
        units, unit_notes = detect_units(sample, landmarks, stated, bool(take.bones))
        notes += unit_notes
    if take.planar or take.units in IMAGE_UNITS:
        up_axis = _chosen_axis(take, overrides) or image_up_axis(
            sample, landmarks, take.units or "px"
        )
    elif not (up_axis := overrides.axis):
        # Without a body to judge by, an export's own convention is the best evidence.
        is_given = take.up_axis and not landmarks and take.format not in _STATE_SCREEN_AXES
        metric = sample * meters_per(units)
        up_axis = take.up_axis if is_given else detect_up_axis(metric, landmarks, take.up_axis)
    notes += () if take.planar else backward_feet(sample, landmarks)
    _transform(take.points, conversion(units, up_axis))
    take = replace(take, landmarks=landmarks, up_axis=up_axis, notes=take.notes + notes)
    return with_gap_note(_with_units(take, units), seen)


def with_overrides(
    recording: Recording,
    *,
    fps: float | None = None,
    units: str | None = None,
    up_axis: str | None = None,
    min_likelihood: float | None = None,
    true_fps: float | None = None,
) -> Recording:
    """A loaded take as if it had been loaded with these arguments of `load`, without its file."""
    overrides = Overrides(fps, units, up_axis, min_likelihood=min_likelihood, true_fps=true_fps)
    take = _with_rate(recording, overrides, recording.name)
    if min_likelihood is not None and has_likelihoods(take):
        matrix = conversion(take.units, take.up_axis)
        take = _with_likely_points(take, min_likelihood, matrix, take.name)
    if take.fps != recording.fps or take.points is not recording.points:
        take = with_gap_note(without_notes(take, GAP_NOTE))
    units = known_unit(units or "") or take.units
    up_axis = _chosen_axis(take, overrides) or take.up_axis
    if not take.point_names or (units, up_axis) == (take.units, take.up_axis):
        return take
    points = take.points.copy()
    undone = np.linalg.inv(conversion(take.units, take.up_axis))
    _transform(points, undone @ conversion(units, up_axis))
    take = take if units == take.units else without_notes(take, UNIT_NOTE)
    return replace(_with_units(take, units), points=points, up_axis=up_axis)


def split_people(take: Recording, overrides: Overrides) -> list[Recording]:
    """One recording for each person in a standardized take."""
    recordings = []
    for person, own in find_people(take.point_names, by_size=not coordinate_columns(take)).items():
        alone = person_alone(without_notes(take, GAP_NOTE, LANDMARK_NOTE), person, own)
        seen = ~np.isnan(alone.points[:, :, 0])
        names, every = list(alone.point_names), list(range(len(own)))
        landmarks, notes = find_body(alone, names, every, seen, overrides.names)
        alone = replace(alone, landmarks=landmarks, notes=alone.notes + notes)
        recordings.append(with_gap_note(alone, seen))
    return recordings or [take]


def assumed_rate(take: Recording) -> bool:
    """Whether neither the file, nor its format, nor the user gave the take's frame rate."""
    return take.format != amc.FORMAT and any(note.startswith(_RATE_NOTE) for note in take.notes)


def _with_rate(take: Recording, overrides: Overrides, file: str) -> Recording:
    fps = overrides.true_fps or overrides.fps
    if limits.is_rate(take.fps):
        if fps is None:
            return take
        if math.isclose(fps, take.fps, rel_tol=1e-4):
            return without_notes(take, _RATE_NOTE) if assumed_rate(take) else take
        if take.fps_stated:
            stated = f"The file states {take.fps:g} frames a second"
            if not overrides.true_fps:
                note = f"{stated}, so {fps:g} was not used; --true-fps would overrule it."
                return replace(take, notes=(*take.notes, note))
            take = replace(take, notes=(*take.notes, f"{stated}, which was corrected by hand."))
    if fps is not None:
        take = without_notes(take, _RATE_NOTE, GUESSED_UNIT_NOTE)
        return replace(take, fps=float(fps), fps_stated=False)
    assumed = amc.DEFAULT_FPS if take.format == amc.FORMAT else overrides.assumed_fps
    if not assumed:
        what = "no usable frame rate" if take.point_names else "no time column to give the rate"
        kind = "file" if take.format == "table" or take.point_names else f"{take.format} file"
        raise InputError(f"{file}: the {kind} has {what}. Give the frame rate (--fps).")
    note = f"{_RATE_NOTE}; {assumed:g} a second is assumed."
    return replace(take, fps=float(assumed), fps_stated=False, notes=(*take.notes, note))


def _with_units(take: Recording, units: str) -> Recording:
    """An Acclaim take's translations are in one unit for all skeletons, so they follow."""
    if take.format == amc.FORMAT and units != take.units:
        factor = meters_per(units) / meters_per(take.units)
        take = replace(take, columns=amc.scaled_lengths(take.columns, take.column_names, factor))
    return replace(take, units=units)


def _chosen_axis(take: Recording, overrides: Overrides) -> str:
    """A flat take can only be turned upside down, whatever was chosen for the takes beside it."""
    return "" if take.planar and overrides.axis not in ("y", "-y") else overrides.axis


def _with_likely_points(
    take: Recording, threshold: float | None, matrix: Floats, file: str
) -> Recording:
    likely = with_min_likelihood(take, threshold, matrix)
    if likely is not take and np.isnan(likely.points).all() and not np.isnan(take.points).all():
        raise NothingSeenError(
            f"{file}: no point is as likely as the minimum. Lower it (--min-likelihood)."
        )
    return likely


def _without_unseen_points(take: Recording, file: str, keep: bool) -> tuple[Recording, Bools]:
    """The take, and which of its points are seen in which frames.

    With `keep` the unseen ones are only noted, so that a table has the points that it lists.
    """
    seen = ~np.isnan(take.points[:, :, 0])
    kept = seen.any(axis=0)
    if not kept.any():
        raise NothingSeenError(
            f"{file}: no valid marker positions. Export the take with its markers."
        )
    if kept.all() or (take.bones and not keep):
        return take, seen
    names = np.array(take.point_names, object)
    if keep:
        note = f"Not used, as they are missing throughout: {listed(list(names[~kept]))}."
        return replace(take, notes=(*take.notes, note)), seen
    note = f"Dropped, as they are missing throughout: {listed(list(names[~kept]), 12)}."
    points = take.points.compress(kept, axis=1)
    take = replace(take, points=points, point_names=tuple(names[kept]), notes=(*take.notes, note))
    return take, seen[:, kept]


def _transform(points: Floats, matrix: Floats) -> None:
    matrix = matrix.astype(np.float32)
    for start in range(0, len(points), _FRAMES_AT_ONCE):
        part = points[start : start + _FRAMES_AT_ONCE]
        part[:] = (part.reshape(-1, 3) @ matrix).reshape(part.shape)


def without_notes(take: Recording, *openings: str) -> Recording:
    """The take without the notes that start with any of `openings`."""
    return replace(take, notes=tuple(note for note in take.notes if not note.startswith(openings)))


def with_gap_note(take: Recording, seen: Bools | None = None) -> Recording:
    """The take with a note on its gaps, if it has any. `seen` saves finding them."""
    if seen is None:
        seen = ~np.isnan(take.points[:, :, 0] if take.point_names else take.columns)
    names = take.point_names or take.column_names
    is_gappy = seen.any(axis=0) & ~seen.all(axis=0)
    gappy = [at for at in np.flatnonzero(is_gappy) if not is_unnamed(names[at])]
    if not gappy:
        return take
    note = f"{GAP_NOTE} {len(gappy)} of {len(names)} {'points' if take.point_names else 'columns'}"
    if long := [names[at] for at in gappy if in_long_gap(~seen[:, at], take.fps).any()]:
        note += (
            f". Those over {MAX_FILLED_SECONDS:g} s, in {listed(long, 4)}, "
            "stay unlabelled if a channel needs them."
        )
    else:
        note += ", all short enough to interpolate."
    note += f" {percent_tracked(seen, names)}% is tracked."
    return replace(take, notes=(*take.notes, note))


def percent_tracked(seen: Bools, names: Sequence[str]) -> int:
    """How much of (frames, names) is `seen`, rounded down, without strays and those never seen."""
    counted = seen.any(axis=0) & ~np.array(list(map(is_unnamed, names)), bool)
    counts = seen.sum(axis=0)[counted if counted.any() else slice(None)]
    return int(100 * counts.sum() // max(len(counts) * len(seen), 1))


def noted_percent_tracked(take: Recording) -> int | None:
    """As `percent_tracked`, without reading the motion; None if the take's notes do not tell."""
    if not (note := next((each for each in take.notes if each.startswith(GAP_NOTE)), "")):
        return 100 if take.format else None
    found = re.search(r"(\d+)% is tracked\.$", note)
    return int(found[1]) if found else None
