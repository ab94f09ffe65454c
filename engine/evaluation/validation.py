"""Cross-validation: learn without some of a person's labels, and test on those."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from engine.evaluation.figures import TOO_FEW, Validation, figures_of
from engine.evaluation.folds import Plan, plan_folds, plan_stretches
from engine.evaluation.tallies import tally
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Bools, Ints
from mocap_io.utils.run_length import run_starts

FOLDS = 5
CURVE_SHARES = (0.5, 1.0)  # of half the labels
GUARD_SECONDS = 2.0  # unused on either side of a tested stretch, as its features reach there

# From each take's classes by frame, negative where hidden, to a function of a take's position
# that gives that take's classes, negative where it has no guess.
Teach = Callable[[Sequence[Ints]], Callable[[int], Ints]]
Progress = Callable[[int, int], object]


def cross_validate(
    takes: Sequence[Recording],
    truth: Sequence[Ints],
    names: Sequence[str],
    teach: Teach,
    performers: pd.Series | None = None,
    folds: int = FOLDS,
    curve: bool = True,
    seed: int = 0,
    progress: Progress = lambda done, total: None,
) -> Validation:
    """Test `teach` on labels that it was not given. The result has no `events`.

    Args:
        truth: for each take, each frame's index into `names`, or a negative number.
        names: the classes, of which the first is "not of interest".
        performers: as for `plan_folds`.
    """
    labeled = np.array([(each >= 0).sum() / t.fps for t, each in zip(takes, truth, strict=True)])
    if len({label for each in truth for label in np.unique(each[each >= 0])}) < 2:
        return Validation.without_labels(
            f"{TOO_FEW}. Label or confirm two or more behaviours, or one and what is not of"
            " interest, in several takes."
        )
    plan = plan_folds(takes, labeled, performers, folds, seed) or plan_stretches(truth, folds)
    turns = np.unique(plan.folds)
    if len(turns) < 2:
        return Validation.without_labels(f"{TOO_FEW}. Label or confirm some more stretches.")

    # For the curve, each half of the folds is tested in turn, which takes two rounds and not five.
    is_even = turns.searchsorted(plan.folds) % 2 == 0
    points = [(share, [is_even, ~is_even]) for share in CURVE_SHARES[: len(turns) - 1] if curve]
    points.append((1.0, [plan.folds == turn for turn in turns]))
    done, total, results = 0, sum(len(rounds) for _, rounds in points), []
    for share, rounds in points:
        found, learnt = {}, 0.0
        for is_tested in rounds:
            progress(done, total)
            given = _training(takes, truth, plan, is_tested, share, seed)
            seconds = sum((each >= 0).sum() / t.fps for t, each in zip(takes, given, strict=True))
            label = teach(given)
            for index in np.flatnonzero(is_tested).tolist():
                at, start, stop = plan.pieces[index]
                guess = label(at)[start:stop]
                guess = np.where(guess < 0, len(names), guess)
                found[index] = tally(truth[at][start:stop], guess, len(names), takes[at].fps)
            done, learnt = done + 1, learnt + seconds / len(rounds)
        results.append((learnt, [found[index] for index in sorted(found)]))
    progress(total, total)
    return figures_of(takes, names, plan, results, seed)


def _training(
    takes: Sequence[Recording],
    truth: Sequence[Ints],
    plan: Plan,
    is_tested: Bools,
    share: float,
    seed: int,
) -> list[Ints]:
    """The labels of a `share` of the groups that are not tested or, of too few, of their bouts."""
    rng = np.random.default_rng(abs(seed))
    groups = rng.permutation(np.unique(plan.groups[~is_tested]))
    by_bout = share * len(groups) < 1
    used = groups if by_bout else groups[: round(share * len(groups))]
    given: list[Ints] = [np.broadcast_to(np.int32(-1), len(each)) for each in truth]
    for index in np.flatnonzero(np.isin(plan.groups, used)).tolist():
        at, start, stop = plan.pieces[index]
        given[at] = given[at].copy()
        given[at][start:stop] = truth[at][start:stop]
    for at, start, stop in (plan.pieces[index] for index in np.flatnonzero(is_tested).tolist()):
        if given[at].flags.writeable:
            guard = round(GUARD_SECONDS * takes[at].fps)
            given[at][max(start - guard, 0) : stop + guard] = -1
    for each in (each for each in given if by_bout and each.flags.writeable):
        starts = run_starts(each)
        each[np.repeat(rng.random(len(starts)) > share, np.diff(starts, append=len(each)))] = -1
    return given
