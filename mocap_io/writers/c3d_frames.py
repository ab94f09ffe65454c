"""Some frames of a C3D file as a file of their own. The samples are copied byte for byte."""

import io
import struct

from mocap_io.readers.c3d import BLOCK, Metadata, find_layout, read_metadata
from mocap_io.writers.c3d_parameters import Encoder, with_numbers

_MAX_WORD = 2**16 - 1
_ROTATION_BYTES = 4 * 17


def c3d_frames(content: bytes, name: str, start: int, stop: int) -> bytes:
    """Frames `start:stop` of the file `name`, numbered from 1. Its events are not yet moved."""
    file = io.BytesIO(content)
    metadata = read_metadata(file, name)
    frames, encoder = stop - start, Encoder(metadata.processor)
    first_block = 2 + len(encoder.section(metadata.records)) // BLOCK
    parts = []
    for offset, size in _blocks_of_frames(file, metadata):
        samples = content[offset + start * size : offset + stop * size]
        parts.append(samples + bytes(-len(samples) % BLOCK))
    last = min(frames, _MAX_WORD)
    numbers = {
        "POINT:DATA_START": [first_block],
        "POINT:FRAMES": [last],
        "POINT:LONG_FRAMES": [frames],
        "ROTATION:DATA_START": [first_block + len(parts[0]) // BLOCK],
        "TRIAL:ACTUAL_START_FIELD": [1, 0],
        "TRIAL:ACTUAL_END_FIELD": [frames & _MAX_WORD, frames >> 16],
        # The frames in which the plates were unloaded; the clip's may have a foot on them.
        "FORCE_PLATFORM:ZERO": [0, 0],
    }
    header = bytearray(content[:BLOCK])
    header[0] = 2
    struct.pack_into(f"{metadata.byte_order}2H", header, 6, 1, last)
    struct.pack_into(f"{metadata.byte_order}H", header, 16, first_block)
    section = encoder.section(with_numbers(encoder, metadata.records, numbers))
    return b"".join([header, section, *parts])


def _blocks_of_frames(file: io.BytesIO, metadata: Metadata) -> list[tuple[int, int]]:
    """Where the samples start and the bytes in a frame; then the same for any segments' poses."""
    layout, header, number = find_layout(file, metadata), metadata.header, metadata.number
    if not layout.points:
        start = max(header.data_block - 1, 1) * BLOCK
        layout = layout._replace(start=start, analog=header.analog_count, scale=header.scale_factor)
    blocks = [(layout.start, layout.frame_bytes)]
    if number("ROTATION:USED") >= 1 and number("ROTATION:DATA_START") >= 2:
        poses = int(number("ROTATION:USED")) * int(max(1, number("ROTATION:RATIO")))
        blocks.append(((int(number("ROTATION:DATA_START")) - 1) * BLOCK, poses * _ROTATION_BYTES))
    return blocks
