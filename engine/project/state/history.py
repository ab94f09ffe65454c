"""The steps of undo, which all tiers share."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from engine.project.state.edit_log import Edits
from engine.project.state.swaps import Place, Swap, combined_swaps
from mocap_io.labels import EthogramEntry
from mocap_io.places import Arena
from mocap_io.version import VERSION

FIRST_TIER = 1
NO_TIER = 0
ALL_TAKES = 0
FOUND, OWN, REMOVED = range(3)
REGROUP = "Regroup the behaviours"
RATER, CONSENSUS = "rater", "consensus"


class Tier(NamedTuple):
    """A tier's name, whether it is filled by hand and never fitted, and its role among raters."""

    name: str
    manual: bool = False
    role: str = ""


class Answer(NamedTuple):
    """What a person saw at a moment of a spot check. `tier`, `take` and `behavior` are ids.

    `label` is "" for none of the behaviours, and `None` if they could not tell.
    """

    tier: int
    take: int
    frame: int
    label: str | None
    behavior: int


class Event(NamedTuple):
    """A point event. `take` and `tier` are ids, and `frame` counts from 0.

    Only one that the program found has a `confidence`.
    """

    take: int
    frame: int
    label: str
    comment: str = ""
    tier: int = NO_TIER
    confidence: float | None = None

    @property
    def is_found(self) -> bool:
        """Whether no person set or accepted it."""
        return self.confidence is not None


class Scope(NamedTuple):
    """Where events of a name are found: in these behaviours of a tier, or with none, everywhere."""

    tier: int = NO_TIER
    behaviors: tuple[int, ...] = ()


class Repetition(NamedTuple):
    """Frames `start:stop` of a take.

    Attributes:
        origin: `FOUND`, `OWN`, or `REMOVED` where a person said that there is none.
        series: shared by those that were found in one bout.
    """

    start: int
    stop: int
    origin: int
    series: int
    tier: int


class Repeating(NamedTuple):
    """How a tier's bouts are cut.

    Attributes:
        behaviors: those whose repetitions are found.
        event, within: the event whose cycles show, and in which behaviours; with none, everywhere.
    """

    behaviors: tuple[int, ...] = ()
    event: str = ""
    within: tuple[int, ...] = ()


class Comment(NamedTuple):
    """A remark on frames `start:stop`. `take` and `tier` are ids."""

    take: int
    start: int
    stop: int
    text: str
    tier: int = NO_TIER


@dataclass(frozen=True, eq=False)
class Change:
    """One step of undo: the new value of whatever it touched. A value of `None` drops the item.

    Attributes:
        description: the words for the Undo button.
        labels: by tier id.
        tiers, events, comments: by their ids.
        removed: by take id, whether the take is out of the project.
        attributes: by take id, all attributes of that take.
        arenas: by take id, its own places and scale, which lie over those of `ALL_TAKES`.
        event_types: by name, the ethogram's kinds of point event.
        rater_events: by the id of a rater's tier, the events that they marked.
        answers: to spot checks, by their tier, take and frame.
        refused: by id, events that a person deleted or moved away, where none is found again.
        scopes: by name, the events that have been propagated.
        repetitions: by take id, all that are stored for that take.
        repeating: by tier id.
        swaps: the videos, frame rates and reference labels that it replaced.
        time: when it was made, in ISO 8601. Empty if the file did not record that, and `None`
            until it is committed.
        rater: who made it, if they gave a name.
        version: of the package that it was made with, if the file recorded that.
        is_own: whether it was made here, and not read from the file.
    """

    description: str
    labels: Mapping[int, Edits] = field(default_factory=dict)
    tiers: Mapping[int, Tier | None] = field(default_factory=dict)
    removed: Mapping[int, bool] = field(default_factory=dict)
    events: Mapping[int, Event | None] = field(default_factory=dict)
    comments: Mapping[int, Comment | None] = field(default_factory=dict)
    attributes: Mapping[int, Mapping[str, str]] = field(default_factory=dict)
    arenas: Mapping[int, Arena] = field(default_factory=dict)
    event_types: Mapping[str, EthogramEntry | None] = field(default_factory=dict)
    rater_events: Mapping[int, tuple[Event, ...]] = field(default_factory=dict)
    answers: Mapping[str, Answer] = field(default_factory=dict)
    refused: Mapping[int, Event | None] = field(default_factory=dict)
    scopes: Mapping[str, Scope | None] = field(default_factory=dict)
    repetitions: Mapping[int, tuple[Repetition, ...]] = field(default_factory=dict)
    repeating: Mapping[int, Repeating | None] = field(default_factory=dict)
    swaps: Mapping[Place, Swap] = field(default_factory=dict)
    time: str | None = None
    rater: str = ""
    version: str = VERSION
    is_own: bool = False

    @classmethod
    def combined(cls, description: str, changes: Sequence["Change"]) -> "Change":
        """One step that has the effect of all these changes in order, signed as the first."""
        tiers = dict.fromkeys(tier for change in changes for tier in change.labels)
        labels = {tier: Edits.combined(edits_of(tier, changes)) for tier in tiers}
        shared: dict[str, Any] = {
            name: _merged(getattr(c, name) for c in changes) for name in SharedEdits._fields
        }
        shared["swaps"] = combined_swaps(change.swaps for change in changes)
        signature: dict[str, Any] = {name: getattr(changes[0], name) for name in _SIGNATURE}
        return cls(description, labels, **shared, **signature)


_SIGNATURE = ("time", "rater", "version", "is_own")


class SharedEdits(NamedTuple):
    """The changes in force that belong to no one tier, with dropped items left out."""

    tiers: Mapping[int, Tier]
    removed: Mapping[int, bool]
    events: Mapping[int, Event]
    comments: Mapping[int, Comment]
    attributes: Mapping[int, Mapping[str, str]]
    arenas: Mapping[int, Arena]
    event_types: Mapping[str, EthogramEntry]
    rater_events: Mapping[int, tuple[Event, ...]]
    answers: Mapping[str, Answer]
    refused: Mapping[int, Event]
    scopes: Mapping[str, Scope]
    repetitions: Mapping[int, tuple[Repetition, ...]]
    repeating: Mapping[int, Repeating]

    @classmethod
    def replay(cls, first_tier: str, changes: Sequence[Change]) -> "SharedEdits":
        """The result of making these changes in a project whose first tier had that name."""
        changes = [Change("", tiers={FIRST_TIER: Tier(first_tier)}), *changes]
        totals = (_merged(getattr(change, name) for change in changes) for name in cls._fields)
        return cls._make(map(_without_dropped, totals))


def edits_of(tier: int, changes: Iterable[Change]) -> tuple[Edits, ...]:
    """The edits that these changes make to one tier, in order."""
    return tuple(change.labels[tier] for change in changes if tier in change.labels)


def _without_dropped(items: dict[Any, Any]) -> dict[Any, Any]:
    return items if all(items.values()) else {key: item for key, item in items.items() if item}


def _merged(mappings: Iterable[Mapping[Any, Any]]) -> dict[Any, Any]:
    merged: dict[Any, Any] = {}
    for mapping in filter(None, mappings):
        merged.update(mapping)
    return merged
