"""How accurate a fit is without labels, as Markdown tables.

python -m tests.benchmarks.accuracy               everything
python -m tests.benchmarks.accuracy default ...   some of: default, tiers, published
"""

import sys
from functools import cache

import numpy as np

import engine
from engine.description.describe import describe
from engine.run.prepare import prepare_description
from engine.run.progress import summarize
from engine.run.segment import run_to_end
from mocap_io.demo import limb_session
from tests.benchmarks.tables import header, row, spread
from tests.labeled_data import OTHER_LABS, generated, half_as_markers, noisy_markers, public

SEEDS = range(3)


@cache
def sets():
    """For each name, the groups of takes that are fitted together."""
    alone = ("subject86", "subject86_more", "subject86_tables", "subject86_tables_more")
    return {
        **{name: [public(name)] for name in (*OTHER_LABS, "uwiom", "gesture_phase")},
        "six takes": [public("exercise")],
        "half as C3D": [half_as_markers()],
        **{name: public(name).each_alone() for name in alone},
        "demo": [generated()],
        "demo, 2 cm of noise": [noisy_markers(0.02)],
        "demo, 1 cm and 1% spikes": [noisy_markers(0.01, 0.01)],
    }


@cache
def fitted(name, index, seed):
    """A default fit, and what is needed to summarise its samples again."""
    settings = engine.Settings(seed=seed)
    takes, description = sets()[name][index].takes, described(name, index)
    runner = engine.Runner(takes, settings, live=False, description=description)
    return run_to_end(runner), runner.snapshot.samples


@cache
def described(name, index):
    return describe(sets()[name][index].takes)


def scores(name, seed, told=False):
    """A set's mean Hamming distance, adjusted Rand index, boundary F1 and count of behaviours."""
    rows = []
    for index, labeled in enumerate(sets()[name]):
        # The number of behaviours changes only the summary, so both share one run.
        fit, samples = fitted(name, index, seed)
        count = len(set(labeled.truth["label"]) - {""}) if told else None
        prepared = prepare_description(described(name, index), engine.Settings(behaviors=count))
        found = summarize(prepared, samples)["segmentation"]
        segments = engine.Fit(fit.settings, fit.transform, found, 0, 0.0, {}).segments
        rows.append([*engine.score(segments, labeled.truth), found.behavior_count])
    return np.mean(rows, axis=0)


def default():
    columns = "Hamming", "Told the number", "Adjusted Rand", "Boundary F1", "Found", "Seconds"
    header("Data", *columns)
    means = {}
    for name, groups in sets().items():
        hamming, rand, f1, count = np.transpose([scores(name, seed) for seed in SEEDS])
        told = np.mean([scores(name, seed, told=True)[0] for seed in SEEDS])
        seconds = np.mean([fitted(name, at, 0)[0].typical_duration for at in range(len(groups))])
        others = f"{rand.mean():.3f}", f"{f1.mean():.2f}", f"{count.mean():.0f}", f"{seconds:.1f}"
        row(name, spread(hamming), f"{told:.3f}", *others)
        means[name] = hamming.mean(), told
    row("first three", *np.mean([means[name] for name in OTHER_LABS], axis=0).round(3))


def tiers():
    header("Channels", "Hamming against the arms", "Against the legs")
    sessions = [limb_session(seed=seed) for seed in SEEDS]
    for channels in ("arms", "legs", "body"):
        distances = []
        for seed, (takes, truth) in enumerate(sessions):
            segments = engine.segment(takes, channels=channels, seed=seed).segments
            parts = (truth[truth["tier"] == tier].drop(columns="tier") for tier in ("arms", "legs"))
            distances.append([engine.score(segments, part).hamming for part in parts])
        row(channels, *map(spread, np.transpose(distances)))


def published():
    six = public("exercise")
    header("Recipe", "Hamming", "Adjusted Rand", "Boundary F1")
    for recipe in ("split-merge", "paper"):
        fits = [engine.segment(six.takes, recipe, seed=seed) for seed in SEEDS]
        hamming, rand, f1 = np.transpose([tuple(engine.score(f.segments, six.truth)) for f in fits])
        row(f"`{recipe}`", spread(hamming), f"{rand.mean():.2f}", f"{f1.mean():.2f}")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (default, tiers, published)}
    for part in sys.argv[1:] or parts:
        parts[part]()
