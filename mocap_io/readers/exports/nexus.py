"""Vicon Nexus CSV: several tables in one file, each under its title and its rate."""

import re

from mocap_io.errors import InputError
from mocap_io.readers.exports.common import cell, headed_sheet, stated_rate
from mocap_io.readers.table.sheet import Sheet
from mocap_io.text.numbers import is_number
from mocap_io.text.table import Delimited

FORMAT = "Vicon Nexus CSV"
_TITLE = re.compile(
    r'\n *"?([A-Za-z][A-Za-z ]*?) *"?[,;\t" ]*\n[,;\t" \n]*?\d[\d.,]*[,;\t" ]*(?=\n)'
)
# The tables that hold motion, the least useful first. Objects are from Vicon Tracker.
_READ = ("Devices", "Joints", "Model Outputs", "Objects", "Segments", "Trajectories")
_SEARCHED_CHARACTERS = 200_000
# Counts of markers, magnitudes, velocities and accelerations, which Nexus can add to positions.
_DERIVED = re.compile(r"^Trajectory Count|\.Magnitude|\.[XYZ]'+$", re.IGNORECASE)
_TRANSLATIONS = {"TX": "X", "TY": "Y", "TZ": "Z"}


def read_sheets(source: Delimited) -> list[Sheet] | None:
    """The markers' trajectories, or else the best table there is; None for another format."""
    opening = f"\n{source.text[:_SEARCHED_CHARACTERS]}"
    named = (found[1].title() for found in _TITLE.finditer(opening))
    if "frame" not in opening.lower() or not any(title in _READ for title in named):
        return None
    text = f"\n{source.text}"
    titles = {found.start(): found[1].title() for found in _TITLE.finditer(text)}
    start = max(
        (at for at in titles if titles[at] in _READ), key=lambda at: _READ.index(titles[at])
    )
    end = next((at for at in titles if at > start), len(text))
    # The other tables' lines are left empty, so that messages give the file's line numbers.
    source = source.with_text("\n" * text.count("\n", 0, start) + text[start + 1 : end])
    del text
    rows = [row.cells for row in source.sample]
    if len(rows) < 5 or rows[3][0].title() != "Frame":
        raise InputError(
            f"{source.name}, line {source.sample[0].line}: {titles[start]} has no header and "
            "rows under it. Export the trial again."
        )
    has_units = not is_number(rows[4][0])
    names, owner = [], ""
    for at, axis in enumerate(rows[3]):
        owner = cell(rows[2], at) or owner
        if titles[start] in ("Segments", "Objects"):
            axis = _TRANSLATIONS.get(axis.upper(), axis)
        names.append(f"{owner}.{axis}" if owner and axis else axis)
    sheet = headed_sheet(
        source,
        names,
        rows[4] if has_units else (),
        4 + has_units,
        format=FORMAT,
        fps=stated_rate(rows[1][0]),
        counts_from=1,
        up_axis="z",
        extras=frozenset(filter(_DERIVED.search, names)),
    )
    if others := [title for at, title in titles.items() if at != start and title != "Events"]:
        sheet = sheet.noting(f"Only {titles[start]} is read, not {', '.join(others[:6])}.")
    return [sheet]
