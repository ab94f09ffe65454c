"""A labeller with many labels: time scale, boundaries, objects, and takes that lack channels."""

from dataclasses import replace

import numpy as np
import pytest

from engine import Project
from engine.frames import UNLABELED
from engine.labeling.lesson import Lesson
from engine.settings import Settings
from mocap_io.errors import InputError
from mocap_io.labels import frame_labels, label_table
from mocap_io.recording import Recording
from mocap_io.utils.run_length import run_starts
from tests.animals import OBJECT, PARTS, animal, roaming, with_object

FPS = 100
PHASES = ("load", "stance", "push", "swing")


def cycles(name, seed, columns="abcd", count=12):
    """A table that repeats about every second, and its four phases by frame."""
    rng = np.random.default_rng(seed)
    lengths = rng.integers(90, 115, count)
    phase = np.concatenate([np.arange(length) / length for length in lengths])
    waves = {c: np.sin(2 * np.pi * (1 + at // 2) * phase + 1.3 * at) for at, c in enumerate("abcd")}
    values = np.column_stack([waves[c] for c in columns]) * rng.uniform(0.9, 1.1)
    values += rng.normal(0, 0.02, values.shape)
    take = Recording(name, FPS, np.zeros((len(phase), 0, 3)), (), values, tuple(columns))
    return take, np.searchsorted([0, 0.12, 0.5, 0.62], phase, side="right")


def table_of(take, ids, names):
    starts = run_starts(ids)
    stops, labels = np.append(starts[1:], len(ids)), np.array(["", *names])[ids[starts]]
    rows = label_table(take.name, starts, stops, take.fps, labels.tolist())
    return rows[rows["label"] != ""]


@pytest.fixture(scope="module")
def phases():
    made = [cycles(f"walk {seed}", seed, count=6) for seed in range(3)]
    project = Project([take for take, _ in made])
    for take, ids in made:
        project.import_labels(table_of(take, ids, PHASES), confirmed=True)
    return project


def share_right(table, take, ids):
    return np.mean(frame_labels(table, take.name, take.frames) == np.array(PHASES)[ids - 1])


def test_brief_phases_are_all_named_with_boundaries_to_the_frame(phases):
    take, ids = cycles("new", 9)
    found = phases.label_takes([take])
    assert set(found["label"]) == set(PHASES) and not found.attrs["notes"]
    assert share_right(found, take, ids) > 0.95
    assert len(found) == len(run_starts(ids))
    assert np.abs(found["start_frame"] - 1 - run_starts(ids)).mean() < 1


def test_a_take_that_lacks_a_channel_is_labelled_from_the_others_with_a_note(phases):
    take, ids = cycles("poor", 9, columns="abd")
    found = phases.label_takes([take])
    assert share_right(found, take, ids) > 0.9
    assert found.attrs["notes"] == [
        "poor: Labelled without c, which it lacks, so check it with care."
    ]
    with pytest.raises(InputError, match="other: it lacks the channels a, b"):
        phases.label_takes([replace(take, name="other", column_names=("x", "y", "z"))])


def test_a_quick_plan_says_that_a_full_one_would_do_better_and_then_uses_its_learners():
    made = [cycles(f"walk {seed}", seed, count=5) for seed in range(2)]
    project = Project([take for take, _ in made])
    project.import_labels(table_of(*made[0], PHASES), confirmed=True)
    assert not project.plan_propagation(quick=True).is_final
    project.propagate()
    assert project.plan_propagation(quick=True).is_final
    project.confirm("walk 1", 20, 40)
    plan = project.plan_propagation(quick=True)
    changed = project.apply_propagation(plan).changed
    assert not plan.is_final and (changed["end_frame"] - changed["start_frame"] + 1).sum() < 10


def test_only_whole_bouts_set_the_time_scale():
    take, ids = cycles("walk", 0)
    assert Lesson([take], {"walk": ids}).choices(Settings())[1] == 40
    pieces = np.where(np.arange(len(ids)) % 20 < 8, ids, UNLABELED)
    assert Lesson([take], {"walk": pieces}).choices(Settings())[1] == 10
    corrected = np.ones_like(ids)
    corrected[100:110] = corrected[300:310] = corrected[500:510] = corrected[600:1100] = 2
    assert Lesson([take], {"walk": corrected}).choices(Settings())[1] == 10


def test_blanks_at_a_takes_ends_leave_no_motion_unnamed_but_those_within_it_may():
    take, ids = cycles("walk", 0)
    frames = np.arange(len(ids))
    assert Lesson([take], {"walk": ids * ((frames > 150) & (frames < 1000))}).names_all
    assert not Lesson([take], {"walk": ids * ((frames < 500) | (frames > 600))}).names_all


def near_the_object(seed):
    points = roaming(seed, 1000)
    is_near = np.linalg.norm(points[:, 0] - OBJECT, axis=1) < 70
    return with_object(animal(f"mouse {seed}", points)), is_near.astype(int)


def test_a_rare_behaviour_marked_in_complete_takes_is_learnt_from_the_distance_to_an_object():
    made = [near_the_object(seed) for seed in range(3)]
    project = Project([take for take, _ in made])
    for take, ids in made:
        project.import_labels(table_of(take, ids, ["Explore"]), confirmed=True, complete=True)
    take, ids = near_the_object(7)
    points = take.points.copy()
    points[:50, : len(PARTS)] = np.nan
    found = project.label_takes([replace(take, points=points)])
    assert (found["end_frame"][0], found["behavior"][0], found["ignored"][0]) == (50, 0, False)
    ours, true = frame_labels(found, take.name, take.frames)[50:] == "Explore", ids[50:] == 1
    assert 2 * (ours & true).sum() / (ours.sum() + true.sum()) > 0.85


def test_a_drawn_zone_is_learnt_from_wherever_it_lies_in_each_take():
    takes = [animal(str(seed), roaming(seed, 900)) for seed in range(3)]
    project, truth = Project(takes), {}
    for take, left in zip(takes, (230, 250, 270), strict=True):
        project.add_place("right", [[left, -500], [900, 900]], takes=[take.name])
        truth[take.name] = 1 + (take.points[:, 3, 0] > left)
    for take in takes[:2]:
        project.import_labels(table_of(take, truth[take.name], PHASES), confirmed=True)
    project.propagate()
    assert share_right(project.segments, takes[2], truth["2"]) > 0.93
