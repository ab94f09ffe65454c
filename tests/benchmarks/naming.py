"""How well names spread from a person's examples, as Markdown tables.

python -m tests.benchmarks.naming                everything
python -m tests.benchmarks.naming examples ...   some of: examples, answers, unknown, ablation
"""

import sys
from dataclasses import replace
from unittest import mock

import numpy as np

from engine.labeling.constants import LABELING
from mocap_io.labels import label_table
from tests.benchmarks.tables import header, row, spread
from tests.labeled_data import (
    OTHER_LABS,
    answer,
    calibration_error,
    examples_of,
    public,
    share_left_unnamed,
    share_named_right,
    taught,
)

SEEDS = range(5)
ANSWERS = 4  # for each behaviour
WITHOUT = {
    "the trend": {"trend_weight": 0},
    "self-training": {"self_taught": 0},
    "a cost for a change of label": {"switch_cost": 0},
    "chains of like segments": {"hops": 0},
    "phases of a run": {"phase": 2},
    "leaving unlike motion unnamed": {"style": -1},
}


def examples():
    header("Data", "One example of each", "Three", "Calibration error, from three")
    means = []
    for name in (*OTHER_LABS, "exercise", "uwiom", "gesture_phase"):
        labeled = public(name)
        one, three = (
            [taught(labeled, examples_of(labeled, count, seed)).segments for seed in SEEDS]
            for count in (1, 3)
        )
        right = [[share_named_right(each, labeled) for each in tables] for tables in (one, three)]
        error = [calibration_error(each, labeled) for each in three]
        row(name, *map(spread, right), f"{np.mean(error):.3f}")
        means.append(np.mean([*right, error], axis=1))
    row("first three", *np.mean(means[:3], axis=0).round(3))


def curve(labeled, seed, at_random):
    """The share named right from one example of each, and after each answer for each behaviour."""
    given, rng = examples_of(labeled, 1, seed), np.random.default_rng(seed)
    project = taught(labeled, given)
    shares = [share_named_right(project.segments, labeled)]
    for _ in range(ANSWERS):
        stretches = project.suggest(len(given))
        answer(project, labeled, moved(stretches, labeled, rng) if at_random else stretches)
        project.propagate()
        shares.append(share_named_right(project.segments, labeled))
    return [*shares, project.checked_share]


def moved(stretches, labeled, rng):
    """Stretches of the same lengths, at random places."""
    takes = [labeled.takes[at] for at in rng.integers(len(labeled.takes), size=len(stretches))]
    frames = np.array([take.frames for take in takes])
    lengths = np.minimum(stretches["end_frame"] - stretches["start_frame"] + 1, frames).to_numpy()
    starts, names = rng.integers(frames - lengths + 1), [take.name for take in takes]
    return label_table(names, starts, starts + lengths, takes[0].fps, [""] * len(takes))


def answers():
    header("Data", "Stretches", *range(ANSWERS + 1), "Share of frames seen")
    for at_random in (False, True):
        kind, means = "random" if at_random else "suggested", []
        for name in OTHER_LABS:
            means.append(np.mean([curve(public(name), seed, at_random) for seed in range(3)], 0))
            row(name, kind, *(f"{share:.3f}" for share in means[-1]))
        row("mean", kind, *(f"{share:.3f}" for share in np.mean(means, axis=0)))


def unknown():
    header("Data", "Frames of three behaviours without examples that stay unnamed")
    for name in ("exercise", *OTHER_LABS):
        row(name, spread([share_left_unnamed(public(name), seed) for seed in range(30)]))


def ablation():
    header("Without", "Right from one example", "Unknown exercises unnamed")
    for rule, constants in {"nothing": {}, **WITHOUT}.items():
        # Copies, as what was learnt from a take is kept with it.
        *sets, six = (
            each._replace(takes=[replace(take) for take in each.takes])
            for each in map(public, (*OTHER_LABS, "exercise"))
        )
        with mock.patch.dict(vars(LABELING), constants):
            right = [
                share_named_right(taught(each, examples_of(each, 1, seed)).segments, each)
                for each in sets
                for seed in SEEDS
            ]
            unnamed = [share_left_unnamed(six, seed) for seed in range(30)]
        row(rule, f"{np.mean(right):.3f}", f"{np.mean(unnamed):.3f}")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (examples, answers, unknown, ablation)}
    for part in sys.argv[1:] or parts:
        parts[part]()
