"""Clips in a take's own format, and a C3D file's events. ezc3d reads the C3D files."""

import shutil

import ezc3d
import numpy as np
import pytest

from engine.export.clips import export_clips
from engine.project import Project
from mocap_io import load
from mocap_io.demo import demo_session, walk_session
from mocap_io.errors import InputError
from mocap_io.labels import read_annotations
from mocap_io.labels.readers.c3d import header_events
from mocap_io.readers.c3d import read_metadata
from mocap_io.writers import write_asf_amc


def clip_of(project, folder, **options):
    """Frames 11 to 30 of the first take."""
    project.relabel(project.recordings[0].name, 11, 30, "Go")
    notes = []
    path, *_ = export_clips(project, "Go", folder, "source", notes=notes, **options)
    return path, notes


def events_in(path):
    group = ezc3d.c3d(str(path))["parameters"]["EVENT"]
    times = (np.array([60, 1]) @ group["TIMES"]["value"].reshape(2, -1)).round(3).tolist()
    found = zip(group["CONTEXTS"]["value"], group["LABELS"]["value"], times, strict=True)
    return sorted(event for event in found if not event[1].endswith((" start", " end")))


@pytest.fixture
def capture(tmp_path):
    file, rng = ezc3d.c3d(), np.random.default_rng(0)
    point, analog = file["parameters"]["POINT"], file["parameters"]["ANALOG"]
    point["RATE"]["value"], point["LABELS"]["value"] = [100], ("a", "b", "c")
    analog["RATE"]["value"], analog["LABELS"]["value"] = [300], ("force",)
    file["data"]["points"] = rng.normal(900, 1, (4, 3, 50))
    file["data"]["analogs"] = rng.normal(size=(1, 1, 150))
    file["header"]["points"]["first_frame"] = 100
    for time, side, label in [(1.05, "Left", "Off"), (1.153, "Left", "On"), (1.25, "Right", "On")]:
        file.add_event([0, time], side, label)
    file.write(str(tmp_path / "capture.c3d"))
    return tmp_path / "capture.c3d"


def test_a_c3d_clip_keeps_its_forces_and_its_events_are_shifted(capture, tmp_path):
    project = Project(load(capture))
    project.add_event("capture", 13, "Right Foot Off")
    path, notes = clip_of(project, tmp_path, padding=0.02)
    clip, whole = (ezc3d.c3d(str(each))["data"] for each in (path, capture))
    assert (path.name, notes) == ("Go_capture_9-32.c3d", [])
    np.testing.assert_array_equal(clip["points"], whole["points"][..., 8:32])
    np.testing.assert_array_equal(clip["analogs"], whole["analogs"][..., 24:96])
    expected = [("Left", "On", 0.073), ("Right", "Foot Off", 0.04), ("Right", "On", 0.17)]
    assert events_in(path) == expected


def test_events_have_sides_and_those_moved_or_deleted_leave_the_copy(capture, tmp_path):
    project = Project(load(capture))
    project.import_annotations(read_annotations(capture, project.recordings))
    first, second, _ = project.events["id"]
    project.remove_event(first)
    project.edit_event(second, frame=21)
    project.add_event("capture", 41, "R_HS", "late")
    project = Project.open(project.save_copy(tmp_path / "study.mocapseg"))
    [copy] = project.export("c3d", tmp_path / "out")
    assert events_in(copy) == [("Left", "On", 1.2), ("Right", "HS", 1.4), ("Right", "On", 1.25)]
    columns = ["frame", "label", "comment"]
    again = read_annotations(copy, project.recordings).events
    assert sorted(again[columns].values.tolist()) == project.events[columns].values.tolist()


def test_a_deleted_event_leaves_the_header_too(data, tmp_path):
    source = data / "formats" / "c3d" / "eb015_sgi_int.c3d"
    project = Project(load(source))
    project.import_annotations(read_annotations(source, project.recordings))
    project.remove_event(project.events["id"].iloc[0])
    [copy] = project.export("c3d", tmp_path)
    with copy.open("rb") as file:
        labels = [event.label for event in header_events(read_metadata(file, "copy"))]
    assert labels == project.events["label"].tolist() and labels


