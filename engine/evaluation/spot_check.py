"""The share of the program's labels that are right, from moments drawn at random."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy.special import betaincinv

from mocap_io.recording import Recording
from mocap_io.utils.arrays import Ints

LEVEL = 0.95


@dataclass(frozen=True, eq=False)
class SpotCheck:
    """How a person's answers compare with the labels that the program gives now.

    Attributes:
        answered: the moments that count.
        right: those at which the program's label is the answer.
        unclear: further moments, at which the person could not tell.
        questions: the moments to answer next, in order, with `recording`, `frame` and `time_s`.
    """

    answered: int
    right: int
    unclear: int
    questions: pd.DataFrame = field(repr=False)

    @property
    def share(self) -> float:
        """The estimated share of the guessed time that is right; NaN with no answer."""
        return self.right / self.answered if self.answered else math.nan

    @property
    def interval(self) -> tuple[float, float]:
        """The exact (Clopper-Pearson) 95% interval of `share`."""
        right, wrong, tail = self.right, self.answered - self.right, (1 - LEVEL) / 2
        low = betaincinv(right, wrong + 1, tail) if right else 0.0
        high = betaincinv(right + 1, wrong, 1 - tail) if wrong else 1.0
        return float(low), float(high)

    def __str__(self) -> str:
        if not self.answered:
            return "No random moment has been answered yet."
        low, high = self.interval
        return (
            f"The program's label was right at {self.right} of {self.answered} random moments:"
            f" {self.share:.0%} (95% interval {low:.0%} to {high:.0%})."
        )


def random_moments(takes: Mapping[int, Recording], count: int, seed: int) -> tuple[Ints, Ints]:
    """Draw about `count` moments evenly over time, and return their takes' keys and their frames.

    Each take has its own stream of draws, which arrive at a rate that is its length. So a larger
    `count` only extends the list, and adding or removing a take leaves the others' moments in it.
    """
    horizon = count / sum(take.seconds for take in takes.values())
    found = []
    for key, take in takes.items():
        expected = horizon * take.seconds
        size = int(expected + 8 * math.sqrt(expected)) + 20
        waits, places = np.random.default_rng([abs(seed), key]).random((size, 2)).T
        arrivals = np.cumsum(-np.log1p(-waits)) / take.seconds
        drawn = np.column_stack([arrivals, np.full(size, key), places * take.frames])
        found.append(drawn[arrivals < horizon])
    arrivals, keys, frames = np.concatenate(found).T
    order = np.argsort(arrivals)
    return keys[order].astype(int), frames[order].astype(int)
