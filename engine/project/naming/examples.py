"""The lesson that a tier's labels give."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.frames import GAP, UNLABELED
from engine.labeling.lesson import Lesson
from engine.project.naming.descriptions import Described, describe_tier
from engine.project.naming.stand_ins import named_behaviors, stand_ins
from engine.project.state.resolved_labels import Labeling
from mocap_io.utils.arrays import Ints


def takes_with_examples(labeling: Labeling) -> list[str]:
    """The takes in which a person has set frames or a named behaviour occurs, by name."""
    return _taught_in(labeling, np.isin(labeling.layers.fitted, named_behaviors(labeling)))


def newest_teaching_take(labeling: Labeling) -> int:
    """The id of the last take that new ones are labelled from.

    Takes that were added since the last propagation, and not corrected, teach nothing. So a take
    gets the same labels whether it is added alone or after others.
    """
    layers, timeline = labeling.layers, labeling.timeline
    keys, first = np.unique(layers.fitted, return_index=True)
    is_first = np.isin(
        np.arange(len(layers.fitted)), first[np.isin(keys, named_behaviors(labeling))]
    )
    taught = [timeline.take(name).id for name in _taught_in(labeling, is_first)]
    return max([labeling.edits.propagated.newest_take or labeling.inputs.newest_take, *taught])


def gather_lesson(
    labeling: Labeling, described: Described | None = None, newest: int | None = None
) -> tuple[Lesson, Described]:
    """The frames that a person set or rejected, and stand-ins for what they only named or merged.

    Args:
        described: the takes to use, if not those described with the examples.
        newest: the id of the last take to learn from.
    """
    layers, timeline = labeling.layers, labeling.timeline
    takes = [take for key, take in timeline.takes if newest is None or key <= newest]
    own = np.where((layers.chosen == UNLABELED) & (layers.automatic == GAP), GAP, layers.chosen)
    rejections = timeline.rows(*labeling.rejections[:, :2].T)
    rejected = {
        take.name: np.column_stack([rejections[:, 1:], labeling.rejections[:, 2]])[own_rows]
        for key, take in timeline.takes
        if (own_rows := rejections[:, 0] == key).any()
    }
    places = {name: arena.places for name, arena in labeling.inputs.arenas.items()}
    lesson = Lesson(takes, by_take(labeling, own), rejected, places=places)
    choices = lesson.choices(labeling.inputs.fit.settings) if takes else None
    described = described or describe_tier(labeling, takes_with_examples(labeling), takes, choices)
    frames = np.zeros(timeline.frames, np.int32)
    unseen = timeline.take_ids[len(takes) :].tolist()
    for key, start, stop in stand_ins(labeling, described, unseen):
        frames[start:stop] = key
    return replace(lesson, stand_ins=_split(labeling, frames)), described


def by_take(labeling: Labeling, values: Ints) -> dict[str, Ints]:
    """A value for each piece of the layers, as one for each frame of the takes that have any."""
    return _split(labeling, np.repeat(values.astype(np.int32), np.diff(labeling.layers.edges)))


def _split(labeling: Labeling, frames: Ints) -> dict[str, Ints]:
    timeline = labeling.timeline
    parts: Sequence[Ints] = np.split(frames, timeline.offsets[1:-1])
    return {name: own.copy() for name, own in zip(timeline.names, parts, strict=False) if own.any()}


def _taught_in(labeling: Labeling, pieces: np.ndarray) -> list[str]:
    """The takes that hold these pieces of the layers, a person's frames or an exemplar."""
    layers, timeline = labeling.layers, labeling.timeline
    starts = [layers.starts[(layers.chosen != UNLABELED) | pieces]]
    starts += [timeline.place(labeling.kept(k).exemplars)[:, 1] for k in named_behaviors(labeling)]
    return list(timeline.names[np.unique(timeline.take_at(np.concatenate(starts)))])
