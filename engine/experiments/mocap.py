"""The paper's exercise takes: the BP-AR-HMM against mixtures and hidden Markov models."""

from functools import partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

import engine
from engine.discovery.medoid import medoid
from engine.experiments.base import Outcome, Request, Size
from engine.experiments.comparison_models.baselines import BASELINES, Baseline, fit_baseline
from engine.experiments.data.labeled_recordings import LabeledTakes, number_frames
from engine.experiments.figures import drawing
from engine.experiments.figures.gallery import draw_gallery
from engine.experiments.matching import feature_agreement
from engine.inference.chain import Chain
from engine.inference.posterior import make_posterior
from engine.inference.recipes import RECIPES
from mocap_io import InputError, load
from mocap_io.demo import demo_session
from mocap_io.labels import read_labels
from mocap_io.loading import DEMO
from mocap_io.preprocess.transform import Series, fit_transform
from mocap_io.utils.arrays import Floats, Ints

FULL, QUICK = Size(25, 20_000), Size(2, 200)
KEPT_SHARE, SAMPLES_PER_CHAIN = 0.25, 20
LATER_RECIPES = ("split-merge", "refined")


class Effort(NamedTuple):
    """How much work goes into everything but the paper's sampler."""

    states: range
    starts: int
    em_iterations: int
    recipe_seeds: int
    recipe_settings: dict[str, int]


FULL_EFFORT = Effort(range(2, 21, 2), 10, 100, 3, {})
QUICK_EFFORT = Effort(range(4, 17, 6), 1, 10, 1, {"chains": 4, "iterations": 40})


def run(request: Request) -> Outcome:
    """Fit the recipes and the baselines to the takes of `request`, and return their scores."""
    takes, effort = _load(request), QUICK_EFFORT if request.quick else FULL_EFFORT
    transform = fit_transform(takes.recordings, RECIPES["paper"].channels)
    series = [transform.apply(take) for take in takes.recordings]
    count = len(takes.names)
    states = sorted({*effort.states, count})
    steps = sum(int(np.isfinite(take.values[:, 0]).sum()) for take in series)
    if steps < 10 * states[-1] or min(len(take.values) for take in series) < 2:
        raise InputError(f"{request.data}: these takes are too short to compare models on.")

    fitted = _fit_baselines(request, series, states, effort)
    samples = _sample(request, series)
    to_frames = partial(np.repeat, repeats=np.concatenate([np.diff(s.edges) for s in series]))
    chosen = to_frames(samples[medoid(samples)])
    distances = np.array([takes.distance(to_frames(sample)) for sample in samples])
    lines = {"paper": [takes.distance(chosen)]}
    lines |= {name: _fit_recipe(request, takes, name, effort) for name in LATER_RECIPES}
    curves = {
        baseline.name: [takes.distance(to_frames(fitted[baseline, k])) for k in states]
        for baseline in BASELINES
    }
    estimates = {"True": [takes.truth], "BP-AR-HMM": list(map(to_frames, samples))}
    estimates |= {b.name: [to_frames(fitted[b, count])] for b in BASELINES if b.differences}
    matrices = _feature_matrices(takes, estimates)

    source = "the generated demo" if request.data is None else request.data.name
    results: dict[str, Any] = {
        "data": source,
        "recordings": [take.name for take in takes.recordings],
        "labels": takes.names,
        "hamming": {name: np.median(values) for name, values in lines.items()},
        "hamming_by_seed": {name: lines[name] for name in LATER_RECIPES},
        "paper_hamming_by_chain": distances.reshape(request.size.chains, -1).mean(axis=1),
        "paper_behaviors": len(np.unique(chosen)),
        "baselines": {"states": states, **curves},
        "features": {n: feature_agreement(m, matrices["True"] > 0) for n, m in matrices.items()},
        "feature_matrices": matrices,
    }
    figures = {
        "mocap": _distance_figure(states, curves, results["hamming"], count, source),
        "mocap-features": _feature_figure(matrices),
        "mocap-gallery": draw_gallery(
            takes, chosen, "A box for each behaviour of the paper recipe"
        ),
    }
    best = {"best baseline": np.min(list(curves.values())), **results["hamming"]}
    listed = ", ".join(f"{name} {distance:.2f}" for name, distance in best.items())
    return Outcome(f"Hamming distance on {source}: {listed}.", results, figures)


