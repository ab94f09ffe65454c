"""The transform that describes a take: signals, their moments in steps, and their embedding."""

import json
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from engine.description.embedding import Embedding
from engine.description.moments import Moments, moments_of
from engine.description.signals import require_signals, signals_of
from mocap_io.preprocess.downsample import step_edges
from mocap_io.preprocess.transform import Series, Transform
from mocap_io.recording import Recording


@dataclass(frozen=True, eq=False, kw_only=True)
class EmbeddingTransform(Transform):
    """A transform that centres and weights an embedding of the channels in place of them."""

    embedding: Embedding = field(repr=False)

    @property
    def typical_duration(self) -> float:
        """Seconds that a behaviour tends to last."""
        return self.embedding.typical_duration

    def apply(self, recording: Recording) -> Series:
        """Turn a take into steps, or raise `InputError` if it lacks what that needs."""
        self._check_rate(recording)
        edges = step_edges(recording.frames, recording.fps, self.rate)
        signals = signals_of(recording, self.selection, self.embedding.rules)
        return self.embed(recording, moments_of(signals, recording.fps, edges))

    def check(self, recording: Recording) -> None:
        """Raise the `InputError` that `apply` would. Gaps are bridged, so the names decide."""
        self._check_rate(recording)
        require_signals(recording, self.selection)

    def embed(self, recording: Recording, moments: Moments) -> Series:
        """As `apply`, for a take whose moments are already measured."""
        embedded, scaling = self.embedding.apply(moments), self.embedding.scaling
        values = ((embedded - self.center) @ self.weights).astype(np.float32)
        features = np.nan_to_num((moments.mean - scaling.center) / scaling.spread)
        features = features.astype(np.float32)
        values[~moments.known] = features[~moments.known] = np.nan
        edges = step_edges(recording.frames, recording.fps, self.rate)
        return Series(recording.name, recording.fps, edges, values, features, embedded)

    def blank(self, recording: Recording) -> Series:
        """A series that is one long gap, for a take that is not analysed."""
        series = super().blank(recording)
        shape = len(series.values), len(self.weights)
        return replace(series, embedded=np.broadcast_to(np.float32(0), shape))

    @classmethod
    def _inputs(cls, stored: dict[str, Any]) -> tuple[int, dict[str, Any]]:
        embedding = Embedding.from_stored(stored["embedding"])
        return sum(view.weights.shape[1] for view in embedding.views), {"embedding": embedding}


def load_transform(text: str) -> Transform:
    """Read the `to_json` of either kind of transform, or raise `InputError`."""
    try:
        has_embedding = bool(json.loads(text).get("embedding"))
    except (AttributeError, TypeError, ValueError):
        has_embedding = False  # `from_json` says what is wrong
    return (EmbeddingTransform if has_embedding else Transform).from_json(text)
