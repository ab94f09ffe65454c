"""The server that `mocapseg serve` and `mocapseg.show` run."""

import errno
import logging
import secrets
import socket
import threading
import webbrowser
from typing import Any

import panel as pn
from panel.io.server import Server, get_server

from app.server import access
from app.server.entry import refusal
from app.server.page import build_page
from app.server.sign_in import SignIns
from app.session.permissions import Sharing, Visitor
from engine.run import precompile
from mocap_io.errors import InputError

LOOPBACK, EVERY_INTERFACE = "127.0.0.1", "0.0.0.0"
DEFAULT_PORTS = range(5006, 5026)
# A tab that goes without a word, as in a crash, is cleared away within the sum of these.
SESSION_MILLISECONDS = {
    "check_unused_sessions_milliseconds": 3_000,
    "unused_session_lifetime_milliseconds": 15_000,
}


def host(
    owner: Visitor, sharing: Sharing | None, *, address: str | None, port: int | None, show: bool
) -> None:
    """Serve the page until interrupted.

    Args:
        owner: what the page opens, and where projects are kept.
        sharing: the rules for guests, or None to answer this machine only.
        address: the interface that a shared server listens on; all of them if None.
        port: the port; the first free one of `DEFAULT_PORTS` if None.
        show: whether to open a browser.
    """
    address = (address or EVERY_INTERFACE) if sharing else LOOPBACK
    server = start_server(owner, sharing, address, port)
    name = f"[{address}]" if ":" in address else address.replace(EVERY_INTERFACE, LOOPBACK)
    url = f"http://{name}:{server.port}/"
    print(f"mocapseg is at {url} (Ctrl-C stops it)", flush=True)
    if address == EVERY_INTERFACE:
        print(f"Visitors sign in at http://{socket.gethostname()}:{server.port}/", flush=True)
    if show:
        open_browser(url)
    server.io_loop.start()


def start_server(owner: Visitor, sharing: Sharing | None, address: str, port: int | None) -> Server:
    """A guarded server, listening on this thread's event loop. The arguments are as in `host`."""
    server = _listen(owner, sharing, address, port)
    access.guard(server._tornado, access.is_same_origin if sharing else access.is_local)
    precompile.start()
    server.start()
    return server


def open_browser(url: str) -> None:
    """Open `url` without waiting: a text-mode browser would block for as long as it is open."""
    threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()


def _listen(owner: Visitor, sharing: Sharing | None, address: str, port: int | None) -> Server:
    def page() -> Any:
        if not sharing:
            return build_page(owner)
        return build_page(sharing.guest(pn.state.user, owner)) if pn.state.user else refusal()

    options: dict[str, Any] = SESSION_MILLISECONDS | (_sharing_options(sharing) if sharing else {})
    # Bokeh would warn that any origin may connect, which the guard makes untrue.
    logging.getLogger("bokeh.server.util").setLevel(logging.ERROR)
    for candidate in DEFAULT_PORTS if port is None else [port]:
        try:
            return get_server(
                {"/": page, "/app": page},
                address=address,
                port=candidate,
                title="mocapseg",
                # The guard compares each origin with the name that the server was reached by.
                websocket_origin="*",
                **options,
            )
        except OSError as error:
            cause = "it is in use" if error.errno == errno.EADDRINUSE else error.strerror
    raise InputError(
        f"Cannot listen on {address}, port {candidate}: {cause}; choose another with --port."
    )


def _sharing_options(sharing: Sharing) -> dict[str, Any]:
    return {
        "auth_provider": SignIns(sharing.login),
        "cookie_secret": secrets.token_hex(32),
        "sign_sessions": True,
        "secret_key": secrets.token_hex(32).encode(),
    }
