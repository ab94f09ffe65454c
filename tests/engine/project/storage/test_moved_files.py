"""An open project stays one whole file, whatever happens to that file's name."""

import shutil
import sys

import pytest

from engine.project import Project, recent_projects
from engine.project.storage import file_handle
from mocap_io import load
from mocap_io.demo import demo_session
from mocap_io.writers import with_markers, write_c3d
from tests.engine.project.samples import appearance

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux traces an open file")


@pytest.fixture(scope="module")
def c3d(tmp_path_factory):
    path = tmp_path_factory.mktemp("source") / "walk.c3d"
    write_c3d(with_markers(demo_session(takes=1, seconds=8)[0][0]), path)
    return path


@pytest.fixture(params=["made", "opened"])
def project(request, c3d, tmp_path):
    """Its take's source file is gone, so the project holds the only copy."""
    source = shutil.copy(c3d, tmp_path)
    project = Project(load(source), autosave_folder=tmp_path / "recent")
    project.save_as(tmp_path / "folder" / "work")
    (tmp_path / c3d.name).unlink()
    return project if request.param == "made" else Project.open(project.path, tmp_path / "recent")


def assert_whole(project, path, c3d):
    opened = Project.open(path)
    assert project.path == path
    assert appearance(opened) == appearance(project)
    assert opened.labeled_takes().originals["walk"]() == c3d.read_bytes()
    assert project.labeled_takes().originals["walk"]() == c3d.read_bytes()


@pytest.mark.parametrize(
    "name", ["folder/new.mocapseg", pytest.param("new.mocapseg", marks=on_linux)]
)
def test_saving_follows_a_renamed_file(project, c3d, tmp_path, name):
    other = Project.open(project.path)
    project.path.rename(tmp_path / name)
    project.relabel("walk", 1, 9, "Wave")
    assert_whole(project, tmp_path / name, c3d)
    assert list(tmp_path.rglob("*.mocapseg")) == [project.path]
    assert "moved" in project.take_file_news() and not project.take_file_news()
    assert other.refresh() and other.path == project.path
    assert [recent.path for recent in recent_projects(tmp_path / "recent")] == [project.path]


@on_linux
def test_saving_follows_a_renamed_folder(project, c3d, tmp_path):
    project.path.parent.rename(tmp_path / "study")
    project.relabel("walk", 1, 9, "Wave")
    assert_whole(project, tmp_path / "study/work.mocapseg", c3d)
    assert not (tmp_path / "folder").exists()


def to_the_bin(path):
    (path.parent / ".Trash").mkdir(exist_ok=True)
    path.replace(path.parent / ".Trash" / path.name)


@pytest.mark.skipif(not file_handle.CAN_STAY_OPEN, reason="needs an open handle")
@pytest.mark.parametrize("delete", [lambda path: path.unlink(), to_the_bin])
def test_a_deleted_file_is_written_again_whole_each_time(project, c3d, delete):
    path = project.path
    for start in (1, 21):
        delete(path)
        project.relabel("walk", start, start + 9, "Wave")
        assert_whole(project, path, c3d)
        assert "written again" in project.take_file_news()


def test_without_an_open_handle_a_deleted_file_is_written_again_whole(project, c3d, monkeypatch):
    monkeypatch.setattr(file_handle, "CAN_STAY_OPEN", False)
    opened = Project.open(project.path)
    opened.path.unlink()
    opened.relabel("walk", 1, 9, "Wave")
    assert_whole(opened, project.path, c3d)


@pytest.mark.skipif(not file_handle.CAN_STAY_OPEN, reason="needs an open handle")
def test_another_tabs_last_edit_outlives_the_deletion(project):
    Project.open(project.path).relabel("walk", 1, 9, "Wave")
    project.path.unlink()
    assert project.refresh()
    project.relabel("walk", 20, 29, "Jog")
    assert [b.name for b in Project.open(project.path).behaviors] == ["Wave", "Jog"]


def test_a_copy_onto_the_projects_own_file_is_a_save(project, c3d):
    Project.open(project.path).relabel("walk", 1, 9, "Wave")
    assert project.save_copy(project.path.with_suffix("")) == project.path
    project.relabel("walk", 20, 29, "Jog")
    assert [behavior.name for behavior in project.behaviors] == ["Wave", "Jog"]
    assert_whole(project, project.path, c3d)
