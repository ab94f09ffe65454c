"""A file of format 2, which every later release must open whole. Do not write it again.

It holds three generated takes, one of them removed, a fit, propagated labels, a second tier and
an annotation of each kind. Its last edit is undone.
"""

import shutil
from pathlib import Path

import pytest

from engine import Project, Runner
from tests.engine.project.samples import rows

FILE = Path(__file__).with_name("version2.mocapseg")


@pytest.fixture
def project(tmp_path):
    return Project.open(shutil.copy(FILE, tmp_path))


def test_the_labels_of_both_tiers_and_the_annotations(project):
    assert rows(project, "tall_1") == [
        (1, 72, "Wave"),
        (73, 76, "behaviour 1"),
        (77, 160, "behaviour 2"),
    ]
    assert project.segment_at("tall_1", 74).confidence == 0.1667
    assert (
        project.segment_at("short_1", 77).ignored and project.segment_at("short_1", 77).propagated
    )
    assert project.ethogram[0][:4] == ("Wave", "#123456", "One hand above the head", "w")
    assert project.tier("gaze").manual and rows(project.tier("gaze"), "short_1")[1] == (
        21,
        60,
        "Up",
    )
    assert project.events.to_numpy().tolist() == [
        [1, "tall_1", 50, 4.9, "Clap", "loud", "", False, 1]
    ]
    assert project.comments.to_numpy().tolist() == [[1, "short_1", 21, 30, 2, 3, "Unsure", "gaze"]]
    assert project.attributes["performer"].tolist() == ["p1", ""]
    assert (project.videos["tall_1"].path.name, project.videos["tall_1"].offset) == (
        "tall_1.mp4",
        1.5,
    )


def test_the_history_goes_both_ways(project):
    project.redo()
    assert project.tiers == ("behaviour", "eyes")
    assert len(list(iter(project.undo, None))) == 12
    assert project.recording("broad_1").extra_columns["score"][-1] == 1


def test_sampling_goes_on_from_the_stored_chains(project):
    runner = Runner(project.recordings, project.settings, resume=project.resumable_fit)
    assert runner.snapshot.iteration == 20
