"""Runs of equal values in a sequence."""

import numpy as np

from mocap_io.utils.arrays import Ints


def run_starts(*sequences: np.ndarray, breaks: np.ndarray | None = None) -> Ints:
    """Find where runs start: at index 0, and wherever any of the sequences changes.

    Args:
        sequences: arrays of one length.
        breaks: a mask of further indices at which a run starts.
    """
    changed = np.zeros(len(sequences[0]), bool) if breaks is None else breaks.copy()
    changed[:1] = True
    for sequence in sequences:
        changed[1:] |= sequence[1:] != sequence[:-1]
    return np.flatnonzero(changed)


def run_lengths(sequence: np.ndarray) -> Ints:
    """For each element, the length of the run that it lies in."""
    lengths = np.diff(run_starts(sequence), append=len(sequence))
    return np.repeat(lengths, lengths)
