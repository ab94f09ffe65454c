"""Remove the brief jumps that swapped markers and lost tracking leave."""

import numpy as np

from mocap_io.utils.arrays import Bools, Floats, Ints

REACH_SECONDS = 0.04  # a spike lasts no longer than this, or one frame
THRESHOLD = 6.0  # times a channel's upper quartile of change between frames
SAMPLED_FRAMES = 500


def without_spikes(values: Floats, fps: float) -> Floats:
    """Replace values far from the median of their neighbours in time by that median.

    Args:
        values: (frames, ...) with NaN in gaps, which stay.
        fps: frames a second.

    Returns:
        A new array of the same shape. A jump that lasts is kept.
    """
    flat, reach = np.array(values).reshape(len(values), -1), max(int(REACH_SECONDS * fps), 1)
    if len(flat) <= 2 * reach + 1:
        return flat.reshape(values.shape)
    changes = np.nan_to_num(np.abs(np.diff(flat, axis=0)), copy=False)
    sample = changes[:: -(-len(changes) // SAMPLED_FRAMES)]
    limits = THRESHOLD * np.quantile(sample, 0.75, axis=0)
    # Medians are slow, so take them only just after a jump.
    jumps, channels = _places(changes > limits)
    suspect = np.zeros(flat.shape, bool)
    for later in range(reach + 1):
        suspect[np.minimum(jumps + later, len(flat) - 1), channels] = True
    frames, channels = _places(suspect)
    first = np.clip(frames - reach, 0, len(flat) - 2 * reach - 1)
    medians = np.median(flat[first[:, None] + np.arange(2 * reach + 1), channels[:, None]], axis=1)
    is_spike = np.abs(flat[frames, channels] - medians) > limits[channels]
    flat[frames[is_spike], channels[is_spike]] = medians[is_spike]
    return flat.reshape(values.shape)


def _places(marked: Bools) -> tuple[Ints, Ints]:
    """As `np.nonzero`, which is many times slower in two dimensions."""
    return np.divmod(np.flatnonzero(marked), marked.shape[1])
