"""The stretches of a take in which nothing was captured. They are known before any fit."""

from weakref import WeakKeyDictionary

import numpy as np

from mocap_io.preprocess.fixed_points import fixed_points
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Ints
from mocap_io.utils.gaps import in_long_gap

_known: WeakKeyDictionary[Recording, Ints] = WeakKeyDictionary()


def find_gaps(recording: Recording) -> Ints:
    """The (start, stop) of each gap that is too long to fill. This reads the take's motion."""
    values = recording.points[:, :, 0] if recording.point_names else recording.columns
    if not values.size:
        return np.zeros((0, 2), int)
    if recording.point_names and np.isnan(values).any():  # an arena with only objects is empty
        values = values[:, ~np.isin(recording.point_names, fixed_points(recording))]
    missing = np.isnan(values[:, 0])
    missing[missing] = np.isnan(values[missing]).all(axis=1)
    in_gap = in_long_gap(missing, recording.fps)
    return np.flatnonzero(np.diff(in_gap, prepend=False, append=False)).reshape(-1, 2)


def gaps_of(recording: Recording) -> Ints:
    """As `find_gaps`, worked out once."""
    if recording not in _known:
        _known[recording] = find_gaps(recording)
    return _known[recording]


def with_known_gaps(recording: Recording, gaps: list[list[int]]) -> Recording:
    """Note the gaps that were stored with a take, so that its motion can stay on disk."""
    _known[recording] = np.array(gaps, int).reshape(-1, 2)
    return recording
