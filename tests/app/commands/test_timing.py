"""`mocapseg events` and `repetitions`."""

import pandas as pd
import pytest

from app.cli import main
from engine import Project
from tests.engine.timing.samples import pulses


def run(*arguments):
    with pytest.raises(SystemExit) as stopped:
        main(list(map(str, arguments)))
    return stopped.value.code


def test_events_are_found_in_a_copy_and_cycles_are_added_to_it(tmp_path):
    saved, out = Project([pulses("a")]).save_copy(tmp_path / "study"), tmp_path / "out"
    (tmp_path / "marks.csv").write_text("recording,frame,time_s,event,comment\na,111,2.2,Tap,\n")
    assert run("events", saved, "--labels", tmp_path / "marks.csv", "--out", out) == 0
    events = pd.read_csv(out / "events.csv")
    assert events["set_by"].value_counts().to_dict() == {"program": 9, "person": 1}
    assert Project.open(saved).events.empty
    assert run("repetitions", saved, "--out", out) == 2
    assert run("repetitions", out, "--event", "Tap", "--out", out) == 0
    assert pd.read_csv(out / "repetitions.csv")["start_frame"].tolist() == [*events["frame"][:-1]]


def test_a_take_without_labels_is_one_bout(tmp_path):
    take = pd.DataFrame(pulses("a").columns, columns=["p", "q", "r"])
    take.to_csv(tmp_path / "a.csv", index=False)
    assert run("repetitions", tmp_path / "a.csv", "--fps", 50, "--out", tmp_path / "out") == 0
    assert len(pd.read_csv(tmp_path / "out" / "repetitions.csv")) == 10
