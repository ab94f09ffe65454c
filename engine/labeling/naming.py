"""Give every step the class of the examples that it resembles."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from engine.description.description import Description
from engine.description.viterbi import cheapest_path
from engine.labeling.classifier import class_scores, with_trend
from engine.labeling.confidence import calibrated, chance_of_being_right
from engine.labeling.examples import UNKNOWN, Examples, step_values, weigh_examples
from engine.labeling.novelty import unlike_the_examples
from engine.labeling.stretch import frames_of
from engine.utils.blas import one_blas_thread
from mocap_io.utils.arrays import Floats, Ints

__all__ = ["UNKNOWN", "Contradiction", "Propagation", "propagate", "propagate_steps"]

SHARPNESS = 8.0  # from scores to log probabilities
FLOOR = 0.02  # of a probability, so that no single step decides
SWITCH_COST = 0.35  # in typical durations of a step's cost of one
# "Not of interest" holds all sorts, some of it like named motion, so a name wins a close call.
NOT_OF_INTEREST, BACKGROUND_WEIGHT = 0, 0.4
SELF_TAUGHT_SHARE, SELF_TAUGHT_STEPS = 0.5, 500


class Contradiction(NamedTuple):
    """An example, frames `start:stop` of a take, that looks like those of a `likelier` class."""

    take: int
    start: int
    stop: int
    given: int
    likelier: int


@dataclass(frozen=True, eq=False)
class Propagation:
    """What the examples say of every step. Tuples of arrays have one for each take.

    Attributes:
        classes: the examples' classes, sorted.
        labels: a class, or UNKNOWN in gaps and where the motion is unlike every example.
        confidence: the chance that the label is right.
        probabilities: (steps, classes) chances. They leave room for a class with no example.
    """

    classes: Ints
    labels: tuple[Ints, ...]
    confidence: tuple[Floats, ...]
    probabilities: tuple[Floats, ...]
    contradictions: tuple[Contradiction, ...] = ()


def propagate(
    description: Description, examples: Sequence[Ints], clusters: Sequence[Ints] | None = None
) -> Propagation:
    """Name every step from the examples.

    Args:
        description: the takes.
        examples: for each take, each frame's class, which is a positive number,
            NOT_OF_INTEREST or UNKNOWN.
        clusters: likewise, each frame's behaviour in a fit, if there is one.
    """
    groups = None if clusters is None else step_values(description, clusters)
    return propagate_steps(description, step_values(description, examples), groups, NOT_OF_INTEREST)


@one_blas_thread()
def propagate_steps(
    description: Description, given: Ints, clusters: Ints | None, background: int | None = None
) -> Propagation:
    """As `propagate`, with a value for each row of the description in place of each frame.

    `background` is the class that means "not of interest", if there is one.
    """
    classes, is_given = np.unique(given[given != UNKNOWN]), given != UNKNOWN
    given = np.where(is_given, np.searchsorted(classes, given), UNKNOWN)
    labels, confidence = given, is_given.astype(np.float32)
    probabilities = np.full((len(given), len(classes)), 1 / max(len(classes), 1), np.float32)
    examples = weigh_examples(description, given) if len(classes) else None
    if examples and examples.weights.any():
        weights = np.where(classes == background, BACKGROUND_WEIGHT, 1).astype(np.float32)
        weights *= np.bincount(examples.classes, examples.weights, len(classes)) > 0
        scores, taught = _scores(description, examples, given, weights)
        probabilities = _probabilities(taught, weights)
        labels = _decoded(description, probabilities, given)
        confidence = chance_of_being_right(description, scores, taught, labels, given)
        is_novel = unlike_the_examples(description, examples, labels, clusters) & ~is_given
        labels = np.where(is_novel | ~description.known, UNKNOWN, labels)
        confidence[labels == UNKNOWN] = 0
        probabilities = calibrated(probabilities, labels, confidence)
    return Propagation(
        classes,
        description.by_take(np.append(classes, UNKNOWN)[labels]),
        description.by_take(confidence),
        description.by_take(probabilities),
        _contradictions(description, examples, classes) if examples else (),
    )


def _scores(
    description: Description, examples: Examples, given: Ints, class_weights: Floats
) -> tuple[Floats, Floats]:
    """Class scores from the examples alone, and after learning again from their first labels.

    The second pass sees how other performers do each action, and where its segments end.
    """
    points, weights = with_trend(description), examples.weights[examples.runs]
    count = len(class_weights)
    steps = examples.steps[weights > 0]
    scores = class_scores(points, steps, given[steps], weights[weights > 0], count)
    first = _decoded(description, _probabilities(scores, class_weights), given)
    known = np.flatnonzero(description.known & np.isin(first, given[steps]))
    again = class_scores(points, known, first[known], np.ones(len(known)), count, SELF_TAUGHT_STEPS)
    return scores, scores + SELF_TAUGHT_SHARE * (again - scores)


def _probabilities(scores: Floats, weights: Floats) -> Floats:
    """From scores and the classes' weights. A class of weight zero is never chosen."""
    return softmax(SHARPNESS * scores * weights - np.float32(50) * (weights == 0), axis=1)


def _decoded(description: Description, probabilities: Floats, given: Ints) -> Ints:
    """The likeliest lasting labels that agree with the examples."""
    costs, held = -np.log(probabilities + FLOOR), np.flatnonzero(given != UNKNOWN)
    penalty = SWITCH_COST * description.typical_steps
    costs[held] = 2 * penalty + 10
    costs[held, given[held]] = 0
    return cheapest_path(costs, description.breaks, penalty)


def _contradictions(
    description: Description, examples: Examples, classes: Ints
) -> tuple[Contradiction, ...]:
    found = []
    for run in np.flatnonzero(examples.likelier != UNKNOWN):
        steps = examples.steps[examples.runs == run]
        given, likelier = classes[[examples.classes[run], examples.likelier[run]]].tolist()
        found.append(
            Contradiction(*frames_of(description, steps[0], steps[-1] + 1), given, likelier)
        )
    return tuple(found)
