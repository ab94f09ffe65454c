"""Labels that were propagated from examples: the layer between a person's spans and the fit."""

from dataclasses import dataclass, field

import numpy as np

from mocap_io.utils.arrays import Ints

FROM_FIT = 0  # the layer says nothing about these frames
UNLIKE = -3  # they are unlike every example
COLUMNS = ("take", "start", "stop", "behavior", "percent")


@dataclass(frozen=True, eq=False)
class PropagatedLabels:
    """The propagated labels of all takes. Each step of undo may hold one, so they are compact.

    Attributes:
        columns: an array for each of `COLUMNS`, with a row for each run of frames. A behaviour is
            an id, `IGNORED` or `UNLIKE`, and `percent` is the chance that it is right.
        exampled: the behaviours that had examples. `UNLIKE` frames never show one of them.
        unnamed: the behaviour that `UNLIKE` frames show where the fit offers no other.
        newest_take: the id of the last take that they were learnt from, or 0 if that is unknown.
    """

    columns: tuple[np.ndarray, ...] = field(default=(np.zeros(0, np.int8),) * len(COLUMNS))
    exampled: tuple[int, ...] = ()
    unnamed: int = 0
    newest_take: int = 0

    @property
    def rows(self) -> Ints:
        """The columns side by side."""
        return np.column_stack(self.columns).astype(int)

    @property
    def is_empty(self) -> bool:
        """Whether it covers no frame."""
        return not len(self.columns[0])

    def resolve(self, values: Ints, fitted: Ints) -> Ints:
        """The behaviours shown where this layer holds `values` and the fit gives `fitted`."""
        is_refused = (fitted == 0) | np.isin(fitted, self.exampled)
        unlike = np.where(is_refused, self.unnamed, fitted)
        return np.select([values == FROM_FIT, values == UNLIKE], [fitted, unlike], values)

    def equals(self, other: "PropagatedLabels") -> bool:
        """Whether the two say the same."""
        is_alike = (self.exampled, self.unnamed) == (other.exampled, other.unnamed)
        return is_alike and all(map(np.array_equal, self.columns, other.columns))


def compact_columns(rows: Ints) -> tuple[np.ndarray, ...]:
    """Each column of `rows` in the smallest type of integer that holds it."""
    return tuple(
        column.astype(np.min_scalar_type(-int(np.abs(column).max(initial=0)) - 1))
        for column in rows.T
    )
