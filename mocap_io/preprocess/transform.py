"""Takes to the series that the model sees, in a way that can be stored and applied again."""

import json
import statistics
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Self

import numpy as np

from mocap_io.errors import InputError
from mocap_io.preprocess.channel_values import Selection, channel_features
from mocap_io.preprocess.downsample import step_edges
from mocap_io.preprocess.select_channels import select_for_most
from mocap_io.recording import Recording
from mocap_io.utils import limits
from mocap_io.utils.arrays import Bools, Floats, Ints, with_fixed_signs
from mocap_io.utils.names import is_unnamed, listed

COMPONENTS = 8
_MAX_UNREDUCED_COLUMNS = 12


@dataclass(frozen=True, eq=False)
class Series:
    """One take in steps.

    Attributes:
        edges: (steps + 1,) the source frame, from 0, at which each step starts.
        values: (steps, d) what the model sees; a row of NaN in a long gap.
        features: (steps, m) the block-averaged channels, before centring, reducing and scaling.
        embedded: (steps, e) the description of motion, if the transform makes one.
        ordinary: (steps,) then true for steps to learn from: not in a gap, long rest or slow take.
        notes: what is odd about the take.
    """

    name: str
    fps: float
    edges: Ints = field(repr=False)
    values: Floats = field(repr=False)
    features: Floats = field(repr=False)
    embedded: Floats | None = field(default=None, repr=False)
    ordinary: Bools | None = field(default=None, repr=False)
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Transform:
    """What was fitted to a set of takes, and can be applied to them or to new ones.

    Attributes:
        names: the model's columns.
        center: (m,) subtracted from the features; None to subtract each take's own mean.
        weights: (m, d) from centred features to the model's columns.
        left_out: the takes that could not be analysed as the others were.
    """

    selection: Selection
    rate: float
    names: tuple[str, ...]
    center: Floats | None = field(repr=False)
    weights: Floats = field(repr=False)
    notes: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()

    @property
    def channels(self) -> str:
        """The set in use, which is not the one asked for if the takes cannot give that."""
        return self.selection.kind

    @property
    def feature_names(self) -> tuple[str, ...]:
        """The columns of a series' `features`."""
        return self.selection.names

    @property
    def typical_duration(self) -> float | None:
        """Seconds that a behaviour tends to last, if the transform describes motion."""
        return None

    def apply(self, recording: Recording) -> Series:
        """Turn a take into steps, or raise `InputError` if it lacks what that needs."""
        self._check_rate(recording)
        edges, features = _in_steps(recording, self.selection, self.rate)
        center = _frame_mean(features, edges) if self.center is None else self.center
        values = np.nan_to_num(features - center) @ self.weights
        values[np.isnan(features[:, 0])] = np.nan
        return Series(recording.name, recording.fps, edges, values, features)

    def check(self, recording: Recording) -> None:
        """Raise the `InputError` that `apply` would, if any, at less cost."""
        self.apply(recording)

    def _check_rate(self, recording: Recording) -> None:
        if recording.fps < 0.99 * self.rate:
            raise InputError(
                f"{recording.name}: its {recording.fps:g} frames a second are fewer than the "
                f"analysis rate of {self.rate:g}. Fit again with this take or a lower rate."
            )

    def blank(self, recording: Recording) -> Series:
        """A series that is one long gap, for a take that is not analysed."""
        edges = step_edges(recording.frames, recording.fps, self.rate)
        values, features = (
            np.broadcast_to(np.float32(np.nan), (len(edges) - 1, len(names)))
            for names in (self.names, self.feature_names)
        )
        return Series(recording.name, recording.fps, edges, values, features)

    def series_of(self, recording: Recording) -> Series:
        """As `apply`, but `blank` for a take that was left out when this was fitted."""
        return self.blank(recording) if recording.name in self.left_out else self.apply(recording)

    def to_json(self) -> str:
        """Everything that `from_json` needs to make the same transform."""
        return json.dumps(asdict(self), default=np.ndarray.tolist)

    @classmethod
    def from_json(cls, text: str) -> Self:
        """Read the text of `to_json`, or raise `InputError`."""
        try:
            stored = json.loads(text)
            kind = str(stored["selection"].pop("kind"))
            lists = {key: tuple(map(str, names)) for key, names in stored["selection"].items()}
            selection, names = Selection(kind, **lists), tuple(map(str, stored["names"]))
            center, (size, others) = stored["center"], cls._inputs(stored)
            return cls(
                selection,
                _checked_rate(float(stored["rate"])),
                names,
                None if center is None else np.array(center, float).reshape(size),
                np.array(stored["weights"], float).reshape(size, len(names)),
                tuple(map(str, stored["notes"])),
                tuple(map(str, stored.get("left_out", ()))),
                **others,
            )
        except (AttributeError, LookupError, TypeError, ValueError):
            raise InputError("The stored channels are damaged. Fit the takes again.") from None

    @classmethod
    def _inputs(cls, stored: dict[str, Any]) -> tuple[int, dict[str, Any]]:
        """How many columns are centred and weighted, and the fields that a subclass adds."""
        return len(stored["selection"]["names"]), {}


