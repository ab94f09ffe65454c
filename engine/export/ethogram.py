"""An ethogram as a CSV file, to be used in another project."""

import csv
import io
import re
from collections.abc import Iterable
from pathlib import Path

from mocap_io.errors import InputError
from mocap_io.labels import EthogramEntry, read_annotations
from mocap_io.text import read_table
from mocap_io.text.cells import as_cell, from_cell

HEADER = ("name", "color", "key", "description", "tier", "type")
LIMITS = ("shortest_bout_s", "shortest_break_s")  # further columns, if any behaviour has one
# The first of each is ours; BORIS exports its ethogram with "behavior code" and "behavior type".
SPELLINGS = {
    "name": ("name", "behavior code", "behavior", "behaviour", "label", "code"),
    "color": ("color", "colour"),
    "type": ("type", "behavior type"),
}


def ethogram_csv(entries: Iterable[EthogramEntry]) -> bytes:
    """The file for these entries."""
    text = io.StringIO()
    entries = list(entries)
    limits = LIMITS if any(e.shortest_bout_s or e.shortest_break_s for e in entries) else ()
    rows = [HEADER + limits]
    for e in entries:
        seconds = (f"{getattr(e, name):f}".rstrip("0").rstrip(".") for name in limits)
        kind = "point" if e.is_point else "state"
        rows.append((e.name, e.color, e.key, e.description, e.tier, kind, *seconds))
    csv.writer(text, lineterminator="\n").writerows(map(as_cell, row) for row in rows)
    return text.getvalue().encode(errors="replace")


def read_ethogram(path: Path) -> tuple[EthogramEntry, ...]:
    """The entries of a BORIS or ELAN file, or of a table with a row for each behaviour."""
    if path.suffix.lower() in (".boris", ".eaf"):
        return read_annotations(path).ethogram
    table = read_table(path, SPELLINGS["name"])
    header = [name.lower() for name in table.header]
    columns = {
        field: next((header.index(n) for n in SPELLINGS.get(field, [field]) if n in header), None)
        for field in HEADER + LIMITS
    }
    if columns["name"] is None:
        raise InputError(f"{path.name}: an ethogram needs a column called 'name'; add one.")
    entries = {}
    for line, cells in table.rows():
        row = {field: "" if at is None else from_cell(cells[at]) for field, at in columns.items()}
        if not re.fullmatch("(#[0-9a-fA-F]{6})?", row["color"]):
            raise InputError(
                f"{path.name}, line {line}: {row['color']!r} is not a colour like #2f6fd0."
            )
        is_point = row.pop("type").lower().startswith("point")
        bout, break_ = (seconds_in(row[name], f"{path.name}, line {line}") for name in LIMITS)
        name, color, key, text, tier = (row[field] for field in HEADER[:5])
        if name:
            entry = EthogramEntry(name, color, text, key, tier, is_point, bout, break_)
            entries[name, tier, is_point] = entry
    return tuple(entries.values())


def seconds_in(text: str, place: str) -> float:
    """A typed shortest bout or break, in which a blank is 0. `place` begins the error message."""
    if not (found := re.fullmatch(r"(\d{1,9}[.,]?\d*|[.,]\d+)?\s*s?", text.strip(), re.ASCII)):
        raise InputError(f"{place}: {text!r} is not a number of seconds, such as 0.5.")
    return float((found[1] or "0").replace(",", "."))
