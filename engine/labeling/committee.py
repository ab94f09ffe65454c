"""The slow learners, which go on improving with more labels.

No one learner is best on all data, so they are weighed by cross-validation on the labels at hand.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engine.description.decoding import run_numbers
from engine.description.description import Description
from engine.labeling.classifier import fit_classifier, with_trend
from engine.labeling.constants import LABELING
from engine.labeling.cues import Cues
from engine.labeling.examples import NO_CLASS, class_indices
from engine.labeling.features import Features, Scaling, fit_scaling
from engine.labeling.kernel_ridge import BLOCK, balanced_sample
from engine.labeling.learners import (
    LOG_ODDS,
    KernelLearner,
    TreeLearner,
    fit_kernel_learner,
    fit_tree_learner,
)
from engine.labeling.lesson import Lesson, Places
from engine.labeling.weighing import Weighing, weigh
from engine.utils.blas import one_blas_thread
from mocap_io.preprocess.transform import Series
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Floats, Ints

FOLDS = 3
MAX_TAUGHT, MAX_HELD_OUT = 6000, 24_000  # steps
MAX_TAKES = 120  # beyond those that a rare class needs
PIECE = 300  # steps that are held out together


class Members(NamedTuple):
    """Learners on the features as they are, and as adapted to their take."""

    plain: KernelLearner
    adapted: KernelLearner
    trees: TreeLearner | None

    def log_odds(self, features: Features, steps: Ints) -> Floats:
        """(steps, classes, members)."""
        blocks = []
        for block in np.split(steps, range(BLOCK, len(steps), BLOCK)):
            rows = features.at(block)
            odds = [self.plain.log_odds(rows), self.adapted.log_odds(features.adapted(rows))]
            blocks.append(np.dstack([*odds, self.trees.log_odds(rows)] if self.trees else odds))
        return np.concatenate(blocks)


class Committee(NamedTuple):
    """The slow part of a `Labeler`. The first of the weights is that of the quick learner.

    Attributes:
        classes: the labels that it knows, sorted.
        shortest: for each of those, the steps that a guessed bout should last.
    """

    classes: Ints
    cues: Cues
    scaling: Scaling
    members: Members
    weighing: Weighing
    shortest: Floats

    @one_blas_thread()
    def opinion(self, take: Recording, series: Series, places: Places) -> Floats:
        """(steps, classes): the members' weighted log odds for a take and its description."""
        moments = self.cues.measure(take, series, places)
        features = Features(moments, self.scaling, self.cues.transform.rate)
        odds = self.members.log_odds(features, np.arange(len(series.values)))
        return odds @ self.weighing.weights[1:] + self.weighing.bias


def is_worth_a_committee(lesson: Lesson, description: Description) -> bool:
    """Whether there are many labels, or objects or places, which the quick learner cannot see."""
    has_places = description.transform.selection.objects or any(lesson.places.values())
    has_many = lesson.is_complete or lesson.bouts_a_class > LABELING.many
    return bool(has_many or (has_places and lesson.bouts_a_class))


@one_blas_thread()
def learn_committee(lesson: Lesson, description: Description) -> Committee | None:
    """Learn from the described takes, or give None if the quick learner would do as well."""
    classes, given = class_indices(lesson.in_steps(description))
    recordings = {take.name: take for take in lesson.takes}
    if len(classes) < 2 or not is_worth_a_committee(lesson, description):
        return None
    chosen = _chosen_takes(description, given)
    takes = {at: recordings[description.names[at]] for at in chosen}
    places = sorted({each.name for t in takes.values() for each in lesson.places.get(t.name, ())})
    cues = Cues(description.transform, tuple(places))
    given = np.where(np.isin(description.takes, chosen), given, NO_CLASS)
    moments = {
        at: cues.measure(take, description.series[at], lesson.places.get(take.name, ()))
        for at, take in takes.items()
    }
    scaling = fit_scaling(list(moments.values()))

    def by_take(steps: Ints) -> Iterator[tuple[Features, Ints]]:
        for at in np.unique(description.takes[steps]):
            own = steps[description.takes[steps] == at] - description.offsets[at]
            yield Features(moments[at], scaling, description.transform.rate), own

    labeled = np.flatnonzero(given != NO_CLASS)
    taught = np.sort(labeled[balanced_sample(given[labeled], MAX_TAUGHT)])
    parts = [(rows := each.at(own), each.adapted(rows)) for each, own in by_take(taught)]
    plain, adapted = map(np.concatenate, zip(*parts, strict=True))
    del parts

    def members(rows: Ints) -> Members:
        truth, owners, count = given[taught[rows]], description.takes[taught[rows]], len(classes)
        has_trees = count <= LABELING.tree_classes
        return Members(
            fit_kernel_learner(plain, rows, truth, owners, count),
            fit_kernel_learner(adapted, rows, truth, owners, count),
            fit_tree_learner(plain[rows], truth, count) if has_trees else None,
        )

    everyone = members(np.arange(len(taught)))
    folds, points = _folds(description, given), with_trend(description)
    sample = labeled[np.arange(len(labeled)) // PIECE % -(-len(labeled) // MAX_HELD_OUT) == 0]
    held, odds = [np.zeros(0, int)], [np.zeros((0, len(classes), 3 + bool(everyone.trees)), "f4")]
    for fold in range(FOLDS):
        others = np.flatnonzero(folds[taught] != fold)
        known = np.unique(given[taught[others]])
        steps = sample[(folds[sample] == fold) & np.isin(given[sample], known)]
        if len(known) > 1 and len(steps):
            weights = (given != NO_CLASS) & (folds != fold)
            quick = fit_classifier(points, given, weights.astype("f4"), len(classes))
            slow = members(others)
            theirs = np.concatenate([slow.log_odds(*each) for each in by_take(steps)])
            held.append(steps)
            odds.append(np.dstack([LOG_ODDS * quick.scores(points[steps]), theirs]))
    steps, typical = np.concatenate(held), description.typical_steps
    breaks = description.breaks_among(steps)
    weighing = weigh(np.concatenate(odds), given[steps], breaks, typical, lesson.is_complete)
    seconds = np.array([lesson.duration(label, 0.1) or 0 for label in classes])
    shortest = LABELING.shortest * seconds * description.transform.rate
    return Committee(classes, cues, scaling, everyone, weighing, shortest)


def _chosen_takes(description: Description, given: Ints) -> Ints:
    """The labelled takes or, of very many, some for each class."""
    classes = range(given.max() + 1)
    owners = [np.unique(description.takes[given == each]) for each in classes]
    most = max(MAX_TAKES // len(classes), 8)
    if len(np.unique(np.concatenate(owners))) > MAX_TAKES:
        owners = [own[:: -(-len(own) // most)] for own in owners]
    return np.unique(np.concatenate(owners))


def _folds(description: Description, given: Ints) -> Ints:
    """Each step's fold. Neighbouring takes, which are often one performer's, stay together."""
    is_labeled = given != NO_CLASS
    has_takes = len(np.unique(description.takes[is_labeled])) >= FOLDS
    units = description.takes if has_takes else run_numbers(given, description.breaks)
    sizes = np.bincount(units, is_labeled)
    return (FOLDS * (np.cumsum(sizes) - sizes / 2) // (sizes.sum() + 1)).astype(int)[units]
