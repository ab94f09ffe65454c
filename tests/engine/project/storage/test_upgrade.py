"""A project that release 0.1.0 wrote opens as it was, and is upgraded by its first save.

The file holds two generated takes, a fit and eight edits, the last of them undone.
"""

import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from engine import Project, Runner
from engine.project.storage import sqlite
from tests.engine.project.samples import appearance, rows

FILE = Path(__file__).with_name("release-0.1.0.mocapseg")


@pytest.fixture
def project(tmp_path):
    return Project.open(shutil.copy(FILE, tmp_path))


def format_of(path):
    with closing(sqlite3.connect(path)) as database:
        return database.execute("PRAGMA user_version").fetchone()[0]


def all_steps(project):
    """The labels at every step of the history, from the first."""
    list(iter(project.undo, None))
    return [appearance(project), *(appearance(project) for _ in iter(project.redo, None))]


def test_it_opens_with_its_labels_and_is_not_written_to(project):
    assert rows(project, "tall_1") == [
        (1, 30, "Stand"),
        (31, 170, "Arm circles"),
        (171, 358, "Étirement 屈伸"),
        (359, 480, "behaviour 3"),
    ]
    assert [(b.id, b.key, b.color) for b in project.behaviors if b.name] == [
        (1, "1", "#123abc"),
        (2, "2", "#f28a1e"),
        (7, "7", "#e9c51b"),
    ]
    assert (project.tiers, project.videos, len(project.events)) == (("behaviour",), {}, 0)
    assert project.path.read_bytes() == FILE.read_bytes()
    assert format_of(project.path) == 1


def test_the_first_save_upgrades_it_without_writing_the_motion_or_the_fit_again(project):
    with sqlite.reading(project.path) as reader:
        before = reader.stamps()
    project.set_settings(replace(project.settings, seed=7))
    with sqlite.reading(project.path) as reader:
        written = {key for key, stamp in reader.stamps().items() if before.get(key) != stamp}
    assert (format_of(project.path), written) == (sqlite.FORMAT_VERSION, {"project"})
    assert Project.open(project.path).redo_description == "Rename Arm circles to Undone name"


def test_the_whole_history_survives_in_place_and_in_a_copy(project, tmp_path):
    copy = Project.open(project.save_copy(tmp_path / "copy"))
    steps = all_steps(project)
    assert len(steps) == 9
    assert all_steps(copy) == all_steps(Project.open(project.path)) == steps


def test_new_kinds_of_edit_go_on_top_and_sampling_still_resumes(project):
    before = appearance(project)
    project.add_tier("gaze", manual=True).relabel("tall_1", 5, 50, "Looks up")
    project.add_event("short_1", 7, "Clap")
    project.remove_takes(["short_1"])
    opened = Project.open(project.path)
    opened.undo()
    assert appearance(opened) == before
    assert rows(opened.tier("gaze"), "tall_1")[1] == (5, 50, "Looks up")
    assert opened.events["label"].tolist() == ["Clap"]
    runner = Runner(opened.recordings, opened.settings, resume=opened.resumable_fit)
    assert runner.snapshot.iteration == 30
