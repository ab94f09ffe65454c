"""Everything that a label file can carry, as plain data."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from mocap_io.labels.table import COLUMNS, label_table

EVENT_COLUMNS = ("recording", "frame", "time_s", "label", "comment", "tier")
COMMENT_COLUMNS = (*COLUMNS[:-1], "text", "tier")


class Media(NamedTuple):
    """A video of a take.

    Attributes:
        path: where the video is.
        offset: the video's time at the take's first frame, in seconds. It may be negative.
    """

    path: str
    offset: float = 0.0


class EthogramEntry(NamedTuple):
    """One behaviour that may be coded.

    Attributes:
        name: its label.
        color: `#rrggbb`, or empty.
        description: what counts as this behaviour.
        key: the key that codes it, or empty.
        tier: the tier that it belongs to; empty where there is only one.
        is_point: whether it is an instant and not a state.
        shortest_bout_s, shortest_break_s: the least that its guessed bouts, and breaks, last.
    """

    name: str
    color: str = ""
    description: str = ""
    key: str = ""
    tier: str = ""
    is_point: bool = False
    shortest_bout_s: float = 0.0
    shortest_break_s: float = 0.0


def event_table(
    recordings: ArrayLike = (),
    frames: ArrayLike = (),
    fps: ArrayLike = 1.0,
    labels: ArrayLike = (),
    comments: ArrayLike = "",
    tiers: ArrayLike = "",
) -> pd.DataFrame:
    """Make a table of point events. A single value of any argument but `frames` serves all rows.

    Args:
        recordings: the take of each event.
        frames: the frame of each, counted from 0.
        fps: the frame rate of its take.
        labels: what happened.
        comments: a remark on each.
        tiers: the tier of each.

    Returns:
        A table with the `EVENT_COLUMNS`, in which frames count from 1.
    """
    at = np.asarray(frames, int)
    values = (recordings, at + 1, at / np.asarray(fps, float), labels, comments, tiers)
    table = pd.DataFrame(dict(zip(EVENT_COLUMNS, values, strict=True)))
    return table.astype(dict.fromkeys(["recording", "label", "comment", "tier"], str))


def comment_table(
    recordings: ArrayLike = (),
    starts: ArrayLike = (),
    stops: ArrayLike = (),
    fps: ArrayLike = 1.0,
    texts: ArrayLike = (),
    tiers: ArrayLike = "",
) -> pd.DataFrame:
    """Make a table of comments on stretches of takes. The arguments are as for `label_table`.

    Returns:
        A table with the `COMMENT_COLUMNS`, in which frames count from 1 and include both ends.
    """
    table = label_table(recordings, starts, stops, fps, texts).rename(columns={"label": "text"})
    return table.assign(tier=tiers).astype(dict.fromkeys(["recording", "text", "tier"], str))


def _no_repetitions() -> pd.DataFrame:
    return label_table([], [], [], 1.0, []).assign(tier="", event="", found=False)


@dataclass(frozen=True, eq=False)
class Annotations:
    """The labels of some takes, and what goes with them. The tier "" is the only or main one.

    Attributes:
        segments: a label table, with a `tier` column if there are tiers.
        events: point events, with the `EVENT_COLUMNS`.
        comments: remarks on stretches, which may overlap, with the `COMMENT_COLUMNS`.
        ethogram: the behaviours that may be coded, used or not.
        media: the video of each take that has one.
        attributes: for each take, its attributes, such as the performer, by name.
        notes: what a reader assumed, moved or left out.
        record: how they were made, with `takes` by name, for the files that have room for that.
        repetitions: a label table with `tier`, the `event` at which a cycle starts, and `found`.
    """

    segments: pd.DataFrame = field(default_factory=lambda: label_table([], [], [], 1.0, []))
    events: pd.DataFrame = field(default_factory=event_table)
    comments: pd.DataFrame = field(default_factory=comment_table)
    ethogram: tuple[EthogramEntry, ...] = ()
    media: Mapping[str, Media] = field(default_factory=dict)
    attributes: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    record: Mapping[str, Any] = field(default_factory=dict, repr=False)
    repetitions: pd.DataFrame = field(default_factory=_no_repetitions)

    @property
    def tiers(self) -> tuple[str, ...]:
        """The tiers that have segments, in order, and then those that have only behaviours."""
        listed = [entry.tier for entry in self.ethogram if not entry.is_point]
        return tuple(dict.fromkeys([*tier_column(self.segments).unique(), *listed]))

    def of_tier(self, name: str) -> pd.DataFrame:
        """Return the segments of the tier `name`, as a label table with no `tier` column."""
        rows = self.segments[tier_column(self.segments) == name]
        return rows.drop(columns="tier", errors="ignore").reset_index(drop=True)

    def of_take(self, name: str) -> "Annotations":
        """Return what concerns the take `name`, with the whole ethogram."""
        return replace(
            self,
            segments=self.segments[self.segments["recording"] == name],
            events=self.events[self.events["recording"] == name],
            comments=self.comments[self.comments["recording"] == name],
            repetitions=self.repetitions[self.repetitions["recording"] == name],
            media={take: media for take, media in self.media.items() if take == name},
            attributes={take: own for take, own in self.attributes.items() if take == name},
        )


def tier_column(table: pd.DataFrame) -> pd.Series:
    """Return the tier of each row of `table`, which is "" if it has no such column."""
    return table["tier"] if "tier" in table else pd.Series("", table.index, str)
