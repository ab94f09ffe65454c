"""Labels as CSV, with no text that a spreadsheet would take for a formula."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from mocap_io.labels.annotations import Annotations
from mocap_io.labels.conventions import ATTRIBUTE_PREFIX, RESERVED_HEADINGS
from mocap_io.labels.guesses import PERSON, PROGRAM
from mocap_io.labels.readers.headings import normalized
from mocap_io.labels.table import COLUMNS, frame_labels, one_line, plain_text
from mocap_io.recording import Recording
from mocap_io.text.cells import as_cell

Attributes = Mapping[str, Mapping[str, str]]


def segments_csv(table: pd.DataFrame, attributes: Attributes | None = None, *more: str) -> bytes:
    """Return the standard columns of `table`, any tiers, `more` columns, and takes' attributes."""
    kept = table[[column for column in (*COLUMNS, "tier", *more) if column in table]]
    return _csv(_with_attributes(kept, attributes or {}))


def frames_csv(annotations: Annotations, recording: Recording) -> bytes:
    """Return a row for each frame of `recording`; with tiers, for each frame of each tier."""
    frames, own = np.arange(recording.frames), annotations.of_take(recording.name)

    def by_frame(tier: str, column: str) -> np.ndarray:
        rows = own.of_tier(tier)
        return frame_labels(rows.assign(label=rows[column]), recording.name, recording.frames)

    tables = [
        pd.DataFrame(
            {
                "recording": recording.name,
                "frame": frames + 1,
                "time": frames / recording.fps,
                "label": by_frame(tier, "label"),
                "tier": tier,
            }
            | ({"set_by": by_frame(tier, "set_by")} if "set_by" in own.segments else {})
        )
        for tier in annotations.tiers or [""]
    ]
    return _csv(_with_attributes(pd.concat(tables, ignore_index=True), annotations.attributes))


def events_csv(events: pd.DataFrame) -> bytes:
    """Return a row for each point event. The heading `event` marks them as instants."""
    columns = ["recording", "frame", "time_s", "label", "comment", "tier"]
    if "found" in events and events["found"].any():
        events = events.assign(set_by=np.where(events["found"], PROGRAM, PERSON))
        columns += ["set_by", "confidence"]
    return _csv(events[columns].rename(columns={"label": "event"}))


def repetitions_csv(rows: pd.DataFrame) -> bytes:
    """Return a row for each repetition or cycle of a table like `Project.repetitions`."""
    rows = rows.assign(cycle_of=rows["event"], set_by=np.where(rows["found"], PROGRAM, PERSON))
    more = [name for name in ("tier", "number", "count", "cycle_of", "set_by") if name in rows]
    return _csv(rows[[*COLUMNS, *more]])


def comments_csv(comments: pd.DataFrame) -> bytes:
    """Return a row for each comment."""
    return _csv(comments[[*COLUMNS[:-1], "text", "tier"]].rename(columns={"text": "comment"}))


def _with_attributes(table: pd.DataFrame, attributes: Attributes) -> pd.DataFrame:
    columns = {}
    for name in dict.fromkeys(name for own in attributes.values() for name in own):
        heading = one_line(name)
        if normalized(name) in RESERVED_HEADINGS or name.startswith(ATTRIBUTE_PREFIX):
            heading = ATTRIBUTE_PREFIX + heading
        values = {take: own.get(name, "") for take, own in attributes.items()}
        columns[as_cell(heading)] = table["recording"].map(values).fillna("").astype(object)
    return pd.concat([table, pd.DataFrame(columns, table.index)], axis="columns")


def _csv(table: pd.DataFrame) -> bytes:
    table = table.copy()
    if "tier" in table and (table["tier"] == "").all():
        del table["tier"]
    for column in table.columns.difference([*COLUMNS[1:5], "frame", "time", "time_s"]):
        texts = table[column].fillna("")
        clean = str if column == "recording" else plain_text
        table[column] = texts.map({text: as_cell(clean(str(text))) for text in texts.unique()})
    return table.round(6).to_csv(index=False, lineterminator="\n").encode(errors="replace")
