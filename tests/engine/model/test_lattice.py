"""The lattice's bounds against the forward pass."""

import numpy as np
import pytest

from engine.model import lattice as bounds
from engine.model.forward_backward import empty_trellis, forward

BEHAVIORS, LENGTH = 6, 70


def gap_between_bounds(seed, spread, stickiness, dropped=False):
    """Check the bounds on a random take, and return how far apart they are."""
    rng = np.random.default_rng(seed)
    path = rng.integers(BEHAVIORS - 1, size=LENGTH).repeat(rng.geometric(0.1, LENGTH))[:LENGTH]
    steps = np.arange(LENGTH)
    # Rivals drift in and out of reach, and many stay just under a cut, where they matter most.
    ratios = -spread * (1 + rng.normal(0, 0.3, (BEHAVIORS, LENGTH)).cumsum(axis=1) % 3 - 1.2)
    cut = np.clip(bounds.CUT_SHARE / (1 + stickiness), bounds.SWITCH_CUT, bounds.MAX_CUT)
    ratios[rng.random(BEHAVIORS) < 0.3] = np.log(rng.choice([cut, bounds.SWITCH_CUT])) - 0.01
    ratios[path, steps] = 0.0
    if opens_flat := seed % 2 == 0:
        ratios[:, 0] = 0.0
    trellis, lattice = empty_trellis(BEHAVIORS, LENGTH), bounds.empty_lattice(BEHAVIORS, LENGTH)
    trellis.log_likelihoods[:, :LENGTH] = ratios
    if seed % 3 == 0:
        trellis.held[20:26] = path[20:26]
    trellis.active[:] = rng.permutation(BEHAVIORS)
    states = BEHAVIORS - dropped
    weights = rng.gamma(0.5, size=(states, states)) + stickiness * np.eye(states)
    trellis.transitions[:states, :states] = weights / weights.sum(axis=1, keepdims=True)

    bounds.set_floors(lattice, trellis, path, stickiness, opens_flat)
    bounds.build(lattice, trellis, path, np.arange(BEHAVIORS))
    for behavior in range(BEHAVIORS):
        fits = (ratios[behavior] > lattice.floors[:LENGTH]).any() or lattice.sizes[behavior] > 0
        assert bounds.covers(lattice, trellis, behavior, LENGTH) == (not fits)
    absent = trellis.active[-1] if dropped else bounds.ABSENT
    found = bounds.log_bounds(lattice, trellis, states, absent)
    assert found.lower - 1e-9 <= forward(trellis, states, LENGTH) <= found.upper + 1e-9
    if dropped:
        upper = bounds.upper_after_dropping(lattice, absent)
        assert forward(trellis, states, LENGTH) <= upper + 1e-9
        # Put it back, with a chance of leaving like that of the others.
        weights = np.pad(weights, (0, 1), constant_values=0.05)
        weights[-1, -1] = stickiness
        trellis.transitions[:, :BEHAVIORS] = weights / weights.sum(axis=1, keepdims=True)
        upper = bounds.upper_after_adding(lattice, trellis, BEHAVIORS, found)
        assert forward(trellis, BEHAVIORS, LENGTH) <= upper + 1e-9
        return upper - found.lower
    return found.upper - found.lower


@pytest.mark.parametrize("dropped", [False, True])
@pytest.mark.parametrize("stickiness", [1.0, 10.0, 200.0, 1e8, 1e30])
@pytest.mark.parametrize("spread", [2.0, 10.0, 60.0])
def test_the_likelihood_lies_between_the_bounds(spread, stickiness, dropped):
    for seed in range(8):
        gap_between_bounds(seed, spread, stickiness, dropped)


def test_the_bounds_are_close_for_sticky_behaviors():
    assert np.median([gap_between_bounds(seed, 10.0, 200.0) for seed in range(15)]) < 0.2


def test_a_state_that_fits_no_step_is_bounded_without_a_pass():
    assert min(gap_between_bounds(seed, 10.0, 200.0, True) for seed in range(0, 80, 2)) < 0.2
