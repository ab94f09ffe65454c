"""agreement, spot-check, validate and a full apply, as a script would call them."""

import json
import pickle
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from app.cli import main
from engine import Project
from engine.project.applying import applier_of
from mocap_io import load
from mocap_io.demo import demo_session, walk_session
from mocap_io.writers import write_c3d
from tests.engine.project.samples import fitted_project
from tests.support import ROOT


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(words, status=0):
        with pytest.raises(SystemExit) as exit:
            main(words.split())
        printed = capsys.readouterr()
        assert exit.value.code == status, printed.err
        return printed.err if status else printed.out

    return run


def test_agreement_of_files_in_frames_and_in_seconds(run, tmp_path):
    (tmp_path / "t.csv").write_text("a,b\n" + "".join(f"{i % 7}.5,{i % 5}.5\n" for i in range(100)))
    (tmp_path / "A.csv").write_text("recording,start_frame,end_frame,label\nt,1,50,x\n")
    (tmp_path / "B.csv").write_text("recording,start_s,end_s,label\nt,0,3,x\n")
    for files in ("A.csv B.csv", "B.csv A.csv"):
        found = json.loads(run(f"agreement {files} --takes t.csv --fps 10 --json --out tables"))
        assert found["kappa"] == pytest.approx(0.6)
    assert pd.read_csv("tables/disagreements.csv")["label of A"].tolist() == ["x"]
    assert "Cohen's kappa is 1.00" in run(
        "agreement A.csv B.csv --takes t.csv --fps 10 --tolerance 2"
    )


def test_a_spot_check_by_sheet(run):
    project = fitted_project()
    project.rename(1, "Wave")
    project.save_as("p")
    run("spot-check p.mocapseg --sheet s.csv --count 6")
    assert "already" in run("spot-check p.mocapseg --sheet s.csv", status=2)
    sheet = pd.read_csv("s.csv")
    ids = [project.segment_at(r.recording, r.frame).behavior for r in sheet.itertuples()]
    right = ["Wave" if each == 1 else "-" for each in ids]
    sheet.assign(answer=[*right[:5], "Wav"]).to_csv("s.csv", index=False)
    assert "line 7" in run("spot-check p.mocapseg --answers s.csv", status=2)
    sheet.assign(answer=[*right[:5], "?"]).to_csv("s.csv", index=False)
    found = json.loads(run("spot-check p.mocapseg --answers s.csv --json"))
    assert (found["answered"], found["right"], found["unclear"]) == (5, 5, 1)


def test_validate_prints_and_writes_its_figures_without_loading_the_sampler(tmp_path):
    takes, truth = demo_session(takes=3, seconds=15, fps=10)
    project = Project(takes)
    project.import_labels(truth, confirmed=True)
    project.save_as(tmp_path / "p")
    printed = without_the_sampler("validate", project.path, "--out", tmp_path)
    assert "On labels that it had not seen" in printed and "Confusion" in printed
    assert pd.read_csv(tmp_path / "summary.csv")["figure"][0] == "kappa"


def without_the_sampler(*words):
    """Run a command in a process in which numba cannot be imported."""
    code = "import sys; sys.modules['numba'] = None; from app.cli import main; main()"
    command = [sys.executable, "-c", code, *map(str, words)]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def walks(tmp_path_factory):
    """A project with one labelled and marked walk, and a folder with that walk and another."""
    folder = tmp_path_factory.mktemp("walks")
    takes, truth = walk_session(takes=2, seconds=8, fps=50)
    files = [write_c3d(take, folder / f"{take.name}.c3d") for take in takes]
    project = Project(load(files[0]))
    project.import_annotations(truth.of_take(takes[0].name), confirmed=True)
    project.propagate_events()
    project.find_repetitions()
    project.save_as(tmp_path_factory.mktemp("project") / "p")
    return project, folder, load(files)


def test_a_full_apply_gives_what_adding_the_takes_would_and_keeps_a_persons_work(walks, tmp_path):
    project, folder, (taught, new) = walks
    printed = without_the_sampler("apply", project.path, folder, "--out", tmp_path, "--full")
    tables = {Path(line).stem: pd.read_csv(line) for line in printed.splitlines()}
    assert {"statistics", "bouts", "measures_per_cycle", "repetitions"} <= set(tables)
    for name in ("sources", "events"):
        setters = tables[name].groupby("recording")["set_by"].agg(set)
        assert "person" in setters[taught.name] and setters[new.name] == {"program"}
    assert list(tables["review"]["recording"]) == [new.name, taught.name]
    expected = project.label_takes([new]), *project.time_takes([new])
    columns = {"segments": "confidence", "events": "frame", "repetitions": "start_frame"}
    for (name, column), table in zip(columns.items(), expected, strict=True):
        assert list(tables[name].query("recording == @new.name")[column]) == list(table[column])


def test_a_worker_gives_the_same_without_the_projects_motion(walks):
    project, _, takes = walks
    here = applier_of(project, project.tiers, is_full=True)
    ours, theirs = (
        each(takes).attrs["tables"] for each in (here, pickle.loads(pickle.dumps(here)))
    )
    assert all(len(table) and table.equals(theirs[name]) for name, table in ours.items())
