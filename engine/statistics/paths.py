"""Where a body or one of its points is in each frame, and how far it moves."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial

import numpy as np
from scipy.signal import butter, sosfiltfilt

from mocap_io.landmarks import landmark_names, landmark_positions
from mocap_io.preprocess.fixed_points import fixed_points
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Floats
from mocap_io.utils.gaps import fill_short_gaps, interpolate
from mocap_io.utils.names import is_unnamed

BODY = "body"
CUTOFF_HZ = 10.0  # or a quarter of the frame rate, if that is less


def available_paths(take: Recording) -> dict[str, Callable[[], Floats]]:
    """By name, what gives (frames, 3): each of `bodies`, each landmark and each point."""
    landmarks = cache(partial(landmark_positions, take))
    present = landmark_names(take) if take.landmarks else ()
    paths: dict[str, Callable[[], Floats]] = {
        name: partial(_center, take, own) for name, own in bodies(take).items()
    }
    if "pelvis" in present:
        paths[BODY] = lambda: landmarks()["pelvis"]
    for name in present:
        paths[name.replace("_", " ")] = partial(lambda own: landmarks()[own], name)
    for at, name in enumerate(take.point_names):
        paths.setdefault(name, partial(_center, take, [at]))
    return paths


def bodies(take: Recording) -> dict[str, Sequence[int]]:
    """The points of each individual by its name, or those of the one `BODY`."""
    if BODY in take.point_names and not take.individuals:
        return {BODY: [take.point_names.index(BODY)]}
    fixed = () if take.landmarks or take.individuals else objects(take)
    own = [
        at for at, name in enumerate(take.point_names) if not (is_unnamed(name) or name in fixed)
    ]
    found: Mapping[str, Sequence[int]] = take.individuals or {
        BODY: own or range(len(take.point_names))
    }
    return {name: points for name, points in found.items() if points}


def objects(take: Recording) -> list[str]:
    """The names of the tracked points that never move."""
    return fixed_points(take) if take.point_names and take.frames else []


def smoothed(values: Floats, fps: float) -> Floats:
    """`values` without their jitter, which would otherwise add to distances and peak speeds."""
    missing = np.asarray(np.isnan(values.reshape(len(values), -1)).any(axis=1))
    if missing.all() or len(values) < 3:
        return values.astype(float)
    low_pass = butter(2, min(CUTOFF_HZ, fps / 4), fs=fps, output="sos")
    whole = interpolate(values.astype(float), missing)
    smooth = sosfiltfilt(low_pass, whole, axis=0, padlen=min(len(values) - 1, int(fps) + 9))
    smooth[missing] = np.nan
    return smooth


def speeds(path: Floats, fps: float) -> Floats:
    """(frames,) the speed from each frame to the next along the smoothed path."""
    steps = np.linalg.norm(np.diff(smoothed(path, fps), axis=0), axis=1)
    return fps * np.append(steps, steps[-1:] if len(steps) else np.nan)


def _center(take: Recording, points: Sequence[int]) -> Floats:
    """The mean of the points. It does not jump when some of them are lost."""
    tracks = np.stack([fill_short_gaps(take.points[:, at], take.fps) for at in points], axis=1)
    is_partial = np.asarray(np.isnan(tracks).any(axis=(1, 2)))
    if is_partial.any() and not is_partial.all():
        tracks = tracks - interpolate(tracks - tracks.mean(axis=1, keepdims=True), is_partial)
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        return np.nanmean(tracks, axis=1)
