"""A project's file, which remembers what it holds so that a save writes only what is new."""

import os
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from dataclasses import asdict
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

from engine.export.labeled_takes import DEFAULT_TIER, Video
from engine.project.state.contents import VIDEO_SUFFIXES, Contents, Take, TierFit
from engine.project.state.history import FIRST_TIER, Change
from engine.project.state.project_state import ProjectState
from engine.project.state.source_files import Original
from engine.project.storage import sqlite
from engine.project.storage.file_handle import FileHandle
from engine.project.storage.serialization import codec_for
from engine.project.storage.sqlite import ROOT_KEY
from engine.project.storage.stored_history import StoredHistory
from engine.project.storage.takes import StoredMotion, lazy_recording
from engine.settings import Settings
from mocap_io.lazy_recording import lazy_motion
from mocap_io.version import VERSION

LARGE_BYTES = 50_000_000  # a larger file is read as it is used, and its tabs share what is read
FIT_KEYS = ("fit", "segmentation")

# By path, key and stamp, the values of large files that some project of this process holds.
_shared: WeakValueDictionary[tuple[Path, str, str], Any] = WeakValueDictionary()


class Held(NamedTuple):
    """A value of the file, and the stamp of the save that wrote it."""

    stamp: str
    value: Any


class ProjectFile:
    """No lock is held between saves, so the file can be copied or moved then.

    Args:
        stays_open: whether what is in the file must outlast its deletion; a mere copy's need not.
    """

    def __init__(self, path: Path, stays_open: bool = True) -> None:
        self.path = path.absolute()
        self._stays_open = stays_open
        self._handle: FileHandle | None = None
        self._held: dict[str, Held] = {}
        self._history = StoredHistory()

    def follow(self) -> bool:
        """If the file was renamed or moved, take its new path. Say whether it was."""
        if self._handle and not self.path.exists() and (moved := self._handle.locate()):
            self.path = moved
            return True
        return False

    @property
    def is_gone(self) -> bool:
        """Whether the file was there and is no longer at its path."""
        return bool(self._held) and not self.path.exists()

    def _reading(self) -> AbstractContextManager[sqlite.Reader]:
        """Another tab may have saved just before the file was deleted, so it is still read."""
        if self.is_gone and self._handle and self._handle.is_open:
            return self._handle.reading()
        return sqlite.reading(self.path)

    def _current_handle(self) -> FileHandle:
        if not self._handle or not (self._handle.is_at(self.path) or self.is_gone):
            self._handle = FileHandle(self.path, self._stays_open)
        return self._handle

    def read(self, previous: ProjectState | None = None) -> ProjectState:
        """The saved state. What has not changed since the last read or write is used again."""
        with self._reading() as reader:
            is_large = self._is_large()
            if not (self._held or is_large):
                reader.check()
            handle = self._current_handle()
            stamps, held = reader.stamps(), {}

            def value(key: str) -> Any:
                known, stamp = self._held.get(key), stamps[key]
                if not known or known.stamp != stamp:
                    found = _shared.get((self.path, key, stamp)) if is_large else None
                    found = self._value(reader, key, stamp, handle) if found is None else found
                    known = Held(stamp, found)
                held[key] = known
                return known.value

            history = self._history.read(reader, stamps, value(ROOT_KEY)["changes"])
            state = ProjectState(_contents(value, history.changes, self.path.parent), previous)
            # Entries that do not fit together fail here, as damage.
            _ = [labeling.behaviors for labeling in state.labelings.values()]
            _ = state.timeline, state.events, state.comments, state.attributes
        self._hold(held, history)
        return state

    def _value(self, reader: sqlite.Reader, key: str, stamp: str, handle: FileHandle) -> Any:
        """What is large stays in the file, unless the file could be deleted from under it."""
        if key.startswith("original/") and handle.is_open:
            return Original(partial(_fetch, handle, key, stamp))
        if key.startswith("take/") and handle.is_open and self._is_large():
            return lazy_recording(reader, key, handle)
        value = codec_for(key).decode(reader.entry(key))
        return Original(lambda: value) if key.startswith("original/") else value

    def _is_large(self) -> bool:
        with suppress(OSError):
            return self.path.stat().st_size > LARGE_BYTES
        return False

    def _hold(self, held: dict[str, Held], history: StoredHistory) -> None:
        new = {key: each for key, each in held.items() if self._held.get(key) is not each}
        self._held, self._history = held, history
        for key, (stamp, value) in new.items() if self._is_large() else ():
            if key != ROOT_KEY:
                _shared[self.path, key, stamp] = value

    def changed_elsewhere(self) -> bool:
        """Whether another tab or program has saved since the last read or write."""
        if not self._held or (self.is_gone and not self._current_handle().is_open):
            return False
        with self._reading() as reader:
            return reader.last_stamp() != self._held[ROOT_KEY].stamp

    def write(self, state: ProjectState) -> None:
        """Save a state, in one transaction."""
        values, stamp = _values(state, self.path.parent), sqlite.new_stamp()
        held = self._held if self.path.exists() else {}
        same = {key: old for key, old in held.items() if values.get(key) is old.value}
        fresh = {key: Held(stamp, value) for key, value in values.items() if key not in same}
        steps = (self._history if held else StoredHistory()).update(state.totals, stamp)
        encoded = ((key, codec_for(key).encode(new.value)) for key, new in fresh.items())
        entries = chain(encoded, steps.entries)
        if held:
            stale = held.keys() - same.keys()
            # Someone may still use a take that leaves the file, and the file cannot be read
            # for a new entry while it is being written.
            for value in (*(held[key].value for key in stale), *(n.value for n in fresh.values())):
                if isinstance(motion := lazy_motion(value), StoredMotion):
                    with suppress(sqlite.ProjectError):  # a damaged take can still be erased
                        motion.hold()
            stale.update(steps.stale)
            sqlite.update(self.path, entries, stale, expected=held[ROOT_KEY].stamp, stamp=stamp)
        else:
            sqlite.create(self.path, entries, stamp)
        handle = self._current_handle()
        self._hold(same | fresh, steps.result)
        for key, new in fresh.items():
            if isinstance(new.value, Original):
                new.value.is_also_in(partial(_fetch, handle, key, stamp))


