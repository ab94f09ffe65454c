"""Attaching videos, keeping them, and which files may be served as one."""

import pytest

from app.session import importing, videos
from app.session.permissions import Sharing, Visitor
from app.session.shared_videos import with_own_videos
from engine.project import Project
from mocap_io.errors import InputError
from mocap_io.labels import Media
from tests.app.session.tabs import Tab, table


@pytest.fixture
def folder(tmp_path):
    for name, content in {
        "shared/walk.csv": table(),
        "shared/run.csv": table(),
        "shared/film/walk.mp4": "walk",
        "shared/notes.txt": "notes",
        "private/run.mp4": "secret",
    }.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(content)
    return tmp_path


@pytest.fixture
def owner(folder):
    tab = Tab(Visitor(projects_folder=folder / "projects"))
    yield tab
    tab.close()


@pytest.fixture
def guest(folder, owner):
    tab = Tab(Sharing("password", folder / "shared", 10_000).guest("guest", owner.visitor))
    yield tab
    tab.close()


def served(tab, take):
    return videos.video_file(tab, take).read_text()


def test_a_folder_brings_its_videos_and_a_moved_one_is_found_with_its_offset(owner, folder):
    importing.add_path(owner, str(folder / "shared"))
    assert list(owner.project.videos) == ["walk"]
    videos.set_video_offset(owner, ["walk", "run"], 1.5)
    (folder / "shared/film").rename(folder / "elsewhere")
    with pytest.raises(InputError, match="no longer where it was"):
        served(owner, "walk")
    videos.find_videos(owner, str(folder / "elsewhere"))
    assert served(owner, "walk") == "walk"
    assert owner.project.videos["walk"].offset == 1.5


def test_dropped_videos_find_their_takes_in_any_order_and_outlast_the_tab(owner):
    owner.drop({"walk.mp4": "walk", "stray.mp4": "stray"})
    assert "no take has this name" in owner.notices[-1]
    owner.drop({"walk.csv": table(), "run.csv": table(), "sit.csv": table(), "RUN.webm": "run"})
    owner.drop({"camera 1.mov": "sit"}, take="sit")
    path = owner.project.path
    owner.close()
    kept = {take: video.path.read_text() for take, video in Project.open(path).videos.items()}
    assert kept == {"walk": "walk", "run": "run", "sit": "sit"}


def test_a_label_file_gives_the_offset_of_a_video_that_was_dropped(owner):
    owner.drop({"walk.csv": table(), "run.csv": table(), "cam.mp4": "cam", "other.mp4": ""})
    videos.link_media(owner, {"walk": Media("C:\\films\\cam.mp4", 2.0)}, missing_too=False)
    assert served(owner, "walk") == "cam"
    assert owner.project.videos["walk"].offset == 2.0


def test_the_takes_that_a_server_shares_bring_their_videos_and_no_others(folder):
    (folder / "shared/film/diary.mp4").write_text("secret")
    owner = with_own_videos(Visitor((folder / "shared",), folder / "projects"))
    tab = Tab(Sharing("password", None, 10_000).guest("guest", owner))
    importing.start(tab, None)
    assert served(tab, "walk") == "walk"
    tab.project.set_video("run", folder / "shared/film/diary.mp4")
    with pytest.raises(InputError):
        served(tab, "run")
    tab.close()


def test_a_guest_is_served_nothing_outside_the_shared_folder_whatever_a_project_names(
    guest, folder
):
    importing.add_path(guest, ".")
    assert served(guest, "walk") == "walk"
    (folder / "shared/out.mp4").symlink_to(folder / "private/run.mp4")
    messages = set()
    for path in ("private/run.mp4", "private/absent/run.mp4", "shared/../private/run.mp4"):
        guest.project.set_video("run", folder / path)
        with pytest.raises(InputError) as refusal:
            served(guest, "run")
        messages.add(str(refusal.value))
    assert len(messages) == 1  # whether the file exists stays hidden
    guest.project.set_video("run", folder / "shared/out.mp4")
    with pytest.raises(InputError):
        served(guest, "run")
    with pytest.raises(InputError, match="outside the shared folder"):
        videos.attach_video(guest, "run", "out.mp4")
    with pytest.raises(InputError, match="outside the shared folder"):
        videos.find_videos(guest, "../private")


def test_only_videos_are_served_even_to_the_owner(owner, folder):
    importing.add_path(owner, str(folder / "shared"))
    for name, target in {"a.mp4": folder / "shared/notes.txt", "b.mp4": owner.project.path}.items():
        (folder / name).symlink_to(target)
        owner.project.set_video("run", folder / name)
        with pytest.raises(InputError):
            served(owner, "run")
    with pytest.raises(InputError, match="has no video"):
        served(owner, "../private/run.mp4")
