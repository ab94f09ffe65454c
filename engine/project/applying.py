"""All that a project would give takes that it does not hold, here or on a Dask worker."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path

import pandas as pd

from engine.export.labeled_takes import LabeledTakes
from engine.export.results import SEGMENTS, take_tables
from engine.project.editing.events import next_event_id
from engine.project.editing.found_events import event_finder
from engine.project.interface.base import ProjectBase
from engine.project.interface.exchange import labeled_takes_of
from engine.project.naming.new_takes import NewTakeLabeler, new_take_labeler
from engine.project.naming.new_timing import with_timing
from engine.project.state.contents import Take
from engine.project.state.edit_log import Edits
from engine.project.state.history import FOUND, Change
from engine.project.state.project_state import ProjectState
from engine.timing.finder import EventFinder
from mocap_io.recording import Recording


@dataclass(frozen=True, eq=False)
class Applier:
    """What has been learnt from a project. Calling it leaves the project as it is.

    Attributes:
        tiers: the ids of those to give.
        examples: by id, the takes that may hold examples of repetitions, with their motion.
        is_full: whether to measure too, and to keep what a person set in the project's own takes.
    """

    labeler: NewTakeLabeler
    finder: EventFinder | None
    tiers: tuple[int, ...]
    examples: Mapping[int, Recording]
    is_full: bool

    def __call__(self, takes: Sequence[Recording]) -> pd.DataFrame:
        """The takes' segments, with a `tier` column, `attrs["notes"]` and `attrs["tables"]`."""
        before = self.labeler.state
        state = self.labeler.state_with(takes, is_strict=True)
        added = state.takes[len(before.takes) :]
        if self.examples:
            held = (Take(key, self.examples.get(key, take)) for key, take in state.contents.takes)
            state = state.but(takes=tuple(held))
        for new, take in zip(added, takes, strict=True) if self.is_full else ():
            state = state.after(_own_work(before, state, new.id, take))
        state = with_timing(before, state, self.finder)
        pairs = [(new.recording, take) for new, take in zip(added, takes, strict=True)]
        names = {new.name: take.name for new, take in pairs}
        labeled = _only(
            labeled_takes_of(state, None), names, list(map(state.tier_name, self.tiers))
        )
        tables = {
            name: table.assign(recording=table["recording"].map(names))
            for name, table in take_tables(labeled, self.is_full).items()
        }
        segments = tables.pop(SEGMENTS)
        notes = [
            f"{old.name}: {note}" for new, old in pairs for note in new.notes[len(old.notes) :]
        ]
        segments.attrs = {"notes": notes, "tables": tables}
        return segments


def applier_of(project: ProjectBase, tiers: Sequence[str], is_full: bool = False) -> Applier:
    """Learn to label the tiers with these names, and to find what the project has found."""
    state = project._state
    ids = tuple(map(state.tier_id, tiers)) or (state.first_tier,)
    taught = {key for key, own in state.shared.repetitions.items() if _by_hand(own)}
    for tier in state.shared.repeating:
        taught |= {key for key, own in state.labeling(tier).edits.takes.items() if own.cuts}
    examples = {
        key: Recording(**{field.name: getattr(take, field.name) for field in fields(Recording)})
        for key, take in state.takes
        if key in taught and state.shared.repeating
    }
    finder = event_finder(state, ()) if state.shared.scopes else None
    return Applier(new_take_labeler(state, ids), finder, ids, examples, is_full)


def finds_events(project: ProjectBase) -> bool:
    """Whether the project would find events in a new take."""
    return bool(project._state.shared.scopes)


def _by_hand(repetitions: tuple) -> tuple:
    return tuple(each for each in repetitions if each[2] != FOUND)


def _own_work(
    before: ProjectState, state: ProjectState, added: int, given: Recording
) -> Change | None:
    """What a person set in the project's take that is `given`, if any, for the id `added`."""
    same = [each for each in before.takes if _is_same(each.recording, given)]
    if len(same) != 1:
        return None
    old, shared = same[0].id, before.shared
    labels = {
        tier: Edits(takes={added: labeling.edits.takes[old]})
        for tier, labeling in before.labelings.items()
        if old in labeling.edits.takes
    }
    marks = (
        e._replace(take=added) for e in shared.events.values() if e.take == old and not e.is_found
    )
    events = dict(enumerate(marks, next_event_id(state)))
    repetitions = {added: _by_hand(shared.repetitions.get(old, ()))}
    return Change("", labels, events=events, repetitions=repetitions)


def _is_same(held: Recording, given: Recording) -> bool:
    """Whether two takes are one individual of one file. Without checksums, names must do."""
    if (held.frames, held.fps) != (given.frames, given.fps):
        return False
    if not held.checksums:
        return bool(held.source) and (held.source, held.name) == (given.source, given.name)
    first, second = (take.name.partition(f"{Path(take.source).stem}.")[2] for take in (held, given))
    return first == second and sorted(held.checksums.values()) == sorted(given.checksums.values())


def _only(labeled: LabeledTakes, takes: Mapping[str, str], tiers: Sequence[str]) -> LabeledTakes:
    def own(table: pd.DataFrame) -> pd.DataFrame:
        return table[table["recording"].isin(takes)].reset_index(drop=True)

    kept = tuple(
        replace(
            tier,
            segments=own(tier.segments),
            by_source=own(tier.by_source),
            repetitions=own(tier.repetitions),
            time_budget=tier.time_budget.loc[list(takes)],
        )
        for tier in labeled.tiers
        if tier.name in tiers
    )
    return replace(
        labeled,
        recordings=tuple(map(labeled.recording, takes)),
        tiers=kept,
        attributes=labeled.attributes.loc[list(takes), []],
        events=own(labeled.events),
    )
