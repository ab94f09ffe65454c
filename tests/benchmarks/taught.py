"""How well new takes are labelled when half of a set's takes are, as Markdown tables.

python -m tests.benchmarks.taught             everything
python -m tests.benchmarks.taught halves ...  some of: halves, rare, answers, speed, ablation
"""

import sys
import time
from dataclasses import replace
from functools import cache
from unittest import mock

import numpy as np
import pandas as pd
from scipy.ndimage import uniform_filter1d
from sklearn.ensemble import RandomForestClassifier
from sklearn.metrics import cohen_kappa_score, f1_score

import engine
import mocap_io
from engine.description.describe import describe
from engine.labeling.constants import LABELING
from engine.labeling.labeler import learn
from engine.labeling.lesson import lesson_from
from mocap_io.labels import read_labels
from tests.benchmarks.naming import moved
from tests.benchmarks.tables import header, row, spread
from tests.labeled_data import Labeled, answer, by_frame, examples_of, generated, public, taught
from tests.support import DATA

TUNED = ("utkinect", "hugadb", "shrec21_hands", "gesture_phase", "mouse_objects")
HELD_OUT = ("hdm05_spliced", "imu_gait", "gait_labs", "rats_social")
READING = {"mouse_objects": {"fps": 25}, "rats_social": {"fps": 30, "together": True}}
LABELS = {"shrec21_hands": "labels_filled.csv", "rats_social": "labels_pair.csv"}
SECONDS_TO_ANSWER = 3  # on top of watching the stretch
WITHOUT = {
    "adapting to the take": {"adaptation": 0},
    "context": {"context": 0},
    "weighing features by relevance": {"relevance": 0},
    "shrinking differences between takes": {"style_weight": 0},
    "boosted trees": {"tree_classes": 0},
    "the labels' time scale": {"steps_a_bout": 0},
    "a shortest bout": {"shortest": 0},
}


@cache
def labeled_set(name):
    takes = mocap_io.load(DATA / "sets" / name / "takes", **READING.get(name, {}))
    return Labeled(takes, read_labels(DATA / "sets" / name / LABELS.get(name, "labels.csv"), takes))


