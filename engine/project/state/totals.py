"""Running totals of a history, so that an edit or an undo does not replay all of it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from engine.project.state.edit_log import Edits
from engine.project.state.history import Change, edits_of
from mocap_io.utils.sequences import common_start

STRIDE = 32  # changes between two totals that are kept


class Total(NamedTuple):
    """The start of a history as one change, and by tier id the edits that it is made of."""

    change: Change
    series: Mapping[int, tuple[Edits, ...]]

    def plus(self, changes: Sequence[Change]) -> "Total":
        """The total after these further changes."""
        change = Change.combined("", [self.change, *changes])
        series = {t: self.series.get(t, ()) + edits_of(t, changes) for t in change.labels}
        return Total(change, series)


class Totals:
    """The total of a history at any position. It takes over what it shares with `earlier`."""

    def __init__(self, history: tuple[Change, ...], earlier: "Totals | None" = None) -> None:
        self.history = history
        kept = [Total(Change(""), {})]
        if earlier:
            kept = earlier._kept[: common_start(earlier.history, history) // STRIDE + 1]
        for stop in range(len(kept) * STRIDE, len(history) + 1, STRIDE):
            kept.append(kept[-1].plus(history[stop - STRIDE : stop]))
        self._kept: list[Total] = kept

    def at(self, position: int) -> Total:
        """The total of the first `position` changes."""
        index = position // STRIDE
        return self._kept[index].plus(self.history[index * STRIDE : position])
