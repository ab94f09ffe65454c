"""Stretches of motion as flat line drawings, for the report, animations and the motion map."""

import numpy as np
import pandas as pd

from engine.statistics import bouts
from mocap_io.labels import gallery_clips
from mocap_io.landmarks import stick_figure
from mocap_io.lazy_recording import with_fields
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Floats, Ints
from mocap_io.utils.units import IMAGE_UNITS, UNSCALED

MAX_DOTS = 60
MAX_CHANNELS = 6
MAX_SAMPLES = 200  # along a channel's line
TURN = np.radians(30)  # away from the widest view, so that depth shows
REACH = 2.1  # metres; people are all drawn to one scale, so that a crouch looks low

Pairs = tuple[tuple[int, int], ...]


def best_examples(segments: pd.DataFrame, label: str, count: int) -> pd.DataFrame:
    """Choose up to `count` long stretches of `label`, from different takes if there are several."""
    own = segments[segments["label"] == label]
    clips = gallery_clips(own)
    if len(clips) < count and len(bouts(own)) > len(clips):  # the gallery skips short bouts
        clips = bouts(own).sort_values("seconds", ascending=False, kind="stable")
    turns = clips.groupby("recording").cumcount().sort_values(kind="stable")
    return clips.loc[turns.index[:count]]


def middle_frames(recording: Recording, start: int, stop: int, max_seconds: float) -> range:
    """Return frames `start:stop`, or their middle if they last longer than `max_seconds`."""
    length = min(stop - start, max(round(max_seconds * recording.fps), 1))
    start += (stop - start - length) // 2
    return range(start, start + length)


def flat_figure(recording: Recording, frames: range | Ints) -> tuple[Floats, Pairs]:
    """Project a take's figure, as seen by a camera that follows it.

    Returns:
        (frames, points, 2) positions in the unit square with y downwards, NaN in gaps; and the
        pairs of points to join. A point that has no bones is paired with itself.
    """
    seconds = (frames[-1] + 1 - frames[0]) / recording.fps
    chosen = with_fields(recording, points=recording.points[frames], fps=len(frames) / seconds)
    points, bones = stick_figure(chosen)
    points = points if bones else points[:, :MAX_DOTS]
    pairs = bones or tuple((dot, dot) for dot in range(points.shape[1]))
    if not np.isfinite(points).any():
        return points[..., :2], pairs
    centered = np.ma.masked_invalid(points)
    centered = (centered - centered.mean(axis=1, keepdims=True)).filled(np.nan)
    in_picture = recording.planar or recording.units in IMAGE_UNITS
    across = centered[..., 0] if in_picture else _seen_widest(centered[..., [0, 2]])
    height = (centered if in_picture else points)[..., 1]  # a picture has no floor
    height = height - np.nanmin(height)
    is_life_size = recording.landmarks and not in_picture and recording.units not in UNSCALED
    smallest = REACH if is_life_size else 1e-9
    scale = 0.9 / max(smallest, np.nanmax(height), 2 * np.nanmax(np.abs(across)))
    return np.stack([0.5 + scale * across, 0.95 - scale * height], axis=-1), pairs


def visible_lines(picture: Floats, pairs: Pairs) -> Floats:
    """Return (lines, 4), the ends of each pair of one picture's points that were both captured."""
    lines = picture[np.array(pairs)].reshape(-1, 4)
    return lines[np.isfinite(lines).all(axis=1)]


def channel_lines(columns: Floats) -> list[Floats]:
    """Draw a table's first columns one above another: (samples, 2) in the unit square for each."""
    shown = columns[:: max(len(columns) // MAX_SAMPLES, 1), :MAX_CHANNELS]
    across, lines = np.linspace(0, 1, len(shown)), []
    for index, values in enumerate(shown.T):
        if (seen := np.isfinite(values)).any():
            level = (values[seen] - values[seen].min()) / (np.ptp(values[seen]) or 1)
            down = (index + 0.9 - 0.8 * level) / shown.shape[1]
            lines.append(np.column_stack([across[seen], down]))
    return lines


def _seen_widest(ground: Floats) -> Floats:
    spread = np.nan_to_num(ground).reshape(-1, 2)
    widest = np.linalg.eigh(spread.T @ spread).eigenvectors[:, -1]
    angle = np.arctan2(widest[1], widest[0]) + TURN
    return ground @ [np.cos(angle), np.sin(angle)]
