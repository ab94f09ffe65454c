"""Rows put on their takes' frames, checked, and sorted into segments, events and comments."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from mocap_io.errors import InputError
from mocap_io.labels.annotations import COMMENT_COLUMNS, EVENT_COLUMNS, comment_table, event_table
from mocap_io.labels.readers.rows import (
    BOUNDS,
    COVER,
    EVENT,
    MAX_OVERRUN_SECONDS,
    SEGMENT,
    counted,
)
from mocap_io.labels.table import COLUMNS, with_frames
from mocap_io.recording import Recording
from mocap_io.utils.names import listed

_TEXTS = ("recording", "label", "tier", "comment", "text")


def at_stated_rates(
    rows: pd.DataFrame,
    stated: Mapping[str, float],
    takes: Mapping[str, Recording],
    notes: list[str],
) -> pd.DataFrame:
    """Give frames by the label file's rate to the rows of takes whose own files state none."""
    rates = {
        name: rate
        for name, rate in stated.items()
        if not takes[name].fps_stated and not math.isclose(rate, takes[name].fps, rel_tol=1e-4)
    }
    for rate in dict.fromkeys(rates.values()):
        names = listed([name for name in rates if rates[name] == rate], 3)
        notes.append(
            f"The labels of {names} were made at {rate:g} frames a second, and keep their frames."
            " The takes have another rate here; correct it."
        )
    return with_frames(rows, rows["recording"].map(rates).astype(float)) if rates else rows


def on_frames(
    rows: pd.DataFrame,
    rates: Mapping[str, float],
    takes: Mapping[str, Recording],
    paths: Sequence[Path],
    notes: list[str],
) -> pd.DataFrame:
    """Give frames and seconds to the rows whose rate is known, and cut them to their takes.

    Args:
        rows: with a `file` column that indexes `paths`.
        rates: the frame rate of each take, where it is known.
        takes: the takes, if the caller gave them.
        paths: the files, for messages.
        notes: gets a note for what is cut or left out.
    """
    fps = rows["recording"].map(rates).astype(float)
    frames = (
        rows["recording"].map({name: take.frames for name, take in takes.items()}).astype(float)
    )
    rows = with_frames(rows, fps)
    start, end, is_segment = rows["start_frame"], rows["end_frame"], rows["kind"] == SEGMENT
    end = end.where(is_segment, np.maximum(start, end)).mask(rows["kind"] == EVENT, start)
    for index in rows.index[end > frames + np.maximum(MAX_OVERRUN_SECONDS * fps, 1)][:1]:
        take = takes[rows["recording"][index]]
        raise InputError(
            f"{_place(rows, index, paths)}: the {rows['kind'][index]} ends at frame"
            f" {end[index]:.0f}, but {take.name} has {take.frames} frames at {take.fps:g} a second;"
            " check the take and its frame rate."
        )
    is_labeled = is_segment & (rows["label"] != "")
    if brief := int((is_labeled & (end < start)).sum()):
        notes.append(f"Left out {counted(brief, 'segment')} shorter than a frame.")
    if late := int(((end > frames + ~is_segment) & (is_labeled | ~is_segment)).sum()):
        notes.append(f"Cut {counted(late, 'label')} that ran past the end of the take.")
    start = start.where(is_segment, start.clip(upper=frames))
    end = end.clip(upper=frames)
    rows = rows.assign(start_frame=start, end_frame=end)
    # Without the takes, times that the file gives stay as they are.
    for name, seconds in (("start_s", (start - 1) / fps), ("end_s", end / fps)):
        rows[name] = seconds if takes else rows[name].fillna(seconds)
    return rows[~(end < start)]


def segment_table(
    rows: pd.DataFrame, takes: Mapping[str, Recording], paths: Sequence[Path], source: str
) -> pd.DataFrame:
    """Return the segments among `rows` as a label table, in order and without overlaps."""
    covers = rows[rows["kind"] == COVER].drop_duplicates(["recording", "tier"])
    segments = _with_known_bounds(rows[rows["kind"] == SEGMENT], source)
    order = [
        {name: at for at, name in enumerate(rows[key].unique())} for key in ("recording", "tier")
    ]

    def in_order(table: pd.DataFrame) -> pd.DataFrame:
        starts = table["start_frame" if "start_frame" in table else "start_s"]
        keys = (starts, table["tier"].map(order[1]), table["recording"].map(order[0]))
        return table.iloc[np.lexsort([key.to_numpy(float) for key in keys])]

    segments = in_order(segments)
    _check_overlaps(segments, paths)
    if len(covers):
        if segments.empty and not takes:
            segments = segments.drop(columns=BOUNDS[:2])
        blanks = _blanks(segments, covers, takes)[
            list(segments.columns.intersection([*COLUMNS, "tier"]))
        ]
        segments = in_order(
            pd.concat([segments, blanks], ignore_index=True) if len(segments) else blanks
        )
    has_tiers = (segments["tier"] != "").any()
    return _typed(segments, [*COLUMNS, "tier"] if has_tiers else COLUMNS)


