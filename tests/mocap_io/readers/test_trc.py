import re
from itertools import count

import numpy as np
import pytest

from mocap_io import InputError
from mocap_io.loading import read_file
from tests.mocap_io.files.takes import drifting, has_note, trc_text, written

NAMES = ("R.Knee", "L Knee", "top")
POINTS = drifting(20, 3)
GAPPY = POINTS.copy()
GAPPY[4:7, 0] = GAPPY[10, 2] = np.nan
TEXT = trc_text(GAPPY, NAMES)


@pytest.fixture
def read(tmp_path):
    return lambda text: read_file(written(tmp_path / "take.trc", text), up_axis="y")


@pytest.mark.parametrize(
    "content",
    [
        TEXT,
        TEXT.replace("\t", ","),
        TEXT.replace("\t", ";").replace("R.Knee", "R_Knee").replace(".", ",").replace("_", "."),
        TEXT.replace("\n", "\t\r\n").encode("utf-16"),
        re.sub(r"\t+\n", "\n", TEXT),
        re.sub(r"(?m)^([58]\t.*)$", r"\1\t1.0\t2.0\t3.0", TEXT),
        TEXT.replace("Knee\t\t\t", "Knee\t"),
        trc_text(np.nan_to_num(GAPPY), NAMES),
        trc_text(GAPPY, NAMES, frames=7),
        trc_text(GAPPY, NAMES, stated_fps=0),
        trc_text(GAPPY / 10, NAMES, units="cm"),
        TEXT.replace("\t\t\t".join(NAMES), "\t".join(name for name in NAMES for _ in "xyz")),
        TEXT.replace("\t\t\t".join(NAMES), "\t".join(f"{n}_{a}" for n in NAMES for a in "xyz")),
        re.sub("DataRate.*\n.*", "DataRate\t100\tUnits\tcm", trc_text(GAPPY / 10, NAMES)),
    ],
    ids=count(),
)
def test_ways_of_writing_one_take(read, content):
    take = read(content)
    np.testing.assert_allclose(take.points, GAPPY / 1000, atol=1e-5)
    assert (take.point_names, take.fps) == (NAMES, 100)


def test_spaces_serve_only_without_gaps(read):
    names = ("A", "B", "C")
    take = read(trc_text(POINTS, names).replace("\t", "  "))
    np.testing.assert_allclose(take.points, POINTS / 1000, atol=1e-5)
    with pytest.raises(InputError, match="line 11: numbers are missing"):
        read(trc_text(GAPPY, names).replace("\t", " "))


def test_a_number_that_was_cut_is_not_believed(read):
    take = read(trc_text(POINTS, NAMES, frames=99)[:-8])
    assert take.frames == 20 and has_note(take, "cut short")
    assert np.isnan(take.points[-1, :, 0]).tolist() == [False, False, True]


def test_skipped_rows_become_gaps(read):
    take = read(re.sub(r"(?m)^1[56]\t.*\n", "", trc_text(POINTS, NAMES)))
    assert np.flatnonzero(np.isnan(take.points[:, 0, 0])).tolist() == [14, 15]
    assert has_note(take, "skip 2 frames") and not has_note(take, "cut short")


def test_times_that_contradict_the_rate_are_noted(read):
    take = read(trc_text(POINTS, NAMES, fps=50, stated_fps=100))
    assert (take.fps, take.fps_stated) == (100, False) and has_note(take, "suggest 50")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (TEXT[:60], "no 'Frame# Time' line"),
        (TEXT[: TEXT.index("\n1\t")], "no frames follow"),
        (TEXT.replace("\t\t\t".join(NAMES), ""), "no valid marker positions"),
        (TEXT.replace(f"{POINTS[2, 1, 1]:.4f}", "1x"), "line 9, column 'L Knee Y': '1x' is not"),
        (TEXT.replace("\t", ",").replace(".", ","), "line 7: 21 cells"),
        (
            re.sub(r"(?m)^(\d+\t0\.\d+)\t", r"\1\t\t", trc_text(POINTS, NAMES)),
            "line 7: 'R.Knee' has only some",
        ),
    ],
    ids=range(6),
)
def test_refusals(read, text, words):
    with pytest.raises(InputError, match=f"^take.trc.*{words}"):
        read(text)
