"""How a subject travels and turns on the floor. Level vectors are complex numbers."""

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.special import softmax

from mocap_io.utils.arrays import Floats
from mocap_io.utils.gaps import interpolate

TRAVEL_SECONDS, TURN_SECONDS = 0.15, 0.25  # of smoothing
FOOT_LIFT = 0.015  # metres above the other foot at which one bears much less weight
SLIDE_SECONDS, SLIDE_SPEED = 0.5, 0.5  # metres a second, which tracking errors may give


def on_floor(vectors: Floats, planar: bool) -> np.ndarray:
    """The level part of (..., 3) vectors."""
    return vectors[..., 0] + 1j * vectors[..., 1 if planar else 2]


def rate_of_change(values: np.ndarray, fps: float, seconds: float = TRAVEL_SECONDS) -> np.ndarray:
    """The change a second along the first axis, after smoothing over these `seconds`."""
    if len(values) < 2:
        return np.zeros_like(values)
    smooth = gaussian_filter1d(values, seconds * fps, axis=0, mode="nearest", truncate=3)
    return np.gradient(smooth, axis=0) * fps


def without_sliding(pelvis: Floats, feet: Floats, fps: float) -> Floats:
    """The pelvis's path, but over the lower of (frames, feet, 3) wherever that slides along.

    So a gait travels alike on a treadmill and over ground.
    """
    moves = np.nan_to_num(np.diff(feet, axis=0, prepend=feet[:1]))
    bearing = softmax(-np.nan_to_num(feet[:, :, 1:2]) / FOOT_LIFT, axis=1)
    slides = gaussian_filter1d((bearing * moves).sum(axis=1), SLIDE_SECONDS * fps, axis=0)
    share = np.clip(np.hypot(slides[:, 0], slides[:, 2]) * fps / SLIDE_SPEED - 1, 0, 1)
    return pelvis - np.cumsum(slides * share[:, None], axis=0)


def travel_of(path: np.ndarray, forward: np.ndarray, fps: float) -> Floats:
    """(frames, 3): speed, forward speed and turning, from where the subject is and faces."""
    both = np.column_stack([path.real, path.imag, forward.real, forward.imag])
    missing = np.isnan(both).any(axis=1)
    if missing.all():
        return np.zeros((len(both), 3))
    both = interpolate(both, missing) if missing.any() else both
    heading = np.unwrap(np.arctan2(both[:, 3], both[:, 2]))
    x, y = rate_of_change(both[:, :2], fps).T
    ahead = x * np.cos(heading) + y * np.sin(heading)
    turning = rate_of_change(heading, fps, TURN_SECONDS)
    return np.column_stack([np.hypot(x, y), ahead, np.abs(turning)])
