"""The state that the browser draws, in named topics that are sent only when they change."""

import json
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from app.session.results import Results
from app.session.session import Message, Session
from engine.run import precompile


class Topic(NamedTuple):
    """One key of the browser's state.

    Attributes:
        build: gives the value: bytes, or anything that JSON can hold.
        depends_on: gives a cheap value that changes whenever `build` must run again.
        views: the tabs that need it. If any are named, it is built only while one is on show.
    """

    build: Callable[[Session], Any]
    depends_on: Callable[[Session], object]
    views: tuple[str, ...] = ()


def on_takes(session: Session) -> object:
    """A value that changes with the takes of `session`."""
    return session.project.recordings


def on_labels(session: Session) -> object:
    """A value that changes with anything in the project of `session`, and with its tier."""
    checked_only = session.part(Results).checked_only
    return session.project, session.project.version, session.tier, checked_only


def on_sampler(session: Session) -> object:
    """As `on_labels`, and it changes with every snapshot of the sampler too."""
    sampling = session.sampling
    return on_labels(session), sampling.snapshot, sampling.status, precompile.is_compiling()


class Publisher:
    """Remembers which values of `topics` the browser of `session` has been sent."""

    def __init__(self, session: Session, topics: Mapping[str, Topic]) -> None:
        self._session, self._topics = session, topics
        self._seen: dict[str, object] = {}
        self._sent: dict[str, str | bytes] = {}

    def changes(self) -> Message:
        """A message with the topics that have changed since the last one; empty if none has."""
        session, topics = self._session, {}
        for name, (build, depends_on, views) in self._topics.items():
            if (not views or session.view in views) and self._is_new(name, depends_on(session)):
                value = build(session)
                encoded = value if isinstance(value, bytes) else json.dumps(value, allow_nan=False)
                if encoded != self._sent.get(name):
                    topics[name] = encoded
        self._sent |= topics
        return {"topics": topics} if topics else {}

    def _is_new(self, name: str, sources: object) -> bool:
        is_new = name not in self._seen or self._seen[name] != sources
        self._seen[name] = sources
        return is_new
