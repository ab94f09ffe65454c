"""Events and repetitions for takes that are added to a project."""

from collections.abc import Iterable

import pandas as pd

from engine.project.editing.found_events import event_finder, found_events
from engine.project.editing.found_repetitions import found_repetitions
from engine.project.editing.recordings import with_takes
from engine.project.state.history import Change
from engine.project.state.project_state import ProjectState
from engine.timing.finder import EventFinder
from mocap_io.recording import Recording


def with_timed_takes(before: ProjectState, recordings: Iterable[Recording]) -> ProjectState:
    """With new takes, labelled, and with the events and repetitions that the others were given."""
    from engine.project.naming.new_takes import new_take_labeler

    state = with_timing(before, new_take_labeler(before).state_with(recordings))
    return state.as_one_step(before, "Label the added takes")


def timing_for(before: ProjectState, recordings: list[Recording]) -> tuple[pd.DataFrame, ...]:
    """The events that these takes would have if they were added, and all tiers' repetitions."""
    shared = before.shared
    if shared.repeating or any(scope.behaviors for scope in shared.scopes.values()):
        state = with_timed_takes(before, recordings)
    else:
        state = with_timing(before, with_takes(before, recordings)) if shared.scopes else before
    given = state.timeline.names[len(before.takes) :]
    names = {name: take.name for name, take in zip(given, recordings, strict=False)}
    repetitions = pd.concat(
        state.repetitions(tier).assign(tier=state.tier_name(tier)) for tier in state.labelings
    )
    tables = (table[table["recording"].isin(names)] for table in (state.events, repetitions))
    return tuple(
        t.assign(recording=t["recording"].map(names)).reset_index(drop=True) for t in tables
    )


def with_timing(
    before: ProjectState, state: ProjectState, finder: EventFinder | None = None
) -> ProjectState:
    """The finder learns from the earlier takes, so a take's events do not depend on its company."""
    added = {take.id for take in state.takes if take.id > before.contents.newest_take}
    scopes = state.shared.scopes
    if scopes and (
        events := found_events(state, finder or event_finder(before, ()), scopes, added)
    ):
        state = state.after(Change("", events=events))
    for tier, repeating in state.shared.repeating.items():
        if tier in state.labelings and repeating.behaviors:
            stored = found_repetitions(state, tier, repeating.behaviors, added)
            state = state.after(Change("", repetitions=stored) if stored else None)
    return state
