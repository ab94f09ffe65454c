"""The windowed Viterbi path against the plain recursion."""

import numpy as np
import pytest

from engine.description.viterbi import cheapest_path


def least_cost(costs, breaks, penalty):
    totals = np.zeros(costs.shape[1])
    for own, is_free in zip(costs, breaks, strict=True):
        totals = own + np.minimum(totals, totals.min() + penalty * (not is_free))
    return totals.min()


@pytest.mark.parametrize("steps", [1, 2, 31, 32, 33, 64, 65, 2000])
@pytest.mark.parametrize("penalty", [0.0, 0.7, 3.0, 60.0])
def test_the_path_is_the_cheapest(steps, penalty):
    rng = np.random.default_rng(steps)
    truth = np.repeat(rng.integers(4, size=steps), 25)[:steps]
    costs, breaks = rng.normal(size=(steps, 4)) - np.eye(4)[truth], rng.random(steps) < 0.01
    assert_cheapest(costs, breaks, penalty)


@pytest.mark.parametrize("penalty", [5.0, 60.0])
def test_faint_evidence_adds_up_over_many_windows(penalty):
    rng = np.random.default_rng(0)
    truth = np.repeat([0, 2, 1, 2], 1500)
    costs = rng.normal(0, 0.2, (len(truth), 3)) - 0.1 * np.eye(3)[truth]
    assert_cheapest(costs, np.zeros(len(truth), bool), penalty)


def assert_cheapest(costs, breaks, penalty):
    path = cheapest_path(costs, breaks, penalty)
    changes = (np.diff(path) != 0) & ~breaks[1:]
    cost = costs[np.arange(len(path)), path].sum() + penalty * changes.sum()
    assert cost == pytest.approx(least_cost(costs, breaks, penalty), abs=1e-3)
