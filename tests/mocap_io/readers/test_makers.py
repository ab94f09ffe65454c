"""Layouts that the makers' programs write, and that are easily misread."""

import pickle

import h5py
import numpy as np
import pytest

import mocap_io
from mocap_io.readers import hdf5
from mocap_io.utils import limits
from tests.mocap_io.files import exports
from tests.mocap_io.files.c3d_bytes import c3d_bytes
from tests.mocap_io.files.exports import PARTS, flat, mouse, rows, scored
from tests.mocap_io.files.takes import drifting, has_note, trc_text, written

BODY = {  # metres, in a T-pose
    "Hip": (0, 1, 0), "Neck": (0, 1.5, 0), "Head": (0, 1.6, 0),
    **{
        side + name: (sign * x, y, 0)
        for side, sign in (("L", 1), ("R", -1))
        for name, x, y in (
            ("Shoulder", 0.04, 1.45), ("UArm", 0.18, 1.45), ("FArm", 0.48, 1.45),
            ("Hand", 0.73, 1.45), ("Thigh", 0.09, 0.93), ("Shin", 0.09, 0.5), ("Foot", 0.09, 0.08),
        )
    },
}  # fmt: skip


def loaded(tmp_path, name, content, **options):
    return mocap_io.load(written(tmp_path / name, content), **{"fps": 30} | options)


@pytest.mark.parametrize("tracks", [("she", "he"), ("0", "1")])
def test_sleap_animals_keep_their_tracks_when_they_change_slots(tmp_path, tracks):
    poses = [scored(mouse(shift=shift), 0.9) for shift in (0, 200)]
    fields = [
        "track",
        "score",
        *(f"{part}.{each}" for part in PARTS for each in ("x", "y", "score")),
    ]
    text = "frame_idx," + ",".join(f"inst{n}.{field}" for n in (0, 1) for field in fields) + "\n"
    for frame in range(30):
        present = (0, 1) if frame < 10 else (1,) if frame < 20 else (1, 0)
        cells = [c for n in present for c in (tracks[n], 0.9, *poses[n][frame].ravel())]
        text += ",".join(map(str, [frame, *cells])) + "\n"
    first, second = loaded(tmp_path, "v.csv", text)
    assert (first.name, second.name) == (f"v.{tracks[0]}", f"v.{tracks[1]}")
    expected = flat(mouse())
    expected[10:20] = np.nan
    np.testing.assert_allclose(first.points, expected)
    np.testing.assert_allclose(second.points, flat(mouse(shift=200)))


@pytest.mark.parametrize("order", [1, -1])
def test_a_correction_in_sleap_beats_the_prediction_in_either_order(tmp_path, order):
    header, *predicted = exports.sleap_csv(["a"] * 30, range(30), scored(mouse())).splitlines()
    by_hand = rows(["a"] * 30, range(30), [np.nan] * 30, scored(mouse(shift=3), np.nan)).split()
    lines = [
        row for at in range(30) for row in [predicted[at], *[by_hand[at]] * (at < 20)][::order]
    ]
    (take,) = loaded(tmp_path, "v.csv", "\n".join([header, *lines]))
    np.testing.assert_allclose(take.points, flat(np.r_[mouse(shift=3)[:20], mouse()[20:]]))


def test_sleap_twins_are_one_take_whatever_their_order_of_nodes(tmp_path):
    text = exports.sleap_csv(["a"] * 28, range(28), scored(mouse(28)))
    written(
        tmp_path / "v.csv", text.replace("snout", "@").replace("ear", "snout").replace("@", "ear")
    )
    written(tmp_path / "v.h5", exports.sleap_hdf5([mouse()]))
    assert [take.format for take in mocap_io.load(tmp_path, fps=30)] == ["SLEAP CSV"]


