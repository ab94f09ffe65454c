"""Cross-validation of point events: learn without some of a person's marks, and test on those."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from engine.evaluation.events import EVENT_SECONDS, compare_events
from engine.evaluation.figures import with_intervals
from engine.evaluation.folds import plan_folds
from engine.evaluation.tallies import Resampler, ratio
from engine.evaluation.validation import Progress
from mocap_io.recording import Recording

MIN_MARKS = 4
NOTE = (
    f"A found event matches a mark within {EVENT_SECONDS:g} s. Their precision holds only if every"
    " event between a take's first and last mark of that name is marked."
)

# From marks, which have `recording`, `frame` and `label`, to a function that gives a take's.
TeachEvents = Callable[[pd.DataFrame], Callable[[Recording], pd.DataFrame]]


def cross_validate_events(
    takes: Sequence[Recording],
    marks: pd.DataFrame,
    teach: TeachEvents,
    performers: pd.Series | None,
    folds: int,
    seed: int,
    progress: Progress,
) -> pd.DataFrame:
    """Return the `events` of a `Validation`; no rows if there are under `MIN_MARKS` marks."""
    if len(marks) < MIN_MARKS:
        return pd.DataFrame()
    by_name = {take.name: take for take in takes}
    counts = marks["recording"].value_counts().reindex(by_name, fill_value=0).to_numpy(float)
    if plan := plan_folds(takes, counts, performers, folds, seed):
        names = [takes[piece.take].name for piece in plan.pieces]
        turns = marks["recording"].map(dict(zip(names, plan.folds, strict=True)))
    else:  # one take, which is cut by time
        turns = (marks["frame"].rank(method="min") - 1) * folds // len(marks)
    parts = []
    for done, (_, tested) in enumerate(marks.groupby(turns)):
        progress(done, turns.nunique())
        find = teach(marks.drop(tested.index)) if len(tested) < len(marks) else lambda _: marks[:0]
        for name, own in tested.groupby("recording"):
            found = _among(find(by_name[name]), own, EVENT_SECONDS * by_name[name].fps)
            parts.append(compare_events(own, found, {name: by_name[name].fps}, EVENT_SECONDS))
    labels = sorted(marks["label"].unique())
    sums = np.array([p.set_index("label").iloc[:, 1:].reindex(labels, fill_value=0) for p in parts])
    marked, found, matched, offset, distance = range(5)
    resampler = Resampler(len(parts), seed)

    def quotient(top: int, bottom: int) -> np.ndarray:
        return resampler.estimate(lambda s: ratio(s[..., top], s[..., bottom]), sums.astype(float))

    figures = {
        "recall": quotient(matched, marked),
        "precision": quotient(matched, found),
        "error_s": quotient(distance, matched),
        "bias_s": quotient(offset, matched),
    }
    totals = dict(zip(("marked", "found", "matched"), sums.sum(axis=0).T.astype(int), strict=False))
    return pd.DataFrame({"label": labels} | totals | with_intervals(figures))


def _among(found: pd.DataFrame, marks: pd.DataFrame, reach: float) -> pd.DataFrame:
    """The found events from the first mark of their name to its last; elsewhere nobody looked."""
    frames = marks.groupby("label")["frame"]
    first, last = (found["label"].map(ends).astype(float) for ends in (frames.min(), frames.max()))
    return found[found["frame"].between(first - reach, last + reach)]
