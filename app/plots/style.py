"""One look for every chart, in Bokeh and in Matplotlib. Users' text is never read as a formula."""

import math
import re
import textwrap
import threading
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import holoviews as hv
from bokeh.models.annotations import Legend, LegendItem, Title
from holoviews.plotting import bokeh  # noqa: F401  # registers the backend

NEUTRAL = "#8b95a7"  # can be seen on light and on dark
MARKS = "marks"  # the name of the Bokeh renderer that a pointer can pick from
ROW_PIXELS, LINE_PIXELS, COLUMN_PIXELS, FRAME_PIXELS = 26, 15, 42, 70
FIGURE_INCHES, PIXELS_PER_INCH = 6.0, 110
MAX_TICKS = {"bokeh": 300, "matplotlib": 500}  # names along an axis; of more, some are left out
LINE_LETTERS = {"bokeh": 42, "matplotlib": 80}  # of a name; a file has all its lines
PAGE_LETTERS, PAGE_ROW_LETTERS = 28, 70  # to which the page cuts a name, and that of a row
LEGEND_ROWS = 20  # in a column, unless the chart has room for more

Ticks = list[tuple[int, str]]

# HoloViews keeps options in tables that the whole process shares.
options_lock = threading.RLock()


class Layer(NamedTuple):
    """An element, and its style options for each backend."""

    element: hv.Element
    bokeh: Mapping[str, Any]
    matplotlib: Mapping[str, Any]


class Axis(NamedTuple):
    """An axis of numbers or, given `names`, one with a place for each at 0, 1, 2 and so on."""

    label: str = ""
    limits: tuple[float, float] = (0, 1)
    names: Sequence[str] | None = None
    is_log: bool = False
    is_hidden: bool = False


def boxes(table: Any, alpha: float = 1.0) -> Layer:
    """Make rectangles from a table of `x0`, `y0`, `x1`, `y1`, `color` and values to hover over."""
    corners = ["x0", "y0", "x1", "y1"]
    element = hv.Rectangles(table, corners, [name for name in table if name not in corners])
    return Layer(
        element,
        {"color": "color", "line_color": None, "fill_alpha": alpha},
        {"facecolor": "color", "linewidth": 0, "alpha": alpha},
    )


def texts(table: Any, align: str = "center") -> Layer:
    """Make small words from a table of `x`, `y`, `text` and `ink`. The text must be our own."""
    return Layer(
        hv.Labels(table, ["x", "y"], ["text", "ink"]),
        {"text_color": "ink", "text_font_size": "11px", "text_align": align},
        {"color": "ink", "size": 8, "horizontalalignment": align},
    )


def chart(
    marks: Layer,
    *others: Layer,
    x: Axis,
    y: Axis,
    hover: Sequence[tuple[str, str]] = (),
    legend: Mapping[str, str] | None = None,
    caption: str = "",
    height: int | None = None,
    bokeh_hook: Callable[[Any], object] | None = None,
) -> hv.Overlay:
    """Lay out a chart, with options for each backend that is loaded.

    Args:
        marks: the layer that is hovered over and clicked.
        others: drawn over it.
        x, y: the axes. Names on `y` run downwards.
        hover: (title, Bokeh field) for each row of the tooltip.
        legend: each name's colour.
        caption: goes under the chart.
        height: in pixels; by default, enough for the rows and the legend.
        bokeh_hook: is given the Bokeh figure.
    """
    legend = legend or {}
    on_page, in_file = (_ticks(x, y, backend) for backend in ("bokeh", "matplotlib"))
    least = height or FRAME_PIXELS + 19 * min(len(legend), LEGEND_ROWS)
    slanted = 4 * max((len(text) for _, text in on_page[0]), default=0)
    height = max(least, FRAME_PIXELS + slanted + _height(on_page[1]))
    inches = (
        max(FIGURE_INCHES, COLUMN_PIXELS * len(in_file[0]) / PIXELS_PER_INCH),
        max(least, FRAME_PIXELS + _height(in_file[1])) / PIXELS_PER_INCH,
    )
    lines = textwrap.wrap(caption, 100)
    frames: dict[str, dict[str, Any]] = {
        "bokeh": {
            "responsive": True,
            "height": height + 18 * len(lines),
            "toolbar": None,
            "shared_axes": False,
            "hooks": [partial(_finish_bokeh, legend=legend, caption=lines, then=bokeh_hook)],
        },
        "matplotlib": {
            "fig_inches": inches,
            "fig_bounds": (0.1, 0.1, 0.95, 0.98),
            "aspect": "auto",
            "fontsize": {"labels": 9, "ticks": 8},
            "hooks": [partial(_finish_matplotlib, legend=legend, caption=lines)],
        },
    }
    figure = hv.Overlay([layer.element for layer in (marks, *others)])
    with options_lock:
        for backend in frames.keys() & set(hv.Store.loaded_backends()):
            for layer, element in zip((marks, *others), figure, strict=True):
                options = {"show_legend": False, **getattr(layer, backend)}
                if backend == "bokeh":
                    options["default_tools"] = []
                    if layer is marks and hover:
                        options |= {"tools": ["hover"], "hover_tooltips": list(hover)}
                element.opts(backend=backend, **options)
            plain = plain_for_bokeh if backend == "bokeh" else _plain_for_matplotlib
            across, down = on_page if backend == "bokeh" else in_file
            axes = _axis_options("x", x, across, plain) | _axis_options("y", y, down, plain)
            figure.opts(backend=backend, title="", show_legend=False, **axes, **frames[backend])
    return figure


