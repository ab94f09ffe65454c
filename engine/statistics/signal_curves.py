"""Signals frame by frame, and over 0 to 100% of each cycle or repetition."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from engine.statistics.intervals import (
    CYCLE,
    INTERVAL_COLUMNS,
    TAKE,
    HasTakes,
    Study,
    by_take,
    intervals,
    study_of,
    with_attributes,
)
from engine.statistics.measures import names_in
from engine.statistics.motion import Motion, unknown_name
from engine.statistics.signals import KINDS
from mocap_io.errors import InputError
from mocap_io.recording import Recording
from mocap_io.utils.names import listed
from mocap_io.utils.sides import sided_pairs

SIDE = "side"
PERCENT = np.arange(101)
MAX_LISTED_TAKES = 24  # of different layouts; each one's file may have to be read


def list_signals(project: HasTakes | Study) -> pd.DataFrame:
    """List the takes' signals: `signal`, `kind`, `unit`, and whether it stands for `both_sides`."""
    study = study_of(project)
    layouts = {
        (t.format, t.point_names, t.column_names, t.notes, study.arenas.get(t.name)): t
        for t in study.recordings
    }
    found = {}
    for take in list(layouts.values())[:MAX_LISTED_TAKES]:
        signals = Motion(study, take).signals
        pairs = {name: signals[min(sides.values())] for name, sides in sided_pairs(signals).items()}
        for name, (kind, unit, _) in (pairs | signals).items():
            found[name] = (name, kind, unit, name not in signals)
    table = pd.DataFrame(found.values(), columns=["signal", "kind", "unit", "both_sides"])
    order = np.argsort(table["kind"].map(KINDS.index).to_numpy(int), stable=True)
    return table.iloc[order].reset_index(drop=True)


def signal_table(
    project: HasTakes | Study, take: str, signals: str | Sequence[str] = ()
) -> pd.DataFrame:
    """Give a take's signals frame by frame, as they are, with gaps left empty.

    Args:
        project: a project, which stands for its first tier, or a tier.
        take: its name.
        signals: names from `list_signals`; by default all. One without its side gives both.

    Returns:
        `frame`, `time_s`, `label` and a column for each signal, with its unit in `attrs["units"]`.
        Of an analog channel, each frame has its first sample.
    """
    study = study_of(project)
    return next(signal_tables(study, [_take(study, take)], signals))[1]


def signal_tables(
    study: Study, takes: Sequence[Recording], signals: str | Sequence[str]
) -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield the name and the `signal_table` of each take, with those of the signals that it has."""
    signals = names_in(signals)
    for name in signals:
        if not any(Motion(study, take).signals_for(name, "") for take in takes):
            raise unknown_name("signal", name, Motion(study, takes[0]).signals if takes else ())
    for take in takes:
        motion, segments = Motion(study, take), study.tiers[0].segments
        names = [own for name in signals for own in motion.signals_for(name, "").values()]
        segments = segments[segments["recording"] == take.name]
        labels = segments["label"].repeat(segments["end_frame"] - segments["start_frame"] + 1)
        frames = np.arange(take.frames)
        columns = {"frame": frames + 1, "time_s": frames / take.fps, "label": labels.to_numpy()}
        units = {}
        for name in dict.fromkeys(names) if signals else motion.signals:
            title = f"signal_{name}" if name in columns else name
            _, units[title], values = motion.signals[name]
            columns[title] = values().reshape(take.frames, -1)[:, 0].astype(float)
        table = pd.DataFrame(columns)
        table.attrs["units"] = units
        yield take.name, table


def curves(
    project: HasTakes | Study,
    signal: str,
    per: str = CYCLE,
    *,
    event: str | None = None,
    behavior: str | None = None,
) -> pd.DataFrame:
    """Give a signal at each per cent of each cycle, repetition or bout.

    The arguments are those of `measure`. A cycle reaches 100% at the next event, and anything
    else at its last frame.

    Returns:
        101 rows for each curve, with the interval's columns as in `measure`, and `signal`, `unit`,
        `percent` and `value`. Curves with a long gap are left out, as `attrs["notes"]` says.
    """
    study = study_of(project)
    rows, values, lacking, gappy = [], [], [], []
    takes = list(by_take(study, intervals(study, per, event, behavior)))
    for take, own in takes:
        motion = Motion(study, take)
        if not motion.signals_for(signal, ""):
            lacking.append(take.name)
            if len(lacking) == len(takes):
                raise unknown_name("signal", signal, motion.signals)
        for interval in own.itertuples(index=False):
            start, last = interval.start_frame - 1, interval.end_frame - (per != CYCLE)
            for side, name in motion.signals_for(signal, interval.side).items():
                samples = motion.samples(name, start, last + 1)
                at = PERCENT / 100 * (last - start) * samples.shape[1]
                if np.isnan(samples).any():
                    gappy.append(take.name)
                    continue
                values.append(np.interp(at, np.arange(samples.size), samples.ravel()))
                rows.append((*interval._replace(side=side), signal, motion.signals[name].unit))
    if not rows:
        raise InputError(f"{signal} has a gap in every {per}; choose another signal.")
    table = pd.DataFrame(rows, columns=[*INTERVAL_COLUMNS, "signal", "unit"])
    table = table.loc[table.index.repeat(len(PERCENT))].reset_index(drop=True)
    table = table.assign(percent=np.tile(PERCENT, len(rows)), value=np.concatenate(values))
    table = with_attributes(table, study)
    notes = [f"{listed(lacking)}: no signal {signal!r}."] * bool(lacking)
    if gappy:
        notes.append(f"Left out for a gap: {len(gappy)} in {listed(list(dict.fromkeys(gappy)))}.")
    table.attrs["notes"] = tuple(notes)
    return table


def mean_curves(table: pd.DataFrame, by: str | Sequence[str] = SIDE) -> pd.DataFrame:
    """Average curves. Each counts once, and different labels are never mixed.

    Args:
        table: what `curves` returns, or some of its curves.
        by: "side", "take", an attribute, or several of those.

    Returns:
        101 rows for each group: `label`, the columns of `by`, `signal`, `unit`, `percent`, `mean`,
        the standard deviation `sd`, the number of curves `n`, and their mean share `guessed`.
    """
    keys = ["label", *group_columns(table, by), "signal", "unit", "percent"]
    groups = table.groupby(list(dict.fromkeys(keys)), as_index=False)
    means = groups.agg(
        mean=("value", "mean"),
        sd=("value", "std"),
        n=("value", "size"),
        guessed=("guessed", "mean"),
    )
    means.attrs = dict(table.attrs)
    return means


def group_columns(table: pd.DataFrame, by: str | Sequence[str]) -> list[str]:
    """The columns of a table of `curves` that `by` names."""
    if not isinstance(table, pd.DataFrame) or "percent" not in table:
        raise InputError("Give the table that statistics.curves returns.")
    attributes = list(table.columns[1 : table.columns.get_loc("label")])
    known = {name.removeprefix("attribute_"): name for name in attributes}
    known |= {name: name for name in attributes} | {SIDE: SIDE, TAKE: "recording"}
    if unknown := [name for name in names_in(by) if name not in known]:
        raise InputError(f"Curves cannot be grouped by {unknown[0]!r}; use {listed(list(known))}.")
    return [known[name] for name in names_in(by)]


def _take(study: Study, name: str) -> Recording:
    takes = {take.name: take for take in study.recordings}
    if name not in takes:
        raise InputError(f"There is no take {name!r}; choose from {listed(list(takes))}.")
    return takes[name]
