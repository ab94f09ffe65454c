"""The Hamming distance of the default fit with each of its rules removed in turn.

python -m tests.benchmarks.ablation [--seeds N] [rule ...]

A rule that guards against untidy takes is tried on takes with that fault. Every rule of the
description needs new fits, so all of them take about ten minutes a seed.
"""

import argparse
from dataclasses import replace
from functools import cache
from math import inf

import numpy as np

import engine
from engine.description.clustering import lasting_clusters
from engine.description.constants import DescriptionConstants
from engine.description.describe import describe
from engine.discovery.constants import DiscoveryConstants
from engine.discovery.pipeline import segmentation_of
from engine.run.prepare import prepare_description
from engine.run.segment import run_to_end
from tests.benchmarks.tables import header, row
from tests.labeled_data import OTHER_LABS, Labeled, public, with_glitch, with_rests

TIDY = (*OTHER_LABS, "exercise", "subject86", "subject86_tables_more")
WEIGHTS = {key: getattr(DescriptionConstants, key) for key in ("weights", "lone_weights")}
BLOCKS = "posture", "range", "speed", "direction", "phase"
DESCRIBING = {
    **{
        name: {key: (*own[:at], 0, *own[at + 1 :]) for key, own in WEIGHTS.items()}
        for at, name in enumerate(BLOCKS)
    },
    "travel_weights": {"travel_weights": (0, 0, 0)},
    "ample_segments": {"ample_segments": inf},
    "style_penalty": {"style_penalty": 1},
    "second_ridge": {"second_ridge": 1},
    **{
        name: {name: 0}
        for name in (
            *("short_duration", "window_growth", "take_penalty"),
            *("segments_a_column", "change_penalty", "trial_penalty"),
        )
    },
}
DISCOVERING = (
    *("min_variant", "cut", "separation_power", "pooled_steps"),
    *("movement_power", "lasting_penalty", "switch_cost"),
    *("min_behavior", "same_take_penalty", "decodings"),
)
GUARDS = {
    "rests": {"rest_level": 0},
    "glitch": {"wild_gap": inf, "clip": inf},
    "units": {"odd_size": inf},
}


@cache
def groups(name):
    """The takes that are fitted together. A spoilt take is not scored."""
    if name == "rests":
        return [with_rests(public("exercise"))]
    if name in GUARDS:
        (first, *others), truth = public("hugadb")
        scaled = replace(first, columns=1000 * first.columns)
        spoilt = with_glitch(first) if name == "glitch" else scaled
        return [Labeled([spoilt, *others], truth[truth["recording"] != first.name])]
    return public(name).each_alone() if name.startswith("subject86") else [public(name)]


@cache
def fitted(name, index, seed, changes):
    takes = groups(name)[index].takes
    description = describe(takes, constants=DescriptionConstants(**dict(changes)))
    runner = engine.Runner(takes, engine.Settings(seed=seed), live=False, description=description)
    return description, run_to_end(runner), np.concatenate(runner.snapshot.samples)


def kmeans_samples(prepared, like, seed):
    """Six runs of k-means with a switching cost, told how many behaviours the chains found."""
    description, rng = prepared.description, np.random.default_rng(seed)
    steps = np.flatnonzero(prepared.sampled)
    seen = np.unique(prepared.sources[steps], return_index=True)[1]
    count = round(np.mean([len(np.unique(sample)) for sample in like]))
    given = description.coarse[steps], description.breaks_among(steps), count
    penalty = DiscoveryConstants.switch_cost * description.typical_steps
    return np.array([lasting_clusters(*given, penalty, rng)[seen] for _ in range(6)])


def hamming(name, seeds, rule=None):
    changes = tuple((DESCRIBING | GUARDS).get(rule, {}).items())
    constants = DiscoveryConstants(
        **{rule: int(rule == "decodings")} if rule in DISCOVERING else {}
    )
    found = []
    for index, labeled in enumerate(groups(name)):
        for seed in range(seeds):
            description, fit, samples = fitted(name, index, seed, changes)
            prepared = replace(prepare_description(description, fit.settings), constants=constants)
            if rule == "sampler":
                samples = kmeans_samples(prepared, samples, seed)
            elif rule == "consensus":
                samples = samples[-1:]
            segments = replace(fit, segmentation=segmentation_of(prepared, samples)).segments
            scored = segments[segments["recording"].isin(labeled.truth["recording"])]
            found.append(engine.score(scored, labeled.truth).hamming)
    return np.mean(found)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rules", nargs="*")
    parser.add_argument("--seeds", type=int, default=3)
    given = parser.parse_args()
    known = ["sampler", "consensus", *DISCOVERING, *DESCRIBING, *GUARDS]
    if unknown := set(given.rules) - set(known):
        parser.error(f"no rule {unknown.pop()}; use {', '.join(known)}")
    rules = given.rules or known
    header("Without", *TIDY, "mean")
    for rule in [None, *(rule for rule in rules if rule not in GUARDS)]:
        found = [hamming(name, given.seeds, rule) for name in TIDY]
        row(rule or "nothing", *(f"{each:.3f}" for each in (*found, np.mean(found))))
    header("Fault", "With its rule", "Without")
    for rule in (rule for rule in rules if rule in GUARDS):
        row(rule, *(f"{hamming(rule, given.seeds, each):.3f}" for each in (None, rule)))


if __name__ == "__main__":
    main()
