"""Edits of the labels, as the browser asks for them.

The browser counts frames from 0 and gives a stretch as `start` and the `stop` after it; a project
counts from 1 and includes both ends.
"""

from dataclasses import dataclass
from typing import Any

from app.session.session import Session
from app.session.times import frame_at
from mocap_io.errors import InputError


@dataclass
class Corrections:
    """How many corrections one tab has made, and the tier of the last one."""

    count: int = 0
    tier: str = ""


def corrected(session: Session) -> None:
    """Note that the current tier's examples have changed, so that the page propagates them."""
    if len(session.labels.examples):
        corrections = session.part(Corrections)
        corrections.count += 1
        corrections.tier = session.labels.tier_name


def move_boundary(session: Session, take: str, start: int, to: int) -> None:
    """Make the segment that begins at frame `start` of `take` begin at frame `to`."""
    session.labels.move_boundary(take, start + 1, to + 1)
    corrected(session)


def retime_boundary(
    session: Session, take: str, start: int, time: str, is_end: bool = False
) -> None:
    """As `move_boundary`, to a typed `time`, which must lie within the two segments.

    A frame's number is that of the first frame after the boundary or, if `is_end`, the last before.
    """
    labels = session.labels
    recording = labels.recording(take)
    if not 0 < start < recording.frames:
        raise InputError(f"That is where {take} begins or ends, so it cannot be moved.")
    to = frame_at(recording, time, is_end=is_end)
    before, after = labels.segment_at(take, start), labels.segment_at(take, start + 1)
    if not before.start_frame <= to < after.end_frame:
        raise InputError(
            f"This boundary must stay between {before.start_s:.3f} s and {after.end_s:.3f} s, "
            "within the segments that it parts."
        )
    move_boundary(session, take, start, to)


def split(session: Session, take: str, frame: int) -> None:
    """Begin a new segment at `frame` of `take`."""
    session.labels.split(take, frame + 1)


def relabel(session: Session, take: str, start: int, stop: int, behavior: int | str) -> None:
    """Give a stretch of `take` a `behavior`: an id, or a name, which is new if it is unknown."""
    session.labels.relabel(take, start + 1, stop, behavior)
    corrected(session)


def decide(
    session: Session,
    behavior: int | str,
    accepted: list[dict[str, Any]],
    rejected: list[dict[str, Any]],
) -> bool:
    """Say of several stretches whether they are a `behavior`, as one step of undo.

    Frames that the person has set stay as they are. Returns whether anything changed.

    Args:
        behavior: as for `Project.accept`.
        accepted, rejected: stretches, each with take, start and stop.
    """
    labels, version = session.labels, session.project.version
    yes, no = (
        [(s["take"], s["start"] + 1, s["stop"]) for s in own] for own in (accepted, rejected)
    )
    with labels.grouped_edits(f"{'Accept' if yes else 'Reject'} similar stretches"):
        for stretch in no:
            labels.reject(*stretch, behavior)
        labels.accept(yes, behavior)
    if has_changed := session.project.version != version:
        corrected(session)
    return has_changed


def name_moments(
    session: Session, stretches: list[tuple[str, int, int]], behavior: int | str, overwrite: bool
) -> float:
    """Give each (take, start, stop) a `behavior`, as one step of undo.

    Returns:
        Unless `overwrite` is true, the seconds that were left as the person had set them.
    """
    if not stretches:
        raise InputError("Select some moments first.")
    labels, ends = session.labels, [(take, start + 1, stop) for take, start, stop in stretches]
    kept = sum((stop - start) / labels.recording(take).fps for take, start, stop in stretches)
    with labels.grouped_edits("Label the selected moments"):
        if overwrite:
            for stretch in ends:
                labels.relabel(*stretch, behavior)
        else:
            kept -= labels.accept(ends, behavior)
    corrected(session)
    return 0.0 if overwrite else round(kept, 3)


def mark_complete(session: Session, stretches: list[dict[str, Any]], complete: bool) -> None:
    """Say whether `stretches`, each with take, start and stop, are completely labelled."""
    labels = session.labels
    with labels.grouped_edits(f"Mark as {'' if complete else 'not '}completely labelled"):
        for each in stretches:
            labels.mark_complete(each["take"], each["start"] + 1, each["stop"], complete=complete)
    corrected(session)


def ignore(session: Session, take: str, start: int, stop: int) -> None:
    """Mark a stretch of `take` as not of interest."""
    session.labels.ignore(take, start + 1, stop)
    corrected(session)


def confirm(session: Session, take: str, start: int, stop: int, confirmed: bool) -> None:
    """Set whether the labels of a stretch of `take` are `confirmed`."""
    session.labels.confirm(take, start + 1, stop, confirmed)
    corrected(session)


def rename(session: Session, behavior: int, name: str) -> None:
    """Give `behavior` a `name`. Another behaviour's name merges the two."""
    if session.labels.rename(behavior, name) != behavior:
        corrected(session)


def merge(session: Session, behavior: int, into: int) -> None:
    """Merge `behavior` with the behaviour `into`."""
    session.labels.merge([into, behavior])
    corrected(session)


def remove_behavior(session: Session, behavior: int) -> None:
    """Drop the name of `behavior`, and the labels that were given with it."""
    session.labels.remove_behavior(behavior)
    corrected(session)
