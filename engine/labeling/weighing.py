"""Weigh the committee's members, and settle how to decode, by how they do on labels held out."""

from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from engine.labeling.confidence import COEFFICIENTS, evidence
from engine.labeling.constants import LABELING
from engine.labeling.examples import NO_CLASS
from engine.labeling.paths import likeliest_path
from mocap_io.utils.arrays import Bools, Floats, Ints

PRIOR_BOUTS = 10.0  # what equal weights count for, against the bouts that were held out
SWITCH_COSTS = (0.2, 0.1, 0.05, 0.025, 0.4)  # in typical durations, the most usual first
MIN_GAIN = 0.003  # in kappa, for a less usual choice


class Weighing(NamedTuple):
    """How the members' log odds become labels.

    Attributes:
        weights: one for each member.
        bias: added to each class's log odds.
        penalty: the cost of a change of label.
        coefficients: of the `evidence` that a label is right.
    """

    weights: Floats
    bias: Floats
    penalty: float
    coefficients: Floats


def weigh(odds: Floats, truth: Ints, breaks: Bools, typical: float, is_whole: bool) -> Weighing:
    """Learn from steps that the members did not learn from. With few, the defaults hold.

    Args:
        odds: (steps, classes, members) log odds.
        truth, breaks: each step's class, and whether it starts a stretch.
        typical: the typical duration, in steps.
        is_whole: whether the steps are whole stretches, which show how common each class is and
            how often labels change.
    """
    count, members = odds.shape[1:]
    even = np.full(members, 1 / members, np.float32)
    default = Weighing(even, np.zeros(count, "f4"), LABELING.switch_cost * typical, COEFFICIENTS)
    if not len(truth):
        return default
    bouts = (breaks | (np.diff(truth, prepend=-1) != 0)).sum()
    weights = _regression(odds, truth, even, PRIOR_BOUTS / bouts, is_positive=True)
    total, free = odds @ weights, np.full(len(truth), NO_CLASS)
    best, choice = -1.0, default._replace(weights=weights)
    commonness = np.log(np.bincount(truth, minlength=count) + 1, dtype="f4")
    for share in (0, 0.3, 0.6) if is_whole else ():
        for cost in SWITCH_COSTS:
            trial = choice._replace(bias=share * commonness, penalty=cost * typical)
            path = likeliest_path(softmax(total + trial.bias, 1), breaks, trial.penalty, free)
            if (kappa := _kappa(path, truth, count)) > best + MIN_GAIN:
                best, choice = kappa, trial
    chances = softmax(total + choice.bias, axis=1)
    path = likeliest_path(chances, breaks, choice.penalty, free)
    signs = evidence(chances, chances, path, breaks, typical)
    pair = np.stack([np.zeros_like(signs), signs], axis=1)
    start = np.array([-1.5, 1.5, 1, 1, 0.25, 0.25], np.float32)
    fitted = _regression(pair, (path == truth).astype(int), start, 0.1 * PRIOR_BOUTS / bouts)
    return choice._replace(coefficients=fitted)


def _regression(
    values: Floats, truth: Ints, start: Floats, pull: float, is_positive: bool = False
) -> Floats:
    """The weights of (steps, classes, terms) values that make the truth likeliest, near `start`."""
    weights, rows = start.astype(float), np.arange(len(truth))
    for _ in range(15):  # Newton's method, in short steps
        chances = softmax(values @ weights.astype("f4"), axis=1)[..., None]
        expected = (chances * values).sum(axis=1)
        spread = (np.sqrt(chances) * (values - expected[:, None])).reshape(-1, len(weights))
        slope = (expected - values[rows, truth]).mean(axis=0) + pull * (weights - start)
        curve = spread.T @ spread / len(rows) + pull * np.eye(len(weights))
        free = ~(is_positive & (weights <= 0) & (slope > 0))
        step = np.linalg.solve(curve[np.ix_(free, free)], slope[free])
        weights[free] -= step / max(2 * np.abs(step).max(initial=0), 1)
        weights = weights.clip(0) if is_positive else weights
    return weights.astype(np.float32)


def _kappa(found: Ints, truth: Ints, count: int) -> float:
    shares = [np.bincount(each, minlength=count) / len(each) for each in (found, truth)]
    chance = shares[0] @ shares[1]
    return float((np.mean(found == truth) - chance) / (1 - chance + 1e-9))
