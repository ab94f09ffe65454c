"""Point events and comments."""

from collections.abc import Iterable
from numbers import Integral
from typing import Any

import pandas as pd

from engine.project.editing import events, found_events
from engine.project.interface.base import ProjectBase
from engine.project.state.history import NO_TIER


def several(given: Any) -> list[Any] | None:
    """One name or id, or any number of them, as a list."""
    return None if given is None else [given] if isinstance(given, str | Integral) else list(given)


class EventCalls(ProjectBase):
    """All tiers share them. A `take` is a name, and an `event` or `comment` is an id."""

    @property
    def events(self) -> pd.DataFrame:
        """A row for each: `id`, `recording`, `frame`, `time_s`, `label`, `comment` and `tier`.

        `found` tells those that no person set or accepted, whose `confidence` is below 1.
        """
        return self._state.events

    def propagate_events(
        self,
        labels: str | Iterable[str] | None = None,
        behaviors: int | str | Iterable[int | str] | None = None,
    ) -> pd.DataFrame:
        """Find the events that are like a person's, in every take and in those added later.

        This replaces what was found before, as one step of undo. A person's events stay, and none
        is found where they deleted one.

        Args:
            labels: the names of the events; by default all that a person has marked.
            behaviors: names or ids in this tier, to whose frames the search is limited.

        Returns:
            The rows of `events` that are found ones.
        """
        asked = several(labels), several(behaviors)
        self._change(lambda now: found_events.propagation(now, self._tier_in(now), *asked))
        return self.events[self.events["found"]]

    def accept_events(self, ids: int | Iterable[int]) -> None:
        """Make the found events with these `ids` a person's own, and so examples."""
        self._change(events.accept_events, [int(key) for key in several(ids) or ()])

    def clear_found_events(self, labels: str | Iterable[str] | None = None) -> None:
        """Drop the found events with these `labels`, or all, and find none in new takes."""
        self._change(found_events.clearing, several(labels))

    def add_event(self, take: str, frame: int, label: str, comment: str = "") -> int:
        """Mark `frame` of `take` with a `label` and a `comment`, and return the event's id."""
        with self._autosave.lock:
            event = events.new_event(self._state, take, frame, label, comment, NO_TIER)
            change = self._change(events.add_events, [event])
        assert change
        return next(iter(change.events))

    def edit_event(
        self,
        event: int,
        *,
        frame: int | None = None,
        label: str | None = None,
        comment: str | None = None,
    ) -> None:
        """Change an event's `frame`, `label` or `comment`; what is `None` stays.

        A found event becomes a person's own.
        """
        self._change(events.edit_event, int(event), frame, label, comment)

    def remove_event(self, event: int) -> None:
        """Remove an event. None of its name is found there again."""
        self._change(events.remove_event, int(event))

    @property
    def comments(self) -> pd.DataFrame:
        """A label table with `id`, `text` and `tier` in place of the label."""
        return self._state.comments

    def add_comment(self, take: str, start_frame: int, end_frame: int, text: str) -> int:
        """Put `text` on these frames, for this tier if it is one of several. Returns the id."""
        with self._autosave.lock:
            state = self._state
            tier = self._tier_in(state) if self._tier and len(state.labelings) > 1 else NO_TIER
            comment = events.new_comment(state, take, start_frame, end_frame, text, tier)
            change = self._change(events.add_comments, [comment])
        assert change
        return next(iter(change.comments))

    def edit_comment(self, comment: int, text: str) -> None:
        """Change a comment's `text`."""
        self._change(events.edit_comment, int(comment), text)

    def remove_comment(self, comment: int) -> None:
        """Remove a comment."""
        self._change(events.remove_comment, int(comment))
