"""A large set's motion waits on disk, and is the same as if it had stayed in memory."""

import errno
import gc
import weakref
from dataclasses import fields, replace

import numpy as np
import pytest

import engine
from mocap_io import lazy_recording, load, spill
from mocap_io.demo import demo_session
from mocap_io.lazy_recording import lazy_motion, with_fields
from mocap_io.loading import load_each, load_lazily
from mocap_io.recording import Recording
from mocap_io.writers import with_markers, write_asf_amc, write_c3d


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Skeletons, markers and a table, with two takes that have one name."""
    folder = tmp_path_factory.mktemp("takes")
    first, second, third = demo_session(3, 8)[0]
    write_asf_amc(first, folder / "a.amc")
    write_asf_amc(second, folder / "b.amc")
    write_c3d(with_markers(third), folder / "b.c3d")
    (folder / "c.csv").write_text("time,x,y\n0,1,2\n0.1,,3\n0.2,5,4\n")
    return folder


@pytest.fixture(autouse=True)
def little_memory(monkeypatch):
    monkeypatch.setattr(spill, "KEPT_BYTES", 1)
    monkeypatch.setattr(lazy_recording, "CACHE_BYTES", 0)


def assert_same(firsts, seconds):
    for first, second in zip(firsts, seconds, strict=True):
        for field in fields(Recording):
            np.testing.assert_equal(getattr(first, field.name), getattr(second, field.name))
        assert (first.frames, first.points.dtype) == (second.frames, second.points.dtype)


def on_disk(takes):
    return [lazy_motion(take) is not None for take in takes]


@pytest.mark.parametrize("read", [load_lazily, lambda path: load_each(path)[0]])
def test_takes_past_the_limit_are_on_disk_and_equal_those_in_memory(folder, read):
    takes, plain = read(folder), load(folder)
    assert on_disk(takes) == [False, True, True, True]
    assert not any(on_disk(plain))
    assert_same(takes, plain)


def test_extra_columns_are_kept(folder):
    first, second = load(folder)[:2]
    second = replace(second, extra_columns={"score": np.arange(second.frames)})
    moved = list(map(spill.Spill(), [first, second]))
    assert on_disk(moved) == [False, True]
    assert_same(moved, [first, second])


def test_motion_that_is_not_in_use_is_freed(folder):
    takes = load_lazily(folder)
    points = weakref.ref(takes[1].points)
    assert takes[2].points.size and takes[3].columns.size
    gc.collect()
    assert points() is None


def test_a_changed_copy_reads_only_what_is_used(folder, monkeypatch):
    take = load_lazily(folder)[1]
    monkeypatch.setattr(spill._ArrayFile, "read", lambda *_: pytest.fail("motion was read"))
    short = with_fields(take, name="short", points=np.zeros((5, len(take.point_names), 3)))
    assert (short.name, short.frames, short.fps) == ("short", 5, take.fps)
    assert (take.name, take.seconds) == ("b_amc", 8)


def test_a_full_disk_loses_no_take(folder, monkeypatch):
    save, calls = np.save, iter(range(100))

    def fill_up_once(file, array, **options):
        if next(calls) == 1:
            file.write(b"half an array")
            raise OSError(errno.ENOSPC, "No space left on device")
        save(file, array, **options)

    monkeypatch.setattr(np, "save", fill_up_once)
    takes = load_lazily(folder)
    assert on_disk(takes) == [False, False, True, True]
    assert_same(takes, load(folder))


def test_takes_on_disk_are_fitted_and_saved_like_any_others(folder, tmp_path):
    paths = [folder / name for name in ("a.amc", "b.amc", "b.c3d")]
    takes, plain = load_lazily(paths), load(paths)
    fit, expected = (engine.segment(each, chains=2, iterations=5) for each in (takes, plain))
    assert fit.segments.equals(expected.segments)
    project = engine.Project(takes[:1])
    project.save_as(tmp_path / "study")
    project.add_takes(takes[1:])
    assert_same(engine.Project.open(project.path).recordings, plain)
