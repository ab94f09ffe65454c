"""The takes as the summary sees them: every known step's posture, end to end."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.description.signals import SPATIAL_KINDS
from mocap_io.preprocess.transform import Series, Transform
from mocap_io.utils.arrays import Bools, Floats, Ints


class Motion(NamedTuple):
    """`known` has a flag for every step. The rest leave out the steps in gaps."""

    known: Bools
    postures: Floats  # (steps, channels), before they are reduced for the model
    velocities: Floats  # the same shape, in change a second
    takes: Ints


def motion_of(series: Sequence[Series], transform: Transform, part: Bools | None = None) -> Motion:
    """Lay the takes' known steps end to end.

    Args:
        series: the takes.
        transform: what made them.
        part: the known steps to keep, if not all.
    """
    known = np.concatenate([~np.isnan(take.values[:, 0]) for take in series])
    known = known if part is None else part
    takes = np.repeat(np.arange(len(series)), [len(take.values) for take in series])[known]
    breaks = (np.diff(takes, prepend=-1) != 0) | (np.diff(np.flatnonzero(known), prepend=0) > 1)
    kept = np.split(known, np.cumsum([len(take.values) for take in series[:-1]], dtype=int))
    parts = [take.features[own] for take, own in zip(series, kept, strict=True)]
    postures = np.concatenate(parts, dtype=float)
    if not (transform.typical_duration or transform.channels in SPATIAL_KINDS):
        # Columns may be in any units, so each gets unit variance.
        spread, size = postures.std(axis=0), np.abs(postures).max(axis=0)
        postures /= np.where(spread > 1e-11 + 1e-12 * size, spread, np.inf)
    velocities = np.diff(postures, axis=0, prepend=postures[:1])
    velocities *= transform.rate * ~breaks[:, None]
    return Motion(known, postures, velocities, takes)


def steps_by_label(labels: Ints) -> list[Ints]:
    """For each label from 0 up, its steps in order."""
    return np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])
