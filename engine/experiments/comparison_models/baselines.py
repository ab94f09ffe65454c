"""Gaussian mixtures and Gaussian HMMs fitted by EM to all takes together."""

import logging
import warnings
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from hmmlearn.hmm import GaussianHMM
from sklearn.exceptions import ConvergenceWarning
from sklearn.mixture import GaussianMixture

from engine.discovery.segmentation import MISSING
from mocap_io.utils.arrays import Floats, Ints


class Baseline(NamedTuple):
    """A kind of baseline: its model, and whether it sees first differences."""

    name: str
    markov: bool
    differences: bool


BASELINES = (
    Baseline("GMM", markov=False, differences=False),
    Baseline("GMM, first differences", markov=False, differences=True),
    Baseline("HMM", markov=True, differences=False),
    Baseline("HMM, first differences", markov=True, differences=True),
)


def fit_baseline(
    baseline: Baseline,
    takes: Sequence[Floats],
    states: int,
    *,
    starts: int,
    iterations: int,
    seed: int,
) -> Ints:
    """Fit `baseline` with so many `states` to the `takes`, from several k-means starts.

    Returns the best fit's most probable labels, of all takes end to end.
    """
    if baseline.differences:  # a take's first step borrows the difference of its second
        takes = [np.diff(take, axis=0, prepend=2 * take[:1] - take[1:2]) for take in takes]
    known = [np.isfinite(take).all(axis=1) for take in takes]
    data = np.concatenate(takes)[np.concatenate(known)]
    lengths = [int(steps.sum()) for steps in known if steps.any()]
    seeds = np.random.SeedSequence([seed, states]).generate_state(starts)
    fit = _fit_hmm if baseline.markov else _fit_mixture
    # Running out of iterations, or a last step that gains nothing, is an ordinary end for EM.
    logging.getLogger("hmmlearn").setLevel(logging.ERROR)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        fits = [fit(data, lengths, states, iterations, int(start)) for start in seeds]
    labels = np.full(sum(map(len, takes)), MISSING)
    _, labels[np.concatenate(known)] = max(fits, key=lambda result: result[0])
    return labels


def _fit_mixture(
    data: Floats, lengths: list[int], states: int, iterations: int, seed: int
) -> tuple[float, Ints]:
    model = GaussianMixture(states, max_iter=iterations, random_state=seed).fit(data)
    return model.score(data), model.predict(data)


def _fit_hmm(
    data: Floats, lengths: list[int], states: int, iterations: int, seed: int
) -> tuple[float, Ints]:
    model = GaussianHMM(
        states,
        covariance_type="full",
        n_iter=iterations,
        tol=1e-3 * len(data),  # scikit-learn's tolerance for the mixture, which is per step
        transmat_prior=1 + 1e-6,  # a state that is never left still gets a row that sums to 1
        random_state=seed,
        init_params="mc",
    )
    model.startprob_ = np.full(states, 1 / states)
    model.transmat_ = np.full((states, states), 1 / states)
    model.fit(data, lengths)
    return model.score(data, lengths), model.predict(data, lengths)
