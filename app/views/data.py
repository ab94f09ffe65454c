"""Topics about the takes and their videos. None of them touches a take's frames."""

from itertools import count
from typing import Any
from weakref import WeakKeyDictionary

from app.session.importing import is_generated
from app.session.session import Session
from mocap_io.recording import Recording

_descriptions: WeakKeyDictionary[Recording, dict[str, Any]] = WeakKeyDictionary()
_keys = count()


def takes(session: Session) -> list[dict[str, Any]]:
    """What the browser needs to know of each take of `session`."""
    return [_describe(take) for take in session.project.recordings]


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
            "fps": take.fps,
            "fpsStated": take.fps_stated,
            "isTable": not take.point_names,
            "hasBody": bool(take.landmarks),
            "notes": take.notes,
            "generated": is_generated(take),
        }
    return _descriptions[take]