def halves_of(name):
    whole = labeled_set(name)
    names = [take.name for take in whole.takes]
    return whole.only(names[: len(names) // 2]), whole.only(names[len(names) // 2 :])


def labels_for(tested, teaching, table=None, **options):
    """The segments of the tested takes, each given alone."""
    project = engine.Project(teaching.takes)
    project.import_labels(teaching.truth if table is None else table, confirmed=True, **options)
    return pd.concat(project.label_takes([take]) for take in tested.takes)


def kappa(found, tested):
    """Over the frames that have a true label. A gap or an unnamed frame counts as wrong."""
    true = by_frame(tested.truth, tested).astype(str)
    return cohen_kappa_score(true[true != ""], found.astype(str)[true != ""])


def time_error(found, tested):
    """The median error in a behaviour's total time in a take, as a share of the true total."""
    takes = np.repeat(range(len(tested.takes)), [take.frames for take in tested.takes])
    true = by_frame(tested.truth, tested)
    ours, theirs = (pd.crosstab(takes[true != ""], each[true != ""]) for each in (found, true))
    errors = (ours.reindex_like(theirs).fillna(0) - theirs).abs() / theirs[theirs > 0]
    return errors.median().max()


def forest(tested, teaching):
    """A plain baseline: a random forest on the signals' means and deviations in three windows."""
    transform = describe([*teaching.takes, *tested.takes], "shared").transform

    def features(take):
        series = transform.apply(take)
        values, blocks = np.nan_to_num(series.features), []
        for steps in (3, 11, 41):
            mean, square = (uniform_filter1d(each, steps, axis=0) for each in (values, values**2))
            blocks += [mean, np.sqrt(np.abs(square - mean**2))]
        return np.hstack(blocks), np.diff(series.edges)

    (rows, lengths), (new, new_lengths) = (
        map(np.concatenate, zip(*map(features, part.takes), strict=True))
        for part in (teaching, tested)
    )
    names = by_frame(teaching.truth, teaching)[np.cumsum(lengths) - 1 - lengths // 2].astype(str)
    kept = np.flatnonzero(names != "")[::2]
    trees = RandomForestClassifier(60, min_samples_leaf=2, class_weight="balanced", random_state=0)
    chances = uniform_filter1d(trees.fit(rows[kept], names[kept]).predict_proba(new), 5, axis=0)
    return np.repeat(trees.classes_[chances.argmax(axis=1)], new_lengths)


def halves(names=TUNED + HELD_OUT):
    header("Data", "Kappa", "Halves swapped", "A random forest", "Error in total time")
    for name in names:
        first, second = halves_of(name)
        found = by_frame(labels_for(second, first), second)
        swapped = kappa(by_frame(labels_for(first, second), first), first)
        kappas = kappa(found, second), swapped, kappa(forest(second, first), second)
        row(name, *(f"{each:.3f}" for each in kappas), f"{time_error(found, second):.0%}")


def explore_f1(segments, tested):
    return f1_score(*(by_frame(each, tested) == "Explore" for each in (tested.truth, segments)))


def rare():
    header("Only Explore is marked, in complete takes", "F1", "Share of frames", "True share")
    for name, (first, second) in zip(
        ("first half", "second half"), both("mouse_objects"), strict=True
    ):
        found = labels_for(second, first, first.truth.query("label == 'Explore'"), complete=True)
        shares = (np.mean(by_frame(each, second) == "Explore") for each in (found, second.truth))
        row(name, f"{explore_f1(found, second):.3f}", *(f"{share:.1%}" for share in shares))


def both(name):
    return halves_of(name), halves_of(name)[::-1]


def after_ten_minutes(labeled, seed, at_random):
    """Kappa on the other frames, after one example of each behaviour and ten minutes of answers."""
    project, seconds = taught(labeled, examples_of(labeled, 1, seed)), 0
    rng = np.random.default_rng(seed)
    while seconds < 600:
        stretches = project.suggest(15)
        stretches = moved(stretches, labeled, rng) if at_random else stretches
        spent = seconds + (stretches["end_s"] - stretches["start_s"] + SECONDS_TO_ANSWER).cumsum()
        answer(project, labeled, stretches[spent <= 600])
        seconds = spent.iloc[-1]
    project.propagate()
    ours, true, seen = (
        by_frame(t, labeled) for t in (project.segments, labeled.truth, project.examples)
    )
    is_scored = (true != "") & (seen == "")
    return cohen_kappa_score(true[is_scored].astype(str), ours[is_scored].astype(str))


def answers(seeds=range(3)):
    header("Half of the takes", "Kappa after ten minutes of suggestions", "Of random stretches")
    for name in READING:
        runs = ([after_ten_minutes(halves_of(name)[0], s, r) for s in seeds] for r in (False, True))
        row(name, *map(spread, runs))


def seconds_for(work):
    start = time.process_time()
    work()
    return time.process_time() - start


def speed():
    header("Work", "In default fits of the same takes")
    small, hour = public("utkinect"), generated(takes=30, seconds=120.0, fps=30.0)
    engine.segment(small.takes[:2])  # loads the kernels
    fits = [
        np.median(
            [seconds_for(lambda s=s, own=own: engine.segment(own.takes, seed=s)) for s in range(3)]
        )
        for own in (small, hour)
    ]
    for name, count in (("one example", 1), ("ten examples", 10)):
        project = taught(small, examples_of(small, count, 0))

        def correct(bout, project=project):
            project.relabel(bout.recording, bout.start_frame + 2, bout.end_frame - 2, bout.label)
            project.apply_propagation(project.plan_propagation(quick=True), join=True)

        bouts = small.truth.sample(frac=1, random_state=0).tail(7).itertuples()  # no examples yet
        times = [seconds_for(lambda bout=bout: correct(bout)) for bout in bouts]
        row(
            f"A correction shown on utkinect, after {name} of each",
            f"{np.median(times) / fits[0]:.2f}",
        )
    lesson = lesson_from(hour.takes, hour.truth, sorted(set(hour.truth["label"])))
    row("Learning from a generated hour", f"{seconds_for(lambda: learn(lesson)) / fits[1]:.1f}")


def ablation(names=("hugadb", "gesture_phase", "hdm05_spliced", "imu_gait", "gait_labs")):
    header("Without", *names, "Mean")
    for rule, constants in {"nothing": {}, **WITHOUT}.items():
        kappas = []
        with mock.patch.dict(vars(LABELING), constants):
            for first, second in map(halves_of, names):
                # Copies, as what was learnt from a take is kept with it.
                first = first._replace(takes=[replace(take) for take in first.takes])
                kappas.append(kappa(by_frame(labels_for(second, first), second), second))
        row(rule, *(f"{each:.3f}" for each in (*kappas, np.mean(kappas))))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (halves, rare, answers, speed, ablation)}
    for part in sys.argv[1:] or parts:
        parts[part]()
