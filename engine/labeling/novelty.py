"""Find the motion that is unlike every example, or like what a person rejected.

A classifier gives every step its nearest class, however far that is. Here each rough segment is
compared with the examples by the cosine between their mean directions.
"""

from typing import NamedTuple

import numpy as np

from engine.description.decoding import label_means, run_numbers, squared_distances
from engine.description.description import Description
from engine.labeling.constants import LABELING
from engine.labeling.examples import Examples, unit_rows
from mocap_io.utils.arrays import Bools, Floats, Ints

MAX_KEPT = 2000  # directions or postures


class Familiar(NamedTuple):
    """What the examples look like.

    Attributes:
        directions, classes: of each example.
        rejected, rejected_classes: of each segment that is not of its class.
        links: the directions of segments that a chain of nearly equal ones joins to an example.
        postures: those of the examples' segments.
        strange: the squared distance from them beyond which a posture is unknown.
    """

    directions: Floats
    classes: Ints
    rejected: Floats
    rejected_classes: Ints
    links: Floats
    postures: Floats
    strange: float

    def vetoes(self, description: Description, count: int) -> Bools:
        """(rough segments, classes): where a rejection is nearer than any example of the class."""
        directions = _directions(description)
        vetoes = np.zeros((len(directions), count), bool)
        for each in np.unique(self.rejected_classes):
            against = (directions @ self.rejected[self.rejected_classes == each].T).max(axis=1)
            near = (directions @ self.directions[self.classes == each].T).max(axis=1, initial=-1)
            vetoes[:, each] = against > np.maximum(near, LABELING.style)
        return vetoes

    def unlike(self, description: Description, labels: Ints, vetoes: Bools) -> Bools:
        """For each step, whether it is too unlike the examples to keep its nearest class."""
        segments, runs = description.rough_segments, run_numbers(labels, description.breaks)
        directions = _directions(description)
        nearest = np.where(vetoes[:, self.classes], -1, directions @ self.directions.T).max(axis=1)
        is_linked = _joins(directions, self.links, nearest) & ~vetoes.any(axis=1)
        whole = unit_rows(label_means(description.embedding, runs)[0]) @ self.directions.T
        whole = np.where(nearest[segments] < LABELING.phase, 0, whole.max(axis=1)[runs])
        # A brief segment may be one phase of an action, such as the bend to one side.
        is_brief = np.bincount(segments) < LABELING.brief * description.typical_steps
        is_alike = whole >= np.where(is_brief, LABELING.style, LABELING.same)[segments]
        is_alike |= ((nearest >= LABELING.style) | is_linked)[segments]
        # The description ignores what sets a whole take apart, even if the subject is upside down.
        apart = squared_distances(description.segment_postures[0], self.postures).min(axis=1)
        return ~is_alike | (apart > self.strange)[segments]


def familiar(description: Description, examples: Examples, rejections: Ints) -> Familiar:
    """From the examples that have some weight, and rows of a rejected step and its class."""
    taught = examples.directions[examples.weights > 0]
    directions = _directions(description)
    nearest = (directions @ taught.T).max(axis=1)
    linked = fresh = nearest >= LABELING.same
    for _ in range(LABELING.hops):
        fresh = _joins(directions, _thinned(directions[fresh]), nearest) & ~linked
        linked = linked | fresh
    postures, variance = description.segment_postures
    return Familiar(
        taught,
        examples.classes[examples.weights > 0],
        directions[description.rough_segments[rejections[:, 0]]],
        rejections[:, 1],
        _thinned(directions[linked]),
        _thinned(postures[np.unique(description.rough_segments[examples.steps])]),
        LABELING.strange * variance + 1e-3,
    )


def _directions(description: Description) -> Floats:
    return unit_rows(label_means(description.embedding, description.rough_segments)[0])


def _joins(directions: Floats, links: Floats, nearest: Floats) -> Bools:
    """The segments that are the same as a link, and have not strayed far from every example."""
    is_same = (directions @ links.T).max(axis=1, initial=-1) >= LABELING.same
    return is_same & (nearest >= LABELING.phase / 2)


def _thinned(rows: Floats) -> Floats:
    return rows[:: len(rows) // MAX_KEPT + 1]