def test_deeplabcut_names_may_be_numbers(tmp_path):
    poses = np.hstack([scored(mouse()), scored(mouse(shift=200))])
    labels = [("net", a, p, c) for a in (1, 2) for p in (7, 8, 9) for c in ("x", "y", "likelihood")]
    table = written(
        tmp_path / "t.h5", exports.deeplabcut_table(poses, pickled=pickle.dumps(labels, 0))
    )
    fixed = written(tmp_path / "f.h5", exports.deeplabcut_fixed(poses, "ab"))
    with h5py.File(fixed, "r+") as file:
        for level, numbers in ((1, [1, 2]), (2, [8, 7, 9])):
            del file[f"poses/block0_items_level{level}"]
            file[f"poses/block0_items_level{level}"] = numbers
    for path in (table, fixed):
        first, second = mocap_io.load(path, fps=30)
        assert (first.name, first.point_names) == (f"{path.stem}.1", ("7", "8", "9"))
        np.testing.assert_allclose(second.points, flat(mouse(shift=200)))


@pytest.mark.parametrize("filler", [(-1, -1, -1), (0, 0, 0), (np.nan,) * 3, (40, 50, 0.01)])
@pytest.mark.parametrize("ghost_frames", [0, 1])
def test_slots_for_absent_animals_are_left_out(tmp_path, filler, ghost_frames):
    poses = np.hstack([scored(mouse()), np.broadcast_to(filler, (30, 3, 3))])
    poses[:ghost_frames, 3:] = 5, 6, 0.9
    (take,) = loaded(tmp_path, "v.csv", exports.deeplabcut_csv(poses, ("a", "b")))
    assert take.name == "v" and has_note(take, "seldom seen: b")
    np.testing.assert_allclose(take.points, flat(mouse()))


@pytest.mark.parametrize("index", ["labeled-data/v/img{}.png", "labeled-data,v,img{}.jpg"])
def test_deeplabcut_training_tables_are_no_takes(tmp_path, index):
    pad = "," * index.count(",")
    text = f"scorer{pad},me,me\nbodyparts{pad},nose,nose\ncoords{pad},x,y\n"
    text += rows([index.format(37 * n) for n in range(30)], mouse()[:, 0])
    with pytest.raises(mocap_io.InputError, match="single images"):
        loaded(tmp_path, "CollectedData_me.csv", text)


def motive(bones, markers):
    columns = [
        ("Bone", n, "Rotation", a, v)
        for n in bones
        for a, v in zip("XYZW", (0, 0, 0, 1), strict=True)
    ]
    for kind, places in (("Bone", bones), ("Marker", markers)):
        for name, place in places.items():
            columns += [
                (kind, name, "Position", a, v + 0.01) for a, v in zip("XYZ", place, strict=True)
            ]
            columns += [(kind, name, "Size", "", 0.014)] * (kind == "Marker")
    kinds, names, measures, axes, values = (
        ",".join(map(str, row)) for row in zip(*columns, strict=True)
    )
    return (
        "Format Version,1.25,Export Frame Rate,30,Length Units,Meters\n\n"
        f",Type,{kinds}\n,Name,{names}\n,,{measures}\nFrame,Time (Seconds),{axes}\n"
    ) + "".join(f"{n},{n / 30},{values}\n" for n in range(9))


@pytest.mark.parametrize("acromion", ["{}ShoulderTop", "{}CAJ", "{}Unknown"])
def test_a_motive_bone_is_not_taken_for_the_marker_of_its_name(tmp_path, acromion):
    joints = {acromion: "UArm", "{}ElbowOut": "FArm", "{}WristOut": "Hand", "Waist{}Front": "Thigh"}
    joints |= {"{}KneeOut": "Shin", "{}AnkleOut": "Foot", "{}Thigh": "Thigh"}
    markers = {name.format(s): BODY[s + bone] for name, bone in joints.items() for s in "LR"}
    (take,) = loaded(tmp_path, "t.csv", motive(BODY, markers))
    names = [name for name in take.landmarks if name.endswith(("shoulder", "acromion"))]
    left, right = (take.points[0, take.landmarks[name][0]] for name in names)
    assert np.linalg.norm(left - right) == pytest.approx(0.36)
    assert not any("Size" in name for name in take.column_names)


@pytest.mark.parametrize(
    ("title", "name", "unit"),
    [
        ("Joint Reaction Loads", "hip_on_femur_fx", ""),
        ("trial 3", "knee_on_tibia_mz", ""),
        ("PointPosition", "state_0", "m"),
        ("PointVelocity", "state_0", "m/s"),
        ("FiberVelocity", "soleus_r", ""),
        ("walk", "/bodyset/pelvis|height", ""),
    ],
)
def test_opensim_converts_only_angles(tmp_path, title, name, unit):
    text = exports.opensim([name], np.arange(9) + 100.0, f"{title}\ninDegrees=no\n")
    (take,) = loaded(tmp_path, "t.sto", text)
    assert (take.columns[0, 0], take.column_units) == (100, (unit,))


