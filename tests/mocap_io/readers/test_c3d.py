import struct

import ezc3d
import numpy as np
import pytest

from mocap_io import InputError
from mocap_io.loading import read_file
from tests.mocap_io.files.c3d_bytes import c3d_bytes
from tests.mocap_io.files.takes import drifting, has_note, written

POINTS = drifting(60, 6)


@pytest.fixture
def read(tmp_path):
    return lambda content: read_file(written(tmp_path / "take.c3d", bytes(content)), up_axis="y")


def assert_points(take, points=POINTS):
    np.testing.assert_allclose(take.points, points / 1000, atol=1e-4)


def test_another_reader_agrees_with_the_tests_writer(tmp_path):
    path = written(tmp_path / "take.c3d", c3d_bytes(POINTS))
    np.testing.assert_allclose(ezc3d.c3d(str(path))["data"]["points"][:3].T, POINTS, atol=1e-3)


@pytest.mark.parametrize("processor", ["intel", "dec", "sgi"])
@pytest.mark.parametrize("scale", [-0.1, 0.1])
@pytest.mark.parametrize("is_marked", [True, False])
def test_processors_and_number_types(read, processor, scale, is_marked):
    points = POINTS.copy()
    points[5:9, 2] = np.nan
    content = bytearray(c3d_bytes(points, processor=processor, scale=scale, analog=6))
    content[515] *= is_marked
    take = read(content)
    assert_points(take, points)
    assert (take.fps, take.units, take.point_names[-1]) == (100, "mm", "M5")


@pytest.mark.parametrize(
    "fault",
    [
        {"header": {"analog": 2, "samples": 4}, "parameters": {"ANALOG:USED": 2}},
        {"header": {"analog": 0}},
        {"header": {"points": 5}},
        {"header": {"start": 0}},
        {"header": {"start": 4}},
        {"header": {"scale": 0.5}},
        {"header": {"scale": 0.0}},
        {"header": {"last": 0}},
        {"header": {"last": 600}},
        {"header": {"first": 0, "last": 59}},
        {"header": {"rate": 0.0}},
        {"parameters": {"POINT:RATE": None}},
        {"parameters": {"POINT:USED": 7}},
        {"parameters": {"POINT:DATA_START": 0}},
        {"parameters": {"POINT:SCALE": 0.5}},
        {"parameters": {"POINT:FRAMES": 9000}},
        {"parameters": {"ANALOG:USED": 3, "ANALOG:RATE": 1234.5}},
        {"parameters": {"ANALOG:SCALE": 1.0, "ANALOG:OFFSET": b"\x09\x63"}},
        {"parameters": {"TRIAL:ACTUAL_START_FIELD": np.array([[1], [0]])}},
        {"parameters": {"POINT:UNITS ": ["mm"], "POINT:LABELS ": ["again"]}},
        {"parameters": {"POINT:UNITS": ["millimeters"]}},
    ],
    ids=str,
)
def test_one_wrong_statement_does_not_change_the_take(read, fault):
    take = read(c3d_bytes(POINTS, analog=8, **fault))
    assert_points(take)
    assert (take.fps, take.first_frame, take.point_names[0]) == (100, 1, "M0")


def test_a_wrong_analog_count_is_repaired_in_a_file_that_is_also_cut_short(read):
    take = read(c3d_bytes(POINTS, analog=8, header={"analog": 2})[: 1024 + 40 * 128 + 9])
    assert_points(take, POINTS[:40])
    assert has_note(take, "cut short: it holds 40 of the 60")


def test_a_broken_link_between_parameters_is_stepped_over(read):
    content = bytearray(c3d_bytes(POINTS))
    struct.pack_into(">H", content, content.index(b"USED") + 4, 7)
    assert read(content).point_names[0] == "M0"


def test_no_parameters_at_all(read):
    content = bytearray(c3d_bytes(POINTS))
    content[516:1024] = bytes(508)
    take = read(content)
    assert_points(take)
    assert take.point_names[0] == "point1" and has_note(take, "no names")


def test_over_255_points(read):
    points = drifting(5, 600)
    take = read(c3d_bytes(points))
    assert_points(take, points)
    assert take.point_names == tuple(f"M{number}" for number in range(600))


