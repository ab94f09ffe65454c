"""Rests, wild values and odd takes change little for the rest, and are named."""

import json
from dataclasses import replace

import numpy as np
import pytest

import engine
from engine.description.describe import describe
from engine.description.description import Description
from engine.description.outliers import without_wild_values
from engine.description.transform import load_transform
from mocap_io.labels import frame_labels
from tests.engine.description.test_describe import FPS, QUICK, as_cloud, session
from tests.labeled_data import generated, public, with_glitch, with_rests


@pytest.fixture(scope="module")
def tables():
    takes = [replace(take, columns=take.columns + 3) for take in next(session(4, 8, 3))]
    return takes, describe(takes)


def told(description, words):
    return [note.partition(":")[0] for note in description.transform.notes if words in note]


def hamming(labeled, **settings):
    return engine.score(engine.segment(labeled.takes, **settings).segments, labeled.truth).hamming


@pytest.mark.parametrize("wild", [2**31 - 1, -9999, 3.4e38])
@pytest.mark.parametrize("first", [0, 100])
def test_a_glitch_is_named_and_moves_nothing(tables, wild, first):
    takes, clean = tables
    found = describe([with_glitch(takes[0], wild, first), *takes[1:]])
    assert told(found, "wild values") == ["take0"] and not told(clean, "wild values")
    spreads = (each.transform.embedding.scaling.spread for each in (found, clean))
    np.testing.assert_allclose(*spreads, rtol=0.02)


def test_a_lasting_glitch_is_a_gap_and_a_brief_movement_is_kept():
    values = np.random.default_rng(0).normal(0, 0.001, (1000, 2))
    values[500:510, 0] += np.hanning(12)[1:-1] ** 2
    values[200:300, 1] = 2**31 - 1
    mended, frames = without_wild_values(values, FPS)
    np.testing.assert_array_equal(mended[:, 0], values[:, 0])
    assert np.isnan(mended[frames, 1]).all() and frames.sum() == 100


def test_a_sensor_that_runs_away_smoothly_is_clipped(tables):
    takes, clean = tables
    columns = takes[0].columns.copy()
    columns[100:120, 0] += 1e6 ** np.hanning(20)
    found = describe([replace(takes[0], columns=columns), *takes[1:]])
    spreads = [each.transform.embedding.scaling.spread[0] for each in (found, clean)]
    assert spreads[0] < 3 * spreads[1]


@pytest.mark.parametrize("factor", [1000, 9.81, 1 / 9.81])
def test_a_take_in_other_units_is_named_and_rescaled(tables, factor):
    takes, clean = tables
    found = describe([replace(takes[0], columns=takes[0].columns * factor), *takes[1:]])
    assert told(found, "Check the units") == ["take0"] and not told(clean, "Check the units")
    assert np.abs(found.series[0].features - clean.series[0].features).max() < 0.2


def test_a_slow_take_is_labelled_but_neither_lowers_the_rate_nor_is_learnt_from(tables):
    takes, clean = tables
    rows = {"columns": takes[0].columns[::40], "points": takes[0].points[::40]}
    slow = replace(takes[0], name="slow", fps=FPS / 40, **rows)
    found = describe([*takes, slow])
    assert told(found, "fewer frames") == ["slow"] and found.known.all()
    np.testing.assert_array_equal(found.embedding[found.ordinary], clean.embedding)
    again = load_transform(found.transform.to_json()).apply(slow)
    np.testing.assert_array_equal(again.values, found.series[-1].values)


def test_a_take_is_described_alone_as_among_the_others(tables):
    takes, clean = tables
    alone = Description((clean.transform.apply(takes[0]),), clean.transform)
    np.testing.assert_array_equal(alone.embedding, clean.by_take(clean.embedding)[0])
    np.testing.assert_array_equal(alone.rough_segments, clean.by_take(clean.rough_segments)[0])


def test_a_transform_stored_without_limits_takes_all_as_it_is(tables):
    takes, clean = tables
    stored = json.loads(clean.transform.to_json())
    del stored["slow"], stored["embedding"]["limits"]
    series = load_transform(json.dumps(stored)).apply(with_glitch(takes[0], 9999))
    assert series.features.max() > 1000 and not series.notes


def test_long_rests_are_one_behaviour_and_leave_the_others_whole():
    demo = generated(fps=20.0)
    rested = with_rests(demo, noise=0.003)
    fit = engine.segment(rested.takes, **QUICK)
    assert engine.score(fit.segments, demo.truth).hamming < 0.05 and not fit.transform.notes
    rests = [frame_labels(fit.segments, t.name, t.frames)[-88 * 20 :] for t in rested.takes]
    assert len(set(np.concatenate(rests))) == 1


def test_a_gait_is_the_same_on_a_treadmill():
    demo = generated(fps=20.0)
    takes = list(demo.takes)
    for index, take in list(enumerate(takes))[::2]:
        is_jogging = np.array(frame_labels(demo.truth, take.name, take.frames)) == "Jogging"
        way = np.outer(np.cumsum(2.5 * is_jogging) / take.fps, [0, 0, 1])
        takes[index] = replace(take, points=np.float32(take.points + way[:, None]))
    assert hamming(demo._replace(takes=takes), **QUICK) < 0.05


def test_points_that_are_left_out_for_one_takes_sake_are_named():
    takes = [as_cloud(take) for take in generated(fps=20.0).takes[:3]]
    kept = {"points": takes[0].points[:, 2:], "point_names": takes[0].point_names[2:]}
    notes = describe([replace(takes[0], **kept), *takes[1:]]).transform.notes
    assert any(takes[0].name in note and "dot0" in note and "dot1" in note for note in notes)


def test_the_six_takes_with_long_rests(data):
    assert hamming(with_rests(public("exercise"))) <= 0.12


@pytest.mark.slow
@pytest.mark.parametrize("name", ["hugadb", "imu_gait", "utkinect", "uwiom", "shrec21_hands"])
def test_real_takes_get_no_false_alarm(data, name):
    assert not any(take.notes for take in describe(public(name).takes).series)
