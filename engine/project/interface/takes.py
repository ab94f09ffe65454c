"""A project's takes, with their videos and attributes."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from engine.export.labeled_takes import Video
from engine.project.editing import attributes, videos
from engine.project.editing import recordings as recording_edits
from engine.project.editing.attributes import AttributeValues
from engine.project.interface.base import ProjectBase
from engine.project.naming.new_timing import timing_for, with_timed_takes
from engine.project.state.project_state import ProjectState
from mocap_io.recording import Recording
from mocap_io.utils.names import listed

if TYPE_CHECKING:
    from engine.project.naming.new_takes import NewTakeLabeler


class TakeCalls(ProjectBase):
    """All tiers share the takes. A `take` is a name."""

    @property
    def recordings(self) -> tuple[Recording, ...]:
        """The takes, in the order in which they were added."""
        return self._state.recordings

    def recording(self, name: str) -> Recording:
        """Return the take called `name`."""
        return self._state.timeline.take(name).recording

    def add_takes(self, recordings: Iterable[Recording]) -> list[str]:
        """Add `recordings`, label them in each tier that can, and return their names here."""
        new = list(recordings)
        with self._autosave.lock:
            if new:
                self._autosave.commit(lambda now: with_timed_takes(now, new))
            names = list(self._state.timeline.names)
        return names[len(names) - len(new) :]

    def label_takes(self, recordings: Iterable[Recording]) -> pd.DataFrame:
        """Return the segments that `add_takes` would give `recordings` in this tier.

        A take's labels do not depend on the others. One that lacks some channels is labelled from
        those it has, and the table's `attrs["notes"]` say so.
        """
        state = self._state
        labeler = labeler_of(self, [state.tier_name(self._tier_in(state))])
        return labeler.segments(list(recordings)).drop(columns="tier")

    def time_takes(self, recordings: Iterable[Recording]) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Return the events and the repetitions that `add_takes` would give `recordings`.

        The repetitions are those of every tier, and have a `tier` column.
        """
        events, repetitions = timing_for(self._state, list(recordings))
        return events.drop(columns="id"), repetitions

    def remove_takes(self, names: Iterable[str], permanently: bool = False) -> None:
        """Remove the takes with these `names`.

        Args:
            permanently: erase their motion from the file, which cannot be undone. This also
                works on takes that were removed earlier.
        """

        def step(now: ProjectState) -> ProjectState:
            if permanently:
                return recording_edits.with_takes_erased(now, names)
            return now.after(recording_edits.removal(now, names))

        self._autosave.commit(step, starts_file=False)

    def update_takes(self, recordings: Iterable[Recording]) -> None:
        """Replace takes by `recordings` of the same name and length, as after a change of units."""
        self._autosave.commit(
            lambda now: recording_edits.with_takes_replaced(now, recordings), starts_file=False
        )

    def set_rate(self, takes: Iterable[str], fps: float) -> None:
        """Correct the frame rate of `takes`, even a stated one. Labels stay on their frames."""
        rates = dict.fromkeys([takes] if isinstance(takes, str) else takes, fps)
        self._autosave.commit(
            lambda now: now.after(recording_edits.rate_change(now, rates)), starts_file=False
        )

    @property
    def videos(self) -> Mapping[str, Video]:
        """The video of each take that has one, by the take's name."""
        return self._state.videos

    def set_video(self, take: str, path: str | Path | None, offset: float | None = None) -> None:
        """Refer to the video at `path` for `take`, or to none.

        Args:
            offset: the video's time at the take's first frame, in seconds; `None` keeps it.
        """
        self._autosave.commit(lambda now: videos.set_video(now, take, path, offset))

    def relocate_videos(self, folder: str | Path) -> list[str]:
        """Look in and below `folder` for each missing video, and return the takes found."""
        found = videos.find_moved(self._state, Path(folder))
        with self.grouped_edits("Find videos"):
            for take, path in found.items():
                self.set_video(take, path)
        return list(found)

    @property
    def attributes(self) -> pd.DataFrame:
        """A row for each take and a column of text for each attribute, "" where it is not set."""
        return self._state.attributes

    def set_attributes(self, values: AttributeValues) -> None:
        """Set attributes of takes, leaving the others as they are.

        Args:
            values: `{take: {attribute: value}}`, or a table like `attributes`. "" clears a value.
        """
        self._change(attributes.set_attributes, values)

    def import_attributes(self, path: str | Path) -> tuple[str, ...]:
        """Set attributes from the table at `path`, and return notes on rows that were left out."""
        values, unknown = attributes.read_attributes(Path(path), list(self._state.timeline.names))
        self.set_attributes(values)
        return (f"{listed(unknown)}: not in the project, so left out.",) if unknown else ()


def labeler_of(project: TakeCalls, tiers: Iterable[str]) -> "NewTakeLabeler":
    """What labels new takes for the tiers with these names, here or on a Dask worker."""
    from engine.project.naming.new_takes import new_take_labeler

    state = project._state
    return new_take_labeler(state, list(map(state.tier_id, tiers)))
