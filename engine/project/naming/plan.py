"""The slow half of propagation: a plan that changes nothing. `apply_layer` is the quick half."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from engine.frames import GAP, UNLABELED
from engine.project.editing.propagated import packed_runs
from engine.project.state.propagated import FROM_FIT, UNLIKE, PropagatedLabels
from engine.project.state.resolved_labels import Labeling, TierInputs
from mocap_io.errors import InputError
from mocap_io.utils.arrays import Ints

if TYPE_CHECKING:
    from engine.labeling.labeler import Guess


@dataclass(frozen=True, eq=False)
class PropagationPlan:
    """Propagated labels that are not yet in the project; see `Project.apply_propagation`.

    Attributes:
        inputs: what the tier's labels depended on when the plan was made.
        labels: the new layer, without its unnamed behaviour.
        names: by id, the name that each behaviour with examples had.
        notes: on the takes that were labelled from fewer channels than the others.
        is_final: false for a quick plan that a full one would improve on.
        skipped: the frames of takes that it leaves to a full one.
    """

    inputs: TierInputs
    labels: PropagatedLabels
    names: Mapping[int, str]
    contradictions: pd.DataFrame
    notes: tuple[str, ...] = ()
    is_final: bool = True
    skipped: tuple[tuple[str, int, int], ...] = ()

    def fits(self, labeling: Labeling) -> bool:
        """Whether the tier still has the takes, edits and names that the plan was made from."""
        then, now = self.inputs, labeling.inputs
        return (then.tier, then.takes, then.done) == (now.tier, now.takes, now.done) and all(
            labeling.name(key) == name for key, name in self.names.items()
        )


def make_plan(labeling: Labeling, quick: bool = False) -> PropagationPlan:
    """Propagate from a tier's examples. With none, the plan clears the propagated labels."""
    from engine.labeling.examples import contradictions
    from engine.labeling.narrowing import Narrowing
    from engine.project.naming.examples import gather_lesson, takes_with_examples
    from engine.project.naming.learning import learnt_from

    learnt = None
    if takes_with_examples(labeling):
        lesson, described = gather_lesson(labeling)
        learnt = learnt_from(lesson, description := described.description, quick)
    if not learnt:
        return PropagationPlan(labeling.inputs, PropagatedLabels(), {}, _doubted(labeling, []))

    guesses, notes = dict(zip(description.names, learnt.guesses, strict=True)), []
    others = [t for t in lesson.takes if t.name in description.transform.left_out]
    narrowing = Narrowing(learnt.labeler, lesson)
    for take in () if quick else others:
        with suppress(InputError):  # the description's notes say what it lacks
            guesses[take.name] = narrowing.label(take, lesson.places.get(take.name, ()))
            notes += [f"{take.name}: {note}" for note in guesses[take.name].notes]
    ends = np.append(described.step_starts, labeling.timeline.frames)
    found = contradictions(description, lesson.in_steps(description))
    doubted = _doubted(labeling, [(ends[a], ends[b], *labels) for a, b, *labels in found])
    labels, names = layer_of(labeling, learnt.labeler.classes, guesses, labeling.inputs.newest_take)
    skipped = tuple((take.name, 1, take.frames) for take in others if quick)
    is_final = learnt.is_final and not skipped
    return PropagationPlan(labeling.inputs, labels, names, doubted, tuple(notes), is_final, skipped)


def layer_of(
    labeling: Labeling, classes: Ints, guesses: Mapping[str, "Guess"], newest: int
) -> tuple[PropagatedLabels, dict[int, str]]:
    """The layer that holds the guesses for the takes with these names, and the classes' names."""
    timeline, parts = labeling.timeline, []
    for name, offset in zip(timeline.names, timeline.offsets, strict=False):
        guess = guesses.get(name)
        own = (guess.edges[:-1], guess.labels, guess.confidence) if guess else ([0], [GAP], [0])
        parts.append((offset + np.asarray(own[0]), *own[1:]))
    starts, labels, chances = map(np.concatenate, zip(*parts, strict=True))
    values = np.select([labels == GAP, labels == UNLABELED], [FROM_FIT, UNLIKE], labels)
    columns = packed_runs(timeline, np.append(starts, timeline.frames), values, chances)
    names = {key: labeling.name(key) for key in map(int, classes) if key > 0}
    exampled = tuple(key for key, name in names.items() if name)
    return PropagatedLabels(columns, exampled, newest_take=newest), names


def _doubted(labeling: Labeling, found: list[tuple[int, ...]]) -> pd.DataFrame:
    """Only the frames that the person set count: typical segments are not theirs to correct."""
    starts, stops, given, likelier = np.array(found, int).reshape(-1, 4).T
    layers = labeling.layers
    own = layers.chosen[np.searchsorted(layers.edges, (starts + stops) // 2, "right") - 1] == given
    behaviors = np.maximum(given[own], 0)
    return labeling.table(starts[own], stops[own], behaviors).assign(
        behavior=behaviors,
        likelier=likelier[own],
        likelier_label=pd.Series([labeling.label(k) for k in likelier[own].tolist()], dtype=str),
    )
