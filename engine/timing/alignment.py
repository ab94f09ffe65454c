"""Exactly where an event is. Each signal tells the time, and those that tell it well have most say.

A signal tells it well if it is sharp there, agrees with the others over many matches, and agrees
with the person over the examples. At a foot strike that is the heel's vertical acceleration.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from engine.timing.constants import Constants
from engine.timing.signals import Signals
from engine.timing.windows import Track, known_mean, track_of
from mocap_io.utils.arrays import Floats

_ROUNDS = 2
_VARIANCE_PER_SQUARED_MEAN = np.pi / 2  # of the size of a normal error
_OUTLIER = 6.0  # steps
_MAX_SIGNALS = 96  # that keep a say


class Zoom(NamedTuple):
    """How takes are seen for aligning: signals, speeds and accelerations, `step` seconds apart."""

    names: tuple[str, ...]
    step: float
    constants: Constants

    def track(self, take: Signals) -> Track:
        """A take in this view."""
        return track_of(take, self.names, self.constants.smoothing * self.step, 3)

    def stretches(self, track: Track, seconds: ArrayLike) -> Floats:
        """(moments, samples, 3, names) round each moment, with the take's ends held level."""
        half = self.constants.half_window + self.constants.max_shift
        times = np.asarray(seconds, float)[:, None] + np.arange(-half, half + 1) * self.step
        return track.at(times.clip(0, (len(track.values) - 1) / track.rate))


class Aligner(NamedTuple):
    """The mean stretch round events of one kind.

    Attributes:
        used: which of the zoom's derivatives and signals, flattened, have a say.
        template: (samples, used).
        weights: (used,).
        offset: steps by which the template's middle lies after the moment that a person marks.
    """

    zoom: Zoom
    used: np.ndarray
    template: Floats
    weights: Floats
    offset: float

    @classmethod
    def learn(cls, zoom: Zoom, examples: Floats, trust: Floats, matches: Floats) -> "Aligner":
        """Learn from stretches round examples, of weight `trust`, and round rough matches."""
        constants, count = zoom.constants, len(examples)
        stretches = np.concatenate([examples, matches])
        stretches, known = _flat(stretches)
        rows, unknown = np.arange(len(stretches)), np.where(known, 0, np.nan)
        reach, length = constants.max_shift, 2 * constants.half_window + 1
        shifts: Floats = np.zeros(len(stretches))
        for _ in range(_ROUNDS):
            starts = reach + np.rint(shifts).astype(int).clip(-reach, reach)
            aligned = stretches[rows[:, None], starts[:, None] + np.arange(length)]
            template = aligned.sum(axis=0) / np.maximum(known.sum(axis=0), 1).astype(np.float32)
            template -= template.mean(axis=0)
            costs = _costs(stretches, template)
            delays = _lowest(costs)
            energy = np.maximum((template**2).sum(axis=0), 1e-30)
            sharpness = (np.diff(template, axis=0) ** 2).sum(axis=0) / energy + 1e-9
            expected = 0.1 * known_mean(costs[rows, starts] + unknown, 0) / sharpness
            expected += _variance(known_mean(np.abs(delays - shifts[:, None]) + unknown, 0))
            marked = delays[:count] + unknown[:count]
            misses = np.abs(marked - _middle(delays[:count], known[:count] * trust[:, None], 0))
            freedom = np.maximum(known[:count].sum(axis=0) - 1, 0)
            seen = _variance(np.nansum(misses.clip(0, _OUTLIER), axis=0) / np.maximum(freedom, 1))
            prior = constants.prior_examples
            weights = ((prior * expected + freedom * seen) / (prior + freedom) + 1) ** -2.0
            weights *= known.any(axis=0) & (energy > 1e-30)
            shifts = _middle(delays, weights * known, 1)
            offset = float(_middle(shifts[:count], trust, 0))
            shifts -= offset
        used = np.argsort(-weights, kind="stable")[:_MAX_SIGNALS]
        aligner = cls(zoom, used, template[:, used], weights[used], 0.0)
        offset = float(_middle(aligner.shifts(examples) / zoom.step, trust, 0))
        return aligner._replace(offset=offset)

    def shifts(self, stretches: Floats) -> Floats:
        """Seconds from the middle of each stretch to its event."""
        values, known = _flat(stretches, self.used)
        weights = self.weights * known
        steps = _middle(_lowest(_costs(values, self.template)), weights, 1) - self.offset
        return np.where(weights.any(axis=1), steps, 0) * self.zoom.step


def _flat(stretches: Floats, used: np.ndarray | slice = slice(None)) -> tuple[Floats, np.ndarray]:
    """(moments, samples, used) values about their means, and which have no gap; the rest are 0."""
    values = stretches.reshape(*stretches.shape[:2], -1)[:, :, used]
    known = ~np.isnan(values.sum(axis=1))
    return np.where(known[:, None], values - values.mean(axis=1, keepdims=True), 0), known


def _costs(stretches: Floats, template: Floats) -> Floats:
    """(moments, shifts, signals) from 0 where a signal has the template's shape and size, to 2."""
    length = len(template)
    band = sliding_window_view(np.eye(stretches.shape[1], dtype=np.float32), length, axis=0)
    summing = band.sum(axis=2)
    energy = summing @ stretches**2 - (summing @ stretches) ** 2 / length
    products = np.einsum("nsch,hc->nsc", sliding_window_view(stretches, length, axis=1), template)
    return 1 - 2 * products / np.maximum(energy + (template**2).sum(axis=0), 1e-30)


def _lowest(costs: Floats) -> Floats:
    """(moments, signals) the shift of least cost, between steps too, from the middle one."""
    at = costs.argmin(axis=1).clip(1, costs.shape[1] - 2)
    low, middle, high = (np.take_along_axis(costs, at[:, None] + k, 1)[:, 0] for k in (-1, 0, 1))
    between = (low - high) / (2 * np.maximum(low - 2 * middle + high, 1e-9))
    return at + between.clip(-1, 1) - costs.shape[1] // 2


def _middle(steps: Floats, weights: Floats, axis: int) -> Floats:
    """A weighted mean in which values more than a few steps from the rest count for little."""
    say = weights
    for _ in range(5):
        total = np.maximum(say.sum(axis, keepdims=True), 1e-30)
        middle = (steps * say).sum(axis, keepdims=True) / total
        say = weights / (1 + (steps - middle) ** 2 / 4)
    return middle.squeeze(axis)


def _variance(mean_size: Floats) -> Floats:
    return _VARIANCE_PER_SQUARED_MEAN * mean_size**2
