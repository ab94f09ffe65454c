"""Statistics of a project, a fit or a label table. docs/explore.md describes them."""

from engine.statistics import (
    MEASURES,
    bouts,
    compare_groups,
    curves,
    definitions,
    list_signals,
    mean_curves,
    measure,
    per_take,
    signal_table,
    transition_counts,
)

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
