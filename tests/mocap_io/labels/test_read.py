"""Label files as programs write them and as spreadsheets save them."""

import re

import pytest

from mocap_io.errors import InputError
from mocap_io.labels import frame_labels, gallery_clips, label_table, read_labels, write_segments
from mocap_io.labels.readers import label_text
from tests.mocap_io.labels.samples import rows, take

TAKES = [take("café", 2400), take("007")]
PLAIN = "recording,start_frame,end_frame,label\ncafé,1,40,Jog\ncafé,41,1200,Über\n007,5,9,3\n"
SECONDS = "recording,start_s,end_s,label\ncafé,0,2,Jog\ncafé,2,60,Über\n007,0.2,0.45,3\n"
ROWS = [["café", 1, 40, "Jog"], ["café", 41, 1200, "Über"], ["007", 5, 9, "3"]]
HEADER = "recording,start_frame,end_frame,label\n"


@pytest.fixture
def read(tmp_path):
    def read(content, takes=TAKES):
        path = tmp_path / "labels.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_labels(path, takes)

    return read


SAVED_AS = {
    "plain": PLAIN,
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "UTF-16 with tabs": PLAIN.replace(",", "\t").encode("utf-16"),
    "code page": PLAIN.encode("cp1252"),
    "two encodings": PLAIN.encode().replace("Ü".encode(), b"\xdc"),
    "CRLF": PLAIN.replace("\n", "\r\n"),
    "CR": PLAIN.replace("\n", "\r"),
    "semicolons": PLAIN.replace(",", ";"),
    "declared separator": "sep=;\n" + PLAIN.replace(",", ";"),
    "seconds": SECONDS,
    "decimal commas": SECONDS.replace(",", ";").replace(".", ","),
    "title": "Session 3,,,\n\n" + PLAIN,
    "empty rows and cells": PLAIN.replace("\n", ",,\n,,,,,\n\n"),
    "padding": PLAIN.replace(",", " , "),
    "typed headings": PLAIN.replace(HEADER, "Take,Start frame,End Frame,Behaviour\n"),
    "thousands": PLAIN.replace("1200", '"1,200"'),
    "frames with three decimals": re.sub(r",(\d+),(\d+)", r",\1.000,\2.000", PLAIN),
    "units and totals": PLAIN.replace(HEADER, HEADER + ",frames,frames,\n") + "Total,47,1249,\n",
    "no-break space": PLAIN.replace("Jog", "Jog\xa0"),
    "frames as floats": PLAIN.replace("40", "40.0"),
    "file names": PLAIN.replace("café", r"C:\takes\CAFÉ.c3d"),
    "decomposed accent": PLAIN.replace("é", "e\u0301"),
    "lost leading zeros": PLAIN.replace("007", "7"),
    "joined files": PLAIN.replace("007", HEADER + "007"),
    "camel case": PLAIN.replace(HEADER, "fileName,startFrame,endFrame,predictedLabel\n"),
    "milliseconds": "take,start (ms),end (ms),label\n"
    + "café,0,2000,Jog\ncafé,2000,60000,Über\n007,200,450,3",
    "durations": "take,onset,duration,trial_type\ncafé,0,2,Jog\ncafé,2,58,Über\n007,0.2,0.25,3",
    "clocks": "take,from,to,label\ncafé,0:00,00:00:02,Jog\ncafé,2 s,1m,Über\n007,0:00.2,450ms,3",
    "slices from 0": HEADER + "café,0,40,Jog\ncafé,40,1200,Über\n007,4,9,3\n",
    "both ends from 0": HEADER + "café,0,39,Jog\ncafé,40,1199,Über\n007,4,8,3\n",
    "a subject for each take": PLAIN.replace("recording", "take,subject")
    .replace("é,", "é,A,")
    .replace("7,", "7,B,"),
    "other takes": PLAIN + "elsewhere,1,9,Jog\n",
}


@pytest.mark.parametrize("content", SAVED_AS.values(), ids=SAVED_AS)
def test_a_label_file_reads_the_same_however_it_was_saved(read, content):
    table = read(content)
    assert rows(table) == ROWS
    assert table["end_s"].tolist() == [2, 60, 0.45]


def test_a_label_for_each_frame_is_read_as_segments(read):
    lines = "".join(f"007,{frame},{label}\n" for frame, label in enumerate("aabba", 1))
    table = read("recording,frame,label\n" + lines)
    assert [row[1:] for row in rows(table)] == [[1, 2, "a"], [3, 4, "b"], [5, 5, "a"]]