@pytest.mark.parametrize(
    "count",
    [
        {"parameters": {"TRIAL:ACTUAL_START_FIELD": (1, 0), "TRIAL:ACTUAL_END_FIELD": (4464, 1)}},
        {"parameters": {"POINT:LONG_FRAMES": 70_000.0}},
        {"parameters": {"POINT:FRAMES": 70_000.0}},
        {"header": {"last": 4464}, "parameters": {"POINT:FRAMES": 4464}},
        {},
    ],
    ids=str,
)
def test_over_65535_frames(read, count):
    points = drifting(70_000, 3)
    take = read(c3d_bytes(points, **count))
    assert_points(take, points)
    assert not has_note(take, "frames")


def test_a_late_first_frame(read):
    assert read(c3d_bytes(POINTS, header={"first": 41, "last": 100})).first_frame == 41
    trial = {"TRIAL:ACTUAL_START_FIELD": (4, 2), "TRIAL:ACTUAL_END_FIELD": (63, 2)}
    take = read(c3d_bytes(POINTS, header={"first": 65535, "last": 65535}, parameters=trial))
    assert (take.first_frame, take.frames) == (131_076, 60)


def test_a_claim_of_billions_of_frames_reads_those_there_are(read):
    claim = {"POINT:FRAMES": 2e9, "POINT:LONG_FRAMES": 2e9}
    take = read(c3d_bytes(POINTS[:48], header={"last": 65535}, parameters=claim))
    assert take.frames == 48 and has_note(take, "cut short")


def test_rates_that_are_absent_or_disagree(read, tmp_path):
    assert has_note(read(c3d_bytes(POINTS, parameters={"POINT:RATE": 50.0})), "POINT:RATE 50")
    assert read_file(tmp_path / "take.c3d", fps=50).fps == 50
    with pytest.raises(InputError, match="--fps"):
        read(c3d_bytes(POINTS, header={"rate": 0.0}, parameters={"POINT:RATE": None}))


@pytest.mark.parametrize("filler", [0.0, 9999999.0, -3.697e28])
def test_fillers_are_gaps(read, filler):
    points = POINTS.copy()
    points[3:6, 1] = points[:, 4] = filler
    take = read(c3d_bytes(points))
    assert has_note(take, "missing throughout: M4")
    assert np.argwhere(np.isnan(take.points[..., 0])).tolist() == [[3, 1], [4, 1], [5, 1]]


def test_names_that_repeat_or_are_lacking_or_too_many(read):
    assert read(c3d_bytes(POINTS, ["Zoë:A", "Zoë:A", "", "*4"])).point_names == (
        *("A", "A_2", "point3", "*4", "point5", "point6"),
    )
    assert read(c3d_bytes(POINTS, list("ABCDEFGH"))).point_names == tuple("ABCDEF")


def test_angles_and_forces_are_not_points(read):
    labels = ["S:A", "S:Bend", "S:LKneeAngles", "S:Push", "S:Joint", "S:TRIANGLE"]
    kinds = {"POINT:ANGLES": ["S:Bend"], "POINT:FORCES": ["Push"]}
    kinds |= {"POINT:TYPE_GROUPS": ["MODELED_MARKERS", "M"], "POINT:MODELED_MARKERS": ["S:Joint"]}
    take = read(c3d_bytes(POINTS, labels, parameters=kinds))
    assert take.point_names == ("A", "Joint", "TRIANGLE")
    assert_points(take, POINTS[:, [0, 4, 5]])


def test_a_track_in_two_pieces_is_joined(read):
    points = POINTS[:, [0, 1, 0, 2]]
    points[30:, 0] = points[:30, 2] = np.nan
    take = read(c3d_bytes(points, ["A", "B", "A-1", "B-1"]))
    assert take.point_names == ("A", "B", "B-1")
    assert_points(take, POINTS[:, :3])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"not a C3D file" * 99, "no C3D header"),
        (c3d_bytes(POINTS)[:513], "ends before its parameters"),
        (c3d_bytes(POINTS)[:1030], "ends before its first frame"),
        (c3d_bytes(POINTS * np.nan), "no valid marker positions"),
        (c3d_bytes(drifting(2, 4001), []), "4,001 points is over the limit of 4,000"),
    ],
    ids=range(5),
)
def test_refusals(read, content, words):
    with pytest.raises(InputError, match=f"^take.c3d: .*{words}"):
        read(content)
