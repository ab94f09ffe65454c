"""What a step of undo replaces outside the labels: videos, frame rates and reference labels.

A project holds these by their present value. So a step keeps the value from before it as well as
the one after, and undo and redo swap them.
"""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from mocap_io.recording import Recording

VIDEO, RATE, REFERENCE = "video", "rate", "reference"

Place = tuple[str, int]  # one of those kinds, and a take's id or 0


class Swap(NamedTuple):
    """A `Video`, a `Rate` or a label table, before and after a step. `None` stands for none."""

    before: Any
    after: Any


class Rate(NamedTuple):
    """The fields of a take that change with its frame rate."""

    fps: float
    fps_stated: bool
    notes: tuple[str, ...]

    @classmethod
    def of(cls, recording: Recording) -> "Rate":
        """Those of `recording`."""
        return cls(recording.fps, recording.fps_stated, recording.notes)


def combined_swaps(series: Iterable[Mapping[Place, Swap]]) -> dict[Place, Swap]:
    """The swaps that have the effect of the whole series."""
    total: dict[Place, Swap] = {}
    for swaps in series:
        for place, swap in swaps.items():
            total[place] = Swap(total.get(place, swap).before, swap.after)
    return total
