"""The accuracy that docs/accuracy.md promises. The quick tests use one seed, the slow ones all."""

import statistics

import pytest

import engine
from mocap_io.demo import limb_session
from tests.labeled_data import (
    OTHER_LABS,
    answer,
    calibration_error,
    examples_of,
    generated,
    half_as_markers,
    noisy_markers,
    public,
    share_left_unnamed,
    share_named_right,
    taught,
)

seeds = pytest.mark.parametrize(
    "seeds",
    [pytest.param([0], id="quick"), pytest.param(range(5), id="all", marks=pytest.mark.slow)],
)


def scores(labeled, seeds, recipe="refined", **settings):
    fits = (engine.segment(labeled.takes, recipe, seed=seed, **settings) for seed in seeds)
    return [engine.score(fit.segments, labeled.truth) for fit in fits]


def distances(*arguments, **settings):
    return [each.hamming for each in scores(*arguments, **settings)]


@seeds
def test_other_labs(data, seeds):
    assert statistics.mean(d for name in OTHER_LABS for d in distances(public(name), seeds)) <= 0.28


@pytest.mark.slow
def test_other_labs_with_the_number_of_behaviours_given(data):
    found = []
    for labeled in map(public, OTHER_LABS):
        found += distances(labeled, range(3), behaviors=labeled.truth["label"].nunique())
    assert statistics.mean(found) <= 0.22


@seeds
def test_the_six_takes(data, seeds):
    found = distances(public("exercise"), seeds)
    assert statistics.mean(found) <= 0.07 and max(found) <= 0.15


@seeds
def test_the_six_takes_with_half_as_markers(data, seeds):
    assert {take.format for take in half_as_markers().takes} == {"C3D", "ASF/AMC"}
    assert max(distances(half_as_markers(), seeds)) <= 0.10


@seeds
@pytest.mark.parametrize(
    ("name", "least"),
    [
        ("subject86", 0.80),
        ("subject86_more", 0.85),
        ("subject86_tables", 0.82),
        ("subject86_tables_more", 0.82),
    ],
)
def test_long_takes_each_alone(data, seeds, name, least):
    found = [each for take in public(name).each_alone() for each in scores(take, seeds)]
    assert statistics.mean(each.adjusted_rand_index for each in found) >= least


@seeds
def test_the_demo(seeds):
    assert max(distances(generated(), seeds)) <= 0.05


@seeds
@pytest.mark.parametrize(("noise", "spikes"), [(0.02, 0), (0.01, 0.01)])
def test_the_demo_as_noisy_markers(seeds, noise, spikes):
    assert max(distances(noisy_markers(noise, spikes), seeds)) <= 0.05


@pytest.mark.parametrize("tier", ["arms", "legs"])
def test_arms_and_legs_that_act_independently(tier):
    takes, truth = limb_session(fps=30)
    segments = engine.segment(takes, channels=tier).segments
    assert engine.score(segments, truth[truth["tier"] == tier].drop(columns="tier")).hamming <= 0.1


@seeds
def test_one_pin_for_each_exercise_names_the_six_takes(data, seeds):
    six = public("exercise")
    for seed in seeds:
        fit = engine.segment(six.takes, pins=examples_of(six, 1, seed), seed=seed)
        assert share_named_right(fit.segments, six) >= 0.9


def test_examples_name_other_labs_motion_with_honest_confidence(data):
    found = []
    for labeled in map(public, OTHER_LABS):
        for seed in range(3):
            one, three = (taught(labeled, examples_of(labeled, n, seed)).segments for n in (1, 3))
            right = [share_named_right(segments, labeled) for segments in (one, three)]
            found.append([*right, calibration_error(three, labeled)])
    from_one, from_three, error = map(statistics.mean, zip(*found, strict=True))
    assert from_one >= 0.78 and from_three >= 0.89 and error <= 0.08


def test_exercises_without_an_example_stay_unnamed(data):
    assert statistics.mean(share_left_unnamed(public("exercise"), s) for s in range(10)) >= 0.9


@pytest.mark.slow
def test_four_answers_for_each_behaviour(data):
    found = []
    for labeled in map(public, OTHER_LABS):
        for seed in range(3):
            project = taught(labeled, given := examples_of(labeled, 1, seed))
            for _ in range(4):
                answer(project, labeled, project.suggest(len(given)))
                project.propagate()
            found.append(share_named_right(project.segments, labeled))
    assert statistics.mean(found) >= 0.95


@pytest.mark.slow
@pytest.mark.parametrize(("recipe", "most"), [("paper", 0.50), ("split-merge", 0.27)])
def test_the_published_samplers_on_the_six_takes(data, recipe, most):
    assert statistics.median(distances(public("exercise"), range(3), recipe)) <= most
