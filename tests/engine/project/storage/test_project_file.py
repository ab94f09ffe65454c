"""The project file: what it keeps, and what it refuses."""

import shutil
import sqlite3
from contextlib import closing
from dataclasses import fields, replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.project import Project, ProjectError, recent_projects
from engine.project.storage import sqlite
from engine.settings import Settings
from tests.engine.project.samples import appearance, fitted_project, rows, take


@pytest.fixture
def project(tmp_path):
    project = fitted_project()
    project.rename(1, "Jog")
    project.save_as(tmp_path / "work.mocapseg")
    return project


def execute(path, statement):
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(statement)


def test_every_field_of_a_take_comes_back(tmp_path):
    points = take("x").points.copy()
    points[3, 1] = np.nan
    given = replace(
        take("跳 '; DROP TABLE entries; --"),
        points=points,
        landmarks={"pelvis": (0, 2)},
        format="trc",
        units="mm",
        up_axis="z",
        fps_stated=False,
        first_frame=17,
        source="elsewhere/x.trc",
        notes=("A note.",),
        planar=True,
        column_units=("deg", "m"),
        extra_columns={"p/likelihood": np.linspace(0, 1, 120)},
        aliases={"first": "u"},
    )
    Project([given], Settings("paper", seed=4)).save_as(tmp_path / "a #1?")
    opened = Project.open(tmp_path / "a #1?.mocapseg")
    assert opened.settings == Settings("paper", seed=4)
    for field in fields(given):
        np.testing.assert_equal(*(getattr(t, field.name) for t in (opened.recordings[0], given)))


def test_an_array_larger_than_one_part_comes_back(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite, "PART_BYTES", 100)
    project = fitted_project()
    opened = Project.open(project.save_copy(tmp_path / "copy"))
    assert appearance(opened) == appearance(project)
    np.testing.assert_array_equal(opened.recordings[0].points, project.recordings[0].points)


def test_each_edit_undo_and_redo_is_in_the_file_when_it_returns(project):
    for step in (lambda: project.split("one", 9), project.undo, project.undo, project.redo):
        step()
        opened = Project.open(project.path)
        assert appearance(opened) == appearance(project)
        assert opened.redo_description == project.redo_description


def test_an_edit_does_not_write_the_motion_again(project):
    with sqlite.reading(project.path) as reader:
        before = reader.stamps()
    project.split("one", 9)
    with sqlite.reading(project.path) as reader:
        written = {key for key, stamp in reader.stamps().items() if before.get(key) != stamp}
    assert written == {"project", "change/1"}


def test_the_first_edit_starts_an_autosave_that_is_listed_as_recent(tmp_path):
    folder = tmp_path / "projects"
    project = fitted_project(folder)
    assert project.path is None
    project.rename(1, "Jog")
    [recent] = recent_projects(folder)
    assert (recent.path, recent.title, recent.takes) == (project.path, "one and 1 more", 2)
    assert Project.open(recent.path).behavior(1).name == "Jog"


def test_recent_projects_include_those_kept_elsewhere_while_they_open(project, tmp_path):
    folder = tmp_path / "projects"
    Project.open(project.path, folder)
    (folder / "broken.mocapseg").write_text("not a project")
    assert [recent.title for recent in recent_projects(folder)] == ["work"]
    project.path.unlink()
    assert recent_projects(folder) == []


def test_saving_as_replaces_a_file_only_when_told_to(project):
    other = fitted_project()
    with pytest.raises(ProjectError, match="there already"):
        other.save_as(project.path)
    other.save_as(project.path, replace=True)
    assert Project.open(project.path).behavior(1).name == ""


def test_a_second_tab_is_told_and_shown_the_first_tabs_work(project):
    second = Project.open(project.path)
    project.rename(2, "Box")
    with pytest.raises(ProjectError, match="another tab"):
        second.rename(2, "Squat")
    assert second.behavior(2).name == "Box"
    second.rename(3, "Squat")
    assert project.refresh()
    assert [behavior.name for behavior in project.behaviors] == ["Jog", "Box", "Squat"]
    assert not project.refresh()


def test_a_save_that_slips_in_between_the_check_and_the_write_is_noticed(project, monkeypatch):
    second, update = Project.open(project.path), sqlite.update

    def late_update(*arguments, **options):
        monkeypatch.setattr(sqlite, "update", update)
        project.rename(2, "Box")
        update(*arguments, **options)

    monkeypatch.setattr(sqlite, "update", late_update)
    with pytest.raises(ProjectError, match="another tab"):
        second.rename(2, "Squat")
    assert Project.open(project.path).behavior(2).name == second.behavior(2).name == "Box"


def test_a_setting_from_a_stale_tab_loses_none_of_the_other_tabs_edits(project):
    second = Project.open(project.path)
    project.relabel("one", 1, 5, "Wave")
    second.set_settings(Settings(seed=3))
    opened = Project.open(project.path)
    assert (rows(opened, "one")[0], opened.settings.seed) == ((1, 5, "Wave"), 3)


def cut_short(path):
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])


def another_database(path):
    path.unlink()
    execute(path, "CREATE TABLE notes (text)")


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: execute(path, "PRAGMA user_version = 99"), "newer mocapseg"),
        (lambda path: path.write_bytes(b""), "not a mocapseg project"),
        (lambda path: path.write_text("recording,label\n"), "not a mocapseg project"),
        (another_database, "not a mocapseg project"),
        (cut_short, "damaged"),
        (lambda path: execute(path, "DROP TABLE parts"), "damaged"),
        (lambda path: execute(path, "DELETE FROM entries WHERE key = 'take/1'"), "damaged"),
        (lambda path: execute(path, "UPDATE parts SET bytes = zeroblob(length(bytes))"), "damaged"),
        (lambda path: execute(path, "UPDATE entries SET json = replace(json, 'o', 'a')"), "damag"),
    ],
)
def test_a_newer_or_damaged_file_is_refused_and_left_as_it_is(project, spoil, message):
    spoil(project.path)
    before = project.path.read_bytes()
    with pytest.raises(ProjectError, match=f"work.mocapseg: .*{message}"):
        Project.open(project.path)
    assert project.path.read_bytes() == before
    assert list(project.path.parent.iterdir()) == [project.path]


def test_a_file_that_a_newer_version_takes_over_while_open_is_not_written_to(project):
    execute(project.path, "PRAGMA user_version = 99")
    before = project.path.read_bytes()
    with pytest.raises(ProjectError, match="newer"):
        project.rename(2, "Box")
    assert project.path.read_bytes() == before


@pytest.fixture(scope="module")
def good_project(tmp_path_factory):
    project = fitted_project()
    project.rename(1, "Jog")
    project.save_as(tmp_path_factory.mktemp("good") / "good")
    return project


@settings(max_examples=60)
@given(st.randoms(use_true_random=True))
def test_a_garbled_file_is_refused_or_reads_the_same(good_project, random):
    path = shutil.copy(good_project.path, good_project.path.with_stem("garbled"))
    content = bytearray(path.read_bytes())
    used = [index for index, byte in enumerate(content) if byte]
    content[random.choice(used)] ^= random.randrange(1, 256)
    path.write_bytes(content)
    try:
        opened = Project.open(path)
    except ProjectError:
        assert path.read_bytes() == content
    else:
        assert appearance(opened) == appearance(good_project)
        for ours, theirs in zip(opened.recordings, good_project.recordings, strict=True):
            np.testing.assert_array_equal(ours.points, theirs.points)