@pytest.mark.parametrize("reference", ["GLOBAL", "LOCAL"])
def test_a_qualisys_skeleton_has_its_segments(tmp_path, reference):
    header = "".join(f"\t{name}\tX\tY\tZ\tQX\tQY\tQZ\tQW" for name in BODY)
    cells = [[np.nan, 1000 * x, 5, 1000 * y, 0, 0, 0, 1] for x, y, _ in BODY.values()]
    text = f"NO_OF_FRAMES\t9\nFREQUENCY\t50\nREFERENCE\t{reference}\nFrame\tTime{header}\n"
    text += rows(np.arange(9) + 1, np.arange(9) / 50, np.tile(np.ravel(cells), (9, 1)), mark="\t")
    (take,) = loaded(tmp_path, "t_s_A.tsv", text, fps=None)
    assert take.fps == 50 and "Head.qw" in take.column_names
    assert take.point_names == (tuple(BODY) if reference == "GLOBAL" else ())
    if take.point_names:
        assert take.points[0, take.landmarks["left_knee"][0], 1] == pytest.approx(0.5)


@pytest.mark.parametrize(
    "change", [str.lower, str.upper, "Walking, trial 3\n\n".__add__, "Lab export\n2024\n".__add__]
)
def test_a_nexus_export_may_have_a_title_or_another_case(tmp_path, change):
    text = exports.nexus(drifting(20, 3))
    (plain,), (take,) = (loaded(tmp_path, "t.csv", each, fps=None) for each in (text, change(text)))
    assert (take.format, take.fps) == (plain.format, 100)
    np.testing.assert_array_equal(take.points, plain.points)


@pytest.mark.parametrize("name", ["p{}", "{}"])
@pytest.mark.parametrize("by_frame", [True, False])
def test_a_long_table_with_too_many_landmarks_is_refused(tmp_path, name, by_frame):
    cells = [(frame, point) for frame in range(8) for point in range(limits.POINTS + 1)]
    cells = cells if by_frame else sorted(cells, key=lambda cell: cell[1])
    text = "frame,landmark,x,y\n" + "".join(f"{f},{name.format(p)},{p},{f}\n" for f, p in cells)
    with pytest.raises(mocap_io.InputError, match="4,001 points is over the limit"):
        loaded(tmp_path, "t.csv", text)


@pytest.mark.parametrize("write", [exports.deeplabcut_table, exports.deeplabcut_fixed, None])
def test_an_hdf5_file_is_measured_before_it_is_read(tmp_path, monkeypatch, write):
    content = write(scored(mouse())) if write else exports.sleap_hdf5([mouse()])
    monkeypatch.setattr(limits, "VALUES", 200)
    monkeypatch.setattr(hdf5.Hdf5, "numbers", lambda *_: pytest.fail("it was read"))
    with pytest.raises(mocap_io.InputError, match="over the limit"):
        loaded(tmp_path, "t.h5", content)


@pytest.mark.parametrize("suffix", ["csv", "trc", "c3d", "mot"])
def test_a_tail_of_zero_bytes_gets_a_note(tmp_path, suffix):
    content = {
        "csv": exports.deeplabcut_csv(scored(mouse(200))),
        "trc": trc_text(drifting(200, 2), "AB"),
        "c3d": c3d_bytes(drifting(200, 2)),
        "mot": exports.opensim(["knee"], np.arange(900)),
    }[suffix]
    path = written(tmp_path / f"t.{suffix}", content)
    assert not has_note(mocap_io.load(path, fps=30)[0], "zero bytes")
    (take,) = loaded(tmp_path, path.name, path.read_bytes()[:-1000] + bytes(1000))
    assert has_note(take, "ends in zero bytes")


def test_an_hdf5_array_that_ends_in_zeros_gets_a_note(tmp_path):
    poses = scored(mouse(200))
    poses[-20:] = 0
    assert has_note(loaded(tmp_path, "t.h5", exports.deeplabcut_fixed(poses))[0], "zero bytes")
