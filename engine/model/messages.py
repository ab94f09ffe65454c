"""Message passing along one take, over the behaviours that it owns."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from engine.jit import inner
from engine.model.emissions import bounded_exp
from engine.model.lanes import LANES, lane_sum, load, multiply_add, padded_zeros, splat, store
from mocap_io.arrays import Floats, Ints

SMALL = 1e-50  # a running product is rescaled when it leaves (SMALL, 1 / SMALL)
STALE = -1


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
    messages: Floats  # (steps, states) and padding, proportional to p(z_t | y_1..t)
    by_step: Floats  # (steps, states) and padding: the likelihoods, a step to a row
    copied: Ints  # (states,) whose likelihoods each column of `by_step` holds, or STALE


def empty_trellis(behaviors: int, length: int) -> Trellis:
    return Trellis(
        log_likelihoods=np.empty((behaviors, length)),
        likelihoods=np.empty((behaviors, length)),
        offsets=np.empty(length),
        active=np.arange(behaviors),
        transitions=padded_zeros(behaviors + 1, behaviors),
        messages=padded_zeros(length, behaviors),
        by_step=padded_zeros(length, behaviors),
        copied=np.full(behaviors, STALE),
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
    """Work out a behaviour's likelihoods. They may be changed until the next `forward`."""
    log_likelihoods, likelihoods = trellis.log_likelihoods[behavior], trellis.likelihoods[behavior]
    for t in range(length):
        likelihoods[t] = bounded_exp(log_likelihoods[t] - trellis.offsets[t])
    for state in range(len(trellis.copied)):
        if trellis.copied[state] == behavior:
            trellis.copied[state] = STALE


@inner
def forward(trellis: Trellis, states: int, length: int) -> float:
    """Fill the messages, and return log p(y) less the sum of the offsets."""
    _lay_out(trellis, states, length)
    messages, log_scale, total = trellis.messages, 0.0, 0.0
    for state in range(states + -states % LANES):
        messages[0, state] = trellis.by_step[0, state] / states if state < states else 0.0
        total += messages[0, state]
    for t in range(length):
        if t:
            total = _propagate(messages, trellis.transitions, trellis.by_step, states, t)
        if not SMALL < total < 1 / SMALL:
            if not total > 0.0:
                return -math.inf
            for state in range(states):
                messages[t, state] /= total
            log_scale += math.log(total)
            total = 1.0
    return log_scale + math.log(total)


@inner
def _lay_out(trellis: Trellis, states: int, length: int) -> None:
    """Bring `by_step` up to date, where a flip changes one column, and close unused lanes."""
    for state in range(states):
        behavior = trellis.active[state]
        if trellis.copied[state] != behavior:
            trellis.copied[state], likelihoods = behavior, trellis.likelihoods[behavior]
            for t in range(length):
                trellis.by_step[t, state] = likelihoods[t]
        for unused in range(-states % LANES):
            trellis.transitions[state, states + unused] = 0.0


@inner
def _propagate(
    messages: Floats, transitions: Floats, by_step: Floats, states: int, t: int
) -> float:
    """`messages[t] = messages[t - 1] @ transitions * by_step[t]`; returns its sum.

    Even and odd sources are added up apart, so that neither sum waits for the other.
    """
    width, zero, one = messages.shape[1], splat(0.0), splat(1.0)
    before, total = messages[max(t - 1, 0)], zero
    for block in range((states + LANES - 1) // LANES):
        even = odd = zero
        for pair in range((states + 1) // 2):
            at = 2 * pair * width + block * LANES
            even = multiply_add(splat(before[2 * pair]), load(transitions, at), even)
            odd = multiply_add(splat(before[2 * pair + 1]), load(transitions, at + width), odd)
        likelihoods = load(by_step, t * width + block * LANES)
        message = multiply_add(even, likelihoods, multiply_add(odd, likelihoods, zero))
        store(messages, t * width + block * LANES, message)
        total = multiply_add(message, one, total)
    return lane_sum(total)


@inner
def draw_path(trellis: Trellis, states: int, path: Ints, rng: Generator) -> None:
    """Draw behaviours from p(z | y), last step first. Uses up the messages of `forward`."""
    state = 0
    for t in range(len(path) - 1, -1, -1):
        weights = trellis.messages[t, :states]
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
