"""From a request to a page: who is asking, and what they are given."""

import hashlib
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import panel as pn

from app.page import build_page
from app.server import guard
from app.server.visitor import Visitor
from engine.project.store import SUFFIX
from mocap_io import folders
from mocap_io.labels.files import safe_stem


@dataclass(frozen=True)
class Sharing:
    """What the owner of a shared server allows. `login` is a password, or a file of them."""

    login: str
    folder: Path | None
    max_upload_bytes: int

    def visitor(self, user: str, paths: tuple[Path | str, ...]) -> Visitor:
        # The digest keeps apart names that differ only in what a file name cannot hold.
        digest = hashlib.sha256(user.encode()).hexdigest()[:12]
        own = folders.projects_folder() / "visitors" / f"{safe_stem(user)[:40]}-{digest}"
        guest = Visitor((), own, True, self.folder, self.max_upload_bytes)
        is_project = [Path(path).suffix.lower() == SUFFIX for path in paths]
        return replace(guest, paths=(guest.own_copy(Path(paths[0])),) if any(is_project) else paths)


def prepare(sharing: Sharing | None = None) -> None:
    """Run once, before the first request."""
    guard.install(guard.is_same_origin if sharing else guard.is_local)


def open_tab(paths: tuple[Path | str, ...] = (), sharing: Sharing | None = None) -> Any:
    if sharing:
        user = pn.state.user
        return build_page(sharing.visitor(user, paths)) if user else _refusal()
    # `panel serve app/main.py` runs no hooks, so the first request may have come in unchecked.
    prepare()
    context: Any = pn.state.curdoc.session_context if pn.state.curdoc else None
    if context and context.request and not guard.is_local(context.request):
        return _refusal()
    return build_page(Visitor(paths))


def _refusal() -> pn.Template:
    return pn.Template(guard.REFUSAL.read_text(encoding="utf-8"))
