"""The motion map: every moment of the takes as a point, with alike moments together."""

import math
import threading
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import holoviews as hv
import numpy as np
import pandas as pd
from bokeh.models import (
    CustomJSHover,
    HoverTool,
    LassoSelectTool,
)
from bokeh.transform import linear_cmap

from app.plots.source import Labels, Source, labels_of
from app.plots.style import MARKS, NEUTRAL, Axis, Layer, chart, set_legend
from app.plots.timing import take_groups
from engine.description.description import Description
from engine.discovery.palette import default_color
from engine.export.clip_drawing import flat_figure
from engine.project import Project
from engine.statistics.map_layout import map_layout
from engine.statistics.source import Attributes, attributes_of
from mocap_io.errors import InputError
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Floats, Ints
from mocap_io.utils.run_length import run_starts

BEHAVIOR = "behavior"
MAX_POINTS = 100_000  # nearly three hours; beyond that, every nth moment is drawn
MAX_POSES = 20_000  # that a chart carries for its tooltips
NO_VALUE = f"{NEUTRAL}55"  # pale, so that labelled moments show through
MAX_LEGEND = 40
POSE_SIZE = 254  # a pose is kept as bytes, with 255 for a point that was not captured

_kept: "WeakKeyDictionary[Description, Moments]" = WeakKeyDictionary()
_kept_lock = threading.Lock()

_TOOLTIP = """<div style="text-align:center">
<svg viewBox="0 0 254 254" style="width:130px;display:@take{has_pose}"><path d="@take{pose}"
 fill="none" stroke="@code{color}" stroke-width="5" stroke-linecap="round"/></svg>
<div><b>@code{name}</b></div><div>@take{name}, @time{0.0} s</div></div>"""
_TAKE_FIELDS = """
const figure = figures[value];
if (format === "name") return names[value];
if (format === "has_pose") return figure ? "inline" : "none";
if (!figure) return "";
const { poses, points, pairs, first } = figure;
const row = Math.floor((special_vars.index - first) / stride);
const place = (point) => [0, 1].map((axis) => poses[2 * (row * points + point) + axis]);
const lines = pairs.map((pair) => pair.flatMap(place)).filter((line) => !line.includes(255));
return lines.map((line) => `M${line.join(" ")}`).join("");
"""


class Moments(NamedTuple):
    """The map's points, in order of take and time.

    Attributes:
        names, fps: of the takes.
        take: each point's index into those.
        start, stop: its frames, counted from 0.
        places: (points, 2).
    """

    names: tuple[str, ...]
    fps: Floats
    take: Ints
    start: Ints
    stop: Ints
    places: Floats


class Coloring(NamedTuple):
    """Each point's index into `names` and `colors`. The first of those is for having no value."""

    codes: Ints
    names: list[str]
    colors: list[str]

    @property
    def legend(self) -> dict[str, str]:
        """The colour of each name in use, unless they are too many to list."""
        used = np.unique(self.codes).tolist() if len(self.names) <= MAX_LEGEND else []
        return {self.names[at]: self.colors[at] for at in sorted(used, key=lambda at: at == 0)}


def motion_map(
    source: Source,
    color: str = BEHAVIOR,
    *,
    takes: Sequence[Recording] | None = None,
    attributes: Attributes | None = None,
) -> hv.Overlay:
    """Plot every moment as a point, with alike moments together. Pointing at one shows its pose.

    Args:
        source: a project, a tier or a fit.
        color: "behavior", "take", or the name of an attribute.
        takes: the takes of a fit that was read from a file, which does not hold them.
        attributes: in place of a project's own; see `statistics.per_take`.
    """
    labels = labels_of(source, may_be_empty=True)
    names = labels.lengths.index.tolist()
    labels = labels._replace(attributes=attributes_of(source, names, attributes))
    recordings = {take.name: take for take in takes or source.recordings}
    if not names or not recordings.keys() >= set(names):
        raise InputError("The map needs the motion: add takes to the project, or give `takes`.")
    if not isinstance(source, Project):
        source = Project([recordings[name] for name in names], source.settings)
    moments = moments_of(source.motion_description())
    coloring = color_moments(moments, labels, color)
    tooltip = partial(_add_tooltip, moments, coloring, [recordings[name] for name in moments.names])
    return draw_map(moments, coloring, tooltip)


def moments_of(description: Description) -> Moments:
    """Place the steps of a `description`, but not its gaps. The result is kept with it."""
    with _kept_lock:
        if description not in _kept:
            _kept[description] = _place(description)
        return _kept[description]


def _place(description: Description) -> Moments:
    stride = math.ceil(description.known.sum() / MAX_POINTS)
    due = np.arange(len(description.known)) % stride == 0
    first = run_starts(description.takes, description.known, breaks=due)
    last = np.append(first[1:], len(description.known)) - 1
    first, last = first[description.known[first]], last[description.known[first]]
    return Moments(
        description.names,
        np.array(description.fps),
        description.takes[first],
        np.concatenate([edges[:-1] for edges in description.edges])[first],
        np.concatenate([edges[1:] for edges in description.edges])[last],
        map_layout(description.coarse[first]),
    )


