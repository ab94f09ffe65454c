"""Propagation in two halves: a slow plan that changes nothing, and a quick edit that applies it."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from engine.discovery.segmentation import MISSING
from engine.project.editing.propagated import packed_runs
from engine.project.editing.transaction import Transaction
from engine.project.naming.descriptions import Described
from engine.project.naming.examples import (
    behaviors_of,
    gather_examples,
    propagation_from,
    takes_with_examples,
)
from engine.project.state.layers import Layers, values_at
from engine.project.state.propagated import FROM_FIT, UNLIKE, PropagatedLabels
from engine.project.state.resolved_labels import Labeling, TierInputs
from engine.project.state.runs import Runs, common_edges
from mocap_io.utils.arrays import Bools, Ints

if TYPE_CHECKING:
    from engine.labeling.naming import Propagation


@dataclass(frozen=True, eq=False)
class PropagationPlan:
    """Propagated labels that are not yet in the project; see `Project.apply_propagation`.

    Attributes:
        inputs: what the tier's labels depended on when the plan was made.
        labels: the new layer, without its unnamed behaviour.
        names: by id, the name that each behaviour with examples had.
    """

    inputs: TierInputs
    labels: PropagatedLabels
    names: Mapping[int, str]
    contradictions: pd.DataFrame

    def fits(self, labeling: Labeling) -> bool:
        """Whether the tier still has the takes, edits and names that the plan was made from."""
        then, now = self.inputs, labeling.inputs
        return (then.tier, then.takes, then.done) == (now.tier, now.takes, now.done) and all(
            labeling.name(key) == name for key, name in self.names.items()
        )


class Propagated(NamedTuple):
    """The outcome of a propagation.

    Attributes:
        changed: the stretches whose label changed: a label table with the ids `behavior` and
            `previous`, which are 0 for no label.
        contradictions: examples that look like another behaviour's: a label table with
            `behavior`, `likelier` (an id, or -1 for not of interest) and `likelier_label`.
    """

    changed: pd.DataFrame
    contradictions: pd.DataFrame


def make_plan(labeling: Labeling, unseen: Collection[int] = ()) -> PropagationPlan:
    """Propagate from a tier's examples. With none, the plan clears the propagated labels.

    Args:
        unseen: ids of takes that are being added, whose segments must not serve as examples.
    """
    examples = gather_examples(labeling, unseen=unseen) if takes_with_examples(labeling) else None
    propagation = examples and propagation_from(labeling, examples)
    if not (examples and propagation):
        return PropagationPlan(
            labeling.inputs, PropagatedLabels(), {}, _contradictions(labeling, [])
        )
    timeline = labeling.timeline
    names = {key: labeling.name(key) for key in map(int, propagation.classes) if key}
    labels = PropagatedLabels(
        _columns(labeling, examples.described, propagation),
        exampled=tuple(sorted(key for key, name in names.items() if name)),
    )
    offsets = timeline.offsets[examples.described.takes]
    found = [
        (offsets[each.take] + each.start, offsets[each.take] + each.stop, each.given, each.likelier)
        for each in propagation.contradictions
    ]
    return PropagationPlan(labeling.inputs, labels, names, _contradictions(labeling, found))


def apply_plan(
    transaction: Transaction, plan: PropagationPlan, keep: Iterable[tuple[str, int, int]]
) -> Propagated:
    """Fill in a transaction with a plan's labels.

    Args:
        keep: (take, start_frame, end_frame) of stretches whose labels and ends stay as they are.
    """
    labeling = transaction.labeling
    timeline = labeling.timeline
    kept = np.array([timeline.frame_range(*stretch) for stretch in keep], int).reshape(-1, 2)
    rows = timeline.place(plan.labels.rows)
    layers = labeling.layers.cut_at(rows[:, 1:3].ravel(), kept.ravel())
    values, percent = values_at(rows, layers.starts, timeline.frames).T * (
        layers.variant != MISSING
    )
    is_kept = _covered(layers, kept)

    labels = replace(plan.labels, unnamed=_unnamed(transaction, plan, (values == UNLIKE).any()))
    stays = labels.resolve(layers.propagated, layers.fitted) == layers.automatic
    as_shown = np.where(layers.automatic == layers.fitted, FROM_FIT, layers.automatic)
    values = np.where(is_kept, np.where(stays, layers.propagated, as_shown), values)
    chances = np.where(is_kept, layers.chance, percent / 100)
    for key in {*plan.names, *values[values > 0].tolist()}:
        transaction.keep(key)

    after = layers._replace(automatic=labels.resolve(values, layers.fitted))
    transaction.propagated = replace(
        labels,
        columns=packed_runs(timeline, layers.edges, values, chances),
        cuts=_held_ends(labeling, layers, after, kept),
    )
    transaction.description = "Propagate the labels"
    return Propagated(_changes(labeling, layers, after), plan.contradictions)


def _columns(
    labeling: Labeling, described: Described, propagation: "Propagation"
) -> tuple[np.ndarray, ...]:
    timeline = labeling.timeline
    classes, chances = np.concatenate(propagation.labels), np.concatenate(propagation.confidence)
    edges = common_edges(described.step_starts, timeline.offsets)
    steps = np.searchsorted(described.step_starts, edges[:-1], side="right") - 1
    values = np.where(classes < 0, UNLIKE, behaviors_of(classes))[steps]
    is_described = np.isin(timeline.take_at(edges[:-1]), described.takes)
    values[~(is_described & described.description.known[steps])] = FROM_FIT
    return packed_runs(timeline, edges, values, np.nan_to_num(chances[steps].astype(float)))


def _contradictions(labeling: Labeling, found: list[tuple[int, int, int, int]]) -> pd.DataFrame:
    """Only the frames that the person set count: typical segments are not theirs to correct."""
    starts, stops, given, likelier = np.array(found, int).reshape(-1, 4).T
    chosen = Runs(labeling.layers.edges, labeling.layers.chosen).at((starts + stops) // 2)
    own = chosen == behaviors_of(given)
    likelier = behaviors_of(likelier[own])
    return labeling.table(starts[own], stops[own], given[own]).assign(
        behavior=given[own],
        likelier=likelier,
        likelier_label=pd.Series([labeling.label(key) for key in likelier.tolist()], dtype=str),
    )


def _unnamed(transaction: Transaction, plan: PropagationPlan, is_needed: bool) -> int:
    """The behaviour for unlike motion: the same as before, unless that now has examples."""
    old = transaction.labeling.edits.propagated.unnamed
    if old and old not in plan.names and not transaction.labeling.name(old):
        return old
    return transaction.create() if is_needed else 0


def _covered(layers: Layers, stretches: Ints) -> Bools:
    """Which pieces lie in any of these (start, stop)."""
    begun, ended = (np.searchsorted(np.sort(ends), layers.starts, "right") for ends in stretches.T)
    return begun > ended


def _held_ends(
    labeling: Labeling, before: Layers, after: Layers, kept: Ints
) -> tuple[tuple[int, int], ...]:
    """Cuts at those ends of kept stretches where a segment would grow into its neighbour."""
    ends = np.setdiff1d(kept, labeling.timeline.offsets)
    at = np.searchsorted(before.edges, ends)
    was_end = before.is_cut[at] | (before.shown[at] != before.shown[at - 1])
    ends = ends[was_end & (after.shown[at] == after.shown[at - 1])]
    return tuple((take, frame) for take, frame, _ in labeling.timeline.rows(ends, ends).tolist())


def _changes(labeling: Labeling, before: Layers, after: Layers) -> pd.DataFrame:
    differs = before.shown != after.shown
    starts, stops, (_, new, old) = labeling.runs(before.edges, differs, after.shown, before.shown)
    return labeling.table(starts, stops, new).assign(
        behavior=np.maximum(new, 0), previous=np.maximum(old, 0)
    )
