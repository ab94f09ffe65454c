"""Cutting bouts into repetitions, round those that a person set."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import lru_cache

import numpy as np

from engine.project.editing.found_events import kept_behaviors
from engine.project.editing.transaction import clean_name
from engine.project.state.history import FOUND, OWN, Change, Repeating, Repetition
from engine.project.state.project_state import ProjectState
from engine.project.state.repetitions import Bouts, overlapping, placed
from engine.timing.constants import DEFAULTS
from engine.timing.repetitions import Example, example_of, repetitions_in
from engine.timing.signals import Signals, signals_of
from mocap_io.errors import InputError
from mocap_io.utils.arrays import Ints
from mocap_io.utils.names import listed

Stored = dict[int, tuple[Repetition, ...]]


def finding(
    state: ProjectState, tier: int, behaviors: Iterable[int | str] | None, event: str | None
) -> Change | None:
    """Cut the bouts of these behaviours, or of the named ones, anew; or show an event's cycles."""
    old = state.shared.repeating.get(tier, Repeating())
    shown = state.labeling(tier).behaviors.values()
    if behaviors is None and event is None:
        behaviors = [behavior.id for behavior in shown if behavior.name]
    keeping, ids = kept_behaviors(state, tier, behaviors)
    if event is not None:
        names = state.events["label"].unique().tolist()
        if (event := clean_name(event)) not in names:
            advice = f"choose from {listed(names)}" if names else "mark some first"
            raise InputError(f"There is no event called {event!r}; {advice}.")
        new = old._replace(event=event, within=ids)
        return (
            Change(f"Cut cycles at {event}", keeping, repeating={tier: new}) if new != old else None
        )
    if not ids:
        raise InputError("Name a behaviour first, or say whose bouts to cut into repetitions.")
    new = old._replace(behaviors=tuple(sorted({*old.behaviors, *ids})))
    if old.within:  # these bouts are now cut by their motion
        within = tuple(key for key in old.within if key not in ids)
        new = new._replace(event=old.event if within else "", within=within)
    stored = found_repetitions(state, tier, ids, dict(state.takes))
    if not stored and new == old:
        return None
    return Change("Find repetitions", keeping, repetitions=stored, repeating={tier: new})


def clearing(state: ProjectState, tier: int) -> Change | None:
    """Drop a tier's found repetitions and its cycles, and find none in new takes."""
    stored = {
        take: kept
        for take, rows in state.shared.repetitions.items()
        if (kept := tuple(r for r in rows if (r.tier, r.origin) != (tier, FOUND))) != rows
    }
    if not (stored or tier in state.shared.repeating):
        return None
    return Change("Clear the found repetitions", repetitions=stored, repeating={tier: None})


def found_repetitions(
    state: ProjectState, tier: int, behaviors: Collection[int], takes: Collection[int]
) -> Stored:
    """What changes if these behaviours' bouts are cut anew in the takes with these ids."""
    labeling, timeline = state.labeling(tier), state.timeline
    bouts, stored = Bouts.of(labeling), placed(labeling, state.shared.repetitions)
    fixed = stored[stored[:, 2] != FOUND]
    signals = lru_cache(2)(lambda index: signals_of(timeline.takes[index].recording))

    def located(start: int, stop: int) -> tuple[Signals, int, int]:
        index = int(timeline.take_at(np.array(start)))
        return signals(index), start - timeline.offsets[index], stop - timeline.offsets[index]

    segments = np.column_stack([bouts.edges[:-1], bouts.edges[1:]])
    chosen = np.isin(bouts.behavior, list(behaviors))
    pieces = segments[chosen & bouts.is_split & ~overlapping(segments, fixed)]
    examples = _examples(fixed[fixed[:, 2] == OWN, :2], pieces, bouts, located)
    chosen &= np.isin(timeline.take_ids[timeline.take_at(segments[:, 0])], list(takes))
    found: dict[int, list[Repetition]] = defaultdict(list)
    for at, is_split in zip(np.flatnonzero(chosen), bouts.is_split[chosen], strict=True):
        ((take, first, _),) = timeline.rows(*segments[[at]].T).tolist()
        # The nearest examples, which are most likely the same person's.
        near = sorted(examples[bouts.behavior[at]], key=lambda e: abs(e[0] - segments[at, 0]))
        given = [example for _, example in near]
        for stretch in _between(segments[at, 0], segments[at, 1], fixed):
            own, start, stop = located(*stretch)
            rows = repetitions_in(own, start, stop, given).tolist()
            is_all = stretch == tuple(segments[at])
            if len(rows) == 1 and (is_split if is_all else _is_scrap(rows[0], own.fps, given)):
                continue
            found[take] += [Repetition(begin, end, FOUND, first, tier) for begin, end in rows]

    # Found rows that the labels have left behind go too, lest they come back among the new.
    old = stored[stored[:, 2] == FOUND]
    outdated = timeline.rows(*old[overlapping(old, segments[chosen]), :2].T)
    gone, changed = set(map(tuple, outdated.tolist())), {}
    for take in takes:
        before = state.shared.repetitions.get(take, ())
        kept = [r for r in before if r.tier != tier or (take, r.start, r.stop) not in gone]
        if (after := tuple(sorted(kept + found[take]))) != before:
            changed[take] = after
    return changed


def _examples(
    own: Ints, pieces: Ints, bouts: Bouts, located: Callable[[int, int], tuple[Signals, int, int]]
) -> dict[int, list[tuple[int, Example]]]:
    """By behaviour, where each example starts and what it is.

    A piece of a bout that was split by hand is one too, unless it is a run of repetitions.
    """
    examples = defaultdict(list)
    for rows in (own, pieces):
        for (start, stop), behavior in zip(rows, bouts.behavior[bouts.under(rows)], strict=True):
            stretch = located(start, stop)
            is_one = rows is own or len(repetitions_in(*stretch)) == 1
            if is_one and (example := example_of(*stretch)):
                examples[behavior].append((start, example))
    return examples


def _between(start: int, stop: int, taken: Ints) -> Iterator[tuple[int, int]]:
    """The parts of `start:stop` that no row of `taken` covers."""
    for first, end in sorted(taken[(taken[:, 0] < stop) & (taken[:, 1] > start), :2].tolist()):
        if first > start:
            yield start, first
        start = max(start, end)
    if stop > start:
        yield start, stop


def _is_scrap(row: list[int], fps: float, examples: list[Example]) -> bool:
    """Whether what a person's repetitions leave of a bout is too short to be another."""
    usual = np.median([example.seconds for example in examples] or [DEFAULTS.shortest_repetition])
    return bool((row[1] - row[0]) / fps < DEFAULTS.whole * usual)
