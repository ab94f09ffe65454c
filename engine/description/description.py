"""Every step of a set of takes as a point, such that alike moments lie close together."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.description.decoding import label_means, rough_segments
from engine.description.transform import EmbeddingTransform
from mocap_io.preprocess.transform import Series
from mocap_io.utils.arrays import Bools, Floats, Ints

FINE_WEIGHT = 0.8  # of the fine view against the coarse one
LENGTHENING = 1.22  # undoes the views' softening
BOUNDARY_COST = 0.18  # in typical durations


@dataclass(frozen=True, eq=False)
class Description:
    """The takes in steps. Arrays have a row for each step of each take, end to end.

    Attributes:
        series: each take under the transform.
        choices: the channels, rate and typical duration that were asked for.
    """

    series: tuple[Series, ...]
    transform: EmbeddingTransform
    choices: tuple[str, float, float | None] | None = None

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The takes' names."""
        return tuple(take.name for take in self.series)

    @cached_property
    def fps(self) -> tuple[float, ...]:
        """The takes' frame rates."""
        return tuple(take.fps for take in self.series)

    @cached_property
    def edges(self) -> tuple[Ints, ...]:
        """For each take, the frame from 0 at which each step starts, and then its frame count."""
        return tuple(take.edges for take in self.series)

    @cached_property
    def offsets(self) -> Ints:
        """The row at which each take starts, and then the number of rows."""
        return np.cumsum([0, *(len(take.values) for take in self.series)])

    @cached_property
    def takes(self) -> Ints:
        """The index of each step's take."""
        return np.repeat(np.arange(len(self.series)), np.diff(self.offsets))

    @cached_property
    def known(self) -> Bools:
        """False in long gaps, and in takes that were left out."""
        return np.concatenate([~np.isnan(take.values[:, 0]) for take in self.series])

    @cached_property
    def ordinary(self) -> Bools:
        """The known steps that lie neither inside a long rest nor in a slow take, if any do."""
        flags = np.concatenate([take.ordinary for take in self.series if take.ordinary is not None])
        return flags if flags.any() else self.known

    @cached_property
    def breaks(self) -> Bools:
        """True at the first step of a take, and where a gap starts or ends."""
        return np.diff(2 * self.takes + self.known, prepend=-1) != 0

    @property
    def typical_steps(self) -> float:
        """How many steps a behaviour tends to last."""
        return max(self.transform.embedding.typical_duration * self.transform.rate, 1.0)

    @cached_property
    def embedding(self) -> Floats:
        """(steps, dimensions): both views, with a length of about one."""
        embedded = [take.embedded for take in self.series if take.embedded is not None]
        points = np.concatenate(embedded, dtype=np.float32)
        points[:, len(self.transform.names) :] *= FINE_WEIGHT
        points *= LENGTHENING / math.hypot(1, FINE_WEIGHT)
        return points

    @property
    def coarse(self) -> Floats:
        """The columns of `embedding` that tell actions apart best; the rest place boundaries."""
        return self.embedding[:, : len(self.transform.names)]

    @cached_property
    def rough_segments(self) -> Ints:
        """For each step, the number of the stretch of steady motion that it lies in."""
        cost = BOUNDARY_COST * self.typical_steps
        return rough_segments(self.by_take(self.embedding), self.breaks, cost)

    @cached_property
    def segment_postures(self) -> tuple[Floats, float]:
        """Each rough segment's mean signals, and the signals' total variance within takes."""
        postures = np.nan_to_num(np.concatenate([t.features for t in self.series]), copy=False)
        means, counts = label_means(postures[self.known], self.takes[self.known])
        within = np.einsum("ij,ij->", postures, postures) - counts @ (means**2).sum(axis=1)
        return label_means(postures, self.rough_segments)[0], float(within / counts.sum())

    def breaks_among(self, steps: Ints) -> Bools:
        """The `breaks` at these rising steps, and also wherever some are skipped."""
        return self.breaks[steps] | (np.diff(steps, prepend=-2) > 1)

    def by_take(self, values: np.ndarray) -> tuple[np.ndarray, ...]:
        """Cut an array with a row for each step into one for each take."""
        return tuple(np.split(values, self.offsets[1:-1]))
