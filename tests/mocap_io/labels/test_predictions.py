"""A model's labels: by frame, window or time, in any numbering and unit."""

import pytest

from mocap_io import InputError
from mocap_io.labels import ChoiceNeeded, is_label_file, read_labels
from mocap_io.text.clock import parse_clock
from tests.mocap_io.labels.samples import WALK_JUMP_WALK, rows, take

TAKES = [take("tall_1", 240, 30.0)]
LABELS = ["walk"] * 60 + ["jump"] * 90 + ["walk"] * 90


def table(header, row, step=1):
    return "\n".join([header, *(row(at, LABELS[at]) for at in range(0, 240, step))])


@pytest.fixture
def read(tmp_path):
    def read(content, takes=TAKES, name="tall_1.csv", **options):
        (tmp_path / name).write_text(content)
        return read_labels(tmp_path / name, takes, **options)

    return read


PREDICTIONS = {
    "frames from 1": table("frame,prediction,confidence", lambda n, x: f"{n + 1},{x},0.9"),
    "frames from 0": table("frame_idx,class", lambda n, x: f"{n},{x}"),
    "windows": table("Frame Number,y_pred", lambda n, x: f"{n},{x}", step=15),
    "frames at another rate": table("frame,time,label", lambda n, x: f"{n // 3},{n / 30},{x}", 3),
    "seconds": table("time,label", lambda n, x: f"{n / 30:.3f},{x}"),
    "decimal commas": table("t;label", lambda n, x: f"{n / 30:.3f};{x}".replace(".", ",")),
    "stated milliseconds": table("time_ms,label", lambda n, x: f"{n * 1000 // 30},{x}"),
    "bare milliseconds": table("timestamp,label", lambda n, x: f"{round(n * 1000 / 30)},{x}"),
    "nanoseconds from 1970": table(
        "timestamp,label", lambda n, x: f"{17 * 10**17 + n * 10**9 // 30},{x}"
    ),
    "dates": table("time,label", lambda n, x: f"2024-05-01 10:00:{n / 30:06.3f},{x}"),
    "clocks": table("time,label", lambda n, x: f"00:00:{n / 30:06.3f},{x}"),
    "timecodes": table("timecode,label", lambda n, x: f"00:00:{n // 30:02d}:{n % 30:02d},{x}"),
    "a row a frame": table(",syllable", lambda n, x: f"{n},{x}"),
    "a column a class": table(
        "frame,walk,jump", lambda n, x: f"{n},{int(x == 'walk')},{int(x == 'jump')}"
    ),
    "probabilities": table(
        "frame,walk,jump", lambda n, x: f"{n},{'.8,.2' if x == 'walk' else '.4,.6'}"
    ),
    "with measurements": table("time,label,length,video", lambda n, x: f"{n / 30},{x},9,cam.mp4"),
    "changes": "time,label\n0,walk\n2,jump\n5,walk",
    "onsets": "start_frame,label\n1,walk\n61,jump\n151,walk",
    "bare seconds": "start,end,label\n0,2,walk\n2,5,jump\n5,8,walk",
    "bare frames": "start,end,label\n0,60,walk\n60,150,jump\n150,240,walk",
    "bare milliseconds in spans": "start,stop,label\n0,2000,walk\n2000,5000,jump\n5000,8000,walk",
    "no header": "0.0\t2.0\twalk\n2.0\t5.0\tjump\n5.0\t8.0\twalk",
}


@pytest.mark.parametrize("content", PREDICTIONS.values(), ids=PREDICTIONS)
def test_predictions_read_the_same_however_they_tell_the_time(read, content):
    assert rows(read(content)) == WALK_JUMP_WALK


def test_missing_rows_are_a_gap(read):
    for name in ("frames from 0", "seconds"):
        lines = PREDICTIONS[name].split("\n")
        found = rows(read("\n".join(lines[:11] + lines[21:])))
        assert [row[1:3] for row in found[:2]] == [[1, 10], [21, 60]]


def test_an_open_frame_base_is_noted_and_can_be_set(read):
    content = "frame,label\n5,a\n6,a\n7,b"
    assert "--frame-base" in read(content).attrs["notes"][0]
    assert rows(read(content))[0][1:3] == [5, 6]
    assert rows(read(content, frame_base=0))[0][1:3] == [6, 7]
    assert not read(content, frame_base=1).attrs["notes"]
    with pytest.raises(InputError, match="frame 0 does not exist"):
        read(PREDICTIONS["frames from 0"], frame_base=1)


def test_an_open_time_unit_is_noted_or_asked_for_and_can_be_set(read):
    assert "--time-unit" in read(PREDICTIONS["bare seconds"]).attrs["notes"][0]
    short = "start,end,label\n10,50,a"
    with pytest.raises(ChoiceNeeded, match="--time-unit") as question:
        read(short)
    assert question.value.option == "time_unit" and "frames" in question.value.choices
    assert rows(read(short, time_unit="frames"))[0][1:3] == [10, 50]
    assert rows(read(short, time_unit="ms"))[0][1:3] == [1, 2]
    with pytest.raises(ChoiceNeeded):
        read(PREDICTIONS["bare milliseconds in spans"], None)
    with pytest.raises(InputError, match="no time unit 'hours'"):
        read(short, time_unit="hours")


def test_each_animal_goes_to_its_own_take_or_is_asked_for(read):
    content = "frame,individual,label\n1,a 1,sit\n1,b,run\n2,a 1,sit\n2,b,run"
    takes = [take("tall_1.a_1"), take("tall_1.b")]
    assert rows(read(content, takes)) == [["tall_1.a_1", 1, 2, "sit"], ["tall_1.b", 1, 2, "run"]]
    with pytest.raises(ChoiceNeeded, match="--subject"):
        read(content)
    assert rows(read(content, subject="b")) == [["tall_1", 1, 2, "run"]]


def test_a_file_is_of_the_take_that_it_is_named_after(read):
    assert rows(read(PREDICTIONS["seconds"], name="tall_1_predictions.csv")) == WALK_JUMP_WALK
    with pytest.raises(InputError, match="labels tall_1_fast, but"):
        read(PREDICTIONS["seconds"], name="tall_1_fast.csv")


@pytest.mark.parametrize(
    "clock",
    [
        "1:30.5",
        "0:01:30,5",
        "00:01:30:500",
        "0 days 00:01:30.5",
        "12:01:30.5 AM",
        "1m30.5s",
        "PT90.5S",
    ],
)
def test_clock_spellings(clock):
    assert parse_clock(clock) == 90.5


def test_the_generated_samples_read_alike_and_takes_are_no_label_files(data):
    folder = data / "exports" / "generated"
    for file in sorted(folder.glob("labels/*/*")):
        options = {"subject": "A"} if "two" in file.parent.name else {}
        assert is_label_file(file)
        assert rows(read_labels(file, [take("tall_1", 300, 30.0)], **options)) == WALK_JUMP_WALK
    assert [file.name for file in folder.glob("*.?sv") if is_label_file(file)] == ["truth.csv"]
