"""The export formats, and writing their files to a folder or a download."""

import io
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from engine.export.annotations import annotations_of, ethogram_of
from engine.export.ethogram import ethogram_csv
from engine.export.labeled_takes import LabeledTakes
from engine.export.methods import methods_of
from engine.export.record import record_file, record_of, write_record
from mocap_io.errors import InputError
from mocap_io.labels.write import label_files
from mocap_io.labels.writers.tables import segments_csv
from mocap_io.utils.safe_write import distinct_stems, write_file

Files = Iterator[tuple[str, bytes]]


def _report(labeled: LabeledTakes) -> Files:
    from engine.export.report import report_html

    yield "report.html", report_html(labeled).encode(errors="replace")


def _statistics(labeled: LabeledTakes) -> Files:
    from engine.export.statistics import statistics_files

    return statistics_files(labeled)


def _measures(labeled: LabeledTakes) -> Files:
    from engine.export.measures import usual_measure_files

    return usual_measure_files(labeled)


def _sources(labeled: LabeledTakes) -> Files:
    found = annotations_of(labeled, by_source=True)
    yield "sources.csv", segments_csv(found.segments, found.attributes, "set_by")


def _record(labeled: LabeledTakes) -> Files:
    from engine.export.statistics import table_csv

    yield record_file(record_of(labeled), "")
    yield "methods.txt", f"{methods_of(labeled, validates=True)}\n".encode(errors="replace")
    yield "edits.csv", table_csv(labeled.history().astype({"time": str}))


def _ethogram(labeled: LabeledTakes) -> Files:
    yield "ethogram.csv", ethogram_csv(ethogram_of(labeled, named_only=True))


class Format(NamedTuple):
    """An export format.

    Attributes:
        description: the words for its menu item.
        files: the function that makes its files, or `None` for a format of `mocap_io.labels`.
    """

    description: str
    files: Callable[[LabeledTakes], Files] | None = None


_FORMATS = {
    "csv": Format("Segments (CSV)"),
    "frames": Format("A label per frame (CSV)"),
    "elan": Format("ELAN annotations"),
    "boris": Format("BORIS project"),
    "c3d": Format("C3D copies with events"),
    "html": Format("Report (HTML)", _report),
    "sources": Format("Who set each stretch (CSV)", _sources),
    "statistics": Format("Statistics (CSV)", _statistics),
    "measures": Format("Measures of motion (CSV)", _measures),
    "ethogram": Format("Ethogram (CSV)", _ethogram),
    "record": Format("Methods and record", _record),
}
EXPORT_FORMATS = {name: form.description for name, form in _FORMATS.items()}


def _files(labeled: LabeledTakes, format: str, notes: list[str] | None) -> Files:
    if format not in _FORMATS:
        raise InputError(f"There is no export format {format!r}; use {', '.join(_FORMATS)}.")
    if not labeled.recordings and format != "ethogram":
        raise InputError("There is nothing to export; add some takes first.")
    files = _FORMATS[format].files
    return (
        files(labeled) if files else _label_files(labeled, format, [] if notes is None else notes)
    )


def _label_files(labeled: LabeledTakes, format: str, notes: list[str]) -> Files:
    stems = distinct_stems(take.name for take in labeled.recordings)
    # Every ELAN file names its tier. The other formats have a column of tiers only for several.
    annotations = annotations_of(labeled, format == "elan", by_source=format == "frames")
    annotations = replace(annotations, record=record_of(labeled))
    takes = labeled.recordings
    for file in label_files(format, annotations, takes, labeled.originals, labeled.removed_events):
        notes += [note for note in file.notes if note not in notes]
        yield ("" if file.take is None else stems[file.take]) + file.suffix, file.content


def write(
    labeled: LabeledTakes, format: str, folder: Path, notes: list[str] | None = None
) -> list[Path]:
    """Write an export into `folder`, never over a capture, and return the paths of its files.

    Args:
        format: one of `EXPORT_FORMATS`.
        notes: a list to which warnings for the user are added.
    """
    sources = {Path(take.source).resolve() for take in labeled.recordings}
    written = []
    for name, content in _files(labeled, format, notes):
        path = folder / name
        # The takes may have moved since they were read, so any capture file may be an original.
        while path.resolve() in sources or (path.suffix == ".c3d" and _is_capture(path)):
            path = path.with_stem(f"{path.stem}.labelled")
        written.append(write_file(path, content))
    if format != "record":
        write_record(record_of(labeled), format, folder)
    return written


def _is_capture(path: Path) -> bool:
    from mocap_io.labels.writers.c3d import is_our_copy

    return path.exists() and not is_our_copy(path)


def bundle(labeled: LabeledTakes, format: str, notes: list[str] | None = None) -> tuple[str, bytes]:
    """As `write`, but return a file name and its content. Several files come as a zip."""
    record = [record_file(record_of(labeled), format)] * (format != "record")
    return zipped(_files(labeled, format, notes), f"labels-{format}.zip", record)


def zipped(
    files: Iterable[tuple[str, bytes]], zip_name: str, extras: Iterable[tuple[str, bytes]] = ()
) -> tuple[str, bytes]:
    """A single (name, content) as it is, or several and the `extras` as a zip, `zip_name`."""
    rest = iter(files)
    first = list(islice(rest, 2))
    if len(first) == 1:
        return first[0]
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in chain(first, rest, extras):
            archive.writestr(name, content)
    return zip_name, buffer.getvalue()
