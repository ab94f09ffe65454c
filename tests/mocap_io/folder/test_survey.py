"""Folders as programs and people leave them."""

import pickle
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import mocap_io
from mocap_io.demo import demo_session
from mocap_io.folder.column_units import in_common_units
from mocap_io.folder.report import folder_report
from mocap_io.labels import read_labels
from mocap_io.loading import survey_files, take_files
from mocap_io.standardize.pipeline import with_overrides
from tests.mocap_io.files import exports
from tests.mocap_io.files.c3d_bytes import c3d_bytes
from tests.mocap_io.files.exports import rows, scored
from tests.mocap_io.files.takes import drifting, has_note, written

BONES = {"hip": "hipjoint", "knee": "femur", "ankle": "tibia", "shoulder": "clavicle"}
BONES |= {"elbow": "humerus", "wrist": "wrist"}
JOINTS = [f"{side}_{joint}" for joint in BONES for side in ("left", "right")]
SIX = [f"{kind}_{axis}" for kind in ("acc", "gyr") for axis in "xyz"]
SIDE_FILES = {
    "participants.csv": "id,height_cm,mass_kg\nP1,188,80\nP2,160,55\n",
    "cohort.csv": "id,age,mass\n"
    + "".join(f"P{n},{n * 17 % 40},{n * 29 % 50}\n" for n in range(150)),
    "v0_skeleton.h5": exports.deeplabcut_table(
        drifting(99, 1),
        pickled=pickle.dumps([("a_b", w) for w in ("length", "orientation", "likelihood")], 0),
    ),
    "numbered.csv": "subject,age\n1,30\n2,41\n3,25\n",
    "log.csv": "date,time,remark\n2024-01-02,11:30,late\n2024-01-03,09:00,fine\n",
    "words.tsv": "name\tgroup\nanna\tcontrol\nben\ttreated\n",
    "events.csv": "recording,frame,time_s,event,comment\nv0,1,0,strike,\n",
    "v0_skeleton.csv": ",a_b,a_b,a_b\n,length,orientation,likelihood\n"
    + rows(range(99), drifting(99, 1)),
    "v0_a.tsv": "CHANNEL_NAMES\tEMG1\tEMG2\nCHANNEL_FREQUENCIES\t900\t900\n"
    + rows(drifting(999, 1)[:, 0, :2], mark="\t"),
    "static.mot": exports.opensim(["knee_angle"], np.ones(1)),
    "v0_filtered.csv": exports.deeplabcut_csv(scored(exports.mouse(99, shift=0.1))),
    "v0_filtered.h5": exports.deeplabcut_table(scored(exports.mouse(99, shift=0.1))),
    "scores.xlsx": "PK",
}


@cache
def bodies():
    takes = demo_session(takes=3, seconds=20, fps=30)[0]
    bones = [side + bone for bone in BONES.values() for side in "lr"]
    noise = np.random.default_rng(0).normal(0, 0.003, (3, 600, 12, 3))
    return noise + [take.points[:, list(map(take.point_names.index, bones))] for take in takes]


def table(path, values, names, fps=30):
    written(path, f"time,{','.join(names)}\n" + rows(np.arange(len(values)) / fps, values.round(4)))


def body(path, points, joints=JOINTS, **options):
    table(path, points, [f"{name}_{axis}" for name in joints for axis in "xyz"], **options)


def sensor(seed, frames=300):
    return np.random.default_rng(seed).normal([0, 9.8, 1, 0, 0, 0], 1, (frames, 6))


def poses(folder, count=2):
    for at in range(count):
        written(
            folder / f"v{at}.csv", exports.deeplabcut_csv(scored(exports.mouse(99, shift=70 * at)))
        )


def lines(folder, **options):
    return {each.topic: each for each in folder_report(mocap_io.load(folder, **options))}


@pytest.mark.parametrize("name", SIDE_FILES)
def test_a_file_that_is_no_take_is_passed_over_and_named(tmp_path, name):
    poses(tmp_path)
    written(tmp_path / name, SIDE_FILES[name])
    takes = mocap_io.load(tmp_path, fps=30)
    (finding,) = folder_report(takes)
    assert [take.name for take in takes] == ["v0", "v1"]
    assert finding.topic == "Passed over" and finding.text.startswith(name)
    assert has_note(takes[0], name)


def test_a_list_does_not_need_a_frame_rate(tmp_path):
    written(tmp_path / "trials" / "walk.c3d", c3d_bytes(drifting(20, 3)))
    written(tmp_path / "participants.csv", SIDE_FILES["participants.csv"])
    assert [take.name for take in mocap_io.load(tmp_path)] == ["walk"]


def test_side_files_are_read_when_named_or_alone(tmp_path):
    emg = written(tmp_path / "emg" / "v0_a.tsv", SIDE_FILES["v0_a.tsv"])
    for path in (emg, emg.parent):
        (take,) = mocap_io.load(path)
        assert (take.column_names, take.fps) == (("EMG1", "EMG2"), 900)
    poses(tmp_path, 1)
    copy = written(tmp_path / "v0_filtered.csv", SIDE_FILES["v0_filtered.csv"])
    assert lines([tmp_path / "v0.csv", copy], fps=30)["Copies"].takes == ("v0_filtered",)


