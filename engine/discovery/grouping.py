"""Join style variants into a tree, by average linkage."""

from collections.abc import Sequence

import numpy as np

from mocap_io.utils.arrays import Floats, Ints

LATER = 1e6  # more than any distance


def join_variants(
    distances: Floats, sizes: Ints, names: Sequence[str | None], groups: Ints | None = None
) -> tuple[Ints, Floats]:
    """Build the tree of a `Segmentation`.

    Args:
        distances: (variants, variants).
        sizes: each variant's steps.
        names: variants of one name join first, and groups with different names never do.
        groups: each variant's group, if every group is to be whole before any two join.

    Returns:
        The merges and their heights.
    """
    groups = np.zeros(len(names), int) if groups is None else groups
    distances, sizes, nodes = distances.copy(), sizes.copy(), np.arange(len(names))
    known = list(dict.fromkeys([None, *names]))
    named = np.array([known.index(name) for name in names])
    alive = np.ones(len(names), bool)

    def costs_from(group: int) -> Floats:
        row = distances[group] + LATER * (groups != groups[group])
        if named[group]:
            row[named == named[group]] = -1.0
            row[(named != named[group]) & (named > 0)] = np.inf
        row[~alive] = row[group] = np.inf
        return row

    costs = np.array([costs_from(group) for group in range(len(names))])
    merges: list[tuple[int, int]] = []
    heights: list[float] = []
    while np.isfinite(least := costs.min()):
        kept, gone = divmod(int(costs.argmin()), len(names))
        merges.append((nodes[kept], nodes[gone]))
        heights.append(max(least, 0.0) % LATER)
        joined = np.average(distances[[kept, gone]], axis=0, weights=sizes[[kept, gone]])
        distances[kept] = distances[:, kept] = joined
        sizes[kept] += sizes[gone]
        named[kept] = max(named[kept], named[gone])
        nodes[kept], alive[gone] = len(names) + len(merges) - 1, False
        costs[gone] = costs[:, gone] = np.inf
        costs[kept] = costs[:, kept] = costs_from(kept)
    return np.array(merges, int).reshape(-1, 2), np.maximum.accumulate(np.array(heights))
