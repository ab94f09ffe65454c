"""Adding, replacing and removing takes."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from itertools import count

from engine.discovery.segmentation import Segmentation
from engine.frames import IGNORED
from engine.project.editing.transaction import Transaction
from engine.project.state.contents import Contents, Take, TierFit
from engine.project.state.history import Change
from engine.project.state.project_state import ProjectState
from engine.project.state.resolved_labels import Labeling
from engine.project.state.source_files import original_of
from engine.project.state.swaps import RATE, Rate, Swap
from engine.project.state.timeline import Timeline
from mocap_io.errors import InputError
from mocap_io.lazy_recording import with_fields
from mocap_io.recording import Recording
from mocap_io.standardize.pipeline import with_overrides
from mocap_io.utils.names import listed


def with_takes(state: ProjectState, recordings: Iterable[Recording]) -> ProjectState:
    """With more takes, not yet labelled. One whose name is in use gets a number after it."""
    contents = state.contents
    originals, newest, added = dict(contents.originals), contents.newest_take, []
    names = {take.name for take in state.recordings}
    for recording in recordings:
        if recording.name in names:
            recording = with_fields(recording, name=_numbered(recording.name, names))
        newest += 1
        names.add(recording.name)
        added.append(Take(newest, recording))
        if original := original_of(recording):
            originals[newest] = original

    # A removed take makes way for a new one of its name, as undo may still bring it back.
    renamed: dict[str, str] = {}
    removed = [take.name for key, take in contents.takes if key in state.shared.removed]
    for name in names.intersection(removed):
        renamed[name] = _numbered(name, {*names, *removed, *renamed.values()})
    contents = _with_names(
        contents, {t.name: renamed.get(t.name, t.name) for _, t in contents.takes}
    )
    takes = (*contents.takes, *added)
    contents = replace(contents, takes=takes, originals=originals, newest_take=newest)
    return state.with_contents(contents)


def removal(state: ProjectState, names: Iterable[str]) -> Change | None:
    """The step of undo that takes these takes out of the project.

    A name that loses all its examples with them keeps the frames that the fit gave it.
    """
    names = list(names)
    if not (removed := {state.timeline.take(name).id: True for name in names}):
        return None
    changes = [Change("", removed=removed)]
    for labeling in state.after(changes[0]).labelings.values():
        transaction = Transaction(labeling)
        for key in taught_only_in_removed_takes(labeling):
            variants = labeling.assignment.behaviors == key
            if variants.any() and labeling.name(key) and not (kept := labeling.kept(key)).holds:
                transaction.behaviors[key] = transaction.anchored(kept, variants, holds=True)
        changes += filter(None, [transaction.change()])
    return Change.combined(f"Remove {listed(names)}", changes)


def taught_only_in_removed_takes(labeling: Labeling) -> set[int]:
    """The behaviours, and perhaps `IGNORED`, whose examples are all in takes that were removed."""
    present = set(labeling.timeline.take_ids.tolist())
    gone = [take for key, take in labeling.edits.takes.items() if key not in present]
    taught = {span.behavior for take in gone for span in take.spans}
    taught |= {IGNORED for take in gone if take.complete}
    return taught and taught - set(labeling.layers.chosen.tolist())


def rate_change(state: ProjectState, rates: Mapping[str, float]) -> Change | None:
    """The step of undo that gives takes, by name, other frame rates."""
    swaps = {}
    for name, fps in rates.items():
        key, take = state.timeline.take(name)
        corrected = with_overrides(take, true_fps=fps)
        # The same rate again confirms one that was assumed, which changes only the notes.
        if Rate.of(corrected) != Rate.of(take):
            swaps[RATE, key] = Swap(Rate.of(take), Rate.of(corrected))
    return Change(f"Set the frame rate of {listed(list(rates), 3)}", swaps=swaps) if swaps else None


def with_takes_erased(state: ProjectState, names: Iterable[str]) -> ProjectState:
    """Without these takes or their motion, for good. They may have been removed already."""
    old, gone = state.contents, set(names)
    for name in gone - {take.name for _, take in old.takes}:
        state.timeline.index(name)  # raises
    contents = _with_names(old, {t.name: t.name for _, t in old.takes if t.name not in gone})
    fits = dict(contents.fits)
    for tier, fit in fits.items():
        if not contents.takes:
            fits[tier] = TierFit(fit.settings)
            continue
        # Groups go by their largest variant, which may now be another: it takes over the number.
        groups, ids = state.labeling(tier).edits.groups, list(fit.variant_ids)
        before = Timeline(old.takes, old.fits[tier].segmentation).leaders(groups)
        after = Timeline(contents.takes, fit.segmentation).leaders(groups)
        for was, now in set(zip(before, after, strict=True)):
            ids[was], ids[now] = ids[now], ids[was]
        fits[tier] = replace(fit, variant_ids=tuple(ids))
    return state.with_contents(replace(contents, fits=fits))


def with_takes_replaced(state: ProjectState, recordings: Iterable[Recording]) -> ProjectState:
    """With takes of the same names and lengths in place of the present ones."""
    replaced = {}
    for recording in recordings:
        key, old = state.timeline.take(recording.name)
        if recording.frames != old.frames:
            raise InputError(
                f"{recording.name} now has {recording.frames} frames, not {old.frames}, so its"
                " labels would not fit; add it as a new take."
            )
        replaced[key] = recording
    return state.with_contents(state.contents.with_recordings(replaced))


def _numbered(name: str, taken: Collection[str]) -> str:
    return next(new for number in count(2) if (new := f"{name} ({number})") not in taken)


def _with_names(contents: Contents, names: Mapping[str, str]) -> Contents:
    """With each take under its new name, and without the takes and labels that `names` lacks.

    A run that was still going may have left labels under the name of a take that has gone.
    """
    takes = tuple(
        Take(key, take if names[take.name] == take.name else replace(take, name=names[take.name]))
        for key, take in contents.takes
        if take.name in names
    )
    reference = contents.reference
    changed = {t.name for _, t in contents.takes if names.get(t.name) != t.name}
    if reference is not None and changed:
        reference = reference[~reference["recording"].isin(changed - names.keys())]
        renamed = reference["recording"].map(lambda name: names.get(name, name))
        reference = reference.assign(recording=renamed) if len(reference) else None
    fits = {
        tier: replace(fit, segmentation=_renamed(fit.segmentation, names))
        for tier, fit in contents.fits.items()
    }
    return replace(contents, takes=takes, reference=reference, fits=fits)


def _renamed(segmentation: Segmentation | None, names: Mapping[str, str]) -> Segmentation | None:
    if not segmentation or all(names.get(take.name) == take.name for take in segmentation.takes):
        return segmentation
    takes = (t._replace(name=names[t.name]) for t in segmentation.takes if t.name in names)
    return replace(segmentation, takes=tuple(takes))
