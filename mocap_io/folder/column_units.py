"""One unit for each column, where the takes give it in several, such as g and m/s²."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mocap_io.folder.findings import CONVERTED, note
from mocap_io.readers.table.headings import coordinate_groups
from mocap_io.recording import Recording
from mocap_io.standardize.points_from_columns import coordinate_columns
from mocap_io.utils.names import listed
from mocap_io.utils.units import METERS

GRAVITY = 9.80665
# For each quantity, the spellings of its units and their sizes. The one of size 1 is preferred.
_QUANTITIES: dict[str, dict[str, float]] = {
    "field": {r"[uµμ]t|microtesla": 1, r"g|gauss": 100, r"mg|mgauss": 0.1, "nt": 1e-3, "t": 1e6},
    "acceleration": {
        r"m/?s-?2|m/s/s|mps2|m/sec2": 1,
        r"g|g'?s": GRAVITY,
        "mg": GRAVITY / 1000,
        **{f"{length}/s2": METERS[length] for length in ("cm", "mm", "ft")},
    },
    "turning": {
        r"rad(ians?)?/?s(ec)?": 1,
        r"(deg(rees?)?|°)/?s(ec)?|dps": math.pi / 180,
        "mdps": math.pi / 180_000,
    },
    "angle": {r"deg(rees?)?|°": 1, r"rad(ians?)?": 180 / math.pi},
    "length": dict(METERS),
}
_UNIT = re.compile(
    r" ?[(\[]([^()\[\]]+)[)\]]$|[ _](m?g|m?dps|mps2|m_?s2|m/s\S+|(?:rad|deg)(?:[_/]?s)?|[mc]m)$",
    re.IGNORECASE,
)
_ACCELEROMETER = re.compile(r"acc|grav|^a$", re.IGNORECASE)
_SAMPLED_FRAMES = 2000


class _Column(NamedTuple):
    """`unit` is empty, and `size` NaN, where nothing tells them."""

    at: int
    heading: str
    unit: str
    quantity: str
    size: float


def bare_heading(heading: str) -> str:
    """A column's heading without its unit."""
    return _UNIT.sub("", heading) or heading


def accelerometers(take: Recording) -> dict[str, np.ndarray]:
    """The median reading of each accelerometer whose readings are mostly gravity."""
    found = {}
    for name, own in coordinate_groups(map(bare_heading, take.column_names)).items():
        if len(own) == 3 and _ACCELEROMETER.search(name):
            sample = take.columns[:: take.frames // _SAMPLED_FRAMES + 1, own]
            if len(sample := sample[~np.isnan(sample).any(axis=1)]):
                usual, length = np.median(sample, axis=0), np.median(np.linalg.norm(sample, axis=1))
                if np.linalg.norm(usual) > 0.6 * length:
                    found[name] = usual * length / np.linalg.norm(usual)
    return found


def in_common_units(
    takes: Sequence[Recording], like: Sequence[Recording] = ()
) -> Iterator[Recording]:
    """Yield each take with the units and headings of the others, or of the takes `like`."""
    columns = [_columns(take) for take in takes]
    options: dict[str, list[_Column]] = defaultdict(list)
    for own in [_columns(take) for take in like[:1]] if like and takes else columns:
        for name, column in own.items():
            options[name].append(column)
    targets = {
        name: min(own, key=lambda c: (not c.unit, c.size != 1)) for name, own in options.items()
    }
    for take, own in zip(takes, columns, strict=True):
        changes = [
            (column, target)
            for name, column in own.items()
            if (target := targets.get(name)) and column.quantity == target.quantity != ""
            if (column.size, column.heading) != (target.size, target.heading)
        ]
        yield _converted(take, changes) if changes else take


def _columns(take: Recording) -> dict[str, _Column]:
    """The columns that are no point's, by their bare headings."""
    placed = {at for own in coordinate_columns(take).values() for at in own}
    bare = list(map(bare_heading, take.column_names))
    if len(set(bare)) < len(bare):
        return {}
    units = [
        "".join(found.groups("")) if (found := _UNIT.search(heading)) else unit
        for heading, unit in zip(
            take.column_names, take.column_units or [""] * len(bare), strict=True
        )
    ]
    groups = coordinate_groups(bare)
    unstated = [name for name, own in groups.items() if not units[own[0]] and own[0] not in placed]
    for name, gravity in accelerometers(take).items() if unstated else ():
        for unit, size in (("m/s^2", GRAVITY), ("g", 1), ("mg", 1000)):
            if name in unstated and abs(np.linalg.norm(gravity) / size - 1) < 0.2:
                units = [unit if at in groups[name] else old for at, old in enumerate(units)]
    return {
        bare[at]: _Column(at, heading, units[at], *_measured(units[at], bare[at]))
        for at, heading in enumerate(take.column_names)
        if at not in placed
    }


def _measured(unit: str, name: str) -> tuple[str, float]:
    """The quantity and the size of a unit. Only a magnetometer's G is a gauss."""
    plain = re.sub(r"[ ^*.·]", "", unit.lower()).replace("²", "2").replace("_", "/")
    for quantity, units in _QUANTITIES.items() if plain else ():
        if quantity != "field" or "mag" in name.lower():
            for spelling, size in units.items():
                if re.fullmatch(spelling, plain):
                    return quantity, size
    return "", math.nan


def _converted(take: Recording, changes: list[tuple[_Column, _Column]]) -> Recording:
    names, values = list(take.column_names), take.columns.copy()
    units, aliases = list(take.column_units or [""] * len(names)), dict(take.aliases)
    scaled = defaultdict(list)
    for old, new in changes:
        values[:, old.at] *= old.size / new.size
        names[old.at], units[old.at] = new.heading, new.unit
        if old.heading != new.heading:
            aliases[old.heading] = new.heading
        if old.size != new.size:
            scaled[old.unit, new.unit].append(bare_heading(old.heading))
    notes = [
        f"{listed(own)} from {old} to {new}, as in the other takes. "
        "If that is wrong, put the true unit in the headings."
        for (old, new), own in scaled.items()
    ]
    return replace(
        take,
        columns=values,
        column_names=tuple(names),
        column_units=tuple(units),
        aliases=aliases,
        notes=(*take.notes, *(note(CONVERTED, text) for text in notes)),
    )
