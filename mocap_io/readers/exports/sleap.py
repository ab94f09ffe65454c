"""SLEAP's analysis exports, as CSV and as HDF5, and the 3-D points of sleap-anipose."""

import math
import re
from dataclasses import replace

import numpy as np

from mocap_io.errors import InputError
from mocap_io.readers.exports.common import with_coordinate_unit, zeroed_end
from mocap_io.readers.hdf5 import Hdf5
from mocap_io.readers.table.headings import key
from mocap_io.readers.table.sheet import Sheet
from mocap_io.text.table import Table
from mocap_io.utils import limits
from mocap_io.utils.names import distinct

_DIMENSIONS = ("track", "frame", "node", "xy")
# As SLEAP writes them, as sleap-anipose does, and as SLEAP does when told not to transpose.
_LAYOUTS = (
    ("track", "xy", "node", "frame"),
    ("frame", "track", "node", "xy"),
    ("frame", "node", "xy", "track"),
)


def recognize(sheet: Sheet, table: Table) -> Sheet | None:
    """One track of an analysis CSV, or None for another format."""
    keys = set(map(key, table.header))
    if "frameidx" not in keys or not keys & {"track", "instancescore", "inst0track"}:
        return None
    return _finished(replace(sheet, format="SLEAP CSV", counts_from=0))


def read_hdf5_sheets(file: Hdf5) -> list[Sheet] | None:
    """A sheet for each track of an analysis file, or None for another format."""
    if not (shape := file.shape("tracks")):
        return None
    nodes = file.strings("node_names")
    layout = _layout(file, shape, len(nodes))
    order = [layout.index(name) for name in _DIMENSIONS]
    count, frames, points, axes = (shape[at] for at in order)
    limits.check(file.name, count, limits.POINTS, "tracks", "Join the broken ones")
    limits.check_size(file.name, frames, points)
    if (tracks := file.numbers("tracks")) is None:
        return None
    notes, tracks = zeroed_end(tracks), tracks.transpose(order)
    nodes = list(distinct(nodes or [f"node {at}" for at in range(points)]))
    parts = list("xyz"[:axes])
    unplaced = [name for name in layout if name != "xy"]
    fits = file.shape("point_scores") == tuple(shape[layout.index(name)] for name in unplaced)
    if fits and (scores := file.numbers("point_scores")) is not None:
        scores = scores.transpose([unplaced.index(name) for name in _DIMENSIONS[:3]])
        tracks = np.concatenate([tracks, scores[..., None]], axis=3)
        parts.append("score")
    names = tuple(f"{node}.{part}" for node in nodes for part in parts)
    subjects = distinct([*file.strings("track_names"), *[""] * count][:count], "track")
    has_edges = math.prod(file.shape("edge_inds")) <= limits.COLUMNS
    edges = file.numbers("edge_inds") if has_edges else None
    pairs = edges if edges is not None and edges.shape[1:] == (2,) else np.empty((0, 2))
    pairs = pairs[((pairs >= 0) & (pairs < points)).all(axis=1)][: limits.POINTS]
    sheet = Sheet(
        file.name,
        names,
        ("",) * len(names),
        np.empty((0, len(names))),
        format="SLEAP HDF5",
        bones=tuple((int(start), int(end)) for start, end in pairs),
        notes=notes,
    )
    return [
        _finished(replace(sheet, values=track.reshape(frames, -1), subject=subject))
        for track, subject in zip(tracks, subjects, strict=True)
    ]


def _layout(file: Hdf5, shape: tuple[int, ...], nodes: int) -> tuple[str, ...]:
    """The order of the array's dimensions, which only recent files state."""
    stated = tuple(re.findall(r"[a-z]+", file.attribute("tracks", "dims").decode(errors="replace")))
    layouts = [stated] if sorted(stated) == sorted(_DIMENSIONS) else list(_LAYOUTS)
    for layout in layouts if len(shape) == 4 and all(shape) else ():
        sizes = dict(zip(layout, shape, strict=True))
        # With no names to count, two animals in 3-D must not pass for an x and a y.
        is_other = not nodes and layout == _LAYOUTS[0] and shape[3] <= 3 < shape[0]
        if sizes["xy"] in (2, 3) and nodes in (0, sizes["node"]) and not is_other:
            return layout
    raise InputError(
        f"{file.name}: its tracks have the shape {shape}, which holds no poses. "
        "Export an analysis file from SLEAP again."
    )


def _finished(sheet: Sheet) -> Sheet:
    """A point that a person placed has a score of zero, and is the surest of all."""
    for name, column in zip(sheet.names, sheet.values.T, strict=True):
        if key(name).endswith("score"):
            column[column == 0] = np.nan
    return with_coordinate_unit(sheet)
