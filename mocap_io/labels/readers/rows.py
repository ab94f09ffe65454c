"""What every label reader is given, and what it returns."""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from mocap_io.labels.annotations import EthogramEntry, Media
from mocap_io.labels.options import ReadOptions
from mocap_io.labels.table import one_line, plain_text

MAX_BYTES = 2**29
MAX_ROWS = 5_000_000
MAX_BOUND = 1e12
MIN_DATE = 1e8  # A time from here up, in any unit, counts from 1970 and not from the take's start.
# Labels made on a coarser grid than the frames may run a little past the end of their take.
MAX_OVERRUN_SECONDS = 1.0

SEGMENT, EVENT, COMMENT = "segment", "event", "comment"
COVER = "cover"  # A row that says that its tier has no label wherever it has no segment.
BOUNDS = ["start_frame", "end_frame", "start_s", "end_s"]


class Row(NamedTuple):
    """A row of `FileLabels.rows`. Frames count from 1; bounds that the file lacks are NaN.

    Attributes:
        place: where it is in the file, for messages: a line's number, or words.
        category: BORIS's group of behaviours, which names a tier if behaviours overlap.
        is_default: whether its tier is the one to read when the caller names none.
    """

    recording: str
    label: str = ""
    start_s: float = math.nan
    end_s: float = math.nan
    place: int | str = ""
    kind: str = SEGMENT
    tier: str = ""
    subject: str = ""
    comment: str = ""
    category: str = ""
    start_frame: float = math.nan
    end_frame: float = math.nan
    is_default: bool = False


class Extent(NamedTuple):
    """How long a take is; NaN where unknown. It is not exact if other labels are the source."""

    frames: float = math.nan
    seconds: float = math.nan
    is_exact: bool = True


class Context(NamedTuple):
    """The caller's options, and a function from take names in a file to those takes' lengths."""

    options: ReadOptions
    extents: Callable[[Iterable[str]], dict[str, Extent]]


@dataclass
class FileLabels:
    """The contents of one label file. Takes are named as the file names them.

    Attributes:
        rows: a table with the fields of `Row`.
        aliases: other names that each take may have, such as its video's.
        rates: the frame rate of each take, where the file states it.
        may_overlap: whether the format lets one subject do several things at once.
        doubts: the options that would settle what the reader had to assume.
    """

    path: Path
    rows: pd.DataFrame = field(default_factory=pd.DataFrame)
    ethogram: list[EthogramEntry] = field(default_factory=list)
    media: dict[str, Media] = field(default_factory=dict)
    attributes: dict[str, dict[str, str]] = field(default_factory=dict)
    aliases: dict[str, list[str]] = field(default_factory=dict)
    rates: dict[str, float] = field(default_factory=dict)
    may_overlap: bool = False
    notes: list[str] = field(default_factory=list)
    doubts: set[str] = field(default_factory=set)

    def note(self, text: str, doubt: str = "") -> None:
        """Add a note about this file, and the option, if any, that would make it needless."""
        self.notes.append(f"{self.path.name}: {text}")
        if doubt:
            self.doubts.add(doubt)


def row_table(rows: Iterable[Row] | pd.DataFrame) -> pd.DataFrame:
    """Return `rows` as a table with every field of `Row`."""
    if not isinstance(rows, pd.DataFrame):
        rows = pd.DataFrame(list(rows), columns=Row._fields)
    missing = {name: value for name, value in Row._field_defaults.items() if name not in rows}
    types = dict.fromkeys(BOUNDS, float) | {"is_default": bool}
    return rows.assign(**missing)[list(Row._fields)].astype(types)


def ethogram_entry(
    name: str, color: object, description: object, key: object, tier: str, is_point: bool
) -> EthogramEntry:
    """Make an entry from a file's values, without a colour or key that is not one."""
    color = color.lower() if isinstance(color, str) else ""
    return EthogramEntry(
        one_line(name),
        color if re.fullmatch("#[0-9a-f]{6}", color) else "",
        plain_text(description) if isinstance(description, str) else "",
        key if isinstance(key, str) and len(key) == 1 and key.isprintable() else "",
        one_line(tier),
        is_point,
    )


def counted(number: int, noun: str) -> str:
    """Return the like of "1 segment" or "1,200 segments"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
