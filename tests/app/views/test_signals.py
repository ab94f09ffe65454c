"""The signals that can be plotted, and the figures of the replay."""

from dataclasses import replace

import numpy as np
import pytest

from app.session.permissions import Visitor
from app.views.motion import body_figure, piece
from app.views.signals import available_signals, signals
from engine.project import Project
from engine.settings import Settings
from mocap_io.demo import animal_session, demo_session
from mocap_io.recording import Recording
from tests.app.session.tabs import Tab


def recording(points=None, columns=None, **fields):
    frames = len(columns if points is None else points)
    points = np.zeros((frames, 0, 3)) if points is None else points
    columns = np.zeros((frames, 0)) if columns is None else columns
    point_names = tuple(f"p{at}" for at in range(points.shape[1]))
    column_names = tuple(f"c{at}" for at in range(columns.shape[1]))
    points = np.asarray(points, np.float32)
    return Recording("take", 100.0, points, point_names, columns, column_names, **fields)


@pytest.fixture
def sensors(tmp_path):
    columns = np.arange(10_000.0)[:, None] + np.arange(36)
    columns[5001, 35], columns[:300, 34] = -7, np.nan
    tab = Tab(Visitor(projects_folder=tmp_path))
    tab.switch_to(Project([recording(columns=columns, column_units=("g",) * 36)]))
    yield tab
    tab.close()


def values_of(answer):
    return np.frombuffer(answer["values"], "<f4").reshape(len(answer["lanes"]), -1, 2)


def test_an_overview_keeps_a_spike_and_a_gap_and_a_close_view_has_every_frame(sensors):
    far = signals(sensors, "take", ["c35", "absent", "c34"], 0, 10_000, 100)
    assert far["lanes"][0] == {"name": "c35", "unit": "g", "low": -7, "high": 10_034}
    assert (far["stride"], values_of(far)[0, 50].tolist()) == (100, [-7, 5134])
    assert np.isnan(values_of(far)[1, :, 0]).sum() == 3
    near = signals(sensors, "take", ["c35"], 5000, 5003, 100)
    assert (near["start"], near["stride"]) == (5000, 1)
    assert values_of(near)[0, :, 0].tolist() == [5035, -7, 5037]


def test_a_take_that_cannot_be_analysed_shows_its_own_signals(sensors):
    sensors.project.set_settings(Settings(channels="absent"))
    answer = signals(sensors, "take", [], 0, 100, 100, model=True)
    assert (answer["isModel"], answer["lanes"][0]["name"]) == (False, "c0")


def test_signals_open_on_names_that_a_person_knows(sensors):
    def names(take, **options):
        sensors.switch_to(Project([take]))
        return [
            lane["name"] for lane in signals(sensors, take.name, [], 0, 9, 9, **options)["lanes"]
        ]

    assert names(sensors.project.recordings[0]) == [f"c{at}" for at in range(8)]
    assert all(name.endswith(" speed") for name in names(animal_session()[0][0]))
    (body,), _ = demo_session(takes=1, seconds=6)
    assert names(body)[-2:] == ["left knee angle", "right knee angle"]
    assert names(body, model=True)[0] == "pc1"


def test_a_table_is_replayed_with_all_its_columns_or_the_chosen_ones(sensors):
    assert piece(sensors, "take", 0, 4, 1)["width"] == 36
    assert piece(sensors, "take", 0, 4, 1, ["c30", "absent"])["figure"]["names"] == ["c30"]


def test_joint_angles_are_the_bend_in_degrees():
    hip, knee = [0, 1, 0], [0, 0.5, 0]
    points = np.array([[hip, knee, [0, 0, 0]], [hip, knee, [0, 0.5, -0.5]]])
    landmarks = {"left_hip": (0,), "left_knee": (1,), "left_ankle": (2,)}
    offered = available_signals(recording(points, landmarks=landmarks))
    angles = {name: signal for name, signal in offered.items() if signal.kind == "Joint angles"}
    assert list(angles) == ["left knee angle"]
    assert angles["left knee angle"].values() == pytest.approx([0, 90], abs=0.05)


def test_unknown_points_are_framed_at_their_own_size_and_linked_where_they_keep_their_distance():
    turn = np.linspace(0, 6, 100)
    way = np.stack([np.cos(turn), np.sin(turn), 0 * turn], axis=1)
    body = np.stack([300 * way + along * way for along in (0, 40, 20, 60)], axis=1)
    take = recording(body, planar=True, units="px")
    figure = body_figure(take)
    assert (figure["flat"], figure["center"]) == (True, None)
    assert 40 < figure["height"] <= 60
    assert sorted(map(sorted, figure["links"])) == [[0, 2], [1, 2], [1, 3]]
    alone = body_figure(replace(take, points=take.points[:, :1], point_names=("p0",)))
    assert alone["height"] == pytest.approx(600, rel=0.01)
