"""Raters' labels as tiers of their own, and the consensus that is settled between them."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from engine.evaluation.agreement import Agreement, compare_raters
from engine.evaluation.raters import Rater, frame_codes
from engine.frames import IGNORED, UNLABELED
from engine.project.editing import ethogram, events, segments, tiers
from engine.project.editing.transaction import Transaction, means_no_label
from engine.project.state.history import CONSENSUS, RATER, Change
from engine.project.state.project_state import ProjectState
from engine.project.state.resolved_labels import Labeling
from mocap_io.errors import InputError
from mocap_io.labels import EthogramEntry
from mocap_io.utils.names import distinct

PROGRAM = "program"


def tiers_of(state: ProjectState, role: str) -> dict[int, str]:
    """The names of the tiers with this role, by id."""
    return {key: tier.name for key, tier in state.shared.tiers.items() if tier.role == role}


def with_rater(before: ProjectState, name: str, rater: Rater) -> ProjectState:
    """With a tier that holds a rater's labels. The takes that they mention count as complete."""
    if not rater.takes:
        raise InputError(f"{name}: it has no labels; choose another file.")
    state, tier = _with_tier(before, name, RATER)
    transaction = _in_shared_colors(state, tier, rater.segments["label"])
    takes = [take for take in state.recordings if take.name in rater.takes]
    labels = ["", *(label for label in rater.segments["label"].unique() if label)]
    ids = np.array([UNLABELED, *(_value(transaction, label) for label in labels[1:])])
    for take in takes:
        rows = rater.segments[rater.segments["recording"] == take.name]
        codes = frame_codes(name, rows, take, {label: at for at, label in enumerate(labels)})
        _fill(transaction, take.name, ids[codes])
    segments.mark_complete(transaction, [(take.name, 1, take.frames) for take in takes], True)
    marks = tuple(
        events.new_event(state, row.recording, row.frame, row.label, "", tier)
        for row in rater.events.itertuples()
    )
    state = state.after(transaction.change()).after(Change("", rater_events={tier: marks}))
    return state.as_one_step(before, f"Add the rater {state.tier_name(tier)}")


def agreement_in(
    state: ProjectState, program: int | None, tolerance: float, shared_only: bool
) -> Agreement:
    """Compare the raters' tiers and, if its id is given, the `program`'s as one more."""
    raters = {name: _rater(state, key) for key, name in tiers_of(state, RATER).items()}
    rated = set().union(*(rater.takes for rater in raters.values()))
    if program:
        now = state.labeling(program)
        own = now.segments[now.segments["recording"].isin(rated)]
        share = np.average(own["checked"], weights=own["end_s"] - own["start_s"]) if rated else 0
        name = distinct([*raters, PROGRAM])[-1]
        note = f"{name}: a person set {share:.0%} of its labels here, which flatters the program."
        marks = state.events[state.events["recording"].isin(rated)]
        raters[name] = Rater(own, marks, (note,) * bool(share))
    return compare_raters(raters, state.recordings, tolerance, shared_only=shared_only)


def with_consensus(before: ProjectState, agreed: pd.DataFrame) -> ProjectState:
    """With these rows of a label table in the consensus, wherever that is not yet set."""
    state, tier = before, next(iter(tiers_of(before, CONSENSUS)), None)
    if tier is None:
        state, tier = _with_tier(before, distinct([*_names(before), CONSENSUS])[-1], CONSENSUS)
    transaction = _in_shared_colors(state, tier, agreed["label"])
    for name, rows in agreed.groupby("recording", sort=False):
        values = np.full(state.timeline.take(name).recording.frames, UNLABELED)
        ids = {label: _value(transaction, label) for label in rows["label"].unique()}
        for start, end, label in rows[["start_frame", "end_frame", "label"]].to_numpy().tolist():
            state.timeline.frame_range(name, start, end)
            values[start - 1 : end] = ids[label]
        _fill(transaction, name, values)
    return state.after(transaction.change()).as_one_step(before, "Add to the consensus")


def unsettled(state: ProjectState, stretches: pd.DataFrame) -> pd.DataFrame:
    """The rows of a label table of which the consensus lacks some frame."""
    if not (tier := next(iter(tiers_of(state, CONSENSUS)), None)):
        return stretches
    layers, timeline = state.labeling(tier).layers, state.timeline
    before = np.append(0, np.cumsum(np.diff(layers.edges) * (layers.chosen == 0)))
    offsets = stretches["recording"].map(dict(zip(timeline.names, timeline.offsets, strict=False)))
    bounds = offsets + stretches["start_frame"] - 1, offsets + stretches["end_frame"]
    first, last = (np.interp(each.to_numpy(int), layers.edges, before) for each in bounds)
    return stretches[last - first > 0.5].reset_index(drop=True)


def _names(state: ProjectState) -> list[str]:
    return [tier.name for tier in state.shared.tiers.values()]


def _with_tier(state: ProjectState, name: str, role: str) -> tuple[ProjectState, int]:
    state = tiers.add(state, name, None, manual=True, role=role)
    return state, max(state.shared.tiers)


def _in_shared_colors(state: ProjectState, tier: int, labels: Iterable[str]) -> Transaction:
    """A transaction that lists the new `labels`, in the colours that other tiers give them."""
    others: list[Labeling] = list(state.labelings.values())[::-1]
    colors = {b.label: b.color for labeling in others for b in labeling.behaviors.values()}
    transaction = Transaction(state.labeling(tier))
    new = [label for label in dict.fromkeys(labels) if not transaction.find(label)]
    ethogram.import_entries(transaction, [EthogramEntry(n, colors.get(n, "")) for n in new])
    return transaction


def _value(transaction: Transaction, label: str) -> int:
    return IGNORED if means_no_label(label) else transaction.named(label)


def _fill(transaction: Transaction, take: str, values: np.ndarray) -> None:
    """Give each frame its value, unless that is `UNLABELED` or the frame is set already."""
    canvas = transaction.canvas(take)
    values = np.where(canvas.behavior == UNLABELED, values, UNLABELED)
    starts = np.flatnonzero(np.diff(values, prepend=values[0] + 1))
    for start, stop in zip(starts.tolist(), [*starts[1:].tolist(), len(values)], strict=True):
        if values[start] != UNLABELED:
            canvas.paint(start, stop, int(values[start]))
    transaction.put(take, canvas)


def _rater(state: ProjectState, tier: int) -> Rater:
    names = {key: take.name for key, take in state.takes}
    marks = state.shared.rater_events.get(tier, ())
    rows = [(names[each.take], each.frame + 1, each.label) for each in marks if each.take in names]
    return Rater(
        state.labeling(tier).examples, pd.DataFrame(rows, columns=["recording", "frame", "label"])
    )
