"""One tier's repetitions as a person sees them: stored ones, hand splits and cycles."""

from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.project.state.history import FOUND, OWN, Repeating, Repetition
from engine.project.state.resolved_labels import Labeling
from engine.timing.cycles import cycles_of, repetition_table
from mocap_io.utils.arrays import Bools, Ints
from mocap_io.utils.run_length import run_starts

_SLIVER = 0.25  # share of a repetition that is no repetition once a split has cut it off


class Bouts(NamedTuple):
    """A tier's segments on the timeline. Only a person's split parts a bout into several.

    Attributes:
        edges: of the segments.
        behavior, bout: of each segment.
        bout_edges: of the bouts.
    """

    edges: Ints
    behavior: Ints
    bout: Ints
    bout_edges: Ints

    @classmethod
    def of(cls, labeling: Labeling) -> "Bouts":
        """Those of a tier."""
        rows = labeling.segments
        starts, ends = rows["start_frame"].to_numpy(int), rows["end_frame"].to_numpy(int)
        edges, behavior = np.append(0, np.cumsum(ends - starts + 1)), rows["behavior"].to_numpy(int)
        first = run_starts(behavior, breaks=starts == 1)
        bout = np.searchsorted(first, np.arange(len(rows)), side="right") - 1
        return cls(edges, behavior, bout, edges[np.append(first, len(rows))])

    def under(self, rows: Ints) -> Ints:
        """The segment under the middle of each row of start and stop."""
        return np.searchsorted(self.edges, (rows[:, 0] + rows[:, 1] - 1) // 2, side="right") - 1

    @property
    def is_split(self) -> Bools:
        """Which segments are pieces of a bout that a person split."""
        return (np.bincount(self.bout)[self.bout] > 1) & (self.behavior > 0)


def placed(labeling: Labeling, stored: Mapping[int, tuple[Repetition, ...]]) -> Ints:
    """A tier's stored repetitions on the timeline, as rows of start, stop, origin and series."""
    tier = labeling.inputs.tier
    rows = [(take, *row[:-1]) for take, own in stored.items() for row in own if row.tier == tier]
    table = labeling.timeline.place(np.array(rows, int).reshape(-1, 5))
    table[:, 4] += table[:, 0] << 32  # so that takes share no series
    return table[:, 1:]


def repetitions_of(
    labeling: Labeling,
    stored: Mapping[int, tuple[Repetition, ...]],
    repeating: Repeating,
    events: pd.DataFrame,
) -> pd.DataFrame:
    """The table of `Project.repetitions`. Its rows never overlap."""
    bouts, rows = Bouts.of(labeling), placed(labeling, stored)
    if not (len(rows) or repeating.event or bouts.is_split.any()):
        return repetition_table()
    rows = _at_splits(_in_their_bouts(rows, bouts), bouts)
    is_bare = bouts.is_split & ~np.isin(np.arange(len(bouts.bout)), bouts.under(rows))
    pieces = np.column_stack([bouts.edges[:-1], bouts.edges[1:]])[is_bare]
    pieces = pieces[~overlapping(pieces, rows)]
    own = np.concatenate([rows[rows[:, 2] == OWN, :2], pieces])
    cycles = _cycles(labeling, bouts, repeating, events)
    cycles = cycles[~overlapping(cycles, own)]
    found = rows[rows[:, 2] == FOUND, :2]
    found = found[~overlapping(found, cycles)]

    rows = np.concatenate([own, found, cycles[:, :2]])
    under, others = bouts.under(rows), len(own) + len(found)
    is_cycle = np.arange(len(rows)) >= others
    table = labeling.table(rows[:, 0], rows[:, 1], bouts.behavior[under]).assign(
        event=np.where(is_cycle, repeating.event, ""),
        found=np.concatenate([np.zeros(len(own)), np.ones(len(found)), cycles[:, 2]]) > 0,
        run=2 * bouts.bout[under] + is_cycle,
    )
    table["label"] = table["label"].mask(table["label"] == "", table["event"])
    return repetition_table(table.iloc[np.argsort(rows[:, 0])])


def overlapping(rows: Ints, others: Ints) -> Bools:
    """Which rows of start and stop share a frame with any of `others`."""
    begun = np.searchsorted(np.sort(others[:, 0]), rows[:, 1])
    return begun > np.searchsorted(np.sort(others[:, 1]), rows[:, 0], side="right")


def _in_their_bouts(rows: Ints, bouts: Bouts) -> Ints:
    """Found repetitions follow the labels: they go where their bout's behaviour has gone."""
    found, under = rows[rows[:, 2] == FOUND], bouts.under(rows[rows[:, 2] == FOUND])
    table = pd.DataFrame({"series": found[:, 3], "behavior": bouts.behavior[under]})
    votes = table.groupby(["series", "behavior"])["series"].transform("size")
    is_main = votes == votes.groupby(table["series"]).transform("max")
    bout = bouts.bout[under]
    found[:, :2] = found[:, :2].clip(bouts.bout_edges[bout, None], bouts.bout_edges[bout + 1, None])
    kept = found[is_main.to_numpy() & (bouts.behavior[under] > 0)]
    return np.concatenate([rows[rows[:, 2] != FOUND], kept])


def _at_splits(rows: Ints, bouts: Bouts) -> Ints:
    """Rows of start, stop and origin, cut wherever a person split their bout."""
    cuts = bouts.edges[1:-1][(np.diff(bouts.bout) == 0) & bouts.is_split[1:]]
    first, last = np.searchsorted(cuts, rows[:, 0], "right"), np.searchsorted(cuts, rows[:, 1])
    parts = []
    for at in np.flatnonzero(first < last):
        start, stop, origin = rows[at, :3]
        edges = [start, *cuts[first[at] : last[at]], stop]
        for piece in pairwise(edges):
            if np.isin(piece, bouts.edges).all():
                parts.append((*piece, OWN if origin == FOUND else origin))
            elif piece[1] - piece[0] > _SLIVER * (stop - start):
                parts.append((*piece, origin))
    return np.concatenate([rows[first >= last, :3], np.array(parts, int).reshape(-1, 3)])


def _cycles(labeling: Labeling, bouts: Bouts, repeating: Repeating, events: pd.DataFrame) -> Ints:
    """Rows of start, stop and whether either end was found."""
    if not repeating.event:
        return np.zeros((0, 3), int)
    table, timeline = cycles_of(events, repeating.event), labeling.timeline
    offsets = table["recording"].map(dict(zip(timeline.names, timeline.offsets, strict=False)))
    ends = table["start_frame"] - 1 + offsets, table["end_frame"] + offsets
    rows = np.column_stack([*ends, table["found"]]).astype(int)
    within = np.isin(bouts.behavior[bouts.under(rows)], repeating.within)
    return rows[within] if repeating.within else rows
