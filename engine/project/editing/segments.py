"""Edits to stretches of a take, in frames from 1 with both ends. Each fills in a transaction."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from engine.discovery.default_labels import label_of, number_in
from engine.export.labeled_takes import Segment
from engine.frames import GAP, IGNORED
from engine.project.editing.transaction import Transaction, means_no_label
from engine.project.state.edit_log import Rejection
from engine.project.state.runs import covered
from mocap_io.errors import InputError
from mocap_io.labels.conventions import NOT_OF_INTEREST

Stretch = tuple[str, int, int]  # a take's name, and the first and the last frame


def relabel(
    transaction: Transaction, take: str, start: int, end: int, behavior: int | str | None
) -> int:
    """Give frames a behaviour, by id or name, or a new unnamed one. Returns its id."""
    _check_range(transaction, take, start, end)
    key = transaction.create() if behavior is None else _id_of(transaction, behavior)
    _paint(transaction, take, start, end, key)
    transaction.description = f"Relabel {_place(take, start, end)}"
    return key


def ignore(transaction: Transaction, take: str, start: int, end: int) -> None:
    """Mark frames as not of interest."""
    _check_range(transaction, take, start, end)
    _paint(transaction, take, start, end, IGNORED)
    transaction.description = f"Mark {_place(take, start, end)} as not of interest"


def accept(transaction: Transaction, stretches: Iterable[Stretch], behavior: int | str) -> float:
    """Label what a person has not set of some stretches, and return how many seconds that is."""
    labeling = transaction.labeling
    timeline = labeling.timeline
    ranges = np.array([timeline.frame_range(*stretch) for stretch in stretches], int).reshape(-1, 2)
    layers = labeling.layers.cut_at(ranges.ravel())
    is_open = covered(layers.starts, ranges) & (layers.chosen == 0) & (layers.shown != GAP)
    starts, stops, _ = labeling.runs(layers.edges, is_open)
    if not len(starts):
        return 0.0
    key = _value_of(transaction, behavior)
    table = labeling.table(starts, stops, np.zeros_like(starts))
    for take, rows in table.groupby("recording", sort=False):
        canvas = transaction.canvas(take)
        for start, end in rows[["start_frame", "end_frame"]].to_numpy().tolist():
            canvas.paint(start - 1, end, key)
        transaction.put(take, canvas)
    seconds = float((table["end_s"] - table["start_s"]).sum())
    transaction.description = f"Label {seconds:.1f} s as {_words(transaction, key)}"
    return seconds


def reject(transaction: Transaction, take: str, start: int, end: int, behavior: int | str) -> None:
    """Note that frames are not of a behaviour, but for those that the person has given it."""
    _check_range(transaction, take, start, end)
    key, canvas = _value_of(transaction, behavior), transaction.canvas(take)
    canvas.rejections.append(Rejection(int(start) - 1, int(end), key))
    transaction.put(take, canvas)
    transaction.description = f"Reject {_words(transaction, key)} for {_place(take, start, end)}"


def mark_complete(transaction: Transaction, stretches: list[Stretch], complete: bool) -> None:
    """Say whether stretches are completely labelled, so that their blanks mean "none of these"."""
    for take, start, end in stretches:
        _check_range(transaction, take, start, end)
        canvas = transaction.canvas(take)
        canvas.complete[start - 1 : end] = complete
        transaction.put(take, canvas)
    place = _place(*stretches[0]) if len(stretches) == 1 else f"{len(stretches)} takes"
    transaction.description = f"Mark {place} as {'' if complete else 'not '}completely labelled"


def split(transaction: Transaction, take: str, frame: int) -> None:
    """Start a new segment at a frame."""
    _check_range(transaction, take, frame, frame)
    if all(segment.start_frame != frame for segment in transaction.labeling.take_segments(take)):
        canvas = transaction.canvas(take)
        canvas.cuts.add(int(frame) - 1)
        transaction.put(take, canvas)
        transaction.description = f"Split {take} at frame {frame}"


def move_boundary(transaction: Transaction, take: str, start: int, new_start: int) -> int:
    """Move a segment's start as far as leaves both neighbours a frame. Returns where to."""
    segments = transaction.labeling.take_segments(take)
    starts = [segment.start_frame for segment in segments]
    if start not in starts[1:]:
        raise InputError(f"{take} has no boundary at frame {start} any more; try again.")
    left, right = segments[starts.index(start) - 1], segments[starts.index(start)]
    if (left.gap or right.gap) and not (left.checked or right.checked):
        raise InputError("The edge of a gap in the motion cannot be moved.")
    new_start = min(max(int(new_start), left.start_frame + 1), right.end_frame)
    if new_start == start:
        return start
    # Both segments are set whole, or a later fit could put a boundary of its own beside this one.
    canvas = transaction.canvas(take)
    canvas.paint(left.start_frame - 1, new_start - 1, _value(left))
    canvas.paint(new_start - 1, right.end_frame, _value(right))
    grown = left if new_start > start else right
    canvas.confirmed[min(start, new_start) - 1 : max(start, new_start) - 1] = grown.confirmed
    if _value(left) == _value(right):
        canvas.cuts.add(new_start - 1)
    transaction.put(take, canvas)
    transaction.description = f"Move a boundary in {take} to frame {new_start}"
    return new_start


