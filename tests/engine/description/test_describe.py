"""The description of motion, and the default fit on it, for each kind of take."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.transform import Rotation

import engine
from engine.description.describe import describe
from engine.description.transform import load_transform
from engine.run.thinning import MAX_SEGMENTS, PIECE, thin
from mocap_io import Recording
from mocap_io.labels import label_table
from mocap_io.preprocess.select_channels import OddTakes, select_channels
from tests.labeled_data import generated

QUICK = {"chains": 3, "iterations": 20}
FPS = 20


@pytest.fixture(scope="module")
def demo():
    return generated(fps=20.0)


def table(name, columns, names=None):
    names = names or [f"c{index}" for index in range(columns.shape[1])]
    return Recording(name, FPS, np.empty((len(columns), 0, 3)), (), columns, tuple(names))


def swings(order, seconds, seed=0):
    """In action `k`, channel `k` of four swings. Returns the take and its labels."""
    rng, actions = np.random.default_rng(seed), np.repeat(order, round(seconds * FPS))
    wave = np.sin(2 * np.pi * 1.7 * np.arange(len(actions)) / FPS)[:, None]
    columns = np.eye(4)[actions] * (wave + 1) + rng.normal(0, 0.05, (len(actions), 4))
    edges, name = np.arange(len(order) + 1) * round(seconds * FPS), f"take{seed}"
    return table(name, columns), label_table(
        name, edges[:-1], edges[1:], FPS, list(map(str, order))
    )


def session(takes, segments, seconds):
    orders = np.random.default_rng(0).integers(1, 4, (takes, segments)).cumsum(axis=1) % 4
    return zip(*(swings(order, seconds, seed) for seed, order in enumerate(orders)), strict=True)


def hamming(takes, truth, **settings):
    return engine.score(engine.segment(takes, **QUICK | settings).segments, truth).hamming


def as_cloud(take):
    names = tuple(f"dot{index}" for index in range(len(take.point_names)))
    bare = {"columns": take.columns[:, :0], "column_names": (), "landmarks": {}, "bones": ()}
    return replace(take, point_names=names, **bare)


def from_above(take):
    return replace(as_cloud(take), points=take.points[:, :, [0, 2, 1]] * [1, 1, 0], planar=True)


@pytest.mark.parametrize("seconds", [0.8, 1.5, 4, 12])
def test_the_time_scale_follows_the_data_unless_it_is_given(seconds):
    takes, _ = session(3, 12, seconds)
    # The changes between actions count as short segments of their own.
    assert seconds / 2 < describe(takes).transform.embedding.typical_duration < 1.25 * seconds
    assert describe(takes, typical_duration=7).transform.embedding.typical_duration == 7


@pytest.mark.parametrize(("kind", "axis"), [(replace, "y"), (as_cloud, "y"), (from_above, "z")])
def test_where_the_subject_is_and_faces_does_not_matter(demo, kind, axis):
    take = kind(demo.takes[0])
    turn, shift = Rotation.from_euler(axis, 2.0).as_matrix(), [3.0 * (a != axis) for a in "xyz"]
    moved = replace(take, points=np.float32(take.points @ turn + shift))
    transform = describe([take]).transform
    difference = transform.apply(moved).values - transform.apply(take).values
    assert np.abs(difference).max() < 0.05


def test_points_with_unknown_names_are_segmented(demo):
    assert hamming(list(map(as_cloud, demo.takes)), demo.truth) < 0.15


def test_takes_of_one_action_each_are_told_apart():
    takes, labels = zip(*(swings([seed % 4], 8, seed) for seed in range(12)), strict=True)
    assert hamming(takes, pd.concat(labels)) < 0.05


@pytest.mark.parametrize("period", [360, 2 * np.pi])
def test_an_angle_that_wraps_is_described_as_one_that_does_not(period):
    take, _ = swings([0, 1, 2, 3], 5)
    plain = take.columns * period / 20
    wrapped = (plain + period * 0.95) % period - period / 2
    assert np.abs(np.diff(wrapped, axis=0)).max() > 0.8 * period
    first, second = (describe([table("a", columns)]).series[0] for columns in (plain, wrapped))
    np.testing.assert_allclose(first.features, second.features, atol=1e-3)


@pytest.mark.parametrize("letters", ["wxyz", "xyzw"])
def test_a_quaternions_sign_and_heading_do_not_matter(letters):
    take, rng = swings([0, 1, 0, 1], 5)[0], np.random.default_rng(0)
    heading = np.linspace(0, 6, take.frames)[:, None]
    tilt = Rotation.from_rotvec(0.3 * take.columns[:, :3] * [1, 1, 0])

    def described(offset, signs):
        turns = Rotation.from_rotvec((heading + offset) * [0, 0, 1]) * tilt
        values = signs * turns.as_quat()[:, ["xyzw".index(letter) for letter in letters]]
        return describe([table("a", values, [f"hip.q{letter}" for letter in letters])]).series[0]

    flipped = described(2.0, rng.choice([-1, 1], (take.frames, 1)))
    np.testing.assert_allclose(flipped.features, described(0.0, 1).features, atol=1e-2)


def test_spikes_are_removed(demo):
    take, rng = demo.takes[0], np.random.default_rng(0)
    spikes = (rng.random(take.points.shape[:2]) < 0.01)[..., None] * np.float32(2)
    transform = describe([take]).transform
    clean, spiky = (transform.apply(replace(take, points=take.points + s)) for s in (0, spikes))
    assert np.linalg.norm(clean.values - spiky.values, axis=1).mean() < 0.1


def test_one_hidden_landmark_loses_no_step_but_a_hidden_body_does(demo):
    points = demo.takes[0].points.copy()
    points[100:600, demo.takes[0].landmarks["left_wrist"]] = points[700:740] = np.nan
    description = describe([replace(demo.takes[0], points=points)])
    assert description.transform.channels == "body"
    assert np.flatnonzero(~description.known).tolist() == list(range(350, 370))


def test_an_odd_take_changes_nothing_for_the_others_unless_the_user_says_so(demo):
    takes = demo.takes[:3]
    mixed = [*takes, replace(demo.takes[3], name="odd", landmarks={})]
    alone, beside = (engine.segment(each, **QUICK) for each in (takes, mixed))
    assert beside.segments.query("recording != 'odd'").equals(alone.segments)
    assert list(beside.segments.query("recording == 'odd'")["label"]) == [""]
    assert "odd: left without labels" in beside.summary()["notes"][0]
    with pytest.raises(OddTakes) as raised:
        select_channels(mixed, "body")
    assert raised.value.names == ("odd",)
    assert describe(mixed, raised.value.fallback).known.all()


def test_a_stored_description_gives_the_same_series(demo):
    transform, take = describe(demo.takes[:2]).transform, demo.takes[4]
    stored = load_transform(transform.to_json())
    np.testing.assert_array_equal(stored.apply(take).embedded, transform.apply(take).embedded)


@pytest.mark.parametrize("count", [1, 4, 9, 14])
def test_a_given_number_of_behaviours_is_found(demo, count):
    fit = engine.segment(demo.takes, behaviors=count, **QUICK)
    assert fit.segments["label"].nunique() == fit.summary()["behaviors"] == count


def test_much_motion_is_sampled_in_part_yet_keeps_a_rare_behaviour():
    rng = np.random.default_rng(0)
    orders = rng.integers(1, 3, (60, 20)).cumsum(axis=1) % 3
    orders[37, 4:16] = 3
    takes = [swings(order, 2, at)[0] for at, order in enumerate(orders)]
    description = describe(takes)
    most = MAX_SEGMENTS + PIECE  # the last piece is taken whole
    assert thin(description).sampled.sum() < most * description.typical_steps
    fit = engine.segment(takes, **QUICK)
    few = engine.segment(takes[30:45], **QUICK)
    assert fit.summary()["behaviors"] <= few.summary()["behaviors"] + 2
    rare = fit.segments.query("recording == 'take37' and start_frame <= 360 <= end_frame")
    assert (fit.segments["label"] == rare["label"].item()).sum() == 1
