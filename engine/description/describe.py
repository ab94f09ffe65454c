"""Learn a description of motion from a set of takes, without labels."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.description import descriptors
from engine.description.description import Description
from engine.description.directions import (
    Steps,
    refined_contrast,
    slow_contrast,
    softening_for,
    take_nuisance,
)
from engine.description.embedding import Embedding, View
from engine.description.moments import Moments, moments_of
from engine.description.signals import SPATIAL_KINDS, plan_signals, signals_of
from engine.description.time_scale import typical_steps
from engine.description.transform import EmbeddingTransform
from engine.utils.blas import one_blas_thread
from mocap_io.errors import InputError
from mocap_io.preprocess.column_rules import ColumnRule
from mocap_io.preprocess.downsample import step_edges
from mocap_io.preprocess.transform import choose_channels
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Floats, Ints
from mocap_io.utils.names import listed

DEFAULT_CHANNELS = "body"
MAX_LEARNING_STEPS = 24_000  # more would cost time and change little
COARSE_SIZE, FINE_SIZE = 12, 28  # dimensions
# Seconds, at ten steps a second or more. A window is its Gaussian's standard deviation.
TRIAL_WINDOW, FINE_WINDOW, MAX_WINDOW = 0.35, 0.12, 1.0
TRIAL_DURATION = 2.8  # the typical duration for which the trial window is also the coarse one
SHORT_DURATION = 1.9  # under which it is estimated again, with half the trial window
WINDOW_GROWTH = 0.7  # the power by which the coarse window follows the typical duration
LAG = 1.7  # windows


class _Described(NamedTuple):
    """Descriptors at one time scale, and how they were centred and weighted."""

    steps: Steps
    window: descriptors.Window
    center: Floats
    weights: Floats

    @property
    def lag(self) -> int:
        return max(round(LAG * self.window.steps), 1)

    def view(self, directions: Floats) -> View:
        softening = softening_for(self.steps.rows @ directions)
        return View(self.window, self.center, self.weights[:, None] * directions, softening)


@one_blas_thread()
def describe(
    recordings: Sequence[Recording],
    channels: str | None = None,
    rate: float = 10.0,
    typical_duration: float | None = None,
) -> Description:
    """Describe every step of these takes. The result depends on no seed.

    Args:
        recordings: the takes. One that cannot be analysed as the others are is one long gap.
        channels: as in `Settings`.
        rate: steps a second.
        typical_duration: seconds that a behaviour tends to last; by default, from the data.
    """
    transform, measured = learn_transform(recordings, channels, rate, typical_duration)
    series = (
        transform.embed(take, measured[take.name])
        if take.name in measured
        else transform.series_of(take)
        for take in recordings
    )
    choices = channels or DEFAULT_CHANNELS, rate, typical_duration
    return Description(tuple(series), transform, choices)


@one_blas_thread()
def learn_transform(
    recordings: Sequence[Recording],
    channels: str | None = None,
    rate: float = 10.0,
    typical_duration: float | None = None,
) -> tuple[EmbeddingTransform, dict[str, Moments]]:
    """Learn the transform that `describe` applies, from a bounded part of the takes.

    Returns:
        The transform, and the moments of the takes that were measured for it, by name.
    """
    chosen = choose_channels(recordings, channels or DEFAULT_CHANNELS, rate)
    selection, usable, left_out, rate = chosen
    usable = spread_takes(usable, MAX_LEARNING_STEPS / rate)
    selection, rules = plan_signals(usable, selection)
    measured = {
        take.name: moments_of(
            signals_of(take, selection, rules), take.fps, step_edges(take.frames, take.fps, rate)
        )
        for take in usable
    }
    takes = [take for take in _shortened(list(measured.values())) if take.known.any()]
    if not takes:
        raise InputError(
            f"{listed(list(measured), 3)}: gaps leave no moment with most of the channels. "
            "Choose other channels."
        )
    same_unit = selection.kind in SPATIAL_KINDS
    embedding, coarse = _learn_embedding(takes, rules, same_unit, rate, typical_duration)
    size, total = embedding.coarse_size, sum(view.weights.shape[1] for view in embedding.views)
    transform = EmbeddingTransform(
        replace(selection, notes=()),
        rate,
        names=tuple(f"feature {number}" for number in range(1, size + 1)),
        center=np.pad(coarse.mean(axis=0, dtype=float), (0, total - size)),
        weights=np.eye(total, size) / np.sqrt(coarse.var(axis=0, dtype=float).sum() + 1e-3),
        notes=selection.notes,
        embedding=embedding,
        left_out=left_out,
    )
    return transform, measured


def spread_takes(recordings: Sequence[Recording], seconds: float) -> list[Recording]:
    """Takes that last about this long in all, and at least eight, in their order."""
    order = spread_order(len(recordings))
    total = np.cumsum([recordings[index].seconds for index in order])
    count = max(int(np.searchsorted(total, seconds)) + 1, 8)
    return [recordings[index] for index in np.sort(order[:count])]


def spread_order(count: int) -> Ints:
    """The numbers below `count`, in an order whose first few are always spread over them all.

    It uses the golden ratio, as a fixed stride could hit one trial of every performer.
    """
    return np.argsort(np.arange(count) * (np.sqrt(5) - 1) / 2 % 1)


def _learn_embedding(
    takes: Sequence[Moments],
    rules: Sequence[ColumnRule],
    same_unit: bool,
    rate: float,
    duration: float | None,
) -> tuple[Embedding, Floats]:
    """The embedding, and the coarse view of the steps that it was learnt from."""
    scaling = descriptors.fit_scaling(takes, same_unit)
    second = max(rate, 10.0)  # in steps; at lower rates, the time scales stretch with the step
    trial = _describe_at(takes, scaling, TRIAL_WINDOW * second)
    nuisance = take_nuisance(trial.steps, round(second)) if len(takes) > 1 else 0.0
    if duration is None:
        found = typical_steps(trial.steps, trial.lag, nuisance, penalty=0.4 * second)
        if found < SHORT_DURATION * second:  # the window may have blurred shorter actions together
            finer = _describe_at(takes, scaling, TRIAL_WINDOW * second / 2)
            found = typical_steps(finer.steps, finer.lag, nuisance, penalty=0.25 * second)
        duration = found / rate
    typical = max(duration * rate, 1.0)
    segments = len(trial.steps.rows) / typical

    width = TRIAL_WINDOW * (typical / second / TRIAL_DURATION) ** WINDOW_GROWTH
    coarse = _describe_at(takes, scaling, float(np.clip(width, FINE_WINDOW, MAX_WINDOW)) * second)
    first = slow_contrast(coarse.steps, coarse.lag, nuisance, segments)
    directions = refined_contrast(coarse.steps, first, coarse.lag, typical).directions(COARSE_SIZE)
    fine = _describe_at(takes, scaling, FINE_WINDOW * second)
    views = (
        coarse.view(directions),
        fine.view(slow_contrast(fine.steps, fine.lag, nuisance, segments).directions(FINE_SIZE)),
    )
    points = views[0].apply(coarse.steps.rows / coarse.weights + coarse.center)
    return Embedding(tuple(rules), scaling, views, float(duration)), points


def _describe_at(
    takes: Sequence[Moments], scaling: descriptors.Scaling, steps: float
) -> _Described:
    local = [descriptors.local_motion(take, scaling, steps) for take in takes]
    window = descriptors.fit_window(local, steps)
    known = np.concatenate([take.known for take in takes])
    rows = np.concatenate([descriptors.descriptor_rows(each, window) for each in local])[known]
    center = rows.mean(axis=0, dtype=float).astype(np.float32)
    rows -= center
    weights = descriptors.column_weights(rows, descriptors.descriptor_blocks(local[0], window))
    rows *= weights
    numbers = np.repeat(np.arange(len(takes)), [len(take.known) for take in takes])[known]
    breaks = np.diff(np.flatnonzero(known) + numbers, prepend=-2) > 1
    return _Described(Steps(rows, numbers, breaks), window, center, weights)


def _shortened(takes: list[Moments]) -> list[Moments]:
    """The takes or, if they are very long, evenly spaced pieces of each with gaps between."""
    total, piece = sum(len(take.known) for take in takes), 600
    stride = round(total / MAX_LEARNING_STEPS)
    if stride < 2:
        return takes
    shorter = []
    for take in takes:
        steps = np.flatnonzero(np.arange(len(take.known)) // piece % stride == 0)
        own = Moments._make(values[steps] for values in take)
        own.known[piece::piece] = False
        shorter.append(own)
    return shorter
