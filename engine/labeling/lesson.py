"""What a `Labeler` is taught, and what the labels themselves say about the time scale."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from engine.frames import GAP, IGNORED, UNLABELED
from engine.labeling.constants import LABELING
from engine.settings import Settings
from mocap_io.places import Place
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Bools, Floats, Ints
from mocap_io.utils.run_length import run_starts

if TYPE_CHECKING:
    from engine.description.description import Description

MAX_RATE = 80.0  # steps a second
MOST, FEW_BLANKS = 0.8, 0.03  # of the labelled time
MIN_WHOLE_BOUTS = 3  # of a behaviour, to tell how long it lasts

Places = Sequence[Place]


class Bouts(NamedTuple):
    """The labelled runs. One is whole if it meets another label, a gap or its take's end."""

    labels: Ints
    seconds: Floats
    is_whole: Bools


@dataclass(frozen=True, eq=False)
class Lesson:
    """Takes, and what is known of them. Dictionaries go by the takes' names.

    Attributes:
        takes: all that may be learnt from, labelled or not.
        examples: each frame's label, as in `engine.frames`.
        rejections: rows of start frame, stop frame and the behaviour that those frames are not.
        stand_ins: as `examples`, but nobody has checked them. An example goes first.
        places: the points and zones that a person drew.
    """

    takes: Sequence[Recording]
    examples: Mapping[str, Ints]
    rejections: Mapping[str, Ints] = field(default_factory=dict)
    stand_ins: Mapping[str, Ints] = field(default_factory=dict)
    places: Mapping[str, Places] = field(default_factory=dict)

    @cached_property
    def bouts(self) -> Bouts:
        """The runs of one label in all takes."""
        parts = [(np.zeros(0, int), np.zeros(0), np.zeros(0, bool))]
        for take in self.takes:
            if len(frames := self.examples.get(take.name, np.zeros(0, int))):
                starts = run_starts(frames)
                labels, lengths = frames[starts], np.diff(starts, append=len(frames))
                # Label files often leave a frame out between two bouts.
                is_open = np.pad((labels == UNLABELED) & (lengths > 1), 1)
                kept = ~np.isin(labels, (UNLABELED, GAP))
                is_whole = ~(is_open[:-2] | is_open[2:])
                parts.append((labels[kept], lengths[kept] / take.fps, is_whole[kept]))
        return Bouts._make(map(np.concatenate, zip(*parts, strict=True)))

    @property
    def bouts_a_class(self) -> float:
        """The number of bouts for each behaviour."""
        return len(self.bouts.labels) / max(len(np.unique(self.bouts.labels)), 1)

    @property
    def is_complete(self) -> bool:
        """Whether whole stretches are labelled, and labels recur or one stands for all others."""
        labels, seconds, is_whole = self.bouts
        is_closed = self.bouts_a_class >= 1.5 or (IGNORED in labels and labels.max() > 0)
        return bool(is_closed and seconds[is_whole].sum() >= MOST * seconds.sum())

    @property
    def names_all(self) -> bool:
        """Whether it is complete, and the takes that are mostly labelled leave hardly a blank.

        People often start late and stop early, so a take's ends do not count.
        """
        blanks = [
            np.mean(np.trim_zeros(own) == UNLABELED) for own in self.examples.values() if own.any()
        ]
        return self.is_complete and float(np.mean([b for b in blanks if b < 0.5] or 0)) < FEW_BLANKS

    def duration(self, label: int, share: float) -> float | None:
        """Seconds that this share of a behaviour's bouts are shorter than, if the labels tell."""
        labels, seconds, is_whole = self.bouts
        whole = seconds[(labels == label) & is_whole]
        if len(whole) < MIN_WHOLE_BOUTS or whole.sum() < seconds[labels == label].sum() / 2:
            return None
        return float(np.quantile(whole, share))

    def choices(self, settings: Settings) -> tuple[str | None, float, float | None]:
        """The channels, rate and typical duration by which to describe the takes.

        They are those of `settings`, unless the labelled bouts are too short for its steps. The
        rate then rises by doubling, so that one more label seldom needs a new description.
        """
        labels, seconds, _ = self.bouts
        usual = [
            max(self.duration(label, 0.5) or np.inf, _weighted_median(seconds[labels == label]) / 2)
            for label in np.unique(labels[labels != IGNORED])
        ]
        rate, limit = (
            settings.rate,
            min([MAX_RATE, *(t.fps for t in self.takes if t.fps >= settings.rate)]),
        )
        while (
            usual and rate * sorted(usual)[len(usual) // 4] < LABELING.steps_a_bout and rate < limit
        ):
            rate = min(2 * rate, limit)
        duration = 2 * LABELING.steps_a_bout / rate if rate > settings.rate else None
        return settings.channels, rate, settings.typical_duration or duration

    def in_steps(self, description: "Description") -> Ints:
        """The label at the middle of each step of a description of some of the takes."""
        steps = np.full(len(description.known), UNLABELED)
        takes = zip(description.names, description.edges, description.by_take(steps), strict=True)
        for name, edges, own in takes:
            for labels in (self.stand_ins, self.examples):
                if name in labels:
                    middles = labels[name][(edges[:-1] + edges[1:]) // 2]
                    np.copyto(own, middles, where=middles != UNLABELED)
        return np.where(description.known & (steps != GAP), steps, UNLABELED)


def lesson_from(takes: Sequence[Recording], table: pd.DataFrame, names: Sequence[str]) -> Lesson:
    """The lesson of a label table, in which the behaviour `names[i]` has the id `i + 1`."""
    ids = {name: key for key, name in enumerate(names, 1)}
    frames = {take.name: take.frames for take in takes}
    examples: dict[str, Ints] = {}
    for name, rows in table[table["recording"].isin(frames)].groupby("recording"):
        own = examples[str(name)] = np.full(frames[str(name)], UNLABELED, np.int32)
        for start, end, label in zip(
            rows["start_frame"], rows["end_frame"], rows["label"], strict=True
        ):
            if label in ids:
                own[start - 1 : end] = ids[label]
    return Lesson(takes, examples)


def _weighted_median(seconds: Floats) -> float:
    """The length of the bout that a random labelled moment tends to lie in."""
    rising = np.sort(seconds)
    return float(rising[np.searchsorted(np.cumsum(rising), rising.sum() / 2)])
