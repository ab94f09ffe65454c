"""What the moves work on: the prior, a chain's state, and scratch space.

Arguments named `steps`, `prior`, `state`, `work` and `rng` are those of the chain, `take` is the
index of a take, and `feature` the slot of a behaviour.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from engine.jit.decorators import inlined, inner
from engine.jit.simd import TILE, padded_zeros
from engine.model.design_matrix import UNPINNED, Steps
from engine.model.emissions import refine_emissions
from engine.model.forward_backward import FREE, Trellis, empty_trellis
from engine.model.lattice import Bounds, Lattice, empty_lattice
from engine.model.mniw import MNIW, empty_factor, log_marginal, mean_dynamics
from engine.model.priors import log_path_prior
from engine.model.sufficient_statistics import Statistics, empty_statistics
from mocap_io.utils.arrays import Bools, Floats, Ints

ALPHA, GAMMA, KAPPA = range(3)


class Prior(NamedTuple):
    """The priors on the behaviours' dynamics and on the hyperparameters."""

    dynamics: MNIW
    shapes: Floats  # of the gamma priors on ALPHA, GAMMA and KAPPA
    rates: Floats


class State(NamedTuple):
    """A chain's state. Behaviours live in numbered slots; one without owners is empty."""

    features: Bools  # (takes, slots)
    owners: Ints  # (slots,) the column sums of `features`
    labels: Ints  # (steps,)
    statistics: Statistics
    hypers: Floats  # ALPHA, GAMMA, KAPPA
    used: Ints  # (1,) slots from this one on are empty


class Work(NamedTuple):
    """The parameters that are drawn afresh in each sweep, the current proposal, and scratch.

    The current take is the one whose transition weights were drawn last.
    """

    dynamics: Floats  # (slots, channels, width) whitening matrices
    eta: Floats  # (states, states) and padding: the current take's transition weights
    states: Ints  # (1,) how many features the current take has
    trellis: Trellis
    weighed: Bools  # (slots,) whether a feature's row of the trellis is the current take's
    progress: Ints  # (slots, tiles) how far those rows are computed; see `refine_emissions`
    in_use: Floats  # (slots,) and padding: 1 for each state that counts, and then 0
    floors: Floats  # (longest take,) and padding
    lattice: Lattice
    has_lattice: Bools  # (1,) whether it is that of the current take's present labels
    bounds: Floats  # the lattice's `Bounds` for the current take's present features
    log_likelihood: Floats  # (1,) what they bound, or NaN until it is computed
    labels: Ints  # (steps,) proposed
    statistics: Statistics  # proposed
    owns: Bools  # (takes, 2) proposed ownership of a pair of features
    guides: Statistics  # two, from which proposals are fitted
    plug_in: Floats  # (channels, width) dynamics at their posterior mean
    filtered: Floats  # (2, longest take) and padding: the chance of each feature of a pair
    order: Ints  # a list of takes or slots
    listed: Ints  # (slots,) another
    runs: Ints  # (2 * longest take,)
    weights: Floats  # (slots,)
    factor: Floats
    transition_counts: Floats  # (slots, slots + 1) zero between uses


