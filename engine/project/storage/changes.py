"""A step of undo as an entry of the file, and back. docs/projects.md is the contract."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from engine.project.state.edit_log import Edits, KeptBehavior, Rejection, Span, TakeEdits
from engine.project.state.history import (
    FIRST_TIER,
    Answer,
    Change,
    Comment,
    Event,
    Repeating,
    Repetition,
    Scope,
    Tier,
)
from engine.project.state.propagated import COLUMNS, PropagatedLabels
from engine.project.storage.sqlite import Entry
from engine.project.storage.swaps import decode_swaps, encode_swaps
from mocap_io.labels import EthogramEntry
from mocap_io.places import Arena, place_of
from mocap_io.utils.sequences import common_ends

# By tier id and take id, a take's edits as the earlier changes left them. A change stores only
# the spans that differ from these, or the file would grow with the square of the history.
Earlier = dict[tuple[int, int], TakeEdits]
# The lists of a `TakeEdits`, and how an item of each is read.
_TAKE_LISTS: dict[str, Callable[[Any], Any]] = {
    "spans": Span._make,
    "cuts": int,
    "rejections": Rejection._make,
    "complete": tuple,
}


def takes_in(change: Change) -> Earlier:
    """The takes' edits that a change sets."""
    labels = change.labels.items()
    return {(tier, key): take for tier, edits in labels for key, take in edits.takes.items()}


def encode_change(change: Change, earlier: Earlier) -> Entry:
    """The entry of a change. What it does not touch is left out."""
    parts = {
        "labels": {t: _encode_edits(edits, t, earlier) for t, edits in change.labels.items()},
        "time": change.time,
        "rater": change.rater,
        "version": change.version,
        "rater_events": change.rater_events,
        "answers": change.answers,
        "swaps": encode_swaps(change.swaps),
        "tiers": change.tiers,
        "removed": change.removed,
        "events": _each(change.events, lambda event: event if event.is_found else event[:-1]),
        "refused": change.refused,
        "scopes": change.scopes,
        "repetitions": change.repetitions,
        "repeating": change.repeating,
        "comments": change.comments,
        "attributes": change.attributes,
        "arenas": change.arenas,
        "event_types": _each(change.event_types, lambda e: [e.color, e.description, e.key], str),
    }
    arrays = {
        f"{tier}/{name}": column
        for tier, edits in change.labels.items()
        if edits.propagated
        for name, column in zip(COLUMNS, edits.propagated.columns, strict=True)
    }
    data = {name: part for name, part in parts.items() if part}
    return Entry({"description": change.description, **data}, arrays)


def decode_change(entry: Entry, earlier: Earlier) -> Change:
    """The change in an entry of any format."""
    data = entry.data
    if "behaviors" in data:  # format 1, which has one tier and nothing else
        data = {"description": data["description"], "labels": {FIRST_TIER: data}}
    labels = {
        int(tier): _decode_edits(edits, entry.arrays, int(tier), earlier)
        for tier, edits in data.get("labels", {}).items()
    }
    event_types = {
        name: row and EthogramEntry(name, row[0] and _color(row[0]), row[1], row[2], is_point=True)
        for name, row in data.get("event_types", {}).items()
    }
    return Change(
        data["description"],
        labels,
        tiers=_each(data.get("tiers", {}), lambda row: Tier(*row)),
        removed=_each(data.get("removed", {}), bool),
        events=_each(data.get("events", {}), lambda row: Event(*row)),
        refused=_each(data.get("refused", {}), Event._make),
        scopes=_each(data.get("scopes", {}), lambda row: Scope(row[0], tuple(row[1])), str),
        repetitions=_each(data.get("repetitions", {}), lambda r: tuple(map(Repetition._make, r))),
        repeating=_each(
            data.get("repeating", {}), lambda r: Repeating(tuple(r[0]), str(r[1]), tuple(r[2]))
        ),
        comments=_each(data.get("comments", {}), Comment._make),
        attributes=_each(data.get("attributes", {}), dict),
        arenas=_each(data.get("arenas", {}), _decode_arena),
        event_types=event_types,
        swaps=decode_swaps(data.get("swaps", ())),
        time=str(data.get("time", "")),
        rater=str(data.get("rater", "")),
        version=str(data.get("version", "")),
        rater_events=_each(
            data.get("rater_events", {}), lambda rows: tuple(Event(*row) for row in rows)
        ),
        answers=_each(data.get("answers", {}), Answer._make, str),
    )


