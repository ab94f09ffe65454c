"""How well `validate` and the spot check foretell the truth, and what validation costs.

    python -m tests.benchmarks.validation [SET ...] [--time]

A project has the first half of a set's files, fully labelled. Its `validate` is compared with the
kappa of `label_takes` on the other half. Spot checks of 50 moments are then answered from the true
labels of that half, with a new seed each.
"""

import sys
import time
from dataclasses import replace

import numpy as np
import pandas as pd
from sklearn.metrics import cohen_kappa_score

import mocapseg
from engine.labeling.labeler import learn
from engine.labeling.lesson import Lesson
from mocap_io.labels import frame_labels
from tests.support import DATA

SETS = (
    *("hugadb", "utkinect", "hdm05_spliced", "uwiom", "gesture_phase"),
    *("shrec21_hands", "imu_gait", "mouse_objects", "rats_social"),
)
READING = {"mouse_objects": {"fps": 25}, "rats_social": {"fps": 30, "together": True}}
CHECKS, MOMENTS = 30, 50


def read(name):
    folder = DATA / "sets" / name
    takes = mocapseg.load(folder / "takes", **READING.get(name, {}))
    files = (folder / f"labels{kind}.csv" for kind in ("_filled", "_pair", ""))
    return takes, pd.read_csv(
        next(file for file in files if file.exists()), dtype={"recording": str}
    )


def by_frame(table, takes):
    return {take.name: frame_labels(table, take.name, take.frames) for take in takes}


def spot_checks(project, truth):
    """Whether each check's interval holds the true share. Unlabelled frames are unclear."""
    guesses = project.segments[~project.segments["gap"]].assign(
        label=lambda rows: [
            row.label if row.behavior and project.behavior(row.behavior).name else "-"
            for row in rows.itertuples()
        ]
    )
    takes = [project.recording(name) for name in truth]
    ours, known = by_frame(guesses, takes), {each.name for each in project.behaviors}
    truth = {n: np.where(np.isin(own, [*known, ""]), own, "-") for n, own in truth.items()}
    counted = {n: (truth[n] != "") & (ours[n] != "") for n in truth}
    right, total = (
        sum((counted[t.name] & own(t.name)).sum() / t.fps for t in takes)
        for own in (lambda name: ours[name] == truth[name], lambda _: True)
    )
    for seed in range(CHECKS):
        project.set_settings(replace(project.settings, seed=seed))
        with project.grouped_edits("Answers"):
            for take, frame, _ in project.spot_check(MOMENTS).questions.to_numpy():
                label = truth[take][frame - 1] if take in truth else ""
                project.answer_spot_check(take, frame, {"": None, "-": ""}.get(label, label))
        low, high = project.spot_check(0).interval
        project.undo()
        yield low <= right / total <= high


def cost(takes, truth):
    """The time of `validate` on all the takes, over that of learning from them once."""
    project = mocapseg.Project(takes)
    project.import_labels(truth, confirmed=True)
    ids = {"": 0} | {each.name: each.id for each in project.behaviors}
    examples = {
        n: np.array([ids[label] for label in own]) for n, own in by_frame(truth, takes).items()
    }
    times = []
    for work in (lambda: learn(Lesson(takes, examples)), project.validate):
        began = time.process_time()
        work()
        times.append(time.process_time() - began)
    return times[1] / times[0], times[1]


def main(names):
    print("| Set | `validate` | Unseen takes | Difference |\n|---|---|---|---|")
    differences, held = [], []
    for name in names:
        takes, labels = read(name)
        taught, unseen = takes[: len(takes) // 2], takes[len(takes) // 2 :]
        project = mocapseg.Project(taught)
        project.import_labels(labels, confirmed=True)
        estimate = mocapseg.validate(project, curve=False).kappa
        project.add_takes(unseen)
        truth = by_frame(labels, unseen)
        true, ours = (
            np.concatenate([*d.values()]) for d in (truth, by_frame(project.segments, unseen))
        )
        real = cohen_kappa_score(true[true != ""], ours[true != ""])
        differences.append(estimate - real)
        print(f"| `{name}` | {estimate:.2f} | {real:.2f} | {estimate - real:+.2f} |", flush=True)
        held += spot_checks(project, truth)
    print(f"\nMean difference: {np.mean(differences):+.3f}")
    print(f"Spot checks that hold the true share: {np.mean(held):.1%} of {len(held)}")
    if not sys.argv[1:] or "--time" in sys.argv:
        print(
            "Validating hugadb: {:.1f} times one learning ({:.1f} s)".format(*cost(*read("hugadb")))
        )


if __name__ == "__main__":
    main([name for name in sys.argv[1:] if name != "--time"] or SETS)
