"""From a take's cues to features: their level, range, speed and drift in windows round a step."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d

from engine.description.moments import Moments
from engine.labeling.constants import LABELING
from mocap_io.utils.arrays import Floats, Ints

MAX_DEVIATIONS = 8.0
STATISTICS, DRIFT = 4, 3  # level, range, speed and drift, which is the last
ADAPTING_STEPS = 30  # a take this short is adapted halfway


class Scaling(NamedTuple):
    """Each cue's usual level and spread. One odd take moves neither."""

    center: Floats
    spread: Floats


def fit_scaling(takes: Sequence[Moments]) -> Scaling:
    """The takes' median level, and the median of their deviations from it."""
    seen = [np.ma.masked_invalid(take.mean[take.known]) for take in takes]
    center = np.ma.median(np.ma.stack([own.mean(axis=0) for own in seen]), axis=0).filled(0)
    variances = np.ma.stack(
        [
            ((own - center) ** 2 + take.variance[take.known]).mean(axis=0)
            for own, take in zip(seen, takes, strict=True)
        ]
    )
    usual = np.ma.median(variances, axis=0).filled(0)
    spread = np.sqrt(np.where(usual > 0, usual, variances.mean(axis=0).filled(0)))
    return Scaling(center, np.where(spread > 1e-9 * np.abs(center) + 1e-11, spread, 1e30))


class Features:
    """One take's features. They come in blocks of one for each cue."""

    def __init__(self, take: Moments, scaling: Scaling, rate: float) -> None:
        def scaled(values: Floats, power: int) -> Floats:
            limit = (MAX_DEVIATIONS * rate) ** power
            return np.nan_to_num(values / scaling.spread**power).clip(-limit, limit).astype("f4")

        level = scaled(take.mean - scaling.center, 1).clip(-MAX_DEVIATIONS, MAX_DEVIATIONS)
        squares = level**2 + scaled(take.variance, 2).clip(0, MAX_DEVIATIONS**2)
        pace = np.float32(10 / rate)  # speeds are in change every ten steps
        moments = level, squares, scaled(take.power, 2) * pace**2, scaled(take.velocity, 1) * pace
        self.windows = np.empty(
            (len(level), len(LABELING.windows), STATISTICS, level.shape[1]), "f4"
        )
        for own, width in zip(self.windows.swapaxes(0, 1), LABELING.windows, strict=True):
            mean, square, power, drift = (
                gaussian_filter1d(each, width, axis=0, truncate=3) for each in moments
            )
            own[:, 0] = mean
            own[:, 1] = np.log(np.sqrt((square - mean**2).clip(0)) + 0.1)
            own[:, 2] = np.log(np.sqrt(power) + 0.3)
            own[:, 3] = np.arcsinh(drift * width**0.5)
        known = self.windows[np.flatnonzero(take.known)[:: len(level) // 2000 + 1]]
        known = known if len(known) else self.windows
        share = LABELING.adaptation * len(known) / (len(known) + ADAPTING_STEPS)
        self._mean = share * known.mean(axis=0)
        self._spread = (known[:, 0, 0].var(axis=0) + 0.05) ** (share / 2)

    def at(self, steps: Ints) -> Floats:
        """(steps, blocks, cues): every window at these steps, and the widest before and after."""
        reach = round(LABELING.context * LABELING.windows[-1])
        around = (np.clip(steps + shift, 0, len(self.windows) - 1) for shift in (-reach, reach))
        parts = [self.windows[steps], *(self.windows[at, -1:] for at in around)]
        return np.hstack(parts).reshape(len(steps), -1, self.windows.shape[-1])

    def adapted(self, rows: Floats) -> Floats:
        """Rows of `at`, with what sets this take apart from others taken out."""
        rows = rows.reshape(len(rows), -1, STATISTICS, rows.shape[-1]).copy()
        rows[:, :, :DRIFT] -= self._mean[[*range(len(self._mean)), -1, -1], :DRIFT]
        rows[:, :, ::DRIFT] /= self._spread
        return rows.reshape(len(rows), -1, rows.shape[-1])
