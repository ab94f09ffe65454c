"""Learn a `Labeler` from examples, and label one take at a time with it."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import expit, softmax

from engine.description.describe import describe
from engine.description.description import Description
from engine.description.transform import EmbeddingTransform
from engine.frames import GAP, IGNORED, UNLABELED
from engine.labeling.classifier import fit_classifier, with_trend
from engine.labeling.committee import Committee, learn_committee
from engine.labeling.confidence import COEFFICIENTS, calibrated, evidence
from engine.labeling.constants import LABELING
from engine.labeling.examples import NO_CLASS, class_indices, weigh_examples
from engine.labeling.kernel_ridge import KernelRidge
from engine.labeling.learners import LOG_ODDS
from engine.labeling.lesson import Lesson, Places
from engine.labeling.novelty import Familiar, familiar
from engine.labeling.paths import likeliest_path, moved_edges
from engine.settings import Settings
from engine.utils.blas import one_blas_thread
from mocap_io.errors import InputError
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Floats, Ints

SELF_TAUGHT_STEPS = 500


class Guess(NamedTuple):
    """One take's labels, step by step.

    Attributes:
        edges: the frame from 0 at which each step starts, and then the frame count.
        labels: as in `engine.frames`; `UNLABELED` where the motion is unlike every example.
        confidence: the chance that the label is right.
        chances: (steps, the labeller's classes). They leave room for a class with no example.
        notes: what was odd about a new take.
    """

    edges: Ints
    labels: Ints
    confidence: Floats
    chances: Floats
    notes: tuple[str, ...] = ()

    @property
    def frames(self) -> Ints:
        """The label of each frame."""
        return np.repeat(self.labels, np.diff(self.edges))


@dataclass(frozen=True, eq=False)
class Labeler:
    """All that was learnt from a `Lesson`. Its size is bounded, and it holds no take.

    Attributes:
        classes: the labels that it gives, sorted.
        class_weights: by which the quick scores are multiplied. One of 0 rules its class out.
        trust: for each class, the most confidence in it; less if it has only stand-ins.
        quick, self_taught: learnt from the examples, and again from the labels that they gave.
        names_all: whether every step gets a class, however unlike the examples it is.
    """

    transform: EmbeddingTransform
    classes: Ints
    class_weights: Floats
    trust: Floats
    quick: KernelRidge
    self_taught: KernelRidge | None
    committee: Committee | None
    familiar: Familiar
    names_all: bool

    @one_blas_thread()
    def label(self, take: Recording, places: Places = ()) -> Guess:
        """Label a take, which needs no other. Raises `InputError` if it lacks the channels."""
        series = self.transform.apply(take)
        opinion = self.committee and self.committee.opinion(take, series, places)
        [guess] = self.label_described(Description((series,), self.transform), opinion)
        return guess._replace(notes=tuple(note[0].upper() + note[1:] for note in series.notes))

    @one_blas_thread()
    def label_described(
        self, description: Description, opinion: Floats | None, given: Ints | None = None
    ) -> list[Guess]:
        """Label the takes of a description that was made by this labeller's transform.

        Args:
            opinion: the committee's of each step, if there is one.
            given: each step's label, or `UNLABELED`. The result agrees with those it knows.
        """
        held = np.full(len(description.known), NO_CLASS)
        if given is not None:
            held = np.where(np.isin(given, self.classes), self.classes.searchsorted(given), held)
        points, breaks = with_trend(description), description.breaks
        scores = final = self.quick.scores(points)
        if self.self_taught:
            final = scores + LABELING.self_taught * (self.self_taught.scores(points) - scores)
        log_odds = LOG_ODDS * final * self.class_weights
        penalty, coefficients = LABELING.switch_cost * description.typical_steps, COEFFICIENTS
        shortest = None
        if self.committee:
            (weights, _, penalty, coefficients), shortest = self.committee[-2:]
            log_odds = weights[0] * LOG_ODDS * final + opinion

        vetoes = self.familiar.vetoes(description, len(self.classes))
        is_allowed = ~vetoes[description.rough_segments] & (self.class_weights > 0)
        chances = softmax(np.where(is_allowed, log_odds, -50), axis=1) * is_allowed
        path = likeliest_path(chances, breaks, penalty, held, shortest)
        if self.committee:
            scores = final = chances
        signs = evidence(scores, final, path, breaks, description.typical_steps)
        confidence = expit(signs @ coefficients) * self.trust[path]
        is_novel = ~is_allowed.any(axis=1)
        if not self.names_all:
            is_novel |= self.familiar.unlike(description, path, vetoes)
        path[(is_novel & (held == NO_CLASS)) | ~description.known] = NO_CLASS
        confidence[path == NO_CLASS] = 0
        labels = np.where(description.known, np.append(self.classes, UNLABELED)[path], GAP)
        columns = path, log_odds, labels, confidence, calibrated(chances, path, confidence)
        return [
            Guess(moved_edges(edges, own, odds), *rest)
            for edges, own, odds, *rest in zip(
                description.edges, *map(description.by_take, columns), strict=True
            )
        ]


def learn(lesson: Lesson, settings: Settings | None = None) -> Labeler:
    """Describe the lesson's takes by the channels of `settings`, and learn all that it teaches."""
    description = describe(lesson.takes, *lesson.choices(settings or Settings()))
    labeler = learn_quickly(lesson, description, learn_committee(lesson, description))
    if labeler is None:
        raise InputError("No motion has a label yet, so there is nothing to label others from.")
    return labeler


@one_blas_thread()
def learn_quickly(
    lesson: Lesson, description: Description, committee: Committee | None = None
) -> Labeler | None:
    """Learn all but the committee, which may be one from a little earlier with the same classes.

    Returns:
        None if the described takes have no example that is long enough to learn from.
    """
    classes, given = class_indices(lesson.in_steps(description))
    if not len(classes) or not (examples := weigh_examples(description, given)).weights.any():
        return None
    weights = np.zeros(len(given), np.float32)
    weights[examples.steps] = examples.weights[examples.runs]
    # "Not of interest" holds all sorts, some of it like named motion, so a name wins a close call.
    is_handicapped = (classes == IGNORED) & (not lesson.is_complete)
    class_weights = np.where(is_handicapped, LABELING.background, 1).astype(np.float32)
    class_weights *= np.bincount(examples.classes, examples.weights, len(classes)) > 0
    points = with_trend(description)
    quick = fit_classifier(points, given, weights, len(classes))
    known = familiar(description, examples, _rejected_steps(lesson, description, classes))
    trust = np.where(np.isin(classes, lesson.bouts.labels), 1, LABELING.unchecked).astype("f4")
    parts = classes, class_weights, trust, quick, None, committee, known, lesson.names_all
    labeler = Labeler(description.transform, *parts)
    if committee or not LABELING.self_taught:
        return labeler
    # Its own first labels show how other performers do each action, and where its segments end.
    chances = softmax(LOG_ODDS * quick.scores(points) * class_weights, axis=1) * (class_weights > 0)
    penalty = LABELING.switch_cost * description.typical_steps
    first = likeliest_path(chances, description.breaks, penalty, given)
    weights = (description.ordinary & (class_weights[first] > 0)).astype(np.float32)
    again = fit_classifier(points, first, weights, len(classes), SELF_TAUGHT_STEPS)
    return replace(labeler, self_taught=again)


def opinion_of(committee: Committee, lesson: Lesson, description: Description) -> Floats:
    """The committee's opinion of every step of a description of the lesson's takes."""
    takes, opinions = {take.name: take for take in lesson.takes}, []
    for series in description.series:
        if np.isnan(series.values[:, 0]).all():
            opinions.append(np.zeros((len(series.values), len(committee.classes)), np.float32))
        else:
            places = lesson.places.get(series.name, ())
            opinions.append(committee.opinion(takes[series.name], series, places))
    return np.concatenate(opinions)


def _rejected_steps(lesson: Lesson, description: Description, classes: Ints) -> Ints:
    """The middle step and the class of each rejection."""
    rows = [
        (description.offsets[at] + np.searchsorted(edges, (start + stop) // 2, "right") - 1, each)
        for at, (name, edges) in enumerate(zip(description.names, description.edges, strict=True))
        for start, stop, label in lesson.rejections.get(name, ())
        for each in np.flatnonzero(classes == label)
    ]
    return np.array(rows, int).reshape(-1, 2)