def test_without_a_recording_column_the_labels_are_of_the_take_named_like_the_file(tmp_path):
    (tmp_path / "007.csv").write_text("start_time,end_time,state\n0.2,0.45,3\n")
    assert rows(read_labels(tmp_path / "007.csv", TAKES)) == ROWS[2:]


def test_without_takes_the_table_has_the_bounds_that_the_file_gives(read):
    assert list(read(SECONDS, None)) == ["recording", "start_s", "end_s", "label"]
    assert rows(read(PLAIN, None)) == ROWS


def test_a_round_thousand_among_plain_frames_is_a_thousand(read):
    assert rows(read(HEADER.replace(",", ";") + "café;1;2.000;a\n")) == [["café", 1, 2000, "a"]]


def test_a_slight_overrun_is_cut_to_the_take(read):
    assert rows(read(HEADER + "007,100,125,a\n")) == [["007", 100, 120, "a"]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        (HEADER, "no rows"),
        ((HEADER + "007,1,9,Бег\n").encode("cp1251"), "line 2.*unknown code page"),
        ((HEADER + "007,1,9,跳\n").encode("gbk"), "line 2.*unknown code page"),
        ("recording,label\n007,a\n", "needs start_frame and end_frame"),
        (HEADER + "007,0,9,a\n", "line 2: frame 0 does not exist"),
        (HEADER + "007,9,5,a\n", "line 2: the segment ends before it starts"),
        (HEADER + "007,1,x,a\n", "line 2.*not a number"),
        (HEADER + "007,1,,a\n", "line 2.*empty"),
        (HEADER + "007,1,9.5,a\n", "line 2.*not a whole number"),
        (HEADER + "007,1,inf,a\n", "line 2"),
        (HEADER + "007,1,9,a\n007,9,20,b\n", "line 3.*overlaps that of line 2"),
        (HEADER + "007,1,900,a\n", "line 2.*has 120 frames"),
        (HEADER + "007,1,9,jog, slow\n", "line 2: more cells"),
        (HEADER + ",1,9,a\n", "line 2: the recording is not named"),
        (HEADER + "nobody,1,9,a\n", "labels nobody, but the takes are"),
    ],
)
def test_a_bad_label_file_is_refused_with_its_place(read, content, message):
    with pytest.raises(InputError, match=f"labels.csv.*{message}"):
        read(content)


def test_no_cell_that_we_write_is_a_formula_and_all_read_back(tmp_path):
    names = ["=1+1", "+x", "-x", "@x", "'=x", "'x", 'a,"b"', "NA", "null", "01", "1.0", "跳"]
    table = label_table("=take", range(12), range(1, 13), 20.0, names)
    path = write_segments(table, tmp_path / "segments.csv")
    cells = path.read_text(encoding="utf-8-sig").replace("\n", ",").split(",")
    assert not any(cell.startswith(("=", "+", "-", "@")) for cell in cells)
    assert rows(read_labels(path)) == rows(table)


def test_frames_that_a_table_leaves_out_have_no_label():
    table = label_table("one", [1], [3], 20.0, ["a"])
    assert frame_labels(table, "one", 4).tolist() == ["", "a", "a", ""]


def test_gallery_clips_bridge_short_breaks_and_leave_out_short_segments():
    table = label_table("one", [0, 15, 17, 30, 40], [15, 17, 30, 40, 75], 10.0, list("ababa"))
    assert [row[1:] for row in rows(gallery_clips(table))] == [[41, 75, "a"], [1, 30, "a"]]


def test_a_table_of_seconds_needs_a_rate_to_give_frames(read):
    table = read(SECONDS, None)
    with pytest.raises(InputError, match="give fps"):
        frame_labels(table, "007", 10)
    assert "".join(frame_labels(table, "007", 10, fps=20)) == "33333"


def test_what_is_left_out_or_cut_gets_a_note(read):
    table = read("take,start_s,end_s,label,rater\n007,1,1.01,a,x\n007,5,6.5,b,x\nfar,0,1,c,x\n")
    notes = " ".join(table.attrs["notes"])
    for words in ("not read: rater", "loaded: far", "1 segment shorter", "Cut 1 label"):
        assert words in notes
    assert read(PLAIN).attrs["notes"] == ()


def test_a_file_with_too_many_lines_is_refused_unread(read, monkeypatch):
    monkeypatch.setattr(label_text, "MAX_ROWS", 3)
    with pytest.raises(InputError, match="4 lines is over the limit of 3"):
        read(PLAIN)
