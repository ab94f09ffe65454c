"""The values of one measure, of the labels or of the motion, that groups are compared on."""

import pandas as pd

from engine.statistics.descriptive import MEASURES, per_take
from engine.statistics.intervals import BOUT, CYCLE, TAKE, WHOLE_TAKE, study_of
from engine.statistics.measure_table import DEFINITIONS, PATH, SIGNAL, STRIDE, ZONE
from engine.statistics.measures import measure, title_of
from engine.statistics.source import Source, segments_of
from mocap_io.errors import InputError
from mocap_io.utils.names import listed


def measured(
    source: Source, name: str, per: str | None, signal: str | None, event: str | None
) -> pd.DataFrame:
    """`recording`, `label`, `side` and `value`, for the arguments of `compare_groups`.

    Its `attrs` are a `title`, `notes`, and the `average` that stands for a take's several rows.
    """
    if name in DEFINITIONS:
        return _of_motion(source, name, per, signal, event)
    if name not in MEASURES:
        known = ", ".join([*MEASURES, *DEFINITIONS])
        raise InputError(f"There is no measure {name!r}; use {known}.")
    if per or signal or event:
        raise InputError(f"{name} is a measure of a take's labels; give no per, signal or event.")
    table = per_take(segments_of(source))
    if table.empty:
        raise InputError("There are no behaviours to compare yet; run a fit or label some takes.")
    table = table.assign(side="", value=table[name].astype(float))
    table.attrs = {"title": MEASURES[name], "notes": (), "average": "mean"}
    return table


def _of_motion(
    source: Source, name: str, per: str | None, signal: str | None, event: str | None
) -> pd.DataFrame:
    of = DEFINITIONS[name].of
    if of == SIGNAL and not signal:
        raise InputError(f"Say which signal's {name} to compare, as in 'knee angle'.")
    per = per or (CYCLE if of == STRIDE or event else TAKE if of == ZONE else BOUT)
    signals, points = ([signal] if signal and of in own else [] for own in ([SIGNAL], [PATH, ZONE]))
    table = measure(source, per, signals, points=points, event=event)  # type: ignore[arg-type]
    table = table[table["measure"] == name]
    if table.empty and of == ZONE:
        raise InputError("There are no zones yet; draw one on the replay or the video.")
    if table.empty:
        raise InputError(f"No {per} has a {name.replace('_', ' ')}; the takes lack what it needs.")
    values, having = values_of(table, name), set(table["recording"])
    if lacking := [take.name for take in study_of(source).recordings if take.name not in having]:
        values.attrs["notes"] += (f"Left out for having no such {per}: {listed(lacking)}.",)
    return values


def values_of(rows: pd.DataFrame, name: str) -> pd.DataFrame:
    """As `measured`, from the `rows` of a table from `measure` that have the measure `name`."""
    if len(units := rows["unit"].unique().tolist()) > 1:
        raise InputError(f"The takes give {name} in {listed(units)}; give them one unit first.")
    signals = rows["signal"].unique().tolist()
    if DEFINITIONS[name].of == ZONE:  # each zone is compared, as each behaviour is
        within = (rows["label"] + ": ").where(rows["label"] != WHOLE_TAKE, "")
        rows, signals = rows.assign(label=within + rows["signal"]), []
    title = title_of(name, signals[0] if len(signals) == 1 else "", units[0])
    # A walk's first and last strides, and its turns, are unlike the rest.
    average = "median" if DEFINITIONS[name].of == STRIDE else "mean"
    values = rows[["recording", "label", "side", "value"]].reset_index(drop=True)
    values.attrs = rows.attrs | {"title": title[0].upper() + title[1:], "average": average}
    return values
