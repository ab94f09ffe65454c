"""Takes with their labels, as the plain values that exports and plots are made from."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import pandas as pd

from engine.settings import Settings
from engine.timing.cycles import repetition_table
from mocap_io.labels import EthogramEntry, comment_table, event_table
from mocap_io.places import Arena
from mocap_io.recording import Recording

if TYPE_CHECKING:
    from engine.evaluation.agreement import Agreement
    from engine.evaluation.figures import Validation
    from engine.evaluation.spot_check import SpotCheck
    from engine.run.fit import Fit

DEFAULT_TIER = "behaviour"


class Behavior(NamedTuple):
    """One behaviour of a tier.

    Attributes:
        id: the number by which it is shown everywhere.
        name: empty until someone names it.
        label: the name, or else `behaviour 3`.
        color: `#rrggbb`.
        seconds: its time in all takes.
        share: that time as a part of the length of all takes.
        takes: the names of the takes in which it occurs.
        variants: the fit's style variants that belong to it.
        key: the character that assigns it on the page, or empty.
        description: what counts as this behaviour.
        shortest_bout_s, shortest_break_s: the least that its guessed bouts, and breaks, last.
    """

    id: int
    name: str
    label: str
    color: str
    seconds: float
    share: float
    takes: tuple[str, ...]
    variants: tuple[int, ...]
    key: str = ""
    description: str = ""
    shortest_bout_s: float = 0.0
    shortest_break_s: float = 0.0


class Segment(NamedTuple):
    """A row of `Project.segments`. Frames count from 1, both ends included.

    Attributes:
        behavior: the behaviour's id, or 0 where there is no label.
        variant: the fit's variant with most frames here, or -1.
        confidence: from 0 to 1. Frames that a person set count as certain.
        confirmed, edited: whether a person confirmed, or set, any of its frames.
        gap: whether the motion is missing here.
        ignored: whether it is not of interest.
        propagated: whether any of its frames got their label from examples elsewhere.
        checked: the share of its frames that a person set or confirmed.
    """

    recording: str
    start_frame: int
    end_frame: int
    start_s: float
    end_s: float
    label: str
    behavior: int
    variant: int
    confidence: float
    confirmed: bool
    edited: bool
    gap: bool
    ignored: bool
    propagated: bool = False
    checked: float = 0.0


class Video(NamedTuple):
    """A take's video.

    Attributes:
        path: where the file is, as an absolute path.
        offset: the video's time at the take's first frame, in seconds.
    """

    path: Path
    offset: float = 0.0

    @property
    def found(self) -> bool:
        """Whether the file is there now."""
        try:
            return self.path.is_file()
        except OSError:
            return False


@dataclass(frozen=True, eq=False)
class LabeledTier:
    """One tier's labels.

    Attributes:
        segments: a row for each `Segment`; every frame of every take is in exactly one.
        behaviors: by id, in the legend's order.
        time_budget: seconds, with a row for each take and a column for each behaviour id.
        settings: the tier's present ones.
        by_source: `segments`, divided wherever a person's frames meet guessed ones.
        repetitions: as `Project.repetitions`.
        fit: the fit under the labels, if there is one.
    """

    name: str
    segments: pd.DataFrame
    behaviors: Mapping[int, Behavior]
    time_budget: pd.DataFrame
    fit: "Fit | None" = None
    settings: Settings = field(kw_only=True)
    by_source: pd.DataFrame = field(kw_only=True)
    repetitions: pd.DataFrame = field(default_factory=repetition_table, kw_only=True)

    def take_segments(self, name: str) -> list[Segment]:
        """The segments of the take called `name`, in order."""
        rows = self.segments.iloc[self._rows_by_take[name]]
        return list(map(Segment._make, rows.itertuples(index=False)))

    @cached_property
    def _rows_by_take(self) -> Mapping[str, list[int]]:
        return self.segments.groupby("recording", sort=False).indices


class Checks(NamedTuple):
    """What is known of how right the labels are. The mappings go by the names of tiers.

    Attributes:
        raters: the tiers that hold a rater's labels.
    """

    raters: tuple[str, ...]
    agreement: "Agreement | None"
    validations: Mapping[str, "Validation"]
    spot_checks: Mapping[str, "SpotCheck"]


@dataclass(frozen=True, eq=False)
class LabeledTakes:
    """A project's takes and labels at one moment.

    Attributes:
        tiers: at least one.
        attributes: a row for each take, by name, and a column of text for each attribute.
        history, checks: give `Project.history`, and the `Checks`; with true, after validating.
        events, comments: as `Project.events` and `Project.comments`.
        videos: by take name.
        event_types: the kinds of point event that the ethogram lists.
        originals: by take name, a function that returns the file that the take came from.
        arenas: by take name, its points, zones and scale, if it has any.
        removed_events: gives by take name the frame and label of each event that the project
            once had, and that was moved or deleted.
    """

    recordings: tuple[Recording, ...]
    tiers: tuple[LabeledTier, ...]
    attributes: pd.DataFrame
    history: Callable[[], pd.DataFrame]
    checks: Callable[[bool], Checks]
    events: pd.DataFrame = field(default_factory=event_table)
    comments: pd.DataFrame = field(default_factory=comment_table)
    videos: Mapping[str, Video] = field(default_factory=dict)
    event_types: tuple[EthogramEntry, ...] = ()
    originals: Mapping[str, Callable[[], bytes]] = field(default_factory=dict)
    arenas: Mapping[str, Arena] = field(default_factory=dict)
    removed_events: Callable[[], Mapping[str, set[tuple[int, str]]]] = dict

    def recording(self, name: str) -> Recording:
        """The take called `name`."""
        return self._recordings_by_name[name]

    @cached_property
    def _recordings_by_name(self) -> dict[str, Recording]:
        return {recording.name: recording for recording in self.recordings}
