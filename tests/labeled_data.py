"""The labelled sets on which accuracy is tested and benchmarked."""

import tempfile
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

import mocap_io
from mocap_io.demo import demo_session
from mocap_io.labels import frame_labels, label_table, read_labels
from mocap_io.writers import with_markers, write_c3d
from tests.support import DATA

PIN_SECONDS = 3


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
    takes = mocap_io.load(DATA / name)
    return Labeled(takes, read_labels(DATA / "labels" / f"{name}.csv", takes))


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


def one_pin_each(labeled, seed=None):
    """The middle three seconds of one segment of each label: its first, or one drawn by `seed`."""
    rows = labeled.truth if seed is None else labeled.truth.sample(frac=1, random_state=seed)
    rows = rows.drop_duplicates("label")
    fps = rows["recording"].map({take.name: take.fps for take in labeled.takes}).to_numpy()
    middles = (rows["start_frame"] + rows["end_frame"]).to_numpy() // 2
    reach = np.round(PIN_SECONDS * fps / 2).astype(int)
    starts = np.maximum(middles - reach, rows["start_frame"].to_numpy() - 1)
    stops = np.minimum(middles + reach, rows["end_frame"].to_numpy())
    return label_table(rows["recording"].tolist(), starts, stops, fps, rows["label"].tolist())


def share_named_right(segments, labeled):
    """The share of labelled frames that carry their true name, with no matching."""
    ours, true = (
        np.concatenate([frame_labels(table, take.name, take.frames) for take in labeled.takes])
        for table in (segments, labeled.truth)
    )
    return float(np.mean((ours == true)[true != ""]))
