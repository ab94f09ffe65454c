"""`segment` and `apply` on a Dask cluster, with more takes than are fitted."""

import json

import pandas as pd
import pytest

import engine
from app.cli import main
from engine.run import archive
from mocap_io.labels import read_labels
from mocap_io.writers import write_c3d
from tests.engine.run.local_cluster import LocalCluster
from tests.labeled_data import generated


def test_an_archive_is_segmented_and_its_project_applied(tmp_path, monkeypatch, capsys):
    takes, truth = generated(takes=12, seconds=30.0, fps=20.0)
    folder, first, second = tmp_path / "takes", tmp_path / "first", tmp_path / "second"
    folder.mkdir()
    for take in takes:
        write_c3d(take, folder / f"{take.name}.c3d")
    monkeypatch.setattr(archive, "PART_SECONDS", 1.0)
    monkeypatch.setattr(archive, "PART_FILES", 5)

    def status(*words):
        with pytest.raises(SystemExit) as ended:
            main([*map(str, words), "--scheduler", cluster.address])
        return ended.value.code

    with LocalCluster(tmp_path) as cluster:
        cluster.add_worker()
        assert not status("segment", folder, "--out", first, "--chains", 2, "--iterations", 20)
        (folder / "cut.c3d").write_bytes(b"\2P" + bytes(40))
        assert status("apply", first, folder, "--out", second, "--full") == 2

    assert "No labels for 1 of the 13 files" in capsys.readouterr().err.splitlines()[-1]
    assert (second / "unlabeled.txt").read_text().startswith(str(folder / "cut.c3d"))
    assert len(engine.Project.open(first / "project.mocapseg").recordings) == 5
    assert len(json.loads((first / "summary.json").read_text())["recordings"]) == 5
    for out in (first, second):
        assert "tier" not in (out / "segments.csv").read_text().splitlines()[0]
        segments = read_labels(out / "segments.csv")
        assert segments["recording"].nunique() == 12
        assert engine.score(segments, truth).hamming < 0.2
    review, statistics = (pd.read_csv(second / f"{name}.csv") for name in ("review", "statistics"))
    measured = pd.read_csv(second / "measures_per_bout.csv")
    assert all(table["recording"].nunique() == 12 for table in (review, statistics, measured))
    applied = json.loads((second / "record-apply.json").read_text())["applied_to"]
    assert all(len(own["sha256"][f"{name}.c3d"]) == 64 for name, own in applied.items())
