"""Qualisys Track Manager TSV: markers (3D), rigid bodies (6D), skeletons and analog channels."""

from dataclasses import replace

import numpy as np

from mocap_io.errors import InputError
from mocap_io.readers.exports.common import cell, headed_sheet, stated_rate, with_coordinate_unit
from mocap_io.readers.markers import miscounted
from mocap_io.readers.table.columns import is_text
from mocap_io.readers.table.quaternions import AXES
from mocap_io.readers.table.sheet import Sheet
from mocap_io.text.numbers import is_missing, is_number
from mocap_io.text.table import Delimited
from mocap_io.utils.arrays import Floats
from mocap_io.utils.names import distinct

ANALOG_FORMAT = "Qualisys analog or force TSV"
_SEGMENT = ["X", "Y", "Z", "QX", "QY", "QZ", "QW"]
_LOCAL_NOTE = (
    "The segments were exported relative to their parents, so only their rotations are used. "
    "Export with global coordinates to replay them."
)
_ANGLES = ("Roll", "Pitch", "Yaw")
_MATRIX = tuple(f"Rot[{at}]" for at in range(9))
_BODY_WIDTH = 16


def read_sheets(source: Delimited) -> list[Sheet] | None:
    """The file's one sheet, or None for another format."""
    rows = [row.cells for row in source.sample]
    start = next(
        (at for at, cells in enumerate(rows) if len(cells) > 2 and _is_data(cells)), len(rows)
    )
    stated = {cells[0]: cells[1:] for cells in rows[:start]}
    owners = distinct(stated.get("MARKER_NAMES") or stated.get("BODY_NAMES") or ())
    if not owners:
        start = next((at for at, cells in enumerate(rows) if _is_data(cells)), 0)
        return _other_sheets(source, stated, start) if start else None
    if start == len(rows):
        raise InputError(f"{source.name}: no frames follow the header. Export or copy it again.")
    headings = rows[start - 1] if any(each[-1:] == "X" for each in rows[start - 1][:6]) else []
    headings = [] if headings[:1] in (["MARKER_NAMES"], ["BODY_NAMES"]) else headings
    is_rigid = "MARKER_NAMES" not in stated
    names = (_body_names if is_rigid else _marker_names)(owners, headings, rows[start:])
    sheet = headed_sheet(
        source,
        names,
        (),
        start,
        format=f"Qualisys {'6D' if is_rigid else '3D'} TSV",
        fps=stated_rate(cell(stated.get("FREQUENCY", []), 0)),
        time_unit=1.0,
        counts_from=1,
        up_axis="z",
    )
    sheet = with_coordinate_unit(_counted(sheet, stated), "mm")
    return [_with_orientations(sheet, owners) if is_rigid else sheet]


def _counted(sheet: Sheet, stated: dict[str, list[str]]) -> Sheet:
    claimed = cell(stated.get("NO_OF_FRAMES", []), 0)
    count = int(claimed[:15]) if claimed.isdecimal() else 0
    return sheet.noting(*miscounted(len(sheet.values), count))


def _other_sheets(
    source: Delimited, stated: dict[str, list[str]], start: int
) -> list[Sheet] | None:
    """A skeleton's file, or one of analog channels or forces."""
    headings, width = source.sample[start - 1].cells, len(source.sample[start].cells)
    fps = stated_rate(cell(stated.get("FREQUENCY") or stated.get("CHANNEL_FREQUENCIES", []), 0))
    firsts = [at for at in range(1, len(headings)) if headings[at : at + 7] == _SEGMENT]
    if firsts and stated.keys() & {"FREQUENCY", "SOLVER", "REFERENCE"}:
        return [_counted(_skeleton(source, stated, start, firsts, fps), stated)]
    if not stated.keys() & {"TOT_NO_OF_CHAN", "CHANNEL_NAMES", "FORCE_PLATE_TYPE"}:
        return None
    if len(headings) != width or headings[0].startswith(("FP_", "CHANNEL_", "FORCE_PLATE_")):
        channels = stated.get("CHANNEL_NAMES", [])
        leading = ["Sample", "Time"] if width == len(channels) + 2 else []
        headings = [*leading, *channels, *[""] * width][:width]
    return [headed_sheet(source, headings, (), start, format=ANALOG_FORMAT, fps=fps)]


