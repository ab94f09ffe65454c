"""One recording from a file for each sensor, as phones and many wearables export it."""

import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mocap_io.readers.table.headings import coordinate_groups
from mocap_io.readers.table.reader import guessed_sheets, recordings
from mocap_io.recording import Recording
from mocap_io.text.decoding import zero_tail
from mocap_io.text.table import read_table
from mocap_io.utils import limits
from mocap_io.utils.arrays import Floats
from mocap_io.utils.names import distinct

_ACCELERATION = r"acc(?:el(?:eration|erometer)?)?"
_SENSORS = {
    "linear_acc": rf"(?:linear|lin|user)[ _-]?{_ACCELERATION}",
    "total_acc": rf"total[ _-]?{_ACCELERATION}",
    "acc": _ACCELERATION,
    "gyr": r"gyro?(?:scope)?|angular[ _-]?velocity|rotation[ _-]?rate",
    "mag": r"magnetometer|magnetic[ _-]?field|magn?",
    "gravity": r"grav(?:ity)?",
    "orientation": r"orientation|attitude|quaternions?|rotation[ _-]?vector",
}
# A word ends where the letters do, or at a capital after a small letter.
_EDGE = r"(?:(?<![A-Za-z])|(?![A-Za-z])|(?<=[a-z])(?=[A-Z]))"
_PATTERNS = {name: re.compile(f"{_EDGE}(?i:{words}){_EDGE}") for name, words in _SENSORS.items()}
_EXTRA = re.compile(
    r".*uncalibrated|meta(data)?|annotations?|location(gps|network)?|gps|barometer|pressure|battery"
    r"|brightness|light|microphone|pedometer|compass|proximity|network|wifi"
    r"|bluetooth.*|heart ?rate",
    re.IGNORECASE,
)
_MIN_OVERLAP = 0.5  # of the longest file's time


class SensorName(NamedTuple):
    """The sensor that a file's or folder's name mentions, and the rest of that name."""

    sensor: str
    rest: str


def sensor_in(name: str) -> SensorName | None:
    """For `walk_Gyroscope`, `gyr` and `walk`; None for a name that mentions no sensor."""
    for sensor, pattern in _PATTERNS.items():
        if found := pattern.search(name):
            parts = (name[: found.start()].rstrip(" _-."), name[found.end() :].lstrip(" _-."))
            return SensorName(sensor, "_".join(filter(None, parts)))
    return None


def is_phone_extra(path: Path) -> bool:
    """Whether phones' apps give this name to something other than calibrated motion."""
    return bool(_EXTRA.fullmatch(path.stem)) or path.parent.name == "meta"


def read_sensor_files(sensors: Sequence[tuple[str, Path]], name: str) -> Recording | None:
    """The files of these sensors on the first one's frames; None if they are not one recording."""
    takes, starts = [], []
    for _, path in sensors:
        sheets = guessed_sheets(read_table(path))
        take, *others = recordings(sheets, path)
        if others or len(coordinate_groups(take.column_names)) > 2:
            return None
        takes.append(take)
        starts.append(_start(take, sheets[0].times))
    first = takes[0]
    notes = [note for take in takes for note in take.notes]
    notes += [note for _, path in sensors for note in zero_tail(path)]
    is_timed = all(limits.is_rate(take.fps) for take in takes)
    clocks = [np.arange(take.frames) / (take.fps if is_timed else 1) for take in takes]
    shifted = [clock + (start - starts[0]) for clock, start in zip(clocks, starts, strict=True)]
    if is_timed and _overlap(shifted):
        clocks = shifted
    elif _overlap(clocks, 0.95):
        notes.append("The sensors' files share no clock, so they are taken to start together.")
    else:
        return None
    limits.check_size(name, first.frames, columns=sum(len(take.column_names) for take in takes))
    names, units, columns = [], [], []
    for (sensor, _), take, clock in zip(sensors, takes, clocks, strict=True):
        for at, heading in _headings(take, sensor).items():
            names.append(heading)
            units.append(take.column_units[at])
            columns.append(_at_times(take.columns[:, at], clock, clocks[0]))
    return Recording(
        name=name,
        fps=first.fps,
        fps_stated=first.fps_stated,
        points=first.points,
        point_names=(),
        columns=np.column_stack(columns),
        column_names=distinct(names),
        column_units=tuple(units),
        format="table",
        units="",
        up_axis="",
        notes=tuple(dict.fromkeys(notes)),
    )


def _start(take: Recording, times: Floats | None) -> float:
    """The first row's time in seconds. The take's length shows the unit of the file's times."""
    known = np.empty(0) if times is None else times[~np.isnan(times)]
    if len(known) < 2 or not known[-1] > known[0] or not limits.is_rate(take.fps):
        return math.nan
    unit = (take.frames - 1) / take.fps / (known[-1] - known[0])
    return float(known[0] * 10.0 ** round(math.log10(unit)))


def _overlap(clocks: Sequence[Floats], share: float = _MIN_OVERLAP) -> bool:
    starts, ends = np.array([clock[[0, -1]] for clock in clocks]).T
    return bool(ends.min() - starts.max() >= share * (ends - starts).max())


def _headings(take: Recording, sensor: str) -> dict[int, str]:
    """The columns' new names, by their indices, with the axes first and in their order."""
    groups = list(coordinate_groups(take.column_names).values())
    has_quaternion = any(name.endswith(".qw") for name in take.column_names)
    axes = groups[0] if len(groups) == 1 and not has_quaternion else []
    names = {at: f"{sensor}_{axis}" for at, axis in zip(axes, "xyz", strict=False)}
    others = ((at, name) for at, name in enumerate(take.column_names) if at not in names)
    return names | {at: f"{sensor}_{name}" for at, name in others}


def _at_times(column: Floats, clock: Floats, wanted: Floats) -> Floats:
    """No line is drawn across a leap, such as a wrapped angle's, nor far beyond the ends."""
    places = np.interp(wanted, clock, np.arange(len(clock)))
    nearest = column[np.round(places).astype(int)]
    before, after = column[np.floor(places).astype(int)], column[np.ceil(places).astype(int)]
    is_line = np.abs(after - before) <= 0.5 * (np.fmax.reduce(column) - np.fmin.reduce(column))
    values = np.where(is_line, before + places % 1 * (after - before), nearest)
    step = (clock[-1] - clock[0]) / max(len(clock) - 1, 1)
    return np.where((wanted < clock[0] - step) | (wanted > clock[-1] + step), np.nan, values)
