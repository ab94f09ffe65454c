"""Several raters' labels of the same takes, read and laid side by side."""

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from mocap_io.errors import InputError
from mocap_io.labels import Annotations, read_annotations
from mocap_io.labels.table import one_line, with_frames
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Ints
from mocap_io.utils.names import distinct, listed

Labels: TypeAlias = pd.DataFrame | Annotations | str | PathLike
BLANK = 0


class Rater(NamedTuple):
    """One rater's label table, with frames, and point events."""

    segments: pd.DataFrame
    events: pd.DataFrame
    notes: tuple[str, ...] = ()

    @property
    def takes(self) -> set[str]:
        """The takes that have a row, even a blank one."""
        return {*self.segments["recording"], *self.events["recording"]}


def read_raters(
    tables: Iterable[Labels] | Mapping[str, Labels],
    takes: Sequence[Recording],
    tier: str | None = None,
    **reading: Any,
) -> dict[str, Rater]:
    """Return the raters by name: their key, their file's stem, or `rater 1` and so on.

    Args:
        tier: the tier to use, of labels that have several.
        reading: keyword arguments of `read_annotations`, for paths.
    """
    if isinstance(tables, Labels):
        tables = [tables]
    if not isinstance(tables, Mapping):
        tables = list(tables)
        tables = dict(zip(_names(tables), tables, strict=True))
    return {str(n): _rater(str(n), each, takes, tier, reading) for n, each in tables.items()}


def _names(tables: list[Labels]) -> Sequence[str]:
    paths = [Path(each).absolute() for each in tables if isinstance(each, str | PathLike)]
    if len(paths) < len(tables):
        return [f"rater {number}" for number in range(1, len(tables) + 1)]
    stems, folders = [path.stem for path in paths], [path.parent.name for path in paths]
    return distinct(folders if len(set(stems)) < len(set(folders)) == len(paths) else stems)


def _rater(
    name: str, given: Labels, takes: Sequence[Recording], tier: str | None, reading: dict[str, Any]
) -> Rater:
    if isinstance(given, str | PathLike):
        given = read_annotations(given, takes, **reading)
    elif isinstance(given, pd.DataFrame):
        given = _as_annotations(name, given)
    tiers = [each for each in given.tiers if len(given.of_tier(each))] or [""]
    if len(tiers) > 1 and tier not in tiers:
        raise InputError(f"{name}: it has the tiers {listed(tiers)}; name the tier to compare.")
    segments = given.of_tier(tier if tier and len(tiers) > 1 else tiers[0])
    rates = {take.name: take.fps for take in takes}
    mentioned = {str(take) for table in (segments, given.events) for take in table["recording"]}
    if mentioned and mentioned.isdisjoint(rates):
        raise InputError(f"{name}: it labels none of these takes; check the recording column.")
    segments, events = (_cleaned(table, rates) for table in (segments, given.events))
    segments = with_frames(segments, segments["recording"].map(rates).astype(float))
    if segments[["start_frame", "end_frame"]].isna().any(axis=None):
        raise InputError(f"{name}: a row has no start or no end; fill it in.")
    segments = segments.astype({"start_frame": int, "end_frame": int})
    notes = [*given.notes]
    lengths = segments["recording"].map({take.name: take.frames for take in takes})
    is_outside = (segments["start_frame"] < 1) | (segments["end_frame"] > lengths)
    if outside := list(segments["recording"][is_outside].unique()):
        notes.append(f"Labels that run past an end of {listed(outside)} are cut there.")
    return Rater(segments, events, tuple(f"{name}: {note}" for note in notes))


def _as_annotations(name: str, table: pd.DataFrame) -> Annotations:
    if {"recording", "label"} <= set(table):
        if {"start_frame", "end_frame"} <= set(table) or {"start_s", "end_s"} <= set(table):
            return Annotations(table)
        if "frame" in table:
            return Annotations(events=table)
    raise InputError(
        f"{name}: a table needs the columns recording and label, with start_frame and end_frame,"
        " start_s and end_s, or frame."
    )


def _cleaned(table: pd.DataFrame, rates: Mapping[str, float]) -> pd.DataFrame:
    labels = table["label"].astype(object).fillna("").astype(str)
    names = {label: one_line(label) for label in labels.unique()}
    table = table.assign(recording=table["recording"].astype(str), label=labels.map(names))
    return table[table["recording"].isin(rates)]


def frame_codes(name: str, rows: pd.DataFrame, take: Recording, codes: Mapping[str, int]) -> Ints:
    """The code of each frame's label, or `BLANK`, from the rows of `take` by the rater `name`."""
    frames = np.full(take.frames, BLANK, np.int32)
    for start, end, label in rows[["start_frame", "end_frame", "label"]].to_numpy().tolist():
        if not label:
            continue
        stretch = frames[max(start - 1, 0) : max(end, 0)]
        if ((stretch != BLANK) & (stretch != codes[label])).any():
            raise InputError(
                f"{name}: {label} at frames {start} to {end} of {take.name} overlaps another"
                " label; give each frame one label, or use tiers."
            )
        stretch[:] = codes[label]
    return frames
