"""Labelled takes as the `Annotations` that label files are written from."""

import numpy as np
import pandas as pd

from engine.export.labeled_takes import DEFAULT_TIER, LabeledTakes, LabeledTier
from mocap_io.labels import COLUMNS, Annotations, EthogramEntry, Media
from mocap_io.labels.guesses import PERSON, PROGRAM, with_found_noted


def annotations_of(
    labeled: LabeledTakes, names_lone_tier: bool = False, by_source: bool = False
) -> Annotations:
    """All that label files can carry.

    Args:
        names_lone_tier: whether a single tier that the user named keeps that name. Otherwise its
            files are those of a project with no tiers.
        by_source: whether segments are divided by who set them, and say so in `set_by`.
    """
    names = _file_names(labeled, names_lone_tier)
    tables = [
        _with_set_by(tier.by_source) if by_source else tier.segments[[*COLUMNS, "checked"]]
        for tier in labeled.tiers
    ]
    if any(names.values()):
        tables = [table.assign(tier=name) for table, name in zip(tables, names, strict=True)]
    events, comments = (
        table.drop(columns="id", errors="ignore").assign(tier=table["tier"].replace(names))
        for table in (with_found_noted(labeled.events), labeled.comments)
    )
    attributes = {
        take: {name: value for name, value in row.items() if value}
        for take, row in labeled.attributes.to_dict("index").items()
    }
    return Annotations(
        segments=pd.concat(tables, ignore_index=True),
        events=events,
        comments=comments,
        ethogram=ethogram_of(labeled, names_lone_tier=names_lone_tier),
        media={take: Media(str(path), offset) for take, (path, offset) in labeled.videos.items()},
        attributes={take: row for take, row in attributes.items() if row},
        repetitions=pd.concat(
            (_beyond_segments(tier).assign(tier=names[tier.name]) for tier in labeled.tiers),
            ignore_index=True,
        ),
    )


def _beyond_segments(tier: LabeledTier) -> pd.DataFrame:
    """A tier's repetitions, unless all are pieces of split bouts, which its segments show."""
    rows, place = tier.repetitions, ["recording", "start_frame", "end_frame"]
    if rows.empty or rows["found"].any() or len(rows.merge(tier.segments, on=place)) < len(rows):
        return rows
    return rows[:0]


def ethogram_of(
    labeled: LabeledTakes, *, named_only: bool = False, names_lone_tier: bool = False
) -> tuple[EthogramEntry, ...]:
    """An entry for each behaviour, or each with a name, and then for each kind of point event."""
    tiers = _file_names(labeled, names_lone_tier)
    states = [
        EthogramEntry(
            each.label, each.color, each.description, each.key, tiers[tier.name]
        )._replace(shortest_bout_s=each.shortest_bout_s, shortest_break_s=each.shortest_break_s)
        for tier in labeled.tiers
        for each in tier.behaviors.values()
        if each.name or not named_only
    ]
    points = {label: EthogramEntry(label, is_point=True) for label in labeled.events["label"]}
    points |= {entry.name: entry for entry in labeled.event_types}
    return (*states, *points.values())


def _with_set_by(rows: pd.DataFrame) -> pd.DataFrame:
    cases = [rows["checked"] > 0, (rows["label"] != "") | rows["ignored"]]
    return rows[list(COLUMNS)].assign(set_by=np.select(cases, [PERSON, PROGRAM], ""))


def _file_names(labeled: LabeledTakes, names_lone_tier: bool) -> dict[str, str]:
    """For each tier, what files call it."""
    first, *others = names = [tier.name for tier in labeled.tiers]
    is_named = others or (names_lone_tier and first != DEFAULT_TIER)
    return {name: name if is_named else "" for name in names}
