"""The variations of each program's export that the real files do not show."""

import pickle

import h5py
import numpy as np
import pytest

import mocap_io
from mocap_io import InputError
from mocap_io.loading import read_file
from mocap_io.readers.pickled import plain_data
from mocap_io.utils import limits
from tests.mocap_io.files import exports
from tests.mocap_io.files.exports import PARTS, flat, mouse, rows, scored
from tests.mocap_io.files.takes import has_note, written

SPATIAL = mouse(axes=3)
Z_UP = SPATIAL[..., [1, 2, 0]]
PAIR = [mouse(), mouse(shift=200)]


@pytest.fixture
def load(tmp_path):
    def load(content, suffix=".csv", **given):
        return mocap_io.load(written(tmp_path / f"take{suffix}", content), **given)

    return load


@pytest.mark.parametrize(
    ("write", "suffix"),
    [
        (exports.deeplabcut_csv, ".csv"),
        (exports.deeplabcut_table, ".h5"),
        (exports.deeplabcut_fixed, ".h5"),
    ],
)
def test_deeplabcut(load, write, suffix):
    (take,) = load(write(scored(mouse())), suffix, fps=30)
    assert (take.name, take.point_names, take.units, take.planar) == ("take", PARTS, "px", True)
    np.testing.assert_array_equal(take.points, flat(mouse()))
    values = scored(np.hstack([*PAIR, mouse(shift=9)]))
    takes = load(write(values, ("a", "b", "single")), suffix, fps=30)
    assert [take.name for take in takes] == ["take.a", "take.b"]
    np.testing.assert_array_equal(takes[1].points, flat(PAIR[1]))


def test_a_pandas_key_may_hold_braces(load):
    (take,) = load(exports.deeplabcut_fixed(scored(mouse()), key="mouse {a}"), ".h5", fps=30)
    np.testing.assert_array_equal(take.points, flat(mouse()))


def test_a_pickle_that_would_run_code_is_refused_unrun(load, tmp_path):
    class Touch:
        def __reduce__(self):
            return open, (str(tmp_path / "ran"), "w")

    content = exports.deeplabcut_table(scored(mouse()), pickled=pickle.dumps([Touch()], 0))
    with pytest.raises(InputError, match="damaged"):
        load(content, ".h5", fps=30)
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("protocol", range(6))
def test_labels_are_read_from_any_pickle_protocol(protocol):
    labels = [*exports.deeplabcut_labels(("é", "b")), (1, 70_000), ()]
    assert plain_data(pickle.dumps(labels, protocol)) == labels


@pytest.mark.parametrize(
    ("order", "dims"),
    [
        ((0, 3, 2, 1), None),
        ((1, 2, 3, 0), None),
        ((1, 0, 2, 3), ["frame", "track", "node", "xy"]),
    ],
)
def test_sleap_hdf5(load, order, dims):
    glimpse = np.where(np.arange(30)[:, None, None] == 3, mouse(), np.nan)
    takes = load(exports.sleap_hdf5([*PAIR, glimpse], order, dims), ".h5", fps=30)
    assert [take.name for take in takes] == ["take.mouse_0", "take.mouse_1"]
    assert takes[1].bones == ((0, 1), (1, 2)) and has_note(takes[1], "seldom seen: mouse 2")
    np.testing.assert_array_equal(takes[1].points, flat(PAIR[1]))


def test_sleap_tracks_share_the_files_frames(load):
    frames = np.r_[np.arange(30), np.arange(10, 20), 4]
    order = np.argsort(frames, kind="stable")
    tracks = np.array(["a"] * 30 + ["b"] * 10 + [""])
    values = scored(np.vstack([PAIR[0], PAIR[1][10:20], PAIR[1][:1]]), 0)
    first, second = load(exports.sleap_csv(tracks[order], frames[order] + 7, values[order]), fps=30)
    assert (first.frames, first.first_frame) == (second.frames, second.first_frame) == (30, 8)
    assert np.flatnonzero(~np.isnan(second.points[:, 0, 0])).tolist() == list(range(10, 20))
    assert has_note(first, "no track: 1 rows")


def test_a_file_of_several_animals_is_described_whole(tmp_path):
    whole = read_file(written(tmp_path / "a.h5", exports.sleap_hdf5(PAIR)), fps=30)
    assert (whole.name, whole.point_names[3], whole.bones[2]) == ("a", "mouse_1:snout", (3, 4))
    np.testing.assert_array_equal(whole.points, flat(np.hstack(PAIR)))


@pytest.mark.parametrize("kind", ["link", "storage", "virtual"])
def test_hdf5_is_read_from_one_file_alone(load, tmp_path, kind):
    other, shape = str(written(tmp_path / "other.h5", exports.sleap_hdf5(PAIR))), (2, 2, 3, 30)

    def fill(file):
        if kind == "link":
            file["tracks"] = h5py.ExternalLink(other, "tracks")
        elif kind == "storage":
            file.create_dataset("tracks", shape, "u1", external=[(other, 0, 360)])
        else:
            layout = h5py.VirtualLayout(shape, "f8")
            layout[:] = h5py.VirtualSource(other, "tracks", shape)
            file.create_virtual_dataset("tracks", layout)

    with pytest.raises(InputError, match="never followed"):
        load(exports.hdf5(fill), ".h5", fps=30)


