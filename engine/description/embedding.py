"""From a take's moments to a few numbers a step, in which alike moments lie close together."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from engine.description.descriptors import Scaling, Window, descriptor_rows, local_motion
from engine.description.moments import Moments
from engine.description.rests import activity, inside_rests
from mocap_io.preprocess.column_rules import ColumnRule
from mocap_io.utils.arrays import Bools, Floats


class View(NamedTuple):
    """A linear map of the descriptors at one time scale, and then onto the unit sphere.

    Attributes:
        center: (descriptors,) subtracted first.
        weights: (descriptors, dimensions).
        softening: see `toward_sphere`.
    """

    window: Window
    center: Floats
    weights: Floats
    softening: float

    def apply(self, rows: Floats) -> Floats:
        """(steps, dimensions) from the (steps, descriptors) rows at this view's time scale."""
        center, weights = self.center.astype(np.float32), self.weights.astype(np.float32)
        return toward_sphere((rows - center) @ weights, self.softening)


def toward_sphere(points: Floats, softening: float) -> Floats:
    """Divide each point by its length plus `softening`, which spares those near the origin.

    The direction from the mean says which action it is, and the distance mostly how vigorous.
    """
    lengths = np.sqrt(np.einsum("ij,ij->i", points, points))[:, None]
    return points / (lengths + np.float32(softening))


def on_sphere(points: Floats, share: float) -> Floats:
    """The points moved toward the unit sphere, softened by this share of their mean length."""
    return toward_sphere(points, share * float(np.linalg.norm(points, axis=1).mean()) + 1e-3)


class Limits(NamedTuple):
    """What is ordinary in a set of takes. See `outliers` and `rests` for each."""

    wild_gap: float
    size: float
    odd_size: float
    still: float
    edge: int
    clip: Floats
    spread: Floats

    def resting(self, take: Moments) -> Bools:
        """(steps,) true inside long rests, away from their ends."""
        return inside_rests(take, activity(take, self.spread, self.edge), self.still, self.edge)


@dataclass(frozen=True, eq=False)
class Embedding:
    """What was learnt from a set of takes about how to describe a moment of motion.

    Attributes:
        rules: for columns that are angles, quaternions or places.
        views: a coarse one that tells actions apart, and a fine one that places boundaries.
        typical_duration: seconds that a behaviour tends to last.
        limits: None in a transform stored without them, to which everything is ordinary.
    """

    rules: tuple[ColumnRule, ...]
    scaling: Scaling
    views: tuple[View, ...]
    typical_duration: float
    limits: Limits | None = None

    @property
    def coarse_size(self) -> int:
        """How many of the first columns belong to the coarse view."""
        return self.views[0].weights.shape[1]

    def apply(self, take: Moments) -> Floats:
        """(steps, dimensions): the views side by side."""
        parts = []
        for view in self.views:
            local = local_motion(take, self.scaling, view.window.steps)
            parts.append(view.apply(descriptor_rows(local, view.window)))
        return np.hstack(parts)

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> Self:
        """Read what `dataclasses.asdict` gave, after it has been through JSON."""
        rules = tuple(
            ColumnRule(str(kind), tuple(map(int, columns)), float(period), float(reference))
            for kind, columns, period, reference in stored["rules"]
        )
        views = tuple(
            View(Window(float(steps), *map(_floats, sizes)), _floats(c), _floats(w), float(soft))
            for (steps, *sizes), c, w, soft in stored["views"]
        )
        if not views or not all(0 < view.window.steps < 1e5 for view in views):
            raise ValueError("an impossible time scale")
        scaling = Scaling(*map(_floats, stored["scaling"]))
        limits = None
        if stored.get("limits"):
            *numbers, edge, clip, spread = stored["limits"]
            limits = Limits._make([*map(float, numbers), int(edge), _floats(clip), _floats(spread)])
        return cls(rules, scaling, views, float(stored["typical_duration"]), limits)


def _floats(values: object) -> Floats:
    return np.array(values, float)
