"""Which events a C3D copy holds: the file's own that still stand, and the project's."""

import json
from collections.abc import Collection, Iterable, Iterator

import pandas as pd

from mocap_io.labels import conventions as ours
from mocap_io.labels.annotations import tier_column
from mocap_io.labels.readers.c3d import SIDED, Event, header_events, stored_events
from mocap_io.labels.table import one_line
from mocap_io.readers.c3d import Metadata
from mocap_io.recording import Recording
from mocap_io.utils.sides import split_side
from mocap_io.writers.c3d_parameters import MAX_TEXT, cut

MAX_NAME = MAX_TEXT - len(" start")
Marks = Collection[tuple[int, str]]  # the frame, from 1, and the label of each event
_ICONS = {"Foot Strike": 1, "Foot Off": 2}  # as Nexus numbers them


def point_events(
    metadata: Metadata, take: Recording, events: pd.DataFrame, removed: Marks
) -> tuple[list[Event], list[Event]]:
    """The point events of the parameters, and those of the header.

    Args:
        metadata: of the file that `take` came from.
        events: the take's rows of `Project.events`.
        removed: the events that the project once had, and that were moved or deleted since.
    """
    in_header = list(header_events(metadata))
    own = [event for event in stored_events(metadata) if not event.is_ours] or in_header
    gone = [event for event in own if _is_among(event, take, removed)]
    kept = [event for event in own if event not in gone]
    marks: dict[str, list[float]] = {}
    for event in kept:
        marks.setdefault(event.sided_label, []).append(frame_of(event, take))
    like = {event.sided_label: event for event in own}
    subjects = {event.subject for event in own} or set(metadata.strings("SUBJECTS:NAMES"))
    subject = subjects.pop() if len(subjects) == 1 else ""
    added = [
        _point(take, row.frame, one_line(row.label), row.tier, row.comment, like, subject)
        for row in events.itertuples()
        if not any(_is_at(at, row.frame) for at in marks.get(one_line(row.label), ()))
    ]
    # The header repeats the parameters' events under shorter names, so only times can be matched.
    in_header = [
        event
        for event in in_header
        if not any(abs(event.time - other.time) * take.fps < 0.5 for other in gone) or event in kept
    ]
    return [*kept, *added], in_header


def edge_events(segments: pd.DataFrame, take: Recording) -> Iterator[Event]:
    """A segment ends at the frame after its last. Programs drop events past the take's last."""
    segments = segments.assign(tier=tier_column(segments))
    for row in segments[segments["label"] != ""].itertuples():
        name = cut(one_line(row.label), MAX_NAME)
        yield _event(take, row.start_frame, f"{name} start", row.tier, ours.C3D_EDGE)
        end = min(row.end_frame + 1, take.frames)
        description = ours.C3D_EDGE if end > row.end_frame else ours.C3D_LAST_EDGE
        yield _event(take, end, f"{name} end", row.tier, description)


def within(events: Iterable[Event], take: Recording, start: int, stop: int) -> list[Event]:
    """The events in frames `start:stop`, on a clock that starts with those frames."""
    frames = ((event, frame_of(event, take) - 1 - start) for event in events)
    return [
        event._replace(minutes=seconds // 60, seconds=seconds % 60)
        for event, frame in frames
        if -0.5 <= frame < stop - start - 0.5
        for seconds in [max(frame, 0) / take.fps]
    ]


def frame_of(event: Event, take: Recording) -> float:
    """The take's frames count from 1, but C3D's clock starts with the capture."""
    return event.time * take.fps - max(take.first_frame, 1) + 2


def _is_at(exact: float, frame: int) -> bool:
    return abs(exact - frame) < 0.501  # an event between two frames may have gone to either


def _is_among(event: Event, take: Recording, marks: Marks) -> bool:
    exact = frame_of(event, take)
    return any(label == event.sided_label and _is_at(exact, frame) for frame, label in marks)


def _event(take: Recording, frame: int, label: str, context: str, description: str) -> Event:
    minutes, seconds = divmod((max(take.first_frame, 1) - 2 + frame) / take.fps, 60)
    return Event(minutes, seconds, label, one_line(context) or ours.C3D_MAIN_CONTEXT, description)


def _point(
    take: Recording,
    frame: int,
    label: str,
    tier: str,
    comment: str,
    like: dict[str, Event],
    subject: str,
) -> Event:
    """Gait programs want the side as the context. One of the file's own names keeps its form."""
    side, name = split_side(label)
    usual = Event(0, 0, name, side, subject=subject, icon=_ICONS.get(name, 0))
    form = like.get(label, usual)
    if form.context in ("", ours.C3D_MAIN_CONTEXT):
        event = _event(take, frame, label, tier, ours.C3D_POINT + one_line(comment))
    else:
        is_plain = label == form.sided_label and not tier
        lost = "" if is_plain else " " + json.dumps([label, one_line(tier)], ensure_ascii=False)
        event = _event(take, frame, form.label, form.context, f"{SIDED}{lost}: {one_line(comment)}")
    return event._replace(subject=form.subject, icon=form.icon, flag=form.flag)
