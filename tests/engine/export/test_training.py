"""The training set."""

import json

import numpy as np
import pandas as pd
import pytest

from engine import Project
from mocap_io import InputError
from mocap_io.demo import demo_session
from mocap_io.labels import frame_labels
from mocapseg import export_training_set
from tests.engine.project.samples import fitted_project


@pytest.fixture(scope="module")
def project():
    takes, truth = demo_session(takes=6, seconds=12, fps=15)
    project = Project(takes)
    project.import_labels(truth, confirmed=True)
    project.set_attributes({t.name: {"performer": f"={t.name[:-2]}"} for t in takes})
    return project


@pytest.mark.parametrize("values", ["features", "points"])
def test_both_files_hold_each_frame_with_performers_apart(project, values, tmp_path):
    export_training_set(project, tmp_path, values=values)
    arrays, table = np.load(tmp_path / "training.npz"), pd.read_csv(tmp_path / "training.csv")
    takes = project.recordings
    labels = np.concatenate([frame_labels(project.segments, t.name, t.frames) for t in takes])
    assert list(arrays["classes"][arrays["y"]]) == list(labels) == list(table["label"])
    assert np.allclose(arrays["X"], table[arrays["columns"]], atol=1e-4)
    assert list(arrays["split"]) == list(table["split"])
    splits = table.groupby("performer")["split"].unique()
    assert sorted(splits.explode()) == ["test", "train", "validation"]
    assert splits.index[0] == "'=broad"
    assert json.loads(arrays["record"].item())["training_set"]["values"] == values
    if values == "points":
        assert np.array_equal(arrays["X"][200].reshape(-1, 3), takes[1].points[20])


def test_checked_only_has_no_guess(tmp_path):
    project, notes = fitted_project(), []
    with pytest.raises(InputError, match="No frame has a checked label"):
        export_training_set(project, tmp_path, values="points", checked_only=True)
    project.relabel("one", 11, 13, "Wave")
    project.ignore("two", 1, 2)
    export_training_set(project, tmp_path, values="points", checked_only=True, notes=notes)
    table = pd.read_csv(tmp_path / "training.csv")
    assert list(table["frame"]) == [11, 12, 13, 1, 2]
    assert list(table["label"]) == ["Wave"] * 3 + ["Not of interest"] * 2
    assert set(table["split"]) == {"train", "test"} and "to fill: validation" in notes[-1]
    export_training_set(project, tmp_path, values="points", notes=notes)
    arrays = np.load(tmp_path / "training.npz")
    assert (arrays["checked"].sum(), (arrays["y"] < 0).sum()) == (5, 20) and "guess" in notes[-1]