def fit_transform(
    recordings: Sequence[Recording],
    channels: str = "joints12",
    rate: float = 10.0,
    scale: bool = True,
) -> Transform:
    """Fit a transform that averages the channels over each step, as an autoregression needs.

    `body` and general channels are centred over all takes and reduced to principal components.
    The rest are centred take by take, as in the paper. With `scale`, channels that add nothing
    are left out, and first differences get unit variance.
    """
    selection, recordings, left_out, rate = choose_channels(recordings, channels, rate, False)
    notes = list(selection.notes)
    takes = [_in_steps(recording, selection, rate) for recording in recordings]
    features = [values for _, values in takes]
    is_spatial = selection.kind in ("body", "general", "group")
    center = None
    if is_spatial or channels == "body":
        center = np.nanmean(np.concatenate(features), axis=0)
    centered = [f - (_frame_mean(f, edges) if center is None else center) for edges, f in takes]
    pooled = np.concatenate(centered)
    pooled = pooled[~np.isnan(pooled[:, 0])]
    covariance = pooled.T @ pooled / len(pooled)

    names, weights = selection.names, np.eye(len(selection.names))
    if not is_spatial and scale:
        sizes = np.max([np.nanmax(np.abs(values), axis=0) for values in features], axis=0)
        kept = _informative(covariance, sizes)
        if dropped := [name for at, name in enumerate(names) if at not in kept]:
            notes.append(f"Left out, as they are constant or repeat others: {listed(dropped)}.")
        names, weights = tuple(names[at] for at in kept), weights[:, kept]
    if is_spatial or (channels == "body" and scale and len(names) > _MAX_UNREDUCED_COLUMNS):
        if not is_spatial:  # Columns may be in any units.
            weights = weights / np.sqrt(np.diag(covariance) @ weights).clip(1e-300)
            notes.append(f"The {len(names)} columns are reduced to their principal components.")
        weights = weights @ _principal_axes(weights.T @ covariance @ weights)
        names = tuple(f"pc{number}" for number in range(1, weights.shape[1] + 1))
    if scale:
        weights = weights / _step_deviation([values @ weights for values in centered])
    selection = replace(selection, notes=())
    return Transform(selection, float(rate), names, center, weights, tuple(notes), left_out)


