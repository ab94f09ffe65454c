"""One tier's segments and behaviours, as a person sees them."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from itertools import chain, count
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.discovery.default_labels import label_of, number_in
from engine.discovery.palette import default_color
from engine.discovery.segmentation import MISSING, Segmentation
from engine.export.labeled_takes import Behavior, Segment
from engine.frames import GAP, IGNORED, UNLABELED
from engine.project.state.assignment import Assignment, assign_variants
from engine.project.state.contents import Take, TierFit
from engine.project.state.edit_log import CurrentEdits, Edits, KeptBehavior, span_rows
from engine.project.state.keys import assign_keys
from engine.project.state.layers import Layers, lay_over, placed_complete, placed_rejections
from engine.project.state.palette import assign_colors
from engine.project.state.runs import Runs, common_edges
from engine.project.state.timeline import Timeline
from mocap_io.errors import InputError
from mocap_io.places import Arena
from mocap_io.utils.arrays import Bools, Floats, Ints
from mocap_io.utils.run_length import run_starts


class TierInputs(NamedTuple):
    """All that a tier's labels depend on.

    Attributes:
        takes: those in the project now.
        done, undone: the tier's edits that are in force, and those that can be redone.
    """

    tier: int
    takes: tuple[Take, ...]
    newest_take: int
    fit: TierFit
    done: tuple[Edits, ...]
    undone: tuple[Edits, ...]
    arenas: Mapping[str, Arena]


class Labeling:
    """Read-only, and worked out only as far as it is asked for."""

    def __init__(
        self, inputs: TierInputs, timeline: Timeline | None = None, total: Edits | None = None
    ) -> None:
        """`timeline` is used again if it still fits. `total` is `inputs.done` combined."""
        segmentation = inputs.fit.segmentation
        if not (timeline and timeline.takes is inputs.takes) or (
            timeline.segmentation is not segmentation
        ):
            timeline = Timeline(inputs.takes, segmentation)
        self.inputs = inputs
        self.timeline = timeline
        self.edits = CurrentEdits.replay([total] if total else inputs.done)

    def unused_ids(self, taken: Iterable[int]) -> Iterator[int]:
        """Behaviour ids, lowest first, that no undo or redo could bring back as something else."""
        reserved: set[int | None] = set(taken)
        for edits in (*self.inputs.done, *self.inputs.undone):
            reserved.update(edits.behaviors)
            reserved.update(number_in(kept.name) for kept in edits.behaviors.values() if kept)
        yield from (behavior for behavior in count(1) if behavior not in reserved)

    @cached_property
    def segmentation(self) -> Segmentation | None:
        """The fit's segmentation without removed takes, or `None` if it covers no other."""
        whole, names = self.timeline.segmentation, set(self.timeline.names)
        takes = tuple(take for take in whole.takes if take.name in names) if whole else ()
        if not (whole and takes):
            return None
        return whole if len(takes) == len(whole.takes) else replace(whole, takes=takes)

    @cached_property
    def group_ids(self) -> Ints:
        """Each variant's behaviour by the fit and the slider alone."""
        return np.array(self.inputs.fit.variant_ids, int)[self.timeline.leaders(self.edits.groups)]

    @cached_property
    def assignment(self) -> Assignment:
        """Each variant's behaviour, with the edits taken into account."""
        unused = self.unused_ids(self.inputs.fit.variant_ids)
        return assign_variants(self.timeline, self.edits, self.group_ids, self.confirmed, unused)

    @cached_property
    def confirmed(self) -> Runs:
        """The behaviour of each confirmed frame, and 0 elsewhere."""
        _, starts, stops, behavior, confirmed, _ = self._spans.T
        return Runs.painted(starts, stops, behavior * confirmed, self.timeline.frames)

    @cached_property
    def rejections(self) -> Ints:
        """Rows of start, stop and the behaviour, or `IGNORED`, that those frames are not."""
        return placed_rejections(self.timeline, self.edits)

    @cached_property
    def complete(self) -> Ints:
        """The start and stop of each completely labelled stretch."""
        return placed_complete(self.timeline, self.edits)

    @cached_property
    def _spans(self) -> Ints:
        takes = self.edits.takes
        rows = span_rows(chain.from_iterable(take.spans for take in takes.values()))
        keys = np.repeat(np.array(list(takes), int), [len(take.spans) for take in takes.values()])
        return self.timeline.place(np.column_stack([keys, rows]))

    @cached_property
    def layers(self) -> Layers:
        """The fit, the propagated labels and the person's spans on common pieces."""
        return lay_over(self.timeline, self.edits, self.assignment.behaviors, self._spans)

    @cached_property
    def confidence(self) -> tuple[Ints, Floats]:
        """Edges along the timeline, and the confidence between each and the next."""
        layers = self.layers
        changes, agreement = self.timeline.agreement(self.assignment.behaviors)
        edges = common_edges(layers.edges, changes)
        cases = [layers.chosen != 0, layers.guessed != layers.automatic, layers.is_propagated]
        known = np.select(cases, [1.0, 0.0, layers.chance], np.nan)
        known = np.repeat(known, np.diff(np.searchsorted(edges, layers.edges)))
        agreement = np.repeat(agreement, np.diff(np.searchsorted(edges, changes)))
        return edges, np.where(np.isnan(known), agreement, known)

    @cached_property
    def segments(self) -> pd.DataFrame:
        """A row for each `Segment` of every take."""
        return self._segments(self.layers.is_cut)

    @cached_property
    def segments_by_source(self) -> pd.DataFrame:
        """As `segments`, divided wherever the person's frames meet guessed ones."""
        layers = self.layers
        return self._segments(layers.is_cut | np.diff(layers.chosen != 0, prepend=False))

    def _segments(self, breaks: Bools) -> pd.DataFrame:
        layers = self.layers
        shown, lengths = layers.shown, np.diff(layers.edges)
        first = run_starts(shown, breaks=breaks)
        edges = layers.edges[np.append(first, len(shown))]
        owner = np.repeat(np.arange(len(first)), np.diff(np.append(first, len(shown))))
        behaviors, frames = shown[first], np.diff(edges)
        steps, confidence = self.confidence
        summed = np.append(0, np.cumsum(confidence * np.diff(steps)))[np.searchsorted(steps, edges)]
        return self.table(edges[:-1], edges[1:], behaviors).assign(
            behavior=np.maximum(behaviors, UNLABELED),
            variant=_commonest(owner, np.maximum(layers.variant, MISSING), lengths),
            confidence=np.clip(np.diff(summed) / frames, 0, 1).round(4),
            confirmed=np.bincount(owner, layers.confirmed) > 0,
            edited=np.bincount(owner, layers.edited) > 0,
            gap=behaviors == GAP,
            ignored=behaviors == IGNORED,
            propagated=np.bincount(owner, layers.is_propagated) > 0,
            checked=np.bincount(owner, lengths * (layers.chosen != 0)) / frames,
        )

    @cached_property
    def _take_of_segment(self) -> Ints:
        return np.cumsum(self.segments["start_frame"].to_numpy() == 1) - 1

    def take_segments(self, name: str) -> list[Segment]:
        """The segments of the take called `name`, in order."""
        index = self.timeline.index(name)
        first, end = np.searchsorted(self._take_of_segment, [index, index + 1])
        return list(map(Segment._make, self.segments[first:end].itertuples(index=False)))

    @cached_property
    def time_budget(self) -> pd.DataFrame:
        """Seconds, with a row for each take and a column for each behaviour id."""
        named = {key for key, kept in self.edits.behaviors.items() if kept.name}
        present = self.segments["behavior"].to_numpy()
        ids = np.union1d(present, [UNLABELED, *named])
        seconds = np.zeros((len(self.timeline.takes), len(ids)))
        durations = (self.segments["end_s"] - self.segments["start_s"]).to_numpy()
        np.add.at(seconds, (self._take_of_segment, np.searchsorted(ids, present)), durations)
        return pd.DataFrame(seconds[:, 1:], index=self.timeline.names, columns=ids[1:])

    @cached_property
    def behaviors(self) -> dict[int, Behavior]:
        """By id, the behaviours that have a name or some frames."""
        total = float((np.diff(self.timeline.offsets) / self.timeline.fps).sum()) or 1.0
        budget = self.time_budget
        return {
            key: Behavior(
                id=key,
                name=self.name(key),
                label=self.label(key),
                color=self.kept(key).color,
                seconds=float(seconds.sum()),
                share=float(seconds.sum()) / total,
                takes=tuple(self.timeline.names[seconds > 0]),
                variants=tuple(np.flatnonzero(self.assignment.behaviors == key).tolist()),
                key=self.keys.get(key, ""),
                description=self.kept(key).description,
                shortest_bout_s=self.kept(key).shortest_bout,
                shortest_break_s=self.kept(key).shortest_break,
            )
            for key, seconds in zip(budget.columns.tolist(), budget.to_numpy().T, strict=True)
        }

    def behavior(self, key: int) -> Behavior:
        """The behaviour with this id."""
        if key not in self.behaviors:
            raise InputError(f"There is no behaviour {key} any more; choose another.")
        return self.behaviors[key]

    @cached_property
    def colors(self) -> dict[int, str]:
        """By id, the colour of each behaviour that the fit has or an edit refers to."""
        stored = {key: kept.color for key, kept in self.edits.behaviors.items()}
        return assign_colors(stored, self.assignment.behaviors.tolist(), self.inputs.tier)

    @cached_property
    def keys(self) -> dict[int, str]:
        """By id, the key of each of those behaviours."""
        return assign_keys({key: self.kept(key) for key in self.colors})

    def kept(self, key: int) -> KeptBehavior:
        """A behaviour's name and colour, whether or not an edit has touched it."""
        return self.edits.behaviors.get(key) or KeptBehavior(
            self.name(key), self.colors.get(key) or default_color(key, self.inputs.tier)
        )

    def name(self, key: int) -> str:
        """A behaviour's name, which may be empty."""
        kept = self.edits.behaviors.get(key)
        return kept.name if kept else self.assignment.names.get(key, "")

    def label(self, key: int) -> str:
        """A behaviour's name or default label; empty for a value that is no behaviour."""
        return label_of(key, self.name(key)) if key > 0 else ""

    def next_doubtful(self, after: Segment | None) -> Segment | None:
        """The unchecked segment that follows `after` in order of confidence, or else the first."""
        rows = self.segments
        waiting = rows[(rows["behavior"] > 0) & ~rows["confirmed"] & ~rows["edited"]]
        segments = list(map(Segment._make, waiting.itertuples(index=False)))

        def rank(segment: Segment) -> tuple[float, str, int]:
            return segment.confidence, segment.recording, segment.start_frame

        later = [segment for segment in segments if after and rank(segment) > rank(after)]
        return min(later or segments, key=rank, default=None)

    @cached_property
    def pins(self) -> pd.DataFrame | None:
        """The confirmed frames as a label table, or `None` if there are none."""
        edges = common_edges(self.confirmed.edges, self.timeline.offsets)
        starts, stops, (behaviors,) = self.runs(edges, self.confirmed.at(edges[:-1]))
        return self.table(starts, stops, behaviors) if len(starts) else None

    @cached_property
    def examples(self) -> pd.DataFrame:
        """The frames that the person set, as a label table."""
        layers = self.layers
        starts, stops, (chosen, confirmed) = self.runs(
            layers.edges, layers.chosen, layers.confirmed
        )
        return self.table(starts, stops, chosen).assign(
            behavior=np.maximum(chosen, UNLABELED), confirmed=confirmed, ignored=chosen == IGNORED
        )

    def runs(self, edges: Ints, *values: np.ndarray) -> tuple[Ints, Ints, list[np.ndarray]]:
        """Join a take's neighbouring pieces of equal values, and drop those whose first is 0.

        Returns:
            The start of each run, its stop, and its values.
        """
        first = run_starts(*values, self.timeline.take_at(edges[:-1]))
        stops = np.append(edges[first], edges[-1])[1:]
        kept = values[0][first] != 0
        return edges[first[kept]], stops[kept], [each[first[kept]] for each in values]

    def table(self, starts: Ints, stops: Ints, behaviors: Ints) -> pd.DataFrame:
        """Stretches of the timeline as a label table, with the labels of these behaviours."""
        ids, inverse = np.unique(behaviors, return_inverse=True)
        labels = np.array([self.label(key) for key in ids.tolist()], object)
        return self.timeline.table(starts, stops, labels[inverse])


def _commonest(owners: Ints, values: Ints, weights: Ints) -> Ints:
    """For each owner, numbered from 0, its value of greatest total weight."""
    base = values.max(initial=0) + 2
    pairs, inverse = np.unique(owners * base + values + 1, return_inverse=True)
    pairs = pairs[np.lexsort((-np.bincount(inverse, weights), pairs // base))]
    return pairs[run_starts(pairs // base)] % base - 1