def add_bokeh_hook(figure: hv.Overlay, hook: Callable[[Any], object]) -> None:
    """Have `hook` called with the Bokeh figure of a chart, once that has been drawn."""
    with options_lock:
        hooks = hv.Store.lookup_options("bokeh", figure, "plot").kwargs["hooks"]
        figure.opts(backend="bokeh", hooks=[*hooks, lambda plot, _element: hook(plot.state)])


def limits_of(figure: hv.Overlay) -> tuple[tuple[float, float], ...]:
    """The limits of a chart's two axes."""
    with options_lock:
        options = hv.Store.lookup_options("bokeh", figure, "plot").kwargs
    return options["xlim"], options["ylim"]


def set_legend(figure: Any, legend: Mapping[str, str]) -> None:
    """Give a Bokeh figure a legend of names and their colours, in place of any that it has."""
    if not figure.select(name="swatches"):
        if not legend:
            return
        columns: dict[str, list[Any]] = {"x": [], "color": []}
        figure.scatter("x", "x", color="color", source=columns, marker="square", name="swatches")
        figure.select_one({"name": "swatches"}).glyph.size = 12
        names = Legend(name="names", glyph_width=14, glyph_height=14, label_height=14)
        names.update(padding=2, margin=6, border_line_alpha=0)
        figure.add_layout(names, "right")
    swatches = figure.select_one({"name": "swatches"})
    swatches.data_source.data = {"x": [math.nan] * len(legend), "color": list(legend.values())}
    columns_needed = _legend_columns(len(legend), (figure.height or 0) - 2 * FRAME_PIXELS)
    items = [
        LegendItem(label={"value": _shortened(name)}, renderers=[swatches], index=at)
        for at, name in enumerate(legend)
    ]
    figure.select_one({"name": "names"}).update(items=items, ncols=columns_needed)


def plain_for_bokeh(text: str) -> str:
    """Break Bokeh's delimiters of TeX with a character that takes no room."""
    return re.sub(r"(\$(?=\$)|\\(?=[\[(]))", "\\1\u200b", text)


def _plain_for_matplotlib(text: str) -> str:
    return text.replace("$", r"\$")


def _shortened(name: str, letters: int = PAGE_LETTERS) -> str:
    """Cut in the middle, because the takes of a session differ at the ends of their names."""
    half = letters // 2
    return name if len(name) <= letters else f"{name[: half - 1]}…{name[-half:]}"


def _wrapped(name: str, backend: str) -> str:
    """A name in short lines. Each of its own lines is treated apart."""
    lines = []
    for part in name.split("\n"):
        if backend == "bokeh":
            part = _shortened(part, PAGE_ROW_LETTERS)
        letters = LINE_LETTERS[backend]
        lines += textwrap.wrap(part, letters, break_on_hyphens=False) if part[letters:] else [part]
    return "\n".join(lines)


