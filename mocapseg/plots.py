"""Charts of a project or a fit, as HoloViews objects. docs/explore.md describes them."""

# ruff: noqa: E402
from mocapseg._shadowing import check_not_shadowed

check_not_shadowed("app")

from app.plots.backends import load_backends

load_backends()

from app.plots.comparison import compare
from app.plots.curves import mean_curves
from app.plots.matrices import feature_matrix, transitions
from app.plots.moments import motion_map
from app.plots.saving import save
from app.plots.timing import durations, segments, time_budget

__all__ = [
    "compare",
    "durations",
    "feature_matrix",
    "mean_curves",
    "motion_map",
    "save",
    "segments",
    "time_budget",
    "transitions",
]
