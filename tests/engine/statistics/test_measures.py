"""Measures and curves against values worked out by hand."""

import inspect
import re
from dataclasses import replace

import numpy as np
import pytest

from engine import statistics
from engine.project import Project
from engine.statistics.gait import foot_event
from mocap_io.demo import walk_session
from mocap_io.errors import InputError
from tests.engine.statistics.motions import circling, project_of, walk
from tests.support import ROOT

BY_HAND = {  # left, right
    "duration": (1.2, 1.2),
    "stride_time": (1.2, 1.2),
    "step_time": (0.7, 0.5),
    "cadence": (100, 100),
    "stride_length": (1.5, 1.5),
    "step_length": (0.8, 0.7),
    "step_width": (0.2, 0.2),
    "walking_speed": (1.25, 1.25),
    "stance": (60, 65),
    "swing": (40, 35),
    "double_support": (25, 25),
    "step_time_asymmetry": (100 / 3, 100 / 3),
    "step_length_asymmetry": (40 / 3, 40 / 3),
    "stance_asymmetry": (-8, -8),
    "minimum": (0, 0),
    "maximum": (60, 40),
    "range": (60, 40),
    "mean": (30, 20),
    "peak_rate": (50 * np.pi, 100 / 3 * np.pi),
}


@pytest.mark.parametrize("belt", [0, 1.25], ids=["ground", "treadmill"])
def test_each_cycle_has_the_values_worked_out_by_hand(belt):
    table = statistics.measure(project_of(walk(belt=belt)), "cycle", "knee")
    for name, both in BY_HAND.items():
        for side, count, value in zip(("Left", "Right"), (4, 3), both, strict=True):
            found = table.query("measure == @name and side == @side")["value"].tolist()
            assert found == pytest.approx([value] * count, rel=2e-3, abs=1e-6), (name, side)
    units = dict(zip(table["measure"], table["unit"], strict=True))
    assert [units[name] for name in ("walking_speed", "range", "peak_rate")] == [
        *("m/s", "deg", "deg/s")
    ]


def test_a_missing_strike_gives_no_stride_of_twice_the_length():
    take, events = walk(strides=6)
    events = events.drop(events.query("label == 'Left Foot Strike'").index[2])
    table = statistics.measure(project_of((take, events)), "cycle")
    assert table.query("measure == 'stride_time'")["value"].tolist() == [1.2] * 9


def test_a_bout_has_its_distance_speed_and_signal():
    project = Project([circling()])
    project.relabel("round", 201, 700, "Half")
    project.set_attributes({"round": {"group": "a", "side": "north"}})
    [row] = statistics.measure(project, signals="rise", wide=True).to_dict("records")
    expected = {
        "duration (s)": 5,
        "body distance (m)": 2 * np.pi,
        "body mean speed (m/s)": 0.4 * np.pi,
        "body peak speed (m/s)": 0.4 * np.pi,
        "rise minimum": 6,
        "rise maximum": 20.97,
        "rise mean": 13.485,
    }
    assert {name: row[name] for name in expected} == pytest.approx(expected, rel=1e-3)
    assert (row["group"], row["attribute_side"], row["guessed"]) == ("a", "north", 0)


def test_each_repetition_has_its_own_range():
    project = Project([circling()])
    project.relabel("round", 1, 600, "Lift")
    project.add_repetition("round", 1, 200)
    project.add_repetition("round", 201, 600)
    table = statistics.measure(project, "repetition", "rise", wide=True)
    found = table[["number", "duration (s)", "rise range"]].to_numpy()
    np.testing.assert_allclose(found, [[1, 2, 5.97], [2, 4, 11.97]])


def test_jitter_adds_little_distance_and_a_gap_is_declared():
    take = circling()
    points = take.points + np.random.default_rng(0).normal(0, 0.003, take.points.shape)
    points[500:750] = np.nan
    table = statistics.measure(Project([replace(take, points=points)]), "take")
    [row] = table.query("measure == 'distance'").itertuples()
    assert (row.value, row.missing) == pytest.approx((3 * np.pi, 0.25), rel=0.01)


