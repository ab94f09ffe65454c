"""Draw all the labels of the current take at once, given its features and parameters."""

import math

from numpy.random import Generator

from engine.inference.moves.transition_weights import set_transitions
from engine.inference.state import State, Work, take_part, weigh_feature
from engine.jit.decorators import inner
from engine.jit.simd import splat, store
from engine.model.design_matrix import Steps
from engine.model.forward_backward import draw_path, forward, log_negligible
from engine.model.numerics import run_stop
from engine.model.sufficient_statistics import move_steps


@inner
def draw_labels(steps: Steps, state: State, work: Work, take: int, rng: Generator) -> None:
    """Replace the take's labels by a draw from p(z | y, f, eta, theta)."""
    take_log_likelihood(steps, state, work, take, work.states[0])
    draw_path(work.trellis, work.states[0], take_part(steps, take, work.labels), rng)
    adopt_labels(steps, state, take, work)


@inner
def take_log_likelihood(steps: Steps, state: State, work: Work, take: int, states: int) -> float:
    """log p(y | f, eta, theta) under the first `states` states, by a forward pass."""
    trellis, path, floors = work.trellis, take_part(steps, take, state.labels), work.floors
    set_transitions(work, states)
    # A state need not be weighed further where it is negligible beside the present label.
    negligible, first = log_negligible(trellis, states), 0
    while first < len(path):
        label, stop, margin = path[first], run_stop(path, first, len(path)), -math.inf
        for place in range(states):
            if trellis.active[place] == label:
                margin = negligible
        for t in range(first, stop):
            floors[t] = trellis.log_likelihoods[label, t] + margin
        first = stop
    store(floors, len(path), splat(math.inf))
    for place in range(states):
        weigh_feature(steps, work, take, trellis.active[place], 0, len(path), floors)
    return forward(trellis, states, len(path))


@inner
def adopt_labels(steps: Steps, state: State, take: int, work: Work) -> None:
    """Make the take's proposed labels its own."""
    work.has_lattice[0] = False
    move_steps(state.statistics, steps, take, state.labels, work.labels)
    for step in range(steps.starts[take], steps.starts[take + 1]):
        state.labels[step] = work.labels[step]
