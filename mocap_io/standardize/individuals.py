"""Several animals or people as one take, and each of them out of it again."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mocap_io.recording import Recording
from mocap_io.standardize.body import LANDMARK_NOTE, find_body
from mocap_io.standardize.likelihood import min_likelihood_of
from mocap_io.standardize.pipeline import (
    GAP_NOTE,
    PEOPLE_NOTE,
    with_gap_note,
    with_overrides,
    without_notes,
)
from mocap_io.standardize.subjects import person_alone
from mocap_io.utils import limits
from mocap_io.utils.arrays import Floats
from mocap_io.utils.names import SCENERY, listed

TOGETHER_NOTE = "Kept together in one take"


def is_scenery(take: Recording, file_name: str) -> bool:
    """Whether the take holds the points of its file that belong to nobody."""
    return take.name == f"{file_name}.{SCENERY}"


def side_by_side(takes: Sequence[Recording], name: str) -> Recording:
    """A file's subjects as one take called `name`, to describe or convert the file."""
    whole = _joined(takes, name)
    subjects = listed(list(whole.individuals))
    note = f"The file holds {len(takes)} takes, each analysed alone: {subjects}."
    notes = (note, *whole.notes)
    return replace(whole, notes=notes, individuals={}, extra_columns={}, aliases={})


def together(takes: Sequence[Recording], name: str) -> Recording:
    """A file's subjects, and any scenery, as one take called `name` that is analysed whole."""
    if len(takes) == 1:
        return takes[0]
    first = takes[0]
    # Each was judged alone, but their distances need one unit and one up axis.
    alike = [with_overrides(take, units=first.units, up_axis=first.up_axis) for take in takes]
    whole = without_notes(_joined(alike, name), GAP_NOTE, PEOPLE_NOTE, LANDMARK_NOTE)
    if len(whole.individuals) > 1:
        note = f"{TOGETHER_NOTE}: {listed(list(whole.individuals))}."
        whole = replace(whole, notes=(note, *whole.notes), landmarks={})
    else:
        whole = replace(whole, individuals={})
    # Only the count of hidden points differs between the subjects' notes on likelihood.
    whole = with_overrides(whole, min_likelihood=min_likelihood_of(first))
    return with_gap_note(without_notes(whole, GAP_NOTE))


def individual_takes(take: Recording) -> list[Recording]:
    """Each individual of a take as a take of its own, with its own names and landmarks.

    A take without `individuals` is given back as it is.
    """
    takes = []
    for who, own in take.individuals.items():
        if not own:
            continue
        alone = replace(person_alone(take, who, list(own)), individuals={})
        names, seen = list(alone.point_names), ~np.isnan(alone.points[:, :, 0])
        landmarks, _ = find_body(alone, names, list(range(len(own))), seen, None)
        takes.append(replace(alone, landmarks=landmarks))
    return takes or [take]


def _joined(takes: Sequence[Recording], name: str) -> Recording:
    """The subjects on one clock. Where there are several, each one's name is before its points'."""
    subjects = [take.name.removeprefix(name).removeprefix(".") for take in takes]
    is_crowd = sum(who != SCENERY for who in subjects) > 1
    prefixes = [f"{who}:" if is_crowd and who != SCENERY else "" for who in subjects]
    first_frame = min(take.first_frame for take in takes)
    delays = [take.first_frame - first_frame for take in takes]
    frames = max(delay + take.frames for delay, take in zip(delays, takes, strict=True))
    starts = np.cumsum([0, *(len(take.point_names) for take in takes)]).tolist()
    limits.check_size(name, frames, starts[-1])

    def padded(values: Floats, delay: int) -> Floats:
        whole = np.full((frames, *values.shape[1:]), np.nan, values.dtype)
        whole[delay : delay + len(values)] = values
        return whole

    each = list(zip(takes, prefixes, delays, strict=True))
    return replace(
        takes[0],
        name=name,
        first_frame=first_frame,
        points=np.hstack([padded(take.points, delay) for take, _, delay in each]),
        point_names=tuple(who + point for take, who, _ in each for point in take.point_names),
        columns=np.hstack([padded(take.columns, delay) for take, _, delay in each]),
        column_names=tuple(who + column for take, who, _ in each for column in take.column_names),
        column_units=tuple(
            unit for take in takes for unit in take.column_units or [""] * len(take.column_names)
        ),
        extra_columns={
            who + column: padded(values, delay)
            for take, who, delay in each
            for column, values in take.extra_columns.items()
        },
        aliases={},
        bones=tuple(
            (first + start, first + end)
            for take, first in zip(takes, starts, strict=False)
            for start, end in take.bones
        ),
        individuals={
            who: tuple(range(start, end))
            for who, start, end in zip(subjects, starts, starts[1:], strict=False)
            if who != SCENERY
        },
        notes=tuple(dict.fromkeys(note for take in takes for note in take.notes)),
    )
