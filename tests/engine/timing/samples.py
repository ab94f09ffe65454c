import numpy as np

from mocap_io.recording import Recording

PERIOD = 50


def pulses(name, seed=0, at=range(60, 511, PERIOD), frames=600):
    """A table at 50 Hz that swings round each of these frames, which count from 0."""
    times = (np.arange(frames)[:, None] - np.array(at)) / 7
    bump = np.exp(-(times**2) / 2)
    values = np.column_stack([(bump * shape).sum(axis=1) for shape in (1, times, times**2 - 1)])
    values += np.random.default_rng(seed).normal(0, 0.01, values.shape)
    return Recording(name, 50.0, np.zeros((frames, 0, 3), np.float32), (), values, ("p", "q", "r"))


def nearest(found, true):
    """For each true frame, how far off the nearest found one is."""
    return np.abs(np.subtract.outer(np.asarray(true), np.asarray(found))).min(axis=1)
