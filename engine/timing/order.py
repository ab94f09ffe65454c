"""The order in which events follow one another, which vouches for a faint one in its turn."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.timing.constants import Constants
from mocap_io.utils.arrays import Bools, Floats, Ints

_LOOKBACK = 24  # candidates


class Order(NamedTuple):
    """For each kind of event and each kind after it: its chance of being next, and the usual wait.

    Attributes:
        chance, seconds, spread: (kinds, kinds). The spread is of the wait, in seconds.
    """

    chance: Floats
    seconds: Floats
    spread: Floats

    @classmethod
    def learn(
        cls, takes: Sequence[tuple[Floats, Ints]], reaches: Sequence[float], constants: Constants
    ) -> "Order":
        """Learn from the times and kinds of each take's sure events, in order of time."""
        kinds = len(reaches)
        waits = np.concatenate([np.diff(times) for times, _ in takes])
        pairs = np.concatenate([own[:-1] * kinds + own[1:] for _, own in takes])
        counts, seconds = np.zeros((2, kinds * kinds))
        for pair in np.unique(pairs):
            own = waits[pairs == pair]
            seconds[pair] = np.median(own)
            counts[pair] = (
                np.abs(own - seconds[pair]) <= seconds[pair] / 2 + min(reaches) / 2
            ).sum()
        totals = np.bincount(pairs // kinds, minlength=kinds)[:, None] + 2
        seconds = seconds.reshape(kinds, kinds)
        spread = constants.order_spread * (seconds + np.asarray(reaches))
        return cls(counts.reshape(kinds, kinds) / totals, seconds, spread)

    def is_in_turn(self, times: Floats, kinds: Ints) -> Bools:
        """Which of these events, given in order of time, lie duly between two others."""
        pair = kinds[:-1], kinds[1:]
        late = np.abs(np.diff(times) - self.seconds[pair]) / self.spread[pair]
        follows = np.pad((self.chance[pair] > 0.2) & (late < 3), 1)
        return (follows[:-1] & follows[1:])[: len(times)]

    def choose(self, times: Floats, kinds: Ints, gains: Floats, bonus: float) -> Ints:
        """The candidates, given in order of time, whose gains and bonuses for order add up most."""
        best, before = np.zeros(len(times)), np.full(len(times), -1)
        leader = -1  # the end of the best chain so far
        for at in range(len(times)):
            near = slice(max(at - _LOOKBACK, 0), at)
            pair = kinds[near], kinds[at]
            late = (times[at] - times[near] - self.seconds[pair]) / self.spread[pair]
            chains = best[near] + bonus * self.chance[pair] * np.exp(-(late**2) / 2)
            best[at], before[at] = best[leader] if leader >= 0 else 0.0, leader
            if at and chains.max() > best[at]:
                best[at], before[at] = chains.max(), near.start + chains.argmax()
            best[at] += gains[at]
            if best[at] > (best[leader] if leader >= 0 else 0.0):
                leader = at
        chosen = []
        while leader >= 0:
            chosen.append(leader)
            leader = before[leader]
        return np.array(chosen[::-1], int)
