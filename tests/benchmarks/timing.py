"""How well events and repetitions are found, beside plain baselines, as Markdown tables.

python -m tests.benchmarks.timing                everything
python -m tests.benchmarks.timing events ...     some of: events, repetitions, exercises, speed
"""

import sys
from dataclasses import replace
from functools import cache
from time import process_time
from unittest.mock import patch

import numpy as np
import pandas as pd
from scipy.signal import correlate, find_peaks

import mocapseg
from engine.timing.signals import signals_of
from mocap_io.demo import routine, session
from mocap_io.labels import Annotations, label_table
from tests.benchmarks.tables import header, row
from tests.labeled_data import DATA, public

SEEDS = range(3)
NEAR = 0.1  # seconds within which an event counts as found
# Part of the way through these takes, the signals run ahead of the makers' events.
OUT_OF_STEP = ["s07_t1", "s07_t2", "s11_t1", "s17_t2"]


@cache
def walks(name):
    folder = DATA / "sets" / name
    true = pd.read_csv(folder / "events.csv", dtype={"recording": str})
    return mocapseg.load(folder / "takes"), true


def drawn(true, count, seed):
    return true.sample(frac=1, random_state=seed).groupby("label").head(count)


def propagated(takes, given):
    project = mocapseg.Project(takes)
    project.import_annotations(Annotations(events=given.assign(comment="", tier="")))
    project.propagate_events()
    return project.events


def correlated(takes, given):
    """The baseline: peaks of correlation with the mean of 0.6 s round the examples."""
    signals, rows = {take.name: signals_of(take) for take in takes}, []
    names = sorted(set.intersection(*(set(own.names) for own in signals.values())))
    tracks = {}
    for name, own in signals.items():
        values = pd.DataFrame(own.values, columns=own.names)[names]
        values = ((values - values.mean()) / values.std()).fillna(0).to_numpy()
        frames = np.arange(0, len(values) - 0.5, own.fps / 200).round().astype(int)
        tracks[name] = np.pad(values[frames], ((60, 60), (0, 0)))
    for label, own in given.groupby("label"):
        marks = zip(own["recording"], own["frame"], strict=True)
        steps = [(name, round((frame - 1) / signals[name].fps * 200)) for name, frame in marks]
        template = np.mean([tracks[name][at : at + 121] for name, at in steps], axis=0)
        for name, track in tracks.items():
            match = correlate(track, template, "valid")[:, 0] / (template**2).sum()
            peaks = find_peaks(match, height=0.4, distance=120)[0]
            rows += [(name, round(at / 200 * signals[name].fps) + 1, label) for at in peaks]
    return pd.DataFrame(rows, columns=["recording", "frame", "label"])


def event_scores(found, true, given, takes):
    """The share found and the mean error in ms, of those not given; and false for each true."""
    rates, errors, false = {take.name: take.fps for take in takes}, [], 0
    for (name, label), own in true.groupby(["recording", "label"]):
        ours = found["frame"][(found["recording"] == name) & (found["label"] == label)]
        ours, theirs = ours.to_numpy() / rates[name], own["frame"].to_numpy() / rates[name]
        error = np.abs(theirs[:, None] - ours).min(axis=1, initial=np.inf).round(9)
        errors.append(error[~own.index.isin(given.index)])
        among = (ours >= theirs.min() - NEAR) & (ours <= theirs.max() + NEAR)
        false += among.sum() - (error <= NEAR).sum()
    errors = np.concatenate(errors)
    return np.mean(errors <= NEAR), 1000 * errors[errors <= NEAR].mean(), false / len(true)


def events():
    header("Data", "Examples", "Found; mean error; false for each true", "Baseline")
    for name, count in (("gait_plates", 5), ("gait_plates", 1), ("gait_labs", 5), ("imu_gait", 5)):
        takes, true = walks(name)
        given = [drawn(true, count, seed) for seed in SEEDS]
        results = [[(find(takes, own), own) for own in given] for find in (propagated, correlated)]
        scored = {name: true}
        if name == "imu_gait":
            scored["its 16 takes in step"] = true[~true["recording"].isin(OUT_OF_STEP)]
        for title, truth in scored.items():
            means = (
                np.mean([event_scores(found, truth, own, takes) for found, own in each], axis=0)
                for each in results
            )
            row(title, count, *("{:.1%}; {:.1f} ms; {:.3f}".format(*mean) for mean in means))


def found_in(takes, bouts):
    project = mocapseg.Project(takes)
    project.import_labels(bouts)
    return project.find_repetitions()