def _load(request: Request) -> LabeledTakes:
    if request.data is None or (str(request.data) == DEMO and request.labels is None):
        return LabeledTakes.of(*demo_session())
    if request.labels is None:
        raise InputError(f"{request.data}: these takes need their true labels. Add --labels CSV.")
    recordings = load(str(request.data))
    takes = LabeledTakes.of(recordings, read_labels(request.labels, recordings))
    if not takes.names:
        raise InputError(f"{request.labels}: no frame of these takes has a label. Choose another.")
    return takes


def _fit_baselines(
    request: Request, series: list[Series], states: list[int], effort: Effort
) -> dict[tuple[Baseline, int], Ints]:
    def fit(case: tuple[Baseline, int]) -> Ints:
        values = [take.values for take in series]
        options = {"starts": effort.starts, "iterations": effort.em_iterations}
        return fit_baseline(case[0], values, case[1], seed=request.seed, **options)

    cases = list(product(BASELINES, states))
    return dict(zip(cases, request.map("Mixtures and HMMs", fit, cases), strict=True))


def _sample(request: Request, series: list[Series]) -> Ints:
    """(samples, steps) from the end of each chain of the 2011 sampler."""
    posterior = make_posterior([take.values for take in series], RECIPES["paper"])
    every = max(int(KEPT_SHARE * request.size.iterations) // SAMPLES_PER_CHAIN, 1)

    def sample(seed: list[int]) -> list[Ints]:
        return list(request.samples(Chain(posterior, seed), request.size.last(KEPT_SHARE, every)))

    return np.concatenate(request.map("Chains of paper", sample, request.chain_seeds()))


def _fit_recipe(request: Request, takes: LabeledTakes, recipe: str, effort: Effort) -> list[float]:
    """The recipe's Hamming distance for each of a few seeds."""
    options: dict[str, Any] = {"threads": request.threads, **effort.recipe_settings}
    distances = []
    for done in range(effort.recipe_seeds):
        request.progress(f"Fits of {recipe}", done, effort.recipe_seeds)
        fit = engine.segment(takes.recordings, recipe, seed=request.seed + done, **options)
        distances.append(takes.distance(number_frames(takes.recordings, fit.segments)[0]))
    request.progress(f"Fits of {recipe}", effort.recipe_seeds, effort.recipe_seeds)
    return distances


def _feature_matrices(takes: LabeledTakes, estimates: dict[str, list[Ints]]) -> dict[str, Floats]:
    """Each estimate's mean feature matrix, all as wide as the widest needs."""
    room = len(takes.names) + max(z.max() + 1 for samples in estimates.values() for z in samples)
    means = np.array([np.mean([takes.features(z, room) for z in e], 0) for e in estimates.values()])
    width = np.flatnonzero(means.any(axis=(0, 1)))[-1] + 1
    return dict(zip(estimates, means[..., :width], strict=True))


def _distance_figure(
    states: list[int], curves: dict[str, Any], lines: dict[str, float], count: int, source: str
) -> Figure:
    figure, axes = drawing.new_figure("a", (9, 4.6))
    plot = axes["a"]
    for index, (name, distances) in enumerate(curves.items()):
        plot.plot(states, distances, "o-", markersize=4, color=drawing.PALETTE[index], label=name)
    for (name, distance), style in zip(lines.items(), ("--", "-.", "-"), strict=True):
        plot.axhline(distance, color="black", linestyle=style, label=f"{name}: {distance:.2f}")
    plot.axvline(count, color=drawing.VIOLET, linestyle=":", label="true number of behaviours")
    plot.set(title=f"Frames labelled wrongly in {drawing.plain(source)}", ylim=(0, 1))
    plot.set(xlabel="clusters or states", ylabel="Hamming distance", xticks=states)
    figure.legend(frameon=False, loc="outside right center")
    return figure


def _feature_figure(matrices: dict[str, Floats]) -> Figure:
    figure, axes = drawing.new_figure("ab;cd", (10, 5))
    for each, (name, matrix) in zip(axes.values(), matrices.items(), strict=True):
        drawing.draw_matrix(each, matrix, name, "take", "behaviour")
    return figure
