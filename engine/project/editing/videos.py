"""The videos that takes refer to. Each edit gives the state after it."""

import math
import os
from collections import defaultdict
from itertools import takewhile
from pathlib import Path

from engine.export.labeled_takes import Video
from engine.project.state.contents import VIDEO_SUFFIXES
from engine.project.state.history import Change
from engine.project.state.project_state import ProjectState
from engine.project.state.swaps import VIDEO, Swap
from mocap_io.errors import InputError


def set_video(
    state: ProjectState, take: str, path: str | Path | None, offset: float | None
) -> ProjectState:
    """With a take's video attached, changed or, if `path` is `None`, detached."""
    key = state.timeline.take(take).id
    old, new = state.contents.videos.get(key), None
    if path is not None:
        offset = float((old.offset if old else 0) if offset is None else offset)
        if not math.isfinite(offset):
            raise InputError(f"The video's offset must be a number of seconds, not {offset}.")
        if Path(path).suffix.lower() not in VIDEO_SUFFIXES:
            raise InputError(f"{path}: not a video file. Use {', '.join(VIDEO_SUFFIXES)}.")
        new = Video(Path(os.path.abspath(path)), offset)  # noqa: PTH100
    what = "video's offset" if old and new and old.path == new.path else "video"
    change = Change(f"Change the {what} of {take}", swaps={(VIDEO, key): Swap(old, new)})
    return state.after(None if new == old else change)


def find_moved(state: ProjectState, folder: Path) -> dict[str, Path]:
    """By take name, where below `folder` each missing video now is."""
    missing = {take: video.path for take, video in state.videos.items() if not video.found}
    if not folder.is_dir():
        raise InputError(f"{folder}: there is no such folder; check the path.")
    wanted, places = {path.name.casefold() for path in missing.values()}, defaultdict(list)
    for parent, folders, files in os.walk(folder) if missing else ():
        folders[:] = [name for name in folders if not name.startswith(".")]
        for name in files:
            if name.casefold() in wanted:
                places[name.casefold()].append(Path(parent, name))
    found = {}
    for take, old in missing.items():
        # Cameras reuse file names, so the folders above decide; a tie is left to the person.
        scores = {path: _shared_ending(path, old) for path in places[old.name.casefold()]}
        best = [path for path, score in scores.items() if score == max(scores.values())]
        rivals = {path for path in missing.values() if best and path != old}
        if len(best) == 1 and all(_shared_ending(best[0], r) < scores[best[0]] for r in rivals):
            found[take] = best[0]
    return found


def _shared_ending(first: Path, second: Path) -> int:
    pairs = zip(reversed(first.parts), reversed(second.parts), strict=False)
    return len(list(takewhile(lambda pair: pair[0].casefold() == pair[1].casefold(), pairs)))
