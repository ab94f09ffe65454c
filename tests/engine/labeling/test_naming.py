"""Propagation, suggestions and search on the described demo."""

import numpy as np
import pytest

from engine.description.describe import describe
from engine.labeling.naming import UNKNOWN, propagate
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
    return [np.array([numbers.get(label, UNKNOWN) for label in own]) for own in labels]


def changed_elsewhere(before, after, take):
    pairs = zip(before.labels, after.labels, strict=True)
    return np.mean(np.concatenate([a != b for at, (a, b) in enumerate(pairs) if at != take]))


def test_a_sliver_of_a_new_name_renames_nothing_else(demo, description):
    examples = classes(demo, examples_of(demo))
    before = propagate(description, examples)
    examples[5][400:404] = 99
    after = propagate(description, examples)
    assert 2 <= sum((own == 99).sum() for own in after.labels) <= 4
    assert changed_elsewhere(before, after, 5) < 0.005


def test_a_wrong_example_is_pointed_out_and_renames_no_other_take(demo, description):
    examples = classes(demo, examples_of(demo))
    before, truth = propagate(description, examples), classes(demo, demo.truth)
    assert not before.contradictions
    right = int(truth[3][50])
    assert (truth[3][20:80] == right).all() and (examples[3][20:80] == UNKNOWN).all()
    examples[3][20:80] = wrong = right % 9 + 1
    after = propagate(description, examples)
    assert after.contradictions == ((3, 20, 80, wrong, right),)
    assert (after.labels[3][10:40] == wrong).all()
    assert changed_elsewhere(before, after, 3) < 0.01


def test_suggestions_are_unlike_each_other_and_find_what_has_no_example(demo, description):
    truth = classes(demo, demo.truth)

    def kinds(stretches):
        return [np.bincount(truth[s.take][s.start : s.stop]).argmax() for s in stretches]

    nothing = [np.full(take.frames, UNKNOWN) for take in demo.takes]
    assert len(set(kinds(suggest(description, nothing, None, 6)))) == 6
    found = 0
    for missing in range(1, 10):
        given = classes(demo, examples_of(demo))
        examples = [np.where(own == missing, UNKNOWN, own) for own in given]
        stretches = suggest(description, examples, propagate(description, examples), 2)
        found += missing in kinds(stretches)
        for take, start, stop, *_ in stretches:
            assert np.mean(examples[take][start:stop] == UNKNOWN) > 0.95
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
