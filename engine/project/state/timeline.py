"""All takes end to end on one axis of frames, with the fit's variants along it."""

from functools import cached_property

import numpy as np
import pandas as pd

from engine.discovery.segmentation import MISSING, Segmentation
from engine.project.state.contents import Take
from engine.project.state.edit_log import KeptBehavior
from engine.project.state.gaps import gaps_of
from engine.project.state.runs import Runs, covered, overlap
from mocap_io.errors import InputError
from mocap_io.labels import label_table
from mocap_io.utils.arrays import Bools, Floats, Ints
from mocap_io.utils.run_length import run_starts

UNFITTED = -2


class Timeline:
    """One axis lets a snapshot of hundreds of takes be handled in a few array operations."""

    def __init__(self, takes: tuple[Take, ...], segmentation: Segmentation | None) -> None:
        self.takes = takes
        self.segmentation = segmentation
        self.variant_count = segmentation.variant_count if segmentation else 0
        self.names = np.array([take.recording.name for take in takes], object)
        self.take_ids = np.array([take.id for take in takes], int)
        self.fps = np.array([take.recording.fps for take in takes], float)
        self.offsets = np.cumsum([0, *(take.recording.frames for take in takes)])
        self.frames = int(self.offsets[-1])
        self._index_by_name = {name: index for index, name in enumerate(self.names)}
        self._last_agreement: tuple[Ints, tuple[Ints, Floats]] | None = None
        self._lay_out_steps()

    def _lay_out_steps(self) -> None:
        fitted = self.segmentation.takes if self.segmentation else ()
        positions = {take.name: at for at, take in enumerate(fitted)}
        self._fitted_at: list[int | None] = []
        starts: list[Ints] = []
        variants: list[Ints] = [np.zeros(0, int)]
        for (_, recording), offset in zip(self.takes, self.offsets, strict=False):
            at = positions.get(recording.name)
            labels = None if at is None else fitted[at]
            if labels and len(labels.variants) and labels.edges[-1] <= recording.frames:
                starts.append(labels.edges[:-1] + offset)
                variants.append(labels.variants)
                self._fitted_at.append(at)
            else:
                gaps = gaps_of(recording)
                own = np.union1d([0], gaps[gaps < recording.frames])
                starts.append(own + offset)
                variants.append(np.where(covered(own, gaps), MISSING, UNFITTED))
                self._fitted_at.append(None)
        self._step_edges = steps = np.concatenate([*starts, [self.frames]])
        values = np.concatenate(variants)
        first = np.union1d(run_starts(values), np.searchsorted(steps, self.offsets[:-1]))
        self.variants = Runs(np.append(steps[first], self.frames), values[first])

    def index(self, name: str) -> int:
        """The position of the take called `name`."""
        if name not in self._index_by_name:
            raise InputError(f"The project has no take called {name!r}.")
        return self._index_by_name[name]

    def take(self, name: str) -> Take:
        """The take called `name`."""
        return self.takes[self.index(name)]

    def frame_range(self, name: str, start_frame: int, end_frame: int) -> tuple[int, int]:
        """Check a stretch of a take, given from 1 with both ends, and return it on the axis."""
        index = self.index(name)
        frames = self.takes[index].recording.frames
        if not 1 <= start_frame <= end_frame <= frames:
            raise InputError(
                f"{name} has frames 1 to {frames}, so not {start_frame} to {end_frame}."
            )
        return int(self.offsets[index] + start_frame - 1), int(self.offsets[index] + end_frame)

    def take_at(self, frames: Ints) -> Ints:
        """The position of the take that holds each of these frames of the axis."""
        return np.searchsorted(self.offsets, frames, side="right") - 1

    def agreement(self, groups: Ints) -> tuple[Ints, Floats]:
        """Edges, and how far the chains agree between them, given each variant's behaviour."""
        if not (self._last_agreement and np.array_equal(self._last_agreement[0], groups)):
            by_take = self.segmentation.agreement(groups) if self.segmentation else []
            steps = np.diff(np.searchsorted(self._step_edges, self.offsets))
            pairs = zip(self._fitted_at, steps, strict=True)
            parts = (np.zeros(count) if at is None else by_take[at] for at, count in pairs)
            values = np.nan_to_num(np.concatenate([np.zeros(0), *parts]))
            first = run_starts(values)
            edges = np.append(self._step_edges[first], self.frames)
            self._last_agreement = groups, (edges, values[first])
        return self._last_agreement[1]

    def place(self, rows: Ints) -> Ints:
        """Rows of (take id, start, stop, ...) moved onto the axis, without those of lost takes."""
        rows = rows[np.isin(rows[:, 0], self.take_ids)]
        rows[:, 1:3] += self.offsets[np.searchsorted(self.take_ids, rows[:, 0]), None]
        return rows

    def rows(self, starts: Ints, stops: Ints) -> Ints:
        """Stretches of the axis, none across two takes, as rows of (take id, start, stop)."""
        takes = self.take_at(starts)
        offsets = self.offsets[takes]
        return np.column_stack([self.take_ids[takes], starts - offsets, stops - offsets])

    def table(self, starts: Ints, stops: Ints, labels: np.ndarray) -> pd.DataFrame:
        """Stretches of the axis, none across two takes, as a label table."""
        takes = self.take_at(starts)
        offsets = self.offsets[takes]
        names, fps = self.names[takes], self.fps[takes]
        return label_table(names, starts - offsets, stops - offsets, fps, labels)

    def anchor_runs(self, kept: KeptBehavior) -> Runs:
        """A mask of the frames that a behaviour had when it was edited."""
        _, starts, stops = self.place(kept.anchor).T
        return Runs.painted(starts, stops, 1, self.frames)

    def anchor_of(self, variants: Bools) -> Ints:
        """Where these variants lie, as rows of (take id, start, stop)."""
        edges, values = self.variants
        chosen = np.isin(values, np.flatnonzero(variants))
        return self.rows(edges[:-1][chosen], edges[1:][chosen])

    def frames_under(self, mask: Runs) -> Floats:
        """For each variant, how many of its frames the mask covers."""
        return overlap(self.variants, mask, (self.variant_count, 2))[:, 1]

    def frames_until(self, newest_take: int) -> Floats:
        """For each variant, its frames in the takes that there were at some earlier time."""
        end = self.offsets[np.searchsorted(self.take_ids, newest_take, side="right")]
        return self.frames_under(Runs(np.array([0, end, self.frames]), np.array([1, 0])))

    @cached_property
    def sizes(self) -> Floats:
        """The frames of each variant."""
        return self.frames_under(Runs(np.array([0, self.frames]), np.array([1])))

    @cached_property
    def _fitted_sizes(self) -> Floats:
        """Removed takes count too, so that removing one changes no behaviour's number."""
        sizes = self.sizes.copy()
        for take in self.segmentation.takes if self.segmentation else ():
            if take.name not in self._index_by_name:
                known = take.variants >= 0
                sizes += np.bincount(take.variants[known], np.diff(take.edges)[known], len(sizes))
        return sizes

    def largest(self, variants: Ints) -> int:
        """The one of these variants that has most frames."""
        return int(variants[np.argmax(self._fitted_sizes[variants])])

    def leaders(self, groups: int) -> Ints:
        """For each variant, the largest variant of its group. 0 groups is the recipe's own cut."""
        if not self.segmentation or not self.variant_count:
            return np.zeros(0, int)
        grouping = self.segmentation.grouping(groups or None)
        members = (np.flatnonzero(grouping == group) for group in range(grouping.max() + 1))
        return np.array([self.largest(variants) for variants in members])[grouping]
