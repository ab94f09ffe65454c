"""A hold on a project's file that outlasts its name."""

import os
import re
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Lock

from engine.project.storage import sqlite
from engine.project.storage.failures import reporting_damage

# Windows could not replace or move a file while a handle is open.
CAN_STAY_OPEN = os.name == "posix"
# Where file managers and network drives put what a person deletes.
_DISCARDED = re.compile(r"/(\.Trash(es|-\d+)?|Trash/files|\$RECYCLE\.BIN)/|/\.[^/]*$")


class FileHandle:
    """Follows a file that is renamed, and keeps it readable once it is deleted or replaced.

    Args:
        stays_open: if false, the file can be read only while it has a name.
    """

    def __init__(self, path: Path, stays_open: bool = True) -> None:
        self._path = path
        self._lock = Lock()
        self._database = None
        if stays_open and CAN_STAY_OPEN:
            with reporting_damage(path):
                self._database = sqlite.connect_unlocked(path)
            weakref.finalize(self, self._database.close)
        self._identity = _identity(path)

    @property
    def is_open(self) -> bool:
        """Whether the file can be read whatever happens to its name."""
        return self._database is not None

    def is_at(self, path: Path) -> bool:
        """Whether `path` leads to this very file."""
        return self._identity is not None and _identity(path) == self._identity

    def locate(self) -> Path | None:
        """Where the file is now, or `None` if it was deleted or cannot be traced."""
        if self.is_at(self._path):
            return self._path
        for path in _open_files() + _files_in(self._path.parent):
            if self.is_at(path) and not _DISCARDED.search(path.as_posix()):
                self._path = path
                return path
        return None

    @contextmanager
    def reading(self) -> Iterator[sqlite.Reader]:
        """Read the file by its name while it has one, and else through the open handle."""
        if self.locate() or not self._database:
            with sqlite.reading(self._path) as reader:
                yield reader
        else:
            with self._lock, reporting_damage(self._path):
                yield sqlite.checked_reader(self._database)


def _identity(path: Path) -> tuple[int, int] | None:
    with suppress(OSError):
        status = path.stat()
        return status.st_dev, status.st_ino
    return None


def _open_files() -> list[Path]:
    """The present names of the files that this process has open, which Linux keeps track of."""
    names = []
    for link in _files_in(Path("/proc/self/fd")):
        with suppress(OSError):
            names.append(link.readlink())
    return [name for name in names if name.is_absolute()]


def _files_in(folder: Path) -> list[Path]:
    with suppress(OSError):
        return list(folder.iterdir())
    return []
