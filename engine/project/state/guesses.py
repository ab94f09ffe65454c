"""What a person's rejections and ethogram leave of the program's guesses."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from engine.frames import GAP, UNLABELED
from engine.project.state.edit_log import KeptBehavior
from engine.project.state.runs import covered
from engine.project.state.timeline import Timeline
from mocap_io.utils.arrays import Bools, Floats, Ints
from mocap_io.utils.run_length import run_starts


class _Bouts(NamedTuple):
    """Runs of pieces with one label. Run `i` is pieces `first[i]:first[i + 1]`."""

    first: Ints
    values: Ints
    takes: Ints
    seconds: Floats

    def among(self, pieces: Bools) -> Ints:
        """How many of each run's pieces are among these."""
        return np.add.reduceat(pieces.astype(int), self.first[:-1])


class Guesses:
    """The guesses on pieces of the timeline, of which those that a person set never change.

    Args:
        edges: piece `i` is frames `edges[i]:edges[i + 1]`.
        chosen: what the person set on each, or 0.
        rejections: rows of start, stop and behaviour. Their ends are among the edges.
    """

    def __init__(self, timeline: Timeline, edges: Ints, chosen: Ints, rejections: Ints) -> None:
        self._timeline, self._edges, self._chosen = timeline, edges, chosen
        self._rejected = {
            key: covered(edges[:-1], rejections[rejections[:, 2] == key, :2])
            for key in np.unique(rejections[:, 2]).tolist()
        }

    def allowed(self, guessed: Ints, behaviors: Mapping[int, KeptBehavior]) -> Ints:
        """The guesses without rejected ones, and without bouts and breaks that are too short."""
        guessed = np.where(self._is_rejected(guessed), UNLABELED, guessed)
        limited = {k: b for k, b in behaviors.items() if b.shortest_bout or b.shortest_break}
        if not (limited and len(guessed)):
            return guessed
        shown = np.where(self._chosen != 0, self._chosen, guessed)
        before = None
        # One change may lead to another. Each leaves fewer bouts, so this ends.
        while before is None or not np.array_equal(before, shown):
            before = shown
            for key, behavior in limited.items():
                shown = self._without_breaks(shown, key, behavior.shortest_break)
            for key, behavior in limited.items():
                shown = self._without_bouts(shown, key, behavior.shortest_bout)
        return np.where(self._chosen != 0, guessed, shown)

    def _is_rejected(self, values: Ints) -> Bools:
        found = np.zeros(len(values), bool)
        for key, pieces in self._rejected.items():
            found |= pieces & (values == key)
        return found

    def _bouts(self, values: Ints) -> _Bouts:
        takes = self._timeline.take_at(self._edges[:-1])
        first = run_starts(values, takes)
        bounds = np.append(first, len(values))
        seconds = np.diff(self._edges[bounds]) / self._timeline.fps[takes[first]]
        return _Bouts(bounds, values[first], takes[first], seconds)

    def _without_breaks(self, shown: Ints, key: int, shortest: float) -> Ints:
        """Fill the short breaks in a behaviour, but none between two stretches of the person's."""
        runs, is_set = self._bouts((shown == key).astype(int)), self._chosen != 0
        is_fixed = is_set | (shown == GAP) | self._rejected.get(key, False)
        is_filled = (runs.values == 0) & (runs.seconds < shortest) & (runs.among(is_fixed) == 0)
        inner = np.flatnonzero(runs.takes[:-2] == runs.takes[2:]) + 1
        inner = inner[~(is_set[runs.first[inner] - 1] & is_set[runs.first[inner + 1]])]
        is_filled &= np.isin(np.arange(len(is_filled)), inner)
        return np.where(np.repeat(is_filled, np.diff(runs.first)), key, shown)

    def _without_bouts(self, shown: Ints, key: int, shortest: float) -> Ints:
        """Give each short bout that is wholly guessed to the longer of its neighbours."""
        runs = self._bouts(shown)
        sizes = np.diff(runs.first)
        is_short = (runs.values == key) & (runs.seconds < shortest)
        is_short &= runs.among(self._chosen != 0) == 0
        values, longest = np.where(is_short, UNLABELED, runs.values), np.zeros(len(sizes))
        for side in (1, -1):
            other, seconds = np.roll(runs.values, side), np.roll(runs.seconds, side)
            is_beside = np.roll(runs.takes, side) == runs.takes
            is_beside[min(side, 0)] = False
            is_allowed = runs.among(self._is_rejected(np.repeat(other, sizes))) == 0
            takes_over = is_short & is_beside & is_allowed & (other != GAP) & (seconds > longest)
            values[takes_over], longest[takes_over] = other[takes_over], seconds[takes_over]
        return np.repeat(values, sizes)