def swings(take):
    """The baseline: a repetition for each time that the liveliest signal crosses its middle."""
    values = np.nan_to_num(signals_of(take).values)
    away = np.abs(values - values[0])[:, values.std(axis=0).argmax()]
    crossings = np.flatnonzero(np.diff(away > away.max() / 2))
    backs, outs = crossings[1:-1:2], crossings[2::2]
    edges = np.array([0, *(backs + outs) // 2, take.frames])
    return label_table(take.name, edges[:-1], edges[1:], take.fps, "Exercise")


def repetition_scores(found, true):
    """The share of takes counted exactly, and F1 at an overlap of half the union."""
    pairs = true.reset_index().merge(found, on="recording", suffixes=("", "_found"))
    starts, ends = (pairs.filter(like=f"{edge}_frame") for edge in ("start", "end"))
    shared = ends.min(axis=1) - starts.max(axis=1) + 1
    hits = pairs["index"][2 * shared > ends.max(axis=1) - starts.min(axis=1) + 1].nunique()
    counts = [table["recording"].value_counts().sort_index() for table in (found, true)]
    return (counts[0] == counts[1]).mean(), 2 * hits / (len(found) + len(true))


def repetitions():
    """Each take has ten, so it is cut down to a random run of three or more."""
    labeled, scores = public("rehab_reps"), []
    for seed in SEEDS:
        rng, takes, true = np.random.default_rng(seed), [], []
        for take in labeled.takes:
            own = labeled.truth[labeled.truth["recording"] == take.name]
            count = rng.integers(3, len(own) + 1)
            own = own.iloc[rng.integers(len(own) - count + 1) :].head(count)
            kept = slice(own["start_frame"].min() - 1, own["end_frame"].max())
            takes.append(replace(take, points=take.points[kept], columns=take.columns[kept]))
            starts, stops = own["start_frame"] - 1 - kept.start, own["end_frame"] - kept.start
            true.append(label_table(take.name, starts, stops, take.fps, "Exercise"))
        whole = pd.concat(label_table(t.name, [0], [t.frames], t.fps, "Exercise") for t in takes)
        tables = found_in(takes, whole), pd.concat(map(swings, takes))
        scores.append([repetition_scores(t, pd.concat(true, ignore_index=True)) for t in tables])
    header("Data", "Counted exactly; F1", "Baseline")
    row("rehab_reps", *("{:.3f}; {:.3f}".format(*mean) for mean in np.mean(scores, axis=0)))


def counts_in(takes, bouts):
    found = found_in(takes, bouts)
    return [
        (found["recording"].eq(name) & found["start_frame"].between(start, end)).sum()
        for name, start, end in bouts[["recording", "start_frame", "end_frame"]].to_numpy()
    ]


def exercises():
    """The demo's generator knows its counts. Nobody has counted those of the six takes."""
    planned, found = [], []

    def plan(*arguments):
        planned.append(routine.plan_bouts(*arguments))
        return planned[-1]

    true = []
    for seed in SEEDS:
        planned.clear()
        with patch.object(session, "plan_bouts", plan):
            takes, bouts = mocapseg.demo_session(seed=seed)
        assert [bout.name for own in planned for bout in own] == bouts["label"].tolist()
        true += [bout.repetitions for own in planned for bout in own]
        found += counts_in(takes, bouts)
    misses = np.abs(np.subtract(found, true))
    header("Data", "Bouts", "Counted exactly", "Within one")
    row("demo", len(misses), f"{np.mean(misses == 0):.3f}", f"{np.mean(misses <= 1):.3f}")
    labeled = public("exercise")
    counts = labeled.truth.assign(count=counts_in(labeled.takes, labeled.truth))
    header("Exercise", "Repetitions in each bout")
    for label, own in counts.groupby("label"):
        row(label, ", ".join(map(str, own["count"])))


def speed():
    takes, true = walks("gait_plates")
    mocapseg.segment(takes[:3], chains=1, iterations=2)  # compiles
    seconds = []
    for work in (lambda: propagated(takes, drawn(true, 5, 0)), lambda: mocapseg.segment(takes)):
        start = process_time()
        work()
        seconds.append(process_time() - start)
    header("Events, CPU s", "A default fit, CPU s", "Ratio")
    row(*np.round([*seconds, seconds[0] / seconds[1]], 2))


if __name__ == "__main__":
    for part in (events, repetitions, exercises, speed):
        if part.__name__ in (sys.argv[1:] or [part.__name__]):
            part()
