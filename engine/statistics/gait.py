"""Strides from foot events, and what is measured of one. A measure is NaN if it lacks an event."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.timing.cycles import cycles_of
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Floats
from mocap_io.utils.sides import LEFT, OTHER_SIDE, split_side

STRIKE, OFF = "strike", "off"
_WORDS = {
    STRIKE: r"(foot|heel|paw)?strike|(foot|heel|initial)contact|touchdown|hs|fs|ic|on",
    OFF: r"(foot|toe|paw|lift)?off|(final|terminal|end)contact|to|fo",
}
FOOT_POINTS = ("heel", "ankle", "toe")  # the first that both feet have stands for the foot
FLAT_FOOT = (0.12, 0.25)  # the part of a stride in which the foot moves only with the floor


class Stride(NamedTuple):
    """From one foot's strike to its next. Frames count from 0, and are NaN where not marked.

    Attributes:
        start, stop: the two strikes.
        off: when this foot leaves the floor.
        other_off, other_strike: when the other foot leaves it, and lands.
        foot, other_foot: (frames, 3) for the whole take, if it has feet.
        floor: for each axis, 1 if lengths are measured along it.
        guessed: the share of its events that were found and not yet accepted.
    """

    side: str
    fps: float
    start: int
    stop: int
    off: float
    other_off: float
    other_strike: float
    foot: Floats | None
    other_foot: Floats | None
    floor: Floats
    guessed: float


def foot_event(label: str) -> tuple[str, str]:
    """The side and the kind, `STRIKE` or `OFF`, of an event; both "" if it is no foot's."""
    side, name = split_side(label)
    letters = re.sub(r"[\W_]", "", name.casefold())
    kind = next((kind for kind, words in _WORDS.items() if re.fullmatch(words, letters)), "")
    return (side, kind) if side and kind else ("", "")


class Footfalls:
    """The foot events among a study's `events`, and the cycles between their strikes."""

    def __init__(self, events: pd.DataFrame) -> None:
        kinds = {label: " ".join(foot_event(label)).strip() for label in events["label"].unique()}
        events = events.assign(label=events["label"].map(kinds), found=events.get("found", False))
        self._events = events = events[events["label"] != ""]
        self._rows = events.groupby("recording").indices
        self._cycles: dict[tuple[str, str], list[tuple[int, int]]] = {}
        for side in OTHER_SIDE if len(events) else ():
            cycles = cycles_of(events, f"{side} {STRIKE}")
            for take, first, last in cycles[["recording", "start_frame", "end_frame"]].to_numpy():
                self._cycles.setdefault((take, side), []).append((first - 1, last))

    def strides(self, take: Recording, paths: Mapping[str, Callable[[], Floats]]) -> list[Stride]:
        """The strides of both feet in one take. `paths` are its `available_paths`."""
        if take.name not in self._rows:
            return []
        cycles = {side: self._cycles.get((take.name, side), []) for side in OTHER_SIDE}
        return list(_strides(take, self._events.iloc[self._rows[take.name]], cycles, _feet(paths)))


def _strides(
    take: Recording,
    events: pd.DataFrame,
    cycles: Mapping[str, list[tuple[int, int]]],
    feet: Mapping[str, Floats],
) -> Iterator[Stride]:
    frames, labels = events["frame"].to_numpy() - 1, events["label"].to_numpy()
    found, floor = events["found"].to_numpy(bool), np.array([1.0, take.planar, 1.0])
    for side, other in OTHER_SIDE.items():
        for start, stop in cycles[side]:
            inside = (start <= frames) & (frames < stop)
            wanted = (f"{side} {OFF}", f"{other} {OFF}", f"{other} {STRIKE}")
            marked = [np.unique(frames[inside & (labels == label)]) for label in wanted]
            if max(map(len, marked)) > 1:  # a strike between the two is not marked
                continue
            off, other_off, other_strike = (own[0] if len(own) else math.nan for own in marked)
            yield Stride(
                *(side, take.fps, start, stop, off, other_off, other_strike),
                *(feet.get(side), feet.get(other), floor),
                guessed=float(found[inside | (frames == stop)].mean()),
            )


