"""Edits to point events and comments. Each gives a change; frames count from 1."""

from collections.abc import Mapping

from engine.project.editing.transaction import clean_name, clean_text
from engine.project.state.history import Change, Comment, Event
from engine.project.state.project_state import ProjectState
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
    first = _next_id(_whole_history(state).events)
    if not events:
        return None
    return Change(f"Add the event {events[0].label}", events=dict(enumerate(events, first)))


def add_comments(state: ProjectState, comments: list[Comment]) -> Change | None:
    """Add comments under new ids."""
    first = _next_id(_whole_history(state).comments)
    return Change("Add a comment", comments=dict(enumerate(comments, first))) if comments else None


def edit_event(
    state: ProjectState, key: int, frame: int | None, label: str | None, comment: str | None
) -> Change | None:
    """Change what is not `None` of an event."""
    old = _event(state, key)
    new = new_event(
        state,
        dict(state.takes)[old.take].name,
        old.frame + 1 if frame is None else frame,
        old.label if label is None else label,
        old.comment if comment is None else comment,
        old.tier,
    )
    return Change(f"Edit the event {old.label}", events={key: new}) if new != old else None


def remove_event(state: ProjectState, key: int) -> Change:
    """Drop an event."""
    return Change(f"Remove the event {_event(state, key).label}", events={key: None})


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
