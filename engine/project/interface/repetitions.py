"""Repetitions and cycles."""

from collections.abc import Callable, Iterable
from typing import Any

import pandas as pd

from engine.project.editing import found_repetitions, repetitions
from engine.project.interface.base import ProjectBase
from engine.project.interface.events import several
from engine.project.state.history import Change
from engine.timing.cycles import cycles_of


class RepetitionCalls(ProjectBase):
    """Each tier has its own. A repetition is known by its `take` and any `frame` of it."""

    @property
    def repetitions(self) -> pd.DataFrame:
        """A label table with a row for each repetition or cycle, labelled as its bout is.

        `event` names the event at which a cycle starts and is otherwise "". `number` counts from 1
        to `count` within a bout. `found` is false where a person set or accepted the row, as they
        did the pieces of a bout that they `split`.
        """
        state = self._state
        return state.repetitions(self._tier or state.first_tier)

    def cycles(self, event: str) -> pd.DataFrame:
        """Return a table like `repetitions`, from each event called `event` to the next.

        A wait much longer than is usual in its take is a pause, and has no row.
        """
        return cycles_of(self._state.events, event)

    def find_repetitions(
        self, behaviors: int | str | Iterable[int | str] | None = None, *, event: str | None = None
    ) -> pd.DataFrame:
        """Cut bouts into `repetitions`, now and in takes that are added later, and return those.

        Repetitions that a person set stay, and are followed as examples of their behaviour. A bout
        that does not repeat is one row. This is one step of undo.

        Args:
            behaviors: names or ids; by default every behaviour that has a name.
            event: cut at the events of this name instead, within `behaviors` or else everywhere.
                The cycles then follow those events as they change.
        """
        self._in_tier(found_repetitions.finding, several(behaviors), event)
        return self.repetitions

    def clear_found_repetitions(self) -> None:
        """Drop the found repetitions and the cycles, and keep a person's own."""
        self._in_tier(found_repetitions.clearing)

    def add_repetition(self, take: str, start_frame: int, end_frame: int) -> None:
        """Make `start_frame` to `end_frame` of `take` one repetition, over any that are there."""
        self._in_tier(repetitions.add, take, start_frame, end_frame)

    def split_repetition(self, take: str, frame: int) -> None:
        """Start a new repetition at `frame` of `take`. In a cycle, that adds an event."""
        self._in_tier(repetitions.split, take, frame)

    def join_repetitions(self, take: str, frame: int) -> None:
        """Join the repetition at `frame` of `take` to the one before. A cycle loses its event."""
        self._in_tier(repetitions.join, take, frame)

    def move_repetition_edge(self, take: str, frame: int, new_frame: int) -> None:
        """Move the edge before `frame` of `take` to before `new_frame`. A cycle's event moves."""
        self._in_tier(repetitions.move, take, frame, new_frame)

    def remove_repetition(self, take: str, frame: int) -> None:
        """Remove the repetition at `frame` of `take`. It is not found again."""
        self._in_tier(repetitions.remove, take, frame)

    def accept_repetitions(self, take: str, start_frame: int, end_frame: int) -> None:
        """Accept the found repetitions that touch `start_frame` to `end_frame` of `take`."""
        self._in_tier(repetitions.accept, take, start_frame, end_frame)

    def _in_tier(self, make: Callable[..., Change | None], *arguments: Any) -> None:
        self._change(lambda state: make(state, self._tier_in(state), *arguments))