def color_moments(moments: Moments, labels: Labels, by: str) -> Coloring:
    """Colour the points `by` "behavior", "take" or an attribute."""
    if by in (BEHAVIOR, "behaviour"):
        # With the takes end to end, one search finds the segment of every point.
        segments = labels.segments
        frames = segments.groupby("recording", sort=False)["end_frame"].max()
        offsets = frames.cumsum() - frames
        ends = segments["recording"].map(offsets) + segments["end_frame"]
        middles = offsets[list(moments.names)].to_numpy()[moments.take]
        middles += (moments.start + moments.stop) // 2
        codes = labels.behaviors.index.get_indexer(segments["label"]) + 1
        return Coloring(
            codes[np.searchsorted(ends, middles, side="right")],
            ["no label", *labels.legend],
            [NO_VALUE, *labels.legend.values()],
        )
    group = take_groups(labels, by)[list(moments.names)]
    values = pd.Index(group[group != ""].unique())
    return Coloring(
        (values.get_indexer(group) + 1)[moments.take],
        [f"no {by}", *values],
        [NO_VALUE, *map(default_color, range(1, len(values) + 1))],
    )


def draw_map(
    moments: Moments, coloring: Coloring, bokeh_hook: Callable[[Any], object]
) -> hv.Overlay:
    """Draw the points. `bokeh_hook` is given the Bokeh figure, to add what pointing does."""
    x, y = moments.places.T
    size = float(np.clip(300 / math.sqrt(max(len(x), 1)), 2.5, 7))
    limits = (-0.5, len(coloring.colors) - 0.5)
    points = {"x": x, "y": y, "color": np.array(coloring.colors, object)[coloring.codes]}

    def finish(figure: Any) -> None:
        lasso = LassoSelectTool(continuous=False)
        marks = figure.select_one({"name": MARKS})
        lasso.renderers = [marks]
        figure.tools = []
        figure.add_tools(lasso, "pan", "wheel_zoom", "reset")
        figure.toolbar.update(active_drag=lasso, logo=None)
        # WebGL takes a second to draw an hour where there is no graphics card. A canvas is quick
        # everywhere, because it draws only some of the points during a zoom.
        figure.update(toolbar_location="left", output_backend="canvas", lod_threshold=5000)
        columns = {"take": moments.take, "start": moments.start, "code": coloring.codes}
        marks.data_source.data.update({k: v.astype(np.int32) for k, v in columns.items()})
        # Mapped here, as HoloViews would drop a column that has only one value so far.
        marks.glyph.fill_color = linear_cmap("code", coloring.colors, *limits)
        marks.selection_glyph = "auto"
        marks.nonselection_glyph.update(fill_color=NEUTRAL, fill_alpha=0.12)
        bokeh_hook(figure)

    return chart(
        Layer(
            hv.Points(pd.DataFrame(points), ["x", "y"], "color"),
            {"size": size, "alpha": 0.8, "line_color": None},
            {"color": "color", "s": 0.5 * size**2, "linewidth": 0},
        ),
        x=Axis(limits=(-1.05, 1.05), is_hidden=True),
        y=Axis(limits=(-1.05, 1.05), is_hidden=True),
        legend=coloring.legend,
        height=520,
        bokeh_hook=finish,
    )


def recolor_map(figure: Any, coloring: Coloring) -> None:
    """Change the colours of a Bokeh figure from `draw_map`, and keep its zoom and selection."""
    marks = figure.select_one({"name": MARKS})
    marks.glyph.fill_color.transform.update(
        palette=coloring.colors, high=len(coloring.colors) - 0.5
    )
    if not np.array_equal(marks.data_source.data["code"], coloring.codes):
        marks.data_source.data["code"] = coloring.codes.astype(np.int32)
    set_legend(figure, coloring.legend)


def _add_tooltip(
    moments: Moments, coloring: Coloring, recordings: Sequence[Recording], figure: Any
) -> None:
    """The poses go with the chart, so that they show in a notebook whose kernel has stopped."""
    marks = figure.select_one({"name": MARKS})
    marks.data_source.data["time"] = (moments.start / moments.fps[moments.take]).astype(np.float32)
    stride = math.ceil(len(moments.take) / MAX_POSES)
    bounds = np.searchsorted(moments.take, np.arange(len(recordings) + 1))
    figures = [
        _poses(take, moments.start[first:end:stride]) | {"first": first}
        if take.point_names and end > first
        else None
        for take, first, end in zip(recordings, bounds.tolist(), bounds[1:], strict=False)
    ]
    about_takes = {"figures": figures, "names": list(moments.names), "stride": stride}
    about_codes = {"fields": {"name": coloring.names, "color": coloring.colors}}
    formatters: dict[str, Any] = {
        "@take": CustomJSHover(args=about_takes, code=_TAKE_FIELDS),
        "@code": CustomJSHover(args=about_codes, code="return fields[format][value]"),
    }
    figure.add_tools(
        HoverTool(tooltips=_TOOLTIP, formatters=formatters, renderers=[marks], limit=1)
    )


def _poses(recording: Recording, frames: Ints) -> dict[str, Any]:
    points, pairs = flat_figure(recording, frames)
    poses = np.nan_to_num(POSE_SIZE * points.clip(0, 1), nan=255).astype(np.uint8)
    return {"poses": poses.ravel(), "points": points.shape[1], "pairs": list(map(list, pairs))}
