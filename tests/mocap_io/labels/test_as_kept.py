"""Label files as programs and labs leave them."""

import json
import os
import struct

import numpy as np
import pytest

from mocap_io.errors import InputError
from mocap_io.labels import read_annotations, read_labels
from mocap_io.labels.writers.tables import events_csv
from mocap_io.loading import load
from mocap_io.text.clock import parse_clock
from mocap_io.utils.safe_write import check_writable
from tests.mocap_io.files.trials import c3d_trial
from tests.support import DATA, unavailable

STEPS = "recording,frame,label\na,46,Foot Off\na,51,Foot Strike\na,97,Foot Off\nb,12,Foot Off\n"


def written(folder, name, text):
    (folder / name).write_text(text)
    return folder / name


def test_events_in_a_c3d_header(tmp_path):
    path = c3d_trial(tmp_path / "old.c3d")
    content = bytearray(path.read_bytes())
    struct.pack_into("<HHH2f", content, 298, 12345, 2, 0, 0.5, 1.0)
    content[396:404] = b"LHS LTO "
    path.write_bytes(content)
    events = read_annotations(path).events
    assert events[["label", "frame"]].to_numpy().tolist() == [["LHS", 16], ["LTO", 31]]


@pytest.mark.parametrize("kind", ["dec_int", "intel_float", "sgi_float"])
def test_header_events_of_every_processor(kind):
    if not (path := DATA / f"formats/c3d/eb015_{kind}.c3d").exists():
        unavailable("the public C3D files are absent")
    events = read_annotations(path).events
    assert events["label"].tolist() == ["RIC", "RHS", "RTO"]
    np.testing.assert_allclose(events["time_s"], [2.72, 5.4, 7.32], atol=1e-3)


def test_a_gait_folder_gives_its_trials_events(tmp_path):
    c3d_trial(tmp_path / "c3d/walk.c3d", [(0.5, "Left", "Foot Strike")])
    c3d_trial(tmp_path / "c3d/static.c3d")
    written(tmp_path, "participants.csv", "name,height_cm\nP1,188\nP2,160\n")
    for given in (tmp_path, tmp_path / "c3d", sorted((tmp_path / "c3d").iterdir())):
        found = read_annotations(given)
        assert found.events["label"].tolist() == ["Left Foot Strike"]
        assert "no events: static.c3d" in " ".join(found.notes)
    with pytest.raises(InputError, match="no events"):
        read_annotations(tmp_path / "c3d/static.c3d")


def test_a_faulty_label_file_in_a_folder_is_not_passed_over(tmp_path):
    written(tmp_path, "a.csv", "start_frame,end_frame,label\n1,5,walk\n")
    written(tmp_path, "b.csv", "start_frame,end_frame,lable\n1,5,walk\n")
    with pytest.raises(InputError, match=r"b\.csv"):
        read_labels(tmp_path)


@pytest.mark.parametrize(
    ("name", "text"), [("steps.csv", STEPS), ("events.csv", STEPS.replace("Foot", "Bell"))]
)
def test_a_table_of_events_may_say_label(tmp_path, name, text):
    found = read_annotations(written(tmp_path, name, text), fps=100)
    assert found.segments.empty and found.events["frame"].tolist() == [46, 51, 97, 12]


def test_changes_of_behavior_are_no_events(tmp_path):
    path = written(tmp_path, "events.csv", "time,label\n0,contact\n2,no contact\n7,contact\n")
    assert read_labels(path, fps=10)["start_frame"].tolist() == [1, 21, 71]


@pytest.mark.parametrize("rows", [slice(None), slice(3, None)])
def test_our_own_events_leave_no_doubt(tmp_path, rows):
    events = read_annotations(written(tmp_path, "steps.csv", STEPS), fps=100).events[rows]
    found = read_annotations(written(tmp_path, "events.csv", events_csv(events).decode()))
    assert not found.notes and found.events["frame"].tolist() == events["frame"].tolist()


def test_times_beside_events_show_the_frame_base(tmp_path):
    path = written(tmp_path, "a.csv", "frame,time_s,event\n10,0.1,tap\n35,0.35,tap\n")
    assert read_annotations(path, fps=100).events["frame"].tolist() == [11, 36]


def test_boris_times_that_count_from_the_videos_date(tmp_path):
    date = 1_700_000_000
    observation = {
        "file": {"1": ["a.mp4"]},
        "media_creation_date_as_offset": True,
        "media_info": {"media_creation_time": {"a.mp4": date}},
        "events": [[date + 1.5, "", "rear", "", ""], [date + 4, "", "rear", "", ""]],
    }
    behaviors = {"0": {"code": "rear", "type": "State event"}}
    project = {"behaviors_conf": behaviors, "observations": {"a": observation}}
    table = read_labels(written(tmp_path, "a.boris", json.dumps(project)), fps=10)
    assert table[["start_s", "end_s"]].to_numpy().tolist() == [[1.5, 4]]
    del observation["media_info"]
    with pytest.raises(InputError, match="are dates"):
        read_labels(written(tmp_path, "a.boris", json.dumps(project)), fps=10)


def test_a_label_file_that_ends_in_zeros_loses_only_its_broken_line(tmp_path):
    text = "label,start_frame,end_frame\nwalk,1,50\nrun,51,9" + "\0" * 99
    table = read_labels(written(tmp_path, "a.csv", text), fps=10)
    assert table["label"].tolist() == ["walk"] and "zero bytes" in table.attrs["notes"][0]


@pytest.mark.parametrize(
    "clock", ["00:00:0{}.5", "31/01/2024 12:00:0{},5", "2024-01-31T12:00:0{}.5", "0m{}.5s"]
)
def test_takes_and_labels_read_the_same_clocks(tmp_path, clock):
    rows = "".join(f"{clock.format(second)};{second**2}\n" for second in range(8))
    (take,) = load(written(tmp_path, "a.csv", f"time;knee\n{rows}"))
    assert take.fps == 1 == parse_clock(clock.format(1)) - parse_clock(clock.format(0))


def test_a_folder_that_refuses_files_is_tried_once(tmp_path, monkeypatch):
    tries = []

    def refuse(*arguments, **_):
        tries.append(arguments)
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(os, "open", refuse)
    with pytest.raises(InputError, match="cannot be written"):
        check_writable(tmp_path)
    assert len(tries) == 1
