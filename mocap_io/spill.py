"""Move the motion of a large set of takes to a temporary file, take by take as they are read."""

import tempfile
import weakref
from collections.abc import Mapping
from dataclasses import fields
from threading import Lock

import numpy as np

from mocap_io.errors import InputError
from mocap_io.lazy_recording import ARRAY_FIELDS, LazyMotion, LazyRecording, arrays_of
from mocap_io.recording import Recording
from mocap_io.utils.safe_write import check_writable
from mocap_io.utils.user_dirs import scratch_folder

KEPT_BYTES = 50_000_000  # the takes up to here stay in memory, so most sets never touch the disk


class Spill:
    """Sees each take of one set in turn."""

    def __init__(self) -> None:
        self._bytes = 0
        self._file: _ArrayFile | None = None

    def __call__(self, take: Recording) -> Recording:
        """The take itself, or an equal one on disk. Where the disk refuses it, it stays here."""
        arrays = arrays_of(take)
        if self._bytes < KEPT_BYTES:
            self._bytes += sum(array.nbytes for array in arrays.values())
            return take
        try:
            file = self._file = self._file or _ArrayFile()
            offsets = {name: file.append(array) for name, array in arrays.items()}
        except (OSError, InputError):
            return take
        plain = {f.name: getattr(take, f.name) for f in fields(take) if f.name not in ARRAY_FIELDS}
        motion = _SpilledMotion(file, offsets)
        return LazyRecording.of(plain, motion, take.frames, tuple(take.extra_columns))


class _ArrayFile:
    """Arrays end to end. The file has no name, so even a crash leaves nothing behind."""

    def __init__(self) -> None:
        folder = scratch_folder()
        folder.mkdir(parents=True, exist_ok=True)
        check_writable(folder)
        self._file = tempfile.TemporaryFile(buffering=0, dir=folder)  # noqa: SIM115
        self._end = 0
        self._lock = Lock()
        weakref.finalize(self, self._file.close)

    def append(self, array: np.ndarray) -> int:
        with self._lock:
            offset = self._file.seek(self._end)
            np.save(self._file, array, allow_pickle=False)
            self._end = self._file.tell()
            return offset

    def read(self, offset: int) -> np.ndarray:
        with self._lock:
            self._file.seek(offset)
            return np.load(self._file, allow_pickle=False)


class _SpilledMotion(LazyMotion):
    def __init__(self, file: _ArrayFile, offsets: Mapping[str, int]) -> None:
        super().__init__()
        self._file, self._offsets = file, offsets

    def _read(self, name: str) -> np.ndarray:
        return self._file.read(self._offsets[name])
