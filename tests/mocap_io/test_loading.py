import unicodedata

import numpy as np
import pytest

import mocap_io
from mocap_io.loading import load_each, read_file
from mocap_io.utils import limits
from tests.mocap_io.files import exports
from tests.mocap_io.files.c3d_bytes import c3d_bytes
from tests.mocap_io.files.takes import drifting, has_note, markers, trc_text, written

TABLE = "time,a\n0,1\n0.1,2\n"


def names(paths):
    return [take.name for take in mocap_io.load(paths)]


def test_a_folder_is_searched_for_takes_and_nothing_else(tmp_path):
    for name in ("b walk.CSV", unicodedata.normalize("NFD", "día/é.tsv"), ".hidden.csv", "x.txt"):
        written(tmp_path / name, TABLE)
    written(tmp_path / "labels.csv", "recording,start_s,end_s,label\nb walk,0,1,walk\n")
    written(tmp_path / "b walk.frames.csv", "recording,frame,time,label\nb walk,1,0,walk\n")
    assert names([tmp_path, tmp_path / "b walk.CSV"]) == ["b walk", "é"]


def test_a_folder_called_demo_hides_the_demo_only_if_it_holds_takes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    written(tmp_path / "demo" / "segments.csv", "recording,start_s,end_s,label\na,0,1,walk\n")
    assert len(names("demo")) == 6
    written(tmp_path / "demo" / "mine.csv", TABLE)
    assert names("demo") == ["mine"]


def test_takes_with_one_stem_are_told_apart(tmp_path):
    for name in ("anna/day/run.csv", "ben/day/run.csv", "walk.csv", "walk.tsv"):
        written(tmp_path / name, TABLE)
    assert names(tmp_path) == ["walk_csv", "walk_tsv", "anna_day_run", "ben_day_run"]


def test_bad_files_get_a_message_each_and_the_rest_load(tmp_path):
    contents = {"good.csv": TABLE, "empty.c3d": "", "a.xyz": "x", "bad.bvh": "HIERARCHY"}
    paths = [written(tmp_path / name, content) for name, content in contents.items()]
    (tmp_path / "folder").mkdir()
    takes, messages = load_each([*paths, tmp_path / "gone.trc", tmp_path / "folder"])
    assert [take.name for take in takes] == ["good"]
    causes = ["file is empty", "not a known kind", "no MOTION", "no such file", "no takes in this"]
    assert all(cause in message for cause, message in zip(causes, messages, strict=True))


def test_skeletons_alone_are_no_takes(tmp_path):
    with pytest.raises(mocap_io.InputError, match="only a skeleton"):
        mocap_io.load([written(tmp_path / name, ":bonedata") for name in ("a.asf", "b.asf")])


def test_a_rate_is_assumed_only_on_request(tmp_path):
    path = written(tmp_path / "take.csv", "a\n1\n2\n")
    assert not load_each(path)[0]
    (take,), _ = load_each(path, assumed_fps=100)
    assert (take.fps, take.fps_stated) == (100, False) and has_note(take, "assumed")


@pytest.mark.parametrize(
    ("prefixes", "listed"),
    [(("Anna:", "Ben:"), None), (("Anna_", "Ben_"), None), (("Anna-", "Ben-"), ["Anna-", "Ben-"])],
)
def test_two_people_are_two_takes_of_one_file(tmp_path, prefixes, listed):
    people = [markers(index, frames=20) for index in (0, 1)]
    labels = [prefix + name for prefix in prefixes for name in people[0].point_names]
    labels += [f"Chair:seat{number}" for number in range(30) if ":" in prefixes[0]]
    points = np.hstack([1000 * people[0].points, 1000 * people[1].points, drifting(20, 30)])
    parameters = {"SUBJECTS:LABEL_PREFIXES": listed}
    path = written(tmp_path / "duo.c3d", c3d_bytes(points, labels, parameters=parameters))
    takes = mocap_io.load(path)
    assert [take.name for take in takes] == ["duo.Anna", "duo.Ben"]
    for take, person in zip(takes, people, strict=True):
        assert (take.point_names, take.landmarks) == (person.point_names, person.landmarks)
        np.testing.assert_allclose(take.points, person.points, atol=1e-5)
    whole = read_file(path)
    assert len(whole.point_names) == 112 and has_note(whole, "2 people")


