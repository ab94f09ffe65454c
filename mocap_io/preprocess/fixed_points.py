"""Tracked points that stay in one place while the subject moves about, such as objects."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from mocap_io.recording import Recording
from mocap_io.utils.arrays import Floats

_SAMPLED_FRAMES = 200
_MAX_TAKES_INSPECTED = 24
_STILL = 0.03  # of the moving points' reach
_USUAL = 0.8  # the quantile of a point's distances from its median that is its reach
_ROAMING = 0.5  # of the subject's size; a restrained subject's still points are parts of it


def sampled_points(take: Recording) -> Floats:
    """The take's points at evenly spaced frames, a few hundred at most."""
    return take.points[:: -(-take.frames // _SAMPLED_FRAMES)]


def fixed_points(take: Recording) -> list[str]:
    """The names of the take's points that do not move, if all the others move about."""
    sample = sampled_points(take)
    seen = np.flatnonzero((~np.isnan(sample[:, :, 0])).sum(axis=0) >= max(0.1 * len(sample), 5))
    if len(seen) < 2:
        return []
    sample = sample[:, seen]
    offsets = np.linalg.norm(sample - _quantile(sample, 0.5), axis=2)
    reach = _quantile(offsets, _USUAL)
    is_fixed = reach < _STILL * reach.max()
    if not is_fixed.any():
        return []
    mover = sample[:, [reach.argmax()]]
    apart = np.nan_to_num(_quantile(np.linalg.norm(sample - mover, axis=2), 0.5))
    size = apart[~is_fixed].max() or apart[is_fixed].min()
    if np.quantile(reach[~is_fixed], 0.25) < _ROAMING * size:
        return []
    marks = {index for indices in take.landmarks.values() for index in indices}
    return [take.point_names[index] for index in seen[is_fixed] if index not in marks]


def shared_fixed_points(takes: Sequence[Recording]) -> list[str]:
    """The points that are fixed in at least half of the takes; in the others it may be asleep."""
    inspected = takes[:: -(-len(takes) // _MAX_TAKES_INSPECTED)]
    counts = Counter(name for take in inspected for name in fixed_points(take))
    return [name for name, count in counts.items() if 2 * count >= len(inspected)]


def _quantile(values: Floats, share: float) -> Floats:
    """Along the first axis, of the values that are not NaN; `np.nanquantile` is far slower."""
    places = (share * (np.maximum((~np.isnan(values)).sum(axis=0), 1) - 1)).astype(int)
    return np.take_along_axis(np.sort(values, axis=0), places[None], axis=0)[0]
