"""Reading and editing a tier's behaviours and segments."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from engine.export.labeled_takes import Behavior, Segment
from engine.frames import GAP
from engine.project.editing import behaviors as behavior_edits
from engine.project.editing import ethogram
from engine.project.editing import segments as segment_edits
from engine.project.interface.base import ProjectBase
from mocap_io.errors import InputError
from mocap_io.utils.arrays import Floats, Ints


class LabelCalls(ProjectBase):
    """A `behavior` is an id, and a `take` is a name. Frames count from 1, both ends included."""

    @property
    def behaviors(self) -> tuple[Behavior, ...]:
        """The behaviours that have a name or some frames, in order of id."""
        return tuple(self._now.behaviors.values())

    def behavior(self, behavior: int) -> Behavior:
        """Return the behaviour with this id."""
        return self._now.behavior(behavior)

    @property
    def segments(self) -> pd.DataFrame:
        """A row for each `Segment` of every take; each frame is in exactly one."""
        return self._now.segments

    def take_segments(self, take: str) -> list[Segment]:
        """Return the segments of `take`, in order."""
        return self._now.take_segments(take)

    def segment_at(self, take: str, frame: int) -> Segment:
        """Return the segment of `take` that holds `frame`."""
        for segment in self.take_segments(take):
            if segment.start_frame <= frame <= segment.end_frame:
                return segment
        raise InputError(f"{take} has no frame {frame}.")

    def time_budget(self) -> pd.DataFrame:
        """Return seconds, with a row for each take and a column for each behaviour id."""
        return self._now.time_budget

    def confidence_runs(self) -> tuple[Ints, Floats]:
        """Return edges, in frames from 0 of all takes end to end, and the confidence between."""
        return self._now.confidence

    def next_doubtful(self, after: Segment | None = None) -> Segment | None:
        """Return the least confident segment that nobody has checked, or the next `after` one."""
        return self._now.next_doubtful(after)

    def pins(self) -> pd.DataFrame | None:
        """Return the confirmed frames as a label table for the sampler, or `None`."""
        pins = self._now.pins
        return None if pins is None else pins.copy()

    @property
    def examples(self) -> pd.DataFrame:
        """The frames that a person set: a label table with `behavior`, `confirmed`, `ignored`."""
        return self._now.examples

    @property
    def checked_share(self) -> float:
        """The share of all frames with motion that a person has set or confirmed."""
        layers = self._now.layers
        lengths = np.diff(layers.edges)
        return float(lengths[layers.chosen != 0].sum() / max(lengths[layers.shown != GAP].sum(), 1))

    @property
    def rejections(self) -> pd.DataFrame:
        """The stretches that are not of a behaviour: a label table with `behavior`."""
        now = self._now
        starts, stops, behaviors = now.rejections.T
        return now.table(starts, stops, behaviors).assign(behavior=behaviors)

    @property
    def complete(self) -> pd.DataFrame:
        """The completely labelled stretches: a label table without `label`."""
        now = self._now
        starts, stops = now.complete.T
        return now.table(starts, stops, np.zeros_like(starts)).drop(columns="label")

    def add_behavior(
        self, name: str, color: str | None = None, key: str | None = None, description: str = ""
    ) -> int:
        """List a behaviour called `name` that has no frames yet, and return its id.

        Args:
            color, key: as for `recolor` and `set_key`; automatic if `None`.
            description: what counts as this behaviour.
        """
        return self._edit(ethogram.add, name, color, key, description)

    def remove_behavior(self, behavior: int) -> None:
        """Drop a behaviour's name and the labels given with it. The fit's frames become unnamed."""
        self._edit(ethogram.remove, int(behavior))

    def rename(self, behavior: int, name: str) -> int:
        """Name a behaviour. Taking another's `name` merges the two. Returns the id that has it."""
        return self._edit(behavior_edits.rename, int(behavior), name)

    def recolor(self, behavior: int, color: str) -> None:
        """Give a behaviour a `color` such as `#2f6fd0`."""
        self._edit(ethogram.recolor, int(behavior), color)

    def set_key(self, behavior: int, key: str) -> None:
        """Give a behaviour a `key` of one character, which any other then loses; "" for none."""
        self._edit(ethogram.set_key, int(behavior), key)

    def set_description(self, behavior: int, text: str) -> None:
        """Say in `text` what counts as a behaviour."""
        self._edit(ethogram.set_description, int(behavior), text)

    def set_shortest(
        self, behavior: int, *, bout_s: float | None = None, break_s: float | None = None
    ) -> None:
        """Limit a behaviour's guesses. What a person set never changes, and `None` keeps a limit.

        Args:
            bout_s: a guessed bout that is shorter, in seconds, goes to its longer neighbour.
            break_s: a guessed break that is shorter is filled.
        """
        self._edit(ethogram.set_shortest, int(behavior), bout_s, break_s)

    def merge(self, behaviors: Iterable[int]) -> int:
        """Merge `behaviors` into the first with a name, or else the first, and return its id."""
        return self._edit(behavior_edits.merge, [int(behavior) for behavior in behaviors])

    def ungroup(self, behavior: int) -> list[int]:
        """Make a behaviour of each of this one's style variants, and return their ids."""
        return self._edit(behavior_edits.ungroup, int(behavior))

    def regroup(self, count: int | None) -> None:
        """Cut the fit's tree into `count` groups; `None` goes back to the recipe's choice."""
        self._edit(behavior_edits.regroup, count)

    def move_boundary(self, take: str, start_frame: int, new_start_frame: int) -> int:
        """Move a segment's start as far as leaves both neighbours a frame, and return where to."""
        return self._edit(segment_edits.move_boundary, take, start_frame, new_start_frame)

    def split(self, take: str, frame: int) -> None:
        """Start a new segment of `take` at `frame`."""
        self._edit(segment_edits.split, take, frame)

    def relabel(
        self, take: str, start_frame: int, end_frame: int, behavior: int | str | None
    ) -> int:
        """Give these frames a behaviour, and return its id.

        Args:
            behavior: an id, a name (new if unknown), or `None` for a new unnamed behaviour.
        """
        return self._edit(segment_edits.relabel, take, start_frame, end_frame, behavior)

    def ignore(self, take: str, start_frame: int, end_frame: int) -> None:
        """Mark these frames as not of interest: they are exported with an empty label."""
        self._edit(segment_edits.ignore, take, start_frame, end_frame)

    def accept(self, stretches: Iterable[tuple[str, int, int]], behavior: int | str) -> float:
        """Label several stretches at once, but for the frames that a person has set already.

        Args:
            stretches: the take, start_frame and end_frame of each.
            behavior: an id, a name (new if unknown), or -1 for not of interest.

        Returns:
            The seconds that were labelled.
        """
        return self._edit(segment_edits.accept, stretches, behavior)

    def reject(self, take: str, start_frame: int, end_frame: int, behavior: int | str) -> None:
        """Say that these frames are not of a `behavior`, which is then never guessed there."""
        self._edit(segment_edits.reject, take, start_frame, end_frame, behavior)

    def mark_complete(
        self,
        takes: str | Iterable[str],
        start_frame: int = 1,
        end_frame: int | None = None,
        *,
        complete: bool = True,
    ) -> None:
        """Say that every bout in `takes` is labelled, so that a blank means "none of these".

        The blanks then teach, and nothing is guessed there.

        Args:
            takes: one name, or several.
            start_frame, end_frame: the stretch of each, if not all of it.
            complete: false takes it back.
        """
        timeline = self._now.timeline
        stretches = [
            (
                name,
                start_frame,
                timeline.take(name).recording.frames if end_frame is None else end_frame,
            )
            for name in ([takes] if isinstance(takes, str) else takes)
        ]
        self._edit(segment_edits.mark_complete, stretches, complete)

    def confirm(self, take: str, start_frame: int, end_frame: int, confirmed: bool = True) -> None:
        """Confirm these frames' labels, which makes them pins; `confirmed=False` takes it back."""
        self._edit(segment_edits.confirm, take, start_frame, end_frame, confirmed)
