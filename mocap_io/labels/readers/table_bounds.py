"""The frames and seconds of a label table's rows, from columns in any unit and numbering."""

import numpy as np
import pandas as pd

from mocap_io.labels.options import ChoiceNeeded
from mocap_io.labels.readers import units
from mocap_io.labels.readers.headings import Bound, Roles
from mocap_io.labels.readers.label_text import Cells
from mocap_io.labels.readers.rows import EVENT, MAX_BOUND, MIN_DATE, SEGMENT, Context, FileLabels
from mocap_io.labels.readers.samples import are_events, segments_from_samples
from mocap_io.text.clock import SECONDS_PER_UNIT
from mocap_io.utils.arrays import Floats, Ints

Edges = dict[str, Floats]  # by "start", "end", "duration" or "at"


def with_bounds(
    found: FileLabels, cells: Cells, roles: Roles, rows: pd.DataFrame, context: Context
) -> pd.DataFrame:
    """Return `rows` with frames from 1, or seconds, or both. Samples are joined into segments."""
    groups = rows.groupby(["recording", "subject", "tier"], sort=False).ngroup().to_numpy()
    lengths = units.take_lengths(rows, context)
    frames = dict(zip(roles.frames, cells.frames(_indices(roles.frames)), strict=True))
    times: Edges = {}
    if roles.times:
        times, are_frames = _read_times(found, cells, roles, rows, lengths, context)
        if are_frames:
            frames, times = frames or times, {}
    elif not frames:
        frames = {"at": rows.groupby(groups).cumcount().to_numpy() + 1.0}
        found.note("it has no frames or times, so each row was taken to be a frame.")
    base = (
        _base_shown_by_times(frames, times, groups, lengths) if roles.frames or roles.times else 1
    )
    if frames and times:
        is_chosen = context.options.time_unit and any(not b.unit for b in roles.times.values())
        if is_chosen or units.times_are_better(found, _last(frames), _last(times), lengths):
            frames = {}
        elif len(frames) == 1:
            times = {}
    has_frames, has_times = (~np.isnan(sum(e.values()) if e else np.nan) for e in (frames, times))
    cells.refuse(~(has_frames | has_times), "the segment's start or end is empty; fill in both.")

    bounds = {}
    if np.any(has_frames):
        start, end = _frames_from_one(found, cells, frames, groups, lengths, base, context)
        _check(cells, start - 1, end - 1)
        bounds = {"start_frame": start, "end_frame": end}
    if np.any(has_times):
        _check(cells, _first(times), _last(times))
        bounds |= {"start_s": _first(times), "end_s": _last(times)}
    for name in bounds:
        bounds[name] = np.where(has_frames if "frame" in name else has_times, bounds[name], np.nan)
    rows = rows.assign(**bounds)
    if "at" in (frames or times) and rows["kind"].iloc[0] == SEGMENT:
        rows["kind"] = EVENT if are_events(found, rows, groups) else SEGMENT
    if len(frames or times) == 1 and rows["kind"].iloc[0] == SEGMENT:
        limits = lengths.frames if frames else lengths.seconds
        is_onset = "start" in (frames or times)
        if not lengths.is_exact and not is_onset:
            limits = limits * np.nan
        return segments_from_samples(found, rows, groups, limits, is_onset)
    if times:
        is_instant = ~has_frames & (rows["start_s"] == rows["end_s"]) & (rows["label"] != "")
        rows["kind"] = rows["kind"].mask(is_instant, EVENT)
    return rows


def _indices(bounds: dict[str, Bound]) -> list[int]:
    return [bound.index_in_row for bound in bounds.values()]


def _first(edges: Edges) -> Floats:
    return edges["start" if "start" in edges else "at"]


def _last(edges: Edges) -> Floats:
    return edges["end"] if "end" in edges else _first(edges) + edges.get("duration", 0)


