"""Everything that a project stores, as one immutable value."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import pandas as pd

from engine.discovery.segmentation import Segmentation
from engine.export.labeled_takes import DEFAULT_TIER, Video
from engine.project.state.history import FIRST_TIER, REGROUP, Change
from engine.project.state.source_files import Original
from engine.project.state.swaps import RATE, REFERENCE, VIDEO, Place
from engine.settings import Settings
from mocap_io.lazy_recording import with_fields
from mocap_io.recording import Recording

if TYPE_CHECKING:
    from engine.run.fit import Fit

VIDEO_SUFFIXES = (".mp4", ".m4v", ".mov", ".webm", ".ogv", ".mkv", ".avi", ".mpg", ".mpeg", ".wmv")


class Take(NamedTuple):
    """A recording with its id, which is never used again, so that old edits cannot stray."""

    id: int
    recording: Recording


@dataclass(frozen=True, eq=False)
class TierFit:
    """A tier's settings and what the sampler made of them. Undo does not touch these.

    Attributes:
        fitted_takes: ids of the takes that `fit` was made on; empty once one has been read anew.
        segmentation: the one on show. It runs ahead of `fit` during sampling, and also covers
            takes that were added after it.
        variant_ids: a different behaviour id for each variant. A group of variants goes by the id
            of its largest, so regrouping back and forth changes no number and no colour.
    """

    settings: Settings = field(default_factory=Settings)
    fit: "Fit | None" = None
    fitted_takes: tuple[int, ...] = ()
    segmentation: Segmentation | None = None
    variant_ids: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Contents:
    """A project at one moment.

    Attributes:
        takes: in order of id, with those whose removal can still be undone.
        originals: by take id, for the takes whose files are kept.
        videos: by take id.
        first_tier: the name that the first tier was made with.
        fits: by tier id, for every tier that there has been.
        history, position: every change, and how many of them are in force.
    """

    takes: tuple[Take, ...] = ()
    originals: Mapping[int, Original] = field(default_factory=dict)
    videos: Mapping[int, Video] = field(default_factory=dict)
    newest_take: int = 0
    reference: pd.DataFrame | None = None
    first_tier: str = DEFAULT_TIER
    fits: Mapping[int, TierFit] = field(default_factory=lambda: {FIRST_TIER: TierFit()})
    history: tuple[Change, ...] = ()
    position: int = 0

    def with_fit(self, tier: int, **fields: Any) -> "Contents":
        """With these fields of one tier's `TierFit` replaced."""
        return replace(self, fits={**self.fits, tier: replace(self.fits[tier], **fields)})

    def after(self, change: Change) -> "Contents":
        """With one more change in force, and nothing left to redo."""
        history, swaps = self.history[: self.position], change.swaps
        if history and _is_one_drag(history[-1], change):
            history, change = history[:-1], Change.combined(REGROUP, [history[-1], change])
        contents = self._with_values({place: swap.after for place, swap in swaps.items()})
        return replace(contents, history=(*history, change), position=len(history) + 1)

    def moved(self, direction: int) -> "Contents":
        """With one step undone (-1) or redone (+1)."""
        swaps = self.history[self.position + min(direction, 0)].swaps
        values = {place: s.after if direction > 0 else s.before for place, s in swaps.items()}
        return replace(self._with_values(values), position=self.position + direction)

    def _with_values(self, values: Mapping[Place, Any]) -> "Contents":
        contents = replace(self, reference=values.get((REFERENCE, 0), self.reference))
        if videos := {key: video for (kind, key), video in values.items() if kind == VIDEO}:
            videos = {key: video for key, video in {**self.videos, **videos}.items() if video}
            contents = replace(contents, videos=videos)
        if rates := {key: rate for (kind, key), rate in values.items() if kind == RATE}:
            contents = contents.with_recordings(
                {k: with_fields(take, **rates[k]._asdict()) for k, take in self.takes if k in rates}
            )
        return contents

    def with_recordings(self, recordings: Mapping[int, Recording]) -> "Contents":
        """With these in place of the takes that have their ids. No run can then go on."""
        takes = tuple(Take(key, recordings.get(key, take)) for key, take in self.takes)
        fits = {tier: replace(fit, fitted_takes=()) for tier, fit in self.fits.items()}
        return replace(self, takes=takes, fits=fits)

    def amended(self, index: int, change: Change) -> "Contents":
        """With `change` made part of the step at `index` of the history."""
        history = list(self.history)
        history[index] = Change.combined(history[index].description, [history[index], change])
        return replace(self, history=tuple(history))

    def signed(self, start: int, time: str, rater: str) -> "Contents":
        """With this time and rater on the changes from `start` on that are not yet signed."""
        new = self.history[start:]
        if all(change.time is not None for change in new):
            return self
        signed = (
            replace(c, time=time, rater=rater, is_own=True) if c.time is None else c for c in new
        )
        return replace(self, history=(*self.history[:start], *signed))

    def description(self, direction: int) -> str | None:
        """The words for the change that a step back (-1) would undo, or a step on (+1) redo."""
        index = self.position + min(direction, 0)
        return self.history[index].description if 0 <= index < len(self.history) else None


def _is_one_drag(last: Change, change: Change) -> bool:
    """Successive moves of one tier's grouping slider are a single step of undo."""
    are_regroupings = last.description == change.description == REGROUP
    return are_regroupings and last.labels.keys() == change.labels.keys()
