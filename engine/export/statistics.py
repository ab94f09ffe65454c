"""The statistics of every tier as CSV files."""

from collections.abc import Callable, Iterator

import pandas as pd

from engine.export.labeled_takes import LabeledTakes
from engine.statistics import bouts, compare_groups, per_take, transition_counts
from engine.statistics.groups import grouping_attributes
from mocap_io.errors import InputError
from mocap_io.labels.guesses import guess_note
from mocap_io.text.cells import as_cell

COMPARED_MEASURES = ("share", "bouts_per_minute", "mean_bout_s", "latency_s")


def statistics_files(labeled: LabeledTakes) -> Iterator[tuple[str, bytes]]:
    """Yield the name and content of each table. Comparisons need an attribute to group by."""
    tiers = [tier for tier in labeled.tiers if tier.segments["behavior"].any()]
    if not tiers:
        raise InputError("There are no behaviours to measure yet; run a fit or label some takes.")
    attributes = labeled.attributes.rename(columns={"tier": "attribute_tier"})
    tables: dict[str, Callable[[pd.DataFrame], pd.DataFrame]] = {
        "statistics": lambda segments: per_take(segments, attributes=attributes),
        "bouts": bouts,
        "transitions": transition_counts,
    }
    if grouping_attributes(attributes):
        tables["comparisons"] = lambda segments: _comparisons(segments, attributes)
    for name, build in tables.items():
        table = pd.concat({tier.name: build(tier.segments) for tier in tiers}, names=["tier", None])
        yield f"{name}.csv", table_csv(table.reset_index("tier", drop=len(labeled.tiers) == 1))


def table_csv(table: pd.DataFrame) -> bytes:
    """Return a table as CSV, with text that no spreadsheet takes for a formula."""
    table = table.round(6).replace(-0.0, 0.0)
    cells = table.map(lambda value: as_cell(value) if isinstance(value, str) else value)
    text = cells.rename(columns=as_cell).to_csv(index=False, lineterminator="\n")
    return text.encode(errors="replace")


def _comparisons(segments: pd.DataFrame, attributes: pd.DataFrame) -> pd.DataFrame:
    parts, guesses = [], guess_note(segments)
    for by in grouping_attributes(attributes):
        for measure in COMPARED_MEASURES:
            table = compare_groups(segments, by, measure, attributes=attributes)
            table.insert(0, "attribute", by)
            parts.append(table.assign(note=" ".join([*table.attrs["notes"], guesses]).strip()))
    return pd.concat(parts, ignore_index=True)
