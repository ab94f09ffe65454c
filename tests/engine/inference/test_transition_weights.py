"""The bound on what a take gains by dropping a state, against a plain forward pass."""

import numpy as np
import pytest
from scipy.special import logsumexp

from engine.inference.moves.transition_weights import most_gained_by_dropping, set_transitions
from engine.inference.state import empty_work
from engine.model.design_matrix import stack_steps

LENGTH, STATES = 30, 4


def log_likelihood(eta, emissions):
    transitions = np.log(eta / eta.sum(axis=1, keepdims=True))
    message = emissions[0] - np.log(len(eta))
    for step in emissions[1:]:
        message = logsumexp(message[:, None] + transitions, axis=0) + step
    return logsumexp(message)


def gain_and_bound(eta, emissions):
    work = empty_work(stack_steps([np.ones((LENGTH, 1))], 0), 1, STATES)
    work.states[0], work.eta[:STATES, :STATES] = STATES, eta
    set_transitions(work, STATES - 1)
    gain = log_likelihood(eta[:-1, :-1], emissions[:, :-1]) - log_likelihood(eta, emissions)
    return gain, most_gained_by_dropping(work, LENGTH)


@pytest.mark.parametrize("seed", range(20))
def test_no_take_gains_more_than_the_bound(seed):
    rng = np.random.default_rng(seed)
    eta = rng.gamma(0.5, size=(STATES, STATES)) + rng.choice([1, 30]) * np.eye(STATES)
    emissions = rng.normal(0, 3, (LENGTH, STATES))
    emissions[:, -1] -= rng.choice([0, 50])
    gain, bound = gain_and_bound(eta, emissions)
    assert gain <= bound


def test_a_take_that_stays_in_the_state_which_lost_most_meets_the_bound():
    eta = np.ones((STATES, STATES)) + 10 * np.eye(STATES)
    eta[1, -1] = 3
    emissions = np.full((LENGTH, STATES), -100.0)
    emissions[:, 1] = 0
    gain, bound = gain_and_bound(eta, emissions)
    assert gain == pytest.approx(bound)
