"""The quick half of propagation: the edit that puts a plan's labels into the project."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.discovery.segmentation import MISSING
from engine.project.editing.propagated import packed_runs
from engine.project.editing.recordings import taught_only_in_removed_takes
from engine.project.editing.transaction import Transaction
from engine.project.state.layers import values_at
from engine.project.state.propagated import FROM_FIT, UNLIKE, PropagatedLabels
from engine.project.state.resolved_labels import Labeling
from engine.project.state.runs import covered


class Propagated(NamedTuple):
    """The outcome of a propagation.

    Attributes:
        changed: the stretches whose label changed: a label table with the ids `behavior` and
            `previous`, which are 0 for no label. Its `attrs["notes"]` name the takes that were
            labelled from fewer channels than the others.
        contradictions: examples that look like another behaviour's: a label table with
            `behavior`, `likelier` (an id, or -1 for not of interest) and `likelier_label`.
    """

    changed: pd.DataFrame
    contradictions: pd.DataFrame


def apply_layer(
    transaction: Transaction,
    layer: PropagatedLabels,
    taught: Collection[int],
    keep: Iterable[tuple[str, int, int]],
) -> None:
    """Fill in a transaction with a plan's labels.

    A name whose examples have all left with their takes stays where it is, as the plan could not
    give it to any frame.

    Args:
        layer, taught: the labels, and the ids of the behaviours that had examples.
        keep: (take, start_frame, end_frame) of stretches whose labels stay as they are.
    """
    labeling = transaction.labeling
    timeline = labeling.timeline
    kept = np.array([timeline.frame_range(*stretch) for stretch in keep], int).reshape(-1, 2)
    rows = timeline.place(layer.rows)
    layers = labeling.layers.cut_at(rows[:, 1:3].ravel(), kept.ravel())
    values, percent = values_at(rows, layers.starts, timeline.frames).T * (
        layers.variant != MISSING
    )
    untaught = list(taught_only_in_removed_takes(labeling) - set(taught))
    is_kept = covered(layers.starts, kept) | np.isin(layers.automatic, untaught)

    labels = replace(layer, unnamed=_unnamed(transaction, taught, (values == UNLIKE).any()))
    stays = labels.resolve(layers.propagated, layers.fitted) == layers.automatic
    as_shown = np.where(layers.automatic == layers.fitted, FROM_FIT, layers.automatic)
    values = np.where(is_kept, np.where(stays, layers.propagated, as_shown), values)
    chances = np.where(is_kept, layers.chance, percent / 100)
    for key in {*taught, *values[values > 0].tolist()}:
        transaction.keep(key)
    columns = packed_runs(timeline, layers.edges, values, chances)
    transaction.propagated = replace(labels, columns=columns)
    transaction.description = "Propagate the labels"


def changed_labels(before: Labeling, after: Labeling) -> pd.DataFrame:
    """The `changed` of `Propagated`, from two labellings of the same takes."""
    old, new = before.layers.cut_at(after.layers.edges), after.layers.cut_at(before.layers.edges)
    starts, stops, (_, now, was) = after.runs(
        old.edges, old.shown != new.shown, new.shown, old.shown
    )
    return after.table(starts, stops, now).assign(
        behavior=np.maximum(now, 0), previous=np.maximum(was, 0)
    )


def _unnamed(transaction: Transaction, taught: Collection[int], is_needed: bool) -> int:
    """The behaviour for unlike motion: the same as before, unless that now has examples."""
    old = transaction.labeling.edits.propagated.unnamed
    if old and old not in taught and not transaction.labeling.name(old):
        return old
    return transaction.create() if is_needed else 0