def _decode_arena(row: list[Any]) -> Arena:
    return Arena(tuple(place_of(str(name), *shape) for name, *shape in row[0]), float(row[1]))


def _encode_edits(edits: Edits, tier: int, earlier: Earlier) -> dict[str, Any]:
    layer = edits.propagated
    return {
        "behaviors": _each(edits.behaviors, _encode_kept),
        "takes": {
            key: _encode_take(take, earlier.get((tier, key), TakeEdits()))
            for key, take in edits.takes.items()
        },
        "groups": edits.groups,
        "propagated": layer
        and {name: getattr(layer, name) for name in ("exampled", "unnamed", "newest_take")},
        "awaits_spreading": edits.awaits_spreading,
    }


def _decode_edits(
    data: dict[str, Any], arrays: Mapping[str, np.ndarray], tier: int, earlier: Earlier
) -> Edits:
    takes = {
        int(key): _decode_take(take, earlier.get((tier, int(key)), TakeEdits()))
        for key, take in data["takes"].items()
    }
    propagated = None
    if layer := data.get("propagated"):
        propagated = PropagatedLabels(
            tuple(arrays[f"{tier}/{name}"] for name in COLUMNS),
            tuple(layer["exampled"]),
            layer["unnamed"],
            layer.get("newest_take", 0),
        )
    behaviors = _each(data["behaviors"], _decode_kept)
    return Edits(behaviors, takes, data["groups"], propagated, data.get("awaits_spreading"))


def _encode_take(take: TakeEdits, earlier: TakeEdits) -> dict[str, Any]:
    data: dict[str, Any] = {"same": {}}
    for name in _TAKE_LISTS:
        if items := getattr(take, name):
            head, tail = data["same"][name] = common_ends(items, getattr(earlier, name))
            data[name] = items[head : len(items) - tail]
    return data


def _decode_take(data: dict[str, Any], earlier: TakeEdits) -> TakeEdits:
    lists = {}
    for name, decode in _TAKE_LISTS.items():
        old, (head, tail) = getattr(earlier, name), data.get("same", {}).get(name, (0, 0))
        if min(head, tail) < 0 or head + tail > len(old):
            raise ValueError(f"a change refers to {name} that are not there")
        lists[name] = old[:head] + tuple(map(decode, data.get(name, ()))) + old[len(old) - tail :]
    return TakeEdits(**lists)


def _encode_kept(kept: KeptBehavior) -> dict[str, Any]:
    return {
        "name": kept.name,
        "color": kept.color,
        "anchor": kept.anchor.tolist(),
        "newest_take": kept.newest_take,
        "holds": kept.holds,
        "former_names": kept.former_names,
        "key": kept.key,
        "description": kept.description,
        "exemplars": kept.exemplars.tolist(),
        "shortest_bout": kept.shortest_bout,
        "shortest_break": kept.shortest_break,
    }


def _decode_kept(data: dict[str, Any]) -> KeptBehavior:
    return KeptBehavior(
        name=data["name"],
        color=_color(data["color"]),
        anchor=np.array(data["anchor"], int).reshape(-1, 3),
        newest_take=data["newest_take"],
        holds=data["holds"],
        former_names=tuple(data["former_names"]),
        key=data.get("key"),
        description=data.get("description", ""),
        exemplars=np.array(data.get("exemplars", ()), int).reshape(-1, 3),
        shortest_bout=float(data.get("shortest_bout", 0)),
        shortest_break=float(data.get("shortest_break", 0)),
    )


def _color(text: str) -> str:
    """A file may come from anyone, and colours are written into pages."""
    return f"#{int(text[1:], 16) & 0xFFFFFF:06x}"


def _each(
    items: Mapping[Any, Any], convert: Callable[[Any], Any], key_type: type = int
) -> dict[Any, Any]:
    """Convert each key, and each value but `None`."""
    return {key_type(key): None if item is None else convert(item) for key, item in items.items()}
