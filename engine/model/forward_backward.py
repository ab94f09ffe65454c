"""Forward filtering and backward sampling along one take, over the behaviours that it owns."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from engine.jit.decorators import inlined, inner
from engine.jit.simd import (
    TILE,
    largest,
    load,
    maximum,
    multiply,
    multiply_add,
    padded,
    padded_zeros,
    splat,
    store,
    subtract,
    total,
)
from engine.model.numerics import LOG_RANGE, SMALL, bounded_exp, whole_tiles
from mocap_io.utils.arrays import Floats, Ints

FREE = -1
ROUNDING = 1e-16


class Trellis(NamedTuple):
    """One take's hidden Markov model. State `s` is behaviour `active[s]`.

    Functions take the number of `states` in use and the take's `length`. The first state is
    uniform.
    """

    log_likelihoods: Floats  # (behaviours, steps) and padding
    held: Ints  # (steps,) the only behaviour that a pinned step allows, or FREE
    active: Ints  # (states,)
    transitions: Floats  # (states, states) and padding, from row to column
    offsets: Floats  # (steps,) and padding: the best state's log-likelihood, a step's scale
    messages: Floats  # for each step, whole tiles of numbers proportional to p(z_t | y_1..t)
    sources: Ints  # (2, states) scratch
    ratios: Floats  # (states, TILE) scratch
    arrivals: Floats  # (states,) and padding: scratch for a column of the transitions


def empty_trellis(behaviors: int, length: int) -> Trellis:
    """A trellis with room for this many behaviours and for takes of up to `length` steps."""
    return Trellis(
        log_likelihoods=padded_zeros(behaviors, length + TILE),
        held=np.full(length, FREE),
        active=np.arange(behaviors),
        transitions=padded_zeros(behaviors, behaviors),
        offsets=padded_zeros(length),
        messages=padded_zeros(length * padded(behaviors)),
        sources=np.empty((2, behaviors), np.int64),
        ratios=padded_zeros(behaviors, TILE),
        arrivals=padded_zeros(behaviors),
    )


@inner
def log_negligible(trellis: Trellis, states: int) -> float:
    """The log-likelihood, relative to another state's, under which a state is lost in rounding.

    A path that takes the other state at that step pays at most two of the rarest transitions.
    """
    rarest = 1.0
    for i in range(states):
        for j in range(states):
            rarest = min(rarest, trellis.transitions[i, j])
    return math.log(ROUNDING) + 2.0 * math.log(rarest)


@inner
def forward(trellis: Trellis, states: int, length: int) -> float:
    """Fill the messages and offsets, and return log p(y). Pinned steps count as unobserved.

    Negligible states send no message, so a step's cost is seldom the square of the states.
    """
    messages, transitions = trellis.messages, trellis.transitions
    width, stride, negligible = (
        whole_tiles(states),
        transitions.shape[1],
        log_negligible(trellis, states),
    )
    for i in range(states):
        for j in range(states, width):
            transitions[i, j] = 0.0
    sources, upcoming = trellis.sources[0], trellis.sources[1]
    count = next_count = _scale_likelihoods(trellis, states, 0, length, negligible, sources)
    log_scale, top = trellis.offsets[0] - math.log(states), 1.0
    for t in range(1, length):
        before = messages[(t - 1) * width :]
        if t % TILE == 0:
            next_count = _scale_likelihoods(trellis, states, t, length, negligible, upcoming)
        if top < SMALL:
            if top == 0.0:
                return -math.inf
            for i in range(states):
                before[i] /= top
            log_scale += math.log(top)
        tops = splat(0.0)
        for at in range(0, width, TILE):
            inflow = splat(0.0)
            for place in range(count):
                i = sources[place]
                inflow = multiply_add(splat(before[i]), load(transitions, i * stride + at), inflow)
            message = multiply(inflow, load(before, width + at))
            store(before, width + at, message)
            tops = maximum(tops, message)
        log_scale, top = log_scale + trellis.offsets[t], largest(tops)
        if t % TILE == 0:
            sources, upcoming, count = upcoming, sources, next_count
    last = 0.0
    for i in range(states):
        last += messages[(length - 1) * width + i]
    return log_scale + math.log(last) if last > 0.0 else -math.inf


@inner
def _scale_likelihoods(
    trellis: Trellis, states: int, first: int, length: int, negligible: float, sources: Ints
) -> int:
    """Start a tile of steps' messages as their likelihoods over the best, so that none underflows.

    Lists in `sources` the states that are not negligible there, and returns how many.
    """
    messages, offsets, width = trellis.messages, trellis.offsets, whole_tiles(states)
    best, stop, count, has_pins = splat(-math.inf), min(first + TILE, length), 0, False
    for t in range(first, stop):
        has_pins |= trellis.held[t] != FREE
    for at in range(first * width, stop * width, TILE):
        store(messages, at, splat(0.0))
    for state in range(states):
        best = maximum(load(trellis.log_likelihoods[trellis.active[state]], first), best)
    for state in range(states):
        log_ratios = subtract(load(trellis.log_likelihoods[trellis.active[state]], first), best)
        store(trellis.ratios[count], 0, log_ratios)
        sources[count] = state
        count += int(has_pins | (largest(log_ratios) > negligible))
    for place in range(count):
        store(trellis.ratios[place], 0, bounded_exp(load(trellis.ratios[place], 0)))
    store(offsets, first, best)
    for t in range(first, stop):
        message = messages[t * width :]
        if trellis.held[t] == FREE:
            for place in range(count):
                message[sources[place]] = trellis.ratios[place, t - first]
        else:
            offsets[t] = 0.0
            for state in range(states):
                message[state] = trellis.active[state] == trellis.held[t]
    return count


@inner
def draw_path(trellis: Trellis, states: int, path: Ints, rng: Generator) -> None:
    """Fill `path` with behaviours drawn from p(z | y). Call `forward` first."""
    state, width, arrivals = states, whole_tiles(states), trellis.arrivals
    for at in range(0, width, TILE):
        store(arrivals, at, splat(1.0))
    for t in range(len(path) - 1, -1, -1):
        weights, sums, later = trellis.messages[t * width :], splat(0.0), state
        for at in range(0, width, TILE):
            sums = multiply_add(load(weights, at), load(arrivals, at), sums)
        rest, state = rng.random() * total(sums), 0
        while state < states - 1 and rest >= weights[state] * arrivals[state]:
            rest -= weights[state] * arrivals[state]
            state += 1
        path[t] = trellis.active[state]
        if state != later:
            for source in range(states):
                arrivals[source] = trellis.transitions[source, state]


@inner
def log_path_probability(trellis: Trellis, states: int, path: Ints) -> float:
    """log p(y, z) of a `path` of active behaviours that keeps the pins. Call `forward` first."""
    log_scale, product, state = -math.log(states), 1.0, 0
    for t in range(len(path)):
        source = state
        if trellis.active[state] != path[t]:
            state = 0
            while trellis.active[state] != path[t]:
                state += 1
        if trellis.held[t] == FREE:
            log_scale += max(trellis.log_likelihoods[path[t], t], trellis.offsets[t] - LOG_RANGE)
        if t:
            product *= trellis.transitions[source, state]
        if product < SMALL:
            log_scale += math.log(product)
            product = 1.0
    return log_scale + math.log(product)


@inlined
def draw_index(weights: Floats, rng: Generator) -> int:
    """An index of `weights`, drawn with probability proportional to its weight."""
    rest = 0.0
    for index in range(len(weights)):
        rest += weights[index]
    rest *= rng.random()
    for index in range(len(weights) - 1):
        rest -= weights[index]
        if rest < 0.0:
            return index
    return len(weights) - 1
