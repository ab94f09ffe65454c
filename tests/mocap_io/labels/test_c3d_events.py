"""C3D copies, read back with ezc3d."""

import io
from dataclasses import replace

import ezc3d
import numpy as np
import pytest

from mocap_io.errors import InputError
from mocap_io.labels import label_table
from mocap_io.labels.c3d_events import c3d_with_events
from mocap_io.loading import read_file
from mocap_io.readers.c3d import read_metadata
from tests.engine.project.samples import take


def segments(recording, labels, length=10):
    starts = np.arange(len(labels)) * length
    return label_table(recording.name, starts, starts + length, recording.fps, labels)


def events(file):
    """The label and the time of each, through LABELS2, TIMES2 and so on."""
    group = file["parameters"]["EVENT"]
    parts = [name.removeprefix("LABELS") for name in group if name.startswith("LABELS")]
    labels = [label for part in parts for label in group[f"LABELS{part}"]["value"]]
    times = np.hstack([group[f"TIMES{part}"]["value"].reshape(2, -1) for part in parts])
    assert group["USED"]["value"][0] == len(labels)
    return labels, 60 * times[0] + times[1]


@pytest.fixture
def reread(tmp_path):
    def reread(content):
        (tmp_path / "copy.c3d").write_bytes(content)
        return ezc3d.c3d(str(tmp_path / "copy.c3d"))

    return reread


@pytest.fixture
def capture(tmp_path):
    """A file from another program, with analog data, an event, and a late first frame."""
    file, rng = ezc3d.c3d(), np.random.default_rng(0)
    point, analog = file["parameters"]["POINT"], file["parameters"]["ANALOG"]
    point["RATE"]["value"], point["LABELS"]["value"] = [100], ("a", "b", "c")
    analog["RATE"]["value"], analog["LABELS"]["value"] = [200], ("force",)
    file["data"]["points"] = rng.normal(900, 1, (4, 3, 50))
    file["data"]["analogs"] = rng.normal(size=(1, 1, 100))
    file["header"]["points"]["first_frame"] = 6990
    file.add_event([1, 10.25], "Left", "Foot Strike")
    file.write(str(tmp_path / "capture.c3d"))
    return tmp_path / "capture.c3d"


def test_a_copy_keeps_samples_and_events_and_adds_two_for_each_segment(capture, reread):
    recording = read_file(capture)
    table = segments(recording, ["Jog", "", "跳"])
    source, copy = ezc3d.c3d(str(capture)), c3d_with_events(table, recording, capture.read_bytes())
    again = c3d_with_events(table, recording, copy)
    for file in map(reread, (copy, again)):
        labels, times = events(file)
        assert labels == ["Foot Strike", "Jog start", "Jog end", "跳 start", "跳 end"]
        np.testing.assert_allclose(times, [70.25, 69.9, 70.0, 70.1, 70.2], atol=1e-5)
        assert file["parameters"]["EVENT"]["CONTEXTS"]["value"] == ["Left", *["General"] * 4]
        for kind in ("points", "analogs"):
            np.testing.assert_array_equal(file["data"][kind], source["data"][kind])


def test_a_take_from_another_format_becomes_a_new_file_with_over_255_events(reread):
    recording = replace(take("long", 1500), first_frame=21)
    table = segments(recording, [f"name {number}" for number in range(150)])
    file = reread(c3d_with_events(table, recording))
    labels, times = events(file)
    assert (len(labels), labels[-1]) == (300, "name 149 end")
    np.testing.assert_allclose(times, 1 + table[["start_s", "end_s"]].to_numpy().ravel())
    heights = file["data"]["points"][2].T
    np.testing.assert_allclose(heights, 1000 * recording.points[..., 1], rtol=1e-5)


def test_more_events_than_fit_are_refused():
    recording = take("long", 1000)
    with pytest.raises(InputError, match="long: 2,000 events are more than"):
        c3d_with_events(segments(recording, ["x" * 100] * 1000, length=1), recording)


def test_a_copy_of_every_real_file_reads_as_the_file_does(data, tmp_path):
    processors = set()
    for path in sorted((data / "formats" / "c3d").iterdir()):
        try:
            recording = read_file(path)
        except InputError:
            continue
        table = segments(recording, ["Jog", "Box"], length=3)
        content = c3d_with_events(table, recording, path.read_bytes())
        (tmp_path / "copy.c3d").write_bytes(content)
        np.testing.assert_array_equal(read_file(tmp_path / "copy.c3d").points, recording.points)
        metadata = read_metadata(io.BytesIO(content), path.name)
        assert metadata.strings("EVENT:LABELS")[-2:] == ["Box start", "Box end"]
        last = (recording.first_frame + 5) / recording.fps
        assert metadata.numbers("EVENT:TIMES")[-2:] @ [60, 1] == pytest.approx(last)
        processors.add(metadata.processor)
    assert len(processors) == 3
