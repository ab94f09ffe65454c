import re
from itertools import permutations

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import mocap_io
from mocap_io.loading import read_file
from tests.mocap_io.files.takes import BVH_HIERARCHY, bvh_text, has_note, written

VALUES = np.random.default_rng(0).uniform(-80, 80, 9) + np.arange(12)[:, None]
TEXT = bvh_text(VALUES)


@pytest.fixture
def read(tmp_path):
    return lambda text: read_file(written(tmp_path / "take.bvh", text), units="m", up_axis="y")


@pytest.mark.parametrize("order", ["".join(order) for order in permutations("XYZ")])
def test_each_joint_turns_in_its_own_order(read, order):
    channels = " ".join(f"{axis}rotation" for axis in order)
    take = read(TEXT.replace("3 Yrotation Zrotation Xrotation", f"3 {channels}"))
    root = Rotation.from_euler("ZXY", VALUES[:, 3:6], degrees=True)
    arm = root * Rotation.from_euler(order, VALUES[:, 6:], degrees=True)
    end = VALUES[:, :3] + root.apply([10, 20, 0]) + arm.apply([0, 0, 30])
    np.testing.assert_allclose(take.points[:, 2], end, atol=1e-3)
    assert take.point_names == ("hips", "upper.arm", "upper.arm_End")
    assert take.column_names[6] == f"upper.arm.r{order[0].lower()}"
    assert (take.fps, take.bones) == (30, ((0, 1), (1, 2)))


@pytest.mark.parametrize("position", [(10, 20, 0), (0, 0, 0)], ids=["in place of", "added to"])
def test_positions_of_a_joint_with_six_channels(read, position):
    hierarchy = BVH_HIERARCHY.replace("CHANNELS 3", "CHANNELS 6 Xposition Yposition Zposition")
    values = np.hstack([VALUES[:, :6], np.tile(position, (12, 1)), VALUES[:, 6:]])
    np.testing.assert_allclose(read(bvh_text(values, hierarchy)).points, read(TEXT).points)


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.lower(),
        lambda text: re.sub(r"\s+\{", " {", text).replace("}\nMOTION", "} MOTION"),
        lambda text: text.replace(" ", "\t").replace("\n", " \r\n\r\n"),
        lambda text: re.sub(r"(\d)\.(\d)", r"\1,\2", text),
        lambda text: re.sub(r"(?m)^((?:[-\d.]+ ){4})", r"\1\n", text),
        lambda text: text.replace("JOINT rig:upper.arm", "JOINT Bip01 L Arm"),
        lambda text: text.replace("Site\n    {", "Site\n    {\nCHANNELS 0"),
        lambda text: text.replace("Frames: 12", "Frames: 999999999999"),
        lambda text: text + "1.0 2.0",
    ],
    ids=["case", "braces", "spacing", "commas", "wrapped", "spaces", "none", "count", "cut"],
)
def test_other_ways_of_writing_the_same_take(read, change):
    assert change(TEXT) != TEXT
    np.testing.assert_allclose(read(change(TEXT)).points, read(TEXT).points)


@pytest.mark.parametrize(("time", "fps"), [(".0083", 120), ("0.0333667", 29.97), ("0.04", 25)])
def test_a_rounded_frame_time_gives_the_rate_that_was_meant(read, time, fps):
    assert read(bvh_text(VALUES, frame_time=time)).fps == pytest.approx(fps, abs=1e-3)


def test_an_opening_rest_pose_is_replaced(read):
    take = read(bvh_text(np.vstack([np.zeros(9), VALUES])))
    assert take.frames == 13 and has_note(take, "rest pose")
    np.testing.assert_array_equal(take.points[0], take.points[1])
    assert not has_note(read(TEXT), "rest pose")


def test_two_roots_are_two_people(tmp_path):
    joints = "".join(f"JOINT j{n} {{ OFFSET 0 9 0 CHANNELS 1 Zrotation\n" for n in range(8))
    root = f"ROOT hips {{ OFFSET 0 0 0 CHANNELS 1 Xposition\n{joints}{'}' * 9}\n"
    path = written(tmp_path / "duo.bvh", bvh_text(np.hstack([VALUES, -VALUES]), 2 * root))
    first, second = mocap_io.load(path)
    assert (first.name, second.name, len(second.bones)) == ("duo.person1", "duo.person2", 8)
    np.testing.assert_allclose(first.columns, -second.columns)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (BVH_HIERARCHY, "no MOTION section"),
        (TEXT.replace("OFFSET 10 20 0", "OFFSET 10 x 0"), "line 8: OFFSET needs 3"),
        (TEXT.replace("CHANNELS 3", "CHANNELS 4"), "line 9: CHANNELS needs 4"),
        (TEXT.replace("}\nMOTION", "MOTION"), "brace is not closed"),
        (TEXT.replace(f"{VALUES[2, 1]:.4f} ", ""), "line 21: 8 numbers for the hierarchy's 9"),
        (bvh_text(VALUES[:9, :6]), "line 19: 6 numbers"),
        (bvh_text(VALUES[:, :3]), "line 19: 3 numbers"),
        (TEXT.replace(f"{VALUES[2, 1]:.4f}", "oops"), "line 21: 'oops' is not a number"),
        (bvh_text(VALUES, frame_time="0"), "--fps"),
        (bvh_text(VALUES, "ROOT a {\n" + "JOINT b {\n" * 3000), "levels of joints is over"),
    ],
    ids=range(10),
)
def test_refusals(read, text, words):
    with pytest.raises(mocap_io.InputError, match=f"^take.bvh.*{words}"):
        read(text)


def test_a_given_rate_overrules_a_frame_time_of_seconds(tmp_path):
    path = written(tmp_path / "take.bvh", bvh_text(np.ones((3, 9)), frame_time="30"))
    assert has_note(read_file(path), "last 30 s")
    assert read_file(path, fps=30).fps == 30
