"""The Explore tab: charts and statistics of the labels, figures and clips."""

from collections.abc import Iterable
from typing import Any

from app.areas.area import Area, by_name
from app.panels.clips import Clips
from app.panels.explore_base import CHARTS
from app.panels.explore_charts import Charts
from app.panels.explore_curves import Curves
from app.panels.explore_groups import Groups
from app.panels.explore_map import MotionMap
from app.panels.explore_measures import Measures
from app.session.editing import name_moments
from app.session.results import results
from app.session.session import Session
from engine import statistics
from engine.export.clips import clip_files
from engine.export.formats import zipped
from engine.export.measures import curve_files, measure_files, signal_files
from engine.export.record import record_file
from engine.export.statistics import table_csv

# What the page may choose of a chart. The number of permutations, for one, is not a guest's to set.
FIGURE_OPTIONS = {"across_unlabeled", "by", "color", "measure", "unit"}
FIGURE_OPTIONS |= {"behavior", "event", "per", "signal"}


def export_figure(
    session: Session, chart: str, options: dict[str, Any], format: str
) -> dict[str, Any]:
    """The name and content of a file in `format` that shows `chart`, drawn with `options`."""
    notes: list[str] = []
    with session.working("Drawing the figure"):
        from app.plots.saving import figure_bytes

        chosen = {name: options[name] for name in FIGURE_OPTIONS & options.keys()}
        if (chart, format) == ("mean_curves", "csv"):
            by = chosen.pop("by")
            return _download(
                session, curve_files(statistics.curves(results(session), **chosen), by), "curves"
            )
        labels = session.labels if chart == "motion_map" else results(session)
        content = figure_bytes(CHARTS[chart](labels, **chosen), format, notes=notes)
    for note in notes:
        session.notify(note, "warning")
    return {"name": f"{chart}.{format}", "content": content}


def export_measures(
    session: Session,
    per: str,
    signal: str | None,
    event: str | None,
    behavior: str | None,
    point: str | None,
) -> dict[str, Any]:
    """The name and content of a table from `measure`, zipped with its definitions."""
    with session.working("Measuring"):
        table = statistics.measure(
            results(session), per, signal or (), points=point or (), event=event, behavior=behavior
        )
        return _download(session, measure_files(table), "measures")


def export_time_budget(session: Session) -> dict[str, Any]:
    """The name and content of the table from `per_take`."""
    return {"name": "statistics.csv", "content": table_csv(statistics.per_take(results(session)))}


def export_signals(session: Session, signal: str) -> dict[str, Any]:
    """The name and content of a `signal` frame by frame; several takes come as a zip."""
    with session.working("Writing the signals"):
        return _download(
            session, signal_files(results(session).labeled_takes(), [signal]), "signals"
        )


def _download(session: Session, files: Iterable[tuple[str, bytes]], stem: str) -> dict[str, Any]:
    record = record_file(results(session).record(), stem)
    name, content = zipped(files, f"{stem}.zip", [record])
    return {"name": name, "content": content}


def export_clips(
    session: Session,
    behavior: int,
    format: str,
    per: str = "bout",
    padding: float = 0.0,
    loop: bool = False,
) -> dict[str, Any]:
    """The name and content of a `behavior`'s clips in `format`; several come as a zip."""
    notes: list[str] = []
    with session.working("Making the clips"):
        labeled = results(session).labeled_takes()
        files = clip_files(labeled, behavior, format, per, padding, loop, notes)
        name, content = zipped(
            files, "clips.zip", [record_file(results(session).record(), "clips")]
        )
    for note in notes:
        session.notify(note, "warning")
    return {"name": name, "content": content}


AREA = Area(
    actions=by_name(name_moments),
    queries=by_name(
        export_figure, export_clips, export_measures, export_time_budget, export_signals
    ),
    panels={
        "motion_map": MotionMap,
        "explore_charts": Charts,
        "explore_groups": Groups,
        "explore_measures": Measures,
        "explore_curves": Curves,
        "clips": Clips,
    },
)
