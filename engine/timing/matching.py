"""Roughly where events are: the moments round which the motion is like that round the examples."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import gaussian_filter1d
from scipy.signal import find_peaks

from engine.timing.constants import Constants
from engine.timing.signals import Signals
from engine.timing.windows import Track, known_mean, track_of
from mocap_io.utils.arrays import Floats

SAMPLES = np.linspace(-1, 1, 9)  # of a stretch, in reaches
_OVERHANG = 2  # steps beyond a take's ends, so that an event on its first frame is a peak too
_BLOCK = 8192  # steps


@dataclass(frozen=True, eq=False)
class View:
    """How takes are seen for matching: signals and their speeds, scaled, a step apart.

    Attributes:
        reach: half the length of a stretch, in seconds.
        scale: (2, names) the usual size of each signal and of its speed.
    """

    names: tuple[str, ...]
    reach: float
    scale: Floats
    constants: Constants

    @classmethod
    def learn(
        cls, takes: Sequence[Signals], names: tuple[str, ...], reach: float, constants: Constants
    ) -> "View":
        """Scale by these takes. Lengths keep some proportion, so a still part stays small."""
        unscaled = cls(names, reach, np.ones((2, len(names)), np.float32), constants)
        values = np.concatenate([unscaled._resampled(take) for take in takes])
        scale = np.sqrt(known_mean(values**2, 0))
        spatial = np.isin(names, [name for take in takes for name in take.names[: take.spatial]])
        if spatial.any():
            scale[:, spatial] = np.sqrt(scale[:, spatial] * scale[:, spatial].mean(1)[:, None])
        return cls(names, reach, np.where(scale > 0, scale, 1), constants)

    @property
    def rate(self) -> float:
        """Steps a second."""
        return self.constants.steps_per_reach / self.reach

    def track(self, take: Signals) -> Track:
        """A take in this view."""
        values = self._resampled(take) * (self.constants.compression / self.scale)
        return Track(np.arcsinh(values), self.rate)

    def stretches(self, track: Track, seconds: ArrayLike, stretch: float = 1.0) -> Floats:
        """(moments, samples, 2, names) the motion round each moment."""
        values = track.at(np.asarray(seconds)[:, None] + SAMPLES * (self.reach * stretch))
        return values - self.constants.posture_removed * known_mean(values, 1, keepdims=True)

    def _resampled(self, take: Signals) -> Floats:
        track = track_of(take, self.names, self.reach / 9, 2)
        return track.at(
            np.arange(int((len(take.values) - 1) / take.fps * self.rate) + 1) / self.rate
        )


class Matcher(NamedTuple):
    """Stretches round events of one kind.

    Attributes:
        templates: (templates, samples, 2, names).
        weights: (2, names) how far each signal does the same at every event.
        neighbors: how many of the nearest templates have a say.
    """

    view: View
    templates: Floats
    weights: Floats
    neighbors: int

    @classmethod
    def of(cls, view: View, templates: Floats, neighbors: int) -> "Matcher":
        """Weigh the signals by how well the templates agree on them."""
        mean = known_mean(templates, 0)
        weights = (mean**2).mean(axis=0) / np.maximum(known_mean(templates**2, (0, 1)), 1e-12)
        templates = np.where(np.isnan(templates), mean, templates)
        return cls(view, templates, weights.clip(0, 1) ** 2, min(neighbors, len(templates)))

    def peaks(self, track: Track) -> tuple[Floats, Floats]:
        """The times at which a take is most like the templates, in seconds, and the likenesses."""
        constants = self.view.constants
        steps = np.arange(-_OVERHANG, len(track.values) + _OVERHANG)
        if self._shared_with(track) < constants.min_shared:
            return np.zeros(0), np.zeros(0)
        blocks = np.split(steps, range(_BLOCK, len(steps), _BLOCK))
        likeness = np.concatenate([self._along(track, block) for block in blocks])
        apart = constants.min_apart * constants.steps_per_reach
        at = find_peaks(likeness, height=constants.considered, distance=apart)[0]
        return steps[at] / track.rate, likeness[at].astype(float)

    def likeness(self, stretches: Floats) -> Floats:
        """(stretches,) the likeness of each to its nearest templates."""
        return self._of_nearest(likenesses(stretches, self.templates, self.weights))

    def _shared_with(self, track: Track) -> float:
        energy = (self.templates**2).mean(axis=(0, 1)) * self.weights
        return float(energy[~np.isnan(track.values).all(axis=0)].sum() / (energy.sum() + 1e-12))

    def _along(self, track: Track, steps: np.ndarray) -> Floats:
        """As `likeness` at these steps, without cutting out a stretch for each."""
        constants, count = self.view.constants, len(steps)
        reach = constants.steps_per_reach
        rows = np.arange(steps[0] - reach, steps[-1] + reach + 1)
        values = track.values[rows.clip(0, len(track.values) - 1)].reshape(len(rows), -1)
        unknown = np.isnan(values)
        present = ~unknown.all(axis=0)
        seen = (rows >= 0) & (rows < len(track.values))
        seen &= 2 * (~unknown).sum(axis=1) > present.sum()
        root = np.sqrt(self.weights.ravel()[present])
        values = np.where(unknown | ~seen[:, None], 0, values)[:, present] * root
        templates = self.templates.reshape(*self.templates.shape[:2], -1)[:, :, present] * root
        shifts = [slice(at, at + count) for at in np.rint((SAMPLES + 1) * reach).astype(int)]
        is_seen = np.column_stack([seen[shift] for shift in shifts]).astype(np.float32)
        samples, removed = np.maximum(is_seen.sum(axis=1), 1), constants.posture_removed
        total = sum(values[shift] for shift in shifts)
        products = sum(values[shift] @ templates[:, at].T for at, shift in enumerate(shifts))
        posture = total * (removed / samples[:, None])
        products -= posture @ templates.sum(axis=1).T
        for at, unseen in enumerate(is_seen.T == 0):
            products[unseen] += posture[unseen] @ templates[:, at].T
        squares = np.einsum("ij,ij->i", values, values)
        own = sum(squares[shift] for shift in shifts)
        own -= (2 - removed) * removed * np.einsum("ij,ij->i", total, total) / samples
        energies = np.einsum("ijk,ijk->ij", templates, templates)
        floor = constants.quiet**2 * np.median(energies.sum(axis=1))
        norms = np.sqrt((own[:, None] + floor) * (is_seen @ energies.T) / (1 + constants.quiet**2))
        likeness = self._of_nearest(np.where(norms > 1e-6, products / np.maximum(norms, 1e-6), 0))
        return np.where(samples >= len(SAMPLES) // 2, likeness, 0)

    def _of_nearest(self, likeness: Floats) -> Floats:
        return np.sort(likeness, axis=1)[:, -self.neighbors :].mean(axis=1)


def likenesses(first: Floats, second: Floats, weights: Floats | float = 1.0) -> Floats:
    """(first, second) cosines between stretches, over what both have."""
    a, b = ((each * np.sqrt(weights)).reshape(len(each), -1) for each in (first, second))
    has_a, has_b = (~np.isnan(a)).astype(np.float32), (~np.isnan(b)).astype(np.float32)
    a, b = np.nan_to_num(a), np.nan_to_num(b)
    return a @ b.T / np.maximum(np.sqrt((a**2 @ has_b.T) * (has_a @ (b**2).T)), 1e-9)


def reach_at(take: Signals, seconds: float, constants: Constants) -> float:
    """How long the motion round a moment takes to change, in seconds."""
    usual, frame = constants.reach_seconds, round(seconds * take.fps)
    half = int(4 * usual * take.fps) + 2
    values = take.values[max(frame - 3 * half, 0) : frame + 3 * half]
    values = np.nan_to_num(values - known_mean(values, 0))
    if len(values) < 8:
        return usual
    values[:, take.spatial :] /= np.maximum(values[:, take.spatial :].std(axis=0), 1e-12)
    values = values[:, : take.spatial or None]
    middle = min(frame, 3 * half)
    near = slice(max(middle - half, 0), middle + half)
    period = _period(gaussian_filter1d(values, 0.01 * take.fps, axis=0)[near])
    if 0 < (fast := period / take.fps / 2.5) < usual:
        return fast
    smooth = gaussian_filter1d(values, usual / 5 * take.fps, axis=0, mode="nearest")[near]
    speed = np.square(np.diff(smooth, axis=0) * take.fps).mean(axis=0).sum()
    changing = 1.6 * np.sqrt(smooth.var(axis=0).sum() / max(speed, 1e-18))
    return float(np.clip(changing, usual, constants.max_reach_seconds))


def _period(values: Floats) -> int:
    """The fewest frames after which a stretch clearly comes round again, or 0."""
    values, count = values - values.mean(axis=0), len(values)
    power = (np.abs(np.fft.rfft(values, 2 * count, axis=0)) ** 2).sum(axis=1)
    alike = np.fft.irfft(power)[: count // 2] / (count - np.arange(count // 2))
    peaks = find_peaks(alike / max(alike[0], 1e-18), height=0.6, prominence=0.5)[0]
    return int(peaks[0]) if len(peaks) else 0
