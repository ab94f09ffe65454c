"""Label more takes than one machine can hold: workers read and label a few at a time."""

import os
from collections import defaultdict, deque
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from engine.description.describe import spread_order
from engine.run.cluster import ClusterError
from engine.run.executors import Workers
from mocap_io.errors import InputError
from mocap_io.folder.column_units import in_common_units
from mocap_io.lazy_recording import without_motion
from mocap_io.loading import (
    DEMO,
    Found,
    TakeFile,
    read_take_file,
    take_files,
    tell_apart,
    with_distinct_names,
)
from mocap_io.recording import Recording

# The part that is fitted has at least these, unless it comes to MAX_PART_BYTES of motion first.
PART_SECONDS, PART_FILES = 2400.0, 8
MAX_PART_BYTES = 1e9
MIN_PARTS = 2.0  # takes that come to less than this many such parts are no archive
FILES_A_TASK = 8
TASKS_A_THREAD = 3  # in the queue at once, so that neither it nor the client's memory grows

# From takes to their label table, with a `tier` column and `attrs["notes"]`. Any further tables
# with a `recording` column are in `attrs["tables"]`, by name.
Label = Callable[[Sequence[Recording]], pd.DataFrame]


class Archive(NamedTuple):
    """Files of takes, of which a part has been read.

    Attributes:
        files: all of them, with absolute paths.
        reading: the options of `load` with which they are read.
        part: takes spread over the whole.
    """

    files: list[TakeFile]
    reading: Mapping[str, Any]
    part: list[Recording]


class ArchiveLabels(NamedTuple):
    """The result of `label_archive`.

    Attributes:
        segments: a label table with a `tier` column, in the order of the files.
        takes: those that were labelled, with their names, lengths and notes but no motion.
        problems: for each file that was not labelled, or not wholly, the reason.
        tables: the further tables of all takes, by name.
    """

    segments: pd.DataFrame
    takes: list[Recording]
    problems: dict[Path, str]
    tables: dict[str, pd.DataFrame]


class _Labeled(NamedTuple):
    """One file's result. The tables name each take by its place in `takes`."""

    takes: list[Found]
    segments: pd.DataFrame | None
    problem: str = ""
    further: Sequence[tuple[str, pd.DataFrame]] = ()


def open_archive(
    paths: Sequence[str], reading: Mapping[str, Any], wanted: Collection[str] = ()
) -> Archive | None:
    """Read a part of the takes, or return `None` if they are few enough to be loaded whole.

    Args:
        paths, reading: the paths and the options for `load`.
        wanted: names of takes that the part must have, such as those with pins.
    """
    files = take_files([os.path.abspath(path) for path in paths])  # noqa: PTH100
    sizes = np.array([_size(file.path) for file in files])
    if DEMO in paths or (sizes < 0).any():  # `load` makes the demo, and names a missing file
        return None
    if reading.get("landmarks"):
        reading = {**reading, "landmarks": Path(reading["landmarks"]).absolute()}
    named = tell_apart([_unread(file).take for file in files])
    first = [
        at for at, take in enumerate(named) if {take.name, Path(take.source).stem} & set(wanted)
    ]
    read: dict[int, list[Found]] = {}
    seconds = memory = 0.0
    for at in dict.fromkeys([*first, *spread_order(len(files)).tolist()]):
        is_enough = (seconds >= PART_SECONDS and len(read) >= PART_FILES) or memory > MAX_PART_BYTES
        if is_enough and at not in first:
            break
        with suppress(InputError):  # it is among the problems when a worker meets it
            read[at] = read_take_file(files[at], **reading)
            seconds += sum(each.take.seconds for each in read[at])
            memory += sum(each.take.points.nbytes + each.take.columns.nbytes for each in read[at])
    if not seconds or sizes.sum() <= MIN_PARTS * sizes[list(read)].sum():
        return None
    # Names depend on the other files' names, so those stand in for their takes.
    every = [each for at, file in enumerate(files) for each in read.get(at, [_unread(file)])]
    part = [take for take in with_distinct_names(every) if take.frames]
    return Archive(files, reading, list(in_common_units(part)))


