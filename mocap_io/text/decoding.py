"""Bytes to text."""

import codecs
import os
import re
from pathlib import Path
from typing import NamedTuple

from mocap_io.errors import InputError
from mocap_io.utils import limits

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")
_ZEROS_OF_DAMAGE = 4  # Fewer may be a part of the last character, or the end of a C string.
ZERO_TAIL_NOTE = (
    "The file ends in zero bytes, as after a crash or a broken copy, so its end is probably lost. "
    "Copy or export it again."
)
_GUESSED = (
    "The text is not Unicode and was read as Windows-1252; if names look wrong, save as UTF-8."
)


class Decoded(NamedTuple):
    """Text whose lines end in a line feed, and a note if the encoding had to be guessed."""

    text: str
    notes: tuple[str, ...]


def check_file(path: Path, limit: int | None = None) -> int:
    """The size of a file that exists, can be read, and is neither empty nor too large."""
    try:
        # Opening a live project outside SQLite would drop this process's locks on it.
        if os.path.realpath(path).lower().endswith(".mocapseg"):
            raise InputError(
                f"{path.name}: this is a project, not a take or a table. "
                "Open it with 'mocapseg serve'."
            )
        if not path.is_file():
            if path.is_dir():
                raise InputError(f"{path}: this is a folder. Name one file in it.")
            cause = "this is not a file" if path.exists() else "no such file or folder"
            raise InputError(f"{path}: {cause}. Check the path.")
        size = path.stat().st_size
        path.open("rb").close()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}).") from None
    if size == 0:
        raise InputError(f"{path.name}: the file is empty. Export or copy it again.")
    limits.check(path.name, size, limit or limits.FILE_BYTES, "bytes", "Use a smaller file")
    return size


def read_text(path: Path, limit: int | None = None) -> Decoded:
    """The text of a file of at most `limit` bytes, in any usual encoding."""
    check_file(path, limit)
    with path.open("rb") as file:
        _encoding(file.read(4096), path.name)  # Refuse a large binary file without reading it.
    return decode(path.read_bytes(), path.name)


def decode(data: bytes, name: str) -> Decoded:
    """Decode the contents of the file called `name`."""
    encoding = _encoding(data[:4096], name)
    notes: tuple[str, ...] = ()
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding == "utf-8":
            # Only the bytes that are not UTF-8 are guessed at, as files get edited and joined.
            text = _STRAY_BYTES.sub(_as_windows_1252, data.decode(errors="surrogateescape"))
            notes = (_GUESSED,)
        else:
            text = data.decode(encoding, errors="replace")
    is_cut = data.endswith(bytes(_ZEROS_OF_DAMAGE))
    del data  # A long take's text should be in memory twice at most.
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if is_cut and not text.endswith(("}", ">")):
        text = text[: text.rfind("\n") + 1] or text  # The last line may have lost digits.
    if "\x00" in text:
        line = line_at(text, text.index("\x00"))
        raise InputError(f"{name}, line {line}: binary data in a text file. Export it again.")
    if not text or text.isspace():
        raise InputError(f"{name}: the file is empty. Export or copy it again.")
    return Decoded(text, notes)


def zero_tail(path: Path, padding: int = 0) -> tuple[str, ...]:
    """A note if the file ends in more zero bytes than its format's `padding`."""
    count = padding + _ZEROS_OF_DAMAGE
    with path.open("rb") as file:
        file.seek(max(file.seek(0, os.SEEK_END) - count, 0))
        return (ZERO_TAIL_NOTE,) if file.read() == bytes(count) else ()


def line_at(text: str, offset: int) -> int:
    """The line, counted from 1, of the character at `offset`."""
    return text.count("\n", 0, offset) + 1


def quoted(text: str) -> str:
    """A piece of a file, short and printable enough for a one-line message."""
    return repr(text if len(text) <= 40 else text[:40] + "...")


def is_garbled(text: str) -> bool:
    """Whether text that was guessed to be Windows-1252 looks like another script's."""
    return bool(re.search(r"[^\x00-\x7f]{3}|^[^\x00-\x7f]{2}$|\ufffd", text))


def _as_windows_1252(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")


def _encoding(start: bytes, name: str) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if start.startswith(_WORKBOOK_MARKS):
        raise InputError(f"{name}: this is a workbook or an archive, not text. Save it as CSV.")
    start = start.rstrip(b"\x00") or start
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 8 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    if even or odd:
        raise InputError(f"{name}: this is binary data, not text. Check the file's suffix.")
    return "utf-8"
