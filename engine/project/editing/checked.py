"""A project without the program's guesses."""

from dataclasses import replace

from engine.project.state.contents import TierFit
from engine.project.state.edit_log import Edits
from engine.project.state.history import FOUND, Change
from engine.project.state.project_state import ProjectState
from engine.project.state.propagated import PropagatedLabels
from mocap_io.errors import InputError


def without_guesses(state: ProjectState, only_tier: int | None) -> ProjectState:
    """The state with only what a person set, and only the takes in which they set something.

    A take that nobody has looked at would count in statistics as one without any behaviour.

    Args:
        only_tier: the id of the tier whose labels keep a take in, or `None` for any.
    """
    found = [key for key, event in state.shared.events.items() if event.is_found]
    checked = {event.take for event in state.shared.events.values() if not event.is_found}
    checked |= {comment.take for comment in state.shared.comments.values()}
    checked = set() if only_tier else checked
    labels = {}
    for tier, labeling in state.labelings.items():
        edits = labeling.edits
        if only_tier in (None, tier):
            checked |= {key for key, take in edits.takes.items() if take.spans or take.complete}
        # A behaviour that holds its anchor would show on all the frames that a fit once gave it.
        behaviors = {key: replace(kept, holds=False) for key, kept in edits.behaviors.items()}
        labels[tier] = Edits(behaviors, propagated=PropagatedLabels())
    removed = {take.id: True for take in state.takes if take.id not in checked}
    if len(removed) == len(state.takes):
        raise InputError("Nothing is checked yet; set or confirm some labels first.")
    fits = {tier: TierFit(fit.settings) for tier, fit in state.contents.fits.items()}
    repetitions = {
        take: tuple(row for row in rows if row.origin != FOUND)
        for take, rows in state.shared.repetitions.items()
    }
    change = Change(
        "Leave out the guesses",
        labels,
        removed=removed,
        events=dict.fromkeys(found),
        repetitions=repetitions,
    )
    return state.but(fits=fits).after(change)
