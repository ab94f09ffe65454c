"""What BORIS's project file and its exports have in common: events that start and stop states."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from mocap_io.errors import InputError
from mocap_io.labels import conventions as ours
from mocap_io.labels.annotations import Media
from mocap_io.labels.readers.rows import (
    COMMENT,
    EVENT,
    MAX_BOUND,
    MIN_DATE,
    SEGMENT,
    FileLabels,
    Row,
    counted,
    row_table,
)
from mocap_io.utils.names import listed

START, STOP, POINT = "START", "STOP", "POINT"
NO_SUBJECT = "No focal subject"
MIN_DATE_OFFSET = 7 * 24 * 3600  # A larger time offset is a date, in seconds from 1970.


def paired(found: FileLabels, events: Iterable[tuple[str, str, Row]]) -> Iterator[Row]:
    """Join each start to its stop.

    Args:
        found: gets a note for those that have no partner.
        events: the status, the modifiers and the row, with a `start_s`, of each event.
    """
    states: dict[tuple, dict[str, list[Row]]] = defaultdict(lambda: {START: [], STOP: []})
    for status, modifiers, row in events:
        if status == POINT:
            yield row._replace(
                kind=EVENT, end_s=row.start_s, comment=remark(modifiers, row.comment)
            )
        else:
            states[row.recording, row.subject, row.label, modifiers][status].append(row)
    alone = []
    for (*_, modifiers), own in states.items():
        starts, stops = (sorted(own[key], key=lambda row: -row.start_s) for key in (START, STOP))
        while starts and stops:
            if stops[-1].start_s < starts[-1].start_s:
                alone.append(stops.pop())
            elif len(starts) > 1 and starts[-2].start_s < stops[-1].start_s:
                alone.append(starts.pop())
            else:
                start, stop = starts.pop(), stops.pop()
                comment = remark(modifiers, start.comment, stop.comment)
                yield start._replace(end_s=stop.start_s, comment=comment)
        alone += starts + stops
    if alone:
        which = listed([f"{row.label} at {row.start_s:g} s" for row in alone], 3)
        found.note(
            f"left out {counted(len(alone), 'event')} with a start or stop missing: {which}."
        )


def remark(modifiers: str, *comments: str) -> str:
    """Return one comment that holds an event's comments and its modifiers."""
    chosen = [value for value in modifiers.split("|") if value not in ("", "None", "NA")]
    listing = f"Modifiers: {', '.join(chosen)}" if chosen else ""
    return "\n".join(filter(None, [*comments, listing]))


def link_media(found: FileLabels, recording: str, paths: list[str], offset: float) -> None:
    """Record an observation's video. BORIS's times are the video's plus `offset`."""
    found.aliases[recording] = paths[:1]
    if paths:
        found.media[recording] = Media(paths[0], 0.0 if offset > MIN_DATE_OFFSET else 0.0 - offset)
    if len(paths) > 1:
        found.note(
            f"{recording} has {len(paths)} videos; the first is linked, and starts its times."
        )


def finish(found: FileLabels, rows: Iterable[Row], offsets: dict[str, float]) -> FileLabels:
    """Put `rows` into `found`, on the takes' clocks. `offsets` are the observations'."""
    table = row_table(rows)
    if table.empty:
        raise InputError(f"{found.path}: it has no events; code some in BORIS, or choose another.")
    dated = {name: offset for name, offset in offsets.items() if offset > MIN_DATE_OFFSET}
    if dated:
        shift = table["recording"].map(dated).fillna(0).astype(float)
        table = table.assign(start_s=table["start_s"] - shift, end_s=table["end_s"] - shift)
        found.note("its times are dates, and were counted from the observation's start.")
    for name in table["recording"][table["start_s"].between(MIN_DATE, MAX_BOUND)][:1]:
        raise InputError(
            f"{found.path}: the times of {name} are dates, and nothing says when its video began;"
            " import the .boris project, or set the observation's time offset to that date."
        )
    wrong = (table["end_s"] < table["start_s"]) | (table["end_s"].abs() > MAX_BOUND)
    for place in table["place"][wrong][:1]:
        where = f"line {place}" if not isinstance(place, str) else place
        raise InputError(
            f"{found.path}, {where}: its times are out of order or range; correct them."
        )
    if early := int((table["start_s"] < 0).sum()):
        found.note(f"{counted(early, 'event')} before 0 s, the take's start, were cut or left out.")
        table = table[~(table["end_s"] < 0)].assign(start_s=table["start_s"].clip(lower=0))
    table = table.assign(subject=table["subject"].replace(NO_SUBJECT, ""))
    table.loc[table["category"] == ours.BORIS_COMMENT_CATEGORY, ["kind", "label"]] = [COMMENT, ""]
    found.rows, found.may_overlap = _without_gaps(table), True
    names = table["recording"].unique()
    if len(names) == 1:
        found.aliases.setdefault(names[0], []).append(found.path.stem)
    return found


def _without_gaps(table: pd.DataFrame) -> pd.DataFrame:
    """BORIS stops a state 1 ms before the one that excludes it, which must not cost a frame."""
    states = table[table["kind"] == SEGMENT]
    for _, own in states.groupby(["recording", "subject", "tier"]):
        starts, ends = np.append(np.sort(own["start_s"]), math.inf), own["end_s"].to_numpy()
        nexts = starts[np.searchsorted(starts, ends)]
        table.loc[own.index, "end_s"] = np.where(nexts - ends < 1.5 * ours.BORIS_GAP, nexts, ends)
    return table
