"""What the readers of text exports share."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from mocap_io.readers.table.headings import coordinate_groups
from mocap_io.readers.table.parse import parse_sheets
from mocap_io.readers.table.sheet import Sheet
from mocap_io.text.decoding import ZERO_TAIL_NOTE
from mocap_io.text.header import find_header
from mocap_io.text.numbers import parse_number
from mocap_io.text.table import Delimited
from mocap_io.utils import limits
from mocap_io.utils.arrays import Floats
from mocap_io.utils.names import distinct
from mocap_io.utils.units import ARBITRARY

_ZEROED_VALUES = 6


def headed_sheet(
    source: Delimited, names: Sequence[str], units: Sequence[str], start: int, **facts: Any
) -> Sheet:
    """The rows from `source.sample[start]` on, under the names that a reader worked out.

    The names that a plain reading of the header gives stay usable, as aliases.

    Args:
        source: the file.
        names, units: one for each column.
        start: where the rows begin.
        facts: further fields of the sheet.
    """
    plain = distinct(find_header([row.cells for row in source.sample], ()).names, "column")
    aliases = dict(zip(plain, distinct(names, "column"), strict=False))
    sheet = parse_sheets(source.table(names, start, units))[0]
    return replace(sheet, aliases=aliases, **facts)


def stated_rate(cell: str) -> float:
    """The frame rate in a header's cell, or NaN."""
    fps = parse_number(cell, "." if "." in cell else ",")
    return fps if fps is not None and limits.is_rate(fps) else math.nan


def with_coordinate_unit(sheet: Sheet, unit: str = "") -> Sheet:
    """The sheet with `unit` for all coordinates; by default pixels in 2-D and arbitrary in 3-D."""
    groups = coordinate_groups(sheet.names).values()
    unit = unit or (ARBITRARY if any(len(group) == 3 for group in groups) else "px")
    return sheet.with_unit(unit, {sheet.names[at] for group in groups for at in group}.__contains__)


def zeroed_end(values: Floats) -> tuple[str, ...]:
    """A note if an array as stored ends in zeros, though its tracker marks no gap so before."""
    flat = values.reshape(-1)
    is_zeroed = len(flat) > 2 * _ZEROED_VALUES and not flat[-_ZEROED_VALUES:].any()
    if not is_zeroed or not flat.any():
        return ()
    kept = flat[: len(flat) - int(np.argmax(flat[::-1] != 0))]
    return (ZERO_TAIL_NOTE,) if np.mean(kept == 0) < 0.01 else ()


def cell(cells: Sequence[str], at: int) -> str:
    """A row's cell, which is empty past the row's end."""
    return cells[at] if at < len(cells) else ""
