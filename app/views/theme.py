"""The page's look for Python code: the colours of static/styles/tokens.css, and styled charts."""

from typing import Any

from bokeh.models import CustomJS
from bokeh.plotting import figure

FONT = 'Inter, "Segoe UI", Roboto, "Helvetica Neue", "Liberation Sans", Arial, sans-serif'
INK = "#1c2330"
INK_SOFT = "#566072"
LINE = "#e0e3ea"
SUNKEN = "#eef0f4"
AXIS_WIDTH = 44  # fixed, or each longer number would lay all the charts out again

# For chains. Behaviours have their own colours, which the project keeps.
SERIES = ("#2f5bd8", "#d9822b", "#1c9c84", "#a24bc2", "#c9485b", "#6b8e23", "#3aa0d8", "#7a6a58")


def chart(title: str, *, zoom: bool = False, **options: Any) -> Any:
    """A quiet Bokeh figure that fills its box. `zoom` adds drag, wheel and double-click reset."""
    defaults: dict[str, Any] = {
        "tools": "xpan,xwheel_zoom" if zoom else "",
        "toolbar_location": None,
        "sizing_mode": "stretch_both",
        "min_border": 6,
    }
    if zoom:
        defaults["active_scroll"] = "xwheel_zoom"
    plot: Any = figure(title=title, **(defaults | options))
    if zoom:
        plot.js_on_event("doubletap", CustomJS(args={"plot": plot}, code="plot.reset.emit()"))
    quieten(plot)
    return plot


def quieten(plot: Any) -> None:
    plot.update(outline_line_color=None, min_border_left=AXIS_WIDTH, min_border_right=14)
    plot.grid.grid_line_color = SUNKEN
    for axis in plot.axis:
        axis.update(
            axis_line_color=LINE,
            major_tick_line_color=LINE,
            major_tick_in=0,
            major_tick_out=3,
            minor_tick_line_color=None,
            major_label_text_color=INK_SOFT,
            major_label_text_font=FONT,
            major_label_text_font_size="11px",
            axis_label_text_color=INK_SOFT,
            axis_label_text_font=FONT,
            axis_label_text_font_size="11px",
            axis_label_text_font_style="normal",
            axis_label_standoff=2,
        )
    plot.title.update(text_font=FONT, text_color=INK, text_font_size="12px", standoff=4)
