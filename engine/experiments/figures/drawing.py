"""Pieces that the experiments' figures share."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from engine.discovery.palette import PALETTE
from mocap_io.utils.arrays import Bools, Floats, Ints

BLUE, ORANGE, GREEN, RED, VIOLET = PALETTE[:5]
GRAY = "#566072"
LEGEND_BELOW: dict[str, Any] = {"loc": "outside lower center", "ncols": 6, "frameon": False}


def new_figure(layout: str, size: tuple[float, float]) -> tuple[Figure, dict[str, Axes]]:
    """A figure of this `size` and its axes, by a Matplotlib mosaic `layout` such as "aa;bc"."""
    figure = Figure(figsize=size, layout="constrained")
    axes = figure.subplot_mosaic(layout)
    for each in axes.values():
        each.spines[["top", "right"]].set_visible(False)
    return figure, axes


def label_colors(labels: Ints) -> Floats:
    """An RGBA colour for each of the `labels`; grey where there is none."""
    return to_rgba_array([*PALETTE, GRAY])[np.where(labels < 0, -1, labels % len(PALETTE))]


def plain(text: str) -> str:
    """`text`, escaped so that Matplotlib reads no formula between two dollar signs."""
    return text.replace("$", r"\$")


def draw_series(axes: Axes, series: Sequence[Floats], labels: Sequence[Ints]) -> None:
    """Draw the `series` on `axes`, one under another, coloured by their `labels`."""
    spacing = 2.2 * np.quantile(np.abs(np.concatenate(series)), 0.998)
    for row, (values, path) in enumerate(zip(series, labels, strict=True)):
        points = np.column_stack([np.arange(len(values)), row + 1 - values[:, 0] / spacing])
        pieces = list(np.stack([points[:-1], points[1:]], axis=1))
        axes.add_collection(LineCollection(pieces, colors=label_colors(path[1:]), linewidths=0.6))
    axes.set(xlim=(0, max(map(len, series))), ylim=(len(series) + 0.6, 0.4), xlabel="step")
    axes.set(yticks=range(1, len(series) + 1), ylabel="series", title="The data, by true mode")


def draw_matrix(axes: Axes, matrix: Floats | Bools, title: str, rows: str, columns: str) -> None:
    """Draw a feature `matrix` on `axes`, with a `title` and names for its `rows` and `columns`.

    White is a feature that is used, as in the paper.
    """
    height, width = matrix.shape
    extent = (0.5, width + 0.5, height + 0.5, 0.5)
    axes.imshow(matrix, "gray", vmin=0, vmax=1, aspect="auto", extent=extent, interpolation="none")
    axes.set(title=title, ylabel=rows, xlabel=columns)
    axes.spines[:].set_visible(True)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True))
