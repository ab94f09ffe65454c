"""Files that are dropped or chosen on the page: telling their kinds apart, and using each."""

import base64
from collections import defaultdict
from collections.abc import Collection, Mapping
from contextlib import suppress
from functools import partial
from itertools import islice
from pathlib import Path, PureWindowsPath

from app.session import archives, importing, label_import, questions, reliability, videos
from app.session.history import telling_losses
from app.session.session import Session
from app.session.video_names import folded
from engine.project import VIDEO_SUFFIXES, is_project
from mocap_io.errors import InputError
from mocap_io.labels import LABEL_SUFFIXES, is_label_file
from mocap_io.lazy_recording import with_fields
from mocap_io.loading import SUFFIXES
from mocap_io.recording import Recording
from mocap_io.text import read_table
from mocap_io.utils.names import listed, without_scorer

FOLDER_SUFFIXES = tuple(
    dict.fromkeys([*SUFFIXES, *LABEL_SUFFIXES, *VIDEO_SUFFIXES, ".toml", ".bin"])
)
TAKE_HEADINGS = ("recording", "take", "file", "filename", "name")
MAX_ATTRIBUTE_BYTES = 2_000_000
_KINDS = {".toml": "landmarks", ".asf": "skeletons", ".bin": "buffers"}


def upload(session: Session, drop: int, name: str, offset: int, data: str) -> None:
    """Store the base64 `data` at `offset` in the file `name` of the drop with this number."""
    session.uploads.receive(drop, name, offset, base64.b64decode(data))


def add_dropped(
    session: Session, drop: int, names: list[str], purpose: str, take: str | None = None
) -> None:
    """Use files that have been uploaded.

    Args:
        session: the tab that they came to.
        drop: the number under which they were uploaded.
        names: their names, with any folders.
        purpose: `takes` for files of any kind; or else what they were asked for as: `video`,
            `attributes`, `ethogram`, `raters` or `labels`.
        take: the take at the playhead, which gets a video whose name fits none.
    """
    files = session.uploads.paths(drop, names)
    in_folders = session.uploads.paths(drop, [name for name in names if "/" in name])
    for archive in [file for file in files if file.suffix.lower() == ".zip"]:
        suffixes = (*LABEL_SUFFIXES, ".c3d") if purpose == "labels" else FOLDER_SUFFIXES
        unpacked = archives.unpack(session.uploads, drop, archive, suffixes)
        files.remove(archive)
        files, in_folders = files + unpacked, in_folders + unpacked
    if purpose == "takes" and (projects := list(filter(is_project, files))):
        files, take = _open_project(session, projects, files), None
    with telling_losses(session):
        _use(session, files, set(in_folders), purpose, take)


def _open_project(session: Session, projects: list[Path], files: list[Path]) -> list[Path]:
    """Open the first of the `projects`, and return those of the `files` that it is to get."""
    importing.open_copy(session, projects[0])
    if others := [file.name for file in projects[1:]]:
        session.notify(f"Not opened, as a tab shows one project: {listed(others)}.", "warning")
    sources = {PureWindowsPath(take.source).name for take in session.project.recordings}
    if known := [file.name for file in files if file.name in sources]:
        session.notify(f"Not added, as the project has takes from them: {listed(known)}.")
    return [file for file in files if file not in projects and file.name not in known]


def _use(
    session: Session, files: list[Path], in_folders: set[Path], purpose: str, take: str | None
) -> None:
    if purpose == "takes":
        return _add_any(session, files, in_folders, take)
    if purpose == "labels":
        return label_import.offer(session, files)
    if purpose == "raters":
        return reliability.add_raters(session, files)
    for file in files:
        if purpose == "ethogram":
            session.labels.import_ethogram(file)
        elif purpose == "attributes":
            _add_attributes(session, file)
        elif purpose == "video" and take:
            videos.attach_upload(session, take, file)


