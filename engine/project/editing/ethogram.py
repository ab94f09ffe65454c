"""Edits to the list of behaviours: colours, keys and descriptions. Each fills in a transaction."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from engine.discovery.default_labels import number_in
from engine.project.editing.propagated import repaint, settled_values
from engine.project.editing.transaction import (
    Transaction,
    behavior_name,
    clean_name,
    clean_text,
    means_no_label,
)
from engine.project.state.propagated import FROM_FIT
from mocap_io.errors import InputError
from mocap_io.labels import EthogramEntry


def add(
    transaction: Transaction, name: str, color: str | None, key: str | None, description: str
) -> int:
    """List a behaviour that has no frames yet. Returns its id."""
    name = behavior_name(name)
    if number_in(name):
        raise InputError(f"{name!r} is not a name for a new behaviour; choose another.")
    if transaction.find(name):
        raise InputError(f"There is a behaviour called {name!r} already; choose another name.")
    behavior = transaction.create(name)
    _update(transaction, behavior, color, key, description)
    transaction.description = f"Add the behaviour {name}"
    return behavior


def recolor(transaction: Transaction, behavior: int, color: str) -> None:
    """Give a behaviour a colour."""
    transaction.description = f"Recolour {transaction.labeling.behavior(behavior).label}"
    _update(transaction, behavior, color=color)


def set_key(transaction: Transaction, behavior: int, key: str) -> None:
    """Give a behaviour a key, which any other behaviour then loses."""
    transaction.description = f"Change the key of {transaction.labeling.behavior(behavior).label}"
    _update(transaction, behavior, key=key)


def set_description(transaction: Transaction, behavior: int, text: str) -> None:
    """Say what counts as a behaviour."""
    transaction.description = f"Describe {transaction.labeling.behavior(behavior).label}"
    _update(transaction, behavior, description=text)


def set_shortest(
    transaction: Transaction, behavior: int, bout: float | None, break_: float | None
) -> None:
    """Say how many seconds a behaviour's guessed bouts, and the breaks in them, last at least."""
    label = transaction.labeling.behavior(behavior).label
    transaction.description = f"Change the shortest bout or break of {label}"
    _limit(transaction, behavior, bout, break_)


def _limit(
    transaction: Transaction, behavior: int, bout: float | None, break_: float | None
) -> None:
    for name, seconds in (("shortest_bout", bout), ("shortest_break", break_)):
        if seconds is not None and not 0 <= seconds < math.inf:
            raise InputError(f"The {name.replace('_', ' ')} must be 0 s or more, not {seconds}.")
        if seconds not in (None, getattr(transaction.all_behaviors()[behavior], name)):
            change: dict[str, Any] = {name: float(seconds or 0)}
            transaction.behaviors[behavior] = replace(transaction.keep(behavior), **change)


def remove(transaction: Transaction, behavior: int) -> None:
    """Drop a behaviour's name and the labels given with it. The fit's frames become unnamed."""
    labeling = transaction.labeling
    old, layer = labeling.behavior(behavior), labeling.edits.propagated
    if not old.name and behavior not in labeling.edits.behaviors:
        raise InputError(f"{old.label} comes from the fit alone; merge it into another instead.")
    kept = labeling.kept(behavior)
    # Variants that were pinned to the name must not bring it back.
    former_names = tuple(dict.fromkeys([*kept.former_names, old.label]))
    unnamed = replace(
        kept, name="", key=None, description="", former_names=former_names,
        exemplars=kept.exemplars[:0], shortest_bout=0.0, shortest_break=0.0,
    )  # fmt: skip
    variants = labeling.assignment.behaviors == behavior
    transaction.behaviors[behavior] = (
        transaction.anchored(unnamed, variants, kept.holds) if old.variants else None
    )
    for take, edits in labeling.edits.takes.items():
        transaction.takes[take] = edits.without(behavior)
    if not layer.is_empty:
        values = settled_values(labeling)
        values = np.where(values == behavior, FROM_FIT, values)
        repaint(transaction, values, unnamed=0 if layer.unnamed == behavior else layer.unnamed)
    transaction.description = f"Remove {old.label}"


def import_entries(transaction: Transaction, entries: Iterable[EthogramEntry]) -> None:
    """Add behaviours, or update those of the same name, with what the entries give."""
    # An unnamed behaviour's number and colour mean nothing in another project.
    named = [e for e in entries if not (means_no_label(e.name) or number_in(clean_name(e.name)))]
    ids = [transaction.named(entry.name) for entry in named]
    colors = {kept.color: key for key, kept in transaction.all_behaviors().items()}
    given_colors, given_keys = {""}, set[str]()
    for behavior, entry in zip(ids, named, strict=True):
        color = entry.color.lower() if entry.color.lower() not in given_colors else None
        # Other programs allow one key for several behaviours, and keys such as F1.
        key = entry.key if _is_key(entry.key) and entry.key not in given_keys else None
        old_color = transaction.all_behaviors()[behavior].color
        _update(transaction, behavior, color, key, entry.description or None)
        _limit(transaction, behavior, entry.shortest_bout_s or None, entry.shortest_break_s or None)
        if color and (other := colors.get(color, behavior)) != behavior:
            _update(transaction, other, old_color)  # a swap keeps the colours distinct
            colors[old_color] = other
        elif color:
            colors.pop(old_color, None)
        if color:
            colors[color] = behavior
        given_colors.add(entry.color.lower())
        given_keys.add(entry.key)
    transaction.description = "Import an ethogram"


def checked_color(color: str) -> str:
    """A colour as `#rrggbb` in lower case."""
    if not re.fullmatch("#[0-9a-fA-F]{6}", color):
        raise InputError(f"{color!r} is not a colour; write it like #2f6fd0.")
    return color.lower()


def _is_key(key: str) -> bool:
    return len(key) == 1 and key.isprintable() and not key.isspace()


def _update(
    transaction: Transaction,
    behavior: int,
    color: str | None = None,
    key: str | None = None,
    description: str | None = None,
) -> None:
    if key and not _is_key(key):
        raise InputError(f"{key!r} is not a key; use one letter, digit or symbol.")
    behaviors = transaction.all_behaviors()
    wanted = {
        "color": None if color is None else checked_color(color),
        "key": key,
        "description": None if description is None else clean_text(description),
    }
    old = behaviors[behavior]
    changes = {n: new for n, new in wanted.items() if new is not None and new != getattr(old, n)}
    if changes:
        transaction.behaviors[behavior] = replace(transaction.keep(behavior), **changes)  # type: ignore[arg-type]
    for other, kept in behaviors.items():
        if key and other != behavior and kept.key == key:
            transaction.behaviors[other] = replace(kept, key=None)
