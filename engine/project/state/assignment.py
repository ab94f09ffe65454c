"""Which behaviour each variant belongs to.

A name from pins comes first, then the anchor of a behaviour that was named, merged or ungrouped,
and last the fit's own tree.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from engine.discovery.default_labels import label_of, number_in
from engine.project.state.edit_log import CurrentEdits
from engine.project.state.runs import Runs
from engine.project.state.timeline import Timeline
from mocap_io.utils.arrays import Floats, Ints


class Assignment(NamedTuple):
    """The behaviour id of each variant, and the names that the fit got from pins."""

    behaviors: Ints  # (variants,)
    names: dict[int, str]  # of behaviours that only the fit knows by name


def assign_variants(
    timeline: Timeline,
    edits: CurrentEdits,
    group_ids: Ints,
    confirmed: Runs,
    unused_ids: Iterator[int],
) -> Assignment:
    """Give each of the fit's variants a behaviour.

    Args:
        group_ids: each variant's behaviour by the fit's tree alone.
        confirmed: the behaviour id of each confirmed frame, and 0 elsewhere.
        unused_ids: ids for pinned names that no behaviour has yet.
    """
    if not timeline.segmentation:
        return Assignment(np.zeros(0, int), {})
    cover = {
        key: timeline.frames_under(timeline.anchor_runs(kept))
        / np.maximum(timeline.frames_until(kept.newest_take), 1)
        for key, kept in edits.behaviors.items()
        if kept.holds
    }
    owners = np.zeros(timeline.variant_count, int)
    best = np.full(timeline.variant_count, 0.5)
    for key, share in cover.items():
        owners[share > best] = key
        best = np.maximum(best, share)

    names: dict[int, str] = {}
    pinned = np.array(timeline.segmentation.names, object)
    for name in dict.fromkeys(filter(None, pinned)):
        variants = np.flatnonzero(pinned == name)
        if known := _known_as(name, edits):
            claims = [_claim(timeline, key, cover, confirmed)[variants] for key in known]
            owners[variants] = np.array(known)[np.argmax(claims, axis=0)]
        elif number := number_in(name):
            owners[variants] = number
        else:
            key = int(group_ids[timeline.largest(variants)])
            key = next(unused_ids) if key in edits.behaviors or key in names else key
            owners[variants], names[key] = key, name

    _spread_along_tree(timeline, edits.groups, owners)
    return Assignment(np.where(owners > 0, owners, group_ids), names)


def _known_as(name: str, edits: CurrentEdits) -> list[int]:
    """The behaviour that has this name now, then any that had it when the fit was pinned."""
    behaviors = edits.behaviors.items()
    return [key for key, kept in behaviors if label_of(key, kept.name) == name] + [
        key for key, kept in behaviors if name in kept.former_names
    ]


def _claim(timeline: Timeline, key: int, cover: Mapping[int, Floats], confirmed: Runs) -> Floats:
    return 2.0 * (timeline.frames_under(confirmed.where(key)) > 0) + cover.get(key, 0.0)


def _spread_along_tree(timeline: Timeline, groups: int, owners: Ints) -> None:
    """Give each variant without an owner that of the first owned branch that it joins."""
    tree = timeline.segmentation
    assert tree
    branches = [np.array([variant]) for variant in range(tree.variant_count)]
    joins = max(tree.variant_count - (groups or tree.behavior_count), 0)
    for left, right in tree.merges[:joins]:
        variants = np.concatenate([branches[left], branches[right]])
        branches.append(variants)
        owned = owners[variants] > 0
        if owned.any():
            owners[variants[~owned]] = owners[timeline.largest(variants[owned])]
