"""What a chain keeps up to date, or skips, against the same computed in full."""

from dataclasses import replace

import numpy as np
import pytest

from engine.inference.chain import Chain
from engine.inference.moves.metropolis_hastings import PRIOR_BIRTH, PRIOR_DEATH, empty_proposal_log
from engine.inference.recipes import Gamma
from engine.inference.schedule import EachTake, Tries, plan
from engine.inference.state import draw_below
from engine.inference.sweep import TRACES
from tests.engine.inference.proofs.trials import (
    MOVES,
    SCHEDULES,
    interpret,
    larger_problem,
    sampled_posterior,
)

PROBLEM = larger_problem()
SAMPLED = {"alpha": Gamma(3.0, 1.0), "gamma": Gamma(1.0, 1.0), "kappa": Gamma(8.0, 1.0)}
COLLAPSED = ["data-birth-death", "split-merge", "local-split-merge"]

each_schedule = pytest.mark.parametrize("schedule", SCHEDULES.values(), ids=SCHEDULES)


def assert_same_run(first, second):
    np.testing.assert_array_equal(first.position.features, second.position.features)
    np.testing.assert_array_equal(first.position.labels, second.position.labels)
    np.testing.assert_allclose(first.position.hypers, second.position.hypers, rtol=1e-9)
    np.testing.assert_array_equal(first.acceptance_counts, second.acceptance_counts)


@each_schedule
def test_incremental_statistics_give_the_log_probability_of_the_raw_data(schedule):
    chain = Chain(sampled_posterior(PROBLEM, schedule, blocks=4, **SAMPLED), 0)
    for _ in range(20):
        traced = chain.advance(50)[-1, TRACES.index("log_probability")]
        features, labels, (alpha, gamma, kappa), _ = chain.position
        problem = replace(PROBLEM, alpha=alpha, gamma=gamma, kappa=kappa)
        assert traced == pytest.approx(problem.log_joint(features, labels), abs=1e-6)


@each_schedule
def test_labels_stay_among_a_takes_features_and_respect_pins(schedule):
    chain = Chain(sampled_posterior(PROBLEM, schedule, annealing=0.5, iterations=300, **SAMPLED), 0)
    pins = np.array(PROBLEM.pins)
    pinned, in_a_run = pins >= 0, (pins[1:] >= 0) & (pins[1:] == pins[:-1])
    for _ in range(300):
        chain.advance()
        features, labels, *_ = chain.position
        assert features[PROBLEM.take_of_step, labels].all()
        assert features.any(axis=0).all()
        assert not np.diff(labels)[in_a_run].any()
        assert len(set(zip(labels[pinned], pins[pinned], strict=True))) == len(set(labels[pinned]))


@pytest.mark.parametrize("move", COLLAPSED)
def test_an_accepted_proposal_states_its_true_change_of_log_probability(move):
    posterior, checked = sampled_posterior(PROBLEM, SCHEDULES["split-merge"], blocks=12), []
    for seed in range(6):
        chain = Chain(posterior, seed)
        for _ in range(60):
            before = chain.position
            (proposal,) = chain.try_move(move)
            if proposal.accepted:
                change = PROBLEM.log_joint(*chain.position[:2]) - PROBLEM.log_joint(*before[:2])
                stated = proposal.log_likelihood_ratio + proposal.log_prior_ratio
                assert stated == pytest.approx(change, abs=1e-6)
                checked.append(proposal.kind)
    assert set(checked) == set(MOVES[move].kinds)


@pytest.mark.parametrize("move", COLLAPSED)
def test_early_rejection_decides_as_the_full_ratio_does(move):
    """`try_move` computes every term, and a schedule skips what cannot matter."""
    posterior = sampled_posterior(PROBLEM, (Tries(move),), blocks=6)
    walker, acceptance_counts = Chain(posterior, 0), 0
    for seed in range(300):
        early, full = (Chain(posterior, seed, walker.position) for _ in range(2))
        early.advance()
        full.try_move(move, take=draw_below(posterior.takes, full.rng))  # as a schedule picks it
        np.testing.assert_array_equal(early.acceptance_counts, full.acceptance_counts)
        acceptance_counts += early.acceptance_counts.sum(axis=0)
        walker.advance()
    accepted, proposed = acceptance_counts
    assert 0 < accepted < proposed


@pytest.mark.parametrize("move", ["flips", "prior-birth-death"])
@pytest.mark.parametrize("kappa", [8.0, 100.0, 1e6])
def test_bounds_decide_as_the_exact_ratio_does(move, kappa):
    """`try_move` runs a forward pass for every proposal, and a schedule only where it must."""
    problem = replace(PROBLEM, series=PROBLEM.series[:2], pins=PROBLEM.pins[:115], kappa=kappa)
    walker = Chain(sampled_posterior(problem, SCHEDULES["paper"], blocks=4), 0)
    one_take = plan((EachTake((move,)),), 1)
    posterior, accepted = replace(walker.posterior, plan=one_take), 0
    for seed in range(200):
        bounded, exact = (Chain(posterior, seed, walker.position) for _ in range(2))
        bounded.advance()
        exact.try_move(move, take=0)
        np.testing.assert_array_equal(bounded.acceptance_counts, exact.acceptance_counts)
        accepted += exact.acceptance_counts[:, 0].sum()
        walker.advance()
    assert accepted > 0


@pytest.mark.parametrize("kappa", [30.0, 300.0])
def test_what_flips_leave_known_misleads_no_birth_or_death(kappa):
    """A log with room makes every proposal run both forward passes."""
    posterior = sampled_posterior(replace(PROBLEM, kappa=kappa), SCHEDULES["paper"], blocks=4)
    bounded, exact = Chain(posterior, 0), Chain(posterior, 0)
    exact._proposal_log = empty_proposal_log(room=1)
    bounded.advance(400)
    exact.advance(400)
    assert_same_run(bounded, exact)
    assert bounded.acceptance_counts[[PRIOR_BIRTH, PRIOR_DEATH], 0].all()


@each_schedule
def test_adding_slots_in_the_middle_of_a_sweep_changes_nothing(schedule, monkeypatch):
    posterior = sampled_posterior(replace(PROBLEM, pins=None, alpha=30.0), schedule)
    chains = []
    for spare in (1, 200):
        monkeypatch.setattr("engine.inference.chain.SPARE_SLOTS", spare)
        chains.append(Chain(posterior, 0))
        chains[-1].advance(150)
    assert_same_run(*chains)
    assert chains[0].position.features.shape[1] > 4


@pytest.mark.parametrize("seed", range(2))
def test_compiled_and_interpreted_sweeps_agree(seed, monkeypatch):
    """So what is proven of the functions in plain Python holds for the kernels, and the reverse."""
    posterior = sampled_posterior(PROBLEM, SCHEDULES["split-merge"], blocks=10, **SAMPLED)
    compiled, interpreted = Chain(posterior, seed), Chain(posterior, seed)
    expected = compiled.advance(2)
    interpret(monkeypatch)
    np.testing.assert_allclose(interpreted.advance(2), expected, rtol=1e-9)
    assert_same_run(compiled, interpreted)
