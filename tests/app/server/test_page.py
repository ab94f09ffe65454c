"""What serving the page writes to the terminal."""

import asyncio
import gc

from tornado.websocket import WebSocketClosedError

from app.server.page import build_page
from app.session.permissions import Visitor


def test_a_write_to_a_closed_tab_is_not_logged_but_other_errors_are(tmp_path, caplog):
    async def abandon_two_failures():
        for error in (WebSocketClosedError(), ZeroDivisionError()):
            asyncio.get_running_loop().create_future().set_exception(error)

    build_page(Visitor(projects_folder=tmp_path))
    asyncio.run(abandon_two_failures())
    gc.collect()
    logged = [record.exc_info[0] for record in caplog.records if record.name == "asyncio"]
    assert logged == [ZeroDivisionError]
