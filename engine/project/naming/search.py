"""Stretches worth a person's answer, and stretches like a given one."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from engine.project.naming.descriptions import Described, describe_tier
from engine.project.state.resolved_labels import Labeling
from mocap_io.errors import InputError

if TYPE_CHECKING:
    from engine.labeling.stretch import Stretch


def suggestions(labeling: Labeling, count: int, quick: bool) -> pd.DataFrame:
    """Up to `count` stretches whose labels would teach the most, the best first."""
    from engine.labeling.suggestions import suggest
    from engine.project.naming.examples import gather_lesson
    from engine.project.naming.learning import learnt_from

    _check_count(count)
    lesson, described = gather_lesson(labeling)
    learnt = learnt_from(lesson, described.description, quick)
    classes, guesses = (
        (learnt.labeler.classes, learnt.guesses) if learnt else (np.zeros(0, int), [])
    )
    found = suggest(described.description, lesson, classes, guesses, int(count))
    return _table(labeling, described, found)


def similar(labeling: Labeling, take: str, start: int, end: int, count: int) -> pd.DataFrame:
    """Up to `count` stretches like frames `start` to `end` of a take, the most alike first."""
    from engine.labeling.similar import find_similar
    from engine.labeling.suggestions import with_likeliest
    from engine.project.naming.examples import gather_lesson
    from engine.project.naming.learning import learnt_from

    _check_count(count)
    labeling.timeline.frame_range(take, start, end)
    described = describe_tier(labeling, [take])
    description = described.description
    index = list(description.names).index(take)
    found = find_similar(description, index, int(start) - 1, int(end), int(count))
    if learnt := learnt_from(gather_lesson(labeling, described)[0], description, quick=True):
        for at, stretch in enumerate(found):
            steps = np.searchsorted(description.edges[stretch.take], [stretch.start, stretch.stop])
            chances = learnt.guesses[stretch.take].chances[slice(*steps)]
            found[at] = with_likeliest(stretch, learnt.labeler.classes, chances)
    return _table(labeling, described, found)


def _check_count(count: int) -> None:
    if count < 0 or count != int(count):
        raise InputError(f"The count must be a whole number from 0 up, not {count}.")


def _table(
    labeling: Labeling,
    described: Described,
    stretches: Sequence["Stretch"],
) -> pd.DataFrame:
    offsets = labeling.timeline.offsets[described.takes]
    placed = [(offsets[s.take] + s.start, offsets[s.take] + s.stop) for s in stretches]
    starts, stops = np.array(placed, int).reshape(-1, 2).T
    edges, shown = labeling.layers.edges, np.maximum(labeling.layers.shown, 0)
    present = np.array(
        [np.bincount(shown, np.diff(edges.clip(start, stop))).argmax() for start, stop in placed],
        int,
    )
    ids = [stretch.classes for stretch in stretches]
    return labeling.table(starts, stops, present).assign(
        behavior=present,
        score=np.array([stretch.score for stretch in stretches], float),
        names=pd.Series([tuple(map(labeling.label, each)) for each in ids], dtype=object),
        behaviors=pd.Series(ids, dtype=object),
        chances=pd.Series(
            [tuple(np.round(s.chances, 3).tolist()) for s in stretches], dtype=object
        ),
    )
