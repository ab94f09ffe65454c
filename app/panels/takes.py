"""The Data tab's table of takes, in which their attributes are typed."""

import html
from typing import Any, NamedTuple

import pandas as pd
import panel as pn

from app.panels.base import EmbeddedPanel
from app.session.session import Session
from mocap_io.errors import InputError
from mocap_io.folder.profile import content_of
from mocap_io.folder.report import own_notes
from mocap_io.recording import Recording
from mocap_io.standardize.pipeline import noted_percent_tracked

FACTS = ("Take", "Format", "Seconds", "Hz", "Units", "Up", "Content", "Tracked", "Video", "Notes")
REMOVE = '<span role="button" aria-label="Remove" title="Remove this take">✕</span>'
# Each column's least width in pixels. Where room is short, those listed last are hidden first.
WIDTHS = {
    "Seconds": 88,
    "Hz": 60,
    "Tracked": 84,
    "Notes": 90,
    "Format": 100,
    "Video": 90,
    "Content": 110,
}
WIDTHS |= {"Units": 96, "Up": 56}
_STYLE = ".tabulator-editable { box-shadow: inset 0 0 0 1px var(--line); cursor: text; }"


class Takes(NamedTuple):
    """The `FACTS` and the attributes of the takes, with a row for each take."""

    facts: pd.DataFrame
    attributes: pd.DataFrame


class TakeTable(EmbeddedPanel):
    """What was read from each file. A click chooses a take; attribute cells can be edited."""

    def build(self) -> pn.Column:
        self._names: list[str] = []  # of the attributes shown
        self._added: list[str] = []  # the project forgets an attribute that has no value
        self._unsaved = 0
        self._table = pn.widgets.Tabulator(pd.DataFrame())
        self._box = pn.Column(sizing_mode="stretch_both", margin=0)
        self._new = pn.widgets.TextInput(
            placeholder="New attribute, such as performer", width=230, margin=(6, 6, 0, 8)
        )
        add = pn.widgets.Button(label="Add attribute", margin=(6, 0, 0, 0))
        add.on_click(self._add)
        self._new.param.watch(self._add, "enter_pressed")
        return pn.Column(self._box, pn.Row(self._new, add), sizing_mode="stretch_both", margin=0)

    def read(self, session: Session) -> Takes:
        project = session.project
        if not project.recordings:
            raise InputError("Drop files anywhere on this page, and they are listed here.")
        videos = {take: video.path.name for take, video in project.videos.items()}
        rows = [_facts(take, videos.get(take.name, "")) for take in project.recordings]
        facts = pd.DataFrame(rows, columns=FACTS)
        return Takes(facts if videos else facts.drop(columns="Video"), project.attributes)

    def show(self, content: Takes) -> None:
        if self._unsaved:
            return
        facts, attributes = content
        shown = [name for name in self._names if name in attributes or name in self._added]
        names = list(dict.fromkeys([*shown, *attributes.columns, *self._added]))
        fields = [f"attribute{at}" for at in range(len(names))]
        values = attributes.reindex(columns=names, fill_value="").to_numpy()
        typed = pd.DataFrame(values, columns=fields)
        table = pd.concat([facts[["Take"]], typed, facts.drop(columns="Take")], axis=1)
        table["remove"] = REMOVE
        selection = [self.state["take"]] if self.state["take"] < len(table) else []
        if names != self._names or list(table) != list(self._table.value):
            # Tabulator fails if its columns change before it has been drawn.
            self._names, self._table = names, self._new_table(table, names, selection)
            self._box.objects = [self._table]
        elif not table.equals(self._table.value):  # or the cell being typed in would close
            self._table.value = table
        self._table.selection = selection

    def _new_table(self, table: pd.DataFrame, names: list[str], selection: list[int]) -> Any:
        titles = dict(zip(table.columns[1:], map(html.escape, names), strict=False))
        widget = pn.widgets.Tabulator(
            table,
            selection=selection,
            titles=titles | {"remove": " "},
            editors={field: "input" if field in titles else None for field in table},
            formatters={f: {"type": "html" if f == "remove" else "plaintext"} for f in table},
            configuration={"responsiveLayout": "hide", "columns": list(map(_sizes, table))},
            sortable={field: field != "remove" for field in table},
            show_index=False,
            selectable=False,
            pagination=None,
            layout="fit_columns",
            stylesheets=[_STYLE],
            sizing_mode="stretch_both",
            margin=0,
        )
        widget.on_click(self._click)
        widget.on_edit(self._edit)
        return widget

    def _click(self, event: Any) -> None:
        if event.column == "remove":
            self.act("remove_takes", takes=[self._table.value["Take"].iloc[event.row]])
        elif event.row != self.state["take"]:
            self.set_state(take=event.row, frame=0, selection=None)

    def _edit(self, event: Any) -> None:
        name = self._names[int(event.column.removeprefix("attribute"))]
        take = self._table.value["Take"].iloc[event.row]
        self._unsaved += 1
        self.act("set_attribute", take=take, name=name, value=event.value or "", then=self.refresh)

    def refresh(self, *_events: object) -> None:
        """As the base class's. It follows each edit, whether that was saved or refused."""
        self._unsaved = max(self._unsaved - 1, 0)
        super().refresh()

    def _add(self, _event: object) -> None:
        if name := (self._new.value_input or "").strip():
            self._added.append(name)
            self._new.param.update(value="", value_input="")
            super().refresh()


def _facts(take: Recording, video: str) -> tuple[object, ...]:
    tracked = noted_percent_tracked(take)
    is_spatial = bool(take.point_names) and not take.planar
    return (
        *(take.name, take.format, round(take.seconds, 1), round(take.fps, 3)),
        take.units if take.point_names else "",
        take.up_axis.upper() if is_spatial else "",
        *(content_of(take), "" if tracked is None else f"{tracked}%"),
        *(video, " ".join(own_notes(take))),
    )


def _sizes(field: str) -> dict[str, Any]:
    if field == "remove":
        return {"field": field, "width": 40, "responsive": 0}
    rank = list(WIDTHS).index(field) + 1 if field in WIDTHS else 0
    growth = {"Notes": 5, "Take": 3}.get(field, 1 if WIDTHS.get(field, 100) < 100 else 2)
    return {
        "field": field,
        "minWidth": WIDTHS.get(field, 110),
        "widthGrow": growth,
        "responsive": rank,
    }
