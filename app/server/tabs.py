"""From a request to a page: who is asking, and what they are given."""

from typing import Any

import panel as pn

from app.page import build_page
from app.server import guard
from app.server.visitor import Sharing, Visitor
from engine import warm_up


def prepare(sharing: Sharing | None = None) -> None:
    """Run before the first request."""
    guard.install(guard.is_same_origin if sharing else guard.is_local)
    warm_up.start()


def open_tab(owner: Visitor | None = None, sharing: Sharing | None = None) -> Any:
    owner = owner or Visitor()
    if sharing:
        user = pn.state.user
        return build_page(sharing.guest(user, owner)) if user else _refusal()
    # `panel serve app/main.py` runs no hooks, so the first request may have come in unchecked.
    prepare()
    context: Any = pn.state.curdoc.session_context if pn.state.curdoc else None
    if context and context.request and not guard.is_local(context.request):
        return _refusal()
    return build_page(owner)


def _refusal() -> pn.Template:
    return pn.Template(guard.REFUSAL.read_text(encoding="utf-8"))
