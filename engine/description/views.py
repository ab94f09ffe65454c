"""Choose the time scale, and learn the coarse view of the descriptors and the fine one."""

from collections.abc import Sequence

import numpy as np

from engine.description import descriptors
from engine.description.constants import DescriptionConstants
from engine.description.decoding import rough_segments
from engine.description.directions import Steps, refined_contrast, slow_contrast, take_nuisance
from engine.description.embedding import View, on_sphere
from engine.description.moments import Moments
from mocap_io.utils.arrays import Floats


def learn_views(
    takes: Sequence[Moments],
    scaling: descriptors.Scaling,
    rate: float,
    duration: float | None,
    constants: DescriptionConstants,
) -> tuple[tuple[View, View], float, Floats]:
    """The two views, the typical duration in seconds, and the known steps in the coarse view."""
    second = max(rate, 10.0)  # in steps

    def at(window: float) -> tuple[Steps, View]:
        return _descriptors_at(takes, scaling, window * second, constants)

    def view(steps: Steps, plain: View, directions: Floats) -> View:
        softening = constants.softening * np.linalg.norm(steps.rows @ directions, axis=1).mean()
        weights = plain.weights[:, None] * directions
        return plain._replace(weights=weights, softening=float(softening) + 1e-3)

    trial = at(constants.trial_window)[0]
    nuisance = take_nuisance(trial, round(second)) if len(takes) > 1 else 0.0
    if duration is None:
        found = _typical_steps(trial, nuisance, 0.4 * second, constants)
        if found < constants.short_duration * second:  # the window may have blurred them together
            finer = at(constants.trial_window / 2)[0]
            found = _typical_steps(finer, nuisance, 0.25 * second, constants)
        duration = found / rate
    typical = max(duration * rate, 1.0)
    segments = len(trial.rows) / typical

    growth = (typical / second / constants.trial_duration) ** constants.window_growth
    steps, plain = at(float(np.clip(constants.trial_window * growth, *constants.windows)))
    first = slow_contrast(steps, nuisance, segments, constants)
    directions = refined_contrast(steps, first, typical, constants).directions(constants.sizes[0])
    coarse = view(steps, plain, directions)
    points = on_sphere(steps.rows @ directions, constants.softening)
    steps, plain = at(constants.windows[0])
    directions = slow_contrast(steps, nuisance, segments, constants).directions(constants.sizes[1])
    return (coarse, view(steps, plain, directions)), float(duration), points


def _descriptors_at(
    takes: Sequence[Moments],
    scaling: descriptors.Scaling,
    steps: float,
    constants: DescriptionConstants,
) -> tuple[Steps, View]:
    """The descriptors in a window of these steps, and a view that only centres and weights them."""
    local = [descriptors.local_motion(take, scaling, steps) for take in takes]
    window = descriptors.fit_window(local, steps)
    known = np.concatenate([take.known for take in takes])
    rows = np.concatenate([descriptors.descriptor_rows(each, window) for each in local])[known]
    center = rows.mean(axis=0, dtype=float).astype(np.float32)
    rows -= center
    # Each block gets its weight, whatever its number of columns.
    stops = np.cumsum([each.shape[1] for each in descriptors.descriptor_blocks(local[0], window)])
    by_block = constants.weights if len(takes) > 1 else constants.lone_weights
    blocks = zip(np.split(rows.var(axis=0), stops), by_block, strict=False)
    factors = [np.full(len(own), weight / np.sqrt(own.sum() + 1e-6)) for own, weight in blocks]
    weights = np.concatenate([*factors, constants.travel_weights], dtype=np.float32)
    rows *= weights
    numbers = np.repeat(np.arange(len(takes)), [len(take.known) for take in takes])[known]
    breaks = np.diff(np.flatnonzero(known) + numbers, prepend=-2) > 1
    lag = max(round(constants.lag * steps), 1)
    return Steps(rows, numbers, breaks, lag), View(window, center, weights, 0.0)


def _typical_steps(
    steps: Steps, nuisance: float, penalty: float, constants: DescriptionConstants
) -> float:
    """The geometric mean, over steps, of the length of the rough segment that each lies in."""
    contrast = slow_contrast(steps, nuisance, np.inf, constants)._replace(ridge=1.5)
    points = on_sphere(steps.rows @ contrast.directions(6), constants.softening)
    runs = rough_segments([points], steps.breaks, penalty * points.var(axis=0).sum() + 1e-6)
    return float(np.exp(np.log(np.bincount(runs)[runs]).mean()))
