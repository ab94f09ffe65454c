"""Message passing along one take, over the behaviours that it owns."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from engine.jit import inner
from engine.model.emissions import bounded_exp
from engine.model.lanes import LANES, load, multiply_add, padded_zeros, splat, store
from mocap_io.arrays import Floats, Ints

SMALL = 1e-50  # a running product is rescaled when it leaves (SMALL, 1 / SMALL)


class Trellis(NamedTuple):
    """One take's hidden Markov model. State `s` is behaviour `active[s]`.

    Functions take the number of `states` in use and the take's `length`. The first state is
    uniform.
    """

    log_likelihoods: Floats  # (behaviours, steps)
    likelihoods: Floats  # (behaviours, steps), divided by exp(offsets)
    offsets: Floats  # (steps,)
    active: Ints  # (states,)
    transitions: Floats  # (states, states) and padding, from row to column
    messages: Floats  # (steps * states,) proportional to p(z_t | y_1..t)
    arriving: Floats  # (states,) and padding; proportional to p(z_t | y_1..t-1)


def empty_trellis(behaviors: int, length: int) -> Trellis:
    return Trellis(
        log_likelihoods=np.empty((behaviors, length)),
        likelihoods=np.empty((behaviors, length)),
        offsets=np.empty(length),
        active=np.arange(behaviors),
        transitions=padded_zeros(behaviors + 1, behaviors),
        messages=np.empty(length * behaviors + 1),
        arriving=padded_zeros(1, behaviors)[0],
    )


@inner
def find_offsets(trellis: Trellis, states: int, length: int) -> None:
    """Scale each step by its best active behaviour, so that no other can underflow them."""
    offsets = trellis.offsets
    for t in range(length):
        offsets[t] = -math.inf
    for state in range(states):
        log_likelihoods = trellis.log_likelihoods[trellis.active[state]]
        for t in range(length):
            offsets[t] = max(offsets[t], log_likelihoods[t])


@inner
def exponentiate(trellis: Trellis, behavior: int, length: int) -> None:
    log_likelihoods, likelihoods = trellis.log_likelihoods[behavior], trellis.likelihoods[behavior]
    for t in range(length):
        likelihoods[t] = bounded_exp(log_likelihoods[t] - trellis.offsets[t])


@inner
def forward(trellis: Trellis, states: int, length: int) -> float:
    """Fill the messages, and return log p(y) less the sum of the offsets."""
    log_scale, total, arriving = 0.0, 1.0, trellis.arriving
    for state in range(states):
        arriving[state] = 1.0 / states
    for t in range(length):
        message, total = trellis.messages[t * states :], 0.0
        for state in range(states):
            weight = arriving[state] * trellis.likelihoods[np.uintp(trellis.active[state]), t]
            message[state] = weight
            total += weight
        if not SMALL < total < 1 / SMALL:
            if not total > 0.0:
                return -math.inf
            for state in range(states):
                message[state] /= total
            log_scale += math.log(total)
            total = 1.0
        _propagate(message, trellis.transitions, states, arriving)
    return log_scale + math.log(total)


@inner
def _propagate(message: Floats, transitions: Floats, states: int, out: Floats) -> None:
    """`out = message @ transitions`, as two sums that do not wait for each other."""
    message[states], width = 0.0, transitions.shape[1]
    for block in range((states + LANES - 1) // LANES):
        even = odd = splat(0.0)
        for pair in range((states + 1) // 2):
            at = 2 * pair * width + block * LANES
            even = multiply_add(splat(message[2 * pair]), load(transitions, at), even)
            odd = multiply_add(splat(message[2 * pair + 1]), load(transitions, at + width), odd)
        store(out, block * LANES, multiply_add(splat(1.0), even, odd))


@inner
def draw_path(trellis: Trellis, states: int, path: Ints, rng: Generator) -> None:
    """Draw behaviours from p(z | y), last step first. Uses up the messages of `forward`."""
    state = 0
    for t in range(len(path) - 1, -1, -1):
        weights = trellis.messages[t * states : (t + 1) * states]
        if t < len(path) - 1:
            for source in range(states):
                weights[source] *= trellis.transitions[source, state]
        state = draw_index(weights, rng)
        path[t] = trellis.active[state]


@inner
def log_path_weight(trellis: Trellis, path: Ints) -> float:
    """log p(y, z | the first state) less the sum of the offsets. The path must be active."""
    log_scale, product, state = 0.0, 1.0, 0
    for t in range(len(path)):
        source = state
        if trellis.active[state] != path[t]:
            state = 0
            while trellis.active[state] != path[t]:
                state += 1
        product *= trellis.likelihoods[path[t], t]
        if t:
            product *= trellis.transitions[source, state]
        if product < SMALL:
            log_scale += np.log(product)
            product = 1.0
    return log_scale + math.log(product)


@inner
def draw_index(weights: Floats, rng: Generator) -> int:
    """An index with probability proportional to its weight."""
    total = 0.0
    for index in range(len(weights)):
        total += weights[index]
    rest = rng.random() * total
    for index in range(len(weights) - 1):
        rest -= weights[index]
        if rest < 0.0:
            return index
    return len(weights) - 1
