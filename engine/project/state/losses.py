"""What of a person's work one state has and a later one has not, so that they can be told."""

from collections.abc import Iterator

import numpy as np

from engine.project.state.edit_log import Canvas, TakeEdits
from engine.project.state.project_state import ProjectState
from mocap_io.utils.names import listed

MAX_LISTED = 3


def losses(before: ProjectState, after: ProjectState) -> list[str]:
    """A sentence for each kind of thing that was replaced. What was only added is no loss."""
    found = [*_labels(before, after), *_behaviors(before, after), *_videos(before, after)]
    found += [*_reference(before, after), *_attributes(before, after)]
    return [f"Replaced {what}. Undo brings that back." for what in found]


def _labels(before: ProjectState, after: ProjectState) -> Iterator[str]:
    seconds: dict[str, float] = {}
    for tier in before.labelings.keys() & after.labelings.keys():
        old, new = before.labeling(tier).edits.takes, after.labeling(tier).edits.takes
        for key, take in after.takes:
            if key in old and old[key] != (edits := new.get(key, TakeEdits())):
                was, now = (Canvas(each, take.frames).behavior for each in (old[key], edits))
                if frames := np.count_nonzero((was != 0) & (was != now)):
                    seconds[take.name] = seconds.get(take.name, 0) + frames / take.fps
    if seconds:
        yield f"{sum(seconds.values()):.1f} s of your labels in {listed(list(seconds), MAX_LISTED)}"


def _behaviors(before: ProjectState, after: ProjectState) -> Iterator[str]:
    names = [
        old.name
        for tier, labeling in before.labelings.items()
        for key, old in labeling.edits.behaviors.items()
        if old.name and (new := after.labeling(tier).edits.behaviors.get(key))
        if old.color != new.color
        or old.key not in (None, new.key)
        or old.description not in ("", new.description)
    ]
    if names:
        yield f"the colour, key or description of {listed(names, MAX_LISTED)}"


def _videos(before: ProjectState, after: ProjectState) -> Iterator[str]:
    for take, old in before.videos.items():
        new = after.videos.get(take, old)
        if old.path != new.path and old.found:
            yield f"{old.path.name} by {new.path.name} as the video of {take}"
        if old.offset not in (0, new.offset):
            yield f"the offset of {take}'s video, {old.offset:g} s, by {new.offset:g} s"


def _reference(before: ProjectState, after: ProjectState) -> Iterator[str]:
    if before.reference is None or after.reference is None or before.reference is after.reference:
        return
    old, new = (
        table[table["label"] != ""][["recording", "start_frame", "end_frame", "label"]]
        for table in (before.reference, after.reference)
    )
    rows = old.merge(new, how="left", indicator=True)
    is_lost = (rows["_merge"] == "left_only") & rows["recording"].isin(after.timeline.names)
    if takes := list(rows["recording"][is_lost].unique()):
        yield f"the reference labels of {listed(takes, MAX_LISTED)}"


def _attributes(before: ProjectState, after: ProjectState) -> Iterator[str]:
    old, new = before.shared.attributes, after.shared.attributes
    takes = [
        take.name
        for key, take in after.takes
        if not old.get(key, {}).items() <= new.get(key, {}).items()
    ]
    if takes:
        yield f"attributes of {listed(takes, MAX_LISTED)}"