@pytest.mark.parametrize(
    ("name", "content"),
    [("z.csv", "time,knee\n0,1\n1,2\n0.5,3\n"), ("z.csv", "time,a_x,a_y\n"), ("z.c3d", "cut")],
)
def test_a_damaged_take_is_never_passed_over(tmp_path, name, content):
    table(tmp_path / "good.csv", np.arange(9.0), ["knee"])
    written(tmp_path / name, content)
    with pytest.raises(mocap_io.InputError, match=name):
        mocap_io.load(tmp_path)
    takes, errors, passed_over = survey_files(tmp_path)
    assert len(errors) == 1 and not passed_over
    assert [(each.topic, each.text) for each in folder_report(takes)] == [("Not read", errors[0])]
    repaired = replace(takes[0], name="z", source=name, notes=())
    assert "Not read" not in {each.topic for each in folder_report([*takes, repaired])}


@pytest.mark.parametrize(
    "layout", ["{take}/{sensor}.csv", "{take}_{sensor}.csv", "{sensor}/{take}.csv"]
)
def test_a_file_for_each_sensor_makes_one_take(tmp_path, layout):
    def waves(seconds):
        return np.sin(seconds[:, None] * [1, 2, 3])

    for take in ("sit", "walk"):
        for name, rate, start in (("Accelerometer", 50, 0.5), ("Gyroscope", 80, 0.0)):
            seconds = start + np.arange(10 * rate) / rate
            clock = [str(17 * 10**17 + round(1e9 * each)) for each in seconds]
            text = "time,seconds_elapsed,z,y,x\n" + rows(clock, seconds, waves(seconds)[:, ::-1])
            written(tmp_path / layout.format(take=take, sensor=name), text)
    takes = mocap_io.load(tmp_path)
    assert [take.name for take in takes] == ["sit", "walk"] and len(take_files([tmp_path])) == 2
    assert (takes[0].column_names, takes[0].point_names, takes[0].fps) == (tuple(SIX), (), 50)
    expected = np.tile(waves(0.5 + np.arange(470) / 50), 2)
    np.testing.assert_allclose(takes[0].columns[:470], expected, atol=1e-3)
    assert np.isnan(takes[0].columns[480:, 3:]).all()


def test_a_phones_other_files_are_passed_over(tmp_path):
    for name in (
        "Accelerometer",
        "Gyroscope",
        "GyroscopeUncalibrated",
        "AccelerometerUncalibrated",
    ):
        table(tmp_path / "walk" / f"{name}.csv", sensor(0)[:, :3], "xyz")
    table(tmp_path / "walk" / "Barometer.csv", sensor(0)[:, 0], ["pressure"])
    takes, errors, passed_over = survey_files(tmp_path)
    assert ([take.name for take in takes], errors, len(passed_over)) == (["walk"], [], 3)


def test_a_lone_gyroscope_is_no_point(tmp_path):
    table(tmp_path / "Gyroscope.csv", drifting(99, 1) / 1000, "xyz")
    assert not mocap_io.load(tmp_path)[0].point_names


