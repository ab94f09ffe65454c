"""From each step's chances to lasting labels, and their boundaries to the frame."""

import numpy as np

from engine.description.decoding import run_numbers
from engine.description.viterbi import cheapest_path
from engine.labeling.examples import NO_CLASS
from mocap_io.utils.arrays import Bools, Floats, Ints

FLOOR = 0.02  # of a probability, so that no single step decides


def likeliest_path(
    chances: Floats, breaks: Bools, penalty: float, given: Ints, shortest: Floats | None = None
) -> Ints:
    """The likeliest lasting classes that agree with those `given`.

    Args:
        chances: (steps, classes). A class whose chance is 0 is chosen only if all are.
        breaks: where a change is free; `penalty` is its cost elsewhere.
        shortest: for each class, the steps that a run should last.
    """
    ruled_out = 2 * penalty + 10
    costs = np.where(chances > 0, -np.log(chances + FLOOR), np.float32(ruled_out))
    held = np.flatnonzero(given != NO_CLASS)
    costs[held] = 2 * ruled_out
    costs[held, given[held]] = 0
    path = cheapest_path(costs, breaks, penalty)
    if shortest is not None:
        runs = run_numbers(path, breaks)
        is_cut = np.bincount(runs, breaks | np.roll(breaks, -1) | (given != NO_CLASS)) > 0
        brief = np.flatnonzero((np.bincount(runs)[runs] < shortest[path]) & ~is_cut[runs])
        if len(brief):
            costs[brief, path[brief]] = ruled_out
            path = cheapest_path(costs, breaks, penalty)
    return path


def moved_edges(edges: Ints, labels: Ints, log_odds: Floats) -> Ints:
    """One take's step edges, with those between two classes moved to where their odds cross."""
    before, after = labels[:-1], labels[1:]
    at = np.flatnonzero((before != after) & (before != NO_CLASS) & (after != NO_CLASS))
    leads = [log_odds[at + side, before[at]] - log_odds[at + side, after[at]] for side in (0, 1)]
    falls = leads[0] - leads[1]
    share = np.where(falls > 0, leads[0] / np.maximum(falls, 1e-6), 0.5).clip(0, 1)
    middles = (edges[:-1] + edges[1:]) / 2
    moved = edges.copy()
    moved[at + 1] = np.round(middles[at] + share * (middles[at + 1] - middles[at]))
    # Every step keeps its middle frame.
    moved[at + 1] = moved[at + 1].clip(middles[at].astype(int) + 1, middles[at + 1].astype(int))
    return moved
