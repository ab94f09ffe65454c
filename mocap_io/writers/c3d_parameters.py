"""The parameter section of a C3D file, encoded for any of the format's three processors."""

import math
import struct
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mocap_io.readers.c3d import BLOCK, Record
from mocap_io.readers.c3d.parameters import DEC, FLOAT, INTEGER, INTEL, SGI, TEXT

MAX_ENTRIES = 255  # of one parameter; more go on in LABELS2 and so on
MAX_BLOCKS = 255  # of parameters, as one byte counts them
MAX_TEXT = 127  # bytes, so that a full parameter's length fits in a signed word


class Encoder(NamedTuple):
    """Makes the bodies of parameters, and the section that holds them."""

    processor: int = INTEL

    @property
    def byte_order(self) -> str:
        """The `struct` module's sign for this processor's byte order."""
        return ">" if self.processor == SGI else "<"

    def numbers(self, kind: int, values: ArrayLike) -> bytes:
        """Return the body of a number, or of an array whose last axis varies fastest."""
        return _body(kind, np.shape(values)[::-1], self.data(kind, values))

    def data(self, kind: int, values: ArrayLike) -> bytes:
        """Return `values` as bytes, words or floats."""
        numbers = np.ravel(values)
        if kind != FLOAT:
            return numbers.astype(int).astype(f"{self.byte_order}u{kind}").tobytes()
        if self.processor == DEC:  # IEEE's bits for four times the value, with the words swapped
            return (4 * numbers).astype("<f4").view("<u2").reshape(-1, 2)[:, ::-1].tobytes()
        return numbers.astype(f"{self.byte_order}f4").tobytes()

    def section(self, records: Iterable[Record]) -> bytes:
        """Return the whole section, padded to full blocks."""
        section = bytearray([1, 0x50, 0, self.processor])
        for group, title, locked, body in records:
            name = cut(title).encode() or b"_"
            section += struct.pack("bb", -len(name) if locked else len(name), group) + name
            section += struct.pack(f"{self.byte_order}H", (len(body) + 2) & 0xFFFF) + body
        section += bytes(2 + -(len(section) + 2) % BLOCK)  # a record with no name ends the list
        section[2] = min(len(section) // BLOCK, MAX_BLOCKS)
        return bytes(section)


def text(value: str) -> bytes:
    """Return the body of one text, which is cut to 255 bytes."""
    encoded = cut(value, MAX_ENTRIES).encode()
    return _body(TEXT, [len(encoded)], encoded)


def texts(values: Sequence[str]) -> bytes:
    """Return the body of a list of texts, each cut to `MAX_TEXT` bytes."""
    encoded = [cut(value).encode() for value in values]
    width = max([2, *map(len, encoded)])  # Some readers take a width of 1 for a single text.
    return _body(TEXT, [width, len(values)], b"".join(value.ljust(width) for value in encoded))


def parts(length: int) -> Iterator[tuple[str, slice]]:
    """Yield the ending of the name, and the entries, of each parameter that a long list needs."""
    for number, start in enumerate(range(0, length, MAX_ENTRIES), 1):
        yield str(number) if number > 1 else "", slice(start, start + MAX_ENTRIES)


def with_group(records: Sequence[Record], name: str, bodies: Mapping[str, bytes]) -> list[Record]:
    """Return `records` with the group `name` holding the parameters `bodies` and no others."""
    old = {-record.group for record in records if record.group < 0 and record.name.upper() == name}
    kept = [record for record in records if abs(record.group) not in old]
    used = {abs(record.group) for record in kept}
    group = next(number for number in count(1) if number not in used)
    parameters = (Record(group, title, False, body) for title, body in bodies.items())
    return [*kept, Record(-group, name, False, b"\0"), *parameters]


def with_numbers(
    encoder: Encoder, records: Sequence[Record], numbers: Mapping[str, Sequence[float]]
) -> list[Record]:
    """Return `records` with new values, by keys such as `POINT:FRAMES`, where there were values.

    No record changes its length.
    """
    groups = {-record.group: record.name for record in records if record.group < 0}
    changed = []
    for record in records:
        values, body = numbers.get(f"{groups.get(record.group)}:{record.name}".upper()), record.body
        if values and len(body) > 2 and body[0] in (INTEGER, FLOAT):
            at = 2 + body[1]
            data = encoder.data(body[0], values[: math.prod(body[2:at])])
            body = (body[:at] + data + body[at + len(data) :])[: len(body)]
        changed.append(record._replace(body=body))
    return changed


def cut(value: str, max_bytes: int = MAX_TEXT) -> str:
    """Return as much of `value` as fits into `max_bytes` of UTF-8."""
    return value.encode(errors="replace")[:max_bytes].decode(errors="ignore")


def _body(kind: int, dimensions: Sequence[int], data: bytes) -> bytes:
    return struct.pack("bB", kind, len(dimensions)) + bytes(dimensions) + data + b"\0"
