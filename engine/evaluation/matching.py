"""Compare two labellings of the same steps, whatever numbers they use."""

import numpy as np
import scipy  # which loads `optimize` on first use; a default fit never needs it

from mocap_io.utils.arrays import Floats, Ints


def overlaps(first: Ints, second: Ints, weights: Floats | Ints | None = None) -> Floats:
    """Count the steps that each pair of labels shares.

    Args:
        first, second: a label for each step. A step with a negative label in either is left out.
        weights: how much each step counts; 1 if None.

    Returns:
        A table with a row for each label of `first` and a column for each of `second`.
    """
    rows, columns = max(first.max(initial=0), 0) + 1, max(second.max(initial=0), 0) + 1
    counted = (first >= 0) & (second >= 0)
    cells = first[counted].astype(np.int64) * columns + second[counted]
    totals = np.bincount(cells, None if weights is None else weights[counted], rows * columns)
    return totals.astype(float).reshape(rows, columns)


def matched_total(table: Floats) -> float:
    """Return the most steps on which a one-to-one matching can agree, given their `overlaps`."""
    return float(table[scipy.optimize.linear_sum_assignment(table, maximize=True)].sum())


def match_labels(labels: Ints, truth: Ints) -> dict[int, int]:
    """Return the true label for each of `labels` under the best one-to-one matching."""
    table = overlaps(labels, truth)
    pairs = zip(*scipy.optimize.linear_sum_assignment(table, maximize=True), strict=True)
    return {int(label): int(true) for label, true in pairs if table[label, true] > 0}
