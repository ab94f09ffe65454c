"""Edits to point events and comments. Each gives a change; frames count from 1."""

from collections.abc import Iterable, Mapping

from engine.project.editing.transaction import clean_name, clean_text
from engine.project.state.history import Change, Comment, Event
from engine.project.state.project_state import ProjectState
from engine.timing.constants import DEFAULTS
from mocap_io.errors import InputError


def new_event(
    state: ProjectState, take: str, frame: int, label: str, comment: str, tier: int
) -> Event:
    """A checked event."""
    state.timeline.frame_range(take, frame, frame)
    if not (label := clean_name(label)):
        raise InputError("An event needs a label.")
    return Event(state.timeline.take(take).id, int(frame) - 1, label, clean_text(comment), tier)


def new_comment(
    state: ProjectState, take: str, start: int, end: int, text: str, tier: int
) -> Comment:
    """A checked comment."""
    state.timeline.frame_range(take, start, end)
    if not (text := clean_text(text)):
        raise InputError("A comment needs some text.")
    return Comment(state.timeline.take(take).id, int(start) - 1, int(end), text, tier)


def add_events(state: ProjectState, events: list[Event]) -> Change | None:
    """Add events under new ids."""
    if not events:
        return None
    added = _displaced(state, events) | dict(enumerate(events, next_event_id(state)))
    return Change(f"Add the event {events[0].label}", events=added)


def next_event_id(state: ProjectState) -> int:
    """The lowest id that no event has had."""
    return _next_id(_whole_history(state).events)


def add_comments(state: ProjectState, comments: list[Comment]) -> Change | None:
    """Add comments under new ids."""
    first = _next_id(_whole_history(state).comments)
    return Change("Add a comment", comments=dict(enumerate(comments, first))) if comments else None


def edit_event(
    state: ProjectState, key: int, frame: int | None, label: str | None, comment: str | None
) -> Change | None:
    """Change what is not `None` of an event, which makes a found one a person's own."""
    old = _event(state, key)
    new = new_event(
        state,
        dict(state.takes)[old.take].name,
        old.frame + 1 if frame is None else frame,
        old.label if label is None else label,
        old.comment if comment is None else comment,
        old.tier,
    )
    if new == old:
        return None
    has_left = old.is_found and not _are_same(state, old, new)
    events = _displaced(state, [new]) | {key: new}
    return Change(
        f"Edit the event {old.label}", events=events, refused={key: old} if has_left else {}
    )


def accept_events(state: ProjectState, keys: Iterable[int]) -> Change | None:
    """Make found events a person's own."""
    present, events = set(state.events["id"].tolist()), state.shared.events
    chosen = {key: events[key] if key in present else _event(state, key) for key in keys}
    own = {key: event._replace(confidence=None) for key, event in chosen.items() if event.is_found}
    words = f"the event {next(iter(own.values())).label}" if len(own) == 1 else f"{len(own)} events"
    return Change(f"Accept {words}", events=own) if own else None


def remove_event(state: ProjectState, key: int) -> Change:
    """Drop an event, so that none of its name is found there."""
    event = _event(state, key)
    return Change(f"Remove the event {event.label}", events={key: None}, refused={key: event})


def edit_comment(state: ProjectState, key: int, text: str) -> Change | None:
    """Change a comment's text."""
    old = _comment(state, key)
    take = dict(state.takes)[old.take].name
    new = new_comment(state, take, old.start + 1, old.stop, text, old.tier)
    return Change("Edit a comment", comments={key: new}) if new != old else None


def remove_comment(state: ProjectState, key: int) -> Change:
    """Drop a comment."""
    _comment(state, key)
    return Change("Remove a comment", comments={key: None})


def _displaced(state: ProjectState, new: list[Event]) -> dict[int, Event | None]:
    """The found events that give way to a person's `new` ones."""
    own: dict[tuple[int, str], list[Event]] = {}
    for event in new:
        if not event.is_found:
            own.setdefault((event.take, event.label), []).append(event)
    return {
        key: None
        for key, old in state.shared.events.items()
        if old.is_found
        and any(_are_same(state, old, event) for event in own.get((old.take, old.label), ()))
    }


def _are_same(state: ProjectState, first: Event, second: Event) -> bool:
    """Whether two events of one take mark the same thing."""
    fps = state.timeline.fps[state.timeline.take_ids.searchsorted(first.take)]
    is_near = abs(first.frame - second.frame) <= DEFAULTS.same_event * fps
    return first.label == second.label and bool(is_near)


def _event(state: ProjectState, key: int) -> Event:
    if key not in state.events["id"].to_numpy():
        raise InputError(f"There is no event {key} any more; choose another.")
    return state.shared.events[key]


def _comment(state: ProjectState, key: int) -> Comment:
    if key not in state.comments["id"].to_numpy():
        raise InputError(f"There is no comment {key} any more; choose another.")
    return state.shared.comments[key]


def _whole_history(state: ProjectState) -> Change:
    """With what can be redone, as an id must not come back as something else."""
    return state.totals.at(len(state.contents.history)).change


def _next_id(items: Mapping[int, object]) -> int:
    return max(items, default=0) + 1
