"""A person's edits to one tier, kept as a layer over the fit.

Positions are source frames, counted from 0. The fit's variant numbers are never used, because
they change when sampling goes on.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from engine.frames import UNLABELED
from engine.project.state.propagated import PropagatedLabels
from mocap_io.utils.arrays import Bools, Ints
from mocap_io.utils.run_length import run_starts

RECIPE_GROUPS = 0


@dataclass(frozen=True, eq=False)
class KeptBehavior:
    """A behaviour that an edit refers to, with what is needed to find it in a later fit.

    Attributes:
        anchor: (runs, 3) take id, start and stop: where the fit had it when it was edited.
        newest_take: the anchor says nothing of takes with a higher id, which came later.
        holds: whether the variants under the anchor stay in it however the rest are grouped.
        former_names: what a fit's pinned variants may still call it.
        key: its key on the page; empty for none, and `None` for an automatic one.
        exemplars: rows like the anchor's: segments that the person put into it as part of a whole
            behaviour, by a merge. Propagation uses them as examples.
        shortest_bout, shortest_break: the seconds that a guessed bout, or break, lasts at least.
    """

    name: str
    color: str
    anchor: Ints = field(default_factory=lambda: np.zeros((0, 3), int))
    newest_take: int = 0
    holds: bool = False
    former_names: tuple[str, ...] = ()
    key: str | None = None
    description: str = ""
    exemplars: Ints = field(default_factory=lambda: np.zeros((0, 3), int))
    shortest_bout: float = 0.0
    shortest_break: float = 0.0


class Span(NamedTuple):
    """Frames `start:stop` have this behaviour, or `IGNORED`, whatever the fit says."""

    start: int
    stop: int
    behavior: int
    confirmed: bool
    edited: bool


def span_rows(spans: Iterable[Span]) -> Ints:
    """The spans as an array with a row for each."""
    return np.fromiter(chain.from_iterable(spans), int).reshape(-1, len(Span._fields))


class Rejection(NamedTuple):
    """Frames `start:stop` are not of this behaviour, whatever else they may be."""

    start: int
    stop: int
    behavior: int


class TakeEdits(NamedTuple):
    """All that a person has set in one take."""

    spans: tuple[Span, ...] = ()
    cuts: tuple[int, ...] = ()  # frames that start a segment even where the behaviour goes on
    rejections: tuple[Rejection, ...] = ()
    complete: tuple[tuple[int, int], ...] = ()  # (start, stop) where a blank is "none of these"

    def without(self, behavior: int) -> "TakeEdits":
        """These edits, but for those that refer to a behaviour."""
        return self._replace(
            spans=tuple(span for span in self.spans if span.behavior != behavior),
            rejections=tuple(each for each in self.rejections if each.behavior != behavior),
        )

    def merged(self, others: Collection[int], target: int) -> "TakeEdits":
        """These edits with the behaviour `target` in place of each of the `others`."""

        def moved(items: tuple[Any, ...]) -> tuple[Any, ...]:
            return tuple(i._replace(behavior=target) if i.behavior in others else i for i in items)

        edits = self._replace(spans=moved(self.spans), rejections=moved(self.rejections))
        if not edits.rejections:
            return edits
        frames = max(each[1] for each in (*edits.spans, *edits.rejections, *edits.complete))
        return Canvas(edits, frames).packed()


@dataclass(frozen=True, eq=False)
class Edits:
    """New values for parts of one tier's labels: those of one edit, or of a whole series.

    Attributes:
        behaviors: by id. `None` drops a behaviour.
        takes: by take id.
        groups: where the fit's tree is cut, or `None` for no change.
        propagated: the propagated labels of all takes, or `None` for no change.
        awaits_spreading: whether labels were imported and not yet propagated; `None` likewise.
    """

    behaviors: Mapping[int, KeptBehavior | None] = field(default_factory=dict)
    takes: Mapping[int, TakeEdits] = field(default_factory=dict)
    groups: int | None = None
    propagated: PropagatedLabels | None = None
    awaits_spreading: bool | None = None

    @classmethod
    def combined(cls, series: Iterable["Edits"]) -> "Edits":
        """The edits that have the effect of the whole series."""
        behaviors: dict[int, KeptBehavior | None] = {}
        takes: dict[int, TakeEdits] = {}
        groups, propagated, waits = None, None, None
        for edits in series:
            behaviors.update(edits.behaviors)
            takes.update(edits.takes)
            groups = groups if edits.groups is None else edits.groups
            propagated = edits.propagated or propagated
            waits = waits if edits.awaits_spreading is None else edits.awaits_spreading
        return cls(behaviors, takes, groups, propagated, waits)


class CurrentEdits(NamedTuple):
    """The edits in force in a tier, with the dropped behaviours left out."""

    behaviors: Mapping[int, KeptBehavior]
    takes: Mapping[int, TakeEdits]
    groups: int
    propagated: PropagatedLabels
    awaits_spreading: bool

    @classmethod
    def replay(cls, series: Iterable[Edits]) -> "CurrentEdits":
        """The result of making these edits in order."""
        total = Edits.combined(series)
        return cls(
            {key: kept for key, kept in total.behaviors.items() if kept},
            total.takes,
            total.groups or RECIPE_GROUPS,
            total.propagated or PropagatedLabels(),
            bool(total.awaits_spreading),
        )


class Canvas:
    """One take's edits frame by frame, to be changed with slices and packed into spans again."""

    def __init__(self, edits: TakeEdits, frames: int) -> None:
        self._spans, self._rows = edits.spans, span_rows(edits.spans)
        # Each span with the unset frames before it, and last those after all spans.
        lengths = np.diff(np.concatenate([[0], self._rows[:, :2].ravel(), [frames]]))
        values = np.zeros((len(lengths), len(Span._fields) - 2), int)
        values[1::2] = self._rows[:, 2:]
        self.behavior = np.repeat(values[:, 0], lengths)
        self.confirmed = np.repeat(values[:, 1] > 0, lengths)
        self.edited = np.repeat(values[:, 2] > 0, lengths)
        self.cuts = set(edits.cuts)
        self.rejections = list(edits.rejections)
        self.complete = _mask(edits.complete, frames)

    def paint(self, start: int, stop: int, behavior: int) -> None:
        """Give frames `start:stop` a behaviour, as one segment."""
        self.behavior[start:stop] = behavior
        self.edited[start:stop] = True
        self.cuts = {cut for cut in self.cuts if not start < cut < stop}

    def packed(self) -> TakeEdits:
        """The frames as spans again."""
        confirmed = self.confirmed & (self.behavior > 0)
        behavior = np.where(confirmed | self.edited, self.behavior, UNLABELED)
        starts = run_starts(behavior, confirmed, self.edited)
        stops = np.append(starts[1:], len(behavior))
        columns = (starts, stops, behavior[starts], confirmed[starts], self.edited[starts])
        spans = self._as_spans([column[behavior[starts] != UNLABELED] for column in columns])
        cuts, complete = tuple(sorted(self.cuts)), _stretches(self.complete)
        return TakeEdits(spans, cuts, self._joined_rejections(behavior), complete)

    def _joined_rejections(self, behavior: Ints) -> tuple[Rejection, ...]:
        """None lies on frames that the person has given that very behaviour."""
        found = []
        for key in {each.behavior for each in self.rejections}:
            own = _mask([e[:2] for e in self.rejections if e.behavior == key], len(behavior))
            found += [Rejection(*each, key) for each in _stretches(own & (behavior != key))]
        return tuple(sorted(found))

    def _as_spans(self, columns: list[np.ndarray]) -> tuple[Span, ...]:
        """Unchanged spans at either end are used again, so that steps of undo share them."""
        rows, old = np.column_stack(columns), self._spans
        head = _equal_rows(rows, self._rows)
        tail = _equal_rows(rows[head:][::-1], self._rows[head:][::-1])
        new = zip(*(column[head : len(rows) - tail].tolist() for column in columns), strict=True)
        return old[:head] + tuple(map(Span._make, new)) + old[len(old) - tail :]


def _mask(stretches: Iterable[tuple[int, int]], frames: int) -> Bools:
    mask = np.zeros(frames, bool)
    for start, stop in stretches:
        mask[start:stop] = True
    return mask


def _stretches(mask: Bools) -> tuple[tuple[int, int], ...]:
    ends = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return tuple(zip(ends[::2], ends[1::2], strict=True))


def _equal_rows(first: Ints, second: Ints) -> int:
    """How many rows at the start are equal in both."""
    most = min(len(first), len(second))
    return int(np.append((first[:most] != second[:most]).any(axis=1), True).argmax())
