"""The cycle of a repeating bout whose end best meets its start."""

import numpy as np
from scipy.signal import fftconvolve

from mocap_io.recording import Recording
from mocap_io.utils.arrays import Floats
from mocap_io.utils.gaps import fill_short_gaps

COMPONENTS, ANCHORS = 12, 5
SHORTEST_SECONDS = 0.2
LIKE = 0.45  # the difference one period on, as a part of the mean difference at shorter lags
SPREAD = 0.15  # by which one cycle may be longer or shorter than the usual one
SEAM_SECONDS = 0.05  # on either side of the cut, so that speeds match too


def best_loop(take: Recording, start: int, stop: int) -> tuple[int, int] | None:
    """The frames of one cycle within `start:stop`, or `None` if the motion does not repeat.

    The frame after the cycle is like its first, wherever the body has moved or turned to.
    """
    poses, seen = _poses(take, start, stop)
    period = _period(poses, max(round(SHORTEST_SECONDS * take.fps), 2))
    if not period:
        return None
    seam = np.ones(2 * round(SEAM_SECONDS * take.fps) + 1)
    sums, squares, gaps = (
        np.cumsum(np.insert(each, 0, 0, axis=0), axis=0)
        for each in (poses, (poses**2).sum(axis=1), ~seen)
    )
    best = []
    longest = min(round((1 + SPREAD) * period), len(poses) - 1)
    for lag in range(round((1 - SPREAD) * period), longest + 1):
        jump = ((poses[lag:] - poses[:-lag]) ** 2).sum(axis=1)
        jump = fftconvolve(jump, seam, "same") / fftconvolve(np.ones(len(jump)), seam, "same")
        means = (sums[lag:-1] - sums[: -lag - 1]) / lag
        variance = (squares[lag:-1] - squares[: -lag - 1]) / lag - (means**2).sum(axis=1)
        # A rest between repetitions would loop perfectly.
        is_fit = (variance > 0.5 * squares[-1] / len(poses)) & (gaps[lag + 1 :] == gaps[: -lag - 1])
        cost = np.where(is_fit, jump, np.inf)
        best.append((cost.min(), int(cost.argmin()), lag))
    cost, first, lag = min(best)
    return (start + first, start + first + lag) if np.isfinite(cost) else None


def _poses(take: Recording, start: int, stop: int) -> tuple[Floats, np.ndarray]:
    """(frames, components) about their mean, and whether each frame was captured."""
    if len(take.point_names) > 2:
        points = fill_short_gaps(take.points[start:stop].astype(float), take.fps)
        points = points[:, np.isfinite(points[..., 0]).mean(axis=0) > 0.8]
        anchors = points[:, :: max(points.shape[1] // ANCHORS, 1)]
        parts = [np.linalg.norm(points - one[:, None], axis=2) for one in anchors.swapaxes(0, 1)]
        values = np.hstack([*parts, points[..., 1] * (not take.planar)])
    else:
        flat = take.columns if take.column_names else take.points.reshape(take.frames, -1)
        values = fill_short_gaps(flat[start:stop].astype(float), take.fps)
        values = values[:, np.isfinite(values).mean(axis=0) > 0.8]
        values = values / np.maximum(np.nanstd(values, axis=0), 1e-12)
    seen = np.asarray(np.isfinite(values).all(axis=1))
    values = np.nan_to_num(values - np.nanmean(values, axis=0))
    return values @ np.linalg.eigh(values.T @ values).eigenvectors[:, -COMPONENTS:], seen


def _period(poses: Floats, shortest: int) -> int:
    """The first lag at which the motion is nearly as like itself as at any, or 0."""
    lags = np.arange(1, 2 * len(poses) // 3)
    if len(lags) <= shortest or not poses.any():
        return 0
    products = fftconvolve(poses, poses[::-1], axes=0).sum(axis=1)[len(poses) - 1 + lags]
    energy = np.cumsum((poses**2).sum(axis=1))
    ends = energy[-1 - lags] + energy[-1] - energy[lags - 1]
    difference = (ends - 2 * products) / (len(poses) - lags)
    unlike = difference / np.maximum(np.cumsum(difference) / lags, 1e-30)
    inner = unlike[1:-1]
    is_dip = (inner <= unlike[:-2]) & (inner < unlike[2:]) & (inner < LIKE)
    dips = np.flatnonzero(is_dip & (lags[1:-1] >= shortest))
    if not len(dips):
        return 0
    return int(lags[1 + dips[inner[dips] < inner[dips].min() + LIKE / 2][0]])
