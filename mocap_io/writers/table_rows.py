"""Some frames of a table or a TRC file, as its own header over its own rows."""

import re
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from mocap_io.errors import InputError
from mocap_io.readers import NAMED_ONLY, READERS
from mocap_io.recording import Recording

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".mot", ".sto", ".trc")
_MAX_HEADER_LINES = 200  # more would be the rows of another section, which we do not cut
_COUNT = re.compile(rb"(?i)\b((?:nRows|datarows|NO_OF_FRAMES|Total Exported Frames)[ \t=,;]+)\d+")
_TRC_COUNT = re.compile(rb"(?im)^(DataRate\s+CameraRate\s+NumFrames.*\n\S+\s+\S+\s+)\d+")


def table_cutter(content: bytes, suffix: str, frames: int) -> Callable[[int, int], bytes | None]:
    """What gives frames `start:stop` of a file that has so many `frames`.

    Rows need not be frames: times may be uneven, or skip. So each clip is read back, and is `None`
    unless it has exactly the frames asked for.
    """
    lines = content.rstrip(b"\r\n\0").splitlines(keepends=True)
    whole = [take for take in _read(content, suffix) if take.frames == frames]
    rows_per_frame = max(len(lines) // frames, 1)
    sizes = [
        size
        for size in range(1, rows_per_frame + 1)
        if 0 <= len(lines) - size * frames <= _MAX_HEADER_LINES
    ]

    def cut(start: int, stop: int) -> bytes | None:
        for size in sizes:
            first = len(lines) - size * frames
            header, count = b"".join(lines[:first]), rb"\g<1>%d" % (stop - start)
            header = _TRC_COUNT.sub(count, _COUNT.sub(count, header))
            clip = header + b"".join(lines[first + size * start : first + size * stop])
            found = _read(clip, suffix)
            pairs = zip(found, whole, strict=False)
            if len(found) == len(whole) > 0 and all(_is_part(*p, start, stop) for p in pairs):
                return clip
        return None

    return cut


def _read(content: bytes, suffix: str) -> list[Recording]:
    with TemporaryDirectory() as folder, np.errstate(all="ignore"):
        path = Path(folder, f"table{suffix}")
        path.write_bytes(content)
        try:
            takes = (READERS | NAMED_ONLY)[suffix](path)
        except InputError:
            return []
    return takes if isinstance(takes, list) else [takes]


def _is_part(part: Recording, whole: Recording, start: int, stop: int) -> bool:
    columns = [name for name in whole.column_names if name in part.column_names]

    def values(take: Recording) -> np.ndarray:
        own = take.columns[:, [take.column_names.index(name) for name in columns]]
        return np.hstack([take.points.reshape(take.frames, -1), own])

    found, wanted = values(part), values(whole)[start:stop]
    return (
        found.shape == wanted.shape
        and found.size > 0
        and np.allclose(found, wanted, equal_nan=True)
    )
