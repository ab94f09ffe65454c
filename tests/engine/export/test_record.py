"""The record and the methods paragraph."""

import hashlib
import io
import json
import re
import zipfile

import pytest

import mocapseg
from engine import Project, Settings
from engine.export.formats import EXPORT_FORMATS
from mocap_io import load
from mocap_io.labels import label_table
from tests.engine.project.samples import fitted_project
from tests.support import ROOT


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """A project that was opened again after its source changed, and that source's checksum."""
    folder = tmp_path_factory.mktemp("private")
    rows = "".join(f"{i % 7}.5,{i % 5},1,{i % 3},2,{i % 4}\n" for i in range(80))
    (source := folder / "walk.csv").write_text(f"a.x,a.y,a.z,b.x,b.y,b.z\n{rows}")
    checksum = hashlib.sha256(source.read_bytes()).hexdigest()
    project = Project(load(source, fps=20), Settings(seed=7))
    project.relabel("walk", 1, 20, "Wave")
    project.rater = "R1"
    project.relabel("walk", 21, 60, "Jog")
    project.save_as(folder / "p")
    source.write_text("changed")
    return Project.open(project.path), checksum


def test_the_record_outlasts_the_source_and_names_no_folder(made):
    project, checksum = made
    record = project.record()
    take = record["takes"]["walk"]
    assert (take["sha256"], take["fps_stated"]) == ({"walk.csv": checksum}, False)
    assert take["notes"] == list(project.recordings[0].notes)
    assert record["version"] == mocapseg.__version__
    assert record["tiers"]["behaviour"]["settings"]["seed"] == 7
    assert [(each["rater"], each["count"]) for each in record["edits"]] == [("", 1), ("R1", 1)]
    assert "private" not in json.dumps(record)


@pytest.mark.parametrize("format", EXPORT_FORMATS)
def test_every_export_keeps_it(made, format, tmp_path):
    project, checksum = made
    project.export(format, tmp_path)
    (path,) = tmp_path.glob("record*.json")
    assert json.loads(path.read_bytes()) == project.record()
    name, content = project.export_download(format)
    if name.endswith(".zip"):
        content = zipfile.ZipFile(io.BytesIO(content)).read(path.name)
    assert name.endswith((".csv", ".c3d")) or checksum.encode() in content


def test_the_methods_state_what_was_done_and_cite_only_that(made):
    text = made[0].methods()
    assert "1 take (4 s" in text and "labels of 3 s in 1 take" in text and "none of the" in text
    assert "Fox" not in text and "kappa" not in text

    project = fitted_project()
    project.rename(1, "Wave")
    for name, stop in (("A", 60), ("B", 72)):
        project.add_rater(name, label_table(["one"], [0], [stop], 20, "Wave"))
    take, frame, _ = project.spot_check(1).questions.iloc[0]
    project.answer_spot_check(take, frame, "Wave" * (project.segment_at(take, frame).behavior == 1))
    text = project.methods()
    assert "kappa of 0.80" in text and "right in 100%" in text and "all of the labelled" in text
    assert "Cohen, J. (1960)" in text and "Clopper, C. J." in text and "Fleiss" not in text


def test_the_citation_has_the_packages_version():
    text = (ROOT / "CITATION.cff").read_text("utf-8")
    assert re.findall("^version: (.*)", text, re.MULTILINE) == [mocapseg.__version__]
