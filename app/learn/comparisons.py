"""Step 4: two samplers, or two models, on the same data from the same start."""

import time
from concurrent.futures import Future, wait
from dataclasses import replace
from typing import NamedTuple

import holoviews as hv
import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from scipy import stats

from app.learn.charts import dot, line, line_chart
from app.learn.lesson import Answer, Colors, Lesson, one_of, rounded, within
from engine.experiments.comparison_models.interface import MODELS, AnyChain
from engine.experiments.data import synthetic
from engine.experiments.matching import relabeled
from engine.inference.chain import Chain
from engine.inference.posterior import make_posterior
from engine.inference.recipes import RECIPES
from engine.inference.schedule import MOVES_2011, MOVES_2014
from engine.run.executors import shared_pool
from mocap_io.utils.arrays import Floats, Ints
from mocap_io.utils.run_length import run_starts

FEATURES = np.array([[1, 1, 1, 0], [1, 1, 0, 1], [0, 1, 1, 1]], bool)
GAINS, DEVIATIONS = (0.95, -0.9, 0.7, -0.6), (0.6, 0.8, 1.6, 0.35)
LENGTH = 400
SEEDS = {"samplers": 1, "models": 5}  # run side by side; either model may win on one data set
SLICES = 100  # of one comparison, each of which the browser asks for
# Seconds before the page says what it waits for. The first slice may compile the HDP-AR-HMM.
FIRST_PATIENCE, LATER_PATIENCE = 0.5, 2.0

# Two kinds of drift and two of zigzag. By how many each series has: which ones, for four series.
LOOKALIKES = np.array([-0.85, -0.5, 0.5, 0.85])
SUBSETS: dict[int, ArrayLike] = {
    2: [[1, 0, 1, 0], [0, 1, 0, 1], [1, 0, 0, 1], [0, 1, 1, 0]],
    3: 1 - np.eye(4),
    4: np.ones((4, 4)),
}
SHORT_LENGTH = 300
FAINT = {"backend": "bokeh", "line_width": 1, "alpha": 0.3, "default_tools": []}


class Comparison(NamedTuple):
    """Two `chains` on series with the labels `truth`, to be run for `iterations`."""

    chains: list[AnyChain]
    truth: list[Ints]
    iterations: int


class ComparisonLesson(Lesson):
    """The `kind` "samplers" with `setting` channels, or "models" with `setting` modes."""

    uses_sampler = True

    def __init__(self, seed: int, kind: str, setting: float) -> None:
        set_up = {"samplers": _samplers, "models": _models}
        make = set_up[one_of("The comparison", kind, set_up)]
        self._seeds = range(seed, seed + SEEDS[kind])
        self._comparisons = [make(each, setting) for each in self._seeds]
        comparison = self._comparisons[0]  # whose labels are shown
        self._seconds = np.zeros(len(comparison.chains))
        self._history: list[tuple[int, list[list[float]]]] = []  # (seeds, chains) distances
        self._slice: Future[None] | None = None
        self.opening = {
            "iterations": comparison.iterations,
            "seeds": list(self._seeds),
            "truth": [_runs(path) for path in comparison.truth],
            "standing": self._standing(),
        }

    def advance(self) -> Answer:
        """Run both chains for one slice, or say what they are waiting for."""
        is_first = len(self._history) == 1
        self._slice = self._slice or shared_pool().submit(self._run_slice)
        if not wait([self._slice], FIRST_PATIENCE if is_first else LATER_PATIENCE).done:
            return {"waiting": "starting" if is_first and self._slice.running() else "busy"}
        finished, self._slice = self._slice, None
        finished.result()
        return self._standing()

    def chart(self, colors: Colors, tokens: list[str]) -> hv.Overlay:
        """Each method's mean errors so far, over each seed's, in the colours that `tokens` name."""
        iterations, distances = zip(*self._history[:], strict=True)
        parts = []
        for errors, token in zip(100 * np.array(distances).T, tokens, strict=True):
            color, mean = colors[token], errors.mean(axis=0)
            seeds = hv.Path([(iterations, own) for own in errors]).opts(color=color, **FAINT)
            parts += [seeds, line(iterations, mean, color), dot(iterations[-1], mean[-1], color)]
        last = self._comparisons[0].iterations
        return line_chart(parts, "iteration", last, 100, yformatter="%d%%")

    def _run_slice(self) -> None:
        for chains, _, iterations in self._comparisons:
            for index, chain in enumerate(chains):
                began = time.thread_time()
                chain.advance(iterations // SLICES)
                self._seconds[index] += (time.thread_time() - began) / len(self._comparisons)

    def _standing(self) -> Answer:
        found = [[_matched(chain, truth) for chain in own] for own, truth, _ in self._comparisons]
        distances = [[distance for _, distance in each] for each in found]
        chains = self._comparisons[0].chains
        shown = zip(chains, found[0], self._seconds, strict=True)
        results = [
            {
                "distance": distance,
                "behaviors": len(np.unique(labels)),
                "seconds": rounded(seconds),
                "runs": [_runs(path) for path in chain.posterior.by_take(labels)],
            }
            for chain, (labels, distance), seconds in shown
        ]
        self._history.append((chains[0].iteration, distances))
        return {"iteration": chains[0].iteration, "chains": results, "distances": distances}


def _matched(chain: AnyChain, truth: list[Ints]) -> tuple[Ints, float]:
    """The chain's labels in the truth's numbers, and the share of them that is wrong."""
    true = np.concatenate(truth)
    labels = relabeled(chain.position.labels, true, true.max() + 1)
    return labels, rounded(np.mean(labels != true))


def _samplers(seed: int, channels: float) -> Comparison:
    """The 2011 moves without and with those of 2014, under one prior, from one shared behaviour."""
    rng, size = np.random.default_rng(seed), int(within("The channels", channels, 1, 12))
    truth = synthetic.draw_sticky_paths(FEATURES, [LENGTH] * len(FEATURES), rng)
    lags = [gain * stats.special_ortho_group.rvs(size, random_state=rng) for gain in GAINS]
    series = [_draw_vectors(lags, path, rng) for path in truth]
    recipe = replace(RECIPES["split-merge"], annealing=0.0)
    posteriors = [
        make_posterior(series, replace(recipe, schedule=s)) for s in (MOVES_2011, MOVES_2014)
    ]
    return Comparison([Chain(posterior, [seed, 1]) for posterior in posteriors], truth, 100)


def _models(seed: int, owned: float) -> Comparison:
    """Eight short series that each use `owned` of four modes, under the paper's prior and start."""
    features = np.tile(SUBSETS[one_of("The number of behaviours", owned, SUBSETS)], (2, 1)) > 0
    modes = synthetic.Modes(LOOKALIKES, np.ones(len(LOOKALIKES)), features)
    lengths, rng = [SHORT_LENGTH] * len(features), np.random.default_rng(seed)
    series, truth = synthetic.draw_dataset(modes, lengths, rng)
    posterior = make_posterior(series, synthetic.SYNTHETIC_RECIPE)
    return Comparison([model(posterior, [seed, 1]) for model in MODELS.values()], truth, 500)


def _draw_vectors(lags: list[Floats], path: Ints, rng: Generator) -> Floats:
    values = rng.standard_normal((len(path), len(lags[0]))) * np.take(DEVIATIONS, path)[:, None]
    for t in range(1, len(path)):
        values[t] += lags[path[t]] @ values[t - 1]
    return values


def _runs(path: Ints) -> list[list[int]]:
    """A (label, length) for each segment."""
    starts = run_starts(path)
    return np.column_stack([path[starts], np.diff(starts, append=len(path))]).tolist()
