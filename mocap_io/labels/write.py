"""Labels as the files of other programs."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from mocap_io.errors import InputError
from mocap_io.labels.annotations import Annotations, tier_column
from mocap_io.labels.conventions import MAIN_TIER
from mocap_io.labels.repetitions import with_repetitions_as_tiers
from mocap_io.labels.writers import tables
from mocap_io.labels.writers.boris import boris_file
from mocap_io.labels.writers.elan import elan_file
from mocap_io.recording import Recording
from mocap_io.utils.names import listed
from mocap_io.utils.safe_write import write_file

LABEL_FORMATS = ("csv", "frames", "elan", "boris", "c3d")
MAX_MILLISECOND_FPS = 1000


class LabelFile(NamedTuple):
    """One file of an export.

    Attributes:
        take: the take that it is about, or None if it is about all.
        suffix: what follows the take's name in the file's name; with no take, the whole name.
        content: its bytes.
        notes: warnings for the user.
    """

    take: str | None
    suffix: str
    content: bytes
    notes: tuple[str, ...] = ()


def write_segments(table: pd.DataFrame, path: str | Path) -> Path:
    """Write a label table as CSV.

    Args:
        table: a label table. Its six standard columns are written, and `tier` if it has tiers.
        path: the file to write or replace.

    Returns:
        The path.
    """
    return write_file(Path(path), tables.segments_csv(table))


def label_files(
    format: str,
    annotations: Annotations,
    recordings: Sequence[Recording],
    originals: Mapping[str, Callable[[], bytes]] | None = None,
    removed: Callable[[], Mapping[str, Collection[tuple[int, str]]]] = dict,
) -> Iterator[LabelFile]:
    """Yield the files of an export.

    Args:
        format: one of `LABEL_FORMATS`.
        annotations: the labels of all the takes.
        recordings: the takes.
        originals: by take, a function that returns the file that it came from.
        removed: gives by take the frame and label of each event that was moved or deleted.
    """
    if format not in LABEL_FORMATS:
        raise InputError(f"There is no label format {format!r}; use {', '.join(LABEL_FORMATS)}.")
    if format in ("elan", "boris"):
        annotations = with_repetitions_as_tiers(annotations)
    annotations = _with_main_tier(annotations)
    notes = list(_losses(format, annotations, recordings))

    def file(take: str | None, suffix: str, content: bytes) -> LabelFile:
        own = tuple(dict.fromkeys(notes))
        notes.clear()
        return LabelFile(take, suffix, content, own)

    if format == "csv":
        content = tables.segments_csv(annotations.segments, annotations.attributes)
        yield file(None, "segments.csv", content)
        if len(annotations.events):
            yield file(None, "events.csv", tables.events_csv(annotations.events))
        if len(annotations.comments):
            yield file(None, "comments.csv", tables.comments_csv(annotations.comments))
        if len(annotations.repetitions):
            yield file(None, "repetitions.csv", tables.repetitions_csv(annotations.repetitions))
    elif format == "boris":
        rates = {take.name: take.fps for take in recordings}
        yield file(None, "labels.boris", boris_file(annotations, rates, notes))
    elif format == "c3d":
        from mocap_io.labels.writers.c3d import c3d_with_events
        from mocap_io.readers.c3d.reader import FORMAT

        if not any(take.point_names for take in recordings):
            raise InputError("These takes are tables, with no points for a C3D file; export CSV.")
        gone, originals = removed(), originals or {}
        for take in (take for take in recordings if take.point_names):
            original = originals.get(take.name, bytes)() if take.format == FORMAT else b""
            content = c3d_with_events(annotations, take, original, notes, gone.get(take.name, ()))
            yield file(take.name, ".c3d", content)
    else:
        suffix, write = (
            (".eaf", elan_file) if format == "elan" else (".frames.csv", tables.frames_csv)
        )
        for take in recordings:
            yield file(take.name, suffix, write(annotations, take))


def _with_main_tier(annotations: Annotations) -> Annotations:
    """The main tier is "" when it is alone, and has its name among others."""
    segments, events, comments = annotations.segments, annotations.events, annotations.comments
    is_alone = set(annotations.tiers) <= {"", MAIN_TIER}
    old, new = (MAIN_TIER, "") if is_alone else ("", MAIN_TIER)
    if is_alone:
        events, comments = (t.assign(tier=t["tier"].replace(old, new)) for t in (events, comments))
    return replace(
        annotations,
        segments=segments.assign(tier=tier_column(segments).replace(old, new)),
        events=events,
        comments=comments,
        ethogram=tuple(
            entry._replace(tier=new)
            if entry.tier == old and (is_alone or not entry.is_point)
            else entry
            for entry in annotations.ethogram
        ),
    )


def _losses(format: str, annotations: Annotations, takes: Sequence[Recording]) -> Iterator[str]:
    """Say what the format cannot hold."""
    if format == "frames" and (len(annotations.events) or len(annotations.comments)):
        yield "A label per frame has no place for point events or comments; export CSV for those."
    if format in ("frames", "c3d") and len(annotations.repetitions):
        yield "This format has no place for repetitions; export CSV, ELAN or BORIS for those."
    if format == "c3d" and len(annotations.comments):
        yield "C3D has no place for comments on stretches; export CSV for those."
    if format == "c3d" and (bare := [take.name for take in takes if not take.point_names]):
        yield f"Left out, as they have no points for a C3D file: {listed(bare)}."
    fast = [take.name for take in takes if take.fps > MAX_MILLISECOND_FPS]
    if format in ("elan", "boris") and fast:
        yield f"Times are in milliseconds, which is coarser than the frames of {listed(fast)}."
    early = [take for take, media in annotations.media.items() if media.offset < 0]
    if format == "elan" and early:
        yield f"The video of {listed(early)} starts after its take; check its offset in ELAN."
