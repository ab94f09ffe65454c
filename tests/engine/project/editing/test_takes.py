"""What belongs to a take: events, comments, a video and attributes. And removing a take."""

import shutil

import pandas as pd
import pytest

from engine.project import Project, ProjectError, Video, recent_projects
from engine.project.storage import sqlite
from mocap_io.errors import InputError
from mocap_io.labels import label_table
from tests.engine.project.samples import FPS, appearance, everything, fitted_project, rows, take


@pytest.fixture
def project(tmp_path):
    project = fitted_project()
    project.save_as(tmp_path / "study" / "work")
    return project


def video_at(path):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.touch()
    return path


def test_events_and_comments_are_edited_ordered_saved_and_undone(project):
    late = project.add_event("two", 5, "Clap")
    early = project.add_event("one", 41, "Heel strike", "left")
    project.edit_event(late, frame=21, comment="loud")
    note = project.add_comment("one", 21, 40, "Unsure")
    project.edit_comment(note, "Marker\nswapped")
    opened = Project.open(project.path)
    assert opened.events.loc[:, :"tier"].to_numpy().tolist() == [
        [early, "one", 41, 2.0, "Heel strike", "left", ""],
        [late, "two", 21, 1.0, "Clap", "loud", ""],
    ]
    assert opened.comments.to_numpy().tolist() == [
        [note, "one", 21, 40, 1, 2, "Marker\nswapped", ""]
    ]
    project.remove_event(early)
    project.remove_comment(note)
    assert (project.events["id"].tolist(), len(project.comments)) == ([late], 0)
    assert project.add_event("one", 1, "Start") not in (early, late)
    for _ in range(3):
        project.undo()
    assert everything(project) == everything(opened)


@pytest.mark.parametrize(
    "call",
    [
        lambda project: project.add_event("one", 121, "Clap"),
        lambda project: project.add_event("one", 1, " "),
        lambda project: project.edit_event(9, frame=1),
        lambda project: project.add_comment("one", 5, 4, "Text"),
        lambda project: project.add_comment("one", 1, 4, "x" * 10_001),
        lambda project: project.remove_comment(9),
        lambda project: project.set_video("one", "notes.txt"),
        lambda project: project.set_video("one", "a.mp4", float("nan")),
        lambda project: project.set_attributes({"one": {"label": "x"}}),
        lambda project: project.set_attributes({"one": {"a": "x"}, "three": {"a": "x"}}),
        lambda project: project.remove_takes(["one", "three"]),
    ],
)
def test_bad_input_changes_nothing(project, call):
    version = project.version
    with pytest.raises(InputError):
        call(project)
    assert project.version == version


def test_a_video_is_found_when_it_moves_with_the_project_or_stays_behind(project, tmp_path):
    video = video_at(tmp_path / "study" / "films" / "one.MP4")
    project.set_video("one", video, -0.25)
    project.set_video("one", video)
    assert project.history["description"].tolist() == ["Change the video of one"]
    alone = shutil.copy(project.path, tmp_path)
    assert Project.open(alone).videos == {"one": Video(video, -0.25)}
    moved = project.path.parent.rename(tmp_path / "moved")
    opened = Project.open(moved / "work.mocapseg")
    assert opened.videos == {"one": Video(moved / "films" / "one.MP4", -0.25)}
    opened.set_video("one", None)
    assert not Project.open(opened.path).videos


def test_moved_videos_are_told_apart_by_their_folders_and_never_guessed(project, tmp_path):
    project.set_video("one", tmp_path / "old" / "p1" / "cam.mp4", 2)
    project.set_video("two", tmp_path / "old" / "p2" / "cam.mp4")
    video_at(tmp_path / "unclear" / "cam.mp4")
    assert project.relocate_videos(tmp_path / "unclear") == []
    first = video_at(tmp_path / "new" / "p1" / "cam.mp4")
    assert project.relocate_videos(tmp_path / "new") == ["one"]
    videos = Project.open(project.path).videos
    assert videos["one"] == Video(first, 2) and not videos["two"].found


