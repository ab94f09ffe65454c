"""From labels and takes to tables: time budgets, measures, curves and group differences."""

from engine.statistics.descriptive import MEASURES, bouts, per_take, transition_counts
from engine.statistics.groups import compare_groups
from engine.statistics.measure_table import definitions
from engine.statistics.measures import measure
from engine.statistics.signal_curves import curves, list_signals, mean_curves, signal_table

__all__ = [
    "MEASURES",
    "bouts",
    "compare_groups",
    "curves",
    "definitions",
    "list_signals",
    "mean_curves",
    "measure",
    "per_take",
    "signal_table",
    "transition_counts",
]
