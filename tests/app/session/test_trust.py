"""What the page does on a person's behalf replaces nothing in silence, and can be undone."""

import io
import zipfile
from dataclasses import replace

import pytest

from app.session import (
    actions,
    annotating,
    corrections,
    editing,
    history,
    importing,
    label_import,
    propagation,
    results,
    videos,
)
from app.session.permissions import Visitor
from app.views import labels as topics
from engine.project import Project
from mocap_io.errors import InputError
from mocap_io.labels import Media
from tests.app.session.tabs import Tab, table
from tests.engine.project.samples import fitted_project, rows, take

HEADER = "recording,start_frame,end_frame,label\n"


@pytest.fixture
def tab(tmp_path):
    tab = Tab(Visitor(projects_folder=tmp_path))
    tab.switch_to(fitted_project(tmp_path))
    yield tab
    tab.close()


def load(tab, content, use, name="labels.csv", **more):
    tab.drop({name: content})
    label_import.import_labels(tab, use, {}, **more)


def own(project):
    return project.examples[["recording", "start_frame", "end_frame", "label"]].values.tolist()


def propagate(tab, join=True):
    propagation.plan_propagation(tab, tab.tier)
    return propagation.apply_propagation(tab, None, join)


def test_labels_wait_for_their_use_and_then_arrive_unchanged_until_they_are_spread(tab):
    tab.drop({"labels.csv": f"{HEADER}one,1,4,\none,5,25,Walk\none,26,120,\n"})
    assert (tab.events, tab.project.undo_description) == ([("choose_import", {})], None)
    label_import.import_labels(tab, "labels", {})
    editing.relabel(tab, "one", 100, 110, "Box")
    assert topics.guesses(tab)["awaitsSpreading"] and propagate(tab) is None
    assert own(tab.project) == [["one", 5, 25, "Walk"], ["one", 101, 110, "Box"]]
    assert tab.project.segments["label"].tolist().count("Walk") == 1
    assert propagate(tab, join=False)["changed"] and not tab.project.awaits_spreading


def test_blanks_mean_none_only_if_the_form_says_so(tab):
    load(tab, f"{HEADER}one,5,25,Walk\n", "pins", complete=True)
    assert rows(tab.project, "one") == [(1, 4, ""), (5, 25, "Walk"), (26, 120, "")]
    assert topics.complete(tab) == [{"take": "one", "start": 0, "stop": 120}]
    load(tab, f"{HEADER}one,5,35,Walk\n", "reference", complete=True)
    assert tab.project.score().hamming == pytest.approx(10 / 120)


def test_a_second_reference_adds_to_the_first_and_says_what_it_replaces(tab):
    load(tab, f"{HEADER}one,1,10,A\n", "reference")
    load(tab, f"{HEADER}two,1,10,B\n", "reference")
    assert not any("Replaced" in notice for notice in tab.notices)
    load(tab, f"{HEADER}one,1,10,C\n", "reference")
    assert any("Replaced the reference labels of one" in notice for notice in tab.notices)
    history.undo(tab)
    assert tab.project.reference["label"].tolist() == ["A", "B"]


def test_a_video_and_its_offset_outlast_label_files_and_stray_videos(tab):
    tab.drop({"one.mp4": "right"})
    videos.set_video_offset(tab, ["one"], 1.5)
    kept = tab.project.videos
    tab.drop({"holiday.mp4": "wrong"}, take="one")
    assert "one keeps one.mp4" in tab.notices[-1]
    for name in ("one.mp4", "holiday.mp4"):
        videos.link_media(tab, {"one": Media(name, 0.0)}, missing_too=True)
    assert tab.project.videos == kept
    tab.drop({"other.mp4": "chosen"}, "video", "one")
    assert "Replaced one.mp4 by other.mp4" in tab.notices[-1]
    history.undo(tab)
    assert tab.project.videos == kept


def test_accepting_keeps_the_persons_frames_and_is_one_step_with_the_rejections(tab):
    editing.relabel(tab, "one", 10, 20, "Mine")
    yes, no = {"take": "one", "start": 0, "stop": 30}, {"take": "two", "start": 100, "stop": 120}
    assert editing.decide(tab, "Walk", [yes], [no])
    assert not editing.decide(tab, "Walk", [yes], [no])
    propagate(tab)
    assert [row[3] for row in own(tab.project)] == ["Walk", "Mine", "Walk"]
    assert "Walk" not in {label for _, end, label in rows(tab.project, "two") if end > 100}
    history.undo(tab)
    assert (len(own(tab.project)), len(tab.project.rejections)) == (1, 0)


