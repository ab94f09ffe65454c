"""ELAN's export as delimited text: a row for each annotation, or a column for each tier.

The first kind has no header. A row is the tier and the participant, either of which may be absent;
the start, end and duration, each in up to four formats; the annotation; and perhaps the file.
"""

import re
from collections.abc import Iterator
from itertools import islice, takewhile
from typing import NamedTuple

import numpy as np

from mocap_io.errors import InputError
from mocap_io.labels.annotations import Media
from mocap_io.labels.readers.elan import is_comment_tier, media_path
from mocap_io.labels.readers.headings import normalized
from mocap_io.labels.readers.label_text import LabelText
from mocap_io.labels.readers.rows import (
    COMMENT,
    EVENT,
    MAX_BOUND,
    SEGMENT,
    Context,
    FileLabels,
    Row,
    row_table,
)
from mocap_io.labels.readers.units import judge_bare_times
from mocap_io.labels.table import one_line, plain_text
from mocap_io.text.clock import parse_clock, parse_timecode
from mocap_io.text.decoding import is_garbled
from mocap_io.text.rows import split_lines

# ELAN translates the first half of these headings.
_TIME_HEADING = re.compile(
    r"(.+) - (hh:mm:ss\.ms|ss\.msec|msec|PAL|PAL-50fps|NTSC.*|hh:mm:ss:ff.*)"
)
_EDGES = {"Begin Time": 0, "End Time": 1, "Duration": 2}
_MEDIA_LINE = re.compile(r"#(file:.*) -- offset: (-?\d{1,12})")
_SAMPLE_ROWS = 200
_MAX_COLUMNS = 16  # up to the annotation, if every format of time is chosen
CLOCK, DECIMAL, WHOLE, TIMECODE = range(4)  # in the order in which ELAN writes them


class _Layout(NamedTuple):
    """The columns of the start and of the end or duration, and those of each tier's values."""

    delimiter: str
    start: int
    end: int
    format: int
    values: dict[int, str]  # "" where the tier is named in the row
    is_duration: bool = False
    header_line: int = 0
    fps: float = 0.0
    file: int | None = None
    names: int = 0  # how many columns come before the times


def find_layout(sheet: LabelText) -> _Layout | None:
    """Return the layout of `sheet` if it is one of ELAN's exports, and otherwise None."""
    for delimiter in sheet.delimiters[:3]:
        sample = list(islice(split_lines(sheet.text, delimiter), _SAMPLE_ROWS))
        for line, cells in sample[:20]:
            if layout := _with_header(cells, delimiter, line):
                return layout
        rows = [cells for _, cells in sample if sum(map(bool, cells)) > 1]
        if rows and not sheet.header.roles.is_complete and (layout := _bare(rows, delimiter)):
            return layout
    return None


def read_elan_text(sheet: LabelText, layout: _Layout, context: Context) -> FileLabels:
    """Read `sheet`, whose layout `find_layout` has told."""
    found = FileLabels(sheet.path)
    rows: list[Row] = []
    recording, header = sheet.path.stem, None
    for line, cells in split_lines(sheet.text, layout.delimiter):
        if line == layout.header_line:
            header = cells
        elif media := _MEDIA_LINE.match(cells[0]):
            link = Media(media_path(media[1]), int(media[2]) / 1000)
            if not link.path.lower().endswith((".wav", ".mp3")):
                found.media.setdefault(recording, link)
        elif len(cells) == 1 and cells[0].lower().endswith(".eaf"):
            recording = cells[0].removeprefix("#")
        elif line > layout.header_line and cells != header and (rows or sum(map(bool, cells)) > 1):
            rows += _annotations(sheet, layout, cells, Row(recording, place=line))
    if not rows:
        raise InputError(f"{sheet.path}: there are no annotations in it; export a tier with some.")
    table = row_table(rows)
    if layout.format == WHOLE and not layout.header_line:
        # ELAN's whole numbers are milliseconds, but the file may be another program's.
        table = judge_bare_times(found, table, context, "ms" if layout.names else "s")
    elif layout.format == WHOLE:
        table[["start_s", "end_s"]] /= 1000
    tiers = list(table["tier"].unique())
    is_comment = table["tier"].isin([tier for tier in tiers if is_comment_tier(tier, tiers)])
    table.loc[is_comment, ["kind", "tier", "label"]] = [COMMENT, "", ""]
    table.loc[~is_comment, "comment"] = ""
    found.rows = table.assign(is_default=table["tier"][~is_comment].nunique() == 1)
    return found