@pytest.mark.parametrize(
    ("usual", "odd", "sizes"),
    [
        ((" (m/s^2)", " (rad/s)"), (" (g)", " (rad/s)"), (9.80665, 1)),
        ((" [m/s²]", " [rad/s]"), (" [mg]", " [deg/s]"), (0.00980665, np.pi / 180)),
        (("_mps2", "_rad_s"), ("_g", "_dps"), (9.80665, np.pi / 180)),
        (("", ""), ("", ""), (9.80665, 1)),
    ],
)
def test_columns_in_other_units_are_converted(tmp_path, usual, odd, sizes):
    for name, units, values in (
        ("a", odd, sensor(0) / np.repeat(sizes, 3)),
        ("b", usual, sensor(1)),
    ):
        table(tmp_path / f"{name}.csv", values, [n + units[at // 3] for at, n in enumerate(SIX)])
    first, second = mocap_io.load(tmp_path)
    assert first.column_names == second.column_names and has_note(first, "Converted")
    np.testing.assert_allclose(first.columns, sensor(0), atol=1e-3)
    (later,) = in_common_units(mocap_io.load(tmp_path / "a.csv"), like=[second])
    np.testing.assert_array_equal(later.columns, first.columns)


@pytest.mark.parametrize(
    ("topic", "words", "change"),
    [
        ("Orientation", "the other way", lambda values: values * [-1, -1, 1, -1, -1, 1]),
        ("Orientation", "sideways", lambda values: values[:, [1, 0, 2, 4, 3, 5]]),
        ("Units", "gyroscope", lambda values: values * [1, 1, 1, 57.3, 57.3, 57.3]),
    ],
)
def test_a_sensor_that_differs_is_named(tmp_path, topic, words, change):
    for at in range(3):
        table(tmp_path / f"t{at}.csv", sensor(at) if at else change(sensor(at)), SIX)
    found = lines(tmp_path)
    assert list(found) == [topic] and found[topic].takes == ("t0",) and words in found[topic].text


@pytest.mark.parametrize(
    ("topic", "words", "write"),
    [
        (None, "", body),
        ("Orientation", "knees bend backwards", lambda path, p: body(path, p * [-1, 1, 1])),
        ("Orientation", "Z was taken", lambda path, p: body(path, p[..., [2, 0, 1]])),
        ("Rate", "60 frames", lambda path, p: body(path, p, fps=60)),
        ("Units", "in mm", lambda path, p: body(path, 1000 * p)),
        ("Channels", "left wrist, right wrist", lambda path, p: body(path, p[:, :10], JOINTS[:10])),
        ("Tracking", "only 60%", lambda path, p: body(path, np.r_[p[:360], np.nan * p[360:]])),
    ],
)
def test_a_body_that_differs_is_named(tmp_path, topic, words, write):
    for at, points in enumerate(bodies()):
        (body if at else write)(tmp_path / f"t{at}.csv", points)
    takes = mocap_io.load(tmp_path)
    assert [(f.topic, f.takes) for f in folder_report(takes)] == [(topic, ("t0",))] * bool(topic)
    assert not topic or (has_note(takes[0], words) and not has_note(takes[1], words))


def test_a_mirrored_animal_is_named(tmp_path):
    names = [f"{part}_{axis}" for part in ("nose", "left_ear", "right_ear") for axis in "xy"]
    for at in range(3):
        turned = np.array([20, 10j, -10j]) * np.exp(1j * np.arange(99)[:, None] / (9 + 5 * at))
        table(
            tmp_path / f"t{at}.csv",
            99 + np.dstack([turned.real * (-1 if at == 1 else 1), turned.imag]),
            names,
        )
    assert lines(tmp_path)["Orientation"].takes == ("t1",)


@pytest.mark.parametrize("pairs", [(0, 1, 2), (3, 4, 5), (2,), range(6)])
def test_limbs_that_swap_for_a_moment_are_put_back(tmp_path, pairs):
    order = [at ^ 1 if at // 2 in pairs else at for at in range(12)]
    last = (595, 600) if len(pairs) > 1 else (560, 566)  # One leap of one pair is too little.
    for at, points in enumerate(bodies()):
        swapped = points.copy()
        for start, stop in ((0, 5), (20, 26), (32, 33), (200, 215), (400, 406), last):
            swapped[start:stop] = points[start:stop, order]
        body(tmp_path / f"t{at}.csv", swapped)
    for take, points in zip(mocap_io.load(tmp_path), bodies(), strict=True):
        np.testing.assert_allclose(take.points, points, atol=1e-4)
        np.testing.assert_allclose(take.columns, points.reshape(600, -1), atol=1e-4)
        assert has_note(take, "swap for a moment")


def test_legs_that_cross_in_a_side_view_are_left_alone(tmp_path):
    swing = np.sin(np.arange(300) / 30 * 2 * np.pi * 1.4)[:, None] * [30, -30, 90, -90]
    points = np.dstack([300 + swing, np.broadcast_to([200, 200, 300, 300], swing.shape)])
    table(tmp_path / "t.csv", points, [f"{name}_{axis}" for name in JOINTS[2:6] for axis in "xy"])
    np.testing.assert_allclose(mocap_io.load(tmp_path)[0].points[..., 0], points[..., 0], atol=1e-3)


def test_animals_that_swap_for_a_moment_are_put_back_with_their_likelihoods(tmp_path):
    pair = np.hstack([scored(exports.mouse(99), 0.9), scored(exports.mouse(99, shift=80), 0.7)])
    pair[42, 0, 2] = 0.1
    written(tmp_path / "true.csv", exports.deeplabcut_csv(pair, "ab"))
    pair[40:50] = np.roll(pair[40:50], 3, axis=1)
    written(tmp_path / "mixed.csv", exports.deeplabcut_csv(pair, "ab"))
    mixed, true = mocap_io.load(tmp_path, fps=30, together=True)
    assert has_note(mixed, "a and b, in 10.1%") and not has_note(true, "swap")
    for least in (None, 0, 0.8):
        ours, theirs = (with_overrides(take, min_likelihood=least) for take in (mixed, true))
        np.testing.assert_array_equal(ours.points, theirs.points)


def test_takes_and_labels_match_with_or_without_the_scorer(tmp_path):
    pair = np.hstack([scored(exports.mouse()), scored(exports.mouse(shift=80))])
    stem = "cage 1DLC_dlcrnetms5_ratsJan1shuffle1_snapshot_200_el"
    path = written(tmp_path / f"{stem}.csv", exports.deeplabcut_csv(pair, "ab"))
    short, full = (survey_files(path, fps=30, short_names=is_on).takes for is_on in (True, False))
    assert [take.name for take in short] == ["cage 1.a", "cage 1.b"]
    for takes, name in ((short, stem), (full, "cage 1")):
        text = f"recording,subject,start_s,end_s,label\n{name},b,0,0.5,sniff\n"
        table = read_labels(written(tmp_path / "labels.csv", text), takes)
        assert list(table["recording"]) == [takes[1].name]
