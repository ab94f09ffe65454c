"""The server that `mocapseg serve` runs."""

import errno
import secrets
import socket
import webbrowser
from pathlib import Path
from typing import Any

from panel.io.server import get_server

from app.server.tabs import Sharing, open_tab, prepare
from mocap_io.errors import InputError

LOGIN_PAGE = Path(__file__).parent / "pages" / "login.html"
EVERY_INTERFACE = "0.0.0.0"
# A closed tab's sampler stops within the sum of these.
SESSION_MILLISECONDS = {
    "check_unused_sessions_milliseconds": 3_000,
    "unused_session_lifetime_milliseconds": 15_000,
}


def host(
    paths: tuple[Path | str, ...], address: str, port: int, sharing: Sharing | None, show: bool
) -> None:
    """Serve until interrupted."""

    def page() -> Any:
        return open_tab(paths, sharing)

    prepare(sharing)
    options = _sharing_options(sharing) if sharing else {}
    try:
        server = get_server(
            {"/": page, "/app": page},
            address=address,
            port=port,
            title="mocapseg",
            **SESSION_MILLISECONDS | options,  # type: ignore[arg-type]
        )
    except OSError as error:
        cause = "it is in use" if error.errno == errno.EADDRINUSE else error.strerror
        raise InputError(
            f"Cannot listen on {address}, port {port}: {cause}; choose another with --port."
        ) from error
    if not sharing:
        server._tornado.websocket_origins.add(f"127.0.0.1:{server.port}")
    url = f"http://{'localhost' if address in ('127.0.0.1', EVERY_INTERFACE) else address}"
    url += f":{server.port}/"
    server.start()
    print(f"mocapseg is at {url} (Ctrl-C stops it)", flush=True)
    if address == EVERY_INTERFACE:
        print(f"Visitors sign in at http://{socket.gethostname()}:{server.port}/", flush=True)
    if show:
        # A text-mode browser would hold up the server for as long as it is open.
        server.io_loop.run_in_executor(None, webbrowser.open, url)
    server.io_loop.start()


def _sharing_options(sharing: Sharing) -> dict[str, Any]:
    return {
        "basic_auth": sharing.login,
        "login_template": str(LOGIN_PAGE),
        "logout_template": str(LOGIN_PAGE),
        "cookie_secret": secrets.token_hex(32),
        "sign_sessions": True,
        "secret_key": secrets.token_hex(32).encode(),
        # Visitors know this machine by names that it cannot list; the guard compares origins.
        "websocket_origin": "*",
    }
