"""A BORIS project (`.boris`, format 7.0): an observation for each take, a subject for each tier."""

import json
from collections.abc import Iterable, Mapping
from datetime import datetime
from pathlib import Path
from typing import Any

from mocap_io.labels import conventions as ours
from mocap_io.labels.annotations import Annotations, EthogramEntry, Media, tier_column
from mocap_io.labels.guesses import guess_note
from mocap_io.labels.table import one_line, plain_text
from mocap_io.labels.writers.layers import in_layers, milliseconds, unused_name
from mocap_io.labels.writers.video_facts import video_facts
from mocap_io.utils.names import listed

_PLAYERS = [str(number) for number in range(1, 9)]
_GAP_MS = round(1000 * ours.BORIS_GAP)


class _Ethogram:
    """BORIS's behaviours by code. Tiers share a code, but a state and a point event cannot."""

    def __init__(self, annotations: Annotations) -> None:
        segments, events = annotations.segments, annotations.events
        used = dict.fromkeys(zip(segments["label"], tier_column(segments), strict=True))
        entries = [
            *annotations.ethogram,
            *(EthogramEntry(label, tier=tier) for label, tier in used if label),
            *(EthogramEntry(label, is_point=True) for label in events["label"].unique()),
        ]
        self.states = {one_line(entry.name) for entry in entries if not entry.is_point}
        self.behaviors: dict[str, dict[str, Any]] = {}
        self.comment_codes: list[str] = []
        for entry in entries:
            self._add(self.code(entry.name, entry.is_point), entry, one_line(entry.tier))

    def code(self, label: str, is_point: bool) -> str:
        name = one_line(label)
        return name + ours.BORIS_POINT_SUFFIX * (is_point and name in self.states)

    def comment_code(self, layer: int) -> str:
        if layer == len(self.comment_codes):
            code = unused_name("comment", set(self.behaviors))
            self.comment_codes.append(code)
            self._add(code, EthogramEntry(code), ours.BORIS_COMMENT_CATEGORY)
        return self.comment_codes[layer]

    def _add(self, code: str, entry: EthogramEntry, category: str) -> None:
        behavior: dict[str, Any] = {
            "type": "Point event" if entry.is_point else "State event",
            "key": entry.key,
            "code": code,
            "description": plain_text(entry.description),
            "color": entry.color,
            "category": category,
            "modifiers": {},
            "excluded": "",
            "coding map": "",
        }
        self.behaviors.setdefault(code, behavior)


def boris_file(annotations: Annotations, rates: Mapping[str, float], notes: list[str]) -> bytes:
    """Return a project of the takes that `rates` names. Warnings for the user go to `notes`."""
    now = datetime.now().isoformat(timespec="seconds")
    ethogram = _Ethogram(annotations)
    observations: dict[str, dict[str, Any]] = {}
    for take, fps in rates.items():
        own = annotations.of_take(take)
        observations[take] = {
            "type": "LIVE",
            "file": [],
            "date": now,
            "description": f"{fps:.10g}{ours.BORIS_RATE} {guess_note(own.segments)}".strip(),
            "time offset": 0.0,
            "events": _events(own, ethogram),
            "independent_variables": dict(own.attributes.get(take, {})),
            "scan_sampling_time": 0,
        } | (_with_video(own.media[take], notes) if own.media else {})
    behaviors = ethogram.behaviors.values()
    coded = (event[1] for observation in observations.values() for event in observation["events"])
    tiers = [tier for tier in dict.fromkeys([*map(one_line, annotations.tiers), *coded]) if tier]
    categories = [name for name in dict.fromkeys(b["category"] for b in behaviors) if name]
    variables = dict.fromkeys(name for own in annotations.attributes.values() for name in own)
    if piped := [name for name in (*ethogram.behaviors, *tiers) if "|" in name]:
        notes.append(
            f"BORIS will not let its ethogram be edited while a name has '|': {listed(piped)}."
        )
    project = {
        "project_format_version": "7.0",
        "project_name": ours.BORIS_PROJECT_NAME,
        "project_date": now,
        "project_description": json.dumps(annotations.record) if annotations.record else "",
        "time_format": "s",
        "subjects_conf": _numbered(
            {"key": "", "name": tier, "description": ours.BORIS_TIER} for tier in tiers
        ),
        "behaviors_conf": _numbered(behaviors),
        "observations": observations,
        "behavioral_categories": categories,
        "behavioral_categories_config": _numbered({"name": name} for name in categories),
        "independent_variables": _numbered(
            {"label": name, "description": "", "type": "text"}
            | {"default value": "", "possible values": ""}
            for name in variables
        ),
        "coding_map": {},
        "behaviors_coding_map": [],
        "converters": {},
    }
    return json.dumps(project).encode()


def _numbered(items: Iterable[dict[str, Any]]) -> dict[str, dict[str, Any]]:
    return {str(index): item for index, item in enumerate(items)}


def _with_video(media: Media, notes: list[str]) -> dict[str, Any]:
    """BORIS adds the time offset to the video's time, so its events are on the take's clock."""
    info: dict[str, Any] = {name: {} for name in ("length", "fps", "hasVideo", "hasAudio")}
    info["hasVideo"][media.path] = True
    if facts := video_facts(Path(media.path)):
        info["length"][media.path] = round(facts.seconds, 3)
        info["fps"][media.path] = round(facts.fps, 3)
        info["hasAudio"][media.path] = facts.has_audio
    else:
        notes.append(
            "BORIS will say that it lacks the length of a video that is missing or not MP4."
            " It measures the video when you open the observation."
        )
    return {
        "type": "MEDIA",
        "file": {player: [media.path] if player == "1" else [] for player in _PLAYERS},
        "time offset": 0.0 - round(media.offset, 3),
        "media_info": info | {"offset": {"1": 0.0}},
    }


def _events(own: Annotations, ethogram: _Ethogram) -> list[list[Any]]:
    """List `[seconds, subject, code, modifier, comment]`, in order of time."""
    events: list[list[Any]] = []

    def add_state(start: int, end: int, tier: str, code: str, comment: str) -> None:
        # BORIS pairs a code's events in time order, so an end must come before the next start.
        if end - _GAP_MS >= start:
            events.append([start / 1000, one_line(tier), code, "", plain_text(comment)])
            events.append([(end - _GAP_MS) / 1000, one_line(tier), code, "", ""])

    remarks: dict[tuple[str, int, int], list[str]] = {}
    for row in own.comments.itertuples():
        remarks.setdefault((row.tier, *milliseconds(row.start_s, row.end_s)), []).append(row.text)
    segments = own.segments.assign(tier=tier_column(own.segments))
    for row in segments[segments["label"] != ""].itertuples():
        start, end = milliseconds(row.start_s, row.end_s)
        texts = remarks.get((row.tier, start, end)) or [""]
        add_state(start, end, row.tier, ethogram.code(row.label, False), texts.pop(0))
    # A comment that is not on exactly one segment is a state of its own.
    free = [(a, max(b, a + 1), (tier, t)) for (tier, a, b), texts in remarks.items() for t in texts]
    for number, layer in enumerate(in_layers(free)):
        for start, end, (tier, text) in layer:
            add_state(start, end, tier, ethogram.comment_code(number), text)
    for row in own.events.itertuples():
        code = ethogram.code(row.label, True)
        events.append([round(row.time_s, 3), one_line(row.tier), code, "", plain_text(row.comment)])
    return sorted(events, key=lambda event: event[0])