def _add_any(
    session: Session, files: list[Path], in_folders: set[Path], chosen: str | None
) -> None:
    present = {folded(take.name) for take in session.project.recordings}
    known = present | {
        folded(name) for file in files for name in (file.stem, without_scorer(file.stem))
    }
    kinds = defaultdict(list)
    for file in files:
        kind = "labels" if _is_labeled_copy(file, present) else _kind(file, known)
        # A folder's text files were sent only because they might hold labels.
        if kind != "takes" or file not in in_folders or file.suffix.lower() in SUFFIXES:
            kinds[kind].append(file)
    for file in kinds["landmarks"]:
        session.reading["landmarks"] = file
        session.notify(f"{file.name} will name the landmarks of takes added from now on.")

    improved = session.uploads.match_skeletons(files)
    _read_again(session, improved)
    added = _add_takes(session, kinds["takes"] + [f for f in improved if f in session.unread])
    if kinds["skeletons"] and not kinds["takes"] and not improved:
        names = [file.name for file in kinds["skeletons"]]
        session.notify(f"Kept {listed(names)}. A skeleton has no motion: now add its AMC takes.")
    if kinds["buffers"] and not kinds["takes"]:
        session.notify(f"{kinds['buffers'][0].name}: drop it together with its .gltf.", "error")
    if kinds["takes"]:
        chosen = added[0].name if len(added) == 1 else None
    videos.attach_dropped(session, kinds["videos"], added, chosen)
    if not questions.may_be_joined(session, added):  # The takes' names are final.
        for file in kinds.pop("attributes", ()):
            _add_attributes(session, file)
    questions.ask(session, added, partial(_add_about_takes, session, kinds))


def _add_about_takes(session: Session, kinds: Mapping[str, list[Path]]) -> None:
    """These files depend on the takes' names and frame rates."""
    for file in kinds["attributes"]:
        _add_attributes(session, file)
    for file in kinds["ethograms"]:
        session.labels.import_ethogram(file)
    if kinds["labels"]:
        label_import.offer(session, kinds["labels"])


def _kind(file: Path, take_names: Collection[str]) -> str:
    suffix = file.suffix.lower()
    if videos.is_video(file):
        return "videos"
    if file.name.lower() == "ethogram.csv":
        return "ethograms"
    if suffix in LABEL_SUFFIXES and is_label_file(file):
        return "labels"
    if suffix in (".csv", ".tsv", ".txt") and _holds_attributes(file, take_names):
        return "attributes"
    return _KINDS.get(suffix, "takes")


def _is_labeled_copy(file: Path, take_names: Collection[str]) -> bool:
    """Whether a file is our own C3D export of one of these takes."""
    if file.suffix.lower() != ".c3d" or folded(file.stem) not in take_names:
        return False
    from mocap_io.labels.writers.c3d import is_our_copy

    return is_our_copy(file)


def _holds_attributes(file: Path, take_names: Collection[str]) -> bool:
    """Whether a table has a row for each take, where a take has one for each frame."""
    if file.stat().st_size > MAX_ATTRIBUTE_BYTES:
        return False
    with suppress(InputError):
        table = read_table(file, TAKE_HEADINGS)
        headings = [name.lower() for name in table.header]
        at = next((headings.index(name) for name in TAKE_HEADINGS if name in headings), None)
        keys = [folded(row.cells[at or 0]) for row in islice(table.rows(), 200)]
        # Frame numbers in a first column may happen to be the names of takes.
        named = [key for key in keys if at is not None or not key.replace(".", "").isdecimal()]
        is_about_takes = any(
            key in take_names or PureWindowsPath(key).stem in take_names for key in named
        )
        return is_about_takes and 2 * len(set(keys)) > len(keys)
    return False


def _add_attributes(session: Session, file: Path) -> None:
    for note in session.project.import_attributes(file):
        session.notify(note, "warning")
    session.notify(f"Read the takes' attributes from {file.name}. The Data tab lists them.")


def _add_takes(session: Session, files: list[Path]) -> list[Recording]:
    if not files:
        return []
    takes = importing.read_takes(session, files)
    read = {Path(take.source) for take in takes}
    session.unread = [file for file in dict.fromkeys([*session.unread, *files]) if file not in read]
    return importing.add_takes(session, takes)


def _read_again(session: Session, files: list[Path]) -> None:
    """Takes that came before their skeleton keep their names and labels."""
    loaded = {Path(take.source): take for take in session.project.recordings}
    if not (files := [file for file in files if file in loaded]):
        return
    takes = []
    for take in importing.read_takes(session, files):
        old = loaded[Path(take.source)]
        takes.append(with_fields(take, name=old.name, fps=old.fps))
    session.stop_sampling()
    session.project.update_takes(takes)
