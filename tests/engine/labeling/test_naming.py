"""Propagation, suggestions and search on the described demo."""

import numpy as np
import pytest

from engine.description.describe import describe
from engine.frames import UNLABELED
from engine.labeling.examples import contradictions
from engine.labeling.labeler import learn_quickly
from engine.labeling.lesson import Lesson
from engine.labeling.similar import find_similar
from engine.labeling.suggestions import suggest
from mocap_io.labels import frame_labels
from tests.labeled_data import examples_of, generated


@pytest.fixture(scope="module")
def demo():
    return generated(fps=20.0)


@pytest.fixture(scope="module")
def description(demo):
    return describe(demo.takes)


def classes(demo, table):
    """Each take's frames as classes from 1."""
    numbers = {name: at for at, name in enumerate(sorted(set(demo.truth["label"])), 1)}
    labels = (frame_labels(table, take.name, take.frames) for take in demo.takes)
    return [np.array([numbers.get(label, UNLABELED) for label in own]) for own in labels]


def lesson_of(demo, examples, **more):
    return Lesson(
        demo.takes, {t.name: own for t, own in zip(demo.takes, examples, strict=True)}, **more
    )


def propagate(demo, description, examples, **more):
    lesson = lesson_of(demo, examples, **more)
    labeler = learn_quickly(lesson, description)
    return labeler.label_described(description, None, lesson.in_steps(description))


def doubted(demo, description, examples):
    return list(contradictions(description, lesson_of(demo, examples).in_steps(description)))


def labels_of(guesses):
    return [guess.labels for guess in guesses]


def changed_elsewhere(before, after, take):
    pairs = zip(labels_of(before), labels_of(after), strict=True)
    return np.mean(np.concatenate([a != b for at, (a, b) in enumerate(pairs) if at != take]))


def test_a_sliver_of_a_new_name_renames_nothing_else(demo, description):
    examples = classes(demo, examples_of(demo))
    before = propagate(demo, description, examples)
    examples[5][400:404] = 99
    after = propagate(demo, description, examples)
    assert 2 <= sum((own == 99).sum() for own in labels_of(after)) <= 4
    assert changed_elsewhere(before, after, 5) < 0.005


def test_a_wrong_example_is_pointed_out_and_renames_no_other_take(demo, description):
    examples = classes(demo, examples_of(demo))
    before, truth = propagate(demo, description, examples), classes(demo, demo.truth)
    assert not doubted(demo, description, examples)
    right = int(truth[3][50])
    assert (truth[3][20:80] == right).all() and (examples[3][20:80] == UNLABELED).all()
    examples[3][20:80] = wrong = right % 9 + 1
    after = propagate(demo, description, examples)
    first = description.offsets[3]
    assert doubted(demo, description, examples) == [(first + 10, first + 40, wrong, right)]
    assert (after[3].labels[10:40] == wrong).all()
    assert changed_elsewhere(before, after, 3) < 0.01


def test_a_rejection_takes_the_name_from_motion_like_it_and_from_no_other(demo, description):
    truth, examples = classes(demo, demo.truth), classes(demo, examples_of(demo))

    def share_named(guesses, true):
        pairs = zip(guesses, truth, strict=True)
        return np.concatenate([guess.frames[own == true] == 1 for guess, own in pairs]).mean()

    take = max(range(len(truth)), key=lambda at: (truth[at] == 1).sum() * (1 not in examples[at]))
    frames = np.flatnonzero(truth[take] == 1)[5:65]
    rejections = {demo.takes[take].name: np.array([[frames[0], frames[-1], 1]])}
    before = propagate(demo, description, examples)
    after = propagate(demo, description, examples, rejections=rejections)
    assert (before[take].frames[truth[take] == 1] == 1).mean() > 0.9
    assert (after[take].frames[truth[take] == 1] == 1).mean() < 0.2
    assert share_named(after, 1) > 0.15
    others = np.concatenate(truth) != 1
    frames = [np.concatenate([guess.frames for guess in each])[others] for each in (before, after)]
    assert np.mean(frames[0] == frames[1]) > 0.98


def test_suggestions_are_unlike_each_other_and_find_what_has_no_example(demo, description):
    truth = classes(demo, demo.truth)

    def kinds(stretches):
        return [np.bincount(truth[s.take][s.start : s.stop]).argmax() for s in stretches]

    nothing = [np.full(take.frames, UNLABELED) for take in demo.takes]
    assert (
        len(set(kinds(suggest(description, lesson_of(demo, nothing), np.zeros(0, int), [], 6))))
        == 6
    )
    found = 0
    for missing in range(1, 10):
        given = classes(demo, examples_of(demo))
        examples = [np.where(own == missing, UNLABELED, own) for own in given]
        known = np.delete(np.arange(1, 10), missing - 1)
        guesses = propagate(demo, description, examples)
        stretches = suggest(description, lesson_of(demo, examples), known, guesses, 2)
        found += missing in kinds(stretches)
        for take, start, stop, *_ in stretches:
            assert np.mean(examples[take][start:stop] == UNLABELED) > 0.95
    assert found >= 8


def test_similar_motion_is_the_same_exercise_and_never_overlaps(demo, description):
    truth, found = classes(demo, demo.truth), find_similar(description, 0, 20, 80, 5)
    assert [s.score for s in found] == sorted((s.score for s in found), reverse=True)
    assert len({s.take for s in found}) > 1
    used = [np.zeros(take.frames, int) for take in demo.takes]
    for take, start, stop, *_ in [(0, 20, 80), *found]:
        used[take][start:stop] += 1
        assert np.mean(truth[take][start:stop] == truth[0][50]) > 0.9
    assert max(map(np.max, used)) == 1
