"""Edits to places and scales. With no `takes`, an edit is for all takes, also those added later."""

import math
from collections.abc import Callable, Sequence

from engine.project.editing.transaction import clean_name
from engine.project.state.history import ALL_TAKES, Change
from engine.project.state.project_state import ProjectState
from mocap_io.errors import InputError
from mocap_io.places import Arena, Place
from mocap_io.utils.names import listed
from mocap_io.utils.units import UNSCALED

MAX_PLACES = 100
Takes = str | Sequence[str] | None


def set_place(state: ProjectState, place: Place, takes: Takes) -> Change | None:
    """Add a place, or replace the one of its name."""
    place = place._replace(name=_checked(place.name))
    is_new = place.name not in _names(state)
    if is_new and len(_names(state)) >= MAX_PLACES:
        raise InputError(f"A project can have {MAX_PLACES} places; remove one first.")

    def edit(key: int, arena: Arena) -> Arena:
        places = {each.name: each for each in arena.places} | {place.name: place}
        is_replaced = takes is None and key != ALL_TAKES
        return (
            _without(arena, place.name)
            if is_replaced
            else arena._replace(places=(*places.values(),))
        )

    return _change(state, f"{'Draw' if is_new else 'Move'} the place {place.name}", takes, edit)


def remove_place(state: ProjectState, name: str) -> Change | None:
    """Remove a place from all takes."""
    _find(state, name)
    return _change(state, f"Remove the place {name}", None, lambda _, own: _without(own, name))


def rename_place(state: ProjectState, name: str, new_name: str) -> Change | None:
    """Rename a place in all takes."""
    _find(state, name)
    if (new_name := _checked(new_name)) != name and new_name in _names(state):
        raise InputError(f"There is a place called {new_name} already; choose another name.")

    def edit(_key: int, arena: Arena) -> Arena:
        places = (one._replace(name=new_name) if one.name == name else one for one in arena.places)
        return arena._replace(places=tuple(places))

    return _change(state, f"Rename the place {name}", None, edit)


def set_scale(state: ProjectState, centimeters: float | None, takes: Takes) -> Change | None:
    """Say how long a pixel is, or with `None` take that back."""
    if centimeters is not None and not 0 < centimeters < math.inf:
        raise InputError(f"{centimeters:g} is no scale; give the centimetres in one pixel.")
    chosen = [dict(state.takes)[key] for key in _ids(state, takes)] if takes else state.recordings
    if centimeters and not any(take.units in UNSCALED for take in chosen):
        raise InputError("These takes are not in pixels, so they need no scale.")

    def edit(key: int, arena: Arena) -> Arena:
        is_replaced = takes is None and key != ALL_TAKES
        return arena._replace(scale=0.0 if is_replaced else float(centimeters or 0))

    return _change(state, "Set the scale", takes, edit)


def _change(
    state: ProjectState, description: str, takes: Takes, edit: Callable[[int, Arena], Arena]
) -> Change | None:
    old = state.shared.arenas
    keys = dict.fromkeys([ALL_TAKES, *old]) if takes is None else _ids(state, takes)
    new = {key: edit(key, old.get(key, Arena())) for key in keys}
    new = {key: arena for key, arena in new.items() if arena != old.get(key, Arena())}
    return Change(description, arenas=new) if new else None


def _ids(state: ProjectState, takes: str | Sequence[str]) -> list[int]:
    return [state.timeline.take(name).id for name in ([takes] if isinstance(takes, str) else takes)]


def _without(arena: Arena, name: str) -> Arena:
    return arena._replace(places=tuple(place for place in arena.places if place.name != name))


def _names(state: ProjectState) -> list[str]:
    return list({place.name: 0 for own in state.shared.arenas.values() for place in own.places})


def _find(state: ProjectState, name: str) -> None:
    if name not in (names := _names(state)):
        advice = f"choose from {listed(names)}" if names else "draw one first"
        raise InputError(f"There is no place {name!r}; {advice}.")


def _checked(name: str) -> str:
    if not (name := clean_name(name)):
        raise InputError("A place needs a name.")
    return name
