"""Names for the array types used in annotations."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]


def with_fixed_signs(axes: Floats) -> Floats:
    """Make each eigenvector's largest entry positive, so that results agree between machines."""
    return axes * np.sign(axes[np.abs(axes).argmax(axis=0), range(axes.shape[1])])
