"""Grids of numbers: which takes use which behaviours, and which behaviour follows which."""

from collections.abc import Sequence

import holoviews as hv
import numpy as np
import pandas as pd

from app.plots.source import Source, labels_of
from app.plots.style import NEUTRAL, Axis, boxes, chart, texts
from engine.export.report import ink_on
from engine.statistics import per_take, transition_counts

FULL_COLOR_SHARE = 0.25
MAX_NUMBERED_COLUMNS = 24  # beyond which a cell on the page has no room; a file grows
MAX_NUMBERS = 3000


def feature_matrix(source: Source, *, background: str = "#ffffff") -> hv.Overlay:
    """Plot each behaviour's share of each take.

    Args:
        source: a project, a tier or a fit.
        background: the `#rrggbb` colour behind the chart, into which small shares fade.
    """
    labels = labels_of(source)
    table = per_take(labels.segments)[["recording", "label", "share"]]
    cells = table.join(labels.behaviors, on="label").assign(
        x=labels.behaviors.index.get_indexer(table["label"]),
        y=labels.lengths.index.get_indexer(table["recording"]),
        strength=table["share"] / FULL_COLOR_SHARE,
        text=[f"{share:.0%}" if share >= 0.005 else "<1%" for share in table["share"]],
    )
    return _grid(
        cells,
        Axis(names=labels.behaviors.index.tolist()),
        Axis(names=labels.lengths.index.tolist()),
        [("Behaviour", "@label"), ("Take", "@recording"), ("Share", "@share{0.0%}")],
        background,
        labels.caption,
    )


def transitions(
    source: Source, *, across_unlabeled: bool = False, background: str = "#ffffff"
) -> hv.Overlay:
    """Plot how often, in all takes, the row's behaviour is followed by the column's.

    Args:
        source: a project, a tier or a fit.
        across_unlabeled: also count bouts that have frames with no label between them.
        background: the `#rrggbb` colour behind the chart, into which small counts fade.
    """
    labels = labels_of(source)
    names, keys = labels.behaviors.index, ["from_label", "to_label"]
    counts = transition_counts(labels.segments, across_unlabeled=across_unlabeled)
    every_pair = pd.MultiIndex.from_product([names, names], names=keys)
    table = counts.groupby(keys)["count"].sum().reindex(every_pair, fill_value=0).reset_index()
    cells = table.join(labels.behaviors, on="to_label").assign(
        x=names.get_indexer(table["to_label"]),
        y=names.get_indexer(table["from_label"]),
        strength=table["count"] / max(table["count"].max(), 1),
        text=table["count"].astype(str),
    )
    return _grid(
        cells,
        Axis("To", names=names.tolist()),
        Axis("From", names=names.tolist()),
        [("From", "@from_label"), ("To", "@to_label"), ("Times", "@count")],
        background,
        labels.caption,
    )


def _grid(
    cells: pd.DataFrame,
    x: Axis,
    y: Axis,
    hover: Sequence[tuple[str, str]],
    background: str,
    caption: str,
) -> hv.Overlay:
    """`cells` has `x`, `y`, `color`, `text`, and `strength`, which gives the full colour at 1."""
    is_used = cells["strength"] > 0
    amount = np.where(is_used, np.sqrt(cells["strength"].clip(0.03, 1)), 0.1)[:, None]
    colors = _rgb(cells["color"].where(is_used, NEUTRAL))
    mixed = np.round(amount * colors + (1 - amount) * _rgb([background])).astype(np.uint8)
    cells = cells.assign(color=[f"#{color.tobytes().hex()}" for color in mixed])
    numbers = cells.loc[is_used, ["x", "y", "text"]].assign(ink=cells["color"].map(ink_on))
    has_room = cells["x"].max() < MAX_NUMBERED_COLUMNS
    across, down = cells.pop("x"), cells.pop("y")
    cells = cells.assign(x0=across - 0.48, x1=across + 0.48, y0=down - 0.46, y1=down + 0.46)
    words = [texts(numbers)] if 0 < len(numbers) <= MAX_NUMBERS else []
    words = [each._replace(bokeh={**each.bokeh, "visible": bool(has_room)}) for each in words]
    return chart(
        boxes(cells.drop(columns=["text", "strength"])),
        *words,
        x=x,
        y=y,
        hover=hover,
        caption=caption,
    )


def _rgb(colors: Sequence[str]) -> np.ndarray:
    packed = bytes.fromhex("".join(color[1:] for color in colors))
    return np.frombuffer(packed, np.uint8).reshape(-1, 3)
