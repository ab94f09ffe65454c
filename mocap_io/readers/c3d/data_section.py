"""Where a C3D file's samples lie, and how many there are.

The header and the parameters each say so, and either may be wrong. Where they differ, the reading
wins under which the points move smoothly and the frames fill the file.
"""

import math
from collections.abc import Iterable
from itertools import product
from typing import BinaryIO, NamedTuple

import numpy as np

from mocap_io.readers.c3d.parameters import BLOCK, Metadata, decode_floats
from mocap_io.readers.markers import mark_gaps
from mocap_io.utils import limits
from mocap_io.utils.arrays import Bools, Floats

_WORD = 2**16
_BYTES_AT_ONCE = 2**19
_TRIED_FRAMES = 8


class Layout(NamedTuple):
    """Frames from byte `start`, each of `points` times four words and then `analog` more words.

    A negative `scale` means that the words are floats. `claimed` is the file's frame count, or 0.
    """

    start: int
    points: int
    analog: int
    scale: float
    frames: int = 0
    claimed: int = 0

    @property
    def frame_bytes(self) -> int:
        """The size of one frame, with its analog samples."""
        return (4 * self.points + self.analog) * (4 if self.scale < 0 else 2)

    @property
    def end(self) -> int:
        """The offset of the first byte after the frames."""
        return self.start + self.frames * self.frame_bytes


def find_layout(file: BinaryIO, metadata: Metadata) -> Layout:
    """The layout that best fits the open file, of those that its metadata suggests."""
    options = [_with_frames(layout, metadata) for layout in _candidates(metadata)]
    if not options:
        return Layout(metadata.size, 0, 0, 1.0)

    def merit(layout: Layout) -> float:
        fills = layout.frames == layout.claimed and metadata.size - layout.end <= BLOCK
        return _smoothness(file, metadata, layout) + 0.2 * fills + 0.05 * (layout is options[0])

    layout = max(options, key=merit) if len(options) > 1 else options[0]
    return layout if layout.claimed else _without_padding(file, layout)


def first_frame(metadata: Metadata) -> int:
    """The capture's number for the file's first frame."""
    stated, long = metadata.header.first_frame, _long_number(metadata, "TRIAL:ACTUAL_START_FIELD")
    overflowed = long >= _WORD and stated in (_WORD - 1, long % _WORD)
    return int(long) if overflowed else max(stated, 1)


def read_points(file: BinaryIO, metadata: Metadata, layout: Layout) -> Floats:
    """(frames, points, 3) float32 in the file's units, NaN in gaps."""
    points = np.empty((layout.frames, layout.points, 3), np.float32)
    step = max(_BYTES_AT_ONCE // layout.frame_bytes, 1)
    file.seek(layout.start)
    for start in range(0, layout.frames, step):
        part = points[start : start + step]
        data = file.read(len(part) * layout.frame_bytes)
        words = decode_words(data, metadata, layout)
        words = words.reshape(len(part), -1)[:, : 4 * layout.points].reshape(len(part), -1, 4)
        for axis in range(3):
            part[..., axis] = words[..., axis]
        if layout.scale > 0:
            part *= layout.scale
        mark_gaps(part, is_flagged(words[..., 3].astype(np.float32)))
    return points


def decode_words(data: bytes, metadata: Metadata, layout: Layout) -> np.ndarray:
    """The floats or the signed integers that `data`, a part of the samples, holds."""
    if layout.scale < 0:
        return decode_floats(data, metadata.processor)
    return np.frombuffer(data, f"{metadata.byte_order}i2")


def is_flagged(residuals: Floats) -> Bools:
    """Where a point's fourth word says that it is missing."""
    # Some programs turn the integer flag of -1 into a float as if it had no sign.
    return (residuals < 0) | (residuals == _WORD - 1)


def _candidates(metadata: Metadata) -> list[Layout]:
    """Every reading that the file suggests, the header's first."""
    header, number = metadata.header, metadata.number
    blocks = _counts([header.data_block, number("POINT:DATA_START")], least=2)
    points = _counts([header.point_count, number("POINT:USED")], least=1)
    ratio = number("ANALOG:RATE") / header.frame_rate if header.frame_rate else math.nan
    samples = _counts([header.analog_per_frame, ratio], least=1)
    analog = _counts([header.analog_count, *(number("ANALOG:USED") * each for each in samples)])
    scales = [s for s in (header.scale_factor, number("POINT:SCALE")) if 0 < abs(s) < math.inf]
    if len({scale < 0 for scale in scales}) == 1:
        scales = scales[:1]
    return [
        Layout((block - 1) * BLOCK, count, words, scale)
        for block, count, words, scale in product(blocks, points, analog, scales or [-1.0, 1.0])
    ]


def _counts(values: Iterable[float], least: int = 0) -> list[int]:
    return list(dict.fromkeys(round(value) for value in values if least <= value < 2**31))


def _long_number(metadata: Metadata, key: str) -> float:
    """A count that is kept as a low and a high word."""
    words = metadata.numbers(key)[:2]
    value = float(words @ [1, _WORD][: len(words)]) if len(words) else math.nan
    return value if value < 2**32 else math.nan


def _with_frames(layout: Layout, metadata: Metadata) -> Layout:
    header = metadata.header
    room = max(metadata.size - layout.start, 0)
    held = room // layout.frame_bytes
    start, end = (_long_number(metadata, f"TRIAL:ACTUAL_{at}_FIELD") for at in ("START", "END"))
    long = [end - start + 1, metadata.number("POINT:LONG_FRAMES"), metadata.number("POINT:FRAMES")]
    short = (header.last_frame - header.first_frame + 1) % _WORD if header.last_frame else 0
    # The header's 16 bits either stick at their highest value or wrap around.
    is_stuck = header.last_frame == _WORD - 1
    claims = _counts([*long, short] if is_stuck else [short, *long], least=1)
    wrapped = [held - (held - claim) % _WORD for claim in claims if claim + _WORD <= held]
    for claim in (*claims, *wrapped):
        if 0 <= room - claim * layout.frame_bytes <= BLOCK:
            return layout._replace(frames=claim, claimed=claim)
    if is_stuck or held >= _WORD:
        claims = [claim for claim in claims if claim >= _WORD or claim > held]
    if not claims:
        return layout._replace(frames=held)
    return layout._replace(frames=min(claims[0], held), claimed=claims[0])


def _without_padding(file: BinaryIO, layout: Layout) -> Layout:
    """Frames that are counted by the file's size take in the zeros that fill its last block."""
    start = file.seek(max(layout.end - BLOCK, layout.start))
    used = start + len(file.read(layout.end - start).rstrip(b"\0")) - layout.start
    return layout._replace(frames=math.ceil(used / layout.frame_bytes))


def _smoothness(file: BinaryIO, metadata: Metadata, layout: Layout) -> float:
    """The share of points that move little between frames, for the size of the cloud."""
    if layout.frames < 2 or layout.points > limits.POINTS:
        return 0.0
    frames, shares = min(layout.frames, _TRIED_FRAMES), []
    for first in np.linspace(0, layout.frames - frames, 5).astype(int):
        window = layout._replace(start=layout.start + first * layout.frame_bytes, frames=frames)
        points = read_points(file, metadata, window)
        seen = points[~np.isnan(points[..., 0])]
        size = np.median(np.abs(seen - np.median(seen, axis=0))) if len(seen) else 0.0
        shares.append(np.mean(np.abs(np.diff(points, axis=0)).max(axis=2) < 0.3 * size))
    return float(np.mean(shares))
