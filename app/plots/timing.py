"""When behaviours occur and how long they last."""

import holoviews as hv
import numpy as np
import pandas as pd

from app.plots.source import Labels, Source, labels_of
from app.plots.style import NEUTRAL, Axis, Layer, boxes, chart
from engine.statistics import bouts, per_take
from engine.statistics.groups import TAKE, attribute_values
from mocap_io.errors import InputError

HALF_BAR = 0.38
BINS = 36
MAX_LINEAR_RATIO = 50  # of the longest bout to the shortest


def segments(source: Source) -> hv.Overlay:
    """Plot each take as a bar, coloured by behaviour along its time.

    Args:
        source: a project, a tier or a fit.
    """
    labels = labels_of(source)
    rows = bouts(labels.segments).join(labels.behaviors, on="label")
    unlabeled = labels.segments[labels.segments["label"] == ""].assign(color=NEUTRAL)

    def bars(table: pd.DataFrame, alpha: float) -> Layer:
        row = labels.lengths.index.get_indexer(table["recording"])
        return boxes(table.assign(x0=table["start_s"], x1=table["end_s"], **_bar(row)), alpha)

    return chart(
        bars(rows, 1),
        *([bars(unlabeled, 0.18)] if len(unlabeled) else []),
        x=Axis("Time (s)", (0, labels.lengths.max())),
        y=Axis(names=labels.lengths.index.tolist()),
        hover=[
            ("Behaviour", "@label"),
            ("Take", "@recording"),
            ("Time", "@start_s{0.0} to @end_s{0.0} s"),
        ],
        legend=labels.legend,
        caption=labels.caption,
    )


def time_budget(source: Source, by: str | None = None) -> hv.Overlay:
    """Plot the time spent in each behaviour.

    Args:
        source: a project, a tier or a fit.
        by: "take" or an attribute, for a stacked bar of shares for each take or group. Otherwise
            each behaviour has a bar of its seconds in all takes.
    """
    labels = labels_of(source)
    table = per_take(labels.segments)
    hover = [("Behaviour", "@label"), ("Time", "@seconds{0.0} s"), ("Share", "@percent{0.0}%")]
    if by is None:
        rows = labels.behaviors.join(table.groupby("label")["seconds"].sum()).reset_index()
        rows["percent"] = 100 * rows["seconds"] / labels.lengths.sum()
        return chart(
            boxes(rows.assign(x0=0.0, x1=rows["seconds"], **_bar(rows.index))),
            x=Axis("Time in all takes (s)", (0, 1.03 * rows["seconds"].max())),
            y=Axis(names=rows["label"].tolist()),
            hover=hover,
            caption=labels.caption,
        )
    group = take_groups(labels, by)
    if not (group != "").any():
        raise InputError(f"No take has a value for {by}; fill in some.")
    lengths = labels.lengths.groupby(group, sort=by != TAKE).sum().drop("", errors="ignore")
    table = table.assign(group=table["recording"].map(group)).query("group != ''")
    rows = table.groupby(["group", "label"], sort=False, as_index=False)["seconds"].sum()
    rows["percent"] = 100 * rows["seconds"] / rows["group"].map(lengths)
    right = rows.groupby("group")["percent"].cumsum()
    rows = rows.assign(
        x0=right - rows["percent"], x1=right, **_bar(lengths.index.get_indexer(rows["group"]))
    )
    return chart(
        boxes(rows[rows["seconds"] > 0].join(labels.behaviors, on="label")),
        x=Axis(
            "Share of the take (%)" if by == TAKE else "Share of the group's time, pooled (%)",
            (0, 100),
        ),
        y=Axis("" if by == TAKE else by, names=lengths.index.tolist()),
        hover=hover,
        legend=labels.legend,
        caption=labels.caption,
    )


