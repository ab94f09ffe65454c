"""A copy of a C3D file with the labels as events.

Only the parameters are written anew. The samples, analog ones too, are copied byte for byte.
"""

import io
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from mocap_io.errors import InputError
from mocap_io.labels import conventions as ours
from mocap_io.labels.annotations import Annotations
from mocap_io.labels.readers.c3d import Event, continued_numbers, header_events
from mocap_io.labels.table import one_line
from mocap_io.labels.writers.c3d_events import MAX_NAME, Marks, edge_events, point_events, within
from mocap_io.lazy_recording import with_fields
from mocap_io.readers.c3d import BLOCK, Metadata, find_layout, read_metadata
from mocap_io.readers.c3d.parameters import BYTE, FLOAT, INTEGER
from mocap_io.recording import Recording
from mocap_io.utils import limits
from mocap_io.utils.units import UNSCALED
from mocap_io.writers.c3d import c3d_file
from mocap_io.writers.c3d_frames import c3d_frames
from mocap_io.writers.c3d_parameters import (
    MAX_BLOCKS,
    MAX_ENTRIES,
    Encoder,
    cut,
    parts,
    text,
    texts,
    with_group,
    with_numbers,
)

_COLORS = {"Left": (192, 0, 0), "Right": (0, 192, 0)}  # as gait programs draw the sides
_OTHER_COLOR = (0, 0, 192)
_COUNT_AT, _TIMES_AT, _FLAGS_AT, _LABELS_AT, _EVENTS_END = 300, 304, 376, 396, 468  # in the header


def c3d_with_events(
    annotations: Annotations,
    recording: Recording,
    original: bytes,
    notes: list[str],
    removed: Marks = (),
) -> bytes:
    """Return the take as a C3D file with its labels as events.

    Args:
        annotations: the labels. Those of other takes are ignored.
        recording: the take.
        original: the C3D file that it came from; if empty, its points make a new one.
        notes: gets warnings for the user.
        removed: the take's events that were moved or deleted, which leave the file too.
    """
    content, own = original or c3d_file(recording), annotations.of_take(recording.name)
    metadata, recording = _on_its_clock(content, recording)
    points, in_header = point_events(metadata, recording, own.events, removed)
    # The file's own events keep their places in the list.
    events = sorted([*edge_events(own.segments, recording), *points], key=lambda e: e.is_ours)
    notes += _warnings(own, recording, len(events))
    marks = {ours.C3D_MARK: text(ours.C3D_EDGE), ours.C3D_RECORDING: text(one_line(recording.name))}
    return _with_events(content, recording.name, events, in_header, marks)


def c3d_clip(
    events: pd.DataFrame, take: Recording, original: bytes, frames: range, removed: Marks = ()
) -> bytes:
    """Return some `frames` of a take's `original`, with the file's events and these others."""
    metadata, take = _on_its_clock(original, take)
    points, in_header = (
        within(own, take, frames.start, frames.stop)
        for own in point_events(metadata, take, events, removed)
    )
    content = c3d_frames(original, take.name, frames.start, frames.stop)
    return _with_events(content, take.name, points, in_header, {})


def _on_its_clock(content: bytes, take: Recording) -> tuple[Metadata, Recording]:
    """The copy keeps the file's rate, even if the take was given another."""
    metadata = read_metadata(io.BytesIO(content), take.name)
    fps = float(f"{metadata.header.frame_rate:.6g}")
    is_other = limits.is_rate(fps) and abs(fps / take.fps - 1) > 2e-3
    return metadata, with_fields(take, fps=fps) if is_other else take