def test_an_angle_that_passes_180_has_its_true_range():
    take = circling()
    angle = (170 + 20 * np.sin(np.arange(1000) * np.pi / 100)[:, None] + 180) % 360 - 180
    project = Project([replace(take, columns=angle, column_units=("deg",))])
    table = statistics.measure(project, "take", "rise")
    assert table.query("measure == 'range'")["value"].item() == pytest.approx(40)


def test_mean_curves_run_from_strike_to_strike_on_each_side():
    table = statistics.curves(project_of(walk("a"), walk("b")), "knee")
    means = statistics.mean_curves(table)
    for side, top, count in (("Left", 60, 8), ("Right", 40, 6)):
        own = means[means["side"] == side]
        expected = top * np.sin(np.pi * own["percent"] / 100) ** 2
        np.testing.assert_allclose(own["mean"], expected, atol=0.02)
        assert set(own["n"]) == {count} and own["sd"].max() < 1e-6
    assert len(statistics.mean_curves(table, ["take", "side"])) == 4 * 101


def test_signals_come_frame_by_frame_with_their_labels():
    take, events = walk()
    project = project_of((take, events))
    project.relabel("walk", 3, 4, "Go")
    table = statistics.signal_table(project, "walk", "knee")
    np.testing.assert_array_equal(table[["l_knee", "r_knee"]], take.columns)
    assert table["label"][:5].tolist() == ["", "", "Go", "Go", ""]


def test_groups_and_sides_are_compared_on_any_measure():
    takes, truth = walk_session(seconds=7, fps=50)
    project = Project(takes)
    project.import_annotations(truth)
    limp = statistics.compare_groups(project, "gait", "range", signal="knee angle", per="cycle")
    left = limp.set_index("label").loc["Left Foot Strike"]
    assert (left["n_a"], left["unit"]) == (6, "performer") and left["p"] == pytest.approx(1 / 32)
    assert left["difference"] > 10  # usual less limp
    [sides] = statistics.compare_groups(project, "side", "step_time").itertuples()
    assert sides.difference == pytest.approx(-0.055, abs=0.015)


@pytest.mark.parametrize("label", ["L_HS", "LHS", "Heel strike (left)", "left initial contact"])
def test_foot_events_are_known_by_their_usual_names(label):
    assert foot_event(label) == ("Left", "strike")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"per": "lap"}, "use take, bout, repetition, cycle"),
        ({"per": "bout"}, "no bouts yet"),
        ({"per": "repetition"}, "find the repetitions first"),
        ({"per": "cycle", "event": "Clap"}, "no events called 'Clap'"),
        ({"per": "take", "signals": "nee"}, "No take has a signal called 'nee'; try knee"),
    ],
)
def test_what_cannot_be_measured_is_explained(options, message):
    with pytest.raises(InputError, match=message):
        statistics.measure(project_of(walk()), **options)


def test_the_manual_has_each_definition_and_its_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, names = (ROOT / "docs" / "measures.md").read_text(encoding="utf-8"), {}
    assert [line for line in statistics.definitions()["definition"] if line not in text] == []
    exec(re.search(r"```python\n(.*?)```", text, re.DOTALL)[1], names)
    assert "limp, Left" in (tmp_path / "knee.svg").read_text(encoding="utf-8")
    for module, function, arguments in re.findall(r"`(plots|statistics)\.(\w+)\((.*?)\)`", text):
        parameters = inspect.signature(getattr(names[module], function)).parameters
        assert re.findall(r"\w+", arguments) == list(parameters), function


def test_the_guide_goes_from_one_marked_walk_to_the_curves_of_both(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = (ROOT / "docs" / "guides" / "gait.md").read_text(encoding="utf-8")
    exec(re.search(r"```python\n(.*?)```", text, re.DOTALL)[1], {})
    assert "tall_limp, Right" in (tmp_path / "knee.svg").read_text(encoding="utf-8")
