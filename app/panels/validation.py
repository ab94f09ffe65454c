"""The Explore tab's view of how right the program's labels are."""

from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

import holoviews as hv
import pandas as pd
import panel as pn

from app.panels.base import EmbeddedPanel
from app.panels.explore_base import chart_pane
from app.panels.figures import as_text, figures_pane, figures_table
from app.panels.widgets import WIDE, paragraphs, text_pane
from app.session.session import Session
from app.session.validating import Validating
from app.views.topics import on_labels
from mocap_io.errors import InputError

if TYPE_CHECKING:
    from engine.evaluation.figures import Validation

HINT = (
    "Validation learns without some of the takes that you labelled, and tests on them. You can go"
    " on working meanwhile. A spot check asks about random moments of the rest."
)
OUTDATED = "The project has changed since. Validate again for its present labels."
FIGURES = {
    "kappa": "Kappa",
    "share_right": "Share of the time right",
    "mean_f1": "Mean F1",
    "segment_f1": "Segment F1",
    "boundary_error_s": "Median boundary error (s)",
    "time_error_s": "Error in a take's time of a behaviour (s)",
}
CURVE_COLOR = "#3f74d8"


class _Shown(NamedTuple):
    share: float | None
    lead: str
    result: "Validation | None"


class Accuracy(EmbeddedPanel):
    """The button that starts `Project.validate`, its progress, and its figures."""

    def build(self) -> pn.Column:
        def button(label: str, **look: str) -> pn.widgets.Button:
            return pn.widgets.Button(label=label, margin=(0, 6, 0, 0), **look)

        self._start, self._stop = button("Validate", color="primary"), button("Stop")
        spots, self._save = button("Spot check…"), button("Save the tables")
        self._start.on_click(lambda _: self.act("validate"))
        self._stop.on_click(lambda _: self.act("stop_validating"))
        spots.on_click(lambda _: self.emit("open_spot_check"))
        self._save.on_click(lambda _: self.emit("save_validation"))
        self._stop.visible = self._save.visible = False
        self._bar = pn.indicators.Progress(max=100, width=180, align="center", visible=False)
        self._lead, self._summary, self._tables = text_pane(), figures_pane(), figures_pane()
        self._curve = chart_pane("stretch_width")
        self._shown: Validation | None = None
        tools = pn.Row(self._start, self._stop, self._bar, spots, pn.HSpacer(), self._save, **WIDE)
        top = pn.Row(self._summary, pn.Spacer(width=24), self._curve, **WIDE)
        return pn.Column(tools, self._lead, top, self._tables, **WIDE)

    def depends_on(self, session: Session) -> object:
        return (
            on_labels(session),
            session.part(Validating).share,
            id(session.part(Validating).result),
        )

    def read(self, session: Session) -> _Shown:
        own = session.part(Validating)
        result = own.result if own.tier is session.labels else None
        lead = paragraphs([str(result)], "title") if result else paragraphs([HINT], "hint")
        with suppress(InputError):
            if (spots := session.labels.spot_check(0)).answered:
                lead += paragraphs([str(spots)], "title")
        warnings = [own.problem] * bool(own.problem)
        notes = list(result.notes) if result else []
        if result and not result.enough:
            warnings.append(notes.pop(0))
        warnings += [OUTDATED] * bool(result and own.version != session.project.version)
        lead += paragraphs(warnings, "warning") + paragraphs(notes, "note")
        return _Shown(own.share, lead, result)

    def show(self, content: _Shown) -> None:
        share, self._lead.object, result = content
        self._start.disabled = self._stop.visible = self._bar.visible = share is not None
        self._bar.value = round(100 * (share or 0))
        self._save.visible = bool(result and result.tables())
        if result is not self._shown:
            self._shown, tested = result, result if result and result.folds else None
            self._summary.object = _summary(tested.summary) if tested else ""
            self._curve.object = _curve(tested.curve) if tested else None
            self._tables.object = _tables(result) if result else ""


def _ranged(table: pd.DataFrame, name: str, scale: float = 1.0) -> list[str]:
    rows = (scale * table[[name, f"{name}_low", f"{name}_high"]]).to_numpy().tolist()
    return [
        "n/a" if pd.isna(value) else f"{as_text(value)} ({as_text(low)} to {as_text(high)})"
        for value, low, high in rows
    ]


def _summary(summary: pd.DataFrame) -> str:
    ranges = _ranged(summary.rename(columns={"low": "value_low", "high": "value_high"}), "value")
    return figures_table(
        {"Figure": [FIGURES[name] for name in summary.index], "Value (95% interval)": ranges}
    )


def _curve(curve: pd.DataFrame) -> hv.Overlay:
    seconds = hv.Dimension("seconds", label="Seconds of labels learnt from")
    kappa = hv.Dimension("kappa", label="Kappa")
    band = hv.Area(curve, seconds, ["low", "high"]).opts(
        color=CURVE_COLOR, alpha=0.18, line_alpha=0, backend="bokeh"
    )
    line = hv.Curve(curve, seconds, kappa).opts(color=CURVE_COLOR, backend="bokeh")
    dots = hv.Scatter(curve, seconds, kappa).opts(color=CURVE_COLOR, size=7, backend="bokeh")
    frame = {"height": 200, "responsive": True, "toolbar": None, "padding": 0.08, "ylabel": "Kappa"}
    return (band * line * dots).opts(**frame, default_tools=[], backend="bokeh")


def _tables(found: "Validation") -> str:
    tables = []
    if found.folds:
        rows, takes = found.behaviors, found.takes.sort_values("share_right")
        titles = {"precision": "Precision", "recall": "Recall", "f1": "F1"}
        titles |= {"segment_f1": "Segment F1", "time_bias_s": "Time too much in a take (s)"}
        figures = {title: _ranged(rows, name) for name, title in titles.items()}
        tables.append({"Behaviour": rows["label"], "Bouts": rows["bouts"], **figures})
        cells = found.confusion.map(lambda seconds: f"{seconds:,.1f}" if seconds else "·")
        tables.append({"Your label, and seconds guessed as": list(cells.index), **cells})
        tables.append(
            {
                "Take": takes["recording"],
                "Seconds": takes["seconds"],
                "Kappa": takes["kappa"],
                "Share right": takes["share_right"],
            }
        )
    if len(rows := found.events):
        events = {"Event": rows["label"], "Marks": rows["marked"], "Found": _ranged(rows, "recall")}
        events |= {"Precision": _ranged(rows, "precision")}
        events |= {"Error (ms)": _ranged(rows, "error_s", 1000)}
        tables.insert(1, events | {"Late by (ms)": _ranged(rows, "bias_s", 1000)})
    return "".join(map(figures_table, tables))
