"""The labelled sets on which accuracy is tested and benchmarked."""

import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

import engine
import mocap_io
from mocap_io.demo import demo_session
from mocap_io.labels import frame_labels, label_table, read_labels
from mocap_io.utils.run_length import run_starts
from mocap_io.writers import with_markers, write_c3d
from tests.support import DATA

EXAMPLE_SECONDS = 3
OTHER_LABS = ("utkinect", "hugadb", "hdm05_spliced")


class Labeled(NamedTuple):
    takes: list
    truth: pd.DataFrame

    def only(self, names):
        takes = [take for take in self.takes if take.name in names]
        return Labeled(takes, self.truth[self.truth["recording"].isin(names)])

    def each_alone(self):
        return [self.only([take.name]) for take in self.takes]


@cache
def public(name):
    folder, labels = DATA / name, DATA / "labels" / f"{name}.csv"
    if not folder.is_dir():
        folder, labels = DATA / "sets" / name / "takes", DATA / "sets" / name / "labels.csv"
    takes = mocap_io.load(folder)
    return Labeled(takes, read_labels(labels, takes))


@cache
def generated(**options):
    return Labeled(*demo_session(**options))


@cache
def half_as_markers():
    """The six exercise takes, every other one through a C3D file of surface markers."""
    takes, truth = public("exercise")
    mixed = list(takes)
    with tempfile.TemporaryDirectory() as folder:
        for index in range(0, len(takes), 2):
            path = Path(folder, f"{takes[index].name}.c3d")
            [mixed[index]] = mocap_io.load(write_c3d(with_markers(takes[index]), path))
    return Labeled(mixed, truth)


@cache
def noisy_markers(noise, spikes=0.0):
    """The demo as C3D markers with `noise` in metres, and a share of them 30 cm astray."""
    (takes, truth), rng, noisy = generated(), np.random.default_rng(0), []
    with tempfile.TemporaryDirectory() as folder:
        for take in map(with_markers, takes):
            shape = take.points.shape
            strays = (rng.random(shape[:2]) < spikes)[..., None] * rng.normal(0, 0.3, shape)
            points = np.float32(take.points + rng.normal(0, noise, shape) + strays)
            path = Path(folder, f"{take.name}.c3d")
            noisy += mocap_io.load(write_c3d(replace(take, points=points), path))
    return Labeled(noisy, truth)


def with_rests(labeled, seconds=90, noise=0.001):
    """Each take holds its last pose for a while, with `noise` in metres. That has no label."""
    rng, takes = np.random.default_rng(0), []
    for take in labeled.takes:
        frames = np.minimum(np.arange(take.frames + round(seconds * take.fps)), take.frames - 1)
        points = take.points[frames]
        points[take.frames :] += rng.normal(0, noise, points[take.frames :].shape)
        takes.append(replace(take, points=points, columns=take.columns[frames], extra_columns={}))
    return Labeled(takes, labeled.truth)


def with_glitch(take, value=2**31 - 1, first=100):
    """A table in which five rows hold one wild value."""
    columns = take.columns.copy()
    columns[first : first + 5] = value
    return replace(take, columns=columns)


def examples_of(labeled, count=1, seed=None):
    """The middle three seconds of `count` segments of each label: its first, or drawn by `seed`."""
    rows = labeled.truth if seed is None else labeled.truth.sample(frac=1, random_state=seed)
    rows = rows[rows["label"] != ""].groupby("label").head(count)
    fps = rows["recording"].map({take.name: take.fps for take in labeled.takes}).to_numpy()
    middles = (rows["start_frame"] + rows["end_frame"]).to_numpy() // 2
    reach = np.round(EXAMPLE_SECONDS * fps / 2).astype(int)
    starts = np.maximum(middles - reach, rows["start_frame"].to_numpy() - 1)
    stops = np.minimum(middles + reach, rows["end_frame"].to_numpy())
    return label_table(rows["recording"].tolist(), starts, stops, fps, rows["label"].tolist())


def by_frame(table, labeled):
    """The label of every frame of the takes, end to end."""
    return np.concatenate([frame_labels(table, take.name, take.frames) for take in labeled.takes])


def share_named_right(segments, labeled):
    """The share of labelled frames that carry their true name, with no matching."""
    ours, true = by_frame(segments, labeled), by_frame(labeled.truth, labeled)
    return float(np.mean((ours == true)[true != ""]))


def taught(labeled, examples):
    """A project with no fit, whose names have spread from these confirmed examples."""
    project = engine.Project(labeled.takes)
    project.import_labels(examples, confirmed=True)
    project.propagate()
    return project


def answer(project, labeled, stretches):
    """Give each stretch its true labels, as a labeller would. Unlabelled is not of interest."""
    for row in stretches.itertuples():
        take, first = project.recording(row.recording), row.start_frame
        true = frame_labels(labeled.truth, take.name, take.frames)[first - 1 : row.end_frame]
        starts = run_starts(true)
        for start, stop in zip(starts, [*starts[1:], len(true)], strict=True):
            frames = take.name, int(first + start), int(first + stop - 1)
            project.relabel(*frames, true[start]) if true[start] else project.ignore(*frames)


def calibration_error(segments, labeled):
    """The expected calibration error, in ten bins, of the segments' confidence over true frames."""
    true = by_frame(labeled.truth, labeled)
    order = [take.name for take in labeled.takes]
    rows = segments.set_index("recording").loc[order]
    confidence = np.repeat(rows["confidence"], rows["end_frame"] - rows["start_frame"] + 1)
    confidence, right = confidence.to_numpy()[true != ""], (by_frame(segments, labeled) == true)
    bins = np.minimum(confidence * 10, 9).astype(int)
    return float(np.abs(np.bincount(bins, confidence - right[true != ""])).sum() / len(bins))


def share_left_unnamed(labeled, seed, unknown=3):
    """With no example of a few random labels, the share of their frames that get no known name."""
    examples = examples_of(labeled, 1, seed)
    left_out = np.random.default_rng(seed).permutation(sorted(examples["label"]))[:unknown]
    examples = examples[~examples["label"].isin(left_out)]
    ours = by_frame(taught(labeled, examples).segments, labeled)
    is_unknown = np.isin(by_frame(labeled.truth, labeled), left_out)
    return float(np.mean(~np.isin(ours[is_unknown], examples["label"].to_numpy())))