def test_a_lasso_says_how_much_of_it_was_the_persons_own(tab):
    editing.relabel(tab, "one", 10, 20, "Mine")
    assert editing.name_moments(tab, [("one", 0, 30)], "Walk", overwrite=False) == 0.5
    editing.name_moments(tab, [("one", 0, 30)], "Walk", overwrite=True)
    assert own(tab.project) == [["one", 1, 30, "Walk"]]


def test_a_typed_frame_is_the_first_of_a_start_and_the_last_of_an_end(tab):
    editing.retime_boundary(tab, "one", 40, "#30", is_end=True)
    editing.retime_boundary(tab, "one", 80, "#91")
    assert [row[:2] for row in rows(tab.project, "one")] == [(1, 30), (31, 90), (91, 120)]


def test_redo_brings_the_propagation_even_if_undo_came_before_it(tab):
    editing.relabel(tab, "one", 0, 30, "Walk")
    history.undo(tab)
    history.redo(tab)
    assert topics.corrections(tab)["count"] == 2 and propagate(tab)
    spread = rows(tab.project, "two")
    history.undo(tab)
    history.redo(tab)
    assert (topics.corrections(tab)["count"], rows(tab.project, "two")) == (2, spread)


def test_undoing_another_tabs_edit_says_so(tab):
    editing.relabel(tab, "one", 0, 30, "Walk")
    Project.open(tab.project.path).rename(2, "Theirs")
    tab.project.refresh()
    history.undo(tab)
    history.undo(tab)
    assert len(tab.notices) == 1 and "to Theirs”, from another tab" in tab.notices[0]


def test_removing_the_take_with_the_examples_warns(tab):
    editing.relabel(tab, "one", 0, 30, "Walk")
    corrections.remove_takes(tab, ["one"])
    assert "all your examples of Walk" in tab.notices[-1]


def test_files_dropped_with_a_project_go_into_it(tab, tmp_path):
    saved = Project([replace(take("old"), source="old.csv")]).save_copy(tmp_path / "study")
    files = {"new.csv": table(), "old.csv": table(), "old.mp4": "film"}
    tab.drop({"study.mocapseg": saved.read_bytes(), **files})
    assert [each.name for each in tab.project.recordings] == ["old", "new"]
    assert list(tab.project.videos) == ["old"]


def test_a_persons_takes_replace_the_demo_and_keep_its_ethogram(tab):
    importing.open_demo(tab)
    tab.project.add_behavior("Groom", key="g")
    tab.project.add_tier("gaze", manual=True).add_behavior("Up")
    tab.drop({"mine.csv": table()})
    assert [each.name for each in tab.project.recordings] == ["mine"]
    assert [(e.name, e.tier) for e in tab.project.ethogram] == [
        ("Groom", "behaviour"),
        ("Up", "gaze"),
    ]
    assert tab.project.behaviors[0].key == "g" and tab.project.tier("gaze").manual


@pytest.mark.parametrize("format", ["csv", "frames", "elan", "c3d"])
def test_the_page_takes_back_its_own_zip(tab, format):
    tab.project.relabel("one", 5, 25, "Walk")
    tab.project.add_event("two", 7, "Clap")
    results.use_checked_only(tab, True)
    download = actions.export(tab, format)
    assert download["name"].endswith(".zip")
    tab.switch_to(Project([take("one"), take("two")]))
    load(tab, download["content"], "labels", download["name"])
    assert (len(tab.project.recordings), own(tab.project)) == (2, [["one", 5, 25, "Walk"]])


def test_a_zip_that_is_damaged_or_too_large_is_refused(tmp_path):
    tab, packed = Tab(Visitor(projects_folder=tmp_path, max_upload_bytes=10_000)), io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("walk.csv", "0" * 20_000)
    for content, cause in {packed.getvalue(): "limit", packed.getvalue()[:60]: "damaged"}.items():
        with pytest.raises(InputError, match=cause):
            tab.drop({"takes.zip": content})
    tab.close()


def test_a_step_after_stop_goes_on_from_the_run(tab):
    tab.switch_to(Project([take("one"), take("two")]))
    actions.change_settings(tab, recipe="paper", chains=1)
    for iteration in (1, 2):
        actions.step(tab)
        assert tab.sampling.runner.wait().iteration == iteration
        actions.stop(tab)
        assert tab.sampling.runner.wait().status == "stopped"


def test_shortest_bouts_are_typed_in_the_ethogram(tab):
    annotating.edit_behavior(tab, 1, "shortest_bout_s", "1,5 s")
    assert tab.project.behavior(1).shortest_bout_s == 1.5
    with pytest.raises(InputError, match="not a number of seconds"):
        annotating.edit_behavior(tab, 1, "shortest_break_s", "-1")
