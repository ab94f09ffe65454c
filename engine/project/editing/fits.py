"""Taking in a tier's segmentation or fit, and extending it to new takes. Each gives a new state."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from engine.discovery.segmentation import MISSING, Segmentation, TakeLabels
from engine.frames import GAP, UNLABELED
from engine.project.state.edit_log import Edits
from engine.project.state.history import REGROUP, Change
from engine.project.state.project_state import ProjectState
from engine.project.state.stable_ids import number_variants
from engine.project.state.timeline import Timeline
from mocap_io.errors import InputError

if TYPE_CHECKING:
    from engine.labeling.labeler import Guess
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


def with_fit_extended(
    state: ProjectState, tier: int, guesses: Mapping[str, "Guess"], fitted: Collection[str]
) -> ProjectState:
    """With new takes in the fit's variants, so that every later edit moves old and new alike.

    Args:
        guesses: by the take's name, its behaviours. What is unlike them all shares one variant.
        fitted: the names of the takes that the fit was made on.
    """
    before = state.labeling(tier)
    old = before.inputs.fit.segmentation
    assert old
    variants = {
        key: before.timeline.largest(np.array(behavior.variants))
        for key, behavior in before.behaviors.items()
        if behavior.variants
    }
    count = old.variant_count
    has_spare = not any(count - 1 in take.variants for take in old.takes if take.name in fitted)
    variants |= {GAP: MISSING, UNLABELED: count - has_spare}
    takes = []
    for name, guess in guesses.items():
        keys, inverse = np.unique(guess.labels, return_inverse=True)
        own = np.array([variants.get(key, variants[UNLABELED]) for key in keys.tolist()])[inverse]
        fps = before.timeline.take(name).recording.fps
        takes.append(TakeLabels(name, fps, guess.edges, own, guess.confidence))
    joined = replace(old, takes=(*old.takes, *takes))
    if any(count in take.variants for take in takes):
        merges = np.where(old.merges >= count, old.merges + 1, old.merges)
        names, behaviors = (*old.names, None), old.behavior_count + 1
        joined = replace(joined, names=names, merges=merges, behavior_count=behaviors)
        if groups := before.edits.groups:
            state = state.after(
                Change(f"{REGROUP} for new takes", {tier: Edits(groups=groups + 1)})
            )
    return with_segmentation(state, tier, joined)
