"""All that `apply` writes: tables that each take gives alone, and the files of them all."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from engine import statistics
from engine.export.labeled_takes import LabeledTakes
from engine.export.measures import usual_measures
from engine.export.statistics import table_csv
from mocap_io.labels.guesses import PERSON, PROGRAM, with_found_noted
from mocap_io.labels.writers.tables import events_csv, repetitions_csv, segments_csv

SEGMENTS = "segments"
DOUBTFUL = 0.5  # a confidence under which a found event counts as doubtful

Tables = dict[str, pd.DataFrame]  # by name, each with a `recording` column


def take_tables(labeled: LabeledTakes, is_full: bool) -> Tables:
    """The tables that need the takes' motion or the project. Those of other takes can be added."""

    def of_tiers(field: str) -> pd.DataFrame:
        return pd.concat(
            [getattr(tier, field).assign(tier=tier.name) for tier in labeled.tiers],
            ignore_index=True,
        )

    tables = {SEGMENTS: of_tiers("segments"), "events": labeled.events}
    tables |= {"repetitions": of_tiers("repetitions")}
    if is_full:
        tables |= {"sources": of_tiers("by_source"), **dict(usual_measures(labeled))}
    return tables


def result_files(
    tables: Tables, notes: Mapping[str, tuple[str, ...]], has_tiers: bool
) -> Iterator[tuple[str, bytes]]:
    """Yield the name and content of each file; of the plain ones only, without `sources`.

    Args:
        notes: by take name.
        has_tiers: whether the files need a column of tiers.
    """
    if not has_tiers:
        tables = {n: t.assign(tier="") if "tier" in t else t for n, t in tables.items()}
    tables = {name: table for name, table in tables.items() if len(table)}
    segments, sources = tables[SEGMENTS], tables.get("sources")
    more = () if sources is None else ("confidence", "checked")
    yield "segments.csv", segments_csv(segments, None, *more)
    if "events" in tables:
        yield "events.csv", events_csv(with_found_noted(tables["events"]))
    if "repetitions" in tables:
        yield "repetitions.csv", repetitions_csv(tables["repetitions"])
    if sources is None:
        return
    cases = [sources["checked"] > 0, (sources["label"] != "") | sources["ignored"]]
    sources = sources.assign(set_by=np.select(cases, [PERSON, PROGRAM], ""))
    yield "sources.csv", segments_csv(sources, None, "set_by", "confidence")
    tiers = {key: own for key, own in segments.groupby("tier", sort=False) if own["behavior"].any()}
    summaries = {"statistics": statistics.per_take, "bouts": statistics.bouts}
    for name, build in (summaries | {"transitions": statistics.transition_counts}).items():
        if parts := {key: build(own.drop(columns="tier")) for key, own in tiers.items()}:
            table = pd.concat(parts, names=["tier", None]).reset_index("tier", drop=not has_tiers)
            yield f"{name}.csv", table_csv(table)
    if measured := [name for name in tables if name.startswith("measures")]:
        yield from ((f"{name}.csv", table_csv(tables[name])) for name in measured)
        yield "definitions.csv", table_csv(statistics.definitions())
    yield "review.csv", table_csv(review(tables, notes))


def review(tables: Tables, notes: Mapping[str, tuple[str, ...]]) -> pd.DataFrame:
    """The takes, first those with the largest `doubt`, which is the share expected to be wrong.

    Unnamed motion counts as wrong in a tier that has names, and a gap counts for nothing.
    """
    rows = tables["sources"]
    seconds = rows["end_s"] - rows["start_s"]
    is_named = ~rows["label"].str.fullmatch(r"(behaviour \d+)?") | rows["ignored"]
    has_names = is_named.groupby(rows["tier"]).transform("any")
    is_unnamed = has_names & ~is_named & ~rows["gap"] & (rows["checked"] == 0)
    doubt = (1 - rows["confidence"]).mask(is_unnamed, 1).mask(rows["gap"], 0)
    parts = {"doubt": doubt, "unnamed": is_unnamed, "gaps": rows["gap"], "checked": rows["checked"]}
    takes = rows["recording"]
    table = pd.DataFrame(parts, dtype=float).mul(seconds, axis=0).groupby(takes).sum()
    table = table.div(seconds.groupby(takes).sum(), axis=0)
    worst = (doubt * seconds).groupby(takes).idxmax()
    table["look_at_s"] = worst.map(rows["start_s"]).where(table["doubt"] > 0)
    if "events" in tables:
        events = tables["events"]
        is_doubtful = events["found"] & (events["confidence"] < DOUBTFUL)
        counts = is_doubtful.groupby(events["recording"]).sum()
        table["doubtful_events"] = counts.reindex(table.index, fill_value=0)
    table["notes"] = [" ".join(notes.get(name, ())) for name in table.index]
    ranks = table.columns.intersection(["doubt", "doubtful_events"]).tolist()
    return table.sort_values(ranks, ascending=False, kind="stable").reset_index()
