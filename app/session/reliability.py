"""Raters, their consensus and the spot check, for static/reliability/. Frames count from 0."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from app.session.session import Session
from engine.project import Project
from mocap_io.labels import Annotations, read_annotations
from mocap_io.utils.names import distinct


def add_raters(session: Session, files: Sequence[Path]) -> None:
    """Make a rater of each of these label `files`, or one of all if no two share a take."""
    project = session.project
    found = [(file.stem, read_annotations(file, project.recordings)) for file in files]
    takes = [
        take
        for _, each in found
        for take in {*each.segments["recording"], *each.events["recording"]}
    ]
    if len(files) > 1 and len(takes) == len(set(takes)):
        name = f"rater {len(project.raters) + 1}"
        found = [(name, read_annotations(files, project.recordings))]
    raters = [rater for name, each in found for rater in _raters_in(name, each, session.tier)]
    notes: list[str] = []
    with project.grouped_edits("Add raters"):
        for name, labels in raters:
            notes += session.labels.add_rater(distinct([*project.tiers, name])[-1], labels)
    if project.consensus_tier:
        notes.append("The consensus keeps what it has. To start afresh, remove its tier.")
    for note in notes:
        session.notify(note, "warning")


def _raters_in(name: str, found: Annotations, own_tier: str) -> list[tuple[str, Annotations]]:
    """A file with several tiers, none of them ours, has a tier for each rater."""
    tiers = [tier for tier in found.tiers if len(found.of_tier(tier))]
    if len(tiers) < 2 or own_tier in tiers:
        return [(name, found)]
    events = found.events
    return [
        (tier or name, Annotations(found.of_tier(tier), events[events["tier"] == tier]))
        for tier in tiers
    ]


def program_tier(session: Session) -> Project | None:
    """The tier whose labels are the program's: the current one, or the first that can be."""
    tiers = [session.labels, *map(session.project.tier, session.project.tiers)]
    return next((tier for tier in tiers if not tier.manual), None)


def start_consensus(session: Session, tolerance: float, shared_only: bool) -> dict[str, Any]:
    """Begin or go on with the consensus, and list the raters and their open disagreements."""
    project = session.project
    table = project.start_consensus(tolerance, shared_only=shared_only)
    session.choose_tier(project.consensus_tier)
    rows = table[["recording", "start_frame", "end_frame", "labels"]].itertuples(index=False)
    disputes = [
        {"take": take, "start": start - 1, "stop": end, "labels": labels}
        for take, start, end, labels in rows
    ]
    return {"raters": project.raters, "disputes": disputes}


def settle(session: Session, take: str, start: int, stop: int, label: str) -> None:
    """Give a stretch a `label` in the consensus."""
    session.project.settle(take, start + 1, stop, label)


def spot_check(session: Session) -> dict[str, Any]:
    """The current tier's result so far, and the next moment, without its label."""
    result = session.labels.spot_check(1)
    moments = [{"take": r.recording, "frame": r.frame - 1} for r in result.questions.itertuples()]
    return {"answered": result.answered, "text": str(result), "next": next(iter(moments), None)}


def answer_spot_check(session: Session, take: str, frame: int, label: str | None) -> dict[str, Any]:
    """Record an answer, and go on as `spot_check`."""
    session.labels.answer_spot_check(take, frame + 1, label)
    return spot_check(session)
