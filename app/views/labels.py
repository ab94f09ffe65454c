"""Topics about the labels. static/core/labels.js unpacks those that go as bytes."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd

from app.session.editing import Corrections
from app.session.results import Results
from app.session.session import Session
from engine.project import Project
from engine.timing.constants import DEFAULTS
from mocap_io.labels import gallery_clips
from mocap_io.labels.guesses import guess_note
from mocap_io.preprocess.body_parts import PART_LANDMARKS
from mocap_io.utils.arrays import Ints
from mocap_io.utils.run_length import run_starts

MAX_CLIPS = 24  # of one behaviour
MAX_DETAILED_TAKES = 200
DOUBT_LEVELS = 10
CHECKED = -1  # in place of a level of doubt, on frames that the person set


@dataclass
class TakesOnScreen:
    """The indices of the takes whose bars one tab shows, or is about to."""

    indices: tuple[int, ...] = tuple(range(24))


def show_takes(session: Session, takes: list[int]) -> None:
    """Send `details` for the takes with these indices from now on."""
    session.part(TakesOnScreen).indices = tuple(map(int, takes[:MAX_DETAILED_TAKES]))


def tiers(session: Session) -> list[dict[str, Any]]:
    """Each tier's name, the parts of the body that it is for, and whether it is filled by hand."""
    return [
        {
            "name": tier.tier_name,
            "parts": [tier.settings.channels] if _is_part(tier) else None,
            "manual": tier.manual,
        }
        for tier in _tiers(session)
    ]


def tier(session: Session) -> int:
    """The index of the current tier."""
    return session.project.tiers.index(session.labels.tier_name)


def behaviors(session: Session) -> list[dict[str, Any]]:
    """The current tier's behaviours."""
    return _behaviors(session.labels)


def tracks(session: Session) -> bytes:
    """Five int32 for each segment, take by take: start, stop, behaviour, confidence and flags."""
    return _tracks(session.labels)


def other_behaviors(session: Session) -> list[list[dict[str, Any]]]:
    """As `behaviors`, for each tier but the current one."""
    return [_behaviors(tier) for tier in _other_tiers(session)]


def other_tracks(session: Session) -> bytes:
    """As `tracks`, for each tier but the current one, end to end."""
    return b"".join(map(_tracks, _other_tiers(session)))


def details(session: Session) -> dict[int, dict[str, Any]]:
    """For each take on screen, its doubt and its fitted variants, as runs of (starts, values)."""
    labels = session.labels
    takes = labels.recordings
    offsets = np.cumsum([0, *(take.frames for take in takes)])
    fitted = {take.name: take for take in labels.segmentation.takes} if labels.segmentation else {}
    edges, confidence = labels.confidence_runs()
    examples = labels.examples
    owners = examples["recording"].to_numpy()
    spans = examples[["start_frame", "end_frame"]].to_numpy(int) - [1, 0]
    found = {}
    for index in session.part(TakesOnScreen).indices:
        if not 0 <= index < len(takes):
            continue
        take, own = takes[index], spans[owners == takes[index].name]
        first, end = np.searchsorted(edges, offsets[index : index + 2])
        starts = np.union1d(edges[first:end] - offsets[index], [0, *own[own < take.frames]])
        runs = np.searchsorted(edges, starts + offsets[index], side="right") - 1
        doubt = np.rint(DOUBT_LEVELS * (1 - np.nan_to_num(confidence[runs]))).astype(int)
        doubt[np.searchsorted(np.sort(own, axis=None), starts, side="right") % 2 == 1] = CHECKED
        steps = fitted.get(take.name)
        found[index] = {
            "doubt": _runs(starts, doubt),
            "variants": _runs(steps.edges[:-1], steps.variants) if steps else [[], []],
        }
    return found


def progress(session: Session) -> dict[str, float] | None:
    """The share of frames that the person set; None until there are any."""
    share = session.labels.checked_share
    return {"checked": share} if share else None


def guesses(session: Session) -> dict[str, Any]:
    """How much is guessed, whether results leave that out, and what to offer about it."""
    labels = session.labels
    segments = labels.segments
    own = segments[(segments["checked"] > 0) & (segments["behavior"] > 0)]
    return {
        "note": guess_note(segments),
        "noteOfAllTiers": guess_note(pd.concat(tier.segments for tier in _tiers(session))),
        "checkedOnly": session.part(Results).checked_only,
        "awaitsSpreading": labels.awaits_spreading,
        "overspread": labels.overspread,
        "labeledTakes": own["recording"].unique().tolist(),
    }