def empty_work(steps: Steps, channels: int, slots: int) -> Work:
    """Scratch for a chain on these steps, with this many channels and slots."""
    takes, width = len(steps.starts) - 1, len(steps.columns)
    longest = int(np.diff(steps.starts).max())
    trellis = empty_trellis(slots, longest)
    return Work(
        dynamics=np.empty((slots, channels, width)),
        eta=padded_zeros(slots, slots),
        states=np.zeros(1, np.int64),
        trellis=trellis,
        weighed=np.zeros(slots, bool),
        progress=np.empty((slots, longest // TILE + 1), np.int64),
        in_use=padded_zeros(slots),
        floors=padded_zeros(longest + TILE),
        lattice=empty_lattice(slots, longest),
        has_lattice=np.zeros(1, bool),
        bounds=np.empty(len(Bounds._fields)),
        log_likelihood=np.empty(1),
        labels=np.zeros(len(steps.pins), np.int32),
        statistics=empty_statistics(slots, width),
        owns=np.zeros((takes, 2), bool),
        guides=empty_statistics(2, width),
        plug_in=np.empty((channels, width)),
        filtered=padded_zeros(2, trellis.log_likelihoods.shape[1]),
        order=np.empty(max(takes, slots), np.int64),
        listed=np.empty(slots, np.int64),
        runs=np.empty(2 * longest, np.int64),
        weights=np.empty(slots),
        factor=empty_factor(width),
        transition_counts=np.zeros((slots, slots + 1)),
    )


@inner
def set_feature(state: State, take: int, feature: int, owned: bool) -> None:
    """Give the take the feature, or take it away if not `owned`."""
    state.owners[feature] += int(owned) - int(state.features[take, feature])
    state.features[take, feature] = owned
    if owned:
        state.used[0] = max(state.used[0], feature + 1)


@inner
def count_features(state: State, take: int) -> int:
    """How many features the take owns."""
    count = 0
    for feature in range(state.used[0]):
        count += int(state.features[take, feature])
    return count


@inner
def list_features(state: State, take: int, out: Ints, only_unique: bool) -> int:
    """Write into `out` the take's features, or those that it alone owns, and return how many."""
    count = 0
    for feature in range(state.used[0]):
        if state.features[take, feature] and (state.owners[feature] == 1 or not only_unique):
            out[count] = feature
            count += 1
    return count


@inner
def marginal(prior: Prior, statistics: Statistics, feature: int, factor: Floats) -> float:
    """The log marginal likelihood of the feature's steps, which `statistics` remembers."""
    if math.isnan(statistics.log_marginals[feature]):
        scatter, count = statistics.scatter[feature], statistics.counts[feature]
        statistics.log_marginals[feature] = log_marginal(prior.dynamics, scatter, count, factor)
    return statistics.log_marginals[feature]


@inner
def fit_plug_in(prior: Prior, statistics: Statistics, feature: int, work: Work) -> None:
    """Set `work.plug_in` to the feature's posterior mean dynamics under `statistics`."""
    scatter, count = statistics.scatter[feature], statistics.counts[feature]
    mean_dynamics(prior.dynamics, scatter, count, work.factor, work.plug_in)


@inner
def path_prior(
    steps: Steps, take: int, labels: Ints, owned: int, hypers: Floats, work: Work
) -> float:
    """log p(z) of the take's part of `labels`, if it owns `owned` features."""
    path, counts = take_part(steps, take, labels), work.transition_counts
    return log_path_prior(path, owned, hypers[GAMMA], hypers[KAPPA], counts, work.runs)


@inlined
def take_length(steps: Steps, take: int) -> int:
    """How many steps the take has."""
    return steps.starts[take + 1] - steps.starts[take]


@inlined
def take_part(steps: Steps, take: int, labels: Ints) -> Ints:
    """The take's part of `labels`, which span all takes."""
    return labels[steps.starts[take] : steps.starts[take + 1]]


@inner
def weigh_feature(
    steps: Steps, work: Work, take: int, feature: int, first: int, stop: int, floors: Floats
) -> None:
    """Compute the feature's log-likelihoods of steps `first:stop` of the current take.

    They go into the trellis, and are exact where they are above the `floors`, which begin at the
    take's first step. Empty floors make all exact. Nothing is computed twice for a take.
    """
    progress, tile = work.progress[feature], first // TILE
    if not work.weighed[feature]:
        work.weighed[feature] = True
        for each in range(take_length(steps, take) // TILE + 1):
            progress[each] = 0
    first, whitening = tile * TILE, work.dynamics[feature]
    start, out = steps.starts[take] + first, work.trellis.log_likelihoods[feature][first:]
    floors = floors[first:] if len(floors) else floors
    refine_emissions(steps, start, stop - first, whitening, floors, progress[tile:], work.runs, out)


@inner
def hold_pins(steps: Steps, state: State, take: int, trellis: Trellis) -> None:
    """Make the `trellis` allow each pinned step of the take only its present label."""
    pins, labels = take_part(steps, take, steps.pins), take_part(steps, take, state.labels)
    for t in range(len(pins)):
        trellis.held[t] = FREE if pins[t] == UNPINNED else labels[t]


@inlined
def draw_below(limit: int, rng: Generator) -> int:
    """A whole number drawn evenly from 0 to `limit - 1`."""
    return int(rng.random() * limit)


@inner
def shuffle(items: Ints, rng: Generator) -> None:
    """Put `items` in a random order, in place."""
    for i in range(1, len(items)):
        j = draw_below(i + 1, rng)
        items[i], items[j] = items[j], items[i]
