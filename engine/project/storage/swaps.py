"""The swaps of a step of undo as plain data, and back. docs/projects.md is the contract."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from engine.export.labeled_takes import Video
from engine.project.state.contents import VIDEO_SUFFIXES
from engine.project.state.swaps import RATE, REFERENCE, VIDEO, Place, Rate, Swap
from mocap_io.labels import COLUMNS
from mocap_io.utils.limits import is_rate


def _video(data: list[Any]) -> Video:
    video = Video(Path(data[0]), float(data[1]))
    if video.path.suffix.lower() not in VIDEO_SUFFIXES:
        raise ValueError(f"{video.path.name} is named as a video")
    return video


def _rate(data: list[Any]) -> Rate:
    if not is_rate(data[0]):
        raise ValueError(f"{data[0]} is given as a frame rate")
    return Rate(float(data[0]), bool(data[1]), tuple(data[2]))


def table_data(table: pd.DataFrame) -> dict[str, list[Any]]:
    """The standard columns of a label table."""
    return {column: table[column].tolist() for column in COLUMNS if column in table}


# For each kind, how a value is written and how it is read.
_CODECS: dict[str, tuple[Callable[[Any], Any], Callable[[Any], Any]]] = {
    VIDEO: (lambda video: [video.path.as_posix(), video.offset], _video),
    RATE: (list, _rate),
    REFERENCE: (table_data, pd.DataFrame),
}


def encode_swaps(swaps: Mapping[Place, Swap]) -> list[list[Any]]:
    """A row of kind, take id, value before and value after, for each."""
    return [[*place, *_both(swap, _CODECS[place[0]][0])] for place, swap in swaps.items()]


def decode_swaps(rows: Iterable[list[Any]]) -> dict[Place, Swap]:
    """The swaps in the rows of `encode_swaps`."""
    return {(kind, int(key)): Swap(*_both(both, _CODECS[kind][1])) for kind, key, *both in rows}


def _both(values: Iterable[Any], convert: Callable[[Any], Any]) -> list[Any]:
    return [None if value is None else convert(value) for value in values]
