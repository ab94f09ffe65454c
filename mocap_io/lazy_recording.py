"""A take whose motion stays on disk until it is used, so that a study need not fit in memory."""

from abc import ABC, abstractmethod
from collections import OrderedDict
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from threading import Lock
from typing import Any, Self
from weakref import WeakValueDictionary

import numpy as np

from mocap_io.recording import Recording

ARRAY_FIELDS = ("points", "columns", "extra_columns")
CACHE_BYTES = 100_000_000  # of recently used motion, for the whole process
MIN_CACHED = 2  # arrays, however large, so that a long take's points and columns both stay


def arrays_of(recording: Recording) -> dict[str, np.ndarray]:
    """A take's motion, by the names under which it is stored."""
    arrays = {"points": recording.points, "columns": recording.columns}
    extra = recording.extra_columns.values()
    return arrays | {f"extra/{index}": np.asarray(column) for index, column in enumerate(extra)}


class LazyMotion(ABC):
    """The `arrays_of` one take, each read when it is asked for."""

    def __init__(self) -> None:
        self._in_use: WeakValueDictionary[str, np.ndarray] = WeakValueDictionary()

    def array(self, name: str) -> np.ndarray:
        """The array called `name`."""
        if (array := self._in_use.get(name)) is None:
            array = self._in_use[name] = self._read(name)
        _recent.touch(array)
        return array

    @abstractmethod
    def _read(self, name: str) -> np.ndarray: ...


class LazyRecording(Recording):
    """A take that reads `points`, `columns` and `extra_columns` when they are used."""

    @classmethod
    def of(
        cls, plain: Mapping[str, Any], motion: LazyMotion, frames: int, extra_names: Sequence[str]
    ) -> Self:
        """A take with these `plain` fields, which are all but the `ARRAY_FIELDS`."""
        recording = object.__new__(cls)
        vars(recording).update(plain, _motion=motion, _frames=frames, _extra_names=extra_names)
        return recording

    @property
    def frames(self) -> int:
        """The number of frames."""
        return len(self.points) if "points" in vars(self) else vars(self)["_frames"]

    def __getattr__(self, name: str) -> Any:
        motion = lazy_motion(self)
        if motion and name in ("points", "columns"):
            return motion.array(name)
        if motion and name == "extra_columns":
            return {own: motion.array(f"extra/{at}") for at, own in enumerate(self._extra_names)}
        raise AttributeError(f"'Recording' object has no attribute {name!r}")

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy, such as one for a Dask worker, is a plain recording."""
        return Recording, tuple(getattr(self, field.name) for field in fields(self))


def lazy_motion(value: object) -> LazyMotion | None:
    """Where a take's motion is read from, unless it is in memory."""
    return vars(value).get("_motion") if isinstance(value, LazyRecording) else None


def with_fields(recording: Recording, **changes: Any) -> Recording:
    """As `dataclasses.replace`, but motion that is on disk stays there."""
    if not lazy_motion(recording):
        return replace(recording, **changes)
    changed = object.__new__(LazyRecording)
    vars(changed).update(vars(recording), **changes)
    return changed


def without_frames(recording: Recording) -> Recording:
    """The take with all its names and no motion, for finding out what it could give."""
    return with_fields(
        recording,
        points=np.empty((0, len(recording.point_names), 3), np.float32),
        columns=np.empty((0, len(recording.column_names))),
        extra_columns=dict.fromkeys(recording.extra_columns, np.empty(0)),
    )


def without_motion(take: Recording) -> Recording:
    """The take's name, length and notes, with no points or columns."""
    points, columns = np.empty((take.frames, 0, 3), np.float32), np.empty((take.frames, 0))
    facts = {name: getattr(take, name) for name in ("format", "source", "notes", "first_frame")}
    return Recording(
        take.name, take.fps, points, (), columns, (), **facts, checksums=take.checksums
    )


class _RecentArrays:
    """Keeps the arrays that were used last from being freed, up to `CACHE_BYTES`."""

    def __init__(self) -> None:
        self._arrays: OrderedDict[int, np.ndarray] = OrderedDict()
        self._bytes = 0
        self._lock = Lock()

    def touch(self, array: np.ndarray) -> None:
        """Note that an array was just used."""
        with self._lock:
            if self._arrays.pop(id(array), None) is None:
                self._bytes += array.nbytes
            self._arrays[id(array)] = array
            while self._bytes > CACHE_BYTES and len(self._arrays) > MIN_CACHED:
                self._bytes -= self._arrays.popitem(last=False)[1].nbytes


_recent = _RecentArrays()
