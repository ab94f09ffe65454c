"""Serves the files that a tab's project refers to, such as videos, with range requests."""

from pathlib import Path
from typing import Any

from bokeh.server.views.auth_request_handler import AuthRequestHandler
from tornado.web import Application, HTTPError, StaticFileHandler

from app.areas import PAGE
from app.server.connection import open_tabs
from mocap_io.errors import InputError

ROUTE = r".*/tab-files/([\w-]+/\w+/.+)"  # the tab's token, the kind of file and its name


def add_route(application: Application) -> None:
    """Give `application` the route for files. It may be running already."""
    application.add_handlers(".*", [(ROUTE, TabFileHandler, {"path": ""})])


class TabFileHandler(AuthRequestHandler, StaticFileHandler):
    """A request must pass the guard and the login, and name an open tab of the same visitor."""

    async def get(self, path: str, include_body: bool = True) -> None:
        """Send the file that an area gives for `path`, or only its headers."""
        if not self.current_user:
            raise HTTPError(403)
        token, kind, name = path.split("/", 2)
        tab = open_tabs.get(token)
        if tab is None or kind not in PAGE.files:
            raise HTTPError(404)
        if tab.session.visitor.shared and tab.session.visitor.name != self.current_user:
            raise HTTPError(404)
        try:
            self._file = Path(PAGE.files[kind](tab.session, name)).absolute()
        except InputError as error:
            raise HTTPError(404) from error
        await super().get(self._file.name, include_body)

    def validate_absolute_path(self, root: str, absolute_path: str) -> str:
        """The area's file, whatever Tornado made of the address."""
        if not self._file.is_file():
            raise HTTPError(404)
        return str(self._file)

    def compute_etag(self) -> None:
        """None, because Tornado would read the whole file to make one."""

    def set_extra_headers(self, path: Any) -> None:
        """Keep a user's file from running as a page, and out of shared caches."""
        self.set_header("Cache-Control", "private, no-cache")
        self.set_header("Content-Security-Policy", "sandbox")
        self.set_header("X-Content-Type-Options", "nosniff")
