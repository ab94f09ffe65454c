"""The proofs can fail: with a known fault put into the sampler, they do."""

import math
from typing import NamedTuple

import pytest

from engine.inference.moves.metropolis_hastings import Ratio
from tests.engine.inference.proofs.generative import LONG_PROOF, MODELS, run_geweke
from tests.engine.inference.proofs.trials import (
    MOVES,
    PROBLEMS,
    exact_posterior,
    interpret,
    run_from_exact_draws,
    sampled_posterior,
)
from tests.engine.inference.proofs.verdict import refuted


class Fault(NamedTuple):
    """A function to replace, and where the passing proofs meet it."""

    function: str
    replacement: object
    move: str
    problem: str
    model: str
    draws: int = 250


def dropped(*_):
    return 0.0


FAULTS = {
    "the paper's birth ratio, with 1/(n+1) twice": Fault(
        "birth_death_prior.log_victim_probability",
        lambda unique: -2 * math.log(unique),
        "prior-birth-death",
        "one take",
        "one take, order 0",
    ),
    "the paper's eta, with the counts in its scale": Fault(
        "transition_weights.row_scale",
        lambda *_: 1.0,
        "prior-birth-death",
        "steady take",
        "one take, order 0",
        draws=600,
    ),
    "a prior birth without its reverse": Fault(
        "birth_death_prior.log_victim_probability",
        dropped,
        "prior-birth-death",
        "one take",
        "one take, order 0",
    ),
    "a birth from data without its reverse": Fault(
        "birth_death_data_driven.log_reverse",
        dropped,
        "data-birth-death",
        "one take",
        "one take, order 1",
        150,
    ),
    "a merge without its reverse": Fault(
        "split_merge_common.log_reverse", dropped, "split-merge", "two takes", "two takes, order 2"
    ),
    "a merge within a take without its reverse": Fault(
        "split_merge_common.log_reverse",
        dropped,
        "local-split-merge",
        "one take",
        "one take, order 0",
    ),
    "a split or merge without the reverse choice": Fault(
        "split_merge.log_reverse_choice",
        dropped,
        "split-merge",
        "three takes",
        "four takes, order 0",
        draws=150,
    ),
}
QUICK = next(iter(FAULTS))  # a planted fault runs uncompiled, so the others are slow tests


@pytest.fixture
def fault(request, monkeypatch):
    fault = FAULTS[request.param]
    interpret(monkeypatch)
    monkeypatch.setattr(f"engine.inference.moves.{fault.function}", fault.replacement)
    return fault


@pytest.mark.parametrize(
    "fault",
    [QUICK, *(pytest.param(name, marks=pytest.mark.slow) for name in FAULTS if name != QUICK)],
    indirect=True,
)
def test_enumeration_finds_the_fault(fault):
    posterior = sampled_posterior(PROBLEMS[fault.problem], MOVES[fault.move].schedule)
    p_values, _ = run_from_exact_draws(
        exact_posterior(fault.problem), posterior, draws=fault.draws, iterations=4
    )
    assert refuted(p_values)


@pytest.mark.parametrize(
    ("fault", "size"),
    [
        pytest.param(QUICK, {"runs": 120, "length": 10}, id="quick"),
        *(pytest.param(name, LONG_PROOF, id=name, marks=pytest.mark.slow) for name in FAULTS),
    ],
    indirect=["fault"],
)
def test_gewekes_test_finds_the_fault(fault, size):
    p_values, _ = run_geweke(MODELS[fault.model], MOVES[fault.move].schedule, **size)
    assert refuted(p_values)


def test_gewekes_test_finds_a_hyperparameter_step_without_its_reverse(monkeypatch):
    interpret(monkeypatch)
    monkeypatch.setattr(
        "engine.inference.moves.hyperparameters.Ratio",
        lambda *terms: Ratio(*terms)._replace(proposal=0.0),
    )
    p_values, _ = run_geweke(MODELS["one take, order 0"], (), runs=100, length=10, iterations=8)
    assert refuted(p_values)
