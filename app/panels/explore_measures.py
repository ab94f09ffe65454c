"""The Explore tab's table of measures, of the labels or of the motion."""

import html
from functools import partial
from typing import Any, NamedTuple

import pandas as pd
import panel as pn

from app.panels.base import EmbeddedPanel
from app.panels.explore_base import data_table, toolbar_of
from app.panels.explore_motion import MotionMenus
from app.panels.widgets import paragraphs, text_pane
from app.session.results import results
from app.session.session import Session
from engine import statistics
from engine.statistics.measures import widened
from mocap_io.errors import InputError

LABELS = "labels"  # in place of a `per`: the time and the bouts of each behaviour in each take
MAX_ROWS = 20_000
_TITLES = {"recording": "Take", "label": "Behaviour", "side": "Side", "number": "Number"}
_CAUTION = "For research: these are not validated for clinical decisions."


class Shown(NamedTuple):
    """The table, what a click on each row selects, and what is said above and below it."""

    table: pd.DataFrame
    picks: pd.DataFrame
    notes: tuple[str, ...] = ()
    definitions: tuple[str, ...] = ()


class Measures(EmbeddedPanel):
    """The table of `per_take` or of `measure`. A click on a row selects or replays it."""

    def build(self) -> pn.Column:
        self._motion = MotionMenus({"behaviour and take": LABELS}, no_signal="none")
        menus = [self._motion.per, self._motion.signal, self._motion.point, self._motion.behavior]
        for widget in menus:
            widget.param.watch(self.refresh, "value")
        saves = {"Save CSV": "export_measures", "Save frames": "export_signals"}
        bar = toolbar_of(
            [*menus],
            {title: partial(self._download, action) for title, action in saves.items()},
        )
        self._frames_button: Any = bar.select(pn.widgets.Button)[-1]
        self._frames_button.description = "The signal frame by frame, as CSV"
        self._notes, self._definitions = text_pane(), text_pane()
        self._place = pn.Column(sizing_mode="stretch_both", margin=0)
        parts = bar, self._notes, self._place, self._definitions
        return pn.Column(*parts, sizing_mode="stretch_both", margin=0)

    def read(self, session: Session) -> Shown:
        self._motion.read(session)
        chosen = self._motion.choice()
        chosen["points"] = self._motion.followed() or ()
        try:
            return _of_labels(session) if chosen["per"] == LABELS else _of_motion(session, **chosen)
        except InputError as error:
            return Shown(pd.DataFrame(), pd.DataFrame(), (str(error),))

    def show(self, content: Shown) -> None:
        self._motion.show()
        chosen = self._motion.choice()
        self._motion.signal.visible = self._motion.point.visible = chosen["per"] != LABELS
        self._motion.behavior.visible &= chosen["per"] != LABELS
        self._frames_button.visible = chosen["per"] != LABELS and bool(chosen["signal"])
        self._notes.object = paragraphs(content.notes, "note")
        lines = paragraphs(content.definitions, "hint")
        self._definitions.object = lines and (
            '<details><summary style="cursor: pointer">Definitions</summary>'
            f'<div style="max-height: 160px; overflow: auto">{lines}</div></details>'
        )
        # Headings hold the names of signals and places, and Tabulator reads them as HTML.
        widget = data_table(
            content.table,
            titles={name: html.escape(name) for name in content.table},
            sizing_mode="stretch_both",
            page_size=100,
        )
        widget.on_click(
            lambda event: self.emit("explore_pick", **content.picks.iloc[event.row].to_dict())
        )
        self._place.objects = [widget] if len(content.table) else []

    def _download(self, action: str) -> None:
        chosen = self._motion.choice()
        values = chosen | {"point": self._motion.followed()}
        if action == "export_signals":
            values = {"signal": chosen["signal"]}
        if chosen["per"] == LABELS:
            action, values = "export_time_budget", {}
        self.emit("explore_download", action=action, values=values)


def _of_labels(session: Session) -> Shown:
    table = statistics.per_take(results(session).segments).query("bouts > 0")
    if table.empty:
        raise InputError("No frames have a behaviour yet; press Run, or label some.")
    numbers = {behavior.label: behavior.id for behavior in results(session).behaviors}
    picks = pd.DataFrame({"behavior": table["label"].map(numbers), "take": table["recording"]})
    titles = {
        **_TITLES,
        **statistics.MEASURES,
        "share": "Share of the take (%)",
        "guessed": "Guessed (%)",
    }
    return Shown(
        table.assign(share=100 * table["share"], guessed=100 * table["guessed"])
        .round(1)
        .rename(columns=titles),
        picks,
    )


def _rounded(column: pd.Series) -> pd.Series:
    return column.round(1 if column.abs().max() >= 20 else 3)


def _of_motion(session: Session, per: str, signal: str | None, **within: Any) -> Shown:
    long = statistics.measure(results(session), per, signal or (), **within)
    table, notes = widened(long), long.attrs["notes"]
    if len(table) > MAX_ROWS:
        table, notes = table[:MAX_ROWS], (*notes, f"The first {MAX_ROWS:,} rows; the CSV has all.")
    values = table.iloc[:, table.columns.get_loc("missing") + 1 :]
    about = table[list(_TITLES)].rename(columns=_TITLES | {"label": "Of"})
    about["Start (s)"] = table["start_s"].round(2)
    shares = {f"{name.title()} (%)": (100 * table[name]).round() for name in ("guessed", "missing")}
    is_told = [name for name in about if name == "Take" or about[name].nunique() > 1]
    shown = about[is_told].join(
        values.apply(_rounded).rename(columns=lambda t: t[0].upper() + t[1:])
    )
    shown = shown.assign(**{title: share for title, share in shares.items() if share.any()})
    picks = table[["recording", "start_frame", "end_frame"]].set_axis(
        ["take", "frame", "end"], axis=1
    )
    known = statistics.definitions()
    lines = [
        f"{name.replace('_', ' ').capitalize()}: {text}"
        for name, text in known[["measure", "definition"]].to_numpy()
        if (long["measure"] == name).any()
    ]
    return Shown(shown, picks, notes, (_CAUTION, *lines))
