"""The transform that describes a take: signals, their moments in steps, and their embedding."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from engine.description.embedding import Embedding
from engine.description.moments import Moments, moments_of
from engine.description.outliers import clipped, in_usual_units, without_wild_values
from engine.description.signals import SPATIAL_KINDS, require_signals, signals_of
from mocap_io.lazy_recording import with_fields
from mocap_io.preprocess.channel_values import Selection
from mocap_io.preprocess.column_rules import ColumnRule
from mocap_io.preprocess.downsample import step_edges
from mocap_io.preprocess.transform import Series, Transform
from mocap_io.recording import Recording

WILD = "wild values, far beyond all the others, are passed over."
ODD = "far from the other takes, with values about {:g} times theirs, so rescaled. Check the units."
SLOW = "far fewer frames a second than the other takes, so not learnt from, and labelled roughly."


@dataclass(frozen=True, eq=False, kw_only=True)
class EmbeddingTransform(Transform):
    """A transform that centres and weights an embedding of the channels in place of them.

    Attributes:
        slow: the takes with fewer frames a second than the rate, each frame of which is a step.
    """

    embedding: Embedding = field(repr=False)
    slow: tuple[str, ...] = ()

    @property
    def typical_duration(self) -> float:
        """Seconds that a behaviour tends to last."""
        return self.embedding.typical_duration

    def apply(self, recording: Recording) -> Series:
        """Turn a take into steps, or raise `InputError` if it lacks what that needs."""
        self.check(recording)
        gap = self.embedding.limits.wild_gap if self.embedding.limits else np.inf
        take, is_wild = mended(recording, self.selection, gap)
        moments = measure(take, self.selection, self.embedding.rules, self.rate)
        return self.embed(recording, moments, is_wild)

    def check(self, recording: Recording) -> None:
        """Raise the `InputError` that `apply` would. Gaps are bridged, so the names decide."""
        if recording.name not in self.slow:
            self._check_rate(recording)
        require_signals(recording, self.selection)

    def embed(self, recording: Recording, moments: Moments, is_wild: bool) -> Series:
        """As `apply`, for a take that is already `mended` and measured."""
        notes, ordinary = [WILD] * is_wild + [SLOW] * (recording.name in self.slow), moments.known
        if limits := self.embedding.limits:
            moments, unit = in_usual_units(moments, limits.size, limits.odd_size)
            notes += [ODD.format(unit)] * (unit != 1)
            moments = clipped(moments, limits.clip)
            ordinary = ordinary & ~limits.resting(moments) & (SLOW not in notes)
        embedded, scaling = self.embedding.apply(moments), self.embedding.scaling
        assert self.center is not None
        values = ((embedded - self.center) @ self.weights).astype(np.float32)
        features = np.nan_to_num((moments.mean - scaling.center) / scaling.spread)
        features = features.astype(np.float32)
        values[~moments.known] = features[~moments.known] = np.nan
        edges = step_edges(recording.frames, recording.fps, self.rate)
        rest = embedded, ordinary, tuple(notes)
        return Series(recording.name, recording.fps, edges, values, features, *rest)

    def blank(self, recording: Recording) -> Series:
        """A series that is one long gap, for a take that is not analysed."""
        series = super().blank(recording)
        shape = len(series.values), len(self.weights)
        zeros = np.broadcast_to(np.float32(0), shape)
        return replace(series, embedded=zeros, ordinary=np.zeros(len(zeros), bool))

    @classmethod
    def _inputs(cls, stored: dict[str, Any]) -> tuple[int, dict[str, Any]]:
        embedding = Embedding.from_stored(stored["embedding"])
        fields = {"embedding": embedding, "slow": tuple(map(str, stored.get("slow", ())))}
        return sum(view.weights.shape[1] for view in embedding.views), fields


def mended(take: Recording, selection: Selection, gap: float) -> tuple[Recording, bool]:
    """The take `without_wild_values` in the points or columns in use, and whether it had any."""
    # A column may be an angle that wraps, or part of a quaternion that changes its sign.
    name, tame = "columns", 361.0
    if selection.kind in SPATIAL_KINDS:  # a point that jumps within the scene is merely a spike
        sample = np.nan_to_num(np.abs(take.points[:: -(-take.frames // 50)]))
        name, tame = "points", 10 * float(np.quantile(sample, 0.9))
    values, frames = without_wild_values(getattr(take, name), take.fps, gap, tame)
    return (with_fields(take, **{name: values}), True) if frames.any() else (take, False)


def measure(
    take: Recording, selection: Selection, rules: Sequence[ColumnRule], rate: float
) -> Moments:
    """A take's signals, averaged into steps."""
    edges = step_edges(take.frames, take.fps, rate)
    return moments_of(signals_of(take, selection, rules), take.fps, edges)


def load_transform(text: str) -> Transform:
    """Read the `to_json` of either kind of transform, or raise `InputError`."""
    try:
        has_embedding = bool(json.loads(text).get("embedding"))
    except (AttributeError, TypeError, ValueError):
        has_embedding = False  # `from_json` says what is wrong
    return (EmbeddingTransform if has_embedding else Transform).from_json(text)
