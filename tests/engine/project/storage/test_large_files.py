"""A large project's motion is read when it is used, is shared between tabs, and is never lost."""

import gc
import os
import pickle
import weakref
from dataclasses import fields, replace

import numpy as np
import pytest

from engine.project import Project, ProjectError
from engine.project.storage import project_file, sqlite
from mocap_io import lazy_recording
from mocap_io.recording import Recording
from tests.engine.project.samples import appearance, fitted_project, take
from tests.engine.project.storage.test_project_file import execute

pytestmark = pytest.mark.skipif(os.name != "posix", reason="elsewhere motion is read at once")
EXTRA = replace(take("three", 50), extra_columns={"score": np.arange(50.0)})


@pytest.fixture
def path(tmp_path, monkeypatch):
    project = fitted_project()
    project.add_takes([EXTRA])
    project.rename(1, "Jog")
    path = project.save_copy(tmp_path / "large")
    monkeypatch.setattr(project_file, "LARGE_BYTES", 0)
    return path


@pytest.fixture
def arrays_read(monkeypatch):
    """The (key, name) of each array of a take that is read from a file."""
    read, array = [], sqlite.Reader.array

    def noted(self, key, name, **form):
        read.extend([(key, name)] * key.startswith("take/"))
        return array(self, key, name, **form)

    monkeypatch.setattr(sqlite.Reader, "array", noted)
    return read


def assert_same(first, second):
    for field in fields(Recording):
        np.testing.assert_equal(getattr(first, field.name), getattr(second, field.name))


def test_labelling_reads_no_motion_and_tabs_share_what_is_read(path, arrays_read):
    first, second = Project.open(path), Project.open(path)
    first.relabel("one", 1, 9, "Wave")
    second.refresh()
    assert appearance(first) == appearance(second)
    assert not arrays_read
    assert first.recording("two").points is second.recording("two").points
    assert arrays_read == [("take/2", "points")]


def test_motion_that_is_not_in_use_is_freed_and_read_again(path, monkeypatch):
    monkeypatch.setattr(lazy_recording, "CACHE_BYTES", 0)
    project = Project.open(path)
    points = weakref.ref(project.recording("one").points)
    assert_same(project.recording("three"), EXTRA)
    gc.collect()
    assert points() is None
    assert_same(project.recording("one"), take("one"))


def test_a_stored_take_can_be_copied_like_any_other(path):
    stored = Project.open(path).recording("three")
    copy = pickle.loads(pickle.dumps(stored))
    assert type(copy) is Recording
    assert_same(copy, EXTRA)
    shorter = replace(stored, points=stored.points[:10])
    assert (shorter.frames, stored.frames) == (10, 50)


@pytest.mark.parametrize(
    "lose",
    [os.remove, lambda path: Project().save_as(path, replace=True)],
    ids=["gone", "replaced"],
)
def test_unread_motion_outlives_its_file(path, tmp_path, lose):
    project = Project.open(path)
    lose(path)
    assert_same(Project.open(project.save_copy(tmp_path / "copy")).recording("three"), EXTRA)


def test_an_erased_take_can_be_added_again(path):
    project = Project.open(path)
    erased = project.recording("three")
    project.remove_takes(["three"], permanently=True)
    project.add_takes([erased])
    assert_same(Project.open(project.save_copy(path.with_stem("copy"))).recording("three"), EXTRA)


def test_damaged_motion_is_reported_when_it_is_used(path):
    execute(path, "UPDATE parts SET bytes = zeroblob(length(bytes)) WHERE key = 'take/2'")
    project = Project.open(path)
    assert_same(project.recording("one"), take("one"))
    with pytest.raises(ProjectError, match=r"damaged \(points of take/2"):
        _ = project.recording("two").points
