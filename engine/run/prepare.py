"""Takes and settings, made ready to sample."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.description.describe import describe
from engine.description.description import Description
from engine.description.transform import EmbeddingTransform
from engine.discovery.prepared_data import PreparedData
from engine.inference.constraints import pinned_steps
from engine.inference.posterior import make_posterior, stickiness
from engine.inference.recipes import Recipe, recipe_for
from engine.model.design_matrix import UNPINNED
from engine.run.thinning import thin
from engine.settings import Settings
from engine.utils.blas import one_blas_thread
from mocap_io.errors import InputError
from mocap_io.preprocess.select_channels import SHARED
from mocap_io.preprocess.transform import Series, Transform, fit_transform
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Ints


@one_blas_thread()
def prepare_recordings(
    recordings: Sequence[Recording],
    settings: Settings,
    pins: pd.DataFrame | None = None,
    transform: Transform | None = None,
    description: Description | None = None,
) -> PreparedData:
    """Turn takes into the series that the recipe's model sees.

    Args:
        recordings: the takes.
        settings: the recipe, and the user's departures from it.
        pins: a label table whose frames are held to their names.
        transform: that of a stored run, in place of fitting one.
        description: saves describing the takes again, if it is of these takes and settings.
    """
    recipe = recipe_for(settings, transform)
    for name, count in Counter(take.name for take in recordings).items():
        if count > 1:
            raise InputError(f"{count} takes are named {name}; load them in one call, or rename.")
    if not recipe.slow_features:
        transform = transform or fit_transform(recordings, recipe.channels, settings.rate)
        prepared = _on_channels(recordings, recipe, settings, pins, transform)
        return _with_spread_pins(prepared, recordings, settings, pins)
    choices = recipe.channels, settings.rate, settings.typical_duration
    names = tuple(take.name for take in recordings)
    if isinstance(transform, EmbeddingTransform):
        description = Description(tuple(map(transform.series_of, recordings)), transform)
    elif not description or (description.names, description.choices) != (names, choices):
        description = describe(recordings, *choices)
    prepared = prepare_description(description, settings, pins)
    return _with_spread_pins(prepared, recordings, settings, pins)


def prepare_description(
    description: Description, settings: Settings, pins: pd.DataFrame | None = None
) -> PreparedData:
    """As `prepare_recordings`, for a recipe that sees slow features, from described takes."""
    series, transform = description.series, description.transform
    stride, steps, sampled, sources = thin(description)
    held, names = _held(pins, series)
    recipe = replace(recipe_for(settings), typical_duration=None)
    if settings.kappa is None:
        recipe = replace(recipe, kappa=stickiness(description.typical_steps / stride))
    values = np.concatenate([take.values for take in series])[steps]
    takes = np.split(values, np.flatnonzero(np.diff(description.takes[steps])) + 1)
    # The sampler needs names without holes, and a pin may lie outside what it sees.
    seen = np.unique(np.append(held[steps], UNPINNED), return_inverse=True)[1][:-1] - 1
    posterior = make_posterior(takes, recipe, seen, transform)
    rest = held, names, description, settings.behaviors
    return PreparedData(series, transform, posterior, sources, sampled, *rest)


def _on_channels(
    recordings: Sequence[Recording],
    recipe: Recipe,
    settings: Settings,
    pins: pd.DataFrame | None,
    transform: Transform,
) -> PreparedData:
    """An autoregression sees every step of every take."""
    series = tuple(map(transform.series_of, recordings))
    held, names = _held(pins, series)
    posterior = make_posterior([take.values for take in series], recipe, held, transform)
    description, known = None, np.concatenate([~np.isnan(take.values[:, 0]) for take in series])
    if recipe.consensus:
        channels = settings.channels or (None if transform.left_out else SHARED)
        description = describe(recordings, channels, transform.rate, recipe.typical_duration)
        known = description.ordinary
    rest = held, names, description, settings.behaviors
    every = np.arange(len(held))
    return PreparedData(series, transform, posterior, every, known, *rest)


def _with_spread_pins(
    prepared: PreparedData,
    recordings: Sequence[Recording],
    settings: Settings,
    pins: pd.DataFrame | None,
) -> PreparedData:
    if pins is None or not (prepared.names and prepared.description):
        return prepared
    from engine.run.pins import spread_pins

    spread = spread_pins(recordings, pins, prepared.names, prepared.description, settings)
    return replace(prepared, spread=np.where(prepared.pins == UNPINNED, spread, prepared.pins))


def _held(pins: pd.DataFrame | None, series: Sequence[Series]) -> tuple[Ints, tuple[str, ...]]:
    if pins is None:
        return np.full(sum(len(take.values) for take in series), UNPINNED), ()
    return pinned_steps(pins, series)