def _fetch(handle: FileHandle, key: str, stamp: str) -> bytes:
    with handle.reading() as reader:
        is_the_same = reader.stamps().get(key) == stamp
        return codec_for(key).decode(reader.entry(key)) if is_the_same else b""


def _contents(value: Callable[[str], Any], history: tuple[Change, ...], folder: Path) -> Contents:
    root = value(ROOT_KEY)
    # In format 1 the root itself describes the only tier.
    tiers = {int(tier): data for tier, data in root.get("tiers", {FIRST_TIER: root}).items()}
    fits = {
        tier: TierFit(
            settings=Settings(**data["settings"]),
            fitted_takes=tuple(data["fitted_takes"]),
            variant_ids=tuple(data["variant_ids"]),
            **{name: value(_key(name, tier)) for name in FIT_KEYS if name in data["has"]},
        )
        for tier, data in tiers.items()
    }
    return Contents(
        takes=tuple(Take(key, value(f"take/{key}")) for key in root["takes"]),
        originals={key: value(f"original/{key}") for key in root["originals"]},
        videos={int(key): _video(data, folder) for key, data in root.get("videos", {}).items()},
        newest_take=root["newest_take"],
        reference=value("reference") if "reference" in root["has"] else None,
        first_tier=root.get("first_tier", DEFAULT_TIER),
        fits=fits,
        history=history,
        position=root["position"],
    )


def _values(state: ProjectState, folder: Path) -> dict[str, Any]:
    contents = state.contents
    ids = [take.id for take in contents.takes]
    originals = [key for key in ids if key in contents.originals]
    values: dict[str, Any] = {f"take/{key}": recording for key, recording in contents.takes}
    values |= {f"original/{key}": contents.originals[key] for key in originals}
    if contents.reference is not None:
        values["reference"] = contents.reference
    tiers = {}
    for tier, fit in contents.fits.items():
        has = [name for name in FIT_KEYS if getattr(fit, name)]
        values |= {_key(name, tier): getattr(fit, name) for name in has}
        tiers[tier] = {
            "settings": asdict(fit.settings),
            "fitted_takes": fit.fitted_takes,
            "variant_ids": fit.variant_ids,
            "has": has,
        }
    videos = contents.videos
    root = {
        "version": VERSION,
        "takes": ids,
        "present_takes": len(state.takes),
        "originals": originals,
        "videos": {key: _video_data(videos[key], folder) for key in ids if key in videos},
        "newest_take": contents.newest_take,
        "first_tier": contents.first_tier,
        "tiers": tiers,
        "changes": len(contents.history),
        "position": contents.position,
        "has": ["reference"] if "reference" in values else [],
    }
    return {ROOT_KEY: root, **values}


def _key(name: str, tier: int) -> str:
    """The first tier keeps the keys of format 1, so that upgrading rewrites no fit."""
    return name if tier == FIRST_TIER else f"{name}/{tier}"


def _video_data(video: Video, folder: Path) -> dict[str, Any]:
    try:
        relative = Path(os.path.relpath(video.path, folder)).as_posix()
    except ValueError:  # on another drive
        relative = None
    return {"path": video.path.as_posix(), "relative": relative, "offset": video.offset}


def _video(data: dict[str, Any], folder: Path) -> Video:
    """The video at its place relative to the project if it is there, else at its full path."""
    video = Video(folder / data["path"], float(data["offset"]))
    if (relative := data["relative"]) and not Path(relative).anchor:
        beside = video._replace(path=Path(os.path.normpath(folder / relative)))
        video = beside if beside.found else video
    if video.path.suffix.lower() not in VIDEO_SUFFIXES:
        raise ValueError(f"{video.path.name} is named as a video")
    return video
