"""Bouts, what each take holds of each behaviour, and transitions."""

import numpy as np
import pandas as pd

from engine.statistics.source import Attributes, Source, attributes_of, labels_in, segments_of
from mocap_io.utils.run_length import run_starts

# The columns of `per_take`, and what an axis or a menu calls them.
MEASURES = {
    "seconds": "Time (s)",
    "share": "Share of the take",
    "bouts": "Bouts",
    "bouts_per_minute": "Bouts a minute",
    "mean_bout_s": "Mean bout (s)",
    "median_bout_s": "Median bout (s)",
    "longest_bout_s": "Longest bout (s)",
    "latency_s": "Latency (s)",
}


def bouts(source: Source) -> pd.DataFrame:
    """Find the bouts: unbroken stretches of one behaviour.

    Args:
        source: a project, a tier, a fit or a label table.

    Returns:
        A label table with a further column, `seconds`. Touching segments of one behaviour are
        one bout, and frames with no label end it. In a project, where they touch only if a person
        split them, they stay apart; and there is also `guessed`, the share that no person set.
    """
    rows = segments_of(source)
    return _joined(rows, keeps_splits="checked" in rows)


def _joined(rows: pd.DataFrame, keeps_splits: bool = False) -> pd.DataFrame:
    rows = rows[rows["label"] != ""]
    takes, labels = rows["recording"].to_numpy(), rows["label"].to_numpy()
    first = run_starts(takes, labels, breaks=~_touches_previous(rows) | keeps_splits)
    last = np.append(first, len(rows))[1:] - 1
    table = rows.iloc[first].assign(
        end_frame=rows["end_frame"].to_numpy()[last], end_s=rows["end_s"].to_numpy()[last]
    )
    table = table[["recording", "start_frame", "end_frame", "start_s", "end_s", "label"]]
    table = table.assign(seconds=table["end_s"] - table["start_s"]).reset_index(drop=True)
    if "checked" in rows:
        guessed = ((rows["end_s"] - rows["start_s"]) * (1 - rows["checked"])).to_numpy(float)
        table["guessed"] = (np.add.reduceat(guessed, first) / table["seconds"]).round(6)
    return table


def per_take(source: Source, *, attributes: Attributes | None = None) -> pd.DataFrame:
    """Measure each behaviour in each take.

    Args:
        source: a project, a tier, a fit or a label table. A take in a label table is taken to
            end with its last row.
        attributes: a DataFrame indexed by take, or `{take: {name: value}}`, in place of a
            project's own.

    Returns:
        A row for each take and behaviour: `recording`, the take's attributes, `label`, and the
        `MEASURES`. Where a behaviour never occurs, its bout lengths and latency are NaN. For a
        project there is also `guessed`, the share of the behaviour's time that no person set.
    """
    segments = segments_of(source)
    lengths = segments.groupby("recording", sort=False)["end_s"].max()
    keys = ["recording", "label"]
    found = bouts(segments)
    table = found.groupby(keys).agg(
        seconds=("seconds", "sum"),
        bouts=("seconds", "size"),
        mean_bout_s=("seconds", "mean"),
        median_bout_s=("seconds", "median"),
        longest_bout_s=("seconds", "max"),
        latency_s=("start_s", "min"),
    )  # fmt: skip
    if "guessed" in found:
        guessed = found.assign(part=found["guessed"] * found["seconds"]).groupby(keys)["part"]
        table["guessed"] = (guessed.sum() / table["seconds"]).round(6)
    every_pair = pd.MultiIndex.from_product([lengths.index, labels_in(segments)], names=keys)
    table = table.reindex(every_pair).fillna({"seconds": 0, "bouts": 0}).reset_index()
    length = lengths.reindex(table["recording"]).to_numpy(float)
    table = table.astype({"bouts": int}).assign(
        share=table["seconds"] / length, bouts_per_minute=60 * table["bouts"] / length
    )
    extra = attributes_of(source, lengths.index.tolist(), attributes)
    extra = extra.rename(columns=lambda name: f"attribute_{name}" if name in table else name)
    columns = ["recording", *extra, "label", *MEASURES, *found.columns.intersection(["guessed"])]
    return table.join(extra, on="recording")[columns]


def transition_counts(source: Source, *, across_unlabeled: bool = False) -> pd.DataFrame:
    """Count how often each behaviour follows each other one.

    Args:
        source: a project, a tier, a fit or a label table.
        across_unlabeled: also count bouts that have frames with no label between them. A
            behaviour can then follow itself.

    Returns:
        `recording`, `from_label`, `to_label` and `count`, with a row for each transition that
        occurs in a take.
    """
    rows = _joined(segments_of(source))
    follows = rows["recording"] == rows["recording"].shift()
    if not across_unlabeled:
        follows &= _touches_previous(rows)
    pairs = rows.assign(from_label=rows["label"].shift(), to_label=rows["label"])[follows]
    counts = pairs.groupby(["recording", "from_label", "to_label"], sort=False).size()
    return counts.reset_index(name="count")


def _touches_previous(rows: pd.DataFrame) -> np.ndarray:
    return (rows["start_frame"] <= rows["end_frame"].shift() + 1).to_numpy(bool)