def _skeleton(
    source: Delimited, stated: dict[str, list[str]], start: int, firsts: list[int], fps: float
) -> Sheet:
    """Each segment's name heads an empty column before its position and quaternion."""
    names = list(source.sample[start - 1].cells)
    is_local = cell(stated.get("REFERENCE", []), 0).upper() == "LOCAL"
    for at in firsts:
        owner = names[at - 1]
        place = [f"{owner}{'.Offset' * is_local}.{axis}" for axis in _SEGMENT[:3]]
        names[at - 1 : at + 7] = ["", *place, *(f"{owner}.{q.lower()}" for q in _SEGMENT[3:])]
    sheet = headed_sheet(
        source,
        names,
        (),
        start,
        format="Qualisys skeleton TSV",
        fps=fps,
        time_unit=1.0,
        counts_from=1,
        up_axis="z",
        extras=frozenset(name for name in names if ".Offset." in name),
    )
    sheet = sheet.with_unit("mm", lambda name: name.endswith((".X", ".Y", ".Z")))
    return sheet.noting(_LOCAL_NOTE) if is_local else sheet


def _is_data(cells: list[str]) -> bool:
    """The first marker may be missing, and written as NULL or as nothing."""
    return is_number(next((each for each in cells if not is_missing(each)), ""))


def _leading(rows: list[list[str]], widths: tuple[int, ...]) -> list[str]:
    """The frame number and time, and perhaps a timecode, that may precede the coordinates."""
    if max(map(len, rows)) in widths or not all(cells[0].isdecimal() for cells in rows):
        return []
    return ["Frame", "Time", *(["Timecode"] if ":" in cell(rows[0], 2) else [])]


def _marker_names(owners: tuple[str, ...], headings: list[str], rows: list[list[str]]) -> list[str]:
    if len(headings) >= 3 * len(owners):
        return headings
    leading = _leading(rows, (3 * len(owners),))
    has_types = is_text([cell(cells, len(leading) + 3) for cells in rows])
    parts = ("X", "Y", "Z", "Type") if has_types else ("X", "Y", "Z")
    return [*leading, *(f"{owner}.{part}" for owner in owners for part in parts)]


def _body_names(owners: tuple[str, ...], headings: list[str], rows: list[list[str]]) -> list[str]:
    """The headings may be given for one body alone, and an empty column may part the bodies."""
    widths = (_BODY_WIDTH * len(owners), (_BODY_WIDTH + 1) * len(owners) - 1)
    first = next((at for at, heading in enumerate(headings) if heading.endswith("X")), 0)
    leading = headings[:first] or _leading(rows, widths)
    # The user may rename and reorder the angles.
    angles = [heading.rpartition(" ")[2] for heading in headings[first + 3 : first + 6]]
    parts = ["X", "Y", "Z", *(angles if len(angles) == 3 else _ANGLES), "Residual", *_MATRIX]
    is_parted = not any(cell(cells, len(leading) + _BODY_WIDTH) for cells in rows)
    names = list(leading)
    for owner in owners:
        names += [*(f"{owner}.{part}" for part in parts), *[""] * is_parted]
    return names


def _with_orientations(sheet: Sheet, owners: tuple[str, ...]) -> Sheet:
    """Each body's matrix as a quaternion, which then stands for its Euler angles too."""
    index = {name: at for at, name in enumerate(sheet.names)}
    names, units, added, extras = list(sheet.names), list(sheet.units), [], set()
    for owner in owners:
        own = [f"{owner}.{part}" for part in ("X", "Residual", *_MATRIX)]
        if not set(own) <= set(index):
            continue
        first, residual, *matrix = (index[name] for name in own)
        is_lost = ~sheet.values[:, first : first + 3].any(axis=1)
        sheet.values[is_lost, first : matrix[-1] + 1] = np.nan
        angles = slice(first + 3, residual)
        units[angles] = ["deg"] * len(units[angles])
        extras.update(own[2:])
        if (quaternions := _quaternions(sheet.values[:, matrix])) is not None:
            extras.update(names[angles])
            names += [f"{owner}.{axis}" for axis in AXES]
            units += [""] * len(AXES)
            added.append(quaternions)
    values = np.hstack([sheet.values, *added])
    return replace(
        sheet, names=tuple(names), units=tuple(units), values=values, extras=frozenset(extras)
    )


def _quaternions(elements: Floats) -> Floats | None:
    """(rows, 4), scalar first, from matrices listed column by column; None if they are not."""
    from scipy.spatial.transform import Rotation

    matrices = elements.reshape(-1, 3, 3).transpose(0, 2, 1)
    errors = np.abs(matrices @ matrices.transpose(0, 2, 1) - np.eye(3)).max(axis=(1, 2))
    is_valid = (errors < 0.01) & (np.linalg.det(np.nan_to_num(matrices)) > 0)
    if 2 * is_valid.sum() <= np.count_nonzero(~np.isnan(errors)):
        return None
    quaternions = np.full((len(elements), 4), np.nan)
    quaternions[is_valid] = np.roll(Rotation.from_matrix(matrices[is_valid]).as_quat(), 1, axis=1)
    return quaternions
