"""Attaching videos to takes, and deciding which video files a tab may be served."""

import hashlib
import os
import re
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from app.session.history import telling_losses
from app.session.session import Session
from app.session.video_names import folded, match_videos
from engine.project import VIDEO_SUFFIXES
from mocap_io.errors import InputError
from mocap_io.labels import Media
from mocap_io.recording import Recording
from mocap_io.utils.names import listed

MAX_SEARCHED_FOLDERS = 5000


class _Dropped:
    """The videos that were dropped on a tab: where each arrived, and where it is now."""

    def __init__(self) -> None:
        self.places: dict[Path, Path] = {}


def is_video(path: Path) -> bool:
    """Whether `path` has a video's suffix."""
    return path.suffix.lower() in VIDEO_SUFFIXES


def video_file(session: Session, take: str) -> Path:
    """The file to serve as the video of `take`.

    Raises:
        InputError: unless the project names it, it is a video, and the visitor may read it.
    """
    if not (video := session.project.videos.get(take)):
        raise InputError(f"{take} has no video.")
    if not (file := _readable(session, video.path)):
        # One message for both, so that a guest learns nothing of files outside the shared folder.
        raise InputError(f"{video.path.name} is no longer where it was.")
    return file


def check_video(session: Session, take: str) -> None:
    """Raise InputError if the video of `take` cannot be served."""
    video_file(session, take)


def attach_video(session: Session, take: str, path: str | None) -> None:
    """Make the file at `path` on the server the video of `take`, or with None, detach it."""
    file = None if path is None else _readable(session, session.visitor.resolve(path))
    if path is not None and not file:
        raise InputError(f"{path}: there is no video here. Use {', '.join(VIDEO_SUFFIXES)}.")
    with telling_losses(session):
        session.project.set_video(take, file)


def set_video_offset(session: Session, takes: list[str], offset: float) -> None:
    """Say that these takes begin `offset` seconds into their videos."""
    project = session.project
    with project.grouped_edits("Set the offset"):
        for take in project.videos.keys() & takes:
            project.set_video(take, project.videos[take].path, offset)


def find_videos(session: Session, path: str) -> None:
    """Look in the folder at `path`, and below it, for the video of each take that lacks one."""
    with session.working("Looking for videos"):
        found = attach_from(session, [session.visitor.resolve(path)], session.project.recordings)
    if not found:
        raise InputError(f"{path}: no video here is named like a take that lacks one.")
    session.notify(f"Found the video of {listed(found)}.")


def attach_from(session: Session, paths: Iterable[Path], takes: Sequence[Recording]) -> list[str]:
    """Give those of `takes` that lack a video the one of their name, and return their names.

    `paths` are folders to look in, with those below them, or files to look beside.
    """
    videos = session.project.videos
    lacking = [
        take
        for take in takes
        if take.name not in videos or not _readable(session, videos[take.name].path)
    ]
    places = {(path, True) if path.is_dir() else (path.parent, False) for path in paths}
    files = [file for place in sorted(places) for file in _videos_in(*place)]
    files = [file for file in dict.fromkeys(files) if _readable(session, file)]
    return _attach(session, _matches(session, lacking, files))


def attach_dropped(
    session: Session, files: Sequence[Path], added: Sequence[Recording], chosen: str | None
) -> None:
    """Attach the dropped video `files` by name, and give takes just `added` those dropped before.

    If one video was dropped and no take has its name, it goes to the take `chosen`, unless
    that has one.
    """
    project, places = session.project, session.part(_Dropped).places
    places |= {file: file for file in files}
    matches = _matches(session, added, list(places)) | _matches(session, project.recordings, files)
    unused = [file for file in files if file not in matches.values()]
    if chosen and len(files) == len(unused) == 1:
        file, own = unused.pop(), project.videos.get(chosen)
        is_converted = own and folded(file.stem) == folded(f"converted {own.path.stem}")
        if own and _readable(session, own.path) and not is_converted:
            session.notify(
                f"{file.name}: no take has this name, and {chosen} keeps {own.path.name}. To "
                "replace that, use Choose a video in the menu under it.",
                "warning",
            )
        else:
            matches[chosen] = file
    if attached := _attach(session, matches):
        session.notify(f"Attached a video to {listed(attached)}.")
    if unused:
        session.notify(
            f"{listed([file.name for file in unused])}: no take has this name. Add the take, or "
            "choose one and drop its video alone.",
            "warning",
        )