def durations(source: Source, histogram: bool = False) -> hv.Overlay:
    """Plot how long bouts last: a dot for each, over its behaviour's quartiles and median.

    Args:
        source: a project, a tier or a fit.
        histogram: draw one low histogram instead, stacked by behaviour. It may be empty.
    """
    labels = labels_of(source, may_be_empty=histogram)
    rows = bouts(labels.segments).join(labels.behaviors, on="label")
    if histogram:
        return _histogram(rows)
    row = labels.behaviors.index.get_indexer(rows["label"])
    rows["y"] = row + np.random.default_rng(0).uniform(-0.25, 0.25, len(rows))
    seconds = rows.groupby(row)["seconds"]
    quartiles = labels.behaviors[["color"]].reset_index(drop=True)
    quartiles = quartiles.assign(x0=seconds.quantile(0.25), x1=seconds.quantile(0.75))
    quartiles = quartiles.assign(**_bar(quartiles.index))
    medians = quartiles.assign(x0=seconds.median(), x1=seconds.median())
    shortest, longest = rows["seconds"].min(), rows["seconds"].max()
    is_log = longest > MAX_LINEAR_RATIO * shortest
    about = ["color", "label", "behavior", "recording", "start_s", "start_frame"]
    return chart(
        Layer(
            hv.Points(rows, ["seconds", "y"], about),
            {"color": "color", "size": 6, "line_color": None},
            {"color": "color", "s": 10, "linewidth": 0},
        ),
        boxes(quartiles, alpha=0.2),
        Layer(
            hv.Segments(medians, ["x0", "y0", "x1", "y1"], "color"),
            {"color": "color", "line_width": 2},
            {"color": "color", "linewidth": 1.5},
        ),
        x=Axis("Bout length (s)", (0.8 * shortest * is_log, 1.1 * longest), is_log=is_log),
        y=Axis(names=labels.behaviors.index.tolist()),
        hover=[
            ("Behaviour", "@label"),
            ("Take", "@recording"),
            ("Bout", "@seconds{0.0} s, from @start_s{0.0} s"),
        ],
        caption=labels.caption,
    )


def take_groups(labels: Labels, by: str) -> pd.Series:
    """Return each take's group: its own name if `by` is "take", or else that attribute."""
    return (
        labels.lengths.index.to_series() if by == TAKE else attribute_values(labels.attributes, by)
    )


def _histogram(rows: pd.DataFrame) -> hv.Overlay:
    longest = _round_up(rows["seconds"].to_numpy(float).max(initial=1))
    width = longest / BINS
    rows = rows.assign(bin=np.minimum(rows["seconds"] // width, BINS - 1))
    counts = rows.groupby(["bin", "behavior", "label", "color"]).size().reset_index(name="count")
    if counts.empty:  # an element with no rows would lose the type of its colours
        counts = pd.DataFrame([(0, 0, "", NEUTRAL, 0)], columns=counts.columns)
    top, left = counts.groupby("bin")["count"].cumsum(), counts["bin"] * width
    return chart(
        boxes(counts.assign(x0=left, x1=left + 0.94 * width, y0=top - counts["count"], y1=top)),
        x=Axis("Bout length (s)", (0, longest)),
        y=Axis("Bouts", (0, 1.05 * _round_up(max(top.max(), 1)))),
        hover=[("Behaviour", "@label"), ("Bouts", "@count")],
        height=170,
        bokeh_hook=lambda figure: figure.yaxis[0].ticker.update(
            min_interval=1, desired_num_ticks=4
        ),
    )


def _round_up(value: float) -> float:
    """So that the axes of a chart that follows a run seldom change."""
    decade = 10.0 ** np.floor(np.log10(value))
    return float(next(step * decade for step in (1, 1.5, 2, 3, 5, 7, 10) if step * decade >= value))


def _bar(rows: np.ndarray | pd.Index) -> dict[str, np.ndarray]:
    return {"y0": np.asarray(rows) - HALF_BAR, "y1": np.asarray(rows) + HALF_BAR}
