"""serve, segment, score, export and apply, as a script would call them."""

import json
import os
import re
import signal
import socket
import subprocess
import sys

import pandas as pd
import pytest

from app.cli import main
from engine.project import Project
from mocap_io.demo import demo_session
from mocap_io.labels import frame_labels, read_labels, write_segments
from mocap_io.writers import write_asf_amc

QUICK = ("--chains", 2, "--iterations", 30)
FRAMES = "recording,start_frame,end_frame,label\n"
SECONDS = "recording,start_s,end_s,label\n"


def status_of(*arguments):
    with pytest.raises(SystemExit) as exit:
        main(list(map(str, arguments)))
    return exit.value.code


@pytest.fixture
def printed(capsys):
    def printed(*arguments):
        capsys.readouterr()
        assert status_of(*arguments) == 0
        return capsys.readouterr().out

    return printed


@pytest.fixture(scope="module")
def job(tmp_path_factory):
    """A folder with three takes, their true labels, and in `out` a fit with pins in one take."""
    folder = tmp_path_factory.mktemp("job")
    takes, truth = demo_session(takes=3, seconds=20, fps=120)
    (folder / "takes").mkdir()
    for take in takes:
        write_asf_amc(take, folder / "takes" / f"{take.name}.amc")
    write_segments(truth, folder / "truth.csv")
    pins = write_segments(truth[truth["recording"] == "tall_1"], folder / "pins.csv")
    assert (
        status_of("segment", folder / "takes", "--out", folder / "out", "--pin", pins, *QUICK) == 0
    )
    return folder


def test_segment_writes_labels_a_summary_and_a_project_that_agree(job):
    segments = pd.read_csv(job / "out" / "segments.csv")
    summary = json.loads((job / "out" / "summary.json").read_text())
    project = Project.open(job / "out" / "project.mocapseg")
    assert segments["label"].tolist() == project.segments["label"].tolist()
    assert (segments["end_frame"] - segments["start_frame"] + 1).sum() == 3 * 2400
    assert summary["behaviors"] == segments["label"].nunique()
    assert [summary[key] for key in ("recipe", "seed", "chains", "iterations")] == [
        "refined", 0, 2, 30
    ]  # fmt: skip
    assert summary["sampling_seconds"] > 0
    assert project.resumable_fit.checkpoint


def test_pinned_frames_keep_their_names(job):
    ours, pins = (read_labels(job / name) for name in ("out/segments.csv", "pins.csv"))
    assert (frame_labels(ours, "tall_1", 2400) == frame_labels(pins, "tall_1", 2400)).all()


def test_force_replaces_a_project_and_threads_do_not_change_the_result(job, tmp_path, printed):
    (tmp_path / "project.mocapseg").write_text("old")
    options = ("--pin", job / "pins.csv", "--threads", 1, "--force", *QUICK)
    assert len(printed("segment", job / "takes", "--out", tmp_path, *options).splitlines()) == 3
    assert (tmp_path / "segments.csv").read_text() == (job / "out" / "segments.csv").read_text()
    assert Project.open(tmp_path / "project.mocapseg").fit.iterations == 30


def test_complete_keeps_the_blanks_of_pinned_takes_and_counts_them_in_a_score(
    job, tmp_path, printed
):
    pins = pd.read_csv(job / "pins.csv").head(1)
    marked = write_segments(pins, tmp_path / "marked.csv")
    printed("segment", job / "takes", "--out", tmp_path, "--pin", marked, "--complete", *QUICK)
    segments = Project.open(tmp_path / "project.mocapseg").take_segments("tall_1")
    assert [segment.label for segment in segments] == [*pins["label"], ""]
    scores = json.loads(printed("score", job / "pins.csv", marked, "--complete", "--json"))
    assert scores["kappa"] < 0.5 and "Not of interest" in scores["confusion"]


def test_export_writes_the_labels_that_segment_wrote(job, tmp_path, printed):
    project = job / "out" / "project.mocapseg"
    printed("export", project, "--format", "csv", "--out", tmp_path)
    assert (tmp_path / "segments.csv").read_text() == (job / "out" / "segments.csv").read_text()
    assert (
        printed("export", job / "out", "--format", "ELAN", "--out", tmp_path).count(".eaf\n") == 3
    )


