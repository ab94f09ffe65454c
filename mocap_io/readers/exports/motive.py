"""OptiTrack Motive CSV, format versions 1.2x: markers, rigid bodies and bones."""

import re
from dataclasses import replace
from typing import NamedTuple

from mocap_io.errors import InputError
from mocap_io.readers.exports.common import cell, headed_sheet, stated_rate
from mocap_io.readers.table.sheet import Sheet
from mocap_io.text.table import Delimited
from mocap_io.utils.units import ARBITRARY, unit_symbol

FORMAT = "OptiTrack Motive CSV"
FITTED = " (fitted)"
_NO_MOTION = re.compile(r"\.Offset\.|\.Size$")
_LOCAL_NOTE = (
    "The bones were exported relative to their parents, so only their rotations are used. "
    "Export with global coordinates to replay them."
)


class _Column(NamedTuple):
    """`kind` is the like of Marker or Bone, and `measure` of Position or Rotation."""

    kind: str
    owner: str
    parent: str
    measure: str
    axis: str


def read_sheets(source: Delimited) -> list[Sheet] | None:
    """The file's one sheet, or None for another format."""
    rows = [row.cells for row in source.sample]
    top = next((at for at, cells in enumerate(rows) if cells[0] == "Format Version"), None)
    if top is None or not any("Frame Rate" in each for each in rows[top]):
        return None
    stated = dict(zip(rows[top], rows[top][1:], strict=False))
    last = next((at for at in range(top, len(rows)) if rows[at][0] == "Frame"), 0)
    if last < top + 3 or "X" not in rows[last]:
        raise InputError(
            f"{source.name}: the rows that name the markers are missing. "
            "Export again from Motive, with the header."
        )
    first = rows[last].index("X")
    columns = _columns(rows[top + 1 : last + 1], first)
    is_local = stated.get("Coordinate Space") == "Local" and any(c.kind == "Bone" for c in columns)
    unit = unit_symbol(stated.get("Length Units", "")) or ARBITRARY
    names, units = _names_and_units(columns, unit, is_local)
    sheet = headed_sheet(
        source,
        [*rows[last][:first], *names],
        [*[""] * first, *units],
        last + 1,
        format=FORMAT,
        fps=stated_rate(stated.get("Export Frame Rate", "")),
        time_unit=1.0,
        counts_from=0,
        up_axis="y",
        extras=frozenset(name for name in names if _NO_MOTION.search(name)),
    )
    return [sheet.noting(_LOCAL_NOTE) if is_local else replace(sheet, bones=_bones(columns))]


def _columns(header: list[list[str]], first: int) -> list[_Column]:
    """Before version 1.23 the header's rows have no titles, but their order is the same."""
    *upper, measures, axes = header
    titled = {title: cells for cells in upper for title in cells[:first] if title}
    owners = titled.get("Name", upper[min(1, len(upper) - 1)])
    kinds, parents = titled.get("Type", upper[0]), titled.get("Parent", [])
    columns, owner = [], ""
    for at in range(first, max(len(axes), len(measures))):
        owner = (cell(owners, at) or owner).replace("Unlabeled:", "Unlabeled ")
        columns.append(
            _Column(cell(kinds, at), owner, cell(parents, at), cell(measures, at), cell(axes, at))
        )
    return columns


def _names_and_units(
    columns: list[_Column], unit: str, is_local: bool
) -> tuple[list[str], list[str]]:
    seen = {column.owner for column in columns if column.kind == "Marker"}
    has_quaternions = any(column.axis == "W" for column in columns)
    names, units = [], []
    for kind, owner, _, measure, axis in columns:
        # Motive may also give where its model of the body expects a marker, under the same name.
        owner += FITTED if kind != "Marker" and owner in seen and measure == "Position" else ""
        if measure == "Position":
            is_offset = is_local and kind == "Bone"
            name, own_unit = f"{owner}{'.Offset' * is_offset}.{axis}", unit
        elif measure == "Rotation" and has_quaternions:
            name, own_unit = f"{owner}.q{axis.lower()}", ""
        else:
            name = ".".join(filter(None, (owner, measure, axis)))
            own_unit = "deg" if measure == "Rotation" else ""
        names.append(name)
        units.append(own_unit)
    return names, units


def _bones(columns: list[_Column]) -> tuple[tuple[int, int], ...]:
    """The skeletons' links, if the file holds only their bones and names each one's parent."""
    points = [column for column in columns if (column.measure, column.axis) == ("Position", "X")]
    index = {point.owner: at for at, point in enumerate(points)}
    if len(index) < len(points) or any(point.kind != "Bone" for point in points):
        return ()
    links = []
    for at, point in enumerate(points):
        in_skeleton = f"{point.owner.rpartition(':')[0]}:{point.parent}"
        if (parent := index.get(point.parent, index.get(in_skeleton, at))) != at:
            links.append((parent, at))
    return tuple(links)