def complete(session: Session) -> list[dict[str, Any]]:
    """The stretches that are completely labelled."""
    rows = session.labels.complete[["recording", "start_frame", "end_frame"]].to_numpy().tolist()
    return [{"take": take, "start": start - 1, "stop": stop} for take, start, stop in rows]


def corrections(session: Session) -> dict[str, Any]:
    """How many corrections the tab has made. The browser propagates when that rises."""
    return asdict(session.part(Corrections))


def marks(session: Session) -> dict[str, Any]:
    """The point events and comments, and the kinds of event that the ethogram lists."""
    project = session.project
    events, comments = project.events, project.comments
    kinds = [entry for entry in project.ethogram if entry.is_point]
    facts = ("frame", "label", "comment", "found", "confidence")
    return {
        "events": [
            dict(zip(("id", "take", *facts), row, strict=True))
            for row in _rows(events.assign(frame=events["frame"] - 1), *facts)
        ],
        "doubtful": DEFAULTS.doubtful,
        "comments": [
            {"id": id_, "take": take, "start": start - 1, "stop": stop, "text": text}
            for id_, take, start, stop, text in _rows(comments, "start_frame", "end_frame", "text")
        ],
        "kinds": [{"name": kind.name, "color": kind.color, "key": kind.key} for kind in kinds],
    }


def grouping(session: Session) -> dict[str, Any] | None:
    """The tree of the fit's variants and where it is cut; None before a fit."""
    labels = session.labels
    if not (tree := labels.segmentation):
        return None
    variants = np.concatenate([np.zeros(0, int), *(take.variants for take in tree.takes)])
    sizes = np.bincount(variants[variants >= 0], minlength=tree.variant_count)
    return {
        "merges": tree.merges.tolist(),
        "heights": np.nan_to_num(tree.heights, posinf=0).round(4).tolist(),
        "shares": (sizes / max(sizes.sum(), 1)).round(4).tolist(),
        "behaviors": labels.variant_behaviors.tolist(),
        "range": labels.group_range,
        "count": labels.group_count,
        "suggested": tree.behavior_count,
    }


def clips(session: Session) -> dict[int, list[tuple[str, int, int, int]]]:
    """For each behaviour, (take, start, stop, variant) to replay: each take's longest first."""
    segments = session.labels.segments
    found = gallery_clips(segments)
    brief = segments[(segments["behavior"] > 0) & ~segments["behavior"].isin(found["behavior"])]
    longest_first = (brief["start_s"] - brief["end_s"]).argsort(kind="stable")
    found = pd.concat([found, brief.iloc[longest_first]], ignore_index=True)
    turns = found.groupby(["behavior", "recording"]).cumcount()
    found = found.loc[turns.sort_values(kind="stable").index].groupby("behavior").head(MAX_CLIPS)
    by_behavior: dict[int, list[tuple[str, int, int, int]]] = {}
    for row in found.to_dict("records"):
        clip = row["recording"], row["start_frame"] - 1, row["end_frame"], row["variant"]
        by_behavior.setdefault(row["behavior"], []).append(clip)
    return by_behavior


def _tiers(session: Session) -> list[Project]:
    return [session.project.tier(name) for name in session.project.tiers]


def _other_tiers(session: Session) -> list[Project]:
    return [tier for tier in _tiers(session) if tier.tier_name != session.labels.tier_name]


def _is_part(tier: Project) -> bool:
    return not tier.manual and tier.settings.channels in PART_LANDMARKS


def _behaviors(labels: Project) -> list[dict[str, Any]]:
    return [
        {
            "id": behavior.id,
            "name": behavior.label,
            "isNamed": bool(behavior.name),
            "color": behavior.color,
            "key": behavior.key,
            "description": behavior.description,
            "share": round(behavior.share, 4),
            "seconds": round(behavior.seconds, 1),
            "variants": behavior.variants,
        }
        for behavior in labels.behaviors
    ]


def _tracks(labels: Project) -> bytes:
    rows = labels.segments
    facts = [rows[name] for name in ("confirmed", "edited", "gap", "ignored", "propagated")]
    flags = np.column_stack([*facts, rows["checked"] >= 1, rows["checked"] > 0]) @ 2 ** np.arange(7)
    ends = rows["start_frame"].to_numpy() - 1, rows["end_frame"]
    columns = [*ends, rows["behavior"], rows["confidence"].to_numpy(float) * 1000, flags]
    return np.column_stack(columns).astype("<i4").tobytes()


def _runs(starts: Ints, values: Ints) -> list[list[int]]:
    first = run_starts(values)
    return [starts[first].tolist(), values[first].tolist()]


def _rows(table: pd.DataFrame, *columns: str) -> list[tuple[Any, ...]]:
    return list(zip(*(table[name].tolist() for name in ("id", "recording", *columns)), strict=True))
