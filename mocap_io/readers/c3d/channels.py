"""What a C3D file holds beside its markers: a model's outputs, and analog channels."""

import io
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from mocap_io.readers.c3d.data_section import Layout, decode_words, find_layout, is_flagged
from mocap_io.readers.c3d.parameters import FLOAT, Metadata, read_metadata
from mocap_io.utils.arrays import Floats
from mocap_io.utils.names import distinct

MODEL_OUTPUTS, ANALOG = "Model outputs", "Analog"
_KINDS = ("ANGLES", "FORCES", "MOMENTS", "POWERS", "SCALARS", "REACTIONS")
_KIND_IN_NAME = re.compile(
    r"(?:[a-z_ .](Angle|Force|Moment|Power)s?|[a-z_ .](GRF)|_(angle|moment)s?)$"
)


class Channel(NamedTuple):
    """One curve of a file.

    Attributes:
        kind: `MODEL_OUTPUTS` or `ANALOG`.
        values: reads it, with a whole number of samples for each frame.
    """

    name: str
    kind: str
    unit: str
    values: Callable[[], Floats]


def output_kinds(metadata: Metadata, labels: list[str]) -> list[str]:
    """For each point's label, the like of "ANGLES" if it is a model's output, and else ""."""
    groups = (kind.upper() for kind in metadata.strings("POINT:TYPE_GROUPS")[::2])
    stated = {
        label: kind
        for kind in (*groups, *_KINDS)
        if "MARKER" not in kind
        for label in filter(None, metadata.strings(f"POINT:{kind}"))
    }

    def kind_of(label: str) -> str:
        named = _KIND_IN_NAME.search(label)
        guess = f"{''.join(named.groups('')).upper()}S" if named else ""
        return stated.get(label) or stated.get(label.rpartition(":")[2]) or guess

    return list(map(kind_of, labels))


def read_channels(content: bytes, name: str) -> list[Channel]:
    """List the channels of the file `name`. An output has three, as in `LKneeAngles.x`."""
    file = io.BytesIO(content)
    metadata = read_metadata(file, name)
    layout = find_layout(file, metadata)
    if not layout.frames:
        return []
    found = [*_outputs(content, metadata, layout), *_analogs(content, metadata, layout)]
    names = distinct((channel.name for channel in found), "analog")
    return [channel._replace(name=own) for channel, own in zip(found, names, strict=True)]


def _outputs(content: bytes, metadata: Metadata, layout: Layout) -> Iterator[Channel]:
    def values(point: int, axis: int) -> Floats:
        words = _words(content, metadata, layout, slice(4 * point, 4 * point + 4))
        scale = layout.scale if layout.scale > 0 else 1
        return np.where(is_flagged(words[:, 3]), np.nan, scale * words[:, axis])

    labels = metadata.strings("POINT:LABELS")[: layout.points]
    for point, (label, kind) in enumerate(zip(labels, output_kinds(metadata, labels), strict=True)):
        unit = "".join(metadata.strings(f"POINT:{kind.removesuffix('S')}_UNITS")[:1])
        for axis, letter in enumerate("xyz" if kind else ""):
            yield Channel(f"{label}.{letter}", MODEL_OUTPUTS, unit, partial(values, point, axis))


def _analogs(content: bytes, metadata: Metadata, layout: Layout) -> Iterator[Channel]:
    used = metadata.number("ANALOG:USED")
    if not 1 <= used <= layout.analog or layout.analog % int(used):
        return
    is_unsigned = "".join(metadata.strings("ANALOG:FORMAT")).upper() == "UNSIGNED"
    offsets, scales = metadata.numbers("ANALOG:OFFSET"), metadata.numbers("ANALOG:SCALE")
    if not is_unsigned and metadata.kind("ANALOG:OFFSET") != FLOAT:
        offsets = np.where(offsets >= 2**15, offsets - 2**16, offsets)
    general = np.nan_to_num(metadata.number("ANALOG:GEN_SCALE"), nan=1.0)

    def values(at: int) -> Floats:
        words = _words(content, metadata, layout, slice(4 * layout.points + at, None, int(used)))
        words = words % 2**16 if is_unsigned and layout.scale > 0 else words
        return (words.ravel() - offsets[at : at + 1].sum()) * scales[at : at + 1].prod() * general

    labels, units = metadata.strings("ANALOG:LABELS"), metadata.strings("ANALOG:UNITS")
    for at in range(int(used)):
        label, unit = ("".join(texts[at : at + 1]) for texts in (labels, units))
        yield Channel(label or f"analog{at + 1}", ANALOG, unit, partial(values, at))


def _words(content: bytes, metadata: Metadata, layout: Layout, columns: slice) -> Floats:
    """(frames, words) of each frame's `columns`, as they are stored."""
    stored = np.frombuffer(memoryview(content)[layout.start : layout.end], np.uint8)
    chosen = stored.reshape(layout.frames, 4 * layout.points + layout.analog, -1)[:, columns]
    return decode_words(chosen.tobytes(), metadata, layout).reshape(layout.frames, -1).astype(float)
