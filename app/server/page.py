"""The page: one component that runs static/main.js, with the embedded panels inside it."""

import asyncio
import logging
from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar

import panel as pn
import param
from bokeh.document import Document
from panel.custom import Children, JSComponent
from panel.io.resources import get_dist_path
from panel.io.state import set_curdoc
from panel.models import tabulator  # noqa: F401  # puts its script in the page, for later tables
from tornado.websocket import WebSocketClosedError

from app.areas import PAGE
from app.server.bundle import STATIC, script, stylesheet
from app.server.connection import Connection
from app.server.slots import Slot
from app.session.permissions import Visitor
from app.session.session import Message
from app.views import theme

WIDGET_STYLES = (STATIC / "widgets.css").read_text(encoding="utf-8")


class Workbench(JSComponent):
    """Carries messages between the browser and a `Connection`, and holds the embedded panels.

    Args:
        visitor: who has the tab open.
        document: the tab's Bokeh document.
    """

    slots = Children()
    slot_names = param.List()

    _esm = script(STATIC / "main.js")
    _stylesheets: ClassVar = [stylesheet()]

    def __init__(self, visitor: Visitor, document: Document) -> None:
        slots = {name: Slot(name, self._on_loop) for name in PAGE.panels}
        columns = [slot.column for slot in slots.values()]
        super().__init__(
            slots=columns, slot_names=list(slots), sizing_mode="stretch_both", margin=0
        )
        self._slots, self._visitor, self._document = slots, visitor, document
        self._connection: Connection | None = None

    def close(self, session_context: Any) -> None:
        """End the connection. Bokeh calls this with the `session_context` that it destroys."""
        if self._connection:
            self._connection.close()

    def _handle_msg(self, data: Message) -> None:
        if not self._connection:  # so a request that no browser follows up starts no thread
            self._loop = asyncio.get_running_loop()
            updates = [slot.update for slot in self._slots.values()]
            self._connection = Connection(self._visitor, self._send, updates)
        action, values = data.get("action"), data.get("values", {})
        if action == "place_panel":
            place = self._slots[values["name"]].place
            self._on_loop(partial(place, self._connection, values["shown"], values["state"]))
        elif action == "set_theme":
            self._on_loop(partial(theme.apply, self._document, values["theme"]))
        else:
            self._connection.receive(data)

    def _send(self, message: Message) -> None:
        self._on_loop(partial(self._send_msg, message))

    def _on_loop(self, work: Callable[[], object]) -> None:
        """Run `work` on the event loop with the document's lock. Any thread may call this."""

        def locked() -> None:
            # Panel and Bokeh each queue their own writes, so without this a chart's new data
            # could reach the browser before the chart.
            with set_curdoc(self._document), pn.io.unlocked():
                work()

        def schedule() -> None:
            # Added from a thread, a callback is lost if Panel is holding events.
            if self._document.session_context:
                self._document.add_next_tick_callback(locked)

        if not self._loop.is_closed():
            self._loop.call_soon_threadsafe(schedule)


def build_page(visitor: Visitor) -> pn.Template:
    """The page for one tab of `visitor`."""
    logging.getLogger("asyncio").addFilter(_is_not_a_closed_tab)
    document = pn.state.curdoc or Document()
    # The page says itself that the server has gone, and comes back by reloading its project.
    document.config.update(reconnect_session=False, notify_connection_status=False)
    # Panel sets this only as it serves the HTML, and else takes its style sheets from a CDN. A tab
    # that is slow to connect finds that session expired, and its websocket makes one without HTML.
    document.template_variables["dist_url"] = get_dist_path(cdn=False)
    pn.config.raw_css = [WIDGET_STYLES]  # for this tab only; Panel adds it to every component
    workbench = Workbench(visitor, document)
    document.on_session_destroyed(workbench.close)
    page = pn.Template((STATIC / "page.html").read_text(encoding="utf-8"))
    page.add_variable("tokens", theme.TOKENS)
    page.add_panel("workbench", workbench)
    return page


def _is_not_a_closed_tab(record: logging.LogRecord) -> bool:
    """When a tab closes in mid-message, Panel abandons a write, which asyncio logs as an error."""
    return not (record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError))
