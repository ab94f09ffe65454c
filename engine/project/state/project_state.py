"""A project's contents with the changes in force applied: its takes, tiers and annotations."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import pandas as pd

from engine.export.labeled_takes import Video
from engine.project.state.contents import Contents, TierFit
from engine.project.state.history import ALL_TAKES, Change, Repeating, SharedEdits, edits_of
from engine.project.state.repetitions import repetitions_of
from engine.project.state.resolved_labels import Labeling, TierInputs
from engine.project.state.timeline import Timeline
from engine.project.state.totals import Total, Totals
from mocap_io.errors import InputError
from mocap_io.labels import comment_table, event_table
from mocap_io.places import Arena, Place
from mocap_io.recording import Recording
from mocap_io.utils.units import UNSCALED

_NO_LABELS = Labeling(TierInputs(0, (), 0, TierFit(), (), (), {}))
# For each cached property, the shared edits that it depends on besides the takes.
_DEPENDENCIES = {
    "recordings": (),
    "events": ("events", "tiers"),
    "comments": ("comments", "tiers"),
    "attributes": ("attributes",),
    "arenas": ("arenas",),
}


class ProjectState:
    """Read-only. What a change leaves as it was is taken over from the state before it.

    Attributes:
        totals: what the history adds up to, at any position.
        shared: the tiers, events, comments and attributes in force.
        takes: those that have not been removed.
        labelings: by tier id, in the tiers' order.
    """

    labelings: dict[int, Labeling]

    def __init__(self, contents: Contents, previous: "ProjectState | None" = None) -> None:
        self.contents = contents
        self.totals: Totals = Totals(contents.history, previous.totals if previous else None)
        total = self.totals.at(contents.position)
        self.shared = SharedEdits.replay(contents.first_tier, [total.change])
        self.takes = tuple(take for take in contents.takes if take.id not in self.shared.removed)
        if previous and previous.takes == self.takes:
            self.takes = previous.takes
            self._take_over(previous)
        self._repetitions: dict[int, tuple[tuple[Any, ...], pd.DataFrame]] = (
            dict(previous._repetitions) if previous else {}
        )
        old = previous.labelings if previous else {}
        self.labelings = {t: self._labeling(t, total, old.get(t)) for t in self.shared.tiers}

    def _take_over(self, previous: "ProjectState") -> None:
        same = [
            name
            for name, parts in _DEPENDENCIES.items()
            if all(getattr(self.shared, part) == getattr(previous.shared, part) for part in parts)
        ]
        same += [
            name
            for name in ("reference", "videos")
            if getattr(self.contents, name) is getattr(previous.contents, name)
        ]
        vars(self).update((name, vars(previous)[name]) for name in same if name in vars(previous))

    def _labeling(self, tier: int, total: Total, old: Labeling | None) -> Labeling:
        contents = self.contents
        done = total.series.get(tier, ())
        undone = edits_of(tier, contents.history[contents.position :])
        inputs = TierInputs(
            tier, self.takes, contents.newest_take, contents.fits[tier], done, undone, self.arenas
        )
        if old and old.inputs == inputs:
            return old
        return Labeling(inputs, old.timeline if old else None, total.change.labels.get(tier))

    def with_contents(self, contents: Contents) -> "ProjectState":
        """The state that has these contents."""
        return self if contents is self.contents else ProjectState(contents, self)

    def but(self, **fields: Any) -> "ProjectState":
        """The state with these fields of its contents replaced."""
        return self.with_contents(replace(self.contents, **fields))

    def after(self, change: Change | None) -> "ProjectState":
        """The state after one more change, if there is one."""
        return self.with_contents(self.contents.after(change)) if change else self

    def as_one_step(self, earlier: "ProjectState", description: str) -> "ProjectState":
        """The same state, with the changes since an earlier one joined into one step of undo."""
        history, start = self.contents.history, earlier.contents.position
        if self.contents.position <= start:
            return self
        step = Change.combined(description, history[start:])
        return self.but(history=(*history[:start], step), position=start + 1)

    def labeling(self, tier: int) -> Labeling:
        """The labels of the tier with this id; empty if there is no such tier now."""
        return self.labelings.get(tier, _NO_LABELS)

    def tier_id(self, name: str) -> int:
        """The id of the tier called `name`."""
        for key, tier in self.shared.tiers.items():
            if tier.name == name:
                return key
        names = ", ".join(tier.name for tier in self.shared.tiers.values())
        raise InputError(f"The project has no tier called {name!r}; it has {names}.")

    def tier_name(self, tier: int) -> str:
        """The name of the tier with this id; empty if there is no such tier now."""
        return self.shared.tiers[tier].name if tier in self.shared.tiers else ""

    @property
    def first_tier(self) -> int:
        """The id of the first tier."""
        return next(iter(self.labelings))

    @property
    def timeline(self) -> Timeline:
        """The takes end to end, for looking them up by name."""
        return self.labelings[self.first_tier].timeline

    def looks_like(self, other: "ProjectState") -> bool:
        """Whether an edit would mean the same in both."""
        mine, theirs = self.contents, other.contents
        return (mine.history, mine.position) == (theirs.history, theirs.position) and all(
            labeling is other.labeling(tier)
            or labeling.segments.equals(other.labeling(tier).segments)
            for tier, labeling in self.labelings.items()
        )

    @cached_property
    def recordings(self) -> tuple[Recording, ...]:
        """The takes without their ids."""
        return tuple(take.recording for take in self.takes)

    @cached_property
    def history(self) -> pd.DataFrame:
        """The changes in force. Those of a file that kept no times have none."""
        done = self.contents.history[: self.contents.position]
        times = pd.Series([change.time for change in done], dtype=object)
        return pd.DataFrame(
            {
                "time": pd.to_datetime(times, utc=True, format="ISO8601", errors="coerce"),
                "rater": pd.Series([change.rater for change in done], dtype=str),
                "version": pd.Series([change.version for change in done], dtype=str),
                "description": pd.Series([change.description for change in done], dtype=str),
            }
        )

    @cached_property
    def reference(self) -> pd.DataFrame | None:
        """The reference labels, without those of removed takes."""
        table = self.contents.reference
        if table is None or not self.shared.removed:
            return table
        gone = [take.name for key, take in self.contents.takes if key in self.shared.removed]
        table = table[~table["recording"].isin(gone)]
        return table if len(table) else None

    @cached_property
    def videos(self) -> Mapping[str, Video]:
        """The videos by take name."""
        videos = self.contents.videos
        return {recording.name: videos[key] for key, recording in self.takes if key in videos}

    @cached_property
    def events(self) -> pd.DataFrame:
        """The point events, by take and then by frame."""
        ids, events, takes = self._in_order(self.shared.events)
        table = event_table(
            [take.name for take in takes],
            [event.frame for event in events],
            [take.fps for take in takes],
            [event.label for event in events],
            [event.comment for event in events],
            [self.tier_name(event.tier) for event in events],
        )
        table.insert(0, "id", pd.Series(ids, dtype=int))
        confidence = pd.Series([event.confidence for event in events], dtype=float)
        return table.assign(found=confidence.notna(), confidence=confidence.fillna(1.0))

    def repetitions(self, tier: int) -> pd.DataFrame:
        """The repetitions and cycles of the tier with this id, by take and then by frame."""
        labeling, stored = self.labeling(tier), self.shared.repetitions
        repeating = self.shared.repeating.get(tier, Repeating())
        inputs = labeling, stored, repeating, repeating.event and self.shared.events
        if tier not in self._repetitions or self._repetitions[tier][0] != inputs:
            table = repetitions_of(labeling, stored, repeating, self.events)
            self._repetitions[tier] = inputs, table
        return self._repetitions[tier][1]

    @cached_property
    def comments(self) -> pd.DataFrame:
        """The comments, by take and then by frame."""
        ids, comments, takes = self._in_order(self.shared.comments)
        table = comment_table(
            [take.name for take in takes],
            [comment.start for comment in comments],
            [comment.stop for comment in comments],
            [take.fps for take in takes],
            [comment.text for comment in comments],
            [self.tier_name(comment.tier) for comment in comments],
        )
        table.insert(0, "id", pd.Series(ids, dtype=int))
        return table

    @cached_property
    def attributes(self) -> pd.DataFrame:
        """A row for each take and a column of text for each attribute."""
        rows = [self.shared.attributes.get(take.id, {}) for take in self.takes]
        names = dict.fromkeys(name for row in rows for name in row)
        index = pd.Index([take.name for take in self.recordings], name="recording", dtype=str)
        columns = {name: [row.get(name, "") for row in rows] for name in names}
        return pd.DataFrame(columns, index, dtype=str)

    @cached_property
    def arenas(self) -> Mapping[str, Arena]:
        """By take name, the places and the scale of each take that has either."""
        usual, found = self.shared.arenas.get(ALL_TAKES, Arena()), {}
        for key, take in self.takes:
            own = self.shared.arenas.get(key, Arena())
            places = {place.name: place for place in (*usual.places, *own.places)}
            scale = (own.scale or usual.scale) * (take.units in UNSCALED)
            if take.point_names and (places or scale):
                found[take.name] = Arena(tuple(places.values()), scale)
        return found

    def places_of(self, take: str) -> tuple[Place, ...]:
        """The points and zones of the take called `take`."""
        return self.arenas.get(take, Arena()).places

    def _in_order(self, items: Mapping[int, Any]) -> tuple[list[int], list[Any], list[Recording]]:
        """The ids, values and recordings of the events or comments of the present takes."""
        recordings = dict(self.takes)
        ids = [key for key, item in items.items() if item.take in recordings]
        ids.sort(key=lambda key: (items[key][:2], key))
        return ids, [items[key] for key in ids], [recordings[items[key].take] for key in ids]
