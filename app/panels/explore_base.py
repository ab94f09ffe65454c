"""What the Explore tab's panels share: a chart that is linked to the page, menus and tables."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import holoviews as hv
import numpy as np
import pandas as pd
import panel as pn
from bokeh.models import CustomJS, TapTool
from bokeh.models.widgets.tables import NumberFormatter

from app.panels.base import EmbeddedPanel
from app.panels.widgets import paragraphs, text_pane
from app.plots import comparison, curves, matrices, moments, timing
from app.plots.style import MARKS, add_bokeh_hook
from app.session.session import Session
from app.views.topics import on_labels
from mocap_io.errors import InputError

CHARTS: dict[str, Callable[..., hv.Overlay]] = {
    "motion_map": moments.motion_map,
    "time_budget": timing.time_budget,
    "durations": timing.durations,
    "transitions": matrices.transitions,
    "feature_matrix": matrices.feature_matrix,
    "segments": timing.segments,
    "compare": comparison.compare,
    "mean_curves": curves.mean_curves,
}
FORMATS = ("svg", "png")
NO_CHOICE = 0  # a menu shows a blank for None

# static/explore/tab.js listens for this.
_PICK = """
const { data, inspected } = cb_data.source;
const at = inspected.indices.at(-1);
const names = ["behavior", "recording", "start_frame", "end_frame"];
const [behavior, take, frame, last] = names.map((name) => data[name]?.[at]);
const end = behavior === undefined ? last : undefined;
dispatchEvent(new CustomEvent("explore-pick", { detail: { behavior, take, frame, end } }));
"""


class Drawing(NamedTuple):
    """A chart, and any table that goes under it; or why there is no chart."""

    chart: hv.Overlay | None
    table: pd.DataFrame | None = None
    problem: str = ""


class ChartPanel(EmbeddedPanel):
    """A chart under a row of controls. A click on it selects on the page, and the reverse.

    A subclass gives `controls`, `choice` and `draw`.
    """

    formats: tuple[str, ...] = FORMATS

    def controls(self) -> list[pn.viewable.Viewable]:
        """Make the widgets. A change of any of them draws the chart again."""
        raise NotImplementedError

    def choice(self) -> tuple[str, dict[str, Any]]:
        """Return the chart's name in `CHARTS`, and its keyword arguments."""
        raise NotImplementedError

    def draw(self, session: Session) -> Drawing:
        """Make the chart, on a worker thread."""
        raise NotImplementedError

    def build(self) -> pn.Column:
        self._drawn_from: object = None
        self._marks: Any = None
        self._chart = chart_pane("stretch_width")
        self._below = pn.Column(sizing_mode="stretch_width", margin=(8, 0, 0, 0))
        self._problem = text_pane()
        widgets = self.controls()
        for widget in widgets:
            if isinstance(widget, pn.widgets.Widget):
                widget.param.watch(self.refresh, "value")
        parts = [
            toolbar(self, widgets, self.choice, self.formats),
            self._problem,
            self._chart,
            self._below,
        ]
        return pn.Column(*parts, sizing_mode="stretch_width", margin=0)

    def read(self, session: Session) -> tuple[object, Drawing | None]:
        sources = on_labels(session), self.choice(), self.state.get("theme")
        if sources == self._drawn_from:  # only the selected behaviour has changed
            return sources, None
        try:
            drawing = self.draw(session)
        except InputError as error:  # the menus must stay, for another choice to be made
            return sources, Drawing(None, problem=str(error))
        add_bokeh_hook(drawing.chart, self._link_to_page)
        return sources, drawing

    def show(self, content: tuple[object, Drawing | None]) -> None:
        self._drawn_from, drawing = content
        if drawing:
            self._marks = None
            self._chart.param.update(object=drawing.chart, visible=not drawing.problem)
            self._problem.object = paragraphs(filter(None, [drawing.problem]), "note")
            self._below.objects = [] if drawing.table is None else [data_table(drawing.table)]
        self._highlight()

    def _link_to_page(self, figure: Any) -> None:
        marks = figure.select_one({"name": MARKS})
        figure.add_tools(
            TapTool(behavior="inspect", renderers=[marks], callback=CustomJS(code=_PICK))
        )
        if "behavior" in marks.data_source.data:
            marks.nonselection_glyph.update(fill_alpha=0.35, line_alpha=0.35)
            self._marks = marks.data_source
            self._highlight()

    def _highlight(self) -> None:
        if self._marks:
            is_chosen = np.asarray(self._marks.data["behavior"]) == self.state.get("behavior")
            self._marks.selected.indices = np.flatnonzero(is_chosen).tolist()


def chart_pane(sizing_mode: str) -> pn.pane.HoloViews:
    """Make an empty place for a chart, whose axes follow no other chart's."""
    return pn.pane.HoloViews(backend="bokeh", linked_axes=False, sizing_mode=sizing_mode, margin=0)


def menu(label: str, options: Mapping[str, Any] | list[str]) -> pn.widgets.Select:
    """Make a small drop-down list for a toolbar."""
    return pn.widgets.Select(name=label, options=options, width=150, margin=(0, 8, 0, 0))


def toolbar(
    panel: EmbeddedPanel,
    widgets: list[pn.viewable.Viewable],
    choice: Callable[[], tuple[str, dict[str, Any]]],
    formats: tuple[str, ...] = FORMATS,
) -> pn.FlexBox:
    """Put `widgets` in a row, with buttons at its end that download the chart of `choice()`."""

    def download(format: str) -> None:
        chart, options = choice()
        values = {"chart": chart, "options": options, "format": format}
        panel.emit("explore_download", action="export_figure", values=values)

    return toolbar_of(widgets, {f"Save {one.upper()}": partial(download, one) for one in formats})


def toolbar_of(
    widgets: list[pn.viewable.Viewable], buttons: Mapping[str, Callable[[], object]]
) -> pn.FlexBox:
    """Put `widgets` in a row that wraps, with a button at its end for each title and function."""
    end = pn.Row(align="end", margin=0, styles={"margin-left": "auto"})
    for title, act in buttons.items():
        end.append(button := pn.widgets.Button(name=title, margin=(4, 0, 0, 6)))
        button.on_click(partial(lambda own, _event: own(), act))
    return pn.FlexBox(*widgets, end, sizing_mode="stretch_width", margin=(0, 0, 8, 0))


def data_table(table: pd.DataFrame, **options: Any) -> pn.widgets.Tabulator:
    """Make a table to sort and read. Its cells are plain text; its headings must be our own."""
    numbers = table.select_dtypes(float).columns
    formatters: dict[str, Any] = {name: {"type": "plaintext"} for name in table}
    for name in numbers:
        digits = next((n for n in range(4) if table[name].round(n).equals(table[name])), 4)
        format = f"0.{'0' * digits}".rstrip(".")
        formatters[name] = NumberFormatter(format=format, nan_format="", null_format="")
    columns = {"headerWordWrap": True, "minWidth": 84}
    return pn.widgets.Tabulator(
        # Adding zero turns -0.0 into 0.0.
        table.assign(**{name: table[name] + 0.0 for name in numbers}).reset_index(drop=True),
        formatters=formatters,
        text_align=dict.fromkeys(table.select_dtypes("number"), "right"),
        header_align=dict.fromkeys(table.select_dtypes("number"), "right"),
        widths={"Take": 130, "Behaviour": 130},
        disabled=True,
        show_index=False,
        layout="fit_columns",
        configuration={"columnDefaults": columns},
        margin=0,
        **{"sizing_mode": "stretch_width", **options},
    )