def test_an_amc_clip_has_its_skeleton_after_the_files_are_gone(tmp_path):
    [take], _ = demo_session(takes=1, seconds=4, fps=20)
    (tmp_path / "in").mkdir()
    source = write_asf_amc(take, tmp_path / "in" / "take.amc")
    saved = Project(load(source)).save_copy(tmp_path / "study.mocapseg")
    skeleton = source.with_suffix(".asf").read_text()
    shutil.rmtree(tmp_path / "in")
    path, notes = clip_of(Project.open(saved), tmp_path / "out")
    [clip] = load(path)
    assert path.with_name("Go_take.asf").read_text() == skeleton and (clip.fps, notes) == (20, [])
    np.testing.assert_allclose(clip.points, take.points[10:30], atol=1e-4)


def test_a_table_keeps_its_rows_and_one_with_skipped_rows_its_columns(tmp_path):
    rows = [f"{at / 10};{at**2};note {at}\n" for at in range(40)]
    (tmp_path / "even.csv").write_text("".join(["t;tilt (rad);remark\n", *rows]))
    path, notes = clip_of(Project(load(tmp_path / "even.csv")), tmp_path)
    assert (path.read_text(), notes) == ("".join(["t;tilt (rad);remark\n", *rows[10:30]]), [])

    (tmp_path / "skips.csv").write_text("".join(["t;tilt (rad);remark\n", *rows[:34], *rows[35:]]))
    [take] = load(tmp_path / "skips.csv")
    path, [note] = clip_of(Project([take]), tmp_path)
    [clip] = load(path)
    assert clip.column_names == take.column_names and "written anew" in note
    np.testing.assert_array_equal(clip.columns, take.columns[10:30])


@pytest.mark.parametrize(
    ("file", "suffix"),
    [
        ("formats/bvh/freebvh.bvh", ".bvh"),
        ("formats/c3d/theia_rotations.c3d", ".c3d"),
        ("formats/c3d/qualisys_gait.c3d", ".c3d"),
        ("formats/trc/pyomeca_markers.trc", ".trc"),
        ("exports/opensim/opencap_walking1.mot", ".mot"),
        ("exports/gltf/CesiumMan.glb", ".bvh"),
    ],
)
def test_real_files_read_back_as_their_frames(data, tmp_path, file, suffix):
    [take] = load(data / file)
    path, notes = clip_of(Project([take]), tmp_path)
    [clip] = load(path)
    assert (path.suffix, notes, clip.fps) == (suffix, [], pytest.approx(take.fps))
    points = clip.points[:, [clip.point_names.index(name) for name in take.point_names]]
    np.testing.assert_allclose(points, take.points[10:30], atol=1e-4)
    if take.column_names:
        np.testing.assert_array_equal(clip.columns, take.columns[10:30])


def test_the_best_loop_is_one_stride_and_standing_has_none(tmp_path):
    [take], truth = walk_session(takes=1, seconds=8, fps=50)
    project = Project([take])
    project.import_annotations(truth)
    [path] = export_clips(project, "Walking", tmp_path, "source", loop=True)
    first, last = map(int, path.stem.rpartition("_")[2].split("-"))
    strikes = truth.events.query("label == 'Left Foot Strike'")["frame"]
    assert last + 1 - first == pytest.approx(strikes.diff().median(), abs=3)
    poses = take.points - take.points.mean(axis=1, keepdims=True)
    assert np.linalg.norm(poses[last] - poses[first - 1], axis=1).mean() < 0.015
    cycles = export_clips(project, "Walking", tmp_path / "cycles", per="cycle")
    assert len(cycles) == truth.events["label"].str.endswith("Strike").sum() - 2
    with pytest.raises(InputError, match="No bout of Standing repeats"):
        export_clips(project, "Standing", tmp_path, loop=True)
