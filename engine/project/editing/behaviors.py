"""Edits to whole behaviours. Each fills in a transaction."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from engine.discovery.default_labels import label_of, number_in
from engine.project.editing.propagated import repaint, settled_values
from engine.project.editing.transaction import Transaction, behavior_name, clean_name
from engine.project.state.edit_log import RECIPE_GROUPS
from engine.project.state.history import REGROUP
from engine.project.state.propagated import FROM_FIT
from engine.project.state.resolved_labels import Labeling
from mocap_io.errors import InputError
from mocap_io.utils.arrays import Ints

MAX_EXEMPLARS = 3  # segments of each behaviour that is merged


def rename(transaction: Transaction, key: int, name: str) -> int:
    """Name a behaviour, or merge it into the one that has the name. Returns the id that has it."""
    old = transaction.labeling.behavior(key)
    if clean_name(name) == old.label:
        return key
    name = behavior_name(name)
    if other := transaction.find(name):
        return _merge_into(transaction, other, [key])
    if number_in(name) not in (None, key):
        raise InputError(f"{name!r} is how an unnamed behaviour is shown; choose another name.")
    name = "" if number_in(name) else name
    kept = transaction.labeling.kept(key)
    kept = replace(kept, name=name, former_names=_union(kept.former_names, [old.label]))
    labeling = transaction.labeling
    if key == labeling.edits.propagated.unnamed:
        # No variant of the fit stands for this behaviour, so its frames must hold the name.
        kept = replace(kept, exemplars=_longest_segments(labeling, key))
        repaint(transaction, settled_values(labeling), unnamed=0)
    variants = labeling.assignment.behaviors == key
    transaction.behaviors[key] = transaction.anchored(kept, variants, holds=True)
    transaction.description = f"Rename {old.label} to {label_of(key, name)}"
    return key


def merge(transaction: Transaction, keys: Iterable[int]) -> int:
    """Merge behaviours into the first with a name, or else the first. Returns its id."""
    behaviors = [transaction.labeling.behavior(key) for key in dict.fromkeys(keys)]
    if len(behaviors) < 2:
        raise InputError("Choose at least two behaviours to merge.")
    target = next((behavior for behavior in behaviors if behavior.name), behaviors[0]).id
    return _merge_into(transaction, target, [other.id for other in behaviors if other.id != target])


def _merge_into(transaction: Transaction, target: int, others: list[int]) -> int:
    labeling = transaction.labeling
    kept = labeling.kept(target)
    for key in others:
        inherited = [labeling.label(key), *labeling.kept(key).former_names]
        kept = replace(kept, former_names=_union(kept.former_names, inherited))
        transaction.behaviors[key] = None
    everyone, assigned = [target, *others], labeling.assignment.behaviors
    exemplars = [labeling.kept(key).exemplars for key in everyone]
    exemplars += [_longest_segments(labeling, key) for key in everyone]
    kept = replace(kept, exemplars=np.unique(np.vstack(exemplars), axis=0))
    # What the fit has lost has no variant to carry it over, so it goes on as propagated.
    lost = [key for key in everyone if labeling.kept(key).holds and key not in assigned]
    if lost or not labeling.edits.propagated.is_empty:
        values, unnamed = settled_values(labeling), labeling.edits.propagated.unnamed
        is_merged = np.isin(values, others) | np.isin(labeling.layers.automatic, lost)
        unnamed = 0 if unnamed in everyone else unnamed
        repaint(transaction, np.where(is_merged, target, values), unnamed=unnamed)
    transaction.behaviors[target] = transaction.anchored(
        kept, np.isin(assigned, everyone), holds=True
    )
    for take, edits in labeling.edits.takes.items():
        transaction.takes[take] = edits.merged(others, target)
    merged = ", ".join(map(labeling.label, others))
    transaction.description = f"Merge {merged} into {labeling.label(target)}"
    return target


def ungroup(transaction: Transaction, key: int) -> list[int]:
    """Each style variant becomes a behaviour. Those with confirmed frames keep the name."""
    labeling = transaction.labeling
    timeline, own_ids = labeling.timeline, labeling.inputs.fit.variant_ids
    old = labeling.behavior(key)
    variants = [variant for variant in old.variants if timeline.sizes[variant]]
    confirmed = timeline.frames_under(labeling.confirmed.where(key))
    staying = [variant for variant in variants if confirmed[variant]]
    staying = staying or [variant for variant in variants if own_ids[variant] == key]
    if variants and not staying:
        staying = [timeline.largest(np.array(variants))]
    leaving = [variant for variant in variants if variant not in staying]
    if not leaving or not timeline.segmentation:
        raise InputError(
            f"{old.label} has no other style to ungroup; relabel some of its segments instead."
        )
    everyone = np.arange(timeline.variant_count)
    kept = replace(labeling.kept(key), exemplars=np.zeros((0, 3), int))
    transaction.behaviors[key] = transaction.anchored(kept, np.isin(everyone, staying), holds=True)
    if not labeling.edits.propagated.is_empty:
        values = settled_values(labeling)
        is_leaving = (values == key) & np.isin(labeling.layers.variant, leaving)
        repaint(transaction, np.where(is_leaving, FROM_FIT, values))
    parts = [key]
    for variant in leaving:
        part = transaction.create(wanted_id=own_ids[variant])
        pinned = timeline.segmentation.names[variant]
        kept = replace(transaction.keep(part), former_names=(pinned,) if pinned else ())
        transaction.behaviors[part] = transaction.anchored(kept, everyone == variant, holds=True)
        parts.append(part)
    transaction.description = f"Ungroup {old.label}"
    return parts


def regroup(transaction: Transaction, count: int | None) -> None:
    """Cut the fit's tree into `count` groups, or as the recipe chose."""
    groups = RECIPE_GROUPS if count is None else max(int(count), 1)
    if groups != transaction.labeling.edits.groups:
        transaction.groups, transaction.description = groups, REGROUP


def _longest_segments(labeling: Labeling, key: int) -> Ints:
    """The middles of a behaviour's longest segments, unless the person has set some of it."""
    layers = labeling.layers
    mask = (layers.shown == key) & (key not in layers.chosen)
    starts, stops, _ = labeling.runs(layers.edges, mask)
    longest = np.argsort(starts - stops, kind="stable")[:MAX_EXEMPLARS]
    margins = (stops - starts)[longest] // 6
    return labeling.timeline.rows(starts[longest] + margins, stops[longest] - margins)


def _union(names: Iterable[str], more: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys([*names, *more]))
