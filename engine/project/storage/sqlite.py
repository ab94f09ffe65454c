"""The SQLite file: entries of JSON and arrays, written together or not at all.

Nothing may open a project's file except through SQLite. Closing any descriptor of a file drops
every POSIX lock that the process holds on it, and another program would then roll back a save
that is in progress. SQLite keeps its own descriptors open until its locks are released.
"""

import json
import math
import secrets
import sqlite3
import stat
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from engine.project.errors import ProjectError
from engine.project.storage.failures import error_name, reporting_damage, reporting_unsaved
from engine.project.storage.sync import sync_file, sync_folder

SUFFIX = ".mocapseg"
FORMAT_VERSION = 3
APPLICATION_ID = b"MSEG"
ROOT_KEY = "project"
PART_BYTES = 1 << 24  # SQLite refuses a value of a gigabyte
PAGE_BYTES = 1 << 14  # motion is written a third faster than in the usual 4 KiB
BUSY_SECONDS = 10.0
UNLOCKED = "mode=ro&immutable=1"  # takes no lock and replays no journal, so it changes no file

SCHEMA = {
    "CREATE TABLE entries (key TEXT PRIMARY KEY, stamp TEXT NOT NULL, json TEXT NOT NULL,"
    " crc INTEGER NOT NULL)",
    "CREATE TABLE parts (key TEXT NOT NULL, array TEXT NOT NULL, part INTEGER NOT NULL,"
    " bytes BLOB NOT NULL, PRIMARY KEY (key, array, part))",
}


class ConflictError(ProjectError):
    """Someone else has written to the file since it was read."""


class Entry(NamedTuple):
    """One value of the file: JSON data and named arrays."""

    data: Any
    arrays: Mapping[str, np.ndarray]
    compress: bool = True


def is_project(path: str | Path) -> bool:
    """Whether a path has the suffix of a project file."""
    return Path(path).suffix.lower() == SUFFIX


def new_stamp() -> str:
    """Marks one save. Random, so that a file replaced by another is noticed too."""
    return secrets.token_hex(8)


