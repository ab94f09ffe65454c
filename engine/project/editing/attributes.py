"""The attributes of takes, such as performer and condition."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path, PureWindowsPath
from typing import Any, TypeAlias

import pandas as pd

from engine.project.editing.transaction import clean_name
from engine.project.state.history import Change
from engine.project.state.project_state import ProjectState
from mocap_io.errors import InputError
from mocap_io.labels import COLUMNS
from mocap_io.labels.table import one_line
from mocap_io.text import read_table
from mocap_io.text.cells import from_cell
from mocap_io.utils.names import without_scorer

AttributeValues: TypeAlias = Mapping[str, Mapping[str, Any]] | pd.DataFrame
TAKE_COLUMNS = ("recording", "take", "file", "filename", "name")
# Attributes become columns of exported tables, beside these.
RESERVED_NAMES = (*COLUMNS, "tier", "frame", "time", "behavior", "confidence")


def set_attributes(state: ProjectState, values: AttributeValues) -> Change | None:
    """Set these attributes of these takes. An empty or missing value clears one."""
    changed = {}
    for take, given in _by_take(values).items():
        key = state.timeline.take(take).id
        old = state.shared.attributes.get(key, {})
        new = {**old, **{_checked_name(name): _as_text(value) for name, value in given.items()}}
        if (new := {name: value for name, value in new.items() if value}) != old:
            changed[key] = new
    return Change("Set attributes of takes", attributes=changed) if changed else None


def read_attributes(
    path: Path, takes: Sequence[str]
) -> tuple[dict[str, dict[str, str]], list[str]]:
    """Read a table with a row for each take and a column for each attribute.

    Returns:
        The attributes by take, and the names in the file that are none of `takes`.
    """
    table = read_table(path, TAKE_COLUMNS)
    rows = [(row.line, list(map(from_cell, row.cells))) for row in table.rows()]
    # Without a number in it, nothing tells a header from the rows under it.
    header = list(map(from_cell, table.header)) or (rows.pop(0)[1] if rows else [])
    lower = [name.lower() for name in header]
    at = next((lower.index(name) for name in TAKE_COLUMNS if name in lower), 0)
    named = [column for column, name in enumerate(header) if name and column != at]
    if not named or len({header[column] for column in named}) < len(named):
        raise InputError(
            f"{path.name}: the first row must name a column of takes and a different column for"
            " each attribute, such as recording,performer,condition."
        )
    by_spelling = {one_line(name).casefold(): name for name in takes} | {n: n for n in takes}
    # A row may name a video, and is then about every animal that was tracked in it.
    of_video = defaultdict(list)
    for name in takes:
        short = one_line(without_scorer(name)).casefold()
        for video in {short, short.rpartition(".")[0]} - {""}:
            of_video[video].append(name)
    found: dict[str, dict[str, str]] = {}
    inherited: dict[str, dict[str, str]] = {}
    unknown = []
    for line, cells in rows:
        cells += [""] * (len(header) - len(cells))
        spellings = [cells[at], PureWindowsPath(cells[at]).stem]
        spellings += [one_line(spelling).casefold() for spelling in spellings]
        take = next((by_spelling[each] for each in spellings if each in by_spelling), None)
        values = {header[column]: cells[column] for column in named}
        videos = (without_scorer(spelling) for spelling in spellings[:2])
        owners = [name for each in videos for name in of_video.get(one_line(each).casefold(), ())]
        if take is None and owners:
            inherited |= dict.fromkeys(owners, values)
        elif take is None:
            unknown.append(cells[at])
        elif found.setdefault(take, values) != values:
            raise InputError(f"{path.name}, line {line}: {take} has other values further up.")
    if not (found or inherited):
        raise InputError(
            f"{path.name}: the column {header[at]!r} names none of the project's takes; check it."
        )
    return inherited | found, unknown


def _by_take(values: AttributeValues) -> Mapping[str, Mapping[str, Any]]:
    if not isinstance(values, pd.DataFrame):
        return values
    table = values.set_index("recording") if "recording" in values else values
    if not table.index.is_unique:
        raise InputError(f"{table.index[table.index.duplicated()][0]} has two rows of attributes.")
    return table.to_dict("index")


def _checked_name(name: Any) -> str:
    name = clean_name(str(name))
    if not name or name.lower() in RESERVED_NAMES:
        raise InputError(f"An attribute cannot be called {name!r}; choose another name.")
    return name


def _as_text(value: Any) -> str:
    if pd.isna(value):
        return ""
    # A column of whole numbers with a value missing comes from pandas as floats.
    return clean_name(str(int(value) if isinstance(value, float) and value.is_integer() else value))
