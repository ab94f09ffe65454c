"""Adding, renaming and removing tiers. Each gives the state after it."""

from dataclasses import replace

from engine.project.editing.transaction import clean_name
from engine.project.state.contents import TierFit
from engine.project.state.history import Change, Tier
from engine.project.state.project_state import ProjectState
from mocap_io.errors import InputError


def add(
    state: ProjectState, name: str, channels: str | None, manual: bool, role: str = ""
) -> ProjectState:
    """With one more tier, which has the first tier's settings and these channels."""
    name = _new_name(state, name)
    fits = state.contents.fits
    tier = max(fits) + 1
    settings = replace(fits[state.first_tier].settings, channels=channels)
    contents = replace(state.contents, fits={**fits, tier: TierFit(settings)})
    change = Change(f"Add the tier {name}", tiers={tier: Tier(name, bool(manual), role)})
    return state.with_contents(contents.after(change))


def rename(state: ProjectState, name: str, new_name: str) -> ProjectState:
    """With a tier under another name."""
    tier = state.tier_id(name)
    if clean_name(new_name) == name:
        return state
    renamed = state.shared.tiers[tier]._replace(name=_new_name(state, new_name))
    return state.after(Change(f"Rename the tier {name} to {renamed.name}", tiers={tier: renamed}))


def remove(state: ProjectState, name: str) -> ProjectState:
    """Without a tier. Its fit and edits stay in the contents, for undo."""
    tier = state.tier_id(name)
    if len(state.shared.tiers) == 1:
        raise InputError(f"{name} is the only tier, so it cannot be removed; add another first.")
    return state.after(Change(f"Remove the tier {name}", tiers={tier: None}))


def checked_name(name: str) -> str:
    """A tier's name on one line, refused if it is empty."""
    if not (name := clean_name(name)):
        raise InputError("A tier needs a name.")
    return name


def _new_name(state: ProjectState, name: str) -> str:
    name = checked_name(name)
    if any(tier.name == name for tier in state.shared.tiers.values()):
        raise InputError(f"There is a tier called {name!r} already; choose another name.")
    return name
