"""Spreading a person's point events over the takes."""

from collections.abc import Collection, Iterable, Mapping

import numpy as np
import pandas as pd

from engine.project.editing.events import next_event_id
from engine.project.editing.transaction import Transaction, clean_name
from engine.project.state.history import Change, Event, Scope
from engine.project.state.project_state import ProjectState
from engine.timing.finder import EventFinder
from engine.timing.learning import learn_finder
from mocap_io.errors import InputError
from mocap_io.utils.names import listed


def propagation(
    state: ProjectState,
    tier: int,
    labels: Iterable[str] | None,
    behaviors: Iterable[int | str] | None,
) -> Change | None:
    """Replace the found events of these names, or of all that have examples."""
    marked = state.events["label"][~state.events["found"]].unique().tolist()
    if not marked:
        raise InputError("There is no event to learn from; mark one or a few of each name first.")
    names = marked if labels is None else [clean_name(label) for label in labels]
    if unknown := [name for name in names if name not in marked]:
        raise InputError(f"No event called {unknown[0]!r} is marked; choose from {listed(marked)}.")
    if not names:
        raise InputError(f"Choose the events to find, from {listed(marked)}.")
    keeping, ids = kept_behaviors(state, tier, behaviors)
    scopes = dict.fromkeys(names, Scope(tier, ids) if ids else Scope())
    events = found_events(state, event_finder(state, scopes), scopes, dict(state.takes))
    scopes = {name: new for name, new in scopes.items() if state.shared.scopes.get(name) != new}
    if not (events or scopes):
        return None
    return Change(f"Find the events {listed(names, 3)}", keeping, events=events, scopes=scopes)


def clearing(state: ProjectState, labels: Iterable[str] | None) -> Change | None:
    """Drop the found events of these names, or of all, and find none in new takes."""
    names = None if labels is None else set(labels)
    events = [
        key
        for key, event in state.shared.events.items()
        if event.is_found and (names is None or event.label in names)
    ]
    scopes = [name for name in state.shared.scopes if names is None or name in names]
    if not (events or scopes):
        return None
    return Change(
        "Clear the found events", events=dict.fromkeys(events), scopes=dict.fromkeys(scopes)
    )


def kept_behaviors(
    state: ProjectState, tier: int, behaviors: Iterable[int | str] | None
) -> tuple[Mapping, tuple[int, ...]]:
    """The label edits that let later fits find these behaviours again, and their ids."""
    transaction, shown = Transaction(state.labeling(tier)), state.labeling(tier).behaviors
    known: dict[int | str, int] = {each.label: key for key, each in shown.items()}
    ids = []
    for behavior in behaviors or ():
        if not (key := known.get(behavior) or (behavior if behavior in shown else 0)):
            advice = f"choose from {listed(list(map(str, known)))}" if known else "label some first"
            raise InputError(f"There is no behaviour {behavior!r}; {advice}.")
        transaction.keep(int(key))
        ids.append(int(key))
    change = transaction.change()
    return change.labels if change else {}, tuple(sorted(set(ids)))


def event_finder(state: ProjectState, names: Collection[str]) -> EventFinder:
    """Learn the events of these names, with those that were spread before, for their order."""
    wanted = {*names, *state.shared.scopes}
    own = _table(state, (e for e in state.shared.events.values() if not e.is_found))
    deleted = _table(state, state.shared.refused.values())
    return learn_finder(state.recordings, own[own["label"].isin(wanted)], deleted)


def found_events(
    state: ProjectState, finder: EventFinder, scopes: Mapping[str, Scope], takes: Collection[int]
) -> dict[int, Event | None]:
    """What changes if the events of `scopes` are found anew in the takes with these ids."""
    events = state.shared.events
    own = _table(state, (event for event in events.values() if not event.is_found))
    marked, deleted = (
        dict(list(table.groupby("recording")))
        for table in (own, _table(state, state.shared.refused.values()))
    )
    old = {
        event[:3]: key
        for key, event in events.items()
        if event.is_found and event.label in scopes and event.take in takes
    }
    changed: dict[int, Event | None] = dict.fromkeys(old.values())
    next_id = next_event_id(state)
    for key, take in state.takes:
        if key not in takes:
            continue
        allowed = {scope: _frames_in(state, scope, take.name) for scope in set(scopes.values())}
        if not any(frames.any() for frames in allowed.values()):
            continue
        for frame, label, chance in finder.find(
            take, marked.get(take.name), deleted.get(take.name)
        ):
            if label in scopes and allowed[scopes[label]][frame - 1]:
                event = Event(key, frame - 1, label, confidence=chance)
                changed[old.get(event[:3], next_id)] = event
                next_id += event[:3] not in old
    return {key: event for key, event in changed.items() if events.get(key) != event}


def _frames_in(state: ProjectState, scope: Scope, take: str) -> np.ndarray:
    frames = np.full(state.timeline.take(take).recording.frames, not scope.behaviors)
    if scope.behaviors and scope.tier in state.labelings:
        for segment in state.labeling(scope.tier).take_segments(take):
            frames[segment.start_frame - 1 : segment.end_frame] = (
                segment.behavior in scope.behaviors
            )
    return frames


def _table(state: ProjectState, events: Iterable[Event]) -> pd.DataFrame:
    takes = dict(state.takes)
    rows = [(takes[e.take].name, e.frame + 1, e.label) for e in events if e.take in takes]
    return pd.DataFrame(rows, columns=["recording", "frame", "label"])
