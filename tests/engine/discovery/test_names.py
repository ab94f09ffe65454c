"""Pins spread their names, and new takes get the names of old ones."""

import numpy as np
import pytest

import engine
from mocap_io import InputError
from mocap_io.labels import frame_labels, label_table
from tests.labeled_data import examples_of, generated, share_named_right

QUICK = {"chains": 4, "iterations": 60}


@pytest.fixture(scope="module")
def demo():
    return generated(fps=30.0)


def test_names_spread_from_examples_of_to_other_performers(demo):
    fit = engine.segment(demo.takes, pins=examples_of(demo), **QUICK)
    assert share_named_right(fit.segments, demo) > 0.9


@pytest.mark.parametrize("recipe", ["refined", "split-merge", "paper"])
def test_two_names_on_one_exercise_stay_apart_in_every_chain(demo, recipe):
    take = demo.takes[0]
    pins = label_table(take.name, [15, 75], [60, 120], take.fps, ["this", "that"])
    fit = engine.segment([take], recipe, pins=pins, chains=2, iterations=30)
    labels = frame_labels(fit.segments, take.name, take.frames)
    assert (set(labels[15:60]), set(labels[75:120])) == ({"this"}, {"that"})
    held = fit.checkpoint["pins"]
    assert set(held) == {-1, 0, 1}
    for sample in fit.checkpoint["samples"].reshape(-1, len(held)):
        assert not set(sample[held == 0]) & set(sample[held == 1])


def test_a_pin_in_an_unknown_take_is_refused(demo):
    with pytest.raises(InputError, match="'elsewhere', which is not among the takes"):
        engine.segment(demo.takes, pins=label_table("elsewhere", [0], [9], 30.0, ["jog"]))


def test_a_new_performer_gets_known_names_and_an_unknown_exercise_gets_none(demo):
    new = demo.takes[0]
    old = demo.only([take.name for take in demo.takes if not take.name.startswith("tall")])
    truth = frame_labels(demo.truth, new.name, new.frames)
    unknown = truth[0]
    labels = old.truth[old.truth["label"] != unknown]
    project = engine.Project(old.takes)
    project.import_labels(labels, confirmed=True)
    names = frame_labels(project.label_takes([new]), new.name, new.frames)
    assert (
        np.mean(np.where(truth == unknown, ~np.isin(names, labels["label"]), names == truth)) > 0.9
    )
