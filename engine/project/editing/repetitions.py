"""A person's edits to repetitions and cycles. Each gives a change; frames count from 1.

A cycle is corrected through its events, so that it always runs from one to the next.
"""

from bisect import bisect
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from engine.project.editing import events
from engine.project.editing.transaction import Transaction
from engine.project.state.history import FOUND, NO_TIER, OWN, REMOVED, Change, Repeating, Repetition
from engine.project.state.project_state import ProjectState
from mocap_io.errors import InputError

Stretch = tuple[int, int]  # start and stop, from 0


def add(state: ProjectState, tier: int, take: str, start: int, end: int) -> Change | None:
    """Make these frames one repetition."""
    state.timeline.frame_range(take, start, end)
    middle = (start + end) // 2
    segments = state.labeling(tier).take_segments(take)
    if not next(segment for segment in segments if segment.end_frame >= middle).behavior:
        raise InputError("A repetition is part of a bout; give these frames a behaviour first.")
    stretch = int(start) - 1, int(end)
    return _set(state, tier, take, [stretch], stretch, f"Mark a repetition in {take}")


def split(state: ProjectState, tier: int, take: str, frame: int) -> Change | None:
    """Start a new repetition at a frame."""
    row = _at(state, tier, take, frame)
    if row.start_frame == frame:
        return None
    if row.event:
        return events.add_events(
            state, [events.new_event(state, take, frame, row.event, "", NO_TIER)]
        )
    start, cut, stop = row.start_frame - 1, int(frame) - 1, row.end_frame
    return _set(state, tier, take, [(start, cut), (cut, stop)], (start, stop), "Split a repetition")


def join(state: ProjectState, tier: int, take: str, frame: int) -> Change | None:
    """Join the repetition at a frame to the one before it."""
    row, rows = _at(state, tier, take, frame), _of_take(state, tier, take)
    if row.number == 1:
        raise InputError("This is the first repetition of its bout; choose a later one.")
    if row.event:
        return events.remove_event(state, _event_at(state, take, row.start_frame, row.event))
    stretch = rows[rows.index(row) - 1].start_frame - 1, row.end_frame
    return _set(state, tier, take, [stretch], stretch, "Join two repetitions")


def move(state: ProjectState, tier: int, take: str, edge: int, new_edge: int) -> Change | None:
    """Move an edge, which is the frame after it, as far as leaves its repetitions a frame."""
    rows = _of_take(state, tier, take)
    before = next((row for row in rows if row.end_frame + 1 == edge), None)
    after = next((row for row in rows if row.start_frame == edge), None)
    if not (row := after or before):
        raise InputError(f"No repetition of {take} starts or ends at frame {edge} any more.")
    frames = state.timeline.take(take).recording.frames
    low, high = before.start_frame + 1 if before else 1, after.end_frame if after else frames + 1
    if (new_edge := min(max(int(new_edge), low), high)) == edge:
        return None
    if row.event:
        key = _event_at(state, take, edge, row.event)
        return events.edit_event(state, key, min(new_edge, frames), None, None)
    new = [(before.start_frame - 1, new_edge - 1)] if before else []
    new += [(new_edge - 1, after.end_frame)] if after else []
    touched = min(new[0][0], edge - 1), max(new[-1][1], edge - 1)
    return _set(state, tier, take, new, touched, "Move the edge of a repetition")


def remove(state: ProjectState, tier: int, take: str, frame: int) -> Change | None:
    """Say that the repetition at a frame is none, so that it is not found again."""
    row = _at(state, tier, take, frame)
    if row.event:
        raise InputError(f"A cycle runs from one {row.event} to the next; delete one of those.")
    stretch = row.start_frame - 1, row.end_frame
    return _set(state, tier, take, [stretch], stretch, "Remove a repetition", REMOVED)


def accept(state: ProjectState, tier: int, take: str, start: int, end: int) -> Change | None:
    """Make the found repetitions that touch these frames a person's own."""
    state.timeline.frame_range(take, start, end)
    rows = _of_take(state, tier, take)
    rows = [row for row in rows if row.found and row.start_frame <= end and row.end_frame >= start]
    ends = [(r.event, frame) for r in rows if r.event for frame in (r.start_frame, r.end_frame + 1)]
    change = events.accept_events(state, [_event_at(state, take, at, name) for name, at in ends])
    changes = [change] if change else []
    if new := [(row.start_frame - 1, row.end_frame) for row in rows if not row.event]:
        key = state.timeline.take(take).id
        stored = state.shared.repetitions.get(key, ())
        for stretch in new:
            stored = _with(stored, tier, [stretch], stretch, OWN)
        changes.append(Change("", repetitions={key: stored}))
    return Change.combined("Accept repetitions", changes) if changes else None


