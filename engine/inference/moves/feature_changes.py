"""Decide whether the current take gains or loses a feature, with its labels summed over.

Bounds on the likelihood ratio settle most proposals. Only where the threshold lies between them is
the ratio itself computed, so every decision is the one that the exact ratio gives.
"""

import math

from numpy.random import Generator

from engine.inference.moves.metropolis_hastings import (
    ProposalLog,
    Ratio,
    Subject,
    decide,
    draw_threshold,
)
from engine.inference.moves.state_sequence import take_log_likelihood
from engine.inference.moves.transition_weights import most_gained_by_dropping, set_transitions
from engine.inference.state import (
    KAPPA,
    State,
    Work,
    set_feature,
    take_length,
    take_part,
    weigh_feature,
)
from engine.jit.decorators import inner
from engine.model.design_matrix import Steps
from engine.model.forward_backward import FREE
from engine.model.lattice import (
    ABSENT,
    Bounds,
    build,
    covers,
    log_bounds,
    set_floors,
    upper_after_adding,
    upper_after_dropping,
)
from mocap_io.utils.arrays import Ints


@inner
def prepare_changes(steps: Steps, state: State, work: Work, take: int, offered: Ints) -> None:
    """Build the lattice of the take's features and those `offered` to it, and bound the present.

    The lattice of an earlier move on this take is kept if it covers those offered.
    """
    trellis, lattice, listed, states = work.trellis, work.lattice, work.listed, work.states[0]
    path, count = take_part(steps, take, state.labels), states
    if not work.has_lattice[0]:
        opens_flat = not steps.observed[steps.starts[take]]
        set_floors(lattice, trellis, path, state.hypers[KAPPA], opens_flat)
        work.log_likelihood[0] = math.nan
    for place in range(len(offered)):
        feature = offered[place]
        if not state.features[take, feature]:
            listed[count] = feature
            count += 1
            weigh_feature(steps, work, take, feature, 0, len(path), lattice.floors)
            if work.has_lattice[0]:
                work.has_lattice[0] = covers(lattice, trellis, feature, len(path))
    if work.has_lattice[0]:
        return
    for place in range(states):
        listed[place] = trellis.active[place]
        weigh_feature(steps, work, take, listed[place], 0, len(path), lattice.floors)
    build(lattice, trellis, path, listed[:count])
    set_transitions(work, states)
    stored, work.has_lattice[0] = work.bounds, True
    stored[0], stored[1], stored[2], stored[3] = log_bounds(lattice, trellis, states, ABSENT)


@inner
def decide_change(
    steps: Steps,
    state: State,
    work: Work,
    proposal_log: ProposalLog,
    subject: Subject,
    log_prior: float,
    log_proposal: float,
    rng: Generator,
) -> None:
    """Accept or refuse that the subject's take gains its feature, or loses it if it has it.

    A feature to gain must come just after the take's states, and one to lose be the last of them.
    `log_prior` and `log_proposal` are the other terms of the acceptance ratio.
    """
    take, feature, present = subject.take, subject.feature, work.states[0]
    adding = not state.features[take, feature]
    proposed, threshold = present + 1 if adding else present - 1, draw_threshold(rng)
    needed = threshold - log_prior - log_proposal

    lattice, trellis, stored, known = work.lattice, work.trellis, work.bounds, work.log_likelihood
    before = after = Bounds(stored[0], stored[1], stored[2], stored[3])
    logs_terms, exact = len(proposal_log.entries) > 0, math.nan

    set_transitions(work, proposed)
    if adding:
        upper = upper_after_adding(lattice, trellis, proposed, before)
    else:
        upper = upper_after_dropping(lattice, feature)
    log_ratio = _settle(-math.inf, upper, before, known[0], needed)
    if math.isnan(log_ratio) and not adding:
        most = most_gained_by_dropping(work, take_length(steps, take))
        log_ratio = most if most < needed else math.nan
    if math.isnan(log_ratio) or logs_terms:
        after = log_bounds(lattice, trellis, proposed, ABSENT if adding else feature)
        log_ratio = _settle(after.lower, after.upper, before, known[0], needed)
    if (math.isnan(log_ratio) or logs_terms) and math.isnan(known[0]):
        known[0] = _over_labels(steps, state, work, take, present)
        log_ratio = _settle(after.lower, after.upper, before, known[0], needed)
    if math.isnan(log_ratio) or logs_terms:
        exact = _over_labels(steps, state, work, take, proposed)
        log_ratio = exact - known[0]
    if decide(proposal_log, subject, Ratio(log_ratio, log_prior, log_proposal), threshold):
        set_feature(state, take, feature, adding)
        work.states[0], known[0] = proposed, exact
        stored[0], stored[1], stored[2], stored[3] = after


@inner
def _settle(lower: float, upper: float, before: Bounds, known: float, needed: float) -> float:
    """A bound on the log ratio that shows on which side of `needed` it lies, or NaN if none does.

    `lower` and `upper` bound the proposed log-likelihood. The present one is `known`, unless NaN.
    """
    least = lower - (before.upper if math.isnan(known) else known)
    most = upper - (before.lower if math.isnan(known) else known)
    return least if least > needed else most if most < needed else math.nan


@inner
def _over_labels(steps: Steps, state: State, work: Work, take: int, states: int) -> float:
    """The take's log-likelihood less those of its present labels, which is what `Bounds` bound."""
    trellis, path = work.trellis, take_part(steps, take, state.labels)
    total = take_log_likelihood(steps, state, work, take, states)
    for t in range(len(path)):
        if trellis.held[t] == FREE:
            total -= trellis.log_likelihoods[path[t], t]
    return total
