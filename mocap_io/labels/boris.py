"""A BORIS project (`.boris`, format 7.0): an observation a take, a state event a segment."""

import json
from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

import pandas as pd


def boris_file(segments: pd.DataFrame, takes: Iterable[str], colors: Mapping[str, str]) -> bytes:
    """`colors` lists the behaviours by label."""
    now = datetime.now().isoformat(timespec="seconds")
    events: dict[str, list[list[Any]]] = {take: [] for take in takes}
    for row in segments[segments["label"] != ""].itertuples():
        # BORIS pairs a code's events in time order, so an end must come before the next start.
        start, end = round(row.start_s * 1000), round(row.end_s * 1000) - 1
        if end >= start:
            events[row.recording] += [[ms / 1000, "", row.label, "", ""] for ms in (start, end)]
    project = {
        "project_format_version": "7.0",
        "project_name": "mocapseg labels",
        "project_date": now,
        "project_description": "",
        "time_format": "s",
        "subjects_conf": {},
        "behaviors_conf": {
            str(index): {
                "type": "State event",
                "key": str(index + 1) if index < 9 else "",
                "code": label,
                "description": "",
                "color": color,
                "category": "",
                "modifiers": {},
                "excluded": "",
                "coding map": "",
            }
            for index, (label, color) in enumerate(colors.items())
        },
        "observations": {
            take: {
                "type": "LIVE",
                "file": [],
                "date": now,
                "description": "",
                "time offset": 0.0,
                "events": take_events,
                "independent_variables": {},
                "scan_sampling_time": 0,
            }
            for take, take_events in events.items()
        },
        "behavioral_categories": [],
        "independent_variables": {},
        "coding_map": {},
        "converters": {},
    }
    return json.dumps(project).encode()
