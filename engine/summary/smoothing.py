"""Give stretches that are too short to be an action to their neighbours."""

import numpy as np

from engine.segmentation import MISSING
from mocap_io.arrays import Ints


def without_short_runs(labels: Ints, shortest: int) -> Ints:
    """One take's labels, with each run of short runs shared between the long ones either side.

    Gaps stay, and nothing spreads across one. Where no run is long enough, the longest counts.
    """
    result = labels.copy()
    known = np.flatnonzero(np.diff(labels != MISSING, prepend=False, append=False))
    for start, stop in known.reshape(-1, 2):
        part = labels[start:stop]
        firsts = np.flatnonzero(np.diff(part, prepend=MISSING))
        lengths = np.diff(firsts, append=len(part))
        long = np.flatnonzero(lengths >= min(shortest, lengths.max()))
        cuts = (firsts[long[1:]] + (firsts + lengths)[long[:-1]]) // 2
        result[start:stop] = np.repeat(part[firsts[long]], np.diff([0, *cuts, len(part)]))
    return result
