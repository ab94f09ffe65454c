"""Measures, curves and signals as CSV files."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import pandas as pd

from engine import statistics
from engine.export.labeled_takes import LabeledTakes
from engine.export.statistics import table_csv
from engine.statistics.compared import values_of
from engine.statistics.groups import compare_units, unit_values
from engine.statistics.intervals import PER
from engine.statistics.measures import widened
from engine.statistics.signal_curves import SIDE, signal_tables
from engine.statistics.signals import ANGLES
from mocap_io.errors import InputError
from mocap_io.utils.safe_write import distinct_stems
from mocap_io.utils.sides import split_side

Files = Iterator[tuple[str, bytes]]


def measure_files(table: pd.DataFrame, wide: bool = False) -> Files:
    """Yield a `table` from `measure`, and the definitions that go with it."""
    yield "measures.csv", table_csv(widened(table) if wide else table)
    yield "definitions.csv", table_csv(statistics.definitions())


def comparison_file(table: pd.DataFrame, labeled: LabeledTakes, by: str) -> tuple[str, bytes]:
    """Compare the groups of the attribute `by`, or the sides, on each measure in `table`."""
    if by == SIDE and SIDE not in labeled.attributes:
        table = table[table.groupby(["signal", "measure"])[SIDE].transform("nunique") > 1]
        if table.empty:
            raise InputError("Nothing was measured on both sides; name a signal without its side.")
    parts = []
    for (signal, name), rows in table.groupby(["signal", "measure"], sort=False):
        values = values_of(rows, name)
        result = compare_units(unit_values(values, labeled.attributes, by, name, None, None))
        result.insert(2, "signal", signal)
        parts.append(result.assign(note=" ".join(result.attrs["notes"])))
    return "comparisons.csv", table_csv(pd.concat(parts, ignore_index=True))


def usual_measure_files(labeled: LabeledTakes) -> Files:
    """Yield the `usual_measures`, and the definitions that go with them."""
    yield from ((f"{name}.csv", table_csv(table)) for name, table in usual_measures(labeled))
    yield "definitions.csv", table_csv(statistics.definitions())


def usual_measures(labeled: LabeledTakes) -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield the first tier's measures, with those of its joint angles, per all that there is."""
    known = statistics.list_signals(labeled)
    known = known[known["kind"] == ANGLES]
    pairs = set(known["signal"][known["both_sides"]])
    angles = [name for name in known["signal"] if name in pairs or split_side(name)[1] not in pairs]
    for per in PER:
        with suppress(InputError):  # there are none of these
            yield f"measures_per_{per}", statistics.measure(labeled, per, angles)


def curve_files(table: pd.DataFrame, by: str | Sequence[str]) -> Files:
    """Yield a `table` from `curves`, and its means `by` these columns."""
    means = statistics.mean_curves(table, by)
    yield "curves.csv", table_csv(table)
    yield "mean_curves.csv", table_csv(means)


def signal_files(labeled: LabeledTakes, signals: Sequence[str]) -> Files:
    """Yield each take's `signals`, or all it has, with a row for each frame."""
    stems = distinct_stems(take.name for take in labeled.recordings)
    for take, table in signal_tables(labeled, labeled.recordings, signals):
        units = {name: f"{name} ({unit})" for name, unit in table.attrs["units"].items() if unit}
        yield f"{stems[take]}.signals.csv", table_csv(table.rename(columns=units))