def point_events(rows: pd.DataFrame) -> pd.DataFrame:
    """Return the point events among `rows`, by take and time."""
    events = rows[(rows["kind"] == EVENT) & (rows["label"] != "")]
    if events.empty:
        return event_table()
    events = _by_time(events).rename(columns={"start_frame": "frame", "start_s": "time_s"})
    return _typed(events.dropna(axis="columns"), EVENT_COLUMNS)


def comments(rows: pd.DataFrame) -> pd.DataFrame:
    """Return the comments among `rows`, those on segments too, by take and time."""
    remarks = rows[(rows["kind"] != EVENT) & (rows["comment"] != "")]
    if remarks.empty:
        return comment_table()
    remarks = _by_time(remarks).rename(columns={"comment": "text"})
    return _typed(remarks.dropna(axis="columns"), COMMENT_COLUMNS)


def _by_time(rows: pd.DataFrame) -> pd.DataFrame:
    takes = pd.factorize(rows["recording"])[0]
    return rows.assign(take=takes).sort_values(["take", "start_frame", "start_s"])


def _typed(rows: pd.DataFrame, columns: Sequence[str]) -> pd.DataFrame:
    kept = [column for column in columns if column in rows]
    types = {c: str if c in _TEXTS else int if c.endswith("frame") else float for c in kept}
    return rows[kept].astype(types).reset_index(drop=True)


def _place(rows: pd.DataFrame, index: int, paths: Sequence[Path], with_file: bool = True) -> str:
    place = rows["place"][index]
    place = place if isinstance(place, str) else f"line {place}"
    return f"{paths[rows['file'][index]]}, {place}" if with_file else place


def _with_known_bounds(segments: pd.DataFrame, source: str) -> pd.DataFrame:
    segments = segments.drop(columns=[name for name in BOUNDS if segments[name].isna().any()])
    if "start_frame" not in segments and "start_s" not in segments:
        raise InputError(f"{source}: some rows give only frames and some only seconds; use one.")
    return segments


def _check_overlaps(segments: pd.DataFrame, paths: Sequence[Path]) -> None:
    in_frames = "start_frame" in segments
    starts, ends = (segments[name].to_numpy() for name in (BOUNDS[:2] if in_frames else BOUNDS[2:]))
    excess = ends[:-1] + in_frames - starts[1:]
    for at in np.flatnonzero(excess > 1e-6):
        before, after = segments.index[at : at + 2]
        if all(segments[key][before] == segments[key][after] for key in ("recording", "tier")):
            other = _place(
                segments, before, paths, segments["file"][before] != segments["file"][after]
            )
            advice = "give overlapping labels a tier column."
            if in_frames and excess[at] == 1:
                advice = (
                    "a segment includes its end frame. If these are slices, set the frame base"
                    " (--frame-base) to 0."
                )
            raise InputError(
                f"{_place(segments, after, paths)}: the segment overlaps that of {other};"
                f" a frame can have only one label, and {advice}"
            )


def _blanks(
    segments: pd.DataFrame, covers: pd.DataFrame, takes: Mapping[str, Recording]
) -> pd.DataFrame:
    """ELAN and BORIS have no way to write "no label" but to leave the time empty."""
    groups, found = segments.groupby(["recording", "tier"]).indices, []
    for name, tier in zip(covers["recording"], covers["tier"], strict=True):
        own = segments.iloc[groups.get((name, tier), [])]
        if takes:
            take = takes[name]
            starts, stops = [0, *own["end_frame"]], [*(own["start_frame"] - 1), take.frames]
            found += [
                (name, start + 1, stop, start / take.fps, stop / take.fps, "", tier)
                for start, stop in zip(starts, stops, strict=True)
                if start < stop
            ]
        elif own.empty:  # The take is still named, so that a score counts it.
            found.append((name, 1, 1, 0.0, 0.0, "", tier))
    return pd.DataFrame(found, columns=[*COLUMNS, "tier"])
