"""The events that C3D takes came with: offering them when the takes are added, and later."""

import io
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import BinaryIO

from app.session import label_import
from app.session.session import Session
from mocap_io.errors import InputError
from mocap_io.labels.readers.c3d import header_events, stored_events
from mocap_io.readers.c3d import BLOCK, Metadata, read_metadata
from mocap_io.readers.c3d.reader import FORMAT
from mocap_io.recording import Recording
from mocap_io.utils.safe_write import distinct_stems, write_file


class _Copies:
    """Where the import form reads the files' parameters. It goes when the tab does."""

    folder: TemporaryDirectory[str] | None = None


def offer(session: Session, takes: Sequence[Recording]) -> None:
    """Tell the user if any of these `takes`, which were just read, has events in its file."""
    count = 0
    for take in takes:
        if take.format == FORMAT and take.source:
            with suppress(OSError, InputError), Path(take.source).open("rb") as file:
                count += _with_events(file, take) is not None
    if count:
        session.emit("offer_c3d_events", takes=count)


def import_c3d_events(session: Session) -> None:
    """Open the import form on the events in the project's own copies of its C3D files."""
    labeled, files = session.project.labeled_takes(), []
    folder = session.part(_Copies).folder = TemporaryDirectory()
    stems = distinct_stems(take.name for take in labeled.recordings)
    for take in labeled.recordings:
        content = labeled.originals.get(take.name, bytes)() if take.format == FORMAT else b""
        if content and (metadata := _with_events(io.BytesIO(content), take)):
            start = content[: (content[0] + max(metadata.header.data_block, 256)) * BLOCK]
            files.append(write_file(Path(folder.name, f"{stems[take.name]}.c3d"), start))
    if not files:
        raise InputError("No take came from a C3D file with events. Mark some on the bars.")
    label_import.offer(session, files)


def _with_events(file: BinaryIO, take: Recording) -> Metadata | None:
    metadata = read_metadata(file, take.name)
    return metadata if any(stored_events(metadata)) or any(header_events(metadata)) else None
