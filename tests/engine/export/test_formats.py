"""Every export, read back by another library or by our own import."""

import io
import json
import zipfile

import ezc3d
import pandas as pd
import pympi
import pytest

from engine.project import EXPORT_FORMATS, Project
from mocap_io import load
from mocap_io.errors import InputError
from mocap_io.labels import read_labels
from mocap_io.writers import write_c3d
from tests.engine.project.samples import fitted_project, labels_by_frame, rows, take

ODD_NAMES = ["=1+1", "<b>x</b>", "../x", "跳", 'a, "b"; & c', "</style><script>x</script>"]


@pytest.fixture
def project():
    project = fitted_project()
    project.rename(1, "Jog")
    project.move_boundary("one", 41, 38)
    project.split("one", 100)
    project.ignore("two", 1, 7)
    return project


@pytest.fixture
def odd_project():
    """Each take is named like its first behaviour. At 120 Hz a frame is no whole millisecond."""
    project = Project([take(name, 400, 120.0) for name in ODD_NAMES])
    for name in ODD_NAMES:
        project.relabel(name, 1, 311, name)
        project.relabel(name, 312, 312, "Jog")
    return project


def imported(project, path):
    fresh = Project(project.recordings)
    fresh.import_labels(read_labels(path, fresh.recordings))
    return fresh


def test_the_segments_file_has_the_standard_columns(project, tmp_path):
    [path] = project.export("csv", tmp_path)
    assert path.read_text().splitlines()[:3] == [
        "recording,start_frame,end_frame,start_s,end_s,label",
        "one,1,37,0.0,1.85,Jog",
        "one,38,80,1.85,4.0,behaviour 2",
    ]


def test_the_frames_files_have_a_row_for_each_frame(project, tmp_path):
    tables = [
        pd.read_csv(path, keep_default_na=False) for path in project.export("frames", tmp_path)
    ]
    assert [table["label"].tolist() for table in tables] == labels_by_frame(project)
    assert tables[0].iloc[20].tolist() == ["one", 21, 1.0, "Jog", "person"]


@pytest.mark.parametrize("format", ["csv", "elan"])
def test_an_export_imports_back_to_the_same_segments(project, tmp_path, format):
    project.export(format, tmp_path)
    again = imported(project, tmp_path)
    assert [rows(again, name) for name in ("one", "two")] == [
        rows(project, name) for name in ("one", "two")
    ]


@pytest.mark.parametrize("format", ["csv", "frames", "elan"])
def test_odd_names_import_back_as_they_were(odd_project, tmp_path, format):
    odd_project.export(format, tmp_path)
    assert labels_by_frame(imported(odd_project, tmp_path)) == labels_by_frame(odd_project)


def test_pympi_reads_the_elan_files(odd_project, tmp_path):
    for name, path in zip(ODD_NAMES, odd_project.export("elan", tmp_path), strict=True):
        annotations = pympi.Elan.Eaf(str(path)).get_annotation_data_for_tier("behaviour")
        assert annotations == [(0, 2592, name), (2592, 2600, "Jog")]


def test_an_elan_file_from_pympi_imports(project, tmp_path):
    document = pympi.Elan.Eaf()
    document.add_tier("actions")
    document.add_annotation("actions", 500, 1500, "Wave")
    document.to_file(str(tmp_path / "one.eaf"))
    assert rows(imported(project, tmp_path / "one.eaf"), "one")[1] == (11, 30, "Wave")


def test_boris_gets_two_events_a_segment_that_end_before_the_next(project, tmp_path):
    [path] = project.export("boris", tmp_path)
    boris = json.loads(path.read_bytes())
    assert boris["project_format_version"] == "7.0"
    assert boris["behaviors_conf"]["0"]["code"] == "Jog"
    events = boris["observations"]["one"]["events"]
    assert events[:2] == [[0.0, "", "Jog", "", ""], [1.849, "", "Jog", "", ""]]
    assert [event[0] for event in events[2:]] == [1.85, 3.999, 4.0, 4.949, 4.95, 5.999]


def test_ezc3d_reads_odd_names_as_event_labels(odd_project, tmp_path):
    for name, path in zip(ODD_NAMES, odd_project.export("c3d", tmp_path), strict=True):
        labels = ezc3d.c3d(str(path))["parameters"]["EVENT"]["LABELS"]["value"]
        assert labels[:2] == [f"{name} start", f"{name} end"]


def test_a_c3d_export_never_replaces_a_capture_but_does_its_own_copy(tmp_path):
    source = write_c3d(take("walk"), tmp_path / "walk.c3d")
    before, project = source.read_bytes(), Project(load(source))
    for _ in range(2):
        assert project.export("c3d", tmp_path) == [tmp_path / "walk.labelled.c3d"]
    assert source.read_bytes() == before


def test_a_c3d_export_is_a_true_copy_after_the_source_and_the_first_project_have_gone(tmp_path):
    source = write_c3d(take("walk"), tmp_path / "walk.c3d")
    source.write_bytes(source.read_bytes() + b"what only the source has")
    project = Project(load(source))
    project.save_as(tmp_path / "first")
    source.unlink()
    project.save_as(tmp_path / "second")
    (tmp_path / "first.mocapseg").unlink()
    for holder in (project, Project.open(project.path)):
        assert holder.export_download("c3d")[1].endswith(b"what only the source has")


@pytest.mark.parametrize("format", EXPORT_FORMATS)
def test_no_name_leads_a_file_out_of_its_folder(odd_project, tmp_path, format):
    written = odd_project.export(format, tmp_path / "out")
    assert {path.parent for path in written} == {tmp_path / "out"}
    files = {path for path in tmp_path.rglob("*") if path.is_file()}
    assert set(written) == files - {tmp_path / "out" / f"record-{format}.json"}


def test_several_files_are_downloaded_as_one_zip(project):
    name, content = project.export_download("elan")
    assert name == "labels-elan.zip"
    assert zipfile.ZipFile(io.BytesIO(content)).namelist() == [
        "one.eaf",
        "two.eaf",
        "record-elan.json",
    ]


def test_an_unknown_format_is_refused_with_the_known_ones(project, tmp_path):
    with pytest.raises(InputError, match="csv, frames, elan, boris, c3d, html"):
        project.export("xlsx", tmp_path)