def _read_times(
    found: FileLabels,
    cells: Cells,
    roles: Roles,
    rows: pd.DataFrame,
    lengths: units.Lengths,
    context: Context,
) -> tuple[Edges, bool]:
    """Return the times in seconds, or as they are and True if they turn out to be frames."""
    rates = pd.Series(lengths.frames / lengths.seconds).dropna().round(6).unique()
    fps = context.options.fps or (float(rates[0]) if len(rates) == 1 else 0.0)
    indices = _indices(roles.times)
    columns = cells.times(indices, fps)
    if columns[0][1] and cells.columns[indices[0]][0].replace(";", ":").count(":") == 3:
        found.note(f"any frames in its timecodes were counted at {fps:g} a second.")
    values = {edge: column for edge, (column, _) in zip(roles.times, columns, strict=True)}
    stated = {
        edge: "s" if has_clocks else bound.unit
        for (edge, bound), (_, has_clocks) in zip(roles.times.items(), columns, strict=True)
    }
    if "at" in values and rows["kind"].iloc[0] == SEGMENT and (values["at"] > MIN_DATE).all():
        origins = pd.Series(values["at"]).groupby(rows["recording"].to_numpy()).transform("min")
        values["at"] = values["at"] - origins.to_numpy()
        found.note("its times are dates, so the first row was taken to be the take's first frame.")
    unit = context.options.time_unit
    if unit is None and None in stated.values():
        if roles.frames:
            unit = "s"
        elif any(stated.values()):
            unit = next(filter(None, stated.values()))
        else:
            is_time = any(bound.is_time for bound in roles.times.values())
            unit = units.judge_time_unit(found, _last(values), lengths, is_time)
    if unit == "frames" and not any(stated.values()):
        return dict(zip(values, cells.frames(indices), strict=True)), True
    bare = SECONDS_PER_UNIT.get(unit or "s", 1.0)
    return {e: values[e] * SECONDS_PER_UNIT.get(stated[e] or "", bare) for e in values}, False


def _base_shown_by_times(
    frames: Edges, times: Edges, groups: Ints, lengths: units.Lengths
) -> int | None:
    """Where a table has both, the base is the one under which they are in proportion."""
    if not (frames and times):
        return None
    start, seconds = _first(frames), _first(times)
    known = ~np.isnan(start + seconds)
    start, seconds = start[known], seconds[known]
    if (seconds == 0).any():
        base = start[seconds == 0][0]
    elif "end" in frames and len(start) and _last(times)[known][0] > 0:
        base = start[0] - seconds[0] * frames["end"][known][0] / _last(times)[known][0]
    elif len(start) and "end" not in frames:
        rates = (lengths.frames / lengths.seconds)[known]
        fps = rates[0] if lengths.is_exact and rates[0] > 0 else np.nan
        spans = pd.DataFrame({"frames": start, "s": seconds}).groupby(groups[known]).agg(np.ptp)
        at = 0
        if np.isnan(fps) and spans["s"].max() > 0:
            longest = spans["s"].idxmax()
            fps = spans.at[longest, "frames"] / spans.at[longest, "s"]
            at = int(np.argmax(groups[known] == longest))
        base = start[at] - seconds[at] * fps
    else:
        return None
    return round(base) if min(abs(base), abs(base - 1)) < 0.01 else None


def _frames_from_one(
    found: FileLabels,
    cells: Cells,
    frames: Edges,
    groups: Ints,
    lengths: units.Lengths,
    base: int | None,
    context: Context,
) -> tuple[Floats, Floats]:
    start, end = _first(frames), _last(frames) - ("duration" in frames)
    if base is None:
        base = context.options.frame_base
    is_judged = base is None
    if base is None:
        base = units.judge_frame_base(found, start, end, lengths)
    cells.refuse(start < 0, "a frame below 0 does not exist; correct it.")
    advice = "count from 1, or set the frame base (--frame-base) to 0."
    cells.refuse(start < base, f"frame 0 does not exist; {advice}")
    if base == 0 and "end" in frames:
        excluded = units.ends_are_excluded(groups, start, end, lengths)
        if excluded is None and is_judged:
            raise ChoiceNeeded(
                f"{found.path}, line {cells.lines[np.nanargmin(start)]}: frame 0 does not exist"
                " unless frames count from 0.",
                "frame_base",
                (0, 1),
            )
        end = end - bool(excluded)
        found.note(f"its segments were read {'without' if excluded else 'with'} their end frames.")
    return start + 1 - base, end + 1 - base


def _check(cells: Cells, start: Floats, end: Floats) -> None:
    cells.refuse(end < start, "the segment ends before it starts; correct its bounds.")
    outside = (start < 0) | (end > MAX_BOUND)
    cells.refuse(outside, "the segment lies outside any take; correct its bounds.")
