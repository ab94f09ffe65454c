"""The Diagnostics tab's charts. Only their data is replaced, so a zoom lasts through a run."""

from typing import Any

import holoviews as hv
import numpy as np
import panel as pn
from bokeh.layouts import column, row
from bokeh.models import BasicTicker, ColumnDataSource, CustomJS, NumeralTickFormatter, Range1d
from bokeh.models.annotations import BoxAnnotation
from bokeh.plotting import figure

from app.panels.base import EmbeddedPanel
from app.plots.style import limits_of
from app.plots.timing import durations
from app.session.session import Session
from app.views import theme
from app.views.diagnostics import Curves, curves
from app.views.topics import on_sampler

TITLES = {
    "log_probability": "Log probability",
    "behaviors": "Behaviours in each chain",
    "alpha": "Mass α",  # noqa: RUF001
    "gamma": "Concentration γ",  # noqa: RUF001
    "kappa": "Stickiness κ",
}
SMALL_HEIGHT = 130
AXIS_WIDTH = 38  # fixed, or each longer number would lay all the charts out again
SETTLING_SHARE = 0.03  # the first values are far off, and would flatten the rest


class Trace:
    """One quantity by iteration, with a line for each chain and burn-in shaded."""

    def __init__(self, name: str) -> None:
        self._name, self._last = name, 1
        self._source = ColumnDataSource({"xs": [], "ys": [], "color": []})
        self._burn_in = BoxAnnotation(
            right=0, fill_color="gray", fill_alpha=0.1, line_alpha=0, level="underlay"
        )
        plot: Any = figure(
            title=TITLES[name],
            x_axis_label="iteration",
            x_range=Range1d(start=0, end=1),
            y_range=Range1d(start=0, end=1),
            tools="xpan,xwheel_zoom",
            active_scroll="xwheel_zoom",
            toolbar_location=None,
            sizing_mode="stretch_both",
            min_border_left=AXIS_WIDTH,
            min_border_right=10,
        )
        self.plot = plot
        plot.js_on_event("doubletap", CustomJS(args={"plot": plot}, code="plot.reset.emit()"))
        plot.multi_line("xs", "ys", color="color", source=self._source, line_width=1.2, alpha=0.85)
        plot.add_layout(self._burn_in)
        plot.xaxis.ticker = BasicTicker(desired_num_ticks=4, min_interval=1)
        plot.yaxis.ticker = BasicTicker(desired_num_ticks=3, min_interval=int(name == "behaviors"))
        plot.yaxis.formatter = NumeralTickFormatter(format="0.[00]a")

    def show(self, curves: Curves, is_new_run: bool) -> None:
        """Draw this quantity's lines from `curves`."""
        span, last = self.plot.x_range, int(curves.iterations.max(initial=1))
        if is_new_run or (span.start, span.end) == (0, self._last):  # it is not zoomed
            span.update(start=0, end=last)
        span.update(reset_start=0, reset_end=last)
        self._last = last
        chains = curves.traces.get(self._name, np.zeros((0, 0))).astype(np.float32)
        self._source.data = {
            "xs": [curves.iterations.astype(np.float32)] * len(chains),
            "ys": list(chains),
            "color": [theme.SERIES[chain % len(theme.SERIES)] for chain in range(len(chains))],
        }
        self._burn_in.right = min(curves.burn_in, int(curves.iterations.max(initial=0)))
        is_fixed = self._name != "behaviors" and chains.size > 1 and np.ptp(chains) == 0
        self.plot.xaxis.axis_label = "held fixed" if is_fixed else "iteration"
        if (settled := chains[:, int(SETTLING_SHARE * chains.shape[1]) :]).size:
            low, high = float(settled.min()), float(settled.max())
            margin = 0.06 * (high - low) or 0.5 * abs(high) or 1
            low, high = low - margin, high + margin
            self.plot.y_range.update(start=low, end=high, reset_start=low, reset_end=high)


class ChainCharts(EmbeddedPanel):
    """The chains' traces, above a histogram of segment durations."""

    def build(self) -> pn.Column:
        self._traces = list(map(Trace, TITLES))
        self._run: object = None
        self._limits: object = None
        plots = [trace.plot for trace in self._traces]
        main = row(plots[:2], sizing_mode="stretch_both")
        priors = row(plots[2:], sizing_mode="stretch_width", height=SMALL_HEIGHT)
        grid = column(main, priors, sizing_mode="stretch_both", spacing=8)
        pane = pn.pane.Bokeh(grid, sizing_mode="stretch_both", margin=0)
        self._layout = pn.Column(pane, sizing_mode="stretch_both", margin=0)
        return self._layout

    def depends_on(self, session: Session) -> object:
        return on_sampler(session)

    def read(self, session: Session) -> tuple[object, Curves, hv.Overlay]:
        return session.sampling.runner, curves(session), durations(session.labels, histogram=True)

    def show(self, content: tuple[object, Curves, hv.Overlay]) -> None:
        run, lines, histogram = content
        for trace in self._traces:
            trace.show(lines, is_new_run=run is not self._run)
        self._run = run
        if limits_of(histogram) == self._limits:
            self._durations.send(histogram)
        else:  # new data leaves a chart's axes as they were
            self._limits = limits_of(histogram)
            self._durations: hv.streams.Pipe = hv.streams.Pipe(data=histogram)
            chart = hv.DynamicMap(lambda data: data, streams=[self._durations])
            chart = chart.opts(backend="bokeh", framewise=True)
            pane = pn.pane.HoloViews(chart, backend="bokeh", linked_axes=False, margin=(8, 0, 0, 0))
            self._layout.objects = [self._layout[0], pane]
