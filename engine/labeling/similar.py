"""Search all takes for motion like a given stretch."""

import numpy as np

from engine.description.description import Description
from engine.labeling.examples import unit_rows
from engine.labeling.stretch import Stretch, frames_of
from engine.utils.blas import one_blas_thread
from mocap_io.utils.arrays import Floats, Ints

TEMPOS = (0.5, 0.7, 1.0, 1.4)  # lengths of a match, relative to the query's
TEMPO_COST = 0.06  # of the cosine, for a length that differs by a factor of e
PARTS = 3  # compared in order, so that sitting down is not standing up


@one_blas_thread()
def find_similar(
    description: Description, take: int, start: int, stop: int, count: int
) -> list[Stretch]:
    """Find the stretches most like a query, the best first.

    Args:
        description: the takes.
        take, start, stop: the query: a take's index, and frames `start:stop` from 0.
        count: how many to return at most. None overlaps the query, a gap or another.
    """
    edges, offset = description.edges[take], description.offsets[take]
    first = offset + int(np.searchsorted(edges, start, side="right")) - 1
    last = max(offset + int(np.searchsorted(edges, stop)), first + 1)
    if not description.known[first:last].any():
        return []
    points = description.embedding * description.known[:, None]
    sums = np.cumsum(np.vstack([np.zeros_like(points[:1]), points]), axis=0, dtype=float)
    query = [sums[first + b] - sums[first + a] for a, b in _parts(last - first)]
    lengths = np.unique(np.maximum(np.round(np.array(TEMPOS) * (last - first)), 1)).astype(int)
    scores = np.array([_scores(description, sums, np.array(query), n) for n in lengths])
    scores -= TEMPO_COST * np.abs(np.log(lengths / (last - first)))[:, None]

    found: list[Stretch] = []
    while len(found) < count:
        for row, length in enumerate(lengths):
            scores[row, max(first - length + 1, 0) : last] = -np.inf
        row, first = divmod(int(scores.argmax()), scores.shape[1])
        if scores[row, first] == -np.inf:
            break
        last, score = first + lengths[row], float(np.clip(scores[row, first], 0, 1))
        found.append(Stretch(*frames_of(description, first, last), score))
    return found


def _parts(length: int) -> Ints:
    """(PARTS, 2): where each part of a stretch starts and stops. Short stretches repeat steps."""
    starts = np.arange(PARTS) * length // PARTS
    return np.column_stack([starts, np.maximum(np.append(starts[1:], length), starts + 1)])


def _scores(description: Description, sums: Floats, query: Floats, length: int) -> Floats:
    """The mean cosine between the query's parts and those of the stretch from each step on."""
    steps = len(sums) - 1
    scores, starts = np.full(steps, -np.inf), max(steps - length + 1, 0)
    if not starts:
        return scores
    parts = zip(_parts(length), unit_rows(query), strict=True)
    total = sum(unit_rows(sums[b : b + starts] - sums[a : a + starts]) @ q for (a, b), q in parts)
    stretch = np.cumsum(description.breaks)
    is_whole = (stretch[:starts] == stretch[length - 1 :]) & description.known[:starts]
    scores[:starts] = np.where(is_whole, total / PARTS, -np.inf)
    return scores
