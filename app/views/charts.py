"""The Diagnostics tab's charts. Only their data is replaced, so a zoom survives an update."""

import numpy as np
import panel as pn
from bokeh.layouts import column, row
from bokeh.models import BasicTicker, ColumnDataSource, NumeralTickFormatter
from bokeh.models.annotations import BoxAnnotation

from app.views import theme
from app.views.diagnostics import Curves

TITLES = {
    "log_probability": "Log probability",
    "behaviors": "Behaviours in each chain",
    "alpha": "α: readiness for new behaviours",  # noqa: RUF001
    "gamma": "γ: evenness of transitions",  # noqa: RUF001
    "kappa": "κ: stickiness",
}


class Trace:
    """One quantity by iteration, with a line for each chain and burn-in shaded."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._source = ColumnDataSource({"xs": [], "ys": [], "color": []})
        self._burn_in = BoxAnnotation(
            right=0, fill_color=theme.SUNKEN, fill_alpha=0.6, line_alpha=0, level="underlay"
        )
        self.plot = plot = theme.chart(TITLES[name], zoom=True, x_axis_label="iteration")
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
        self._burn_in.right = min(curves.burn_in, int(curves.iterations.max(initial=0)))
        is_fixed = self._name != "behaviors" and chains.size > 1 and np.ptp(chains) == 0
        self.plot.title.text = TITLES[self._name] + (" (held fixed)" if is_fixed else "")
        self.plot.y_range.default_span = abs(float(chains[0, 0])) if is_fixed else 2


class Durations:
    def __init__(self) -> None:
        self._source = ColumnDataSource({"left": [], "right": [], "top": []})
        self.plot = theme.chart("Segment durations", x_axis_label="seconds")
        self.plot.quad(bottom=0, source=self._source, fill_color=theme.ACCENT, line_color="white")
        self.plot.y_range.start = 0

    def show(self, curves: Curves) -> None:
        counts, edges = curves.durations
        self._source.data = {"left": edges[:-1], "right": edges[1:], "top": counts}


class Charts:
    """They are made when the tab is first opened, which keeps them out of the page's start."""

    def __init__(self) -> None:
        self.panel = pn.Column(sizing_mode="stretch_both", margin=0)
        self._charts: list[Trace | Durations] = []

    def show(self, curves: Curves) -> None:
        if not self._charts:
            self._charts = [*map(Trace, TITLES), Durations()]
            plots = [chart.plot for chart in self._charts]
            rows = [row(plots[at : at + 2], sizing_mode="stretch_both") for at in (0, 2, 4)]
            grid = column(rows, sizing_mode="stretch_both")
            self.panel.append(pn.pane.Bokeh(grid, sizing_mode="stretch_both", margin=0))
        for chart in self._charts:
            chart.show(curves)
