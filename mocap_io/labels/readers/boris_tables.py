"""BORIS's exports: aggregated events, a row for each state, and tabular ones, a row for each edge.

Before version 8 the tabular export named the observation in rows above its header.
"""

import re

import numpy as np
import pandas as pd

from mocap_io.labels.readers import boris_events
from mocap_io.labels.readers.boris_events import POINT, START, STOP, remark
from mocap_io.labels.readers.headings import find_roles, normalized
from mocap_io.labels.readers.label_text import Cells, Header, LabelText
from mocap_io.labels.readers.rows import EVENT, SEGMENT, FileLabels, Row, counted
from mocap_io.labels.table import one_line, plain_text
from mocap_io.text.numbers import is_number, parse_number

_HEADINGS = {
    "recording": ("observation_id",),
    "subject": ("subject",),
    "label": ("behavior",),
    "category": ("behavioral_category",),
    "status": ("behavior_type", "status"),
    "start": ("start_s", "start", "time", "time_s"),
    "stop": ("stop_s", "stop"),
    "comment": ("comment_start", "comment"),
    "stop_comment": ("comment_stop",),
    "media": ("media_file_name", "media_file_path", "media_file"),
    "offset": ("time_offset_s",),
}
# The columns from the subject on, in an aggregated export of before version 8.
_BARE_HEADINGS = (
    *("Subject", "Behavior", "Behavioral category", "Modifiers", "Behavior type"),
    *("Start (s)", "Stop (s)", "Duration (s)", "Comment start", "Comment stop"),
)
_NO_MEDIA = ("", "NA", "LIVE", "Not found")


def find_header(sheet: LabelText) -> Header | None:
    """Return the header of `sheet` if it is one of BORIS's exports, and otherwise None."""
    header = sheet.header
    columns = _columns(header)
    headings = set(map(normalized, header.cells))
    is_marked = "behavior_type" in headings or {"status", "time"} <= headings
    if {"label", "start"} <= columns.keys() and (
        is_marked or {"recording", "stop"} <= columns.keys()
    ):
        return header
    for delimiter in sheet.delimiters[:3] if not header.roles.is_complete else ():
        for line, cells in sheet.sample(delimiter)[:1]:
            at = next((at for at, cell in enumerate(cells) if cell in ("STATE", POINT)), 0)
            if 5 < at < len(cells) - 2 and len(cells) <= at + 6 and is_number(cells[at + 1]):
                names = ["Observation id", *[""] * (at - 5), *_BARE_HEADINGS]
                return Header(names, line - 1, delimiter, find_roles(names), [])
    return None


def read_boris_table(sheet: LabelText, header: Header) -> FileLabels:
    """Read `sheet`, whose header `find_header` has told."""
    found, columns = FileLabels(sheet.path), _columns(header)
    headings = [normalized(cell) for cell in header.cells]
    modifiers = [at for at, name in enumerate(headings) if re.fullmatch(r"modifiers?(_\d+)?", name)]
    rate = next((at for at, name in enumerate(headings) if name.startswith("fps")), len(headings))
    variables = [at for at in range(rate + 1, columns.get("subject", 0)) if headings[at]]
    cells = sheet.columns(header, [*columns.values(), *modifiers, *variables])
    labels = cells.text(columns["label"])
    if unnamed := int((labels == "").sum()):
        found.note(f"left out {counted(unnamed, 'row')} with no behaviour.")
    cells, labels = cells.only(labels != ""), labels[labels != ""]
    cells.check_code_page(labels)
    above = {normalized(row[0]): row[1] for row in header.above if len(row) > 1}
    recordings = cells.text(columns.get("recording"), str.strip)
    if "recording" not in columns:
        recordings[:] = above.get("observation_id", sheet.path.stem)
    cells.refuse(recordings == "", "the observation is not named; fill in every row.")
    offsets = _read_observations(found, cells, columns, recordings, variables)

    statuses = cells.text(columns.get("status"), lambda cell: cell.strip().upper()[:5].strip())
    bounds = [columns[key] for key in ("start", "stop") if key in columns]
    times = [values for values, _ in cells.times(bounds, doubtful_mark=",")]  # always 3 decimals
    starts, stops = times[0], np.where(statuses == POINT, times[0], times[-1])
    cells.refuse(
        np.isnan(starts + stops),
        "the event has no time. Pair it in BORIS, or give an observation of pictures a time lapse.",
    )
    if "stop" not in columns:
        unknown = ~np.isin(statuses, (START, STOP, POINT))
        cells.refuse(unknown, "the event is not marked START, STOP or POINT; export it again.")
    subjects, categories = (cells.text(columns.get(key)) for key in ("subject", "category"))
    categories[categories == "Not defined"] = ""
    comments, closing = (cells.text(columns.get(k), _comment) for k in ("comment", "stop_comment"))
    chosen = [
        "|".join(row) for row in zip(cells.text(None), *map(cells.text, modifiers), strict=True)
    ]
    rows = [
        Row(
            recordings[at],
            labels[at],
            starts[at],
            stops[at],
            line,
            SEGMENT,
            "",
            subjects[at],
            comments[at],
            categories[at],
        )
        for at, line in enumerate(cells.lines.tolist())
    ]
    if "stop" not in columns:
        events = zip(statuses, chosen, rows, strict=True)
        return boris_events.finish(found, list(boris_events.paired(found, events)), offsets)
    states = (
        row._replace(
            kind=EVENT if row.start_s == row.end_s else SEGMENT,
            comment=remark(chosen[at], row.comment, closing[at]),
        )
        for at, row in enumerate(rows)
    )
    return boris_events.finish(found, states, offsets)


def _columns(header: Header) -> dict[str, int]:
    """An independent variable may have any name, but comes before the columns that we need."""
    headings = {normalized(cell): at for at, cell in enumerate(header.cells)}
    return {
        role: headings[found]
        for role, choices in _HEADINGS.items()
        if (found := next((choice for choice in choices if choice in headings), None))
    }


def _comment(cell: str) -> str:
    return "" if cell.strip() == "NA" else plain_text(cell)


def _read_observations(
    found: FileLabels,
    cells: Cells,
    columns: dict[str, int],
    recordings: np.ndarray,
    variables: list[int],
) -> dict[str, float]:
    """Record each observation's video and variables, and return its time offset."""
    above = [row for row in cells.header.above if len(row) > 1]
    stated = next((row[1] for row in above if normalized(row[0]) == "time_offset_s"), "0")
    start = next(
        (at for at, row in enumerate(above) if row[:2] == ["variable", "value"]), len(above)
    )
    shared = {one_line(row[0]): one_line(row[1]) for row in above[start + 1 :]}
    media, given = (cells.text(columns.get(key), str.strip) for key in ("media", "offset"))
    values = {one_line(cells.header.cells[at]): cells.text(at) for at in variables}
    offsets = {}
    for recording, rows in pd.Series(recordings).groupby(recordings, sort=False).indices.items():
        first = rows[0]
        offset = parse_number((given[first] or stated).replace(",", "."))
        offsets[recording] = offset = offset if offset and np.isfinite(offset) else 0.0
        paths = [path for path in dict.fromkeys(media[rows]) if path not in _NO_MEDIA]
        boris_events.link_media(found, recording, paths, offset)
        attributes = shared | {name: own[first] for name, own in values.items() if own[first]}
        if attributes:
            found.attributes[recording] = attributes
    return offsets
