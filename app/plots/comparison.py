"""Differences between groups, with their intervals and corrected p values."""

from typing import Any

import holoviews as hv
import numpy as np
import pandas as pd

from app.plots.source import Labels, Source, labels_of
from app.plots.style import NEUTRAL, Axis, Layer, chart, texts
from engine.statistics import MEASURES, compare_groups
from engine.statistics.groups import LEVEL, grouping_attributes
from engine.statistics.source import attributes_of
from mocap_io.errors import InputError

P_INK = "#778193"  # can be read on light and on dark
MINUS = "\N{MINUS SIGN}"


def compare(
    source: Source, by: str | None = None, measure: str = "share", **options: Any
) -> hv.Overlay:
    """Plot each behaviour's difference between groups, its 95% interval and its corrected p.

    Args:
        source: a project, a tier or a fit. A fit has no attributes, so give it `attributes`.
        by: the attribute whose values are the groups; by default the first that can serve.
        measure: one of `statistics.MEASURES` or of `statistics.definitions()`.
        options: the keyword arguments of `statistics.compare_groups`.
    """
    labels = labels_of(source, may_be_empty=measure not in MEASURES)
    known = attributes_of(source, labels.lengths.index.tolist(), options.pop("attributes", None))
    by = by or next(iter(grouping_attributes(known)), None)
    if by is None:
        raise InputError(
            "No attribute puts these takes in groups; give them one, such as condition."
        )
    table = compare_groups(source, by, measure, attributes=known, **options)
    return forest_plot(table, labels)


def forest_plot(table: pd.DataFrame, labels: Labels) -> hv.Overlay:
    """Plot a `table` from `compare_groups` in the colours of `labels`."""
    measure, unit = table.iloc[0][["measure", "unit"]]
    pairs = table["group_b"] + f" {MINUS} " + table["group_a"]
    is_one_pair = pairs.nunique() == 1
    names = table["label"] if is_one_pair else table["label"] + "\n" + pairs
    title = (
        "Mean share of a take (percentage points)" if measure == "share" else table.attrs["title"]
    )
    numbers = ["mean_a", "mean_b", "difference", "low", "high"]
    rows = table.join(labels.behaviors, on="label").assign(y=np.arange(len(table)))
    rows = rows.fillna({"color": NEUTRAL, "behavior": -1})  # for a side, or a kind of cycle
    rows[numbers] *= 100 if measure == "share" else 1
    ends = np.append(np.nan_to_num(rows[["low", "high", "difference"]].to_numpy(float)), 0)
    left, right, span = ends.min(), ends.max(), np.ptp(ends) or 1
    words = rows[["y"]].assign(
        x=right + 0.06 * span, text=rows["p_corrected"].map(_p_text), ink=P_INK
    )
    zero = pd.DataFrame({"x0": [0], "y0": -0.5, "x1": 0, "y1": len(rows) - 0.5})
    method = (
        f"Lines are 95% intervals, counting each {unit} once. Each p is from a permutation test, "
        f"corrected for all the rows; * marks {LEVEL} or less."
    )
    about = ["color", "label", "behavior", "group_a", "group_b", "n_a", "n_b", "mean_a", "mean_b"]
    return chart(
        Layer(
            hv.Points(rows, ["difference", "y"], about),
            {"color": "color", "size": 10},
            {"color": "color", "s": 32},
        ),
        Layer(
            hv.Segments(rows.assign(y1=rows["y"]), ["low", "y", "high", "y1"], "color"),
            {"color": "color", "line_width": 2},
            {"color": "color", "linewidth": 1.5},
        ),
        Layer(
            hv.Segments(zero, list(zero)),
            {"color": NEUTRAL, "line_width": 1},
            {"color": NEUTRAL, "linewidth": 0.6},
        ),
        texts(words, "left"),
        x=Axis(
            f"{title}: {pairs.iloc[0] if is_one_pair else 'difference'}",
            (left - 0.04 * span, right + 0.28 * span),
        ),
        y=Axis(names=names.tolist()),
        hover=[
            ("Behaviour", "@label"),
            ("Means", "@group_a: @mean_a{0.00} (n = @n_a), @group_b: @mean_b{0.00} (n = @n_b)"),
        ],
        caption=" ".join([method, *table.attrs["notes"], labels.caption]),
    )


def _p_text(p: float) -> str:
    return "not tested" if np.isnan(p) else f"p = {p:.2g}{' *' if p <= LEVEL else ''}"
