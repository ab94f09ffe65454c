"""Find the motion that is unlike every example.

The classifier gives every step its nearest class, however far that is. Here each rough segment is
compared with the examples by the cosine between their mean directions.
"""

import numpy as np

from engine.description.decoding import label_means, run_numbers, squared_distances
from engine.description.description import Description
from engine.evaluation.matching import overlaps
from engine.labeling.examples import Examples, unit_rows
from mocap_io.utils.arrays import Bools, Floats, Ints

SAME = 0.77  # two segments that are surely one behaviour
STYLE = 0.57  # a segment and another performer's example of its behaviour
FIT_SHIFT = 0.08  # added where a fit keeps the segment apart from all examples
MIN_PHASE = 0.3  # a segment and an example, for it to be a phase of the run that it lies in
HOPS, MIN_LINKED = 5, 0.15  # a chain of same segments is followed this far, down to this cosine
BRIEF = 0.7  # typical durations
STRANGE = 6.0  # a squared distance between postures, in variances within a take
MAX_LINKS = 2000


def unlike_the_examples(
    description: Description, examples: Examples, labels: Ints, clusters: Ints | None
) -> Bools:
    """For each step, whether it is too unlike the examples to keep its label.

    Args:
        description: the takes.
        examples: those with some weight count.
        labels: each step's nearest class.
        clusters: each step's behaviour in a fit, or a negative number; None without a fit.
    """
    taught = examples.directions[examples.weights > 0]
    segments, runs = description.rough_segments, run_numbers(labels, description.breaks)
    directions = unit_rows(label_means(description.embedding, segments)[0])
    nearest = (directions @ taught.T).max(axis=1)
    bounds = np.full(len(nearest), STYLE)
    if clusters is not None:
        bounds += FIT_SHIFT * _apart_in_the_fit(examples, clusters, segments)
    whole = (unit_rows(label_means(description.embedding, runs)[0]) @ taught.T).max(axis=1)[runs]
    whole[nearest[segments] < MIN_PHASE] = 0
    # A brief segment may be one phase of an action, such as the bend to one side.
    is_brief = np.bincount(segments) < BRIEF * description.typical_steps
    alike = np.where(is_brief[segments], np.maximum(whole, nearest[segments]), nearest[segments])
    is_novel = (alike < bounds[segments]) & (whole < SAME) & ~_linked(directions, nearest)[segments]
    return is_novel | _in_a_strange_posture(description, examples)[segments]


def _in_a_strange_posture(description: Description, examples: Examples) -> Bools:
    """The rough segments whose posture is far from every example's.

    The description ignores what sets a whole take apart, even if the performer is upside down.
    """
    postures, variance = description.segment_postures
    segments = np.unique(description.rough_segments[examples.steps])
    taught = postures[segments[:: len(segments) // MAX_LINKS + 1]]
    return squared_distances(postures, taught).min(axis=1) > STRANGE * variance + 1e-3


def _linked(directions: Floats, nearest: Floats) -> Bools:
    """The segments that a chain of nearly equal ones joins to an example."""
    linked = fresh = nearest >= SAME
    for _ in range(HOPS):
        links = directions[fresh][:: fresh.sum() // MAX_LINKS + 1]
        near = (directions @ links.T).max(axis=1, initial=-1) >= SAME
        fresh = near & (nearest >= MIN_LINKED) & ~linked
        linked = linked | fresh
    return linked


def _apart_in_the_fit(examples: Examples, clusters: Ints, segments: Ints) -> Floats:
    """The share of each segment whose fitted behaviour holds no example."""
    groups = clusters.clip(-1) + 1
    held = overlaps(examples.runs, groups[examples.steps]).argmax(axis=1)[examples.weights > 0]
    return np.bincount(segments, ~np.isin(groups, [0, *held])) / np.bincount(segments)
