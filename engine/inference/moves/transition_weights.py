"""Draw the current take's transition weights `eta`, and keep them as its features come and go.

Weights to and from a feature that the take lacks follow the prior whatever the data, so they are
drawn only when a move asks about that feature. No take's weights outlive its turn in the sweep.
"""

import math

from numpy.random import Generator

from engine.inference.state import (
    GAMMA,
    KAPPA,
    State,
    Work,
    hold_pins,
    list_features,
    take_part,
    weigh_feature,
)
from engine.jit.decorators import inlined, inner
from engine.jit.simd import TILE, load, multiply, multiply_add, splat, store, total
from engine.model.design_matrix import Steps
from engine.model.numerics import run_stop, whole_tiles

MIN_WEIGHT = 1e-100  # a gamma draw of small shape can round to zero


@inner
def begin_take(steps: Steps, state: State, work: Work, take: int, rng: Generator) -> None:
    """Make this the current take: weigh each step under its label, and draw `eta` given them."""
    active, eta, counts = work.trellis.active, work.eta, work.transition_counts
    work.states[0] = states = list_features(state, take, active, False)
    work.has_lattice[0] = False
    hold_pins(steps, state, take, work.trellis)
    for feature in range(len(work.weighed)):
        work.weighed[feature] = False

    path, first = take_part(steps, take, state.labels), 0
    while first < len(path):
        stop = run_stop(path, first, len(path))
        weigh_feature(steps, work, take, path[first], first, stop, work.floors[:0])
        counts[path[first], path[first]] += stop - first - 1
        if stop < len(path):
            counts[path[first], path[stop]] += 1.0
        first = stop
    gamma, kappa = state.hypers[GAMMA], state.hypers[KAPPA]
    for i in range(states):
        row_sum, row = 0.0, counts[active[i]]
        for j in range(states):
            eta[i, j] = _draw_weight(gamma + kappa * (i == j) + row[active[j]], rng)
            row[active[j]] = 0.0
            row_sum += eta[i, j]
        scale = row_scale(row_sum, states * gamma + kappa, rng)
        for j in range(states):
            eta[i, j] *= scale


@inner
def row_scale(row_sum: float, prior_shape: float, rng: Generator) -> float:
    """The factor that turns `row_sum` into a fresh gamma draw with `prior_shape`.

    The labels inform only a row's direction, not its sum.
    """
    return _draw_weight(prior_shape, rng) / row_sum


@inlined
def _draw_weight(shape: float, rng: Generator) -> float:
    return max(rng.standard_gamma(shape), MIN_WEIGHT)


@inner
def append_state(state: State, work: Work, feature: int, rng: Generator) -> None:
    """Put `feature` just after the current take's states, with weights from the prior."""
    last, hypers = work.states[0], state.hypers
    work.trellis.active[last] = feature
    for other in range(last):
        work.eta[other, last] = _draw_weight(hypers[GAMMA], rng)
        work.eta[last, other] = _draw_weight(hypers[GAMMA], rng)
    work.eta[last, last] = _draw_weight(hypers[GAMMA] + hypers[KAPPA], rng)


@inner
def move_state_last(work: Work, feature: int) -> None:
    """Reorder the current take's states so that `feature` is the last."""
    active, eta, last = work.trellis.active, work.eta, work.states[0] - 1
    place = 0
    while active[place] != feature:
        place += 1
    active[place], active[last] = active[last], active[place]
    for other in range(last + 1):
        eta[place, other], eta[last, other] = eta[last, other], eta[place, other]
    for other in range(last + 1):
        eta[other, place], eta[other, last] = eta[other, last], eta[other, place]


@inner
def set_transitions(work: Work, states: int) -> None:
    """Normalise `eta` over the first `states` states, into the trellis's transitions."""
    width, in_use = whole_tiles(states), work.in_use
    for j in range(width):
        in_use[j] = j < states
    for i in range(states):
        sums, weights, transitions = splat(0.0), work.eta[i], work.trellis.transitions[i]
        for at in range(0, width, TILE):
            sums = multiply_add(load(weights, at), load(in_use, at), sums)
        shares = splat(1.0 / total(sums))
        for at in range(0, width, TILE):
            store(transitions, at, multiply(load(weights, at), shares))


@inner
def most_gained_by_dropping(work: Work, length: int) -> float:
    """A bound on the log-likelihood that `length` steps gain by dropping the take's last state.

    The other states share out its chance of starting and of being entered, and no path gains more.
    The trellis must hold the transitions without it.
    """
    eta, last, gain = work.eta, work.states[0] - 1, 0.0
    for i in range(last):
        gain = max(gain, eta[i, last] / eta[i, i] * work.trellis.transitions[i, i])
    return math.log1p(1.0 / last) + (length - 1) * math.log1p(gain)