def _with_events(
    content: bytes, name: str, events: list[Event], in_header: list[Event], more: dict[str, bytes]
) -> bytes:
    """`more` has further parameters for the group EVENT."""
    file = io.BytesIO(content)
    metadata = read_metadata(file, name)
    encoder, layout = Encoder(metadata.processor), find_layout(file, metadata)
    start = layout.start if layout.points else max(metadata.header.data_block - 1, 1) * BLOCK
    records = with_group(metadata.records, "EVENT", _event_group(encoder, events) | more)
    records = with_group(records, "EVENT_CONTEXT", _context_group(encoder, metadata, events))
    blocks = len(encoder.section(records)) // BLOCK
    if blocks > MAX_BLOCKS:
        raise InputError(
            f"{name}: {len(events):,} events are more than a C3D file can hold;"
            " shorten the names, or export CSV."
        )
    first_block = 2 + blocks
    header = bytearray(content[:BLOCK])
    header[0] = 2
    header[16:18] = encoder.data(INTEGER, first_block)
    if in_header != list(header_events(metadata)):
        _put_in_header(header, encoder, in_header)
    moved = {"POINT:DATA_START": [float(first_block)]}
    for group in (record.name.upper() for record in records if record.group < 0):
        if (stated := metadata.number(f"{group}:DATA_START")) >= 0:
            moved.setdefault(f"{group}:DATA_START", [stated + first_block - 1 - start // BLOCK])
    section = encoder.section(with_numbers(encoder, records, moved))
    return b"".join([header, section, memoryview(content)[start:]])


def _put_in_header(header: bytearray, encoder: Encoder, events: list[Event]) -> None:
    shown = header[_FLAGS_AT : _FLAGS_AT + 1] * len(events)
    header[_TIMES_AT:_EVENTS_END] = bytes(_EVENTS_END - _TIMES_AT)
    for at, data in (
        (_COUNT_AT - 2, encoder.data(INTEGER, [12345, len(events)])),  # labels have four letters
        (_TIMES_AT, encoder.data(FLOAT, [event.time for event in events])),
        (_FLAGS_AT, shown),
        (_LABELS_AT, "".join(f"{event.label:4.4}" for event in events).encode("latin-1")),
    ):
        header[at : at + len(data)] = data


def is_our_copy(path: Path) -> bool:
    """Tell whether the file at `path` is a C3D file that we exported, and so may be replaced."""
    try:
        with path.open("rb") as file:
            return bool(read_metadata(file, path.name).strings(f"EVENT:{ours.C3D_MARK}"))
    except (OSError, InputError):
        return False


def _warnings(own: Annotations, recording: Recording, events: int) -> Iterator[str]:
    if events > MAX_ENTRIES:
        yield (
            f"{recording.name}: it has {events:,} events, and ezc3d and some other programs show"
            f" only the first {MAX_ENTRIES}. The rest are in EVENT:LABELS2, TIMES2 and so on."
        )
    words = [*own.segments["label"], *own.events["label"]]
    words += [ours.C3D_POINT + comment for comment in own.events["comment"]]
    if any(cut(word, MAX_NAME) != word for word in words):
        yield f"{recording.name}: C3D cuts names and comments at about {MAX_NAME} bytes."
    if recording.units in UNSCALED:
        yield f"C3D has no unit such as {recording.units!r}, so those numbers are marked as mm."


def _event_group(encoder: Encoder, events: list[Event]) -> dict[str, bytes]:
    bodies = {"USED": encoder.numbers(INTEGER, len(events))}
    for ending, part in parts(len(events)):
        minutes, seconds, labels, contexts, descriptions, subjects, icons, flags = zip(
            *events[part], strict=True
        )
        columns = {
            "TIMES": encoder.numbers(FLOAT, np.column_stack([minutes, seconds])),
            "LABELS": texts(labels),
            "CONTEXTS": texts(contexts),
            "DESCRIPTIONS": texts(descriptions),
            "SUBJECTS": texts(subjects),
            "ICON_IDS": encoder.numbers(INTEGER, icons),
            "GENERIC_FLAGS": encoder.numbers(BYTE, flags),
        }
        bodies |= {name + ending: body for name, body in columns.items()}
    return bodies


def _context_group(encoder: Encoder, metadata: Metadata, events: list[Event]) -> dict[str, bytes]:
    """List the file's own contexts as they were, and then any other that an event has."""
    labels = metadata.strings("EVENT_CONTEXT:LABELS")
    descriptions = metadata.strings("EVENT_CONTEXT:DESCRIPTIONS")
    icons, rgb = (
        continued_numbers(metadata, f"EVENT_CONTEXT:{n}") for n in ("ICON_IDS", "COLOURS")
    )
    names = dict.fromkeys([*labels, ours.C3D_MAIN_CONTEXT, *(event.context for event in events)])
    contexts = []
    for name in list(filter(None, names))[:MAX_ENTRIES]:
        at = labels.index(name) if name in labels else len(labels) + len(rgb) + len(icons)
        color = rgb[3 * at : 3 * at + 3]
        color = color if len(color) == 3 else list(_COLORS.get(name, _OTHER_COLOR))
        description = "".join(descriptions[at : at + 1]) if name in labels else ""
        contexts.append((name, description, sum(icons[at : at + 1]), color))
    own_labels, own_descriptions, own_icons, colors = zip(*contexts, strict=True)
    return {
        "USED": encoder.numbers(INTEGER, len(contexts)),
        "ICON_IDS": encoder.numbers(INTEGER, np.nan_to_num(own_icons)),
        "LABELS": texts(own_labels),
        "DESCRIPTIONS": texts(own_descriptions),
        "COLOURS": encoder.numbers(INTEGER, np.nan_to_num(colors)),
    }
