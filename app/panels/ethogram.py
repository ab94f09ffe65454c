"""The form for the ethogram: the names, colours, keys and descriptions of a tier's behaviours."""

from functools import partial

import pandas as pd
import panel as pn

from app.panels.base import EmbeddedPanel
from app.panels.editable_table import Column, EditableTable, Row
from app.session.session import Session
from engine.export.ethogram import LIMITS
from engine.project import Behavior


class EthogramForm(EmbeddedPanel):
    """A row for each behaviour, edited in place, above the boxes that add one."""

    def build(self) -> pn.Column:
        columns = {
            "color": Column("Colour", 62, partial(self._set, "color"), is_color=True),
            "label": Column("Name", 150, self._rename),
            "key": Column("Key", 56, partial(self._set, "key")),
            **{
                field: Column(title, 132, partial(self._set, field))
                for field, title in zip(
                    LIMITS, ("Shortest bout (s)", "Shortest break (s)"), strict=True
                )
            },
            "description": Column("Description", edit=partial(self._set, "description")),
        }
        self._table = EditableTable(
            columns,
            on_remove=lambda row: self.act("remove_behavior", behavior=row["id"]),
            height=300,
        )
        box = partial(pn.widgets.TextInput, margin=(0, 6, 0, 0))
        self._boxes = {
            "name": box(placeholder="New behaviour", width=220),
            "key": box(placeholder="Key", width=56, max_length=1),
            "description": box(placeholder="Description", sizing_mode="stretch_width"),
        }
        add = pn.widgets.Button(label="Add", color="primary", margin=0, on_click=self._add)
        for widget in self._boxes.values():
            widget.param.watch(self._add, "enter_pressed")
        adding = pn.Row(
            *self._boxes.values(), add, sizing_mode="stretch_width", margin=(10, 0, 0, 0)
        )
        return pn.Column(self._table.layout, adding, sizing_mode="stretch_width", margin=0)

    def read(self, session: Session) -> pd.DataFrame:
        table = pd.DataFrame(list(session.labels.behaviors), columns=list(Behavior._fields))
        return table.assign(**{n: [f"{s:g}" if s else "" for s in table[n]] for n in LIMITS})

    def show(self, content: pd.DataFrame) -> None:
        self._table.show(content)

    def _rename(self, row: Row, name: str) -> None:
        self.act("rename", then=self.refresh, behavior=row["id"], name=name)

    def _set(self, field: str, row: Row, value: str) -> None:
        self.act("edit_behavior", then=self.refresh, behavior=row["id"], field=field, value=value)

    def _add(self, _event: object) -> None:
        texts = {name: box.value_input or "" for name, box in self._boxes.items()}
        self.act("add_behavior", then=self._clear, **texts)

    def _clear(self, _result: object) -> None:
        for box in self._boxes.values():
            box.param.update(value="", value_input="")
