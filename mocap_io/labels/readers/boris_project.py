"""BORIS's project file (`.boris`): its ethogram, and an observation for each take."""

import json
import math
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PureWindowsPath
from typing import Any

from mocap_io.errors import InputError
from mocap_io.labels import conventions as ours
from mocap_io.labels.readers import boris_events
from mocap_io.labels.readers.boris_events import POINT, START, STOP
from mocap_io.labels.readers.rows import COVER, EVENT, FileLabels, Row, ethogram_entry, row_table
from mocap_io.labels.table import one_line, plain_text
from mocap_io.text import read_text
from mocap_io.utils.limits import is_rate
from mocap_io.utils.names import listed

MAX_BYTES = 2**27


def read_boris(path: Path) -> FileLabels:
    """Read the project at `path`."""
    text = read_text(path, MAX_BYTES).text
    try:
        return _read(FileLabels(path), json.loads(text))
    except InputError:
        raise
    except json.JSONDecodeError as error:
        cause = f"line {error.lineno}: {error.msg.lower()}"
    except KeyError as error:
        cause = f"it lacks {error}"
    except (ValueError, TypeError, AttributeError, IndexError, OverflowError, RecursionError):
        cause = "a part of it is damaged"
    raise InputError(f"{path}: not a BORIS project ({cause}); save it from BORIS again.")


def _read(found: FileLabels, project: dict[str, Any]) -> FileLabels:
    is_ours = project.get("project_name") == ours.BORIS_PROJECT_NAME
    behaviors = {one_line(entry["code"]): entry for entry in project["behaviors_conf"].values()}
    rows: list[Row] = []
    offsets = {}
    for recording, observation in project["observations"].items():
        offset = float(observation.get("time offset") or 0)
        offset = offset if math.isfinite(offset) else 0.0
        if created := _creation_time(observation):
            offset = created + (offset if offset <= boris_events.MIN_DATE_OFFSET else 0.0)
        offsets[recording] = offset
        if is_ours:
            _read_description(found, recording, str(observation.get("description", "")))
        if offset and not is_ours and offset <= boris_events.MIN_DATE_OFFSET:
            found.note(f"{recording}'s times include its offset of {offset:g} s, and were kept so.")
        boris_events.link_media(found, recording, _media(found.path, observation), offset)
        variables = (observation.get("independent_variables") or {}).items()
        if attributes := {
            one_line(k): one_line(str(v)) for k, v in variables if v not in ("", None)
        }:
            found.attributes[recording] = attributes
        rows += boris_events.paired(found, _events(found, recording, observation, behaviors))

    # We write tiers as subjects, and mark them by a description.
    subjects = (project.get("subjects_conf") or {}).values() if is_ours else []
    tiers = [one_line(s["name"]) for s in subjects if s.get("description") == ours.BORIS_TIER]
    _read_ethogram(found, behaviors, tiers, rows)
    if is_ours:
        covers = [Row(name, kind=COVER, tier=tier) for name in offsets for tier in tiers or [""]]
        rows = covers + [_as_written(row, tiers, behaviors) for row in rows]
    if not rows and found.ethogram:
        found.rows = row_table([])
        return found
    return boris_events.finish(found, rows, offsets)


def _read_description(found: FileLabels, recording: str, text: str) -> None:
    """We write the take's frame rate there, and how much was guessed."""
    rate, is_there, guesses = text.partition(ours.BORIS_RATE)
    with suppress(ValueError):
        if is_there and is_rate(float(rate)):
            found.rates[recording] = float(rate)
            if guesses := one_line(guesses):
                found.note(f"{recording}: {guesses}")


def _creation_time(observation: dict[str, Any]) -> float:
    """The date of the first video, if the observation's times count from 1970 by that date."""
    dates = (observation.get("media_info") or {}).get("media_creation_time")
    if not (dates and observation.get("media_creation_date_as_offset")):
        return 0.0
    first = next(iter((observation.get("file") or {}).get("1") or ()), None)
    created = float(dates.get(first, min(dates.values())))
    times = [event[0] for event in observation.get("events") or ()]
    # The option may have been switched on after the events were coded.
    is_used = any(isinstance(t, int | float) and t > boris_events.MIN_DATE_OFFSET for t in times)
    return created if is_used and math.isfinite(created) else 0.0


def _media(path: Path, observation: dict[str, Any]) -> list[str]:
    """List the videos of every player. BORIS may store a path relative to the project."""
    players = observation.get("file") or {}
    files = (
        [name for key in sorted(players) for name in players[key]]
        if isinstance(players, dict)
        else players
    )
    return [
        name
        if name.startswith("/") or PureWindowsPath(name).drive
        else str(path.absolute().parent / name)
        for name in files
    ]


def _events(
    found: FileLabels, recording: str, observation: dict[str, Any], behaviors: dict[str, Any]
) -> Iterator[tuple[str, str, Row]]:
    """A state's events do not say which they are: they start and stop it in turn."""
    events = observation.get("events") or []
    timed = [(float(e[0]), n, e) for n, e in enumerate(events, 1) if e[0] not in (None, "NA", "")]
    timed = sorted(event for event in timed if not math.isnan(event[0]))
    if len(timed) < len(events):
        found.note(f"left out {len(events) - len(timed)} of {recording}'s events, with no time.")
    seen: Counter[tuple[str, ...]] = Counter()
    for time, number, (_, subject, code, modifiers, comment, *_) in timed:
        key = subject, code, modifiers = tuple(map(one_line, (subject, code, modifiers)))
        behavior = behaviors.get(code, {})
        seen[key] += 1
        status = (STOP, START)[seen[key] % 2] if _is_state(behavior) else POINT
        row = Row(
            recording,
            code,
            time,
            place=f"event {number} of {recording}",
            subject=subject,
            comment=plain_text(comment),
            category=one_line(behavior.get("category") or ""),
        )
        yield status, modifiers, row
    if unknown := sorted({code for _, code, _ in seen} - behaviors.keys()):
        found.note(f"{listed(unknown)}: not in the ethogram, so read as point events.")


def _is_state(behavior: dict[str, Any]) -> bool:
    return "state" in behavior.get("type", "").lower()


def _own_name(code: str, behaviors: dict[str, Any]) -> str:
    name = code.removesuffix(ours.BORIS_POINT_SUFFIX)
    return name if not _is_state(behaviors.get(code, {})) and name in behaviors else code


def _as_written(row: Row, tiers: list[str], behaviors: dict[str, Any]) -> Row:
    """Undo what our writer does to suit BORIS."""
    if row.subject in tiers:
        row = row._replace(tier=row.subject, subject="")
    if row.kind == EVENT:
        return row._replace(label=_own_name(row.label, behaviors))
    return row._replace(end_s=round(row.end_s + ours.BORIS_GAP, 6))


def _read_ethogram(
    found: FileLabels, behaviors: dict[str, Any], tiers: list[str], rows: list[Row]
) -> None:
    used = {(row.label, row.subject) for row in rows}
    for code, entry in behaviors.items():
        if not code or entry.get("category") == ours.BORIS_COMMENT_CATEGORY:
            continue
        is_point = not _is_state(entry)
        own = [
            t for t in tiers if t == entry.get("category") or (not is_point and (code, t) in used)
        ]
        looks = entry.get("color"), entry.get("description"), entry.get("key")
        name = _own_name(code, behaviors)
        for tier in own or ([""] if is_point or not tiers else tiers[:1]):
            found.ethogram.append(ethogram_entry(name, *looks, tier, is_point))
