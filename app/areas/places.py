"""Points and zones that are drawn on the replay or the video, and the scale of a picture."""

from typing import Any

import numpy as np

from app.areas.area import Area, by_name
from app.session.session import Session
from app.views.motion import packed
from app.views.topics import Topic, on_labels
from engine.statistics.paths import available_paths, bodies
from mocap_io.places import floor_of

MAX_PATH_POINTS = 20_000


def add_place(
    session: Session, name: str, corners: list[list[float]], radius: float, take: str | None
) -> None:
    """Draw or move a place, in one `take` or in all."""
    session.project.add_place(name, corners, radius, takes=take)


def rename_place(session: Session, name: str, new_name: str) -> None:
    """Rename a place in all takes."""
    session.project.rename_place(name, new_name)


def remove_place(session: Session, name: str) -> None:
    """Remove a place from all takes."""
    session.project.remove_place(name)


def set_scale(session: Session, centimeters: float | None, take: str | None) -> None:
    """Say how long a pixel is, in one `take` or in all."""
    session.project.set_scale(centimeters, takes=take)


def floor_paths(session: Session, take: str) -> dict[str, Any]:
    """Where the bodies of `take` go, as x and y in turn with NaN between, and a box round them."""
    recording = session.project.recording(take)
    paths, stride = available_paths(recording), recording.frames // MAX_PATH_POINTS + 1
    tracks = [paths[name]()[::stride] for name in bodies(recording)]
    joined = np.vstack([part for track in tracks for part in (track, np.full((1, 3), np.nan))])
    every = floor_of(recording, recording.points[::stride]).reshape(-1, 2)
    box = np.nan_to_num(np.nanpercentile(every, [0.1, 99.9], axis=0))
    return {"values": packed(floor_of(recording, joined)), "box": box.tolist()}


def _arenas(session: Session) -> list[dict[str, Any]]:
    """Each different set of places and scale, with the takes that have it."""
    takes: dict[Any, list[str]] = {}
    for name, arena in session.project.labeled_takes().arenas.items():
        takes.setdefault(arena, []).append(name)
    return [
        {"takes": own, "scale": scale, "places": [place._asdict() for place in places]}
        for (places, scale), own in takes.items()
    ]


AREA = Area(
    actions=by_name(add_place, rename_place, remove_place, set_scale),
    queries=by_name(floor_paths),
    topics={"arenas": Topic(_arenas, on_labels)},
)
