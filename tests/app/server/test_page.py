"""What the page loads, and what serving it writes to the terminal."""

import asyncio
import gc

from bokeh.document import Document
from bokeh.models import ImportedStyleSheet
from panel.io.state import set_curdoc
from tornado.websocket import WebSocketClosedError

from app.server.page import build_page
from app.session.permissions import Visitor


def test_a_session_that_served_no_html_has_its_style_sheets_from_the_server(tmp_path):
    """A websocket makes such a session, if the one that served the page has expired."""
    document = Document()
    with set_curdoc(document):
        build_page(Visitor(projects_folder=tmp_path)).server_doc(document)
    addresses = [sheet.url for sheet in document.select({"type": ImportedStyleSheet})]
    assert addresses
    assert [address for address in addresses if not address.startswith("static/")] == []


def test_a_write_to_a_closed_tab_is_not_logged_but_other_errors_are(tmp_path, caplog):
    async def abandon_two_failures():
        for error in (WebSocketClosedError(), ZeroDivisionError()):
            asyncio.get_running_loop().create_future().set_exception(error)

    build_page(Visitor(projects_folder=tmp_path))
    asyncio.run(abandon_two_failures())
    gc.collect()
    logged = [record.exc_info[0] for record in caplog.records if record.name == "asyncio"]
    assert logged == [ZeroDivisionError]
