"""The description of a tier's motion, worked out once and shared by all projects of the process."""

from collections import OrderedDict
from collections.abc import Collection, Sequence
from threading import Lock
from typing import TYPE_CHECKING, Any, NamedTuple
from weakref import WeakKeyDictionary, ref

import numpy as np

from engine.project.state.resolved_labels import Labeling
from mocap_io.errors import InputError
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Ints

if TYPE_CHECKING:
    from engine.description.description import Description

Choices = tuple[str | None, float, float | None]

MAX_KEPT = 6  # descriptions that start with the same take: for its tiers, and other sets of takes


class Described(NamedTuple):
    """A description, placed on a tier's timeline.

    Attributes:
        takes: for each take of the description, its position in the project.
        step_starts: the first frame, on the timeline, of each row of the embedding.
    """

    description: "Description"
    takes: Ints
    step_starts: Ints


def describe_tier(
    labeling: Labeling,
    wanted: Collection[str] = (),
    takes: Sequence[Recording] | None = None,
    choices: Choices | None = None,
) -> Described:
    """Describe the takes that can be described together, on the tier's channels.

    Args:
        wanted: take names. If all of these are left out, the left-out takes are described instead.
        takes: if not all of the project's.
        choices: the channels, rate and typical duration, if not those of the tier's settings.
    """
    timeline, settings = labeling.timeline, labeling.inputs.fit.settings
    recordings = [take.recording for take in timeline.takes] if takes is None else takes
    choices = choices or (settings.channels, settings.rate, settings.typical_duration)
    if not recordings:
        raise InputError("There is no motion to work on; add some takes first.")
    description = _cached(recordings, choices)
    while wanted and (described := _covered(description)).isdisjoint(wanted):
        recordings = [take for take in recordings if take.name not in described]
        description = _cached(recordings, choices)
    at = np.array([timeline.index(name) for name in description.names])
    starts = [e[:-1] + own for own, e in zip(timeline.offsets[at], description.edges, strict=True)]
    return Described(description, at, np.concatenate(starts))


def _covered(description: "Description") -> set[str]:
    return set(description.names).difference(description.transform.left_out)


class _Slot:
    """Threads that want the same description wait for the one that is working it out."""

    def __init__(self) -> None:
        self.lock = Lock()
        self.description: Description | None = None


# Kept under the first take, so that they are freed with it.
_slots: WeakKeyDictionary[Recording, OrderedDict[Any, _Slot]] = WeakKeyDictionary()
_slots_lock = Lock()


def _cached(recordings: Sequence[Recording], choices: Choices) -> "Description":
    key = (tuple(map(ref, recordings)), choices)
    with _slots_lock:
        slots = _slots.setdefault(recordings[0], OrderedDict())
        slot = slots.setdefault(key, _Slot())
        slots.move_to_end(key)
        while len(slots) > MAX_KEPT:
            slots.popitem(last=False)
    with slot.lock:
        if slot.description is None:
            slot.description = _describe_most(recordings, choices)
        return slot.description


def _describe_most(recordings: Sequence[Recording], choices: Choices) -> "Description":
    """Describe the takes, without any that would make that fail for the others."""
    from engine.description.describe import DEFAULT_CHANNELS, describe
    from mocap_io.preprocess.transform import choose_channels

    def is_usable(recording: Recording) -> bool:
        try:
            choose_channels([recording], choices[0] or DEFAULT_CHANNELS, choices[1])
        except InputError:
            return False
        return True

    try:
        return describe(recordings, *choices)
    except InputError:
        if len(usable := list(filter(is_usable, recordings))) in (0, len(recordings)):
            raise
    return describe(usable, *choices)
