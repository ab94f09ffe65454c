"""A take's numbers as CSV tables."""

import csv
import io
from collections.abc import Iterator, Sequence

import numpy as np

from mocap_io.preprocess.transform import Series
from mocap_io.recording import Recording
from mocap_io.standardize.points_from_columns import coordinate_columns
from mocap_io.text.cells import as_cell

_VALUES_AT_ONCE = 2**18


def points_csv(recording: Recording) -> Iterator[bytes]:
    """Yield in pieces a table of the frame, the time, and the points with Y up.

    The points are in metres where the unit is known. A take that was read from a table also has
    those of its columns that are not coordinates.
    """
    names = [f"{point}.{axis}" for point in recording.point_names for axis in "xyz"]
    coordinates = {at for own in coordinate_columns(recording).values() for at in own}
    others = [at for at in range(len(recording.column_names)) if at not in coordinates]
    if names and not coordinates:  # a skeleton's joint angles
        others = []
    frames = np.arange(recording.frames)
    blocks = [
        (frames[:, None] + 1, "%d"),
        (frames[:, None] / recording.fps, "%.6f"),
        (recording.points.reshape(recording.frames, -1), "%.6f"),
        (recording.columns[:, others], "%.12g"),
    ]
    return _csv(["frame", "time", *names, *(recording.column_names[at] for at in others)], blocks)


def columns_csv(recording: Recording, start: int, stop: int) -> Iterator[bytes]:
    """Yield in pieces frames `start:stop` of all a table's columns, after the time in the take."""
    units = recording.column_units or [""] * len(recording.column_names)
    names = [
        f"{name} ({unit})" if unit and unit not in name[-len(unit) - 1 :] else name
        for name, unit in zip(recording.column_names, units, strict=True)
    ]
    columns = [recording.columns, *(each[:, None] for each in recording.extra_columns.values())]
    times = np.arange(start, stop)[:, None] / recording.fps
    blocks = [(times, "%.6f"), *((values[start:stop], "%.12g") for values in columns)]
    return _csv(["time", *names, *recording.extra_columns], blocks)


def channels_csv(series: Series, names: Sequence[str]) -> Iterator[bytes]:
    """Yield in pieces a table of each step's start in seconds, and its channels called `names`."""
    times = series.edges[:-1, None] / series.fps
    return _csv(["time", *names], [(times, "%.6f"), (series.values, "%.12g")])


def _csv(header: list[str], blocks: list[tuple[np.ndarray, str]]) -> Iterator[bytes]:
    """`blocks` are arrays that stand side by side, each with the format of its numbers."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(map(as_cell, header))
    yield text.getvalue().encode(errors="replace")
    row = ",".join(format for values, format in blocks for _ in range(values.shape[1])) + "\n"
    step = max(_VALUES_AT_ONCE // len(header), 1)
    for start in range(0, len(blocks[0][0]), step):
        part = np.hstack([values[start : start + step] for values, _ in blocks])
        yield (row * len(part) % tuple(part.ravel().tolist())).replace("nan", "").encode()
