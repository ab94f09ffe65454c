"""Taking in all that a label file carries: tiers, segments, events, comments and the rest."""

from pathlib import Path

import pandas as pd

from engine.discovery.default_labels import number_in
from engine.export.labeled_takes import DEFAULT_TIER
from engine.project.editing import ethogram, events, repetitions, segments, tiers, videos
from engine.project.editing.attributes import set_attributes
from engine.project.editing.transaction import Transaction, clean_name, clean_text
from engine.project.state.contents import VIDEO_SUFFIXES
from engine.project.state.history import NO_TIER, Change
from engine.project.state.project_state import ProjectState
from mocap_io.errors import InputError
from mocap_io.labels import Annotations
from mocap_io.labels.guesses import with_found_read
from mocap_io.utils.names import listed

BODY_PARTS = ("arms", "legs", "trunk")


def with_annotations(
    state: ProjectState, tier: int, annotations: Annotations, confirmed: bool, complete: bool
) -> tuple[ProjectState, list[str]]:
    """Import annotations, in several steps of the history.

    Args:
        tier: the id of the tier that gets what names no tier.
        confirmed: whether the segments are confirmed.
        complete: whether the takes of each tier that has labels are completely labelled.

    Returns:
        The state after it, and notes on what was left out.
    """
    takes = set(state.timeline.names)
    tables = (annotations.segments, annotations.events, annotations.comments)
    mentioned = dict.fromkeys(name for table in tables for name in table["recording"].unique())
    if mentioned and takes.isdisjoint(mentioned):
        raise InputError(
            "These labels are for none of the project's takes; check the recording column."
        )
    others = [name for name in mentioned if name not in takes]
    notes = [f"{listed(others)}: not in the project, so left out."] if others else []

    state, ids = _with_tiers(state, tier, annotations)
    for name in annotations.tiers:
        entries = [e for e in annotations.ethogram if e.tier == name and not e.is_point]
        table = _of_takes(annotations.of_tier(name), takes)
        transaction = Transaction(state.labeling(ids[name]))
        for label in filter(number_in, table["label"].unique()):
            transaction.named(label)  # before a new name can take its number
        ethogram.import_entries(transaction, entries)
        if (table["label"] != "").any():
            segments.import_labels(transaction, table, confirmed, complete)
        state = state.after(transaction.change())
    state = _with_events(state, annotations, {**ids, "": NO_TIER})
    state = repetitions.imported(state, tier, _of_takes(annotations.repetitions, takes))
    attributes = {take: row for take, row in annotations.attributes.items() if take in takes}
    state = state.after(set_attributes(state, attributes))

    for take, media in annotations.media.items():
        if take not in takes or (take in state.videos and state.videos[take].found):
            continue
        path = Path(media.path.replace("\\", "/"))  # the file may have been written on Windows
        if path.suffix.lower() in VIDEO_SUFFIXES:
            is_set = take in state.videos and state.videos[take].offset
            state = videos.set_video(state, take, path, None if is_set else media.offset)
        else:
            notes.append(f"{path.name} is not a video, so {take} does not link to it.")
    return state, notes


def _with_tiers(
    state: ProjectState, own: int, annotations: Annotations
) -> tuple[ProjectState, dict[str, int]]:
    """Find or make a tier for each name. A lone tier goes into a project's lone tier."""
    names = annotations.tiers
    if len(state.labelings) == 1 and names and "" not in names:
        labeling, present = state.labeling(own), state.tier_name(own)
        is_unused = present == DEFAULT_TIER and not labeling.behaviors
        if is_unused and present not in names:
            state = tiers.rename(state, present, names[0])
        elif len(names) == 1:
            return state, dict.fromkeys(annotations.tiers, own)
    ids = dict.fromkeys(annotations.tiers, own)
    for name in filter(None, names):
        if clean_name(name) not in (tier.name for tier in state.shared.tiers.values()):
            is_part = name in BODY_PARTS
            state = tiers.add(state, name, name if is_part else None, manual=not is_part)
        ids[name] = state.tier_id(clean_name(name))
    return state, ids


def _with_events(state: ProjectState, given: Annotations, ids: dict[str, int]) -> ProjectState:
    """Add the events, their kinds and the comments that the project does not have already."""
    takes = set(state.timeline.names)
    ids = {tier.name: key for key, tier in state.shared.tiers.items()} | ids
    new_events = [
        events.new_event(
            state, r.recording, r.frame, r.label, r.comment, ids.get(r.tier, NO_TIER)
        )._replace(confidence=r.confidence if r.found else None)
        for r in _of_takes(with_found_read(given.events), takes).itertuples()
    ]
    new_comments = [
        events.new_comment(
            state, r.recording, r.start_frame, r.end_frame, r.text, ids.get(r.tier, NO_TIER)
        )
        for r in _of_takes(given.comments, takes).itertuples()
        if clean_text(r.text)
    ]
    present = state.shared.events.values()
    own, every = {e[:4] for e in present if not e.is_found}, {e[:3] for e in present}
    new_events = [e for e in new_events if not (e[:3] in every if e.is_found else e[:4] in own)]
    state = state.after(events.add_events(state, new_events))
    known = {comment[:-1] for comment in state.shared.comments.values()}
    new_comments = [comment for comment in new_comments if comment[:-1] not in known]
    state = state.after(events.add_comments(state, new_comments))

    kinds = {}
    for entry in given.ethogram:
        if entry.is_point and (name := clean_name(entry.name)):
            color = entry.color and ethogram.checked_color(entry.color)
            text, key = clean_text(entry.description), clean_name(entry.key)
            kinds[name] = entry._replace(name=name, color=color, description=text, key=key, tier="")
    kinds = {name: e for name, e in kinds.items() if state.shared.event_types.get(name) != e}
    return state.after(Change("Import kinds of event", event_types=kinds) if kinds else None)


def _of_takes(table: pd.DataFrame, takes: set[str]) -> pd.DataFrame:
    return table[table["recording"].isin(takes)]
