"""The measures of each take, bout, repetition or cycle, as one tidy table."""

from collections.abc import Iterator, Sequence
from statistics import median
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from engine.statistics.gait import Footfalls, Stride
from engine.statistics.intervals import (
    BOUT,
    INTERVAL_COLUMNS,
    HasTakes,
    Study,
    by_take,
    intervals,
    study_of,
    with_attributes,
)
from engine.statistics.measure_table import DEFINITIONS, PATH, SIGNAL, STRIDE, TIME, ZONE, Curve
from engine.statistics.motion import Motion, unknown_name
from engine.statistics.paths import BODY, bodies
from mocap_io.utils.names import listed
from mocap_io.utils.sides import OTHER_SIDE

VALUE_COLUMNS = ("signal", "measure", "value", "unit", "missing")


class _Subject(NamedTuple):
    """What the measures of one kind are taken of, in one interval. Of several, the median."""

    of: str
    items: Sequence[Any]
    side: str
    signal: str = ""
    unit: str = ""
    missing: float = 0.0
    guessed: float = 0.0


def measure(
    project: HasTakes | Study,
    per: str = BOUT,
    signals: str | Sequence[str] = (),
    *,
    points: str | Sequence[str] = (),
    event: str | None = None,
    behavior: str | None = None,
    wide: bool = False,
) -> pd.DataFrame:
    """Measure the motion in each bout, repetition, cycle or take. `definitions` says how.

    Args:
        project: a project, which stands for its first tier, or a tier.
        per: "bout", "repetition", "cycle" or "take".
        signals: names from `list_signals`. One without its side, such as "knee angle", stands for
            a cycle's own side, and elsewhere for both.
        points: landmarks or points whose distance, speed and zones are wanted; else the body.
        event: the name of the events between which cycles run, with or without a side. By default
            the foot strikes or, if there are none, every name.
        behavior: keep only what lies in this behaviour.
        wide: give each interval and side one row, with a column for each measure.

    Returns:
        A row for each value that could be measured: `recording`, the take's attributes, `label`,
        `side`, `number`, the interval's frames and times, the share of it that is `guessed`,
        `signal`, `measure`, `value`, `unit`, and the share of the signal that is `missing`.
        `attrs["notes"]` names the takes that lack a signal.
    """
    study = study_of(project)
    signals, points = names_in(signals), names_in(points)
    rows: list[tuple] = []
    lacking: dict[tuple[str, str], list[str]] = {}
    takes = list(by_take(study, intervals(study, per, event, behavior)))
    footfalls = Footfalls(study.events)
    for take, own in takes:
        motion = Motion(study, take)
        strides = footfalls.strides(motion.take, motion.paths)
        absent = [("signal", name) for name in signals if not motion.signals_for(name, "")]
        absent += [("point", name) for name in points if not motion.paths_for(name, "")]
        for key in absent:
            lacking.setdefault(key, []).append(take.name)
            if len(lacking[key]) == len(takes):
                raise unknown_name(*key, motion.signals if key[0] == "signal" else motion.paths)
        followed = points or list(bodies(take))
        for interval in own.itertuples(index=False):
            for subject in _subjects(motion, strides, interval, signals, followed):
                guessed = max(interval.guessed, subject.guessed)
                place = interval._replace(side=subject.side, guessed=guessed)
                rows += [(*place, *values) for values in _values(subject)]
    table = pd.DataFrame(rows, columns=[*INTERVAL_COLUMNS, *VALUE_COLUMNS])
    table = with_attributes(table, study)
    notes = (f"{listed(names)}: no {noun} {name!r}." for (noun, name), names in lacking.items())
    table.attrs["notes"] = tuple(notes)
    return widened(table) if wide else table


def names_in(names: str | Sequence[str]) -> list[str]:
    """One name or several as a list, each once."""
    return [names] if isinstance(names, str) else list(dict.fromkeys(names))


def title_of(name: str, signal: str, unit: str) -> str:
    """A heading for the measure `name`, such as "knee angle range (deg)"."""
    return f"{signal} {name.replace('_', ' ')}{f' ({unit})' if unit else ''}".strip()


def _subjects(
    motion: Motion, all_strides: list[Stride], interval: Any, signals: list[str], points: list[str]
) -> Iterator[_Subject]:
    start, stop, fps = interval.start_frame - 1, interval.end_frame, motion.take.fps
    yield _Subject(TIME, [Curve(np.zeros(stop - start), fps)], interval.side)
    for side in [interval.side] if interval.side else OTHER_SIDE:
        strides = [s for s in all_strides if s.side == side and start <= s.start < s.stop <= stop]
        if strides:
            guessed = float(np.mean([stride.guessed for stride in strides]))
            yield _Subject(STRIDE, strides, side, unit=motion.length_unit, guessed=guessed)
    for name in points:
        for side, own in motion.paths_for(name, interval.side).items():
            curve = Curve(motion.speeds(own)[start:stop], fps)
            yield (path := _of_curve(PATH, curve, side, name, motion.length_unit))
            for zone in motion.zones if path.items else ():
                title = zone.name if name == BODY else f"{name} in {zone.name}"
                yield path._replace(
                    of=ZONE, items=[motion.visits(own, zone, start, stop)], signal=title
                )
    for name in signals:
        for side, own in motion.signals_for(name, interval.side).items():
            samples = motion.samples(own, start, stop)
            curve = Curve(samples.ravel(), fps * samples.shape[1])
            yield _of_curve(SIGNAL, curve, side, name, motion.signals[own].unit)


def _of_curve(of: str, curve: Curve, side: str, name: str, unit: str) -> _Subject:
    missing = float(np.isnan(curve.values).mean())
    return _Subject(of, [curve] if missing < 1 else [], side, name, unit, missing)


def _values(subject: _Subject) -> Iterator[tuple]:
    """Yield the `VALUE_COLUMNS` of each measure that has a value."""
    for name, (of, function, unit, _) in DEFINITIONS.items():
        if of == subject.of:
            known = [value for value in map(function, subject.items) if not np.isnan(value)]
            if known:
                value = float(median(known))
                shown = unit.format(subject.unit) if subject.unit or "{}" not in unit else ""
                yield subject.signal, name, value, shown, subject.missing


def widened(table: pd.DataFrame) -> pd.DataFrame:
    """A table from `measure` as its `wide` gives it. What has no side is in the row of each."""
    titles = list(map(title_of, table["measure"], table["signal"], table["unit"]))
    keys = list(table.columns[: table.columns.get_loc("guessed")])
    groups = table.groupby(keys, sort=False)
    cells = pd.DataFrame({"row": groups.ngroup(), "title": titles, "value": table["value"]})
    values = cells.pivot(index="row", columns="title", values="value")
    values = values[list(dict.fromkeys(titles))].rename_axis(columns=None)
    wide = groups[["guessed", "missing"]].max().reset_index().join(values)
    interval = wide.groupby([key for key in keys if key != "side"]).ngroup()
    sideless = wide["side"] == ""
    shared = wide[sideless].set_axis(interval[sideless]).reindex(interval).set_axis(wide.index)
    wide = wide.fillna(shared[values.columns])
    wide["missing"] = np.fmax(wide["missing"], shared["missing"])
    wide = wide[~sideless | ~interval.duplicated(keep=False)].reset_index(drop=True)
    wide.attrs = dict(table.attrs)
    return wide
