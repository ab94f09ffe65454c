"""Topics about the reference labels, which are drawn under the bars."""

from typing import Any

import numpy as np
import pandas as pd

from app.session.session import Session
from engine.evaluation.matching import match_labels
from engine.project import Project
from mocap_io.utils.arrays import Ints

MATCHED_FRAMES = 20_000  # enough to pair reference labels with behaviours, for their colours


def reference_rows(session: Session) -> bytes:
    """Four int32 for each reference label: take, start, stop, and its place in `reference`."""
    return _rows(session.labels)[0].astype("<i4").tobytes()


def reference(session: Session) -> dict[str, Any] | None:
    """The reference's names, the behaviour paired with each, and how far the labels are off."""
    labels = session.labels
    if labels.reference is None:
        return None
    rows, names = _rows(labels)
    scores = labels.score() if len(rows) else None
    partners = _partners(labels, rows) if scores else {}
    return {
        "labels": [{"name": name, "behavior": partners.get(at)} for at, name in enumerate(names)],
        "hamming": scores and scores.hamming,
    }


def _rows(labels: Project) -> tuple[Ints, list[str]]:
    if (table := labels.reference) is None:
        return np.zeros((0, 4), int), []
    index = {take.name: at for at, take in enumerate(labels.recordings)}
    table = table[table["recording"].isin(index) & (table["label"] != "")]
    codes, names = pd.factorize(table["label"])
    takes = table["recording"].map(index).to_numpy(int)
    return np.column_stack([takes, table["start_frame"] - 1, table["end_frame"], codes]), [*names]


def _partners(labels: Project, rows: Ints) -> dict[int, int]:
    """For each reference label, the behaviour that the Hamming distance pairs it with."""
    segments = labels.segments
    offsets = np.cumsum([0, *(take.frames for take in labels.recordings)])
    takes, starts, stops, codes = rows.T
    stride = max(int((stops - starts).sum()) // MATCHED_FRAMES, 1)
    ends = np.cumsum(stops - starts)
    picks = np.arange(0, ends[-1], stride)
    row = np.searchsorted(ends, picks, side="right")
    frames = offsets[takes[row]] + stops[row] - (ends[row] - picks)
    lengths = (segments["end_frame"] - segments["start_frame"] + 1).to_numpy()
    found = segments["behavior"].to_numpy()[np.searchsorted(lengths.cumsum(), frames, side="right")]
    pairs = match_labels(found, codes[row])
    return {int(code): int(behavior) for behavior, code in pairs.items() if behavior}