def _ticks(x: Axis, y: Axis, backend: str) -> tuple[Ticks, Ticks]:
    """The names along both axes. Slanted ones stay on one line, or they would run together."""
    across = [_shortened(name) if backend == "bokeh" else name for name in x.names or ()]
    down = [_wrapped(name, backend) for name in y.names or ()]
    first, second = (
        list(enumerate(names))[:: math.ceil(len(names) / MAX_TICKS[backend]) or 1]
        for names in (across, down)
    )
    return first, second


def _height(ticks: Ticks) -> int:
    lines = max((text.count("\n") + 1 for _, text in ticks), default=0)
    return len(ticks) * max(ROW_PIXELS, LINE_PIXELS * lines + 6)


def _legend_columns(lines: int, pixels: float) -> int:
    return max(math.ceil(lines / max(LEGEND_ROWS, pixels // 19)), 1)


def _axis_options(
    name: str, axis: Axis, names: Ticks, plain: Callable[[str], str]
) -> dict[str, Any]:
    options: dict[str, Any] = {f"{name}lim": axis.limits}
    options[f"{name}label"] = plain(textwrap.fill(axis.label, 80 if name == "x" else 55))
    if axis.is_hidden:
        options[f"{name}axis"] = None
    if axis.is_log:
        low, high = axis.limits
        rounds = [digit * 10.0**power for power in range(-3, 6) for digit in (1, 2, 5)]
        ticks = [(value, f"{value:g}") for value in rounds if low <= value <= high]
        options |= {f"log{name}": True, f"{name}ticks": ticks}
    if axis.names is not None:
        options[f"{name}ticks"] = [(at, plain(text)) for at, text in names]
        options[f"{name}lim"] = (-0.5, len(axis.names) - 0.5)
        options |= {"xrotation": 40} if name == "x" else {"invert_yaxis": True}
    return options


def _finish_bokeh(
    plot: Any,
    _element: hv.Overlay,
    legend: Mapping[str, str],
    caption: list[str],
    then: Callable[[Any], object] | None,
) -> None:
    figure = plot.state
    set_legend(figure, legend)
    if figure.renderers[0].name == MARKS:  # hooks run again on each update of a live chart
        return
    figure.renderers[0].name = MARKS
    figure.update(outline_line_color=None, min_border_right=16)
    for axis in figure.axis:
        axis.update(minor_tick_line_color=None, axis_label_text_font_style="normal")
    for line in caption:
        figure.min_border_bottom = 50 + 18 * len(caption)
        note = Title(text=plain_for_bokeh(line), text_font_style="normal", text_font_size="11px")
        note.standoff = 3
        figure.add_layout(note, "below")
    if then:
        then(figure)


def _finish_matplotlib(
    plot: Any, _element: hv.Overlay, legend: Mapping[str, str], caption: list[str]
) -> None:
    from matplotlib.patches import Patch

    axes = plot.handles["axis"]
    axes.spines[["top", "right"]].set_visible(False)
    axes.minorticks_off()
    for label in axes.get_xticklabels():
        if label.get_rotation():
            label.set(horizontalalignment="right", rotation_mode="anchor")
    for marks in axes.collections:
        marks.set_rasterized(len(marks.get_offsets()) > 5000)  # or an SVG would be huge
    if legend:
        names = [_wrapped(name, "matplotlib") for name in legend]
        lines = sum(name.count("\n") + 1 for name in names)
        drawn = axes.legend(
            [Patch(color=color) for color in legend.values()],
            ["name"] * len(legend),  # Matplotlib leaves out a name that starts with "_"
            loc="upper left",
            bbox_to_anchor=(1.01, 1),
            ncols=min(_legend_columns(lines, axes.figure.get_figheight() * PIXELS_PER_INCH), 4),
            fontsize=8,
            frameon=False,
            handlelength=0.9,
            borderaxespad=0,
        )
        for text, name in zip(drawn.get_texts(), names, strict=True):
            text.set(text=name, parse_math=False)
        plot.handles["bbox_extra_artists"].append(drawn)
    if caption:
        # Under the axis's own label, which is under its names however long they are.
        below = axes.xaxis.label if axes.xaxis.get_visible() else "axes fraction"
        place = {"xycoords": ("axes fraction", below), "textcoords": "offset points", "va": "top"}
        down = -8 if axes.get_xlabel() else -14
        note = axes.annotate("\n".join(caption), (0, 0), (0, down), size=7, **place)
        note.set(annotation_clip=False, zorder=10)
        note.set_parse_math(False)
        plot.handles["bbox_extra_artists"].append(note)
