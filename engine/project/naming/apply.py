"""The quick half of propagation: the edit that puts a plan's labels into the project."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.discovery.segmentation import MISSING
from engine.project.editing.propagated import packed_runs
from engine.project.editing.transaction import Transaction
from engine.project.naming.plan import PropagationPlan
from engine.project.state.layers import Layers, values_at
from engine.project.state.propagated import FROM_FIT, UNLIKE
from engine.project.state.resolved_labels import Labeling
from mocap_io.utils.arrays import Bools, Ints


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
