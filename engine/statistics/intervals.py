"""The stretches that are measured: whole takes, bouts, repetitions or cycles."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Protocol

import numpy as np
import pandas as pd

from engine.statistics.descriptive import bouts
from engine.statistics.gait import STRIKE, foot_event
from engine.timing.cycles import cycles_of
from mocap_io.errors import InputError
from mocap_io.labels.table import label_table
from mocap_io.places import Arena
from mocap_io.recording import Recording
from mocap_io.utils.names import listed
from mocap_io.utils.sides import split_side

TAKE, BOUT, REPETITION, CYCLE = PER = ("take", "bout", "repetition", "cycle")
WHOLE_TAKE = "whole take"
INTERVAL_COLUMNS = (
    *("recording", "label", "side", "number"),
    *("start_frame", "end_frame", "start_s", "end_s", "guessed"),
)


class Study(Protocol):
    """What is measured: the `labeled_takes()` of a project, of which the first tier counts."""

    @property
    def recordings(self) -> Sequence[Recording]: ...
    @property
    def tiers(self) -> Sequence[Any]: ...
    @property
    def attributes(self) -> pd.DataFrame: ...
    @property
    def events(self) -> pd.DataFrame: ...
    @property
    def originals(self) -> Mapping[str, Callable[[], bytes]]: ...
    @property
    def arenas(self) -> Mapping[str, Arena]: ...


class HasTakes(Protocol):
    """A project or one of its tiers."""

    def labeled_takes(self) -> Study:
        """The takes and their labels."""


def study_of(source: object) -> Study:
    """The takes and labels of a project or a tier; or `source`, if it is those already."""
    if hasattr(source, "labeled_takes"):
        return source.labeled_takes()
    if not hasattr(source, "originals"):
        raise InputError(
            f"Motion is measured in a project, not a {type(source).__name__}; "
            "give mocapseg.Project(takes) the labels first."
        )
    return source  # type: ignore[return-value]


def intervals(
    study: Study, per: str, event: str | None = None, behavior: str | None = None
) -> pd.DataFrame:
    """A row of `INTERVAL_COLUMNS` for each interval. The arguments are those of `measure`."""
    if per not in PER:
        raise InputError(f"Nothing is measured per {per!r}; use {', '.join(PER)}.")
    if event is not None and per != CYCLE:
        raise InputError(f"An event marks out cycles; measure per cycle, not per {per}.")
    if behavior is not None and per == TAKE:
        raise InputError("A whole take has no one behaviour; measure per bout.")
    rows = _cycles(study, event) if per == CYCLE else _FINDERS[per](study).assign(side="")
    if behavior is not None:
        rows = _within(rows, study.tiers[0].segments, behavior)
    if rows.empty:
        where = "" if behavior is None else f" of {behavior}"
        raise InputError(f"There are no {per}s{where} yet; {_ADVICE[per]}.")
    order = {take.name: at for at, take in enumerate(study.recordings)}
    rows = rows.iloc[np.lexsort((rows["start_frame"], rows["recording"].map(order)))]
    if "number" not in rows:
        rows = rows.assign(number=rows.groupby(["recording", "label", "side"]).cumcount() + 1)
    return rows[list(INTERVAL_COLUMNS)].astype({"guessed": float}).reset_index(drop=True)


def by_take(study: Study, rows: pd.DataFrame) -> Iterator[tuple[Recording, pd.DataFrame]]:
    """Yield each take that has some of the `rows`, with those."""
    places = rows.groupby("recording").indices
    return (
        (take, rows.iloc[places[take.name]]) for take in study.recordings if take.name in places
    )


def with_attributes(table: pd.DataFrame, study: Study) -> pd.DataFrame:
    """`table` with its takes' attributes after the column `recording`."""
    extra = study.attributes.rename(
        columns=lambda name: f"attribute_{name}" if name in table else name
    )
    return table.join(extra, on="recording")[["recording", *extra, *table.columns[1:]]]


def cycle_events(events: pd.DataFrame) -> list[str]:
    """The names of events, without their sides; foot strikes first."""
    labels = sorted(events["label"].unique(), key=lambda label: foot_event(label)[1] != STRIKE)
    return list(dict.fromkeys(split_side(label)[1] for label in labels))


def _takes(study: Study) -> pd.DataFrame:
    takes = study.recordings
    names, frames, fps = ([getattr(t, key) for t in takes] for key in ("name", "frames", "fps"))
    return label_table(names, [0] * len(takes), frames, fps, WHOLE_TAKE).assign(guessed=0.0)


def _bouts(study: Study) -> pd.DataFrame:
    return bouts(study.tiers[0].segments)


def _repetitions(study: Study) -> pd.DataFrame:
    rows = study.tiers[0].repetitions
    return rows[rows["event"] == ""].rename(columns={"found": "guessed"})


def _cycles(study: Study, event: str | None) -> pd.DataFrame:
    labels = study.events["label"].unique().tolist()
    if event is None:
        chosen = [label for label in labels if foot_event(label)[1] == STRIKE] or labels
    else:
        chosen = [label for label in labels if event in (label, split_side(label)[1])]
    if not chosen:
        advice = f"use {listed(labels)}" if labels else "mark or import some first"
        raise InputError(f"There are no events{f' called {event!r}' if event else ''}; {advice}.")
    parts = []
    for label in chosen:
        side, name = split_side(label)
        parts.append(cycles_of(study.events, label).assign(side=side, label=name))
    return pd.concat(parts).drop(columns="number").rename(columns={"found": "guessed"})


def _within(rows: pd.DataFrame, segments: pd.DataFrame, behavior: str) -> pd.DataFrame:
    """The rows whose middle frame has this behaviour."""
    known = [label for label in segments["label"].unique() if label]
    if behavior not in known:
        advice = f"choose from {listed(known, 12)}" if known else "label some takes first"
        raise InputError(f"There is no behaviour {behavior!r}; {advice}.")
    own = dict(list(segments[segments["label"] == behavior].groupby("recording")))
    middles = (rows["start_frame"] + rows["end_frame"]) // 2
    inside = [
        take in own and ((own[take]["start_frame"] <= at) & (at <= own[take]["end_frame"])).any()
        for take, at in zip(rows["recording"], middles, strict=True)
    ]
    return rows[np.array(inside, bool)]


_FINDERS = {TAKE: _takes, BOUT: _bouts, REPETITION: _repetitions}
_ADVICE = {
    TAKE: "add some",
    BOUT: "run a fit or label some takes",
    REPETITION: "find the repetitions first",
    CYCLE: "a cycle needs two events of one name in a take",
}
