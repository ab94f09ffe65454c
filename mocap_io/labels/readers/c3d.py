"""The events of a C3D file: ours as segments and point events, and any others as point events."""

import json
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mocap_io.errors import InputError
from mocap_io.labels import conventions as ours
from mocap_io.labels.readers.boris_events import POINT, START, STOP, paired
from mocap_io.labels.readers.rows import COVER, EVENT, FileLabels, Row, counted, row_table
from mocap_io.labels.table import one_line
from mocap_io.readers.c3d import Metadata, read_metadata
from mocap_io.readers.c3d.data_section import first_frame
from mocap_io.readers.c3d.parameters import decode_floats
from mocap_io.text.decoding import check_file
from mocap_io.utils import limits

# Starts the description of a point event of ours whose context is its side. If its label and tier
# do not follow from that, they come next, as JSON.
SIDED = f"{ours.C3D_EDGE} sided event"
_HEADER_EVENTS = 18


class NoEvents(InputError):
    """A C3D file is sound but has no events, as a static trial has none."""


class Event(NamedTuple):
    """An entry of the EVENT group. Its time counts from the capture's first frame."""

    minutes: float
    seconds: float
    label: str
    context: str = ours.C3D_MAIN_CONTEXT
    description: str = ours.C3D_EDGE
    subject: str = ""
    icon: int = 0
    flag: int = 0

    @property
    def time(self) -> float:
        """The time in seconds."""
        return 60 * self.minutes + self.seconds

    @property
    def is_ours(self) -> bool:
        """Whether an export of ours added it."""
        return self.description.startswith(ours.C3D_EDGE)

    @property
    def sided_label(self) -> str:
        """The label with its context, as in "Left Foot Strike"."""
        side = self.context if self.context != ours.C3D_MAIN_CONTEXT else ""
        return one_line(f"{side} {self.label}")


def read_c3d_events(path: Path) -> FileLabels:
    """Read the events of the file at `path`."""
    check_file(path)
    with path.open("rb") as file:
        metadata = read_metadata(file, path.name)
    found, fps = FileLabels(path), float(f"{metadata.header.frame_rate:.6g}")
    events = list(stored_events(metadata))
    is_ours = bool(metadata.strings(f"EVENT:{ours.C3D_MARK}"))
    # Programs that write both repeat the first events in the header, under shorter names.
    events = events if events or is_ours else list(header_events(metadata))
    if not (events or is_ours):
        raise NoEvents(f"{path}: it has no events; choose a label file.")
    if not limits.is_rate(fps):
        raise InputError(f"{path}: it has no frame rate to time its events by; export it again.")
    recording = "".join(metadata.strings(f"EVENT:{ours.C3D_RECORDING}")) or path.stem
    found.aliases[recording], found.rates[recording] = [path.stem], fps
    lead, marked, early = (first_frame(metadata) - 1) / fps, [], 0
    for number, event in enumerate(events, 1):
        time = event.time - lead
        if not -0.5 / fps < time < 1e9:
            early += 1
            continue
        row = Row(recording, event.sided_label, max(time, 0), place=f"event {number}")
        marked.append(_as_written(event, row, fps) if event.is_ours else (POINT, "", row))
    if early:
        found.note(f"left out {counted(early, 'event')} outside the take.")
    # Pairing goes by subject, so the tier travels as one.
    rows = [row._replace(tier=row.subject, subject="") for row in paired(found, marked)]
    tiers = dict.fromkeys(row.tier for row in rows if row.kind != EVENT) or [""]
    found.rows = row_table(rows + [Row(recording, kind=COVER, tier=t) for t in tiers if is_ours])
    return found


def stored_events(metadata: Metadata) -> Iterator[Event]:
    """Yield the events in a file's parameters."""
    times = continued_numbers(metadata, "EVENT:TIMES")
    texts = ("LABELS", "CONTEXTS", "DESCRIPTIONS", "SUBJECTS")
    words = [metadata.strings(f"EVENT:{name}") for name in texts]
    codes = [continued_numbers(metadata, f"EVENT:{name}") for name in ("ICON_IDS", "GENERIC_FLAGS")]
    for index in range(int(np.fmin(metadata.number("EVENT:USED"), len(times) // 2))):
        label, context, description, subject = ("".join(w[index : index + 1]) for w in words)
        icon, flag = (int(np.nansum(column[index : index + 1])) for column in codes)
        minutes, seconds = times[2 * index : 2 * index + 2]
        yield Event(minutes, seconds, label, context, description, subject, icon, flag)


def header_events(metadata: Metadata) -> Iterator[Event]:
    """Yield the events in a file's header, where older systems keep up to 18."""
    block, used = metadata.header.event_block, metadata.header.event_count
    times = decode_floats(block[: 4 * _HEADER_EVENTS], metadata.processor)
    labels = block[-4 * _HEADER_EVENTS :]
    width = 4 if metadata.header.long_event_labels or labels[2 * used :].strip(b"\0 ") else 2
    for index in range(used if used <= _HEADER_EVENTS else 0):
        label = labels[width * index : width * (index + 1)].partition(b"\0")[0].decode("latin-1")
        yield Event(0, float(times[index]), label.strip() or "Event", description="")


def continued_numbers(metadata: Metadata, key: str) -> list[float]:
    """Return the numbers of the parameter `key`, and of KEY2, KEY3 and so on."""
    values = metadata.numbers(key).tolist()
    for number in count(2):
        if not len(more := metadata.numbers(f"{key}{number}")):
            break
        values += more.tolist()
    return values


def _as_written(event: Event, row: Row, fps: float) -> tuple[str, str, Row]:
    if event.description.startswith(SIDED):
        rest = event.description.removeprefix(SIDED).lstrip()
        with suppress(ValueError, TypeError):
            (label, tier), end = json.JSONDecoder().raw_decode(rest)
            row, rest = row._replace(label=str(label), subject=str(tier)), rest[end:]
        return POINT, "", row._replace(comment=rest.partition(":")[2].strip())
    row = row._replace(subject=event.context if event.context != ours.C3D_MAIN_CONTEXT else "")
    if event.description.startswith(ours.C3D_POINT.strip()):
        comment = event.description[len(ours.C3D_POINT) :]
        return POINT, "", row._replace(label=one_line(event.label), comment=comment)
    name, _, edge = event.label.rpartition(" ")
    time = row.start_s + (event.description == ours.C3D_LAST_EDGE) / fps
    return START if edge == "start" else STOP, "", row._replace(label=one_line(name), start_s=time)
