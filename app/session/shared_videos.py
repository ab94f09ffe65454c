"""Lets the guests of a shared server see the videos of what it was started with."""

from contextlib import closing
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from app.session import importing
from app.session.permissions import Visitor
from app.session.session import Session


def with_own_videos(owner: Visitor) -> Visitor:
    """With `videos` set to those that a tab of the owner's would start with, and no others."""
    if not owner.paths:
        return owner
    with (
        TemporaryDirectory() as folder,
        closing(Session(replace(owner, projects_folder=Path(folder)), lambda _: None)) as session,
    ):
        importing.start(session, None)
        videos = session.project.videos.values()
        return replace(owner, videos=frozenset(v.path.resolve() for v in videos if v.found))
