"""CSV and TSV tables of any numeric channels, and the recording that any sheet gives."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from mocap_io.errors import InputError, NotATakeError
from mocap_io.readers.frame_rate import documented_rate
from mocap_io.readers.table import columns, headings
from mocap_io.readers.table.parse import parse_sheets
from mocap_io.readers.table.quaternions import with_named_quaternions
from mocap_io.readers.table.sheet import Sheet
from mocap_io.readers.table.timeline import even_frames
from mocap_io.recording import Recording
from mocap_io.text.table import Table
from mocap_io.utils import limits
from mocap_io.utils.names import SCENERY, listed, subject_name
from mocap_io.utils.units import unit_symbol

MIN_SHARE_SEEN = 0.05  # of the frames in which the best tracked subject is seen
SELDOM_NOTE = "Left out, as they are seldom seen"


def guessed_sheets(table: Table) -> list[Sheet]:
    """The sheets of a table of no known layout, with any rate and unit that its title gives."""
    if columns.holds_labels([name.lower() for name in table.header]):
        raise NotATakeError(f"{table.name}: this is a label file, not a take. Load it as labels.")
    title = table.above.rstrip("\n").rpartition("\n")[0]
    fps, unit = documented_rate(table.above), _length_unit(title)
    sheets = []
    for sheet in parse_sheets(table):
        if fps > 0 and sheet.times is None:
            note = f"The rate of {fps:g} a second was read from the text above the numbers."
            sheet = sheet.noting(note)
        sheets.append(replace(sheet, fps=fps, is_rate_doubtful=True, length_unit=unit))
    return sheets


def recordings(sheets: Sequence[Sheet], path: Path) -> list[Recording]:
    """A take for each subject's sheet, leaving out tracks that hold next to nothing.

    A sheet whose subject is `SCENERY` gives the last take, named `FILE.(scenery)`.
    """
    scenery = [sheet for sheet in sheets if sheet.subject == SCENERY]
    sheets = [sheet for sheet in sheets if sheet.subject != SCENERY]
    if len(sheets) > 1:
        sizes = list(map(_rows_seen, sheets))
        enough = MIN_SHARE_SEEN * max(sizes)
        brief = [sheet.subject for sheet, size in zip(sheets, sizes, strict=True) if size < enough]
        notes = [f"{SELDOM_NOTE}: {listed(brief)}."] if brief else []
        sheets = [sheet.noting(*notes) for sheet in sheets if sheet.subject not in brief]
        limits.check(path.name, len(sheets), limits.SUBJECTS, "tracks", "Join the broken ones")
    names = [subject_name(path.stem, sheet.subject) for sheet in sheets]
    takes = list(map(_recording, sheets, names if len(sheets) > 1 else [path.stem]))
    return takes + [
        _recording(own, f"{path.stem}.{SCENERY}") for own in filter(_rows_seen, scenery)
    ]


def _rows_seen(sheet: Sheet) -> int:
    is_seen = ~np.isnan(sheet.values)
    # Trackers fill the slots of animals that are not there with -1 or 0.
    for own in headings.coordinate_groups(sheet.names).values():
        x, y = sheet.values[:, own[0]], sheet.values[:, own[1]]
        is_seen[:, own] &= ((x != y) | ((x != -1) & (x != 0)))[:, None]
    motion = [not headings.is_quality(name) for name in sheet.names]
    return int(is_seen[:, motion].any(axis=1).sum())


def _recording(sheet: Sheet, name: str) -> Recording:
    sheet = _in_degrees(with_named_quaternions(sheet))
    quality = _quality_columns(sheet)
    extras = [at for at, each in enumerate(sheet.names) if each in sheet.extras or at in quality]
    motion = sorted(set(range(len(sheet.names))) - set(extras))
    if np.all(np.isnan(sheet.values), axis=0)[motion].all():
        raise InputError(f"{sheet.file}: no column holds numbers to analyse. Check the export.")
    values, fps, is_stated, first_frame, notes = even_frames(sheet)
    if shown := [sheet.names[at] for at in sorted(quality)]:
        notes += (f"Not analysed, as they describe the tracking: {listed(shown, 4)}.",)
    return Recording(
        name=name,
        fps=fps,
        fps_stated=is_stated and not (sheet.is_rate_doubtful and sheet.times is None),
        points=np.empty((len(values), 0, 3), np.float32),
        point_names=(),
        columns=values.take(motion, axis=1) if extras else values,
        column_names=tuple(sheet.names[at] for at in motion),
        column_units=tuple(sheet.units[at] for at in motion),
        extra_columns={sheet.names[at]: values[:, at].copy() for at in extras},
        aliases={
            old: new
            for old, new in sheet.aliases.items()
            if old not in sheet.names and new in sheet.names
        },
        bones=sheet.bones,
        format=sheet.format,
        units=sheet.length_unit,
        up_axis=sheet.up_axis,
        first_frame=first_frame,
        notes=notes,
    )


def _in_degrees(sheet: Sheet) -> Sheet:
    """A column whose very name says radians is left as it is."""
    radians = [
        name
        for name, unit in zip(sheet.names, sheet.units, strict=True)
        if unit == "rad" and not headings.stated_unit(name)
    ]
    if not radians:
        return sheet
    values = sheet.values * np.where(np.isin(sheet.names, radians), 180 / np.pi, 1)
    note = f"Converted from radians to degrees: {listed(radians, 4)}."
    return replace(sheet, values=values).with_unit("deg", radians.__contains__).noting(note)


def _quality_columns(sheet: Sheet) -> set[int]:
    """Likelihoods, errors and the like, unless the table holds nothing else."""
    points = headings.coordinate_groups(sheet.names)
    coordinates = {at for group in points.values() for at in group}
    found = set()
    for at, name in enumerate(sheet.names):
        owner = headings.likelihood(name)
        # A lone v, c or p is a likelihood only beside a point, and only if it looks like one.
        column = sheet.values[:, at]
        is_likelihood = owner and owner[0] in points and not (np.abs(column - 0.5) > 0.6).any()
        if at not in coordinates and (is_likelihood or headings.is_quality(name)):
            found.add(at)
    others = [name for at, name in enumerate(sheet.names) if at not in found]
    return found if set(others) - sheet.extras else set()


def _length_unit(title: str) -> str:
    """The one that the text above the header names, in case the columns turn out to be points."""
    words = set(re.findall(r"[a-z]+", title[:100_000].lower())) - {"in", "foot", "feet"}
    found = set(map(unit_symbol, words)) - {""}
    return found.pop() if len(found) == 1 else ""
