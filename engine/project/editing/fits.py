"""Taking in a tier's segmentation or fit, and extending it to new takes. Each gives a new state."""

from collections.abc import Collection
from typing import TYPE_CHECKING

import numpy as np

from engine.discovery.segmentation import MISSING, Segmentation
from engine.project.state.edit_log import Edits
from engine.project.state.history import REGROUP, Change
from engine.project.state.project_state import ProjectState
from engine.project.state.resolved_labels import Labeling
from engine.project.state.stable_ids import number_variants
from engine.project.state.timeline import Timeline
from mocap_io.errors import InputError
from mocap_io.recording import Recording

if TYPE_CHECKING:
    from engine.run.fit import Fit


def with_segmentation(state: ProjectState, tier: int, segmentation: Segmentation) -> ProjectState:
    """With a segmentation on show in a tier, its behaviours numbered like those before it."""
    before = state.labeling(tier)
    if segmentation is before.inputs.fit.segmentation:
        return state
    if state.shared.tiers[tier].manual:
        raise InputError(f"The tier {state.tier_name(tier)} is filled by hand, so it has no fit.")
    ids = number_variants(Timeline(state.takes, segmentation), before)
    contents = state.contents.with_fit(tier, segmentation=segmentation, variant_ids=ids)
    return state.with_contents(contents)


def with_fit(state: ProjectState, tier: int, fit: "Fit") -> ProjectState:
    """With a fit in a tier. Takes that it does not cover are left without its labels."""
    ids = {take.recording.name: take.id for take in state.takes}
    fitted_takes = tuple(ids.get(take.name, 0) for take in fit.segmentation.takes)
    state = with_segmentation(state, tier, fit.segmentation)
    return state.with_contents(state.contents.with_fit(tier, fit=fit, fitted_takes=fitted_takes))


def with_fit_extended(state: ProjectState, tier: int, added: Collection[int]) -> ProjectState:
    """With the fit's variants given to the takes with these ids, if the tier has a fit.

    A take that cannot give the fit's channels stays without them until the next fit.
    """
    before = state.labeling(tier)
    old = before.inputs.fit
    if not (old.fit and old.segmentation):
        return state
    new = [take for key, take in state.takes if key in added and _gives_channels(take, old.fit)]
    known = [
        take
        for key, take in state.takes
        if new and key not in added and (key in old.fitted_takes or _gives_channels(take, old.fit))
    ]
    labels = before.segments[before.segments["label"] != ""]
    labels = labels[labels["recording"].isin([take.name for take in known])]
    if not len(labels):
        return state
    from engine.discovery.new_takes import label_new_takes

    joined = _joined(
        before, old.segmentation, label_new_takes(known, labels, new, old.fit.settings)
    )
    more = joined.variant_count - before.timeline.variant_count
    if more and (groups := before.edits.groups):
        state = state.after(Change(f"{REGROUP} for new takes", {tier: Edits(groups=groups + more)}))
    return with_segmentation(state, tier, joined)


def _gives_channels(recording: Recording, fit: "Fit") -> bool:
    try:
        fit.transform.check(recording)
    except InputError:
        return False
    return True


def _joined(before: Labeling, old: Segmentation, found: Segmentation) -> Segmentation:
    """The new takes in the old takes' variants, so that every later edit moves both alike."""
    by_label = {
        behavior.label: before.timeline.largest(np.array(behavior.variants))
        for behavior in before.behaviors.values()
        if behavior.variants
    }
    added: dict[str | int, int] = {}
    variants = []
    for name, group in zip(found.names, found.grouping().tolist(), strict=True):
        if name and name in by_label:
            variants.append(by_label[name])
        else:
            variants.append(added.setdefault(name or group, old.variant_count + len(added)))
    renumbered = np.array([*variants, MISSING])
    # The votes do not tell how well the new variants match the old ones, as the confidence does.
    takes = tuple(t._replace(variants=renumbered[t.variants], votes=None) for t in found.takes)
    return Segmentation(
        old.takes + takes,
        old.names + tuple(key if isinstance(key, str) else None for key in added),
        np.where(old.merges >= old.variant_count, old.merges + len(added), old.merges),
        old.heights,
        old.behavior_count + len(added),
    )
