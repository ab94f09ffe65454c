"""From the chains' labels to what a snapshot shows."""

from typing import Any

import numpy as np

from engine.analysis import Analysis
from engine.ensemble import Ensemble
from engine.model.steps import UNPINNED
from engine.moves.metropolis import KINDS
from engine.moves.sweep import TRACES
from engine.segmentation import MISSING, Segmentation, TakeLabels
from engine.summary.consensus import consensus, support
from engine.summary.grouping import group_variants
from engine.summary.selection import typical_sample
from engine.summary.smoothing import without_short_runs
from mocap_io.arrays import Ints


def progress_of(ensemble: Ensemble) -> dict[str, Any]:
    """The fields of a snapshot that cost next to nothing."""
    tally = zip(KINDS, ensemble.tally.tolist(), strict=True)
    return {
        "iteration": ensemble.iteration,
        "seconds": ensemble.seconds,
        "trace_iterations": ensemble.trace_iterations,
        "traces": dict(zip(TRACES, np.moveaxis(ensemble.traces, 2, 0), strict=True)),
        "acceptance": {kind: (accepted, made) for kind, (accepted, made) in tally if made},
    }


def summarize(analysis: Analysis, samples: Ints) -> dict[str, Any]:
    """The fields of a snapshot that come from (chains, samples, steps) labels."""
    flat = samples.reshape(-1, samples.shape[2])
    return {"samples": samples, "segmentation": segmentation_of(analysis, flat)}


def segmentation_of(analysis: Analysis, samples: Ints) -> Segmentation:
    """The recipe's result from (samples, steps) labels."""
    target, series = analysis.target, analysis.series
    known = np.concatenate([~np.isnan(take.values[:, 0]) for take in series])
    variants = np.full(len(known), MISSING)
    if target.recipe.summary == "consensus":
        variants[known] = consensus(samples[:, known])
        by_take = target.by_take(variants)
        variants = np.concatenate([without_short_runs(take, 15) for take in by_take])
    else:
        variants[known] = samples[typical_sample(samples[:, known]), known]
    variants, names = _named(variants, target.steps.pins, analysis.names)

    merges, heights, count = group_variants(series, variants, names)
    if target.recipe.summary != "consensus":
        count = len(set(filter(None, names))) + names.count(None)
    tree = Segmentation((), names, merges, heights, count)
    confidence = np.zeros(len(known))
    confidence[known] = support(samples[:, known], tree.grouping()[variants[known]])
    takes = zip(series, target.by_take(variants), target.by_take(confidence), strict=True)
    labels = tuple(TakeLabels(take.name, take.fps, take.edges, *steps) for take, *steps in takes)
    return Segmentation(labels, names, merges, heights, count)


def _named(
    variants: Ints, pins: Ints, names: tuple[str, ...]
) -> tuple[Ints, tuple[str | None, ...]]:
    """Number the variants in order of play, and name each after most of its pinned steps.

    Steps pinned to another name leave it, for a variant of that name.
    """
    pinned, count = pins != UNPINNED, variants.max() + 1
    votes = np.zeros((count, len(names) + 1))
    votes[:, -1] = 0.5
    np.add.at(votes, (variants[pinned], pins[pinned]), 1)
    owners = np.append(votes.argmax(axis=1), np.arange(len(names)))
    variants = np.where(pinned & (owners[variants] != pins), count + pins, variants)
    played = list(dict.fromkeys(variants[variants != MISSING].tolist()))
    numbers = np.full(len(owners) + 1, MISSING)
    numbers[played] = np.arange(len(played))
    return numbers[variants], tuple((*names, None)[owners[variant]] for variant in played)