def test_a_prop_is_not_a_person(tmp_path):
    person = markers(frames=20)
    labels = [f"Anna:{name}" for name in person.point_names] + [f"Bike:b{n}" for n in range(30)]
    points = np.hstack([1000 * person.points, drifting(20, 30)])
    (take,) = mocap_io.load(written(tmp_path / "ride.trc", trc_text(points, labels)))
    assert take.landmarks == person.landmarks


def test_an_hour_at_240_hz_with_100_markers_is_within_the_limits():
    frames = 3600 * 240
    limits.check_size("take", frames, 100)
    assert frames * 300 * len("-1234.56789\t") < limits.FILE_BYTES


@pytest.mark.parametrize(
    ("limit", "words"), [("FILE_BYTES", "bytes"), ("FRAMES", "frames"), ("VALUES", "values")]
)
@pytest.mark.parametrize("suffix", [".c3d", ".trc"])
def test_past_a_limit_the_refusal_names_it(tmp_path, monkeypatch, limit, words, suffix):
    points = drifting(20, 2)
    content = c3d_bytes(points) if suffix == ".c3d" else trc_text(points, "AB")
    monkeypatch.setattr(limits, limit, 10)
    with pytest.raises(mocap_io.InputError, match=f"{words} is over the limit of 10"):
        mocap_io.load(written(tmp_path / f"take{suffix}", content))


def test_a_folder_finds_every_format_and_passes_over_what_is_no_take(tmp_path):
    document, data = exports.gltf_parts()
    files = {
        "a.mot": exports.opensim(["knee"], np.arange(9)),
        "b.sto": exports.opensim(["knee"], np.arange(9)),
        "c.h5": exports.sleap_hdf5([exports.mouse()]),
        "d.mvnx": exports.mvnx(exports.mouse(axes=3)),
        "e.glb": exports.glb(document, data),
        "f.gltf": exports.gltf(document, data),
        "grf.mot": exports.opensim(["ground_force_vx"], np.arange(9)),
        "model.h5": exports.hdf5(lambda file: file.create_group("weights")),
        "prop.glb": exports.glb(document | {"animations": []}, data),
    }
    for name, content in files.items():
        written(tmp_path / name, content)
    assert [take.name for take in mocap_io.load(tmp_path, fps=30)] == list("abcdef")
    assert names(tmp_path / "grf.mot") == ["grf"]


def test_another_export_of_a_trial_does_not_rename_its_take(tmp_path):
    poses = exports.scored(exports.mouse())
    written(tmp_path / "walk.csv", TABLE)
    written(tmp_path / "walk.mot", exports.opensim(["knee"], np.arange(9)))
    written(tmp_path / "video.csv", exports.deeplabcut_csv(poses))
    written(tmp_path / "video.h5", exports.deeplabcut_table(poses))
    assert [take.name for take in mocap_io.load(tmp_path, fps=30)] == ["video", "walk", "walk_mot"]
    assert names([tmp_path / "walk.csv", tmp_path / "walk.mot"]) == ["walk_csv", "walk_mot"]


@pytest.mark.parametrize(
    ("name", "advice"), [("a.FBX", "as BVH or glTF"), ("a.slp", "analysis"), ("a.xlsx", "as CSV")]
)
def test_a_format_that_is_not_read_gets_advice(tmp_path, name, advice):
    for path in (written(tmp_path / name, "x"), tmp_path):
        with pytest.raises(mocap_io.InputError, match=advice):
            mocap_io.load(path)


def test_a_project_is_never_opened_as_a_take(tmp_path):
    (tmp_path / "link.csv").symlink_to(written(tmp_path / "work.mocapseg", TABLE))
    with pytest.raises(mocap_io.InputError, match="this is a project"):
        mocap_io.load(tmp_path / "link.csv")


def test_progress_counts_the_files_of_all_paths(tmp_path):
    for name in ("folder/a.csv", "folder/b.csv", "c.csv"):
        written(tmp_path / name, TABLE)
    seen = []
    load_each([tmp_path / "folder", tmp_path / "c.csv"], progress=lambda *now: seen.append(now))
    assert seen == [(0, 3), (1, 3), (2, 3)]
