"""An archive is fitted on a part, and the rest is labelled a few files at a time."""

import pickle
import shutil

import pandas as pd
import pytest

import engine
import mocap_io
from engine.project.interface.takes import labeler_of
from engine.run import archive as archives
from engine.run.cluster import ClusterError
from engine.run.executors import open_workers
from mocap_io.labels import frame_labels
from mocap_io.writers import write_c3d
from tests.labeled_data import Labeled, examples_of, generated, share_named_right

TAKES, SECONDS = 12, 30.0


@pytest.fixture(scope="module")
def session():
    return generated(takes=TAKES, seconds=SECONDS, fps=20.0)


@pytest.fixture(scope="module")
def folder(session, tmp_path_factory):
    folder = tmp_path_factory.mktemp("archive")
    for take in session.takes:
        write_c3d(take, folder / f"{take.name}.c3d")
    return folder


@pytest.fixture(scope="module")
def project(session, folder):
    """Fitted, and taught with an example of each exercise, on a third of the takes."""
    part = session.only([take.name for take in session.takes[:4]])
    project = engine.Project(mocap_io.load([folder / f"{take.name}.c3d" for take in part.takes]))
    project.set_fit(engine.segment(project.recordings, chains=2, iterations=20))
    project.import_labels(examples_of(part), confirmed=True)
    return project


@pytest.fixture(scope="module")
def label(project):
    return labeler_of(project, project.tiers).segments


@pytest.fixture(autouse=True)
def small_part(monkeypatch):
    monkeypatch.setattr(archives, "PART_SECONDS", 4 * SECONDS)
    monkeypatch.setattr(archives, "PART_FILES", 2)
    monkeypatch.setattr(archives, "FILES_A_TASK", 3)


def labeled(archive, label, threads=1, **options):
    with open_workers(threads, None) as workers:
        return archives.label_archive(archive, label, workers, **options)


def test_few_takes_are_no_archive(folder):
    assert archives.open_archive([*map(str, sorted(folder.iterdir())[:7])], {}) is None
    assert archives.open_archive(["demo"], {}) is None


def test_every_take_is_labelled_alike_by_any_number_of_workers(session, folder, label):
    archive = archives.open_archive([str(folder)], {}, wanted=["tall_4"])
    assert len(archive.part) == 4 and "tall_4" in [take.name for take in archive.part]
    result = labeled(archive, label)
    assert not result.problems and result.segments.equals(labeled(archive, label, 3).segments)
    assert share_named_right(result.segments, Labeled(session.takes[6:], session.truth)) > 0.8
    assert not any(take.points.size for take in result.takes)


def test_the_fitted_takes_keep_their_labels(session, folder, label):
    archive = archives.open_archive([str(folder)], {})
    known = session.only([take.name for take in archive.part]).truth.assign(tier="", label="mine")
    segments = labeled(archive, label, known=known).segments
    assert set(segments["recording"][segments["label"] == "mine"]) == set(known["recording"])
    assert segments["recording"].nunique() == TAKES


def test_a_take_gets_the_same_labels_however_it_is_given(folder, project, label, tmp_path):
    takes = [t for t in mocap_io.load(folder) if t.name not in set(project.segments["recording"])]

    def frames(table):
        return [frame_labels(table, take.name, take.frames).tolist() for take in takes]

    together = frames(project.label_takes(takes))
    assert frames(pd.concat(project.label_takes([take]) for take in takes)) == together
    on_a_worker = pickle.loads(pickle.dumps(label))
    assert (
        frames(labeled(archives.open_archive([str(folder)], {}), on_a_worker).segments) == together
    )
    for size in (1, len(takes)):
        copy = engine.Project.open(project.save_copy(tmp_path / f"by {size}"))
        for first in range(0, len(takes), size):
            copy.add_takes(takes[first : first + size])
        assert frames(copy.segments) == together


def test_takes_are_named_as_by_load_and_a_bad_file_spoils_no_other(folder, label, tmp_path):
    for day in ("monday", "tuesday"):
        shutil.copytree(folder, tmp_path / day)
    names = [take.name for take in mocap_io.load(tmp_path)]
    (tmp_path / "cut.c3d").write_bytes(b"\2P" + bytes(40))
    archive = archives.open_archive([str(tmp_path)], {})
    assert {take.name for take in archive.part} < set(names)
    result = labeled(archive, label)
    assert result.segments["recording"].unique().tolist() == names
    assert list(result.problems) == [tmp_path / "cut.c3d"]


def test_a_lost_cluster_leaves_what_was_finished(folder, label):
    def lose(done, total):
        if done == 6:
            raise ClusterError("It was lost.")

    result = labeled(archives.open_archive([str(folder)], {}), label, progress=lose)
    assert len(result.takes) == 6 and list(result.problems.values()) == ["It was lost."] * 6
