"""Topics about the takes and their videos. None of them touches a take's frames."""

from itertools import count
from typing import Any
from weakref import WeakKeyDictionary

from app.session.importing import is_generated
from app.session.questions import by_file
from app.session.session import Session
from mocap_io.places import floor_axis
from mocap_io.recording import Recording
from mocap_io.standardize.body import is_tracked_animal
from mocap_io.standardize.pipeline import assumed_rate

_descriptions: WeakKeyDictionary[Recording, dict[str, Any]] = WeakKeyDictionary()
_keys = count()


def takes(session: Session) -> list[dict[str, Any]]:
    """What the browser needs to know of each take of `session`."""
    recordings = session.project.recordings
    crowds = {take for own in by_file(recordings) if len(own) > 1 for take in own}
    return [_describe(take) | {"sharesFile": take in crowds} for take in recordings]


def videos(session: Session) -> list[dict[str, Any]]:
    """The take, path, file name and offset of each video of `session`."""
    return [
        {"take": take, "path": str(path), "name": path.name, "offset": offset}
        for take, (path, offset) in session.project.videos.items()
    ]


def _describe(take: Recording) -> dict[str, Any]:
    """`key` changes whenever the motion does, so the browser may keep what it has fetched."""
    if take not in _descriptions:
        _descriptions[take] = {
            "key": next(_keys),
            "name": take.name,
            "frames": take.frames,
            "format": take.format,
            "units": take.units,
            "floorAxis": floor_axis(take),
            "fps": take.fps,
            "fpsStated": take.fps_stated,
            "fpsAssumed": assumed_rate(take),
            "isAnimal": is_tracked_animal(take) or bool(take.individuals),
            "individuals": list(take.individuals),
            "isTable": not take.point_names,
            "hasBody": bool(take.landmarks),
            "notes": take.notes,
            "generated": is_generated(take),
        }
    return _descriptions[take]
