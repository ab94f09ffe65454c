"""A C3D file's header and parameters.

The `c3d` package decodes the header and DEC's floats. Its parameter reader stops at faults that
real files have, so the parameters are walked here, and one is decoded only when it is asked for.
"""

import io
import math
import struct
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import count, takewhile
from typing import BinaryIO, NamedTuple

import numpy as np
from c3d.c3d import DEC_to_IEEE_BYTES, Header

from mocap_io.errors import InputError
from mocap_io.utils import limits
from mocap_io.utils.arrays import Floats

BLOCK = 512
INTEL, DEC, SGI = 84, 85, 86
TEXT, BYTE, INTEGER, FLOAT = -1, 1, 2, 4
_MAGIC = 0x50
_MAX_PARAMETER_BYTES = 2048 * BLOCK
_MAX_DIMENSIONS = 7


class Record(NamedTuple):
    """A group (`group` below zero) or a parameter. `body` is all that follows the link to the next
    record: for a parameter its type, dimensions and data, and for both the description."""

    group: int
    name: str
    locked: bool
    body: bytes


@dataclass(frozen=True)
class Metadata:
    """All that comes before the samples. Parameters are asked for as in `POINT:RATE`.

    Attributes:
        header: as the package reads it, but with the scale and the rate as numbers.
        size: the file's length in bytes.
    """

    header: Header
    processor: int
    records: tuple[Record, ...]
    size: int

    @property
    def byte_order(self) -> str:
        """The character that gives the file's byte order to struct and NumPy."""
        return _byte_order(self.processor)

    def numbers(self, key: str) -> Floats:
        """Empty if there is no such parameter. Integers are counts, so they have no sign."""
        kind, _, data = self._parameter(key)
        if kind == FLOAT:
            return decode_floats(data, self.processor).astype(float)
        if kind == TEXT:
            return np.empty(0)
        return np.frombuffer(data, f"{self.byte_order}u{kind}").astype(float)

    def kind(self, key: str) -> int:
        """How a parameter is stored: as `TEXT`, `BYTE`, `INTEGER` or `FLOAT`."""
        return self._parameter(key)[0]

    def number(self, key: str) -> float:
        """The first value, or NaN."""
        return float(next(iter(self.numbers(key)), math.nan))

    def strings(self, key: str) -> list[str]:
        """A list of texts, with its continuations: LABELS, LABELS2, LABELS3 and so on."""
        keys = takewhile(self._bodies.__contains__, (f"{key}{number}" for number in count(2)))
        texts = []
        for kind, dimensions, data in map(self._parameter, (key, *keys)):
            if kind == TEXT and data:
                width = dimensions[0] if dimensions else 1
                texts += [_text(data[at : at + width]) for at in range(0, len(data), width)]
        return texts

    def _parameter(self, key: str) -> tuple[int, bytes, bytes]:
        body = self._bodies.get(key)
        return (body and _split_parameter(body)) or (TEXT, b"", b"")

    @cached_property
    def _bodies(self) -> dict[str, bytes]:
        """Of a parameter that comes twice, the first that holds anything."""
        groups = {-record.group: record.name for record in self.records if record.group < 0}
        return {
            f"{groups[record.group]}:{record.name}".upper(): record.body
            for record in reversed(self.records)
            if record.group in groups and (parts := _split_parameter(record.body)) and parts[2]
        }


def read_metadata(file: BinaryIO, name: str) -> Metadata:
    """Read the start of the open file that is called `name`."""
    size = file.seek(0, io.SEEK_END)
    file.seek(0)
    block = file.read(BLOCK)
    if len(block) < BLOCK or block[1] != _MAGIC:
        raise InputError(f"{name}: no C3D header. It is cut short or not a C3D file.")
    start = (max(block[0], 2) - 1) * BLOCK
    file.seek(start)
    section = file.read(_MAX_PARAMETER_BYTES)
    if len(section) < 4:
        raise InputError(f"{name}: the file ends before its parameters. Export or copy it again.")
    header, processor = _header(block, section[3])
    # The section's own count of blocks is often wrong; the samples' start is a safer bound.
    if (length := (header.data_block - 1) * BLOCK - start) > 0:
        section = section[: max(length, section[2] * BLOCK)]
    return Metadata(header, processor, tuple(_records(section, _byte_order(processor))), size)


def decode_floats(data: bytes, processor: int) -> Floats:
    """Four-byte floats as the given Intel, DEC or SGI processor stores them."""
    if processor == DEC:
        return DEC_to_IEEE_BYTES(data)
    return np.frombuffer(data, f"{_byte_order(processor)}f4")


def _byte_order(processor: int) -> str:
    return ">" if processor == SGI else "<"


def _header(block: bytes, stated: int) -> tuple[Header, int]:
    """The stated processor, unless only another makes sense of the frame rate."""
    processors = sorted((INTEL, DEC, SGI), key=lambda processor: processor != stated)
    rates = {each: float(decode_floats(block[20:24], each)[0]) for each in processors}
    sensible = [each for each in processors if 1 <= rates[each] <= 10_000]
    is_credible = processors[0] == stated and limits.is_rate(rates[stated])
    processor = processors[0] if is_credible or not sensible else sensible[0]
    header = Header()
    layout = Header.BINARY_FORMAT_READ_BIG_ENDIAN if processor == SGI else Header.BINARY_FORMAT_READ
    header.read(io.BytesIO(block), layout)
    header.scale_factor = float(decode_floats(block[12:16], processor)[0])
    header.frame_rate = rates[processor]
    return header, processor


def _records(section: bytes, order: str) -> Iterator[Record]:
    """Follow the links for as long as they lead to records; step over a link that is wrong."""
    at = 4
    while _starts_record(section, at):
        length, group = struct.unpack_from("bb", section, at)
        link = at + 2 + abs(length)
        (offset,) = struct.unpack_from(f"{order}H", section, link)
        end = link + 2 + _body_length(section[link + 2 : link + 2 + 2**17], group)
        follows = offset > 2 and _starts_record(section, link + offset)
        body = section[link + 2 : min(end, link + offset) if follows else end]
        yield Record(group, _text(section[at + 2 : link]), length < 0, body)
        if not offset:
            return
        at = link + offset if follows else end


def _starts_record(section: bytes, at: int) -> bool:
    if at + 2 > len(section):
        return False
    length, group = struct.unpack_from("bb", section, at)
    name = section[at + 2 : at + 2 + abs(length)]
    fits = at + 4 + abs(length) < len(section)
    return bool(length and group and fits and all(byte >= 32 for byte in name.rstrip(b"\0")))


def _body_length(rest: bytes, group: int) -> int:
    parts = _split_parameter(rest) if group > 0 else None
    length = 2 + len(parts[1]) + len(parts[2]) if parts else 0
    return length + 1 + sum(rest[length : length + 1])


def _split_parameter(body: bytes) -> tuple[int, bytes, bytes] | None:
    """The type, dimensions and data; None if they are damaged."""
    if len(body) < 2:
        return None
    kind, rank = struct.unpack_from("bB", body)
    if kind not in (TEXT, BYTE, INTEGER, FLOAT) or rank > _MAX_DIMENSIONS:
        return None
    dimensions = body[2 : 2 + rank]
    end = 2 + rank + abs(kind) * math.prod(dimensions)
    return (kind, dimensions, body[2 + rank : end]) if end <= len(body) else None


def _text(data: bytes) -> str:
    data = data.partition(b"\0")[0]
    try:
        text = data.decode()
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
    return "".join(filter(str.isprintable, text)).strip()