def imported(state: ProjectState, own_tier: int, table: pd.DataFrame) -> ProjectState:
    """With the repetitions of a label file, but for found ones that would cover a person's.

    Args:
        own_tier: the id of the tier that gets those whose tier the project lacks.
    """
    ids = {tier.name: key for key, tier in state.shared.tiers.items()}
    stored, repeating = dict(state.shared.repetitions), dict(state.shared.repeating)
    for (name, take), rows in table.groupby(["tier", "recording"]):
        tier, key = ids.get(name, own_tier), state.timeline.take(take).id
        kept = stored.get(key, ())
        starts = [segment.start_frame for segment in state.labeling(tier).take_segments(take)]
        for row in rows.itertuples():
            stretch = row.start_frame - 1, row.end_frame
            if row.event:
                repeating[tier] = repeating.get(tier, Repeating())._replace(event=row.event)
            elif not row.found:
                kept = _with(kept, tier, [stretch], stretch, OWN)
            elif not any(
                (old.tier == tier and old.origin != FOUND)
                and (old.start < stretch[1] and old.stop > stretch[0])
                for old in kept
            ):
                series = starts[bisect(starts, sum(stretch) // 2) - 1] - 1
                kept = _with(kept, tier, [stretch], stretch, FOUND, series)
        stored[key] = kept
    stored = {k: new for k, new in stored.items() if new != state.shared.repetitions.get(k, ())}
    repeating = {k: new for k, new in repeating.items() if new != state.shared.repeating.get(k)}
    change = Change("Import repetitions", repetitions=stored, repeating=repeating)
    return state.after(change if stored or repeating else None)


def _of_take(state: ProjectState, tier: int, take: str) -> list[Any]:
    state.timeline.index(take)
    table = state.repetitions(tier)
    return list(table[table["recording"] == take].itertuples())


def _at(state: ProjectState, tier: int, take: str, frame: int) -> Any:
    for row in _of_take(state, tier, take):
        if row.start_frame <= frame <= row.end_frame:
            return row
    raise InputError(f"{take} has no repetition at frame {frame}.")


def _event_at(state: ProjectState, take: str, frame: int, label: str) -> int:
    table = state.events
    is_it = (table["recording"] == take) & (table["frame"] == frame) & (table["label"] == label)
    return int(table["id"][is_it].iloc[0])


def _set(
    state: ProjectState,
    tier: int,
    take: str,
    new: Sequence[Stretch],
    touched: Stretch,
    description: str,
    origin: int = OWN,
) -> Change | None:
    """Put `new` in place of what lies in `touched`. Any splits of the bout there move with them."""
    key, transaction = state.timeline.take(take).id, Transaction(state.labeling(tier))
    canvas = transaction.canvas(take)
    if inside := {cut for cut in canvas.cuts if touched[0] < cut < touched[1]}:
        edges = {edge for stretch in new for edge in stretch if touched[0] < edge < touched[1]}
        canvas.cuts = canvas.cuts - inside | edges
        transaction.put(take, canvas)
    before = state.shared.repetitions.get(key, ())
    after = _with(before, tier, new, touched, origin)
    if not (change := transaction.change()) and after == before:
        return None
    return replace(change or Change(""), description=description, repetitions={key: after})


def _with(
    stored: Sequence[Repetition],
    tier: int,
    new: Sequence[Stretch],
    touched: Stretch,
    origin: int,
    series: int = 0,
) -> tuple[Repetition, ...]:
    """A found repetition that is left with less than half of its frames goes."""
    rows = [Repetition(int(start), int(stop), origin, series, tier) for start, stop in new]
    for row in stored:
        if row.tier != tier or row.stop <= touched[0] or row.start >= touched[1]:
            rows.append(row)
            continue
        least = (row.stop - row.start) / (2 if row.origin == FOUND else 4)
        sides = row._replace(stop=int(touched[0])), row._replace(start=int(touched[1]))
        rows += [side for side in sides if side.stop - side.start > least]
    return tuple(sorted(rows))
