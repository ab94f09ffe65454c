"""The slow half of propagation: a plan that changes nothing. `apply_plan` is the quick half."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from engine.project.editing.propagated import packed_runs
from engine.project.naming.descriptions import Described
from engine.project.naming.examples import (
    behaviors_of,
    gather_examples,
    propagation_from,
    takes_with_examples,
)
from engine.project.state.propagated import FROM_FIT, UNLIKE, PropagatedLabels
from engine.project.state.resolved_labels import Labeling, TierInputs
from engine.project.state.runs import Runs, common_edges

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
