"""Choose the stretches most worth a person's answer: doubtful, long and unlike one another."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.description.clustering import lasting_clusters
from engine.description.decoding import label_means, run_numbers
from engine.description.description import Description
from engine.frames import GAP, UNLABELED
from engine.labeling.examples import unit_rows
from engine.labeling.labeler import Guess
from engine.labeling.lesson import Lesson
from engine.labeling.stretch import Stretch, frames_of
from engine.utils.blas import one_blas_thread
from mocap_io.utils.arrays import Bools, Floats, Ints

CLUSTERS, SWITCH_COST = 16, 0.2  # of the rough segmentation of what has no name
LONGEST = 3.0  # typical durations
MIN_STEPS = 3
REACH = 8.0  # how quickly an answer's worth falls with the cosine distance to other motion
NOVEL_DOUBT = 0.45
MAX_RARITY = 8.0  # mistakes in a common behaviour that one in a rare behaviour counts as
MAX_CANDIDATES = 2000
LIKELIEST = 5


@one_blas_thread()
def suggest(
    description: Description,
    lesson: Lesson,
    classes: Ints,
    guesses: Sequence[Guess],
    count: int,
) -> list[Stretch]:
    """Rank stretches without examples by how many wrong steps an answer would put right.

    Args:
        description: of the lesson's takes.
        classes, guesses: a labeller's, and its guess for each take; empty if there is none.
        count: how many to return at most.
    """
    is_open = description.known & (replace(lesson, stand_ins={}).in_steps(description) == UNLABELED)
    labels, doubt = np.full(len(is_open), UNLABELED), np.ones(len(is_open), np.float32)
    if guesses:
        labels, confidence, chances = (np.concatenate([g[at] for g in guesses]) for at in (1, 2, 3))
        doubt = np.where(labels == UNLABELED, NOVEL_DOUBT, 1 - confidence)
    pieces = _pieces(description, labels, is_open)
    weights = _rarity(labels, classes, chances) if guesses else 1
    means, lengths = label_means(description.embedding, pieces)
    stops, wrong = np.cumsum(lengths), np.bincount(pieces, doubt * weights)
    open_pieces = np.flatnonzero(is_open[stops - 1])
    long_enough = open_pieces[lengths[open_pieces] >= MIN_STEPS]
    candidates = long_enough if len(long_enough) else open_pieces
    candidates = candidates[np.argsort(-wrong[candidates], kind="stable")[:MAX_CANDIDATES]]

    directions = unit_rows(means[candidates])
    reach = np.exp(REACH * (directions @ directions.T - 1))
    wrong, own_doubt = wrong[candidates], (np.bincount(pieces, doubt) / lengths)[candidates]
    # An answer teaches others only as far as it is a surprise, and long enough to learn from.
    teaches = own_doubt * np.minimum(lengths[candidates] / description.typical_steps, 1) ** 0.5
    chosen: list[tuple[int, float]] = []
    for _ in range(min(count, len(candidates))):
        worth = wrong + teaches * (reach @ wrong - wrong)
        worth[[at for at, _ in chosen]] = -1
        best = int(worth.argmax())
        chosen.append((best, float(worth[best])))
        wrong = wrong * (1 - reach[best])
    stretches = []
    for at, worth_of_it in chosen:
        last = stops[candidates[at]]
        first = last - lengths[candidates[at]]
        score = worth_of_it / (worth_of_it + description.typical_steps)
        stretch = Stretch(*frames_of(description, first, last), score)
        if guesses:
            stretch = with_likeliest(stretch, classes, chances[first:last])
        stretches.append(stretch)
    return stretches


def with_likeliest(stretch: Stretch, classes: Ints, probabilities: Floats) -> Stretch:
    """The stretch with its likeliest classes, from its steps' (steps, classes) probabilities."""
    chances = probabilities.mean(axis=0)
    order = np.argsort(-chances, kind="stable")[:LIKELIEST]
    likeliest = tuple(int(classes[at]) for at in order)
    return stretch._replace(classes=likeliest, chances=tuple(chances[order].tolist()))


def _rarity(labels: Ints, classes: Ints, chances: Floats) -> Floats:
    """How much a mistake at each step matters: more if it would miss or invent a rare behaviour."""
    is_own = labels[:, None] == classes
    weights = np.clip(is_own.sum() / len(classes) / (is_own.sum(axis=0) + 1), 1, MAX_RARITY)
    rivals = np.where(is_own, 0, chances)
    return np.maximum(is_own @ weights, rivals @ weights / (rivals.sum(axis=1) + 1e-6)).clip(1)


def _pieces(description: Description, labels: Ints, is_open: Bools) -> Ints:
    """Number the steps' pieces: runs of one label, or of one rough cluster where there is none."""
    typical, breaks = description.typical_steps, description.breaks
    keys = np.where(is_open, labels, GAP)
    if len(unnamed := np.flatnonzero(keys == UNLABELED)):
        apart = description.breaks_among(unnamed)
        points, rng = description.embedding[unnamed], np.random.default_rng(0)
        rough = lasting_clusters(points, apart, CLUSTERS, SWITCH_COST * typical, rng)
        keys[unnamed] = GAP - 1 - rough
    runs = run_numbers(keys, breaks)
    lengths = np.bincount(runs)
    within = np.arange(len(runs)) - (np.cumsum(lengths) - lengths)[runs]
    parts = np.ceil(lengths / max(LONGEST * typical, 2 * MIN_STEPS)).astype(int)
    return (np.cumsum(parts) - parts)[runs] + within * parts[runs] // lengths[runs]