def label_archive(
    archive: Archive,
    label: Label,
    workers: Workers,
    progress: Callable[[int, int], None] = lambda done, total: None,
    known: pd.DataFrame | None = None,
) -> ArchiveLabels:
    """Label every take of `archive`. A bad file, or a lost cluster, spoils no finished work.

    Args:
        label: sent to the workers. A file that it refuses there is tried again here, where it may
            have more to go on.
        workers: they must see the files under the same paths.
        progress: called with the number of files done, and that of all.
        known: the part's label table with a `tier` column, which then stands for those takes.
    """
    results: list[_Labeled] = []
    try:
        for batch in _on_workers(archive, label, workers):
            results += [
                _label_file(file, archive.reading, label)
                if result.takes and result.problem
                else result
                for file, result in zip(archive.files[len(results) :], batch, strict=False)
            ]
            progress(len(results), len(archive.files))
    except ClusterError as error:
        if not results:
            raise
        results += [_Labeled([], None, str(error))] * (len(archive.files) - len(results))

    takes = with_distinct_names([each for result in results for each in result.takes])
    names = {id(take.points): take.name for take in takes}  # a second export of a take is dropped
    in_part: dict[str, list[str]] = {}
    for take in archive.part if known is not None else ():
        in_part.setdefault(take.source, []).append(take.name)
    tables, further = [], defaultdict(list)
    for file, (found, segments, _, others) in zip(archive.files, results, strict=True):
        own = [names.get(id(each.take.points)) for each in found]
        for name, table in others:
            table = table.assign(recording=[own[place] for place in table["recording"]])
            further[name].append(table.dropna(subset="recording"))
        if known is not None and len(fitted := in_part.get(str(file.path), [])) == len(own) > 0:
            segments = known[known["recording"].isin(fitted)]
            segments = segments.assign(recording=segments["recording"].map(fitted.index))
        if segments is not None:
            table = segments.assign(recording=[own[place] for place in segments["recording"]])
            tables.append(table.dropna(subset="recording"))
    problems = {f.path: r.problem for f, r in zip(archive.files, results, strict=True) if r.problem}
    if not tables:
        raise InputError(next(iter(problems.values()), "There are no takes in these files."))
    segments = pd.concat(tables, ignore_index=True)
    labeled = set(segments["recording"])
    joined = {name: pd.concat(parts, ignore_index=True) for name, parts in further.items()}
    return ArchiveLabels(segments, [t for t in takes if t.name in labeled], problems, joined)


def is_seen_by(archive: Archive, workers: Workers) -> bool:
    """Whether one of the `workers` finds the last file of `archive` under the same path."""
    path = archive.files[-1].path
    return workers.result(workers.submit(_size, path)) == _size(path)


def _on_workers(archive: Archive, label: Label, workers: Workers) -> Iterator[list[_Labeled]]:
    """Yield the files' results in their order, a task at a time."""
    shared, pending = workers.share((archive.files, archive.reading, label)), deque[Any]()
    starts = deque(range(0, len(archive.files), FILES_A_TASK))
    try:
        while starts or pending:
            room = TASKS_A_THREAD * max(workers.threads(), 1)  # workers may join meanwhile
            while starts and len(pending) < room:
                pending.append(workers.submit(_label_files, shared, starts.popleft(), FILES_A_TASK))
            yield workers.result(pending.popleft())
    finally:
        for unwanted in pending:
            workers.cancel(unwanted)


def _label_files(shared: Any, start: int, count: int) -> list[_Labeled]:
    files, reading, label = shared
    return [_label_file(file, reading, label) for file in files[start : start + count]]


def _label_file(file: TakeFile, reading: Mapping[str, Any], label: Label) -> _Labeled:
    takes, tables, further, problem = [], [], [], ""
    try:
        for place, found in enumerate(read_take_file(file, **reading)):
            takes.append(found._replace(take=(bare := without_motion(found.take))))
            table = label([found.take])
            others = table.attrs.pop("tables", {}).items()
            further += [(name, own.assign(recording=place)) for name, own in others if len(own)]
            notes = [note.removeprefix(f"{bare.name}: ") for note in table.attrs.pop("notes", ())]
            takes[-1] = found._replace(take=replace(bare, notes=(*bare.notes, *notes)))
            tables.append(table.assign(recording=place))
    except InputError as error:
        problem = str(error)
    return _Labeled(
        takes, pd.concat(tables, ignore_index=True) if tables else None, problem, further
    )


def _unread(file: TakeFile) -> Found:
    """A take of no frames, named as the file's most likely is."""
    name = file.recording or file.path.stem
    take = Recording(name, 1.0, np.empty((0, 0, 3)), (), np.empty((0, 0)), ())
    return Found(replace(take, source=str(file.path)), file.is_sidecar)


def _size(path: Path) -> int:
    try:
        return path.stat().st_size
    except OSError:
        return -1
