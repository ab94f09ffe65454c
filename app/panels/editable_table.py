"""A Tabulator whose edits and clicks are handed on as rows of the table that it shows."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import pandas as pd
import panel as pn

REMOVE = "remove"
_SCROLLING_KEYS = (
    *("navUp", "navDown", "navLeft", "navRight"),
    *("scrollPageUp", "scrollPageDown", "scrollToStart", "scrollToEnd"),
)

Row = dict[str, Any]


class Column(NamedTuple):
    """One column of an `EditableTable`.

    Attributes:
        title: its heading.
        width: in pixels; without one, it shares the room that is left.
        edit: if the column can be edited, a function of the row and the text typed.
        is_color: whether it holds colours, which are shown and chosen as such.
    """

    title: str
    width: int | None = None
    edit: Callable[[Row, str], object] | None = None
    is_color: bool = False


class EditableTable:
    """Shows some columns of a table as plain text.

    Args:
        columns: those to show, by their names in the table.
        on_click: given the row that was clicked. With it, editing takes a double-click.
        on_remove: given the row whose cross was clicked. Without it there is no cross.
        height: in pixels, of a table that is not sorted; without one it fills its box.

    Attributes:
        layout: holds the table, from the first `show` on.
    """

    def __init__(
        self,
        columns: Mapping[str, Column],
        on_click: Callable[[Row], object] | None = None,
        on_remove: Callable[[Row], object] | None = None,
        height: int | None = None,
    ) -> None:
        if on_remove:
            columns = {**columns, REMOVE: Column("", 30)}
        self._columns, self._on_click, self._on_remove = columns, on_click, on_remove
        self._rows = pd.DataFrame(columns=list(columns))
        widths = {name: column.width for name, column in columns.items() if column.width}
        sizing = "stretch_width" if height else "stretch_both"
        box: dict[str, Any] = {"height": height, "sizing_mode": sizing, "margin": 0}
        self.layout = pn.Column(**box)
        self._table: pn.widgets.Tabulator | None = None
        self._make_table = partial(
            pn.widgets.Tabulator,
            titles={name: column.title for name, column in columns.items()},
            widths=widths,
            editors={name: _editor(column) for name, column in columns.items()},
            formatters={
                name: {"type": "color" if column.is_color else "plaintext"}
                for name, column in columns.items()
            },
            configuration={
                "editTriggerEvent": "dblclick" if on_click else "click",
                # Tabulator takes # ( ! $ & for these keys, which have the same numbers.
                "keybindings": dict.fromkeys(_SCROLLING_KEYS, False),
            },
            layout="fit_columns",
            pagination=None,
            selectable=1 if on_click else False,
            show_index=False,
            sortable={name: not height and name != REMOVE for name in columns},
            **box,
        )

    def show(self, rows: pd.DataFrame, is_typing: bool = False) -> None:
        """Show `rows`, whose further columns are kept for the callbacks.

        While the user `is_typing`, the cells stay as they are, or the open one would close.
        """
        if is_typing and self._table is not None:
            return
        self._rows = rows.reset_index(drop=True).assign(**{REMOVE: "\u2715"})
        shown = self._rows[list(self._columns)].copy()
        # Rows that reach a Tabulator while the browser is still building it are lost.
        if self._table is None:
            self._table = self._make_table(value=shown)
            self._table.on_edit(self._edited)
            self._table.on_click(self._clicked)
            self.layout.append(self._table)
        elif not shown.equals(self._table.value):  # or a cell that is being edited would close
            self._table.value = shown

    def _row(self, index: int) -> Row:
        return self._rows.iloc[[index]].to_dict("records")[0]  # type: ignore[return-value]

    def _edited(self, event: Any) -> None:
        if edit := self._columns[event.column].edit:
            edit(self._row(event.row), str(event.value))

    def _clicked(self, event: Any) -> None:
        if react := self._on_remove if event.column == REMOVE else self._on_click:
            react(self._row(event.row))


def _editor(column: Column) -> dict[str, Any] | None:
    attributes = {"aria-label": column.title} | ({"type": "color"} if column.is_color else {})
    editor = {"type": "input", "selectContents": True, "elementAttributes": attributes}
    return editor if column.edit else None
