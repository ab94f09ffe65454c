"""A signal over the cycle: each repetition, and each group's mean and deviation."""

from collections.abc import Sequence

import holoviews as hv
import numpy as np
import pandas as pd

from app.plots.style import Axis, Layer, chart
from engine import statistics
from engine.discovery.palette import default_color
from engine.project import Project
from engine.statistics.intervals import CYCLE
from engine.statistics.signal_curves import PERCENT, SIDE, group_columns
from mocap_io.errors import InputError
from mocap_io.utils.names import listed
from mocap_io.utils.sides import LEFT, RIGHT

SIDE_COLORS = {LEFT: "#d1495b", RIGHT: "#2a8fbd"}
MAX_CURVES = 400  # drawn singly; the means are of all
HEIGHT = 400
_ABOUT = ["group", "recording", "start_frame", "end_frame", "start_s"]


def mean_curves(
    project: Project,
    signal: str,
    by: str | Sequence[str] = SIDE,
    *,
    per: str = CYCLE,
    event: str | None = None,
    behavior: str | None = None,
) -> hv.Overlay:
    """Plot each cycle or repetition as a thin line, under each group's mean and deviation.

    The arguments are those of `statistics.curves` and `statistics.mean_curves`.
    """
    table = statistics.curves(project, signal, per, event=event, behavior=behavior)
    return curves_chart(table, by, per)


def curves_chart(table: pd.DataFrame, by: str | Sequence[str], per: str) -> hv.Overlay:
    """Plot a `table` from `statistics.curves`, which has a curve `per` cycle or the like."""
    signal = table["signal"].iloc[0]
    if table["unit"].nunique() > 1:
        units = listed(table["unit"].unique().tolist())
        raise InputError(f"The takes give {signal} in {units}; give them one unit first.")
    means = statistics.mean_curves(table, by)
    keys = ["label", *group_columns(table, by)]
    keys = [key for key in dict.fromkeys(keys) if table[key].nunique() > 1] or ["label"]
    each, groups = (_first_rows(rows, keys) for rows in (table, means))
    colors = {name: default_color(at) for at, name in enumerate(groups["group"], 1)}
    if colors.keys() <= SIDE_COLORS.keys():
        colors = {name: SIDE_COLORS[name] for name in colors}
    values, center = _lines(table["value"]), _lines(means["mean"])
    spread = np.nan_to_num(_lines(means["sd"]))
    drawn = np.unique(np.linspace(0, len(each) - 1, MAX_CURVES).astype(int))
    alpha = float(np.clip(2.5 / np.sqrt(len(drawn)), 0.15, 0.6))
    outlines = np.hstack([center - spread, (center + spread)[:, ::-1]])
    low, high = min(values.min(), outlines.min()), max(values.max(), outlines.max())
    margin = 0.04 * (high - low) or 1
    unit, counts = table["unit"].iloc[0], groups.set_index("group")["n"]
    caption = [f"Each thin line is a {per}; bands are one standard deviation about the mean."]
    caption += [f"{len(drawn)} of {len(each):,} are drawn."] * (len(drawn) < len(each))
    caption += [f"{each['guessed'].mean():.0%} is guessed."] * bool(each["guessed"].any())
    return chart(
        Layer(
            _shapes(hv.Contours, PERCENT, values[drawn], each.iloc[drawn][_ABOUT], colors),
            {"color": "color", "line_width": 1, "alpha": alpha},
            {"color": "color", "linewidth": 0.4, "alpha": alpha},
        ),
        Layer(
            _shapes(
                hv.Polygons, np.r_[PERCENT, PERCENT[::-1]], outlines, groups[["group"]], colors
            ),
            {"color": "color", "fill_alpha": 0.2, "line_color": None},
            {"facecolor": "color", "alpha": 0.2, "linewidth": 0},
        ),
        Layer(
            _shapes(hv.Contours, PERCENT, center, groups[["group"]], colors),
            {"color": "color", "line_width": 3},
            {"color": "color", "linewidth": 1.8},
        ),
        x=Axis(f"Part of the {per} (%)", (0, 100)),
        y=Axis(f"{signal} ({unit})" if unit else signal, (low - margin, high + margin)),
        hover=[("Group", "@group"), ("Take", "@recording"), ("From", "@start_s{0.00} s")],
        legend={f"{name} (n = {counts[name]})": color for name, color in colors.items()},
        caption=" ".join([*caption, *table.attrs["notes"]]),
        height=HEIGHT,
    )


def _first_rows(table: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """A row for each curve, with the name of its `group`."""
    rows = table.iloc[:: len(PERCENT)]
    return rows.assign(group=[", ".join(own or "none" for own in row) for row in rows[keys].values])


def _lines(values: pd.Series) -> np.ndarray:
    return values.to_numpy(float).reshape(-1, len(PERCENT))


def _shapes(
    kind: type[hv.Contours],
    x: np.ndarray,
    ys: np.ndarray,
    about: pd.DataFrame,
    colors: dict[str, str],
) -> hv.Contours:
    about = about.assign(color=about["group"].map(colors))
    shapes = [{"x": x, "y": y, **row} for y, row in zip(ys, about.to_dict("records"), strict=True)]
    return kind(shapes, ["x", "y"], ["color", *about.columns[:-1]])
