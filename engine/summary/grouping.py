"""Group style variants into behaviours by what their motion looks like."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mocap_io.arrays import Floats, Ints
from mocap_io.preprocess import Series

CUT = 1.8


class Tree(NamedTuple):
    merges: Ints
    heights: Floats
    behavior_count: int


def group_variants(series: Sequence[Series], variants: Ints, names: Sequence[str | None]) -> Tree:
    features = np.concatenate([take.features for take in series])
    changes = np.concatenate([np.diff(t.features, axis=0, prepend=t.features[:1]) for t in series])
    count = len(names)
    rows = np.array(
        [
            np.concatenate(
                [f.mean(0), 2 * f.std(0), 4 * np.sqrt(np.mean(np.nan_to_num(c) ** 2, 0))]
            )
            for f, c in ((features[variants == v], changes[variants == v]) for v in range(count))
        ]
    )
    if count < 2:
        return Tree(np.zeros((0, 2), int), np.zeros(0), count)
    from scipy.cluster.hierarchy import linkage

    tree = linkage(rows, "average")
    return Tree(tree[:, :2].astype(int), tree[:, 2], count - int((tree[:, 2] <= 1.4).sum()))
