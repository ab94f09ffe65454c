"""Charts as files for a paper, drawn by Matplotlib with no browser and no window.

A chart has Matplotlib's options only if it was made after this module was imported.
"""

import io
import math
import warnings
from pathlib import Path
from typing import Any

import holoviews as hv
import matplotlib
from holoviews.plotting import mpl
from matplotlib.figure import Figure
from matplotlib.text import Text

from app.plots.style import options_lock
from engine.export.fonts import Fonts, fonts_for
from mocap_io.errors import InputError
from mocap_io.utils.safe_write import write_file

FIGURE_FORMATS = ("svg", "png", "pdf")
MAX_PIXELS = 60e6  # of a PNG; a larger figure gets fewer dots to the inch
_EDITABLE_TEXT: Any = {"svg.fonttype": "none", "pdf.fonttype": 42}


def save(chart: hv.Overlay, path: str | Path, dpi: int = 300) -> Path:
    """Write a chart to a file.

    Args:
        chart: what one of the plotting functions returned.
        path: ends in .svg, .png or .pdf.
        dpi: the dots per inch of a PNG, and of a large motion map's points in the others.

    Returns:
        The path.
    """
    notes: list[str] = []
    content = figure_bytes(chart, Path(path).suffix[1:].lower(), dpi, notes)
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return write_file(Path(path), content)


def figure_bytes(
    chart: hv.Overlay, format: str, dpi: int = 300, notes: list[str] | None = None
) -> bytes:
    """Return the content of the file that `save` would write, and add any warning to `notes`."""
    if format not in FIGURE_FORMATS:
        raise InputError(f"A figure cannot be saved as {format!r}; use .svg, .png or .pdf.")
    if not isinstance(chart, hv.Overlay | hv.Element):
        raise InputError("Give one chart to save; holoviews.save writes layouts of several.")
    file = io.BytesIO()
    with options_lock, matplotlib.rc_context(_EDITABLE_TEXT), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        options = hv.Store.lookup_options("matplotlib", chart, "plot").kwargs
        size = options.get("fig_inches", 6)
        # A figure of our own, because pyplot's would open a window on some systems.
        figure = Figure(size if isinstance(size, tuple) else (size, size))
        axes = figure.add_axes((0.1, 0.1, 0.85, 0.88))
        mpl.MPLRenderer.instance().get_plot(chart, fig=figure, axis=axes)
        fonts = _set_fonts(figure)
        if notes is not None and format != "svg":  # whose text is drawn by the reader's own fonts
            notes += fonts.notes
        most = math.sqrt(MAX_PIXELS / math.prod(figure.get_size_inches()))
        figure.savefig(file, format=format, dpi=min(dpi, most), bbox_inches="tight")
    return file.getvalue()


def _set_fonts(figure: Figure) -> Fonts:
    for axes in figure.axes:  # asking for these gives them their texts
        axes.get_xticklabels()
        axes.get_yticklabels()
    texts = figure.findobj(Text)
    fonts = fonts_for(text.get_text() for text in texts)
    if len(fonts.paths) > 1:
        families = [*matplotlib.rcParams["font.family"], *fonts.families()]
        for text in texts:
            text.set_fontfamily(families)
    return fonts
