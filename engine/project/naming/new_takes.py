"""Labels for takes that are added to a project."""

from collections.abc import Collection, Iterable

import pandas as pd

from engine.project.editing.fits import with_fit_extended
from engine.project.editing.recordings import with_takes
from engine.project.editing.transaction import Transaction
from engine.project.naming.apply import apply_plan
from engine.project.naming.examples import takes_with_examples
from engine.project.naming.plan import make_plan
from engine.project.state.project_state import ProjectState
from mocap_io.errors import InputError
from mocap_io.recording import Recording
from mocap_io.utils.names import listed


def with_labeled_takes(
    before: ProjectState, recordings: Iterable[Recording], only_tier: int | None = None
) -> ProjectState:
    """With new takes, labelled in every tier that is not filled by hand, or in `only_tier`."""
    state = with_takes(before, recordings)
    added = {take.id for take in state.takes if take.id > before.contents.newest_take}
    tiers = [key for key, tier in state.shared.tiers.items() if not tier.manual]
    for tier in [only_tier] if only_tier else tiers:
        state = _with_names(with_fit_extended(state, tier, added), tier, added)
    return state.as_one_step(before, "Label the added takes")


def segments_for(before: ProjectState, tier: int, recordings: list[Recording]) -> pd.DataFrame:
    """The segments that these takes would have in a tier if they were added."""
    if fit := before.contents.fits[tier].fit:
        for recording in recordings:
            fit.transform.check(recording)  # No next fit will label a misfit, so say what it lacks.
    after = with_labeled_takes(before, recordings, tier).labeling(tier)
    given = after.timeline.names[len(before.takes) :]
    own_names = {name: take.name for name, take in zip(given, recordings, strict=True)}
    segments = after.segments[after.segments["recording"].isin(own_names)]
    segments = segments.assign(recording=segments["recording"].map(own_names))
    labeled = set(segments["recording"][(segments["behavior"] > 0) | segments["ignored"]])
    odd = [name for name in own_names.values() if name not in labeled]
    if odd and not fit and takes_with_examples(after):
        raise InputError(f"{listed(odd)}: cannot be labelled, for lack of the examples' channels.")
    return segments.reset_index(drop=True)


def _with_names(state: ProjectState, tier: int, added: Collection[int]) -> ProjectState:
    """With the added takes named from the tier's examples, and the others left as they are."""
    labeling = state.labeling(tier)
    if not takes_with_examples(labeling):
        return state
    try:
        plan = make_plan(labeling, unseen=added)
    except InputError:  # takes are added even if no motion can be described
        return state
    others = [(take.name, 1, take.frames) for key, take in state.takes if key not in added]
    transaction = Transaction(labeling)
    apply_plan(transaction, plan, keep=others)
    return state.after(transaction.change())