def test_apply_names_a_new_take_and_leaves_the_project_alone(job, tmp_path, printed):
    project = job / "out" / "project.mocapseg"
    before = project.read_bytes()
    printed("apply", project, job / "takes" / "tall_1.amc", "--out", tmp_path)
    ours, pins = read_labels(tmp_path / "segments.csv"), read_labels(job / "pins.csv")
    assert set(ours["recording"]) == {"tall_1"}
    assert (frame_labels(ours, "tall_1", 2400) == frame_labels(pins, "tall_1", 2400)).mean() > 0.85
    assert project.read_bytes() == before


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("frobnicate", "No such command"),
        ("segment demo", "--out"),
        ("segment demo --out new --chains many", "--chains"),
        ("segment demo --out new --chains 0", "chains cannot be 0"),
        ("segment demo --out new --recipe best", "use refined, split-merge, paper"),
        ("segment takes --out new --channels tail", "tail"),
        ("segment nothing.c3d --out new", "nothing.c3d: no such file"),
        ("segment empty.amc --out new", "empty.amc: the file is empty"),
        ("segment takes --out out", "project.mocapseg is there already.*--force"),
        ("segment takes --out truth.csv", "truth.csv: cannot be written"),
        ("segment takes --out new --pin seconds.csv", "seconds.csv: it labels a, but"),
        ("segment takes --out new --complete", "blanks in --pin"),
        ("score truth.csv seconds.csv", "no take in common"),
        ("score frames.csv seconds.csv", "add --fps"),
        ("export truth.csv --out new", "truth.csv: not a mocapseg project"),
        ("export out/project.mocapseg --format xlsx --out new", "use csv, frames"),
        ("apply unfitted.mocapseg takes --out new", "unfitted.mocapseg: it has no fit"),
        ("serve nothing.c3d", "nothing.c3d: there is no such file"),
        ("serve out/project.mocapseg takes", "a project opens alone"),
        ("serve --units furlongs", "furlongs"),
        ("serve --folder takes", "need --share"),
        ("serve --share --address 127.0.0.1", "needs a password"),
        ("serve --share --address 127.0.0.1 --users truth.csv", "truth.csv, line 1: not JSON"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(job, monkeypatch, capsys, command, message):
    monkeypatch.chdir(job)
    monkeypatch.delenv("MOCAPSEG_PASSWORD", raising=False)
    (job / "empty.amc").touch()
    (job / "frames.csv").write_text(FRAMES + "a,1,2,x\n")
    (job / "seconds.csv").write_text(SECONDS + "a,1,2,x\n")
    Project().save_copy(job / "unfitted")
    assert status_of(*command.split()) == 2
    out, error = capsys.readouterr()
    assert re.fullmatch(f"mocapseg: .*{message}.*\n", error)
    assert not out
    assert not (job / "new").exists()


def test_serve_says_when_its_port_is_in_use(capsys):
    with socket.create_server(("127.0.0.1", 0)) as holder:
        assert status_of("serve", "--no-show", "--port", holder.getsockname()[1]) == 2
    assert "it is in use" in capsys.readouterr().err


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
def test_ctrl_c_stops_a_run_without_a_traceback_or_files(job, tmp_path):
    command = ["segment", job / "takes", "--out", tmp_path / "out", "--iterations", "10000000"]
    with subprocess.Popen(
        [sys.executable, "-m", "app", *command],
        stderr=subprocess.PIPE,
        env=os.environ | {"TTY_COMPATIBLE": "1", "TTY_INTERACTIVE": "1", "TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            shown = b""
            while not re.search(rb"Iteration [1-9]", shown):
                shown += (more := process.stderr.read1())
                assert more, shown
            process.send_signal(signal.SIGINT)
            rest = process.communicate(timeout=60)[1].decode(errors="replace")
        finally:
            process.kill()
    assert process.returncode == 130
    assert rest.endswith("Stopped.\n")
    assert "Traceback" not in rest
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("command", "unwanted"),
    [("--help", {"numpy"}), ("info takes/tall_1.amc", {"numba", "panel", "bokeh"})],
)
def test_quick_commands_import_nothing_heavy(job, command, unwanted):
    program = [sys.executable, "-X", "importtime", "-m", "app", *command.split()]
    result = subprocess.run(program, cwd=job, capture_output=True, text=True, check=True)
    imported = {line.rpartition(" ")[2] for line in result.stderr.splitlines()}
    assert "typer" in imported
    assert not unwanted & imported
