"""Signing in to a shared server, and out of it."""

import re
import secrets
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from panel.auth import BasicAuthProvider, BasicLoginHandler
from tornado.template import Template
from tornado.web import RequestHandler

from app.server.connection import open_tabs

FORM = Template((Path(__file__).parent / "pages" / "login.html").read_text(encoding="utf-8"))
TICKET_COOKIE = "mocapseg_ticket"
OWN_ADDRESS = re.compile(r"/(?![/\\])[!-~]*")


class SignIns(BasicAuthProvider):
    """Panel's sign-in, with a ticket for each name that signing out revokes in every browser.

    Args:
        login: one password for all, or one for each name.
    """

    def __init__(self, login: str | Mapping[str, str]) -> None:
        self._login = login
        self._tickets: dict[str, str] = {}
        super().__init__()

    def ticket_for(self, name: str, password: str) -> str | None:
        """The ticket of the visitor called `name`, if this is their password."""
        right = self._login if isinstance(self._login, str) else self._login.get(name)
        if not (name and right and secrets.compare_digest(password.encode(), right.encode())):
            return None
        return self._tickets.setdefault(name, secrets.token_hex(16))

    def sign_out(self, name: str) -> None:
        """Revoke a visitor's ticket, and end their tabs once these have saved their runs."""
        self._tickets.pop(name, None)
        for tab in list(open_tabs.values()):
            if tab.session.visitor.name == name:
                tab.session.emit("signed_out")
                tab.close()

    @property
    def get_user(self) -> Callable[[RequestHandler], str | None]:  # type: ignore[override]
        """A function that gives the name under which a request is signed in, if it is."""
        named_in_cookie = super().get_user

        def get_user(handler: RequestHandler) -> str | None:
            name = named_in_cookie(handler)
            ticket, given = self._tickets.get(name), handler.get_cookie(TICKET_COOKIE) or ""
            is_valid = ticket and secrets.compare_digest(ticket.encode(), given.encode())
            return name if is_valid else None

        return get_user

    @property
    def login_handler(self) -> type[RequestHandler]:
        """What answers at /login."""
        return _SignIn

    @property
    def logout_handler(self) -> type[RequestHandler]:
        """What answers at /logout."""
        return _SignOut


class _SignIn(BasicLoginHandler):
    """The form posts to its own address, so the project asked for survives a wrong password."""

    def get(self) -> None:
        self.write(FORM.generate(name="", refused=False, left="out" in self.request.arguments))

    def post(self) -> None:
        name, password = self.get_argument("username", ""), self.get_argument("password", "")
        if not (ticket := _sign_ins(self).ticket_for(name, password)):
            self.write(FORM.generate(name=name, refused=True, left=False))
            return
        self.set_current_user(name)
        self.set_cookie(TICKET_COOKIE, ticket, expires_days=1, httponly=True, samesite="Lax")
        wanted = self.get_argument("next", "")
        self.redirect(wanted if OWN_ADDRESS.fullmatch(wanted) else "./")


class _SignOut(RequestHandler):
    def get(self) -> None:
        if name := _sign_ins(self).get_user(self):
            _sign_ins(self).sign_out(name)
        for cookie in ("user", "id_token", TICKET_COOKIE):
            self.clear_cookie(cookie)
        self.redirect("login?out=1")


def _sign_ins(handler: RequestHandler) -> SignIns:
    application: Any = handler.application
    return application.auth_provider