def confirm(transaction: Transaction, take: str, start: int, end: int, confirmed: bool) -> None:
    """Confirm the labels that these frames have, or take that back."""
    _check_range(transaction, take, start, end)
    labeled = [
        segment
        for segment in transaction.labeling.take_segments(take)
        if (segment.behavior or (confirmed and segment.ignored))
        and segment.start_frame <= end
        and segment.end_frame >= start
    ]
    if confirmed and not any(segment.behavior or segment.propagated for segment in labeled):
        raise InputError("There is no label here to confirm; give these frames a behaviour first.")
    canvas = transaction.canvas(take)
    for segment in labeled:
        frames = slice(max(segment.start_frame, start) - 1, min(segment.end_frame, end))
        canvas.behavior[frames], canvas.confirmed[frames] = _value(segment), confirmed
        canvas.edited[frames] |= segment.ignored  # which may so far be only a propagated label
    transaction.put(take, canvas)
    transaction.description = (
        f"{'Confirm' if confirmed else 'Unconfirm'} {_place(take, start, end)}"
    )


def import_labels(
    transaction: Transaction, table: pd.DataFrame, confirmed: bool, complete: bool = False
) -> None:
    """Set the frames of a table's rows, and no others. They do not spread until that is asked for.

    A blank row sets its frames aside, unless its take has no label at all: nobody has looked there.

    Args:
        complete: whether the takes that the table names are completely labelled.
    """
    timeline = transaction.labeling.timeline
    table = table[table["recording"].isin(timeline.names)]
    if table.empty:
        raise InputError(
            "These labels are for none of the project's takes; check the recording column."
        )
    takes = table["recording"].unique()
    table = table.assign(label=table["label"].fillna(""))
    is_named = table["label"] != ""
    is_labeled_take = table["recording"].isin(table["recording"][is_named])
    table = table[is_named if confirmed or complete else is_labeled_take]
    keys = {
        label: transaction.find(label)
        or (IGNORED if means_no_label(label) else transaction.named(label))
        for label in numbered_first(table["label"])
    }
    for take, rows in table.sort_values("start_frame").groupby("recording", sort=False):
        canvas, before = transaction.canvas(take), None
        for start, end, label in rows[["start_frame", "end_frame", "label"]].to_numpy().tolist():
            _check_range(transaction, take, start, end)
            canvas.paint(start - 1, end, keys[label])
            canvas.confirmed[start - 1 : end] = confirmed
            canvas.cuts.discard(start - 1)
            if before == (start - 1, label):
                canvas.cuts.add(start - 1)
            before = (end, label)
        transaction.put(take, canvas)
    if complete:
        mark_complete(transaction, [(n, 1, timeline.take(n).recording.frames) for n in takes], True)
    if is_named.any() and transaction.change():
        transaction.awaits_spreading = True
    transaction.description = "Import pins" if confirmed else "Import labels"


def numbered_first(labels: pd.Series) -> list[str]:
    """The distinct labels, with those like `behaviour 3` first, so that they get their numbers."""
    return sorted(labels.unique(), key=lambda label: number_in(label) is None)


def _paint(transaction: Transaction, take: str, start: int, end: int, value: int) -> None:
    canvas = transaction.canvas(take)
    canvas.paint(start - 1, end, value)
    transaction.put(take, canvas)


def _id_of(transaction: Transaction, behavior: int | str) -> int:
    if isinstance(behavior, str):
        return transaction.named(behavior)
    return transaction.labeling.behavior(int(behavior)).id


def _value_of(transaction: Transaction, behavior: int | str) -> int:
    return IGNORED if behavior == IGNORED else _id_of(transaction, behavior)


def _words(transaction: Transaction, key: int) -> str:
    if key == IGNORED:
        return NOT_OF_INTEREST.lower()
    return label_of(key, transaction.all_behaviors()[key].name)


def _value(segment: Segment) -> int:
    return IGNORED if segment.ignored else segment.behavior


def _place(take: str, start: int, end: int) -> str:
    return f"frames {start} to {end} of {take}"


def _check_range(transaction: Transaction, take: str, start: int, end: int) -> None:
    transaction.labeling.timeline.frame_range(take, start, end)
