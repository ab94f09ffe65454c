"""Labels for takes that are added to a project. Each gets its own, whatever is added with it."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from engine.labeling.labeler import Guess, learn_quickly
from engine.labeling.lesson import Lesson
from engine.labeling.narrowing import Narrowing
from engine.project.editing.fits import with_fit_extended
from engine.project.editing.recordings import with_takes
from engine.project.editing.transaction import Transaction
from engine.project.naming.apply import apply_layer
from engine.project.naming.descriptions import describe_tier
from engine.project.naming.examples import (
    by_take,
    gather_lesson,
    newest_teaching_take,
    takes_with_examples,
)
from engine.project.naming.learning import labeler_for
from engine.project.naming.plan import layer_of
from engine.project.state.contents import Contents, Take
from engine.project.state.history import ALL_TAKES
from engine.project.state.project_state import ProjectState
from engine.project.state.resolved_labels import Labeling
from mocap_io.errors import InputError
from mocap_io.folder.column_units import in_common_units
from mocap_io.lazy_recording import with_fields, without_motion
from mocap_io.places import Arena
from mocap_io.recording import Recording


class _Tier(NamedTuple):
    """What labels a tier's new takes.

    Attributes:
        fit, names: learnt from the fit's behaviours, and from the person's examples.
        newest: the id of the last take that the names were learnt from.
        fitted: the names of the takes that the fit was made on.
    """

    fit: Narrowing | None
    names: Narrowing | None
    newest: int
    fitted: Collection[str]


@dataclass(frozen=True, eq=False)
class NewTakeLabeler:
    """A project's state, with what it has learnt for each tier, by the tiers' ids.

    For a Dask worker it is pickled without the takes' motion, and so cannot learn again there for
    a take that lacks channels.
    """

    state: ProjectState
    tiers: dict[int, _Tier]

    def state_with(self, recordings: Iterable[Recording], is_strict: bool = False) -> ProjectState:
        """The state with these takes added and labelled, as one step of undo.

        Args:
            is_strict: raise `InputError` for a take that cannot be labelled, or else add it bare.
        """
        takes, guesses = [], []
        for take in in_common_units(list(recordings), like=self.state.recordings):
            own = self._guesses(take, is_strict)
            notes = dict.fromkeys(note for guess in own.values() for note in guess.notes)
            takes.append(with_fields(take, notes=(*take.notes, *notes)) if notes else take)
            guesses.append(own)
        state = with_takes(self.state, takes)
        named = list(zip(state.timeline.names[len(self.state.takes) :], guesses, strict=True))
        old = [(take.name, 1, take.frames) for take in self.state.recordings]
        for key, tier in self.tiers.items():
            fits, names = (
                {name: own[labeler] for name, own in named if labeler in own}
                for labeler in (tier.fit, tier.names)
            )
            state = with_fit_extended(state, key, fits, tier.fitted) if fits else state
            if tier.names and names:
                transaction = Transaction(labeling := state.labeling(key))
                layer = layer_of(labeling, tier.names.labeler.classes, names, tier.newest)
                apply_layer(transaction, *layer, keep=old)
                state = state.after(transaction.change())
        return state.as_one_step(self.state, "Label the added takes")

    def segments(self, recordings: Sequence[Recording]) -> pd.DataFrame:
        """The segments that these takes would have, with a `tier` column and `attrs["notes"]`."""
        state = self.state_with(recordings, is_strict=True)
        pairs = list(zip(state.recordings[len(self.state.takes) :], recordings, strict=True))
        own_names = {added.name: take.name for added, take in pairs}
        tables = [state.labeling(k).segments.assign(tier=state.tier_name(k)) for k in self.tiers]
        table = pd.concat([each[each["recording"].isin(own_names)] for each in tables])
        table = table.assign(recording=table["recording"].map(own_names)).reset_index(drop=True)
        table.attrs["notes"] = [
            f"{take.name}: {note}"
            for added, take in pairs
            for note in added.notes[len(take.notes) :]
        ]
        return table

    def _guesses(self, take: Recording, is_strict: bool) -> dict[Narrowing | None, Guess]:
        guesses: dict[Narrowing | None, Guess] = {}
        places = self.state.shared.arenas.get(ALL_TAKES, Arena()).places
        for tier in self.tiers.values():
            for labeler in filter(None, (tier.fit, tier.names)):
                try:
                    guesses[labeler] = labeler.label(take, places)
                except InputError:
                    if is_strict:
                        raise
        return guesses

    def __reduce__(self) -> tuple[Any, ...]:
        contents = self.state.contents
        takes = {key: without_motion(take) for key, take in contents.takes}
        # The first take sets the units of new ones, and may do so by its values.
        for key, take in self.state.takes[:1]:
            takes[key] = Recording(**{f.name: getattr(take, f.name) for f in fields(Recording)})
        bare = replace(
            contents,
            takes=tuple(map(Take._make, takes.items())),
            originals={},
            fits={key: replace(fit, fit=None) for key, fit in contents.fits.items()},
        )
        tiers = {
            key: tier._replace(fit=_without_lesson(tier.fit), names=_without_lesson(tier.names))
            for key, tier in self.tiers.items()
        }
        return _rebuilt, (bare, tiers)


def _without_lesson(own: Narrowing | None) -> Narrowing | None:
    return own and Narrowing(own.labeler, None)


def _rebuilt(contents: Contents, tiers: dict[int, _Tier]) -> NewTakeLabeler:
    return NewTakeLabeler(ProjectState(contents), tiers)


def new_take_labeler(state: ProjectState, tiers: Iterable[int] | None = None) -> NewTakeLabeler:
    """Learn to label new takes in the tiers with these ids, or in all not filled by hand."""
    automatic = [key for key, tier in state.shared.tiers.items() if not tier.manual]
    return NewTakeLabeler(state, {key: _learn(state.labeling(key)) for key in tiers or automatic})


def _learn(labeling: Labeling) -> _Tier:
    fit, newest = labeling.inputs.fit.fit, newest_teaching_take(labeling)
    fitted = {take.name for take in fit.segmentation.takes} if fit else set()
    try:
        return _Tier(_of_the_fit(labeling, fitted), _of_the_names(labeling, newest), newest, fitted)
    except InputError:  # takes are added even if no motion can be described
        return _Tier(None, None, newest, fitted)


def _of_the_fit(labeling: Labeling, fitted: Collection[str]) -> Narrowing | None:
    """Nobody has checked the fit's behaviours, so they all serve as stand-ins."""
    if not (takes := [take for _, take in labeling.timeline.takes if take.name in fitted]):
        return None
    layers = labeling.layers
    has_variants = np.isin(layers.fitted, labeling.assignment.behaviors)
    lesson = Lesson(takes, {}, stand_ins=by_take(labeling, layers.fitted * has_variants))
    labeler = learn_quickly(lesson, describe_tier(labeling, takes=takes).description)
    return (
        Narrowing(replace(labeler, trust=np.ones_like(labeler.trust)), lesson) if labeler else None
    )


def _of_the_names(labeling: Labeling, newest: int) -> Narrowing | None:
    if not takes_with_examples(labeling):
        return None
    lesson, described = gather_lesson(labeling, newest=newest)
    labeler = labeler_for(lesson, described.description)
    return Narrowing(labeler, lesson) if labeler else None
