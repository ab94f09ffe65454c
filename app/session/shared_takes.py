"""Lets the tabs of one server share the takes that it was started with."""

import threading
import weakref
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from mocap_io.loading import SUFFIXES, Progress, load_each
from mocap_io.recording import Recording

_lock = threading.Lock()
_last: dict[object, tuple[list[weakref.ref[Recording]], list[str]]] = {}


def load_shared(
    paths: Sequence[Path | str], progress: Progress | None = None, **options: Any
) -> tuple[list[Recording], list[str]]:
    """As `load_each`, but give the same takes again while a tab holds them and no file changed."""
    with _lock:
        key = _stamps(paths), tuple(options.items())
        references, errors = _last.get(key, ([], []))
        takes = [take for reference in references if (take := reference())]
        if not takes or len(takes) < len(references):
            takes, errors = load_each(paths, progress=progress, **options)
            _last.clear()
            _last[key] = list(map(weakref.ref, takes)), errors
        return takes, errors


def _stamps(paths: Sequence[Path | str]) -> tuple[object, ...]:
    """The size and time of every file at or below `paths`."""
    stamps: list[object] = list(paths)
    for path in map(Path, paths):
        for file in sorted(path.rglob("*")) if path.is_dir() else [path]:
            if file.suffix.lower() in SUFFIXES or file == path:
                with suppress(OSError):
                    status = file.stat()
                    stamps.append((file, status.st_size, status.st_mtime_ns))
    return tuple(stamps)