def stride_time(stride: Stride) -> float:
    return (stride.stop - stride.start) / stride.fps


def step_time(stride: Stride) -> float:
    return (stride.stop - stride.other_strike) / stride.fps


def cadence(stride: Stride) -> float:
    return 2 * 60 / stride_time(stride)


def stride_length(stride: Stride) -> float:
    return float(np.linalg.norm(_travel(stride)))


def step_length(stride: Stride) -> float:
    return float(_step(stride) @ _travel(stride) / (stride_length(stride) or math.nan))


def step_width(stride: Stride) -> float:
    if stride.floor.all():  # one camera cannot see both along the path and across it
        return math.nan
    return float(np.sqrt(np.maximum(_step(stride) @ _step(stride) - step_length(stride) ** 2, 0)))


def walking_speed(stride: Stride) -> float:
    return stride_length(stride) / stride_time(stride)


def stance(stride: Stride) -> float:
    return _percent(stride, stride.off - stride.start)


def swing(stride: Stride) -> float:
    return 100 - stance(stride)


def double_support(stride: Stride) -> float:
    if stride.off <= stride.other_strike <= stride.other_off:  # running
        return 0.0
    if stride.other_strike < stride.other_off:
        return math.nan
    last = np.maximum(stride.off - stride.other_strike, 0)
    return _percent(stride, stride.other_off - stride.start + last)


def step_time_asymmetry(stride: Stride) -> float:
    return _asymmetry(stride, step_time(stride), stride_time(stride) - step_time(stride))


def step_length_asymmetry(stride: Stride) -> float:
    return _asymmetry(stride, step_length(stride), stride_length(stride) - step_length(stride))


def stance_asymmetry(stride: Stride) -> float:
    other_swing = (stride.other_strike - stride.other_off) % (stride.stop - stride.start)
    return _asymmetry(stride, stance(stride), 100 - _percent(stride, other_swing))


def _asymmetry(stride: Stride, own: float, other: float) -> float:
    left, right = (own, other) if stride.side == LEFT else (other, own)
    return 200 * (left - right) / (left + right or math.nan)


def _percent(stride: Stride, frames: float) -> float:
    return 100 * frames / (stride.stop - stride.start)


def _feet(paths: Mapping[str, Callable[[], Floats]]) -> dict[str, Floats]:
    for point in FOOT_POINTS:
        names = {side: f"{side.lower()} {point}" for side in OTHER_SIDE}
        if all(name in paths for name in names.values()):
            return {side: paths[name]() for side, name in names.items()}
    return {}


def _travel(stride: Stride) -> Floats:
    """From this foot's first print to its second."""
    return _between_prints(stride, stride.foot, stride.start)


def _step(stride: Stride) -> Floats:
    """From the other foot's print to this foot's second."""
    return _between_prints(stride, stride.other_foot, stride.other_strike)


def _between_prints(stride: Stride, first_foot: Floats | None, frame: float) -> Floats:
    if first_foot is None or stride.foot is None or math.isnan(frame):
        return np.full(3, np.nan)
    seen = (stride.foot[stride.stop] - first_foot[int(frame)]) * stride.floor
    return seen - _belt(stride, stride.foot) * (stride.stop - frame)


def _belt(stride: Stride, foot: Floats) -> Floats:
    """How far a treadmill's belt carries a print in one frame; zero on firm ground."""
    frames = stride.stop - stride.start
    first, last = (stride.start + round(part * frames) for part in FLAT_FOOT)
    slide = (foot[last] - foot[first]) * stride.floor / max(last - first, 1)
    advance = (foot[stride.stop] - foot[stride.start]) * stride.floor
    # On a belt the foot slides further than it advances, and on the ground far less.
    return slide if np.linalg.norm(slide) * frames > np.linalg.norm(advance) else np.zeros(3)
