"""The segments, events, repetitions and comments as tables to sort, edit and jump from."""

from functools import partial

import numpy as np
import pandas as pd
import panel as pn

from app.panels.base import EmbeddedPanel
from app.panels.editable_table import Column, EditableTable, Row
from app.session.session import Session
from app.session.times import clock
from engine.project import Project
from mocap_io.labels.conventions import NOT_OF_INTEREST

TIME_WIDTH = 92


class LabelTables(EmbeddedPanel):
    """One of four tables, under a filter and a box for going to a typed time."""

    def build(self) -> pn.Column:
        self._tables = {
            "Segments": self._segment_table(),
            "Events": self._event_table(),
            "Repetitions": self._repetition_table(),
            "Comments": self._comment_table(),
        }
        self._kind = pn.widgets.RadioButtonGroup(options=list(self._tables), margin=(0, 4))
        box = {"sizing_mode": "stretch_width", "max_width": 240, "margin": (0, 4)}
        self._filter = pn.widgets.TextInput(placeholder="Filter rows", **box)
        self._time = pn.widgets.TextInput(placeholder="Go to 1:15, #301 or 12-14.5", **box)
        self._kind.param.watch(self.refresh, "value")
        self._filter.param.watch(self.refresh, "value_input")
        self._time.param.watch(self._go_to_time, "enter_pressed")
        controls = pn.Row(
            self._kind, self._filter, self._time, sizing_mode="stretch_width", margin=(0, 0, 6, 0)
        )
        first = self._tables["Segments"].layout
        self._layout = pn.Column(controls, first, sizing_mode="stretch_both", margin=0)
        return self._layout

    def read(self, session: Session) -> tuple[str, pd.DataFrame]:
        kind, labels = self._kind.value, session.labels
        readers = _segments, _events, _repetitions, _comments
        rows = dict(zip(self._tables, readers, strict=True))[kind](labels)
        text = rows["words"].astype(str).str.casefold()
        for word in (self._filter.value_input or "").casefold().split():
            rows = rows[text[rows.index].str.contains(word, regex=False)]
        with_hours = any(take.seconds >= 3600 for take in labels.recordings)
        times = {
            name: [clock(seconds, with_hours) for seconds in rows[f"{name}_s"]]
            for name in ("start", "end", "time")
            if f"{name}_s" in rows
        }
        return kind, rows.assign(**times)

    def show(self, content: tuple[str, pd.DataFrame]) -> None:
        kind, rows = content
        table = self._tables[kind]
        table.show(rows, self.state["isTyping"])
        if self._layout[1] is not table.layout:
            self._layout[1] = table.layout

    def _segment_table(self) -> EditableTable:
        def relabel(row: Row, name: str) -> None:
            if name.strip() not in ("", NOT_OF_INTEREST):
                self._edit("relabel", **_stretch(row), behavior=name.strip())
            else:
                self._edit("ignore", **_stretch(row))

        def retime(row: Row, time: str, is_end: bool = False) -> None:
            place = {
                "take": row["recording"],
                "start": _stretch(row)["stop" if is_end else "start"],
            }
            self._edit("retime_boundary", **place, time=time, is_end=is_end)

        columns = {
            "recording": Column("Take"),
            "label": Column("Behaviour", edit=relabel),
            "start": Column("Start", TIME_WIDTH, retime),
            "end": Column("End", TIME_WIDTH, partial(retime, is_end=True)),
            "seconds": Column("Seconds", 88),
            "percent": Column("Confidence %", 118),
            "source": Column("Source", 104),
        }
        return EditableTable(columns, self._show_stretch)

    def _event_table(self) -> EditableTable:
        def retime(row: Row, time: str) -> None:
            self._edit("retime_event", event=row["id"], take=row["recording"], time=time)

        def text(title: str) -> Column:
            field = "label" if title == "Event" else "comment"
            return Column(
                title,
                edit=lambda row, new: self._edit("edit_event", event=row["id"], **{field: new}),
            )

        columns = {
            "recording": Column("Take"),
            "label": text("Event"),
            "time": Column("Time", TIME_WIDTH, retime),
            "frame": Column("Frame", 80),
            "percent": Column("Confidence %", 118),
            "source": Column("Source", 104),
            "comment": text("Comment"),
        }
        return EditableTable(
            columns,
            lambda row: self.emit("show_stretch", take=row["recording"], start=row["frame"] - 1),
            lambda row: self.act("remove_event", event=row["id"]),
        )

    def _repetition_table(self) -> EditableTable:
        columns = {
            "recording": Column("Take"),
            "label": Column("Behaviour"),
            "number": Column("Number", 88),
            "count": Column("Of", 64),
            "start": Column("Start", TIME_WIDTH),
            "seconds": Column("Seconds", 88),
            "source": Column("Source", 104),
        }
        return EditableTable(columns, self._show_stretch)

    def _comment_table(self) -> EditableTable:
        def reword(row: Row, text: str) -> None:
            self._edit("edit_comment", comment=row["id"], text=text)

        columns = {
            "recording": Column("Take", 140),
            "start": Column("Start", TIME_WIDTH),
            "end": Column("End", TIME_WIDTH),
            "text": Column("Comment", edit=reword),
        }
        return EditableTable(
            columns,
            self._show_stretch,
            lambda row: self.act("remove_comment", comment=row["id"]),
        )

    def _edit(self, action: str, **values: object) -> None:
        """An edit that changes nothing must still replace the text that was typed."""
        self.act(action, then=self.refresh, **values)

    def _show_stretch(self, row: Row) -> None:
        self.emit("show_stretch", **_stretch(row))

    def _go_to_time(self, _event: object) -> None:
        if text := (self._time.value_input or "").strip():
            self.act(
                "go_to",
                then=lambda _: self.emit("release_keys"),
                take=self.state["take"],
                text=text,
            )


def _stretch(row: Row) -> Row:
    return {"take": row["recording"], "start": row["start_frame"] - 1, "stop": row["end_frame"]}


def _segments(labels: Project) -> pd.DataFrame:
    rows = labels.segments
    sources = {
        "gap": rows["gap"],
        "set by you": rows["checked"] >= 1,
        "partly yours": rows["checked"] > 0,
        "propagated": rows["propagated"],
        "sampled": rows["behavior"] > 0,
    }
    source = np.select(list(sources.values()), list(sources), "unlabelled")
    rows = rows.assign(
        seconds=(rows["end_s"] - rows["start_s"]).round(2),
        percent=(100 * rows["confidence"]).round().astype(int),
        source=source,
        label=rows["label"].mask(rows["ignored"], NOT_OF_INTEREST),
    )
    return _with_words(rows, "label", "source")


def _events(labels: Project) -> pd.DataFrame:
    rows = labels.events
    rows = rows.assign(percent=(100 * rows["confidence"]).round(), source=_source(rows))
    return _with_words(rows, "label", "comment", "source")


def _repetitions(labels: Project) -> pd.DataFrame:
    rows = labels.repetitions
    rows = rows.assign(seconds=(rows["end_s"] - rows["start_s"]).round(2), source=_source(rows))
    return _with_words(rows, "label", "event", "source")


def _source(rows: pd.DataFrame) -> np.ndarray:
    return np.where(rows["found"], "found", "set by you")


def _comments(labels: Project) -> pd.DataFrame:
    return _with_words(labels.comments, "text")


def _with_words(rows: pd.DataFrame, *columns: str) -> pd.DataFrame:
    """Add the text that the filter searches."""
    texts = zip(*(rows[name] for name in ("recording", *columns)), strict=True)
    return rows.assign(words=[" ".join(parts) for parts in texts])
