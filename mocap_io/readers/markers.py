"""What the readers of marker files share."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from mocap_io.recording import Recording
from mocap_io.utils.arrays import Bools, Floats
from mocap_io.utils.names import distinct, listed

# Producers fill gaps with the like of 9999999 and -3.7e28. In millimetres this is a kilometre.
_FARTHEST = 999_999
CUT_SHORT_NOTE = "The file is cut short"


def mark_gaps(points: Floats, flagged: Bools | bool = False) -> None:
    """Set to NaN the samples that are flagged, incomplete, at the very origin, or absurdly far."""
    sizes = np.abs(points)
    largest = np.maximum(np.maximum(sizes[..., 0], sizes[..., 1]), sizes[..., 2])
    points[flagged | ~((largest > 0) & (largest < _FARTHEST))] = np.nan


def cut_short(frames: int, claimed: int) -> tuple[str, ...]:
    """A note if the file holds fewer frames than it claims."""
    if frames >= claimed:
        return ()
    return (f"{CUT_SHORT_NOTE}: it holds {frames:,} of the {claimed:,} frames it announces.",)


def miscounted(frames: int, claimed: int) -> tuple[str, ...]:
    """A note for a text file whose rows are not as many as its header says."""
    if frames > claimed > 0:
        return (f"The header announces {claimed:,} frames; all {frames:,} in the file were read.",)
    return cut_short(frames, claimed)


def marker_recording(
    path: Path, points: Floats, names: Sequence[str], notes: tuple[str, ...], **fields: Any
) -> Recording:
    """A take of markers alone, with names made distinct and broken tracks joined."""
    pieces = _join_pieces(points, names)
    if pieces:
        notes += (f"Joined to the markers they continue: {listed([names[at] for at in pieces])}.",)
        points = np.delete(points, pieces, axis=1)
        names = [name for at, name in enumerate(names) if at not in pieces]
    return Recording(
        name=path.stem,
        points=points,
        point_names=distinct(names),
        columns=np.empty((len(points), 0)),
        column_names=(),
        notes=notes,
        **fields,
    )


def _join_pieces(points: Floats, names: Sequence[str]) -> list[int]:
    """A marker that was lost and found again may go on as a second LKNE, or as LKNE-1. Copy such
    tracks into the first, if the two are never seen at once, and return their indices."""
    first = {name: at for at, name in reversed(list(enumerate(names))) if name}
    pieces = []
    for index, name in enumerate(names):
        original = first.get(re.sub(r"-\d+$", "", name), index)
        if original != index:
            seen = ~np.isnan(points[:, index, 0])
            if seen.any() and np.isnan(points[seen, original, 0]).all():
                points[seen, original] = points[seen, index]
                pieces.append(index)
    return pieces
