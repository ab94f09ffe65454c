"""Edits of tiers, the ethogram, point events and comments. Frames count as in `editing`."""

import re

from app.session.session import Session
from app.session.times import frame_at
from engine.export.ethogram import LIMITS, seconds_in
from mocap_io.errors import InputError
from mocap_io.preprocess.select_channels import select_channels


def add_tier(session: Session, name: str, channels: str | None) -> None:
    """Add the tier `name` and go to it. Without `channels`, it is filled by hand."""
    if channels == "":
        raise InputError("Choose at least one channel for the new tier.")
    if channels:
        select_channels(session.project.recordings, channels)  # refuses what the takes lack
    tier = session.project.add_tier(name, channels, manual=channels is None)
    session.choose_tier(tier.tier_name)
    advice = "Drag across its bar and press B." if tier.manual else "Press Run, or label examples."
    session.notify(f"Added the tier {tier.tier_name}. {advice}")


def edit_behavior(session: Session, behavior: int, field: str, value: str) -> None:
    """Set one `field` of `behavior` to `value`: a column of the ethogram, but for its name."""
    labels = session.labels
    if field in LIMITS:
        seconds = seconds_in(value, labels.behavior(behavior).label)
        labels.set_shortest(behavior, **{field.removeprefix("shortest_"): seconds})
    elif field == "key":
        labels.set_key(behavior, value.strip())
    else:
        {"color": labels.recolor, "description": labels.set_description}[field](behavior, value)


def add_behavior(session: Session, name: str, key: str, description: str) -> None:
    """Add a behaviour with no frames yet. An empty `key` leaves the choice to the project."""
    session.labels.add_behavior(name, key=key.strip() or None, description=description)


def add_event(session: Session, take: str, frame: int, label: str) -> None:
    """Put a point event called `label` at `frame` of `take`."""
    session.project.add_event(take, frame + 1, label)


def retime_event(session: Session, event: int, take: str, time: str) -> None:
    """Move `event`, which is in `take`, to a typed `time`."""
    recording = session.project.recording(take)
    session.project.edit_event(event, frame=min(frame_at(recording, time) + 1, recording.frames))


def add_comment(session: Session, take: str, start: int, stop: int, text: str) -> None:
    """Attach `text` to a stretch of `take`."""
    session.labels.add_comment(take, start + 1, stop, text)


def go_to(session: Session, take: int, text: str) -> None:
    """Move the playhead of the take with index `take` to a typed time, or select "from - to"."""
    if not 0 <= take < len(session.project.recordings):
        raise InputError("Add a take first.")
    recording = session.project.recordings[take]
    first, *last = re.split(r"(?<=\S)\s*(?:-|\u2013|to)\s*", text, maxsplit=1)
    start = min(frame_at(recording, first), recording.frames - 1)
    stop = frame_at(recording, last[0], is_end=True) if last else None
    if stop is not None and stop <= start:
        raise InputError(f"The range {text.strip()} must end after it begins.")
    session.emit("show_stretch", take=recording.name, start=start, stop=stop)