def choose_channels(
    recordings: Sequence[Recording],
    channels: str,
    rate: float,
    bridges_gaps: bool = True,
    ignores_slow: bool = False,
) -> tuple[Selection, list[Recording], tuple[str, ...], float]:
    """Settle the channels and the analysis rate. See `select_channels` for `bridges_gaps`.

    The rate is lowered to the slowest take's. With `ignores_slow`, a take with under half of both
    that rate and the median frame rate does not count.

    Returns:
        The selection with its notes, the takes that it suits, the others' names, and the rate.
    """
    selection, usable = select_for_most(recordings, channels, bridges_gaps)
    kept = {take.name for take in usable}
    left_out = tuple(take.name for take in recordings if take.name not in kept)
    if selection.kind == "general":
        selection = replace(selection, notes=(*selection.notes, *_lacking_notes(usable)))
    least = min(rate, statistics.median_high(take.fps for take in usable)) / 2 * ignores_slow
    slowest = min((take for take in usable if not take.fps < least), key=lambda take: take.fps)
    if _checked_rate(rate) > slowest.fps:
        rate = slowest.fps
        note = f"The analysis rate is lowered to {rate:g}, the frame rate of {slowest.name}."
        selection = replace(selection, notes=(*selection.notes, note))
    return selection, usable, left_out, float(rate)


def _lacking_notes(takes: Sequence[Recording]) -> list[str]:
    """Name the points that most takes have, but that go unused because some lack them."""
    counts = Counter(name for take in takes for name in take.point_names if not is_unnamed(name))
    lost = [name for name, count in counts.items() if len(takes) / 2 <= count < len(takes)]
    lacking = [take.name for take in takes if not set(lost) <= set(take.point_names)]
    note = f"No take is analysed with {listed(lost, 12)}, for lack of them in {listed(lacking, 3)}."
    return [note] if lost else []


def _checked_rate(rate: float) -> float:
    if not limits.is_rate(rate):
        raise InputError(f"{rate:g} is not an analysis rate. Give steps a second, such as 10.")
    return rate


def _in_steps(recording: Recording, selection: Selection, rate: float) -> tuple[Ints, Floats]:
    edges = step_edges(recording.frames, recording.fps, rate)
    features = channel_features(recording, selection, edges)
    missing = ~np.isfinite(features)
    if missing.any(axis=1).all():
        worst = selection.names[int(missing.sum(axis=0).argmax())]
        raise InputError(
            f"{recording.name}: gaps, most of all in {worst}, leave no moment with every channel. "
            "Leave the take out, or choose other channels."
        )
    features[missing.any(axis=1)] = np.nan
    return edges, features


def _frame_mean(features: Floats, edges: Ints) -> Floats:
    """The mean over frames, to which a short last step adds less than the others."""
    known = ~np.isnan(features[:, 0])
    return np.average(features[known], axis=0, weights=np.diff(edges)[known])


def _informative(covariance: Floats, sizes: Floats) -> list[int]:
    """Channels that vary by more than rounding, and are no multiple of an earlier one."""
    spread = np.sqrt(np.diag(covariance))
    kept: list[int] = []
    for index in np.flatnonzero(spread > 1e-11 + 1e-12 * sizes):
        correlations = covariance[index, kept] / (spread[index] * spread[kept])
        if (np.abs(correlations) < 1 - 1e-10).all():
            kept.append(int(index))
    return kept or [0]


def _principal_axes(covariance: Floats) -> Floats:
    variances, axes = np.linalg.eigh(covariance)
    count = np.clip((variances > max(1e-9 * variances[-1], 1e-12)).sum(), 1, COMPONENTS)
    return with_fixed_signs(axes[:, ::-1][:, :count])


def _step_deviation(takes: list[Floats]) -> Floats:
    """The standard deviation of first differences, taken within takes and pooled."""
    steps = np.concatenate([np.diff(values, axis=0) for values in takes])
    steps = steps[~np.isnan(steps[:, 0])]
    spread = np.nanstd(np.concatenate(takes), axis=0)
    deviation = steps.std(axis=0) if len(steps) else np.zeros_like(spread)
    # A ramp's differences do not vary, and a still take's are rounding errors.
    deviation = np.where(deviation > 1e-6 * spread, deviation, spread)
    return np.where(deviation > 1e-13, deviation, 1.0)
