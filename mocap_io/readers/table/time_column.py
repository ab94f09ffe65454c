"""A table's time column, its unit, and times that are written as a clock shows them."""

import math
import re
from typing import NamedTuple

import numpy as np

from mocap_io.errors import InputError
from mocap_io.readers.table.headings import words
from mocap_io.text.clock import parse_clock
from mocap_io.text.decoding import quoted
from mocap_io.text.numbers import is_missing
from mocap_io.text.table import Table
from mocap_io.utils.arrays import Floats

_TIME = re.compile(
    r"(?:(?:elapsed|rel|relative|sample|unix|epoch)[ _]?)?"
    r"(?:time[ _]?stamps?|times?|t(?![a-z])|date[ _]?time"
    r"|zeit|temps|tiempo|tempo|tijd|tid|(?=sec|millis))"
    r"[ _./]*(?:in )?[(\[]?(?P<unit>[a-z\u00b5\u03bc]*)[)\]]?"
)
_SECONDS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0),
    **dict.fromkeys(("ms", "msec", "millis", "milliseconds"), 1e-3),
    **dict.fromkeys(("us", "\u00b5s", "\u03bcs", "usec", "micros", "microseconds"), 1e-6),
    **dict.fromkeys(("ns", "nsec", "nanos", "nanoseconds"), 1e-9),
    **dict.fromkeys(("min", "minutes"), 60.0),
}
UNIT_NAMES = {1.0: "seconds", 1e-3: "milliseconds", 1e-6: "microseconds", 1e-9: "nanoseconds"}
_DAY = 86_400
_SLOWEST_UNIX_STEP = 100
_UNIX_SECONDS = (6e8, 4e9)  # from 1989 to 2096


class TimeColumn(NamedTuple):
    """`unit` is in seconds, and None where the table does not state it."""

    at: int
    unit: float | None


def find_time(table: Table) -> TimeColumn | None:
    """The first column that is headed as a time."""
    for index, name in enumerate(table.header):
        match = _TIME.fullmatch(name.lower().lstrip("# "))
        if match and (not match["unit"] or match["unit"] in _SECONDS):
            below = "".join(table.units[index : index + 1]).strip("()[]").lower()
            return TimeColumn(index, _SECONDS.get(match["unit"] or below))
    return None


def unit_in(heading: str) -> float | None:
    """The seconds in the unit that ends a clock's heading, such as `device_time_us`."""
    return _SECONDS.get("".join(words(heading)[-1:]))


def unix_unit(times: Floats) -> float | None:
    """Times that count from 1970 show their unit by their size."""
    first, last = times[0], times[-1]
    for unit in UNIT_NAMES:
        # A device's uptime in small units can be as large, but then its rows lie far apart.
        is_brisk = (last - first) * unit < _SLOWEST_UNIX_STEP * len(times)
        if _UNIX_SECONDS[0] < first * unit < _UNIX_SECONDS[1] and is_brisk:
            return unit
    return None


def likely_unit(step: float) -> float:
    """The unit in which rows that lie `step` apart have a rate at which motion is recorded."""
    return 1.0 if step < 1.5 else 1e-3 if step < 400 else 1e-6 if step < 4e5 else 1e-9


def clock_seconds(table: Table, cell: str, line: int) -> float:
    """The seconds in a cell that is written as a clock shows them."""
    if (seconds := math.nan if is_missing(cell) else parse_clock(cell)) is None:
        raise InputError(
            f"{table.name}, line {line}: {quoted(cell)} is not a time. "
            "Write seconds, 00:01:02.5 or 2024-01-31 12:00:00.5."
        )
    return seconds


def past_midnight(times: Floats) -> Floats:
    """Times of day that go on rising where the clock starts again."""
    return times + _DAY * np.cumsum(np.diff(times, prepend=times[:1]) < 60 - _DAY)