def test_a_file_that_names_something_else_as_a_video_is_refused(project):
    project._autosave.commit(lambda now: now.but(videos={1: Video(project.path.with_name("key"))}))
    with pytest.raises(ProjectError, match="key is named as a video"):
        Project.open(project.path)


def test_attributes_are_set_cleared_saved_and_undone(project):
    project.set_attributes({"one": {"performer": "p1", "age": 30}})
    project.set_attributes(pd.DataFrame({"recording": ["one", "two"], "age": [None, 41]}))
    expected = {"one": {"performer": "p1", "age": ""}, "two": {"performer": "", "age": "41"}}
    assert Project.open(project.path).attributes.to_dict("index") == expected
    project.undo()
    assert project.attributes["age"].tolist() == ["30", ""]


@pytest.mark.parametrize(
    "text",
    [
        "performer,Recording,dose\np1,one,05\np2,two,1.50\np3,nine,2\n",
        "file;performer;dose\nC:\\data\\ONE.c3d;p1;05\ndata/two.bvh;p2;1.50\nnine;p3;2\n",
        "trial\tperformer\tdose\none\tp1\t05\ntwo\tp2\t1.50\nnine\tp3\t2\n",
    ],
)
def test_attributes_are_read_from_a_table_as_text(project, tmp_path, text):
    (path := tmp_path / "takes.csv").write_text(text)
    assert project.import_attributes(path) == ("nine: not in the project, so left out.",)
    assert project.attributes.to_dict("list") == {"performer": ["p1", "p2"], "dose": ["05", "1.50"]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("recording,group\none,a\none,b\n", "line 3: one has other values"),
        ("recording,group\nnine,a\n", "none of the project's takes"),
        ("recording,group,group\none,a,b\n", "a different column"),
    ],
)
def test_a_bad_table_of_attributes_is_refused(project, tmp_path, text, message):
    (path := tmp_path / "takes.csv").write_text(text)
    with pytest.raises(InputError, match=f"takes.csv.*{message}"):
        project.import_attributes(path)


def test_removing_takes_can_be_undone_with_all_that_they_had(project, tmp_path):
    project.relabel("one", 1, 5, "Wave")
    project.add_event("one", 3, "Clap")
    project.set_attributes({"one": {"performer": "p1"}})
    project.set_video("one", tmp_path / "one.mp4")
    project.set_reference(label_table(["one"], [0], [9], FPS, ["x"]))
    before, others = everything(project), rows(project, "two")
    project.remove_takes(["one"])
    assert rows(project, "two") == others
    assert (len(project.events), project.videos, project.reference) == (0, {}, None)
    assert [take.name for take in project.segmentation.takes] == ["two"]
    assert recent_projects(project.path.parent)[0].takes == 1
    project.remove_takes(["two"])
    opened = Project.open(project.path)
    assert (opened.recordings, opened.segmentation, opened.group_count) == ((), None, 0)
    assert [opened.undo(), opened.undo()] == ["Remove two", "Remove one"]
    assert everything(opened) == before and len(opened.reference) == 1


def test_a_removed_take_comes_back_beside_a_new_one_of_its_name(project):
    before = rows(project, "one")
    project.remove_takes(["one"])
    assert project.add_takes([take("one", 50)]) == ["one"]
    project.undo()
    assert (rows(project, "one (2)"), rows(project, "one")) == (before, [(1, 50, "")])


@pytest.mark.parametrize("removed_first", [False, True])
def test_a_take_removed_permanently_leaves_the_file(project, removed_first):
    others = rows(project, "two")
    project.remove_takes(["one"] * removed_first)
    project.remove_takes(["one"], permanently=True)
    project.undo()
    assert rows(project, "two") == others
    assert appearance(Project.open(project.path)) == appearance(project)
    with sqlite.reading(project.path) as reader:
        assert "take/1" not in reader.stamps()
