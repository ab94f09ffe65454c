"""A C3D file as a take: its markers, their names and their rate."""

import math
from pathlib import Path
from typing import BinaryIO

import numpy as np

from mocap_io.errors import InputError
from mocap_io.readers.c3d.channels import output_kinds
from mocap_io.readers.c3d.data_section import Layout, find_layout, first_frame, read_points
from mocap_io.readers.c3d.parameters import BLOCK, Metadata, decode_floats, read_metadata
from mocap_io.readers.markers import cut_short, mark_gaps, marker_recording
from mocap_io.recording import Recording
from mocap_io.text.decoding import ZERO_TAIL_NOTE
from mocap_io.utils import limits
from mocap_io.utils.arrays import Floats
from mocap_io.utils.names import listed
from mocap_io.utils.units import unit_symbol

FORMAT = "C3D"
_ROTATION_WORDS = 17  # a 4 x 4 matrix, column by column, and a residual
Notes = tuple[str, ...]


def read_c3d(path: Path) -> Recording:
    """Read a take's markers, or its segments' origins if it has no markers."""
    with path.open("rb") as file:
        metadata = read_metadata(file, path.name)
        layout = find_layout(file, metadata)
        if layout.points:
            points, names, notes = _markers(file, metadata, layout, path.name)
        else:
            points, names, notes = _segment_origins(file, metadata, path.name)
    fps, doubt = _rate(metadata)
    screen_up = "".join(metadata.strings("POINT:Y_SCREEN")[:1])
    return marker_recording(
        path,
        points,
        _with_subjects(names, metadata.strings("SUBJECTS:LABEL_PREFIXES")),
        fps=fps,
        fps_stated=not doubt,
        format=FORMAT,
        units=unit_symbol("".join(metadata.strings("POINT:UNITS")[:1])),
        up_axis=screen_up.lower().lstrip("+"),
        first_frame=first_frame(metadata),
        notes=notes + doubt,
    )


def _markers(
    file: BinaryIO, metadata: Metadata, layout: Layout, name: str
) -> tuple[Floats, list[str], Notes]:
    if not layout.frames:
        raise InputError(f"{name}: the file ends before its first frame. Export or copy it again.")
    limits.check_size(name, layout.frames, layout.points)
    points = read_points(file, metadata, layout)
    notes = cut_short(layout.frames, layout.claimed) + _zeroed_end(file, layout, points)
    unread = (metadata.size - layout.end) // layout.frame_bytes if layout.claimed else 0
    if (
        unread
        and metadata.size - layout.end > 2 * BLOCK
        and not metadata.number("ROTATION:USED") > 0
    ):
        notes += (f"The file has room for {unread:,} more frames than it counts; they are unread.",)
    names = metadata.strings("POINT:LABELS")[: layout.points]
    if not any(names):
        notes += ("The points have no names, so they are numbered.",)
    names += [""] * (layout.points - len(names))

    is_other = list(map(bool, output_kinds(metadata, names)))
    if any(is_other):
        others = [label for label, other in zip(names, is_other, strict=True) if other]
        notes += (f"Model outputs, which are signals and not markers: {listed(others, 3)}.",)
        points = points.compress(np.logical_not(is_other), axis=1)
        names = [label for label, other in zip(names, is_other, strict=True) if not other]
    return points, names, notes


def _zeroed_end(file: BinaryIO, layout: Layout, points: Floats) -> Notes:
    """Any file may be padded with zeros, so only a last frame of nothing else shows damage."""
    file.seek(layout.end - layout.frame_bytes)
    is_zeroed = not any(file.read(layout.frame_bytes)) and not np.isnan(points).all()
    return (ZERO_TAIL_NOTE,) if is_zeroed else ()


def _segment_origins(
    file: BinaryIO, metadata: Metadata, name: str
) -> tuple[Floats, list[str], Notes]:
    """Markerless systems write each body segment's pose in place of points."""
    segments, block = metadata.number("ROTATION:USED"), metadata.number("ROTATION:DATA_START")
    if not segments >= 1:
        raise InputError(f"{name}: no valid marker positions. Export the take with its markers.")
    ratio = metadata.number("ROTATION:RATIO")
    claimed = metadata.header.last_frame - metadata.header.first_frame + 1
    frames = 0
    if 2 <= block < 2**16 and segments <= limits.POINTS:
        shape = (int(ratio) if 1 <= ratio < 2**16 else 1, int(segments), _ROTATION_WORDS)
        start = file.seek((int(block) - 1) * BLOCK)
        held = (metadata.size - start) // (4 * math.prod(shape))
        frames = held if metadata.header.last_frame == 2**16 - 1 else min(claimed, held)
    if frames < 1:
        raise InputError(f"{name}: its rotation data is damaged or cut short. Export it again.")
    limits.check_size(name, frames, int(segments))
    words = decode_floats(file.read(4 * frames * math.prod(shape)), metadata.processor)
    poses = words.reshape(frames, *shape)[:, 0]
    points = np.array(poses[..., 12:15], np.float32)
    mark_gaps(points, poses[..., 16] < 0)
    names = [label.removesuffix("_4X4") for label in metadata.strings("ROTATION:LABELS")]
    names = (names + [""] * shape[1])[: shape[1]]
    note = "The file has rotation data and no markers; the points are its segments' origins."
    return points, names, (note, *cut_short(frames, claimed))


def _rate(metadata: Metadata) -> tuple[float, Notes]:
    """The frame rate, and a note if the file contradicts itself."""
    stated = (metadata.header.frame_rate, metadata.number("POINT:RATE"))
    rates = [rate for rate in stated if limits.is_rate(rate)]
    rates = [float(f"{rate:.6g}") for rate in rates or [metadata.number("TRIAL:CAMERA_RATE")]]
    if len(rates) < 2 or math.isclose(rates[0], rates[1], rel_tol=2e-3):
        return rates[-1], ()
    return rates[0], (
        f"The header gives {rates[0]:g} frames a second and POINT:RATE {rates[1]:g}; "
        "the header's is used unless you give the rate.",
    )


def _with_subjects(names: list[str], prefixes: list[str]) -> list[str]:
    """Whatever ends a subject's prefix in this file, end it with the usual colon."""
    prefixes = sorted((p for p in prefixes if p.endswith(("_", "-", "."))), key=len, reverse=True)
    return [
        next((f"{p[:-1]}:{name[len(p) :]}" for p in prefixes if name.startswith(p)), name)
        for name in names
    ]