@pytest.mark.parametrize(("frames", "words"), [(10**12, "over the limit"), (10**6, "damaged")])
def test_hdf5_that_claims_more_than_it_holds(load, frames, words):
    content = exports.hdf5(lambda file: file.create_dataset("tracks", (1, 2, 3, frames), "f8"))
    with pytest.raises(InputError, match=words):
        load(content, ".h5", fps=30)


def test_nexus_without_trajectories(load):
    angles = exports.nexus(SPATIAL, "Model Outputs", units="deg,deg,deg")
    (take,) = load(angles)
    assert (take.point_names, set(take.column_units), take.fps) == ((), {"deg"}, 100)
    poses = np.dstack([SPATIAL / 10, SPATIAL])
    segments = exports.nexus(poses, "Segments", "RX,RY,RZ,TX,TY,TZ", "deg,deg,deg,mm,mm,mm")
    (take,) = load(angles + segments)
    np.testing.assert_allclose(take.points, Z_UP / 1000, rtol=1e-6)
    assert take.aliases["RX"] == "snout.RX"


def test_nexus_devices_have_a_row_for_each_sub_frame(load):
    count = np.arange(40)
    header = "Devices\n1000\n,,EMG - Voltage\nFrame,Sub Frame,VL\n,,V\n"
    (take,) = load(header + rows(count // 10 + 1, count % 10, np.sin(count)))
    assert (take.frames, take.fps, take.column_names) == (40, 1000, ("EMG - Voltage.VL",))


def test_nexus_velocities_are_not_points(load):
    values = np.dstack([SPATIAL, SPATIAL / 7])
    (take,) = load(exports.nexus(values, axes="X,Y,Z,X',Y',Z'", units="mm,mm,mm,mm/s,mm/s,mm/s"))
    assert (take.point_names, len(take.column_names)) == (PARTS, 9)


def test_motive_bones(load):
    (take,) = load(exports.motive(SPATIAL))
    assert (take.fps, take.point_names, take.bones) == (120, PARTS, ((0, 1), (1, 2)))
    np.testing.assert_allclose(take.points, SPATIAL / 100, rtol=1e-6)
    assert take.columns[0, take.column_names.index("ear.qw")] == 0.8
    (take,) = load(exports.motive(SPATIAL, "Local", "X,Y,Z"))
    assert (take.point_names, take.column_units) == ((), ("deg",) * 9)
    assert has_note(take, "relative to their parents")


@pytest.mark.parametrize("is_rigid", [False, True])
@pytest.mark.parametrize("is_timed", [False, True])
@pytest.mark.parametrize("is_headed", [False, True])
def test_qualisys(load, is_rigid, is_timed, is_headed):
    (take,) = load(exports.qualisys(SPATIAL, is_rigid, is_timed, is_headed), ".tsv")
    assert (take.fps, take.point_names) == (100, PARTS)
    np.testing.assert_allclose(take.points, Z_UP / 1000, rtol=1e-6)
    if is_rigid:
        assert take.column_names[-4:] == ("tail.qw", "tail.qx", "tail.qy", "tail.qz")
        np.testing.assert_allclose(take.columns[0, -4:], [0.5**0.5, 0, 0, 0.5**0.5])


@pytest.mark.parametrize(
    ("title", "name", "is_angle"),
    [
        ("Coordinates", "knee_angle_r", True),
        ("control_01", "pelvis_tilt", True),
        ("Coordinates", "pelvis_tx", False),
        ("Coordinates", "knee_angle_r_beta", False),
        ("states", "/jointset/hip_r/hip_flexion_r/speed", True),
        ("states", "/jointset/ground_pelvis/pelvis_ty/value", False),
        ("states", "/forceset/soleus_r/activation", False),
        ("Inverse Dynamics", "hip_flexion_r_moment", False),
        ("Static Optimization", "soleus_r", False),
    ],
)
def test_only_opensims_angles_are_converted_from_radians(load, title, name, is_angle):
    (take,) = load(exports.opensim([name], np.ones(9), f"{title}\ninDegrees=no\n"), ".sto")
    assert take.columns[0, 0] == pytest.approx(180 / np.pi if is_angle else 1)


def test_an_old_opensim_file_says_radians_in_words_and_may_skip_frames(load):
    lines = exports.opensim(["knee"], np.ones(99), "Angles are in radians.\n").splitlines(True)
    (take,) = load("".join(lines[:40] + lines[50:]), ".mot")
    assert (take.frames, take.fps, np.isnan(take.columns).sum()) == (99, 50, 10)
    assert take.columns[0, 0] == pytest.approx(180 / np.pi)


def test_opensim_vectors(load):
    cells = [[",".join(map(str, point)) for point in frame] for frame in SPATIAL / 100]
    (take,) = load(exports.opensim(PARTS, cells, "DataType=Vec3\nUnits=m\n"), ".sto")
    assert (take.point_names, take.units) == (PARTS, "m")
    np.testing.assert_allclose(take.points, SPATIAL / 100, rtol=1e-6)


@pytest.mark.parametrize(
    ("header", "tick", "period"),
    [("", 1e-6, 2**32), ("OutputRate:,50Hz\n", 1e-6, 2**32), ("// MT Manager\n", 1e-4, 864e6)],
)
def test_an_xsens_clock_wraps_and_skips(load, header, tick, period):
    frames = np.delete(np.arange(100), range(40, 45))
    (take,) = load(exports.xsens_dot(np.round((frames - 42) / 50 / tick) % period, header))
    assert (take.fps, take.fps_stated, take.frames, take.point_names) == (50, True, 100, ())
    assert np.flatnonzero(np.isnan(take.columns[:, 0])).tolist() == list(range(40, 45))
    assert (take.column_names[0], take.aliases["Quat_W"]) == ("sensor.qw", "sensor.qw")


def test_mvnx(load):
    points = (SPATIAL - SPATIAL[0, 0]) / 100
    text = exports.mvnx(points, [*range(20), *range(25, 35)])
    (take,) = load(text, ".mvnx")
    assert (take.fps, take.frames, take.point_names, take.bones) == (240, 35, PARTS, ((0, 1),))
    np.testing.assert_allclose(take.points[:20], points[:20, :, [1, 2, 0]], atol=1e-6)
    assert (take.column_names[-1], take.column_units[-1]) == ("jEar.rz", "deg")
    (take,) = load(text[: text.index('index="9"') + 60], ".mvnx")
    assert take.frames == 9 and has_note(take, "cut short")


@pytest.mark.parametrize("entity", ['"many"', 'SYSTEM "beside.txt"'])
def test_mvnx_entities_are_refused(load, entity):
    with pytest.raises(InputError, match="never expanded"):
        load(exports.mvnx(SPATIAL, doctype=f"<!DOCTYPE mvnx [<!ENTITY a {entity}>]>"), ".mvnx")


@pytest.mark.parametrize(
    ("keys", "interpolation", "fps"),
    [(25, "LINEAR", 24), (25, "STEP", 24), (2, "LINEAR", 30), (4, "CUBICSPLINE", 30)],
)
@pytest.mark.parametrize(("write", "suffix"), [(exports.glb, ".glb"), (exports.gltf, ".gltf")])
def test_gltf(load, write, suffix, keys, interpolation, fps):
    (take,) = load(write(*exports.gltf_parts(keys, interpolation)), suffix)
    assert (take.fps, take.point_names, take.bones) == (fps, ("base", "tip"), ((0, 1),))
    angles = np.linspace(0, np.pi / 2, fps + 1)
    tip = np.column_stack([2 * np.cos(angles), 1 + 2 * np.sin(angles), 0 * angles])
    np.testing.assert_allclose(take.points[:, 1], tip, atol=1e-4)


def test_each_gltf_animation_is_a_take(load):
    takes = load(exports.glb(*exports.gltf_parts(animations=("wave", "bow low"))), ".glb")
    assert [take.name for take in takes] == ["take.wave", "take.bow_low"]


def test_gltf_data_comes_only_from_a_bin_beside_it(tmp_path):
    document, data = exports.gltf_parts()
    written(tmp_path / "arm.bin", data)
    beside = written(tmp_path / "in" / "an arm.bin", data)
    path = written(tmp_path / "in" / "arm.gltf", exports.gltf(document, data, "an%20arm.bin"))
    assert mocap_io.load([path, beside])[0].frames == 11
    for uri in ("../arm.bin", str(tmp_path / "arm.bin"), beside.as_uri(), "arm.gltf"):
        with pytest.raises(InputError, match=r"only a \.bin file beside it"):
            mocap_io.load(written(path, exports.gltf(document, data, uri)))


@pytest.mark.parametrize(
    ("content", "suffix"),
    [
        (exports.mvnx(SPATIAL), ".mvnx"),
        (exports.sleap_hdf5(PAIR), ".h5"),
        (exports.deeplabcut_table(scored(mouse())), ".h5"),
        (exports.glb(*exports.gltf_parts(25)), ".glb"),
    ],
    ids=["MVNX", "SLEAP", "DeepLabCut", "glTF"],
)
def test_the_limits_hold(load, monkeypatch, content, suffix):
    monkeypatch.setattr(limits, "FRAMES", 10)
    with pytest.raises(InputError, match="frames is over the limit of 10"):
        load(content, suffix, fps=30)


def test_freemocap_by_frame(load):
    frames = np.repeat(np.arange(30), 3)
    cameras = ["\"{'a': 1.0, 'b': 2.0}\""] * 90
    text = "frame,timestamp,timestamp_by_camera,keypoint,x,y,z\n"
    (take,) = load(
        text + rows(frames, 9e12 + 4e7 * frames, cameras, PARTS * 30, SPATIAL.reshape(-1, 3))
    )
    assert (take.format, take.fps, take.units, take.point_names) == (
        "FreeMoCap CSV",
        25,
        "mm",
        PARTS,
    )
