"""Times as people and programs spell them, in takes and in label files."""

import re
from datetime import UTC, datetime

SECONDS_PER_UNIT = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0}
_NUMBER = r"\d{1,12}(?:[.,]\d{1,12})?"
_CLOCK = re.compile(
    r"(?:\d{1,2}[./-]\d{1,2}[./-]\d{2,4},? +|\d{4}/\d\d/\d\d +|(\d{1,5}) days?,? )?"
    r"(?:(\d{1,5}):)?(\d{1,6}):((?:[0-5]?\d|60)(?:[.,]\d+)?)(?: ?([ap])m)?"
)
_TIMECODE = re.compile(r"(\d{1,3}):([0-5]\d):([0-5]\d)[:;](\d{1,3})")
_WITH_UNITS = re.compile(
    rf"(?:pt)?(?:(?P<h>{_NUMBER}) ?h ?)?(?:(?P<min>{_NUMBER}) ?m(?:in)?(?!s) ?)?"
    rf"(?:(?P<s>{_NUMBER}) ?s(?:ec(?:ond)?s?)? ?)?(?:(?P<ms>{_NUMBER}) ?ms(?:ec)?)?"
)


def parse_clock(cell: str) -> float | None:
    """Read `1:02:03.5`, `2:03,5`, `0 days 00:02:03`, `1m30s`, `250 ms` or an ISO date and time.

    Any other date before a time of day is ignored, as its day and month could be swapped.

    Returns:
        Seconds, which for an ISO date count from 1970; None if the cell is none of these.
    """
    text = cell.strip().lstrip("'").lower()
    sign, text = (-1, text[1:]) if text.startswith("-") else (1, text)
    if clock := _CLOCK.fullmatch(text):
        days, hours, minutes, seconds = (_number(part) for part in clock.groups()[:4])
        if clock[5]:  # A spreadsheet shows 0:00:02 as 12:00:02 AM.
            hours = hours % 12 + 12 * (clock[5] == "p")
        return sign * (((24 * days + hours) * 60 + minutes) * 60 + seconds)
    if (code := _TIMECODE.fullmatch(text)) and len(code[4]) == 3:
        return sign * (3600 * int(code[1]) + 60 * int(code[2]) + int(code[3]) + int(code[4]) / 1000)
    if (parts := _WITH_UNITS.fullmatch(text)) and parts.lastindex:
        factors = SECONDS_PER_UNIT | {"h": 3600.0}
        return sign * sum(_number(part) * factors[unit] for unit, part in parts.groupdict().items())
    if re.match(r"\d{4}-?\d\d-?\d\d[t _]\d", text):
        try:
            moment = datetime.fromisoformat(text.upper())
        except ValueError:
            return None
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    return None


def parse_timecode(cell: str, fps: float) -> float | None:
    """Return the seconds in `hh:mm:ss:ff` at `fps`, or None if the cell is not such a code."""
    code = _TIMECODE.fullmatch(cell.strip())
    if not code or not int(code[4]) < fps:
        return None
    return 3600 * int(code[1]) + 60 * int(code[2]) + int(code[3]) + int(code[4]) / fps


def _number(text: str | None) -> float:
    return float(text.replace(",", ".")) if text else 0.0
