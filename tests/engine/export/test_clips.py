"""Clips read back as the frames that they were cut from, and animations move."""

from dataclasses import replace

import numpy as np
import pytest
from PIL import Image, ImageSequence

from engine.export.clips import export_clips
from engine.project import Project
from mocap_io import load
from mocap_io.demo import demo_session
from mocap_io.errors import InputError
from tests.engine.project.samples import take


@pytest.fixture(scope="module")
def project():
    [body], _ = demo_session(takes=1, seconds=4, fps=20)
    sensor = take("sensor")
    sensor = replace(sensor, points=sensor.points[:, :0], point_names=(), bones=())
    project = Project([body, sensor])
    project.relabel("tall_1", 11, 30, "../up")
    project.relabel("tall_1", 31, 40, "1")
    project.relabel("sensor", 101, 110, "../up")
    return project


def test_each_bout_is_a_file_of_its_own_frames(project, tmp_path):
    body, sensor = export_clips(project, "../up", tmp_path)
    assert (body.name, sensor.name) == ("_up_tall_1_11-30.c3d", "_up_sensor_101-110.csv")
    assert {body.parent, sensor.parent} == {tmp_path}
    originals = project.recordings
    np.testing.assert_allclose(load(body)[0].points, originals[0].points[10:30], atol=1e-4)
    np.testing.assert_allclose(load(sensor)[0].columns, originals[1].columns[100:110])


def test_the_animation_loops_at_life_speed_in_the_behaviours_colour(project, tmp_path):
    [path] = export_clips(project, 1, tmp_path, "gif")
    with Image.open(path) as gif:
        assert gif.info["loop"] == 0
        frames = [
            (np.array(frame.convert("RGB")), frame.info["duration"])
            for frame in ImageSequence.Iterator(gif)
        ]
    assert sum(duration for _, duration in frames) == 1000
    color = list(bytes.fromhex(project.behavior(1).color[1:]))
    for first, later in zip(*(np.hsplit(frames[at][0], 2) for at in (0, 5)), strict=True):
        assert (first == color).all(axis=2).sum() > 300
        assert (first != later).any()


def test_a_name_comes_before_a_number_and_bad_choices_are_explained(project, tmp_path):
    assert [path.name for path in export_clips(project, "1", tmp_path)] == ["1_tall_1_31-40.c3d"]
    with pytest.raises(InputError, match=r"no behaviour 'jump'; choose from \.\./up, 1"):
        export_clips(project, "jump", tmp_path)
    with pytest.raises(InputError, match="use source, motion, gif"):
        export_clips(project, 1, tmp_path, "mp4")
