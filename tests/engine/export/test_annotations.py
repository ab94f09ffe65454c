"""Tiers, events, comments, videos and attributes go out in exports and come back in."""

import pandas as pd
import pympi
import pytest

from engine.project import Project
from mocap_io.labels import read_annotations
from tests.engine.project.samples import fitted_project, labels_by_frame, take


@pytest.fixture
def project(tmp_path):
    project = fitted_project()
    project.set_description(project.rename(3, "Jog"), "Both feet leave the floor")
    project.add_behavior("Never seen", "#123456", "z")
    gaze = project.add_tier("gaze", manual=True)
    gaze.relabel("one", 11, 70, "Up; then down")
    gaze.add_comment("one", 21, 30, "Unsure")
    project.add_comment("two", 5, 50, "Marker swapped")
    project.add_event("two", 41, "Clap", "loud")
    project.set_video("one", tmp_path / "one.mp4", 1.5)
    project.set_attributes({"one": {"performer": "p1"}, "two": {"performer": "=p2"}})
    return project


def imported(project, format, folder):
    project.export(format, folder)
    fresh = Project(project.recordings)
    fresh.import_annotations(read_annotations(folder, fresh.recordings))
    return fresh


@pytest.mark.parametrize("format", ["csv", "elan", "boris"])
def test_everything_that_a_format_holds_comes_back(project, tmp_path, format):
    fresh = imported(project, format, tmp_path / "out")
    assert fresh.tiers == project.tiers
    for name in project.tiers:
        assert labels_by_frame(fresh.tier(name)) == labels_by_frame(project.tier(name))
    assert [b.id for b in fresh.behaviors if not b.name] == [1, 2]
    for table in ("events", "comments"):
        ours, theirs = (getattr(p, table).drop(columns="id") for p in (project, fresh))
        pd.testing.assert_frame_equal(theirs, ours)
    assert fresh.attributes.equals(project.attributes)
    if format != "csv":
        assert fresh.videos == project.videos
        assert {e[:3:2] for e in fresh.ethogram} == {e[:3:2] for e in project.ethogram}
    fresh.import_annotations(read_annotations(tmp_path / "out", fresh.recordings))
    assert (fresh.tiers, len(fresh.events), len(fresh.comments)) == (project.tiers, 1, 2)


def test_elan_gets_tiers_of_their_names_and_the_video(project, tmp_path):
    document = pympi.Elan.Eaf(str(project.export("elan", tmp_path)[0]))
    assert document.get_annotation_data_for_tier("gaze") == [(500, 3500, "Up; then down")]
    assert "behaviour" in document.get_tier_names()
    assert document.media_descriptors[0]["TIME_ORIGIN"] == "1500"


def test_one_tier_is_exported_like_a_project_with_no_others(project, tmp_path):
    project.set_attributes({"one": {"performer": ""}, "two": {"performer": ""}})
    project.tier("gaze").export("csv", tmp_path)
    assert (tmp_path / "segments.csv").read_text().splitlines()[:3] == [
        "recording,start_frame,end_frame,start_s,end_s,label",
        "one,1,10,0.0,0.5,",
        "one,11,70,0.5,3.5,Up; then down",
    ]


def test_an_elan_tier_keeps_its_name_through_a_project_with_no_other(tmp_path):
    document = pympi.Elan.Eaf()
    document.add_tier("Gestures")
    document.add_annotation("Gestures", 500, 1500, "Wave")
    document.to_file(str(tmp_path / "one.eaf"))
    project = Project([take("one")])
    project.import_annotations(read_annotations(tmp_path / "one.eaf", project.recordings))
    again = pympi.Elan.Eaf(str(project.export("elan", tmp_path / "out")[0]))
    assert again.get_annotation_data_for_tier("Gestures") == [(500, 1500, "Wave")]


def test_an_export_says_what_it_cannot_hold(project):
    project.export_download("frames", notes=(notes := []))
    assert len(notes) == 1 and "point events" in notes[0]


def test_the_ethogram_of_a_boris_project_is_imported_without_its_events(project, tmp_path):
    fresh = Project()
    fresh.import_ethogram(project.export("boris", tmp_path)[0])
    assert ("Never seen", "#123456", "", "z", "behaviour", False, 0, 0) in fresh.ethogram
    assert fresh.ethogram[-1].name == "Clap"