def _with_header(cells: list[str], delimiter: str, line: int) -> _Layout | None:
    times = {at: found for at, cell in enumerate(cells) if (found := _TIME_HEADING.fullmatch(cell))}
    words = list(dict.fromkeys(found[1] for found in times.values()))
    if len(words) < 2 or {"tier", "annotation"} <= set(map(normalized, cells)):
        return None
    first = next(iter(times.values()))[2]
    edges = {_EDGES.get(f[1], words.index(f[1])): at for at, f in times.items() if f[2] == first}
    if 0 not in edges or not edges.keys() & {1, 2}:
        return None
    formats = {"hh:mm:ss.ms": CLOCK, "ss.msec": DECIMAL, "msec": WHOLE}
    files = [at for at, cell in enumerate(cells) if cell in ("File", "File Path")]
    return _Layout(
        delimiter,
        edges[0],
        edges.get(1, edges.get(2, 0)),
        formats.get(first, TIMECODE),
        {at: cell for at, cell in enumerate(cells) if cell and at not in [*times, *files]},
        is_duration=1 not in edges,
        header_line=line,
        fps=50 if "50" in first else 30 if "NTSC" in first else 25,
        file=files[0] if files else None,
    )


def _format(cell: str) -> int | None:
    if re.fullmatch(r"\d{1,15}", cell):
        return WHOLE
    if re.fullmatch(r"\d{1,12}([.,]\d+)?([eE][+-]?\d{1,2})?", cell):
        return DECIMAL
    if ":" in cell and parse_clock(cell) is not None:
        return CLOCK
    return None if parse_timecode(cell, 100) is None else TIMECODE


def _seconds(cell: str, format: int, fps: float = 0.0) -> float | None:
    if _format(cell) not in ((WHOLE, DECIMAL) if format in (WHOLE, DECIMAL) else (format,)):
        return None
    if format == TIMECODE:
        return parse_timecode(cell, fps)
    return parse_clock(cell) if format == CLOCK else float(cell.replace(",", "."))


def _bare(rows: list[list[str]], delimiter: str) -> _Layout | None:
    """Find the run of columns that hold times in nearly every row, and tell their roles."""
    formats: list[int | None] = []
    for at in range(min(max(map(len, rows)), _MAX_COLUMNS)):
        seen = [_format(_cell(cells, at)) for cells in rows]
        known = [format for format in seen if format is not None]
        formats.append(min(known) if seen[0] is not None and 2 * len(known) > len(seen) else None)
    has_fractions = bool({CLOCK, DECIMAL} & set(formats[:4]))
    for first, format in enumerate(formats[:3]):
        # Tiers and participants may be numbers too.
        if format is None or format == TIMECODE or (has_fractions and format == WHOLE):
            continue
        run = list(takewhile(lambda each: each is not None, formats[first:]))
        width = run.index(format, 1) if format in run[1:] else 1
        starts, ends, lengths = (
            np.array([_seconds(_cell(cells, first + n * width), format) for cells in rows], float)
            for n in range(3)
        )
        has_lengths = np.mean(np.abs(ends - starts - lengths) < 0.11) > 0.5
        value = first + (3 if has_lengths else 2) * width
        if np.mean(ends >= starts) <= 0.5 or value >= len(formats):
            continue
        # A table of measurements has no words, or further numbers.
        if None not in formats or {*formats[value + 1 :]} - {None} or formats[value] == DECIMAL:
            continue
        files = (at for at, cell in enumerate(rows[0]) if at > value and cell.endswith(".eaf"))
        file = next(files, None)
        return _Layout(delimiter, first, first + width, format, {value: ""}, file=file, names=first)
    return None


def _cell(cells: list[str], at: int) -> str:
    return cells[at] if at < len(cells) else ""


def _annotations(sheet: LabelText, layout: _Layout, cells: list[str], row: Row) -> Iterator[Row]:
    where = f"{sheet.path}, line {row.place}"
    cells = cells + [""] * (max(layout.end, layout.file or 0, *layout.values) + 1 - len(cells))
    start, end = (_seconds(cells[at], layout.format, layout.fps) for at in layout[1:3])
    if start is None or end is None:
        raise InputError(f"{where}: the start or the end is not a time; export it from ELAN again.")
    end += start * layout.is_duration
    if not 0 <= start <= end < MAX_BOUND:
        raise InputError(f"{where}: the annotation ends before it starts; correct its times.")
    tier, subject = [*map(one_line, cells[: layout.names]), "", ""][:2]
    if layout.file is not None:
        # With descriptions, the file's name comes one cell later in rows that have one.
        names = (cell for cell in cells[layout.file - 1 :] if cell.lower().endswith(".eaf"))
        row = row._replace(recording=next(names, row.recording))
    for at, heading in layout.values.items():
        if sheet.is_guessed and is_garbled(cells[at]):
            raise InputError(f"{where}: the label is in an unknown code page; export as UTF-8.")
        if cells[at] or not heading:
            yield row._replace(
                label=one_line(cells[at]),
                comment=plain_text(cells[at]),
                start_s=start,
                end_s=end,
                kind=EVENT if start == end and cells[at] else SEGMENT,
                tier=one_line(heading) or tier,
                subject=subject,
            )