def create(path: Path, entries: Iterable[tuple[str, Entry]], stamp: str) -> None:
    """Write a whole file beside `path`, then move it into place."""
    partial = path.with_name(f".{stamp}.partial")
    try:
        with reporting_unsaved(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            with partial.open("xb") as reserved:
                with closing(_connect(partial)) as database:
                    database.execute(f"PRAGMA page_size = {PAGE_BYTES}")
                    database.execute("PRAGMA journal_mode = OFF")
                    database.execute("PRAGMA auto_vacuum = FULL")
                    database.execute("BEGIN")
                    database.execute(f"PRAGMA application_id = {int.from_bytes(APPLICATION_ID)}")
                    database.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
                    for statement in sorted(SCHEMA):
                        database.execute(statement)
                    _insert(database, entries, stamp)
                    database.execute("COMMIT")
                sync_file(reserved.fileno())
            _drop_journal(path)
            partial.replace(path)
            sync_folder(path.parent)
    finally:
        with suppress(OSError):
            partial.unlink()


def update(
    path: Path,
    entries: Iterable[tuple[str, Entry]],
    stale: Iterable[str],
    *,
    expected: str,
    stamp: str,
) -> None:
    """Delete the `stale` keys and add `entries`, if the last save is still the `expected` one."""
    _check_header(path)
    with reporting_unsaved(path), closing(_connect(path)) as database:
        database.execute("PRAGMA synchronous = EXTRA")  # also syncs the removal of the journal
        database.execute("BEGIN IMMEDIATE")
        if _root_stamp(database) != expected:
            raise ConflictError(f"{path.name} was changed in another tab or program.")
        database.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
        for key in stale:
            database.execute("DELETE FROM entries WHERE key = ?", (key,))
            database.execute("DELETE FROM parts WHERE key = ?", (key,))
        _insert(database, entries, stamp)
        database.execute("COMMIT")


class Reader:
    """One consistent view of a file."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database

    def last_stamp(self) -> str:
        """The stamp of the latest save."""
        return _root_stamp(self._database)

    def stamps(self) -> dict[str, str]:
        """By key, the stamp of the save that wrote each entry."""
        return dict(self._database.execute("SELECT key, stamp FROM entries"))

    def check(self) -> None:
        """Check the structure of the whole file, which reads all of it."""
        if self._database.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
            raise ValueError("its pages do not add up")

    def entry(self, key: str) -> Entry:
        """An entry with all its arrays."""
        data, forms = self.record(key)
        return Entry(data, {name: self.array(key, name, **form) for name, form in forms.items()})

    def record(self, key: str) -> tuple[Any, dict[str, dict[str, Any]]]:
        """An entry's data and, for each of its arrays, the further arguments of `array`."""
        query = "SELECT json, crc FROM entries WHERE key = ?"
        text, crc = self._database.execute(query, (key,)).fetchone() or ("", None)
        if zlib.crc32(text.encode()) != crc:
            raise ValueError(f"{key} is missing or fails its checksum")
        record = json.loads(text)
        return record["data"], record["arrays"]

    def array(
        self, key: str, name: str, dtype: str, shape: list[int], encoding: str, crc: int
    ) -> np.ndarray:
        """One array of an entry, checked against its checksum."""
        query = "SELECT bytes FROM parts WHERE key = ? AND array = ? ORDER BY part"
        content = bytearray()
        for (part,) in self._database.execute(query, (key, name)):
            packed = encoding == "zlib"
            content += zlib.decompressobj().decompress(part, PART_BYTES) if packed else part
            if len(content) > math.prod(shape) * np.dtype(dtype).itemsize:
                break
        if np.dtype(dtype).kind not in "biuf" or zlib.crc32(content) != crc:
            raise ValueError(f"{name} of {key} fails its checksum")
        return np.frombuffer(content, dtype).reshape(shape)


@contextmanager
def reading(path: Path) -> Iterator[Reader]:
    """Whatever goes wrong inside, in making sense of the entries too, is reported as damage."""
    _check_header(path)
    with reporting_damage(path), closing(_connect(path)) as database:
        database.execute("BEGIN")
        yield checked_reader(database)


def connect_unlocked(path: Path) -> sqlite3.Connection:
    """A connection that keeps a file open, for reading once nobody can write to it any more."""
    return _connect(path, UNLOCKED)


def checked_reader(database: sqlite3.Connection) -> Reader:
    """A reader, if the database has the tables of a project and no others."""
    found = database.execute("SELECT sql FROM sqlite_master WHERE sql IS NOT NULL")
    if {statement for (statement,) in found} != SCHEMA:
        raise ValueError("its tables are not a project's")
    return Reader(database)


def _check_header(path: Path) -> None:
    """Refuse a file that is not a project, or is of a newer format, without changing it."""
    application, version = _header(path)
    if application != int.from_bytes(APPLICATION_ID):
        raise ProjectError(
            f"{path}: not a mocapseg project, or its start is damaged. It was left as it is;"
            " choose another file or a backup."
        )
    if version > FORMAT_VERSION:
        raise ProjectError(
            f"{path}: made by a newer mocapseg (format {version}; this one reads up to"
            f" {FORMAT_VERSION}). It was left as it is; upgrade mocapseg to open it."
        )


def _header(path: Path) -> tuple[int, int]:
    """The application id and the format version, or zeros if the file is not a database."""
    try:
        if not stat.S_ISREG(path.stat().st_mode):
            return 0, 0
        with closing(_connect(path, UNLOCKED)) as database:
            # Otherwise it refuses a file that is shorter than its header says, as in mid-save.
            database.execute("PRAGMA writable_schema = ON")
            (application,) = database.execute("PRAGMA application_id").fetchone()
            (version,) = database.execute("PRAGMA user_version").fetchone()
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise ProjectError(f"{path}: cannot be opened ({cause}); check the path.") from error
    except sqlite3.Error as error:
        if error_name(error).startswith("SQLITE_CANTOPEN"):
            raise ProjectError(f"{path}: cannot be opened; check that you may read it.") from error
        return 0, 0
    return application, version


def _connect(path: Path, options: str = "mode=rw") -> sqlite3.Connection:
    # "rw" never creates a file, and falls back to reading where writing is not allowed.
    # A network share's host goes into the URI's path, as SQLite accepts no other authority.
    place = path.absolute().as_uri().removeprefix("file:")
    uri = f"file:{place if place.startswith('///') else '//' + place}?{options}"
    database = sqlite3.connect(
        uri, uri=True, timeout=BUSY_SECONDS, isolation_level=None, check_same_thread=False
    )
    database.execute("PRAGMA trusted_schema = OFF")
    database.execute("PRAGMA fullfsync = ON")  # on macOS, fsync alone stops at the drive's cache
    return database


def _drop_journal(path: Path) -> None:
    """Let a save in progress end, and an interrupted one be undone, before replacing a file.

    SQLite would otherwise replay the old file's journal in the new one.
    """
    journal = path.with_name(f"{path.name}-journal")
    if journal.exists():
        try:
            _check_header(path)
            with closing(_connect(path)) as database:
                database.execute("BEGIN IMMEDIATE")
        except (ProjectError, sqlite3.Error) as error:
            if error_name(error).startswith("SQLITE_BUSY"):
                raise
        journal.unlink(missing_ok=True)


def _root_stamp(database: sqlite3.Connection) -> str:
    row = database.execute("SELECT stamp FROM entries WHERE key = ?", (ROOT_KEY,)).fetchone()
    return row[0] if row else ""


def _insert(database: sqlite3.Connection, entries: Iterable[tuple[str, Entry]], stamp: str) -> None:
    for key, entry in entries:
        forms = {}
        for name, given in entry.arrays.items():
            array = np.asarray(given, given.dtype.newbyteorder("<"), order="C")
            content = array.reshape(-1).view(np.uint8).data
            forms[name] = {
                "dtype": array.dtype.str,
                "shape": array.shape,
                "encoding": "zlib" if entry.compress else "raw",
                "crc": zlib.crc32(content),
            }
            for number, start in enumerate(range(0, len(content), PART_BYTES)):
                part = content[start : start + PART_BYTES]
                row = (key, name, number, zlib.compress(part, 1) if entry.compress else part)
                database.execute("INSERT INTO parts VALUES (?, ?, ?, ?)", row)
        text = json.dumps({"data": entry.data, "arrays": forms}, default=np.generic.item)
        values = (key, stamp, text, zlib.crc32(text.encode()))
        database.execute("INSERT INTO entries VALUES (?, ?, ?, ?)", values)
