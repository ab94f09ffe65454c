"""Every measure of motion. To add one, write its function and give it a line in `DEFINITIONS`."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from engine.statistics import gait, zones
from engine.statistics.paths import smoothed
from mocap_io.utils.arrays import Floats

# What a measure's function is given: a `Curve` of zeros, of a point's speed or of a signal, a
# `gait.Stride`, or `zones.Visits`.
TIME, PATH, SIGNAL, STRIDE, ZONE = "time", "path", "signal", "stride", "zone"
HEADINGS = {TIME: "Motion", PATH: "Motion", SIGNAL: "A signal", STRIDE: "Gait", ZONE: "Zones"}


class Curve(NamedTuple):
    """The samples within one interval, NaN in gaps, and how many there are a second."""

    values: Floats
    rate: float


class Measure(NamedTuple):
    """One measure. In its `unit`, {} stands for that of the signal, or of the take's lengths."""

    of: str
    function: Callable[[Any], float]
    unit: str
    definition: str


def duration(curve: Curve) -> float:
    return len(curve.values) / curve.rate


def minimum(curve: Curve) -> float:
    return float(np.nanmin(curve.values))


def maximum(curve: Curve) -> float:
    return float(np.nanmax(curve.values))


def value_range(curve: Curve) -> float:
    return maximum(curve) - minimum(curve)


def mean(curve: Curve) -> float:
    return float(np.nanmean(curve.values))


def integral(curve: Curve) -> float:
    return float(np.nansum(curve.values)) / curve.rate


def peak_rate(curve: Curve) -> float:
    changes = np.abs(np.diff(smoothed(curve.values, curve.rate)))
    return curve.rate * np.fmax.reduce(changes, initial=np.nan)


# fmt: off
_LINES: dict[str, tuple[str, Callable[[Any], float], str, str]] = {
    "duration": (TIME, duration, "s", "From its first frame to the frame after its last."),
    "distance": (PATH, integral, "{}", "The length of the smoothed path of the body or a point."),
    "mean_speed": (PATH, mean, "{}/s", "The mean speed along that path."),
    "peak_speed": (PATH, maximum, "{}/s", "The highest speed along that path."),
    "time_in_zone": (ZONE, zones.time_inside, "s", "The time for which that path is in a zone."),
    "entries": (ZONE, zones.entries, "",
                "How often it goes in from outside, not counting stays of under 0.2 s on a side."),
    "latency_to_zone": (ZONE, zones.latency, "s", "From the start until it is first in the zone."),
    "distance_in_zone": (ZONE, zones.distance_inside, "{}", "The length of the path in the zone."),
    "minimum": (SIGNAL, minimum, "{}", "The signal's lowest value."),
    "maximum": (SIGNAL, maximum, "{}", "The signal's highest value."),
    "range": (SIGNAL, value_range, "{}", "Its maximum less its minimum."),
    "mean": (SIGNAL, mean, "{}", "The signal's mean."),
    "peak_rate": (SIGNAL, peak_rate, "{}/s", "The smoothed signal's fastest rise or fall."),
    "stride_time": (STRIDE, gait.stride_time, "s", "From a foot's strike to its next."),
    "step_time": (STRIDE, gait.step_time, "s", "From the other foot's strike to this foot's."),
    "cadence": (STRIDE, gait.cadence, "steps/min", "Two steps in a stride time."),
    "stride_length": (STRIDE, gait.stride_length, "{}",
                      "Along the floor, from the heel at one strike to the heel at the next."),
    "step_length": (STRIDE, gait.step_length, "{}",
                    "From the other heel's strike to this heel's, along the stride."),
    "step_width": (STRIDE, gait.step_width, "{}", "The same, across the stride."),
    "walking_speed": (STRIDE, gait.walking_speed, "{}/s", "Stride length over stride time."),
    "stance": (STRIDE, gait.stance, "%", "The part of the stride from strike to foot off."),
    "swing": (STRIDE, gait.swing, "%", "The part of the stride from foot off to strike."),
    "double_support": (STRIDE, gait.double_support, "%",
                       "The two parts of the stride with both feet down, together."),
    "step_time_asymmetry": (STRIDE, gait.step_time_asymmetry, "%",
                            "The stride's left step time less its right, over their mean."),
    "step_length_asymmetry": (STRIDE, gait.step_length_asymmetry, "%",
                              "The stride's left step length less its right, over their mean."),
    "stance_asymmetry": (STRIDE, gait.stance_asymmetry, "%",
                         "The left foot's time down less the right's, over their mean."),
}
# fmt: on
DEFINITIONS = {name: Measure(*line) for name, line in _LINES.items()}


def definitions() -> pd.DataFrame:
    """List the measures of motion: `measure`, what it is taken `of`, `unit` and `definition`.

    Lengths are in metres, or for a take in pixels, in those or in centimetres by its scale.
    """
    rows = [
        (name, of, unit.format("the signal's unit" if of == SIGNAL else "m"), definition)
        for name, (of, _, unit, definition) in DEFINITIONS.items()
    ]
    return pd.DataFrame(rows, columns=["measure", "of", "unit", "definition"])
