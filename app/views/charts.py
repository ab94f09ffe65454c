"""The Bokeh charts. Only their data is replaced, so that a zoom survives the next update."""

from typing import Any

import numpy as np
import panel as pn
from bokeh.layouts import column, row
from bokeh.models import BasicTicker, BoxAnnotation, ColumnDataSource, NumeralTickFormatter

from app import theme
from app.views.diagnostics import Curves

AXIS_WIDTH = 44  # fixed, or each longer number would lay the whole page out again
TITLES = {
    "log_probability": "Log probability",
    "behaviors": "Behaviours in each chain",
    "alpha": "α: readiness for new behaviours",  # noqa: RUF001
    "gamma": "γ: evenness of transitions",  # noqa: RUF001
    "kappa": "κ: stickiness",
}


class Trace:
    """One quantity by iteration, with a line for each chain and burn-in shaded."""

    def __init__(self, name: str, **options: Any) -> None:
        self._name = name
        self._source = ColumnDataSource({"xs": [], "ys": [], "color": []})
        self._burn_in = BoxAnnotation(
            right=0, fill_color=theme.SUNKEN, fill_alpha=0.8, line_alpha=0, level="underlay"
        )
        self.plot = plot = _chart(TITLES[name], zoom=True, **options)
        plot.multi_line("xs", "ys", color="color", source=self._source, line_width=1.2, alpha=0.85)
        plot.add_layout(self._burn_in)
        plot.x_range.range_padding = 0
        plot.xaxis.ticker = BasicTicker(desired_num_ticks=4, min_interval=1)
        plot.yaxis.ticker = BasicTicker(desired_num_ticks=3, min_interval=int(name == "behaviors"))
        plot.yaxis.formatter = NumeralTickFormatter(format="0.[00]a")

    def show(self, curves: Curves) -> None:
        chains = curves.traces.get(self._name, np.zeros((0, 0))).astype(np.float32)
        self._source.data = {
            "xs": [curves.iterations.astype(np.float32)] * len(chains),
            "ys": list(chains),
            "color": [theme.SERIES[chain % len(theme.SERIES)] for chain in range(len(chains))],
        }
        self._burn_in.right = curves.burn_in


class Durations:
    def __init__(self) -> None:
        self._source = ColumnDataSource({"left": [], "right": [], "top": []})
        self.plot = _chart("Segment durations", x_axis_label="seconds")
        self.plot.quad(bottom=0, source=self._source, fill_color=theme.ACCENT, line_color="white")
        self.plot.y_range.start = 0

    def show(self, counts: np.ndarray, edges: np.ndarray) -> None:
        self._source.data = {"left": edges[:-1], "right": edges[1:], "top": counts}


class Charts:
    """Two small traces beside the bars, and the Diagnostics tab's, which are made when wanted."""

    def __init__(self) -> None:
        self._small = [Trace("log_probability"), Trace("behaviors")]
        self._small[0].plot.xaxis.visible = False
        self._small[1].plot.x_range = self._small[0].plot.x_range
        self._large: list[Trace] = []
        self._durations: Durations | None = None
        stacked = column([trace.plot for trace in self._small], sizing_mode="stretch_both")
        self.traces = pn.pane.Bokeh(stacked, sizing_mode="stretch_both", margin=0)
        self.diagnostics = pn.Column(sizing_mode="stretch_both", margin=0)

    def show(self, curves: Curves) -> None:
        if curves.durations:
            self._durations = self._durations or self._build_diagnostics()
            self._durations.show(*curves.durations)
        for trace in self._large if curves.durations else self._small:
            trace.show(curves)

    def _build_diagnostics(self) -> Durations:
        self._large = [Trace(name, x_axis_label="iteration") for name in TITLES]
        durations = Durations()
        plots = [trace.plot for trace in self._large]
        rows = [row(some, sizing_mode="stretch_both") for some in (plots[:2], plots[2:4])]
        rows.append(row(plots[4], durations.plot, sizing_mode="stretch_both"))
        grid = column(rows, sizing_mode="stretch_both")
        self.diagnostics.append(pn.pane.Bokeh(grid, sizing_mode="stretch_both", margin=0))
        return durations


def _chart(title: str, **options: Any) -> Any:
    plot = theme.chart(title=title, min_border_left=AXIS_WIDTH, min_border_right=14, **options)
    plot.title.update(text_font_size="12px", standoff=2)
    return plot
