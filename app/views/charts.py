"""The Diagnostics tab's charts. Only their data is replaced, so a zoom survives an update."""

import holoviews as hv
import numpy as np
import panel as pn
from bokeh.layouts import column, row
from bokeh.models import BasicTicker, ColumnDataSource, NumeralTickFormatter
from bokeh.models.annotations import BoxAnnotation

from app.views import theme
from app.views.diagnostics import Curves
from app.views.durations import live_chart

TITLES = {
    "log_probability": "Log probability",
    "behaviors": "Behaviours in each chain",
    "alpha": "Mass α",  # noqa: RUF001
    "gamma": "Concentration γ",  # noqa: RUF001
    "kappa": "Stickiness κ",
}
SMALL_HEIGHT = 130
SETTLING_SHARE = 0.03  # the first values are far off, and would flatten the rest


class Trace:
    """One quantity by iteration, with a line for each chain and burn-in shaded."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._source = ColumnDataSource({"xs": [], "ys": [], "color": []})
        self._burn_in = BoxAnnotation(
            right=0, fill_color=theme.SUNKEN, fill_alpha=0.6, line_alpha=0, level="underlay"
        )
        self.plot = plot = theme.chart(
            TITLES[name], zoom=True, x_axis_label="iteration", y_range=(0, 1)
        )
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
        if (settled := chains[:, int(SETTLING_SHARE * chains.shape[1]) :]).size:
            low, high = float(settled.min()), float(settled.max())
            margin = 0.06 * (high - low) or 0.5 * abs(high) or 1
            self.plot.y_range.update(start=low - margin, end=high + margin)


class Charts:
    """They are made when the tab is first opened, which keeps them out of the page's start."""

    def __init__(self) -> None:
        self.panel = pn.Column(sizing_mode="stretch_both", margin=0)
        self._traces: list[Trace] = []
        self._durations: hv.streams.Pipe | None = None

    def show_traces(self, curves: Curves) -> None:
        if not self._traces:
            self._traces = list(map(Trace, TITLES))
            plots = [trace.plot for trace in self._traces]
            main = row(plots[:2], sizing_mode="stretch_both")
            priors = row(plots[2:], sizing_mode="stretch_width", height=SMALL_HEIGHT)
            grid = column(main, priors, sizing_mode="stretch_both", spacing=8)
            self.panel.insert(0, pn.pane.Bokeh(grid, sizing_mode="stretch_both", margin=0))
        for trace in self._traces:
            trace.show(curves)

    def show_durations(self, histogram: hv.Rectangles) -> None:
        if self._durations:
            self._durations.send(histogram)
        else:
            chart, self._durations = live_chart(histogram)
            self.panel.append(pn.pane.HoloViews(chart, backend="bokeh", margin=(8, 0, 0, 0)))
