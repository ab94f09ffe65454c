"""Lower and upper bounds on a take's likelihood, from the few behaviours that fit each step.

At most steps one or two behaviours are far likelier than the rest. The lattice lists those whose
likelihood is at least the step's cut times that of its present label. Paths through the lattice
sum to a lower bound. For an upper bound, one more state, the rest, stands for all that is left out
at a step, and has the cut as its likelihood. Going to the rest or back is given probability 1 if
the behaviour might be the same on both sides, and otherwise the largest chance of any switch.

The bounds usually differ by a few percent, which decides nearly every flip. They cost a small part
of a forward pass, as they skip the inside of each run of steps that only one behaviour fits.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.jit.decorators import inlined, inner
from engine.jit.simd import TILE, largest, load, padded_zeros, splat, store, subtract
from engine.model.forward_backward import FREE, Trellis
from engine.model.numerics import LOG_RANGE, SMALL
from mocap_io.utils.arrays import Floats, Ints

# These six decide how close the bounds are and what they cost, never whether they hold.
MAX_CUT, CUT_SHARE = 1e-3, 0.07  # the cut is at most this share of the chance of a given switch
SWITCH_CUT = 2e-6  # near a segment's ends, where the rest is a short cut
SWITCH_REACH = 1  # steps either side of a change of label
SWITCH_MARGIN = 1.3  # so that an upper bound mostly still holds with one more state
MAX_SWITCH = 0.5  # where a behaviour is likelier than this to be left, there are no bounds
LOG_SWITCH_CUT = math.log(SWITCH_CUT)
ABSENT = -1
RATIO, BEGINS, ENDS = range(3)
LOWER, UPPER = range(2)


class Lattice(NamedTuple):
    """A node is a behaviour at a step, and a stage the nodes of a step that is not skipped."""

    floors: Floats  # (steps,) and padding: the log-likelihood that a node must exceed
    cut: Floats  # (1,) within a segment
    step_cuts: Floats  # (steps,)
    first_step: Ints  # (1,) 1 if step 0 is flat, so that every behaviour fits it; otherwise 0
    stages: Ints  # (1,) how many there are; 0 if the lattice is of no use
    log_best: Floats  # (1,) the sum over the stages of the likeliest node's log ratio
    steps: Ints  # (stages,) the step of each
    stops: Ints  # (stages,) the nodes of a stage end before this one
    behaviors: Ints  # (nodes,)
    # (nodes, 3): the likelihood over the label's; and 1 if the behaviour is no node at the step
    # before, and at the step after, or else 0
    nodes: Floats
    skipped: Ints  # (behaviours,) how many of each one's steps are skipped
    sizes: Ints  # (behaviours,) how many nodes each one has
    places: Ints  # (behaviours,) each one's state during a pass; ABSENT between passes
    listed: Ints  # (2 * behaviours,) scratch
    messages: Floats  # (2 * behaviours, 2) scratch


class Bounds(NamedTuple):
    """Bounds on log p(y) less the log-likelihoods of the present labels."""

    lower: float
    upper: float
    log_skipped: float  # the part of both that comes from skipped steps
    switch: float  # the largest chance of a switch for which `upper` holds


def empty_lattice(behaviors: int, length: int) -> Lattice:
    """A lattice with room for this many behaviours and for takes of up to `length` steps."""
    return Lattice(
        floors=padded_zeros(length + TILE),
        cut=np.ones(1),
        step_cuts=np.empty(length),
        first_step=np.zeros(1, np.int64),
        stages=np.zeros(1, np.int64),
        log_best=np.zeros(1),
        steps=np.empty(length, np.int64),
        stops=np.empty(length, np.int64),
        behaviors=np.empty(behaviors * length + 1, np.int64),
        nodes=np.empty((behaviors * length, 3)),
        skipped=np.zeros(behaviors, np.int64),
        sizes=np.zeros(behaviors, np.int64),
        places=np.full(behaviors, ABSENT),
        listed=np.empty(2 * behaviors, np.int64),
        messages=np.empty((2 * behaviors, 2)),
    )


@inner
def set_floors(
    lattice: Lattice, trellis: Trellis, path: Ints, kappa: float, opens_flat: bool
) -> None:
    """Set each step's cut and floor from the present labels `path`, which the trellis must hold.

    Args:
        kappa: the stickiness. The rarer switches are, the less it takes for the rest to rival one.
        opens_flat: whether the first step is unobserved, as it is in any autoregression.
    """
    lattice.cut[0] = cut = max(min(MAX_CUT, CUT_SHARE / (1.0 + kappa)), SWITCH_CUT)
    last, log_cut = len(path) - 1, math.log(cut)
    for t in range(len(path)):
        before, after = path[max(t - SWITCH_REACH, 0)], path[min(t + SWITCH_REACH, last)]
        inside = before == path[t] == after
        floor = trellis.log_likelihoods[path[t], t] + (log_cut if inside else LOG_SWITCH_CUT)
        lattice.step_cuts[t] = cut if inside else SWITCH_CUT
        lattice.floors[t] = floor if trellis.held[t] == FREE else math.inf
    store(lattice.floors, len(path), splat(math.inf))
    lattice.first_step[0] = int(opens_flat and last > 0 and trellis.held[0] == FREE)
    if lattice.first_step[0]:
        lattice.floors[0] = math.inf


@inner
def covers(lattice: Lattice, trellis: Trellis, behavior: int, length: int) -> bool:
    """Whether the lattice holds for `behavior` as it is: it has no nodes, and needs none."""
    for first in range(0, length, TILE):
        tile = load(trellis.log_likelihoods[behavior], first)
        if largest(subtract(tile, load(lattice.floors, first))) > 0.0:
            return False
    return lattice.sizes[behavior] == 0


@inner
def build(lattice: Lattice, trellis: Trellis, path: Ints, behaviors: Ints) -> None:
    """Find the nodes of these `behaviors`, besides those of the present labels `path`.

    Their log-likelihoods in the trellis need to be exact only above the floors.
    """
    log_likelihoods, floors, listed = trellis.log_likelihoods, lattice.floors, lattice.listed
    for behavior in range(len(lattice.skipped)):
        lattice.skipped[behavior] = lattice.sizes[behavior] = 0
    lattice.stages[0] = stages = nodes = alone = 0
    lattice.log_best[0] = 0.0
    for first in range(0, len(path), TILE):
        count, tile_floors = 0, load(floors, first)
        for place in range(len(behaviors)):
            tile = load(log_likelihoods[behaviors[place]], first)
            listed[count] = behaviors[place]
            count += int(largest(subtract(tile, tile_floors)) > 0.0)
        for t in range(max(first, lattice.first_step[0]), min(first + TILE, len(path))):
            label, rivals = path[t], 0
            for place in range(count):
                behavior = listed[place]
                lattice.behaviors[nodes + rivals] = behavior
                rivals += int((behavior != label) & (log_likelihoods[behavior, t] > floors[t]))
            # For how many steps in a row this label has been the only node.
            alone = alone + 1 if alone and label == path[t - 1] else 1
            if rivals:
                alone = 0
            if alone > 1 and t + 1 < len(path) and _is_node(lattice, trellis, path, label, t + 1):
                lattice.skipped[label] += 1
                continue
            lattice.behaviors[nodes + rivals], log_best = label, 0.0
            for node in range(nodes, nodes + rivals + 1):
                behavior, entry = lattice.behaviors[node], lattice.nodes[node]
                log_ratio = log_likelihoods[behavior, t] - log_likelihoods[label, t]
                if log_ratio > LOG_RANGE:
                    return
                lattice.sizes[behavior] += 1
                log_best = max(log_best, log_ratio)
                entry[RATIO] = math.exp(log_ratio) if log_ratio else 1.0
                entry[BEGINS] = not _is_node(lattice, trellis, path, behavior, max(t - 1, 0))
                entry[ENDS] = not _is_node(
                    lattice, trellis, path, behavior, min(t + 1, len(path) - 1)
                )
            nodes += rivals + 1
            lattice.steps[stages], lattice.stops[stages] = t, nodes
            lattice.log_best[0] += log_best
            stages += 1
    lattice.stages[0] = stages


@inlined
def _is_node(lattice: Lattice, trellis: Trellis, path: Ints, behavior: int, t: int) -> bool:
    return (path[t] == behavior) | (trellis.log_likelihoods[behavior, t] > lattice.floors[t])


@inner
def log_bounds(lattice: Lattice, trellis: Trellis, states: int, dropped: int) -> Bounds:
    """Bound the take's likelihood, below and above.

    Args:
        states: how many of the trellis's states count. All must be among the lattice's behaviours.
        dropped: a behaviour of the lattice that is not among the states, or ABSENT. Leaving out
            others as well only loosens the upper bound.
    """
    log_skipped, switch = _skipped_stays(lattice, trellis, states)
    switch *= SWITCH_MARGIN
    if lattice.stages[0] == 0 or switch > MAX_SWITCH:
        return Bounds(-math.inf, math.inf, 0.0, 0.0)
    # Along skipped steps, the label's message plus `worth` times the rest's grows by at most
    # `stay + worth * cut * switch` a step.
    cut = lattice.cut[0]
    worth = switch / (1.0 - switch - cut)
    slack = lattice.steps[lattice.stages[0] - 1] * worth * cut * switch / (1.0 - switch)
    if dropped != ABSENT:
        slack += lattice.skipped[dropped] * math.log(cut)
    for state in range(states):
        lattice.places[trellis.active[state]] = state
    lower, upper = _sum_paths(lattice, trellis.transitions, states, switch, worth)
    for state in range(states):
        lattice.places[trellis.active[state]] = ABSENT
    log_both = log_skipped - math.log(states)
    return Bounds(log_both + lower, log_both + upper + slack, log_skipped, switch)


@inner
def upper_after_adding(lattice: Lattice, trellis: Trellis, states: int, before: Bounds) -> float:
    """An upper bound without a pass, from the bounds `before` the last of the `states` was added.

    A state without nodes only takes probability from the others' transitions, so no path through
    the lattice gains by it. A path may start in it if the first step is flat, which adds at most a
    switch to the stay that each next node gets. For any other state, this is infinity.
    """
    if lattice.sizes[trellis.active[states - 1]]:
        return math.inf
    log_skipped, switch = _skipped_stays(lattice, trellis, states)
    if switch > before.switch:
        return math.inf
    return before.upper + log_skipped - before.log_skipped - math.log1p(-before.switch)


@inlined
def upper_after_dropping(lattice: Lattice, dropped: int) -> float:
    """An upper bound without a pass, for any states that lack the behaviour `dropped`.

    No path is likelier than the best node of each step, or than the cut where that one alone fits.
    """
    if lattice.stages[0] == 0:
        return math.inf
    return lattice.log_best[0] + lattice.skipped[dropped] * math.log(lattice.cut[0])


@inner
def _skipped_stays(lattice: Lattice, trellis: Trellis, states: int) -> tuple[float, float]:
    """The log probability of staying at each skipped step, and the largest chance of a switch."""
    log_skipped, least_stay = 0.0, 1.0
    for state in range(states):
        skipped, stay = lattice.skipped[trellis.active[state]], trellis.transitions[state, state]
        least_stay = min(least_stay, stay)
        if skipped:
            log_skipped += skipped * math.log(stay)
    return log_skipped, 1.0 - least_stay + 1e-15  # with what rounding may have lost


@inner
def _sum_paths(
    lattice: Lattice, transitions: Floats, states: int, switch: float, worth: float
) -> tuple[float, float]:
    """The logs of the sums over all paths through the stages, without the rest and with it."""
    sources, messages, cut = lattice.listed, lattice.messages, lattice.cut[0]
    half = len(sources) // 2  # one half holds the last stage's messages, the other this one's
    node = first = stop = step = 0
    log_scale, scale, opening, rest, leaving = 0.0, 1.0, 1.0, 0.0, float(states)
    if lattice.first_step[0]:
        opening, stop = 0.0, states
        for state in range(states):
            sources[state], messages[state, LOWER], messages[state, UPPER] = state, 1.0, 1.0
    for stage in range(lattice.stages[0]):
        if lattice.steps[stage] > step + 1 and stop > first:  # the one node's steps were skipped
            messages[first, UPPER] += worth * rest
            rest = cut / (1.0 - switch) * rest + cut * worth * messages[first, UPPER]
            leaving = switch * messages[first, UPPER]
        step, end = lattice.steps[stage], half - first
        returning, rest = rest, scale * lattice.step_cuts[step] * (leaving + rest)
        leaving, total = 0.0, rest
        while node < lattice.stops[stage]:
            state, entry = lattice.places[lattice.behaviors[node]], lattice.nodes[node]
            if state != ABSENT:
                lower, upper = opening, opening + returning * max(switch, entry[BEGINS])
                for place in range(first, stop):
                    chance = transitions[sources[place], state]
                    lower += chance * messages[place, LOWER]
                    upper += chance * messages[place, UPPER]
                lower, upper = lower * (scale * entry[RATIO]), upper * (scale * entry[RATIO])
                sources[end], messages[end, LOWER], messages[end, UPPER] = state, lower, upper
                leaving += upper * max(switch, entry[ENDS])
                end, total = end + 1, total + upper
            node += 1
        first, stop, opening, scale = half - first, end, 0.0, 1.0
        if not SMALL < total < 1 / SMALL:
            log_scale, scale = log_scale + math.log(total), 1.0 / total
    lower, upper = 0.0, rest
    for place in range(first, stop):
        lower, upper = lower + messages[place, LOWER], upper + messages[place, UPPER]
    log_lower = log_scale + math.log(scale * lower) if scale * lower > 0.0 else -math.inf
    return log_lower, log_scale + math.log(scale * upper)
