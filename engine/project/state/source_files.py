"""The files that takes came from, kept so that an export is a true copy wherever it is made."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from engine.project.errors import ProjectError
from mocap_io.errors import InputError
from mocap_io.recording import Recording
from mocap_io.writers.bvh import gltf_as_bvh
from mocap_io.writers.table_rows import TABLE_SUFFIXES

MAX_TABLE_BYTES = 20_000_000  # a larger table's clips are written from its columns
_GLTF = (".glb", ".gltf")
_KEPT = (".c3d", ".bvh", *_GLTF, *TABLE_SUFFIXES)


class Original:
    """A file's bytes. Hundreds would not fit in memory, so they are fetched when needed."""

    def __init__(self, fetch: Callable[[], bytes]) -> None:
        self._places = [fetch]

    def is_also_in(self, fetch: Callable[[], bytes]) -> None:
        """Add a place to fetch it from, should the earlier ones be gone."""
        self._places.append(fetch)

    def content(self) -> bytes:
        """Empty if it is no longer in any of its places."""
        for fetch in self._places:
            with suppress(OSError, ProjectError):
                if content := fetch():
                    return content
        return b""


def original_of(recording: Recording) -> Original | None:
    """For a take that was just read. A path found in a project file is never followed."""
    source = Path(recording.source)
    if (suffix := source.suffix.lower()) not in _KEPT or not source.is_file():
        return None
    as_read = _signature(source)
    if suffix in TABLE_SUFFIXES and as_read[0] > MAX_TABLE_BYTES:
        return None
    read = partial(_as_bvh, source, recording.name) if suffix in _GLTF else source.read_bytes
    return Original(lambda: read() if _signature(source) == as_read else b"")


def _as_bvh(source: Path, take: str) -> bytes:
    """A glTF file may be mostly meshes, and have its data in another file."""
    try:
        return gltf_as_bvh(source, take)
    except (InputError, ValueError):
        return b""


def _signature(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns
