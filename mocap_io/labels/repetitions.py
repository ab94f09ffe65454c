"""Repetitions and cycles as a tier, which is how files that have no place for them hold them."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mocap_io.labels.annotations import Annotations, tier_column
from mocap_io.labels.conventions import MAIN_TIER
from mocap_io.labels.table import COLUMNS

_TIER = "repetitions"
_LABEL = r"^(?:Repetition|Cycle of (?P<event>.+?))(?P<found> \(found\))?$"


def tier_and_label(rows: pd.DataFrame) -> pd.DataFrame:
    """The `tier` and `label` that stand for rows with a `tier`, an `event` and `found`."""
    label = ("Cycle of " + rows["event"].astype(str)).mask(rows["event"] == "", "Repetition")
    label += np.where(rows["found"], " (found)", "")
    return pd.DataFrame(
        {"tier": (rows["tier"].astype(str) + f" {_TIER}").str.strip(), "label": label}
    )


def with_repetitions_as_tiers(annotations: Annotations) -> Annotations:
    """With a further tier for the repetitions of each."""
    if (rows := annotations.repetitions).empty:
        return annotations
    segments = annotations.segments.assign(tier=tier_column(annotations.segments))
    added = rows[list(COLUMNS)].assign(**tier_and_label(rows))
    return replace(annotations, segments=pd.concat([segments, added], ignore_index=True))


def with_repetitions_apart(annotations: Annotations) -> Annotations:
    """With such tiers taken out of the segments again."""
    segments, tiers = annotations.segments, tier_column(annotations.segments)
    rows = segments[tiers.str.endswith(_TIER) & (segments["label"] != "")]
    if rows.empty:
        return annotations
    parts = rows["label"].str.extract(_LABEL)
    is_ours = rows["label"].str.match(_LABEL).groupby(rows["tier"]).transform("all")
    rows = rows.assign(event=parts["event"].fillna(""), found=parts["found"].notna())[is_ours]
    names = set(rows["tier"])
    segments = segments[~tiers.isin(names)].reset_index(drop=True)
    ethogram = [entry for entry in annotations.ethogram if entry.tier not in names]
    if names and set(segments["tier"]) <= {
        "",
        MAIN_TIER,
    }:  # it was named only to tell it from these
        segments = segments.drop(columns="tier")
        ethogram = [e._replace(tier="") if e.tier == MAIN_TIER else e for e in ethogram]
    rows = rows.assign(tier=rows["tier"].str.removesuffix(_TIER).str.strip())
    return replace(annotations, segments=segments, ethogram=tuple(ethogram), repetitions=rows)
