"""The examples that a tier's labels give, and the propagation from them."""

from collections.abc import Collection
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from engine.project.naming.descriptions import Described, describe_tier
from engine.project.naming.stand_ins import named_behaviors, stand_ins
from engine.project.state.edit_log import IGNORED, UNLABELED
from engine.project.state.resolved_labels import Labeling
from mocap_io.utils.arrays import Ints

if TYPE_CHECKING:
    from engine.description.description import Description
    from engine.labeling.naming import Propagation

UNCHECKED_TRUST = 0.7  # the most confidence in a behaviour that has only stand-ins


class Examples(NamedTuple):
    """What `engine.labeling` is given. A class is a behaviour's id, or 0 for not of interest.

    Attributes:
        classes, clusters: for each frame of the timeline, its class and the fit's behaviour, or -1.
        own: as `classes`, but only on the frames that the person set.
    """

    described: Described
    classes: Ints
    clusters: Ints
    own: Ints

    def by_take(self, labeling: Labeling, frames: Ints) -> list[Ints]:
        """A value for each frame of the timeline, as an array for each described take."""
        offsets = labeling.timeline.offsets
        return [frames[offsets[at] : offsets[at + 1]] for at in self.described.takes]


def behaviors_of(classes: Ints) -> Ints:
    """The behaviour id, or `IGNORED`, of each class."""
    return np.where(classes == 0, IGNORED, classes)


def takes_with_examples(labeling: Labeling) -> list[str]:
    """The takes in which a person has set frames or a named behaviour occurs, by name."""
    layers, timeline = labeling.layers, labeling.timeline
    named = named_behaviors(labeling)
    starts = layers.starts[(layers.chosen != 0) | np.isin(layers.fitted, named)]
    exemplars = [timeline.place(labeling.kept(key).exemplars)[:, 1] for key in named]
    return list(timeline.names[np.unique(timeline.take_at(np.concatenate([starts, *exemplars])))])


def gather_examples(
    labeling: Labeling, described: Described | None = None, unseen: Collection[int] = ()
) -> Examples:
    """The frames that a person set, and stand-ins for what they only named or merged.

    Args:
        described: the takes to use, if not those described with the examples.
        unseen: ids of takes that give no stand-ins.
    """
    described = described or describe_tier(labeling, takes_with_examples(labeling))
    layers, timeline = labeling.layers, labeling.timeline
    lengths = np.diff(layers.edges)
    classes = np.full(timeline.frames, -1, np.int32)
    for key, start, stop in stand_ins(labeling, described, unseen):
        classes[start:stop] = key
    own = np.where(layers.chosen == UNLABELED, -1, np.maximum(layers.chosen, 0))
    own = np.repeat(own.astype(np.int32), lengths)
    clusters = np.repeat(np.where(layers.fitted > 0, layers.fitted, -1).astype(np.int32), lengths)
    return Examples(described, np.where(own < 0, classes, own), clusters, own)


# The page asks for suggestions right after propagating from the same examples.
_latest: WeakKeyDictionary["Description", tuple[tuple[Ints, ...], "Propagation"]] = (
    WeakKeyDictionary()
)


def propagation_from(labeling: Labeling, examples: Examples) -> "Propagation | None":
    """Propagate from the examples, if the described takes have any."""
    from engine.labeling.naming import propagate

    described, classes, clusters, own = examples
    description, inputs = described.description, (classes, clusters, own)
    if (known := _latest.get(description)) and all(map(np.array_equal, known[0], inputs)):
        return known[1]
    by_take = examples.by_take(labeling, classes)
    if all(take.max(initial=-1) < 0 for take in by_take):
        return None
    hints = examples.by_take(labeling, clusters) if clusters.max() > 0 else None
    propagation = _with_honest_confidence(propagate(description, by_take, hints), examples)
    _latest[description] = inputs, propagation
    return propagation


def _with_honest_confidence(propagation: "Propagation", examples: Examples) -> "Propagation":
    """Nobody has checked the stand-ins, so they are only as sure as their like elsewhere."""
    description, _, starts = examples.described
    labels, confidence = np.concatenate(propagation.labels), np.concatenate(propagation.confidence)
    middles = starts + np.concatenate([np.diff(edges) for edges in description.edges]) // 2
    is_example = examples.classes[middles] >= 0
    is_unchecked = is_example & (examples.own[middles] < 0)
    for label in np.unique(labels[is_unchecked]):
        if label not in examples.own[middles]:
            confidence[labels == label] *= UNCHECKED_TRUST
        others = confidence[(labels == label) & ~is_example]
        confidence[is_unchecked & (labels == label)] = others.mean() if len(others) else 0.5
    return replace(propagation, confidence=description.by_take(confidence))