def attach_upload(session: Session, take: str, file: Path) -> None:
    """Make the uploaded `file` the video of `take`, whatever its name."""
    if not is_video(file):
        raise InputError(f"{file.name}: not a video. Use {', '.join(VIDEO_SUFFIXES)}.")
    session.part(_Dropped).places[file] = file
    _attach(session, {take: file})


def link_media(session: Session, media: Mapping[str, Media], missing_too: bool) -> None:
    """Attach the videos that a label file names, with their offsets.

    A video of that name that the take has already, or that was dropped, comes before the path in
    the file. One that cannot be found is linked only with `missing_too`. An offset that is set
    already stays, and so does a video that is there.
    """
    project = session.project
    dropped = {folded(file.name): file for file in session.part(_Dropped).places}
    for take, (given, offset) in media.items():
        path, own = Path(given), project.videos.get(take)
        name = folded(re.split(r"[\\/]", given)[-1])
        is_same = own and folded(own.path.stem) == Path(name).stem
        if own and own.offset:
            if is_same and abs(own.offset - offset) >= 0.001:
                session.notify(
                    f"The video of {take} keeps its offset of {own.offset:g} s; the label file "
                    f"gives {offset:g} s."
                )
            offset = own.offset
        if own and is_same:
            project.set_video(take, own.path, offset)
        elif name in dropped and not (own and _readable(session, own.path)):
            project.set_video(take, _kept(session, dropped[name]), offset)
        elif own or not is_video(path) or path.drive.startswith("\\\\"):
            continue  # looking at a network path would make Windows log in to its machine
        elif session.uploads.holds(path):
            continue
        elif missing_too or _readable(session, path):
            project.set_video(take, path, offset)


def _readable(session: Session, path: Path) -> Path | None:
    """The real place of a video that the visitor may read. A link may lead to any kind of file."""
    with suppress(OSError, ValueError):
        if is_video(path) and session.visitor.may_read(path):
            real = Path(os.path.realpath(path))
            return real if is_video(real) and real.is_file() else None
    return None


def _videos_in(folder: Path, below: bool) -> Iterator[Path]:
    walk = zip(range(MAX_SEARCHED_FOLDERS if below else 1), os.walk(folder), strict=False)
    for _, (parent, folders, names) in walk:
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        yield from filter(is_video, (Path(parent, name) for name in sorted(names)))


def _matches(
    session: Session, takes: Iterable[Recording], files: Sequence[Path]
) -> dict[str, Path]:
    videos = session.project.videos
    missing = {take for take, video in videos.items() if not _readable(session, video.path)}
    return match_videos(takes, files, {take: video.path for take, video in videos.items()}, missing)


def _attach(session: Session, matches: Mapping[str, Path]) -> list[str]:
    places = {take: _kept(session, file) for take, file in matches.items()}
    with session.project.grouped_edits("Attach videos"):
        for take, place in places.items():
            session.project.set_video(take, place)
    return sorted(matches)


def _kept(session: Session, file: Path) -> Path:
    """A lasting place for `file`. Uploads end with the tab, so they move beside the projects."""
    places = session.part(_Dropped).places
    if places.get(file) != file:
        return places.get(file, file)
    try:
        with session.working(f"Storing {file.name}"):
            with file.open("rb") as content:
                digest = hashlib.file_digest(content, "sha256").hexdigest()[:16]
            place = session.visitor.projects_folder / "videos" / digest / file.name
            place.parent.mkdir(parents=True, exist_ok=True)
            # A move between disks is a copy, which may be cut short.
            Path(shutil.move(file, place.with_name(f".{session.token}"))).replace(place)
    except OSError as error:
        raise InputError(
            f"{file.name}: the server cannot store it ({error.strerror}); free some space."
        ) from error
    places[file] = place
    return place
