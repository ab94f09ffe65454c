"""What the replay draws, sent in pieces as float32 when something on screen asks for it."""

import math
from collections.abc import Sequence
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from scipy.sparse.csgraph import minimum_spanning_tree

from app.session.session import Session
from mocap_io.landmarks import landmark_positions, stick_figure
from mocap_io.lazy_recording import with_fields
from mocap_io.preprocess.fixed_points import fixed_points
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Floats

MAX_FRAMES = 1024  # in one answer
MAX_COLUMNS = 64  # of a table, in the replay
MAX_LINKED_POINTS = 100
SAMPLED_FRAMES = 100
ROOM_FOR_OBJECTS = 2.2  # how much further back the camera then stands
MIN_FOLLOWED_POINTS = 3  # fewer have no shape to look at, so the camera shows their whole path

_figures: WeakKeyDictionary[Recording, dict[object, dict[str, Any]]] = WeakKeyDictionary()


def piece(
    session: Session,
    take: str,
    start: int,
    stop: int,
    stride: int,
    columns: Sequence[str] = (),
    raw: bool = False,
) -> dict[str, Any]:
    """Some frames of a take, for the replay.

    Args:
        session: the tab that asks.
        take: the take's name.
        start, stop, stride: the frames, from 0.
        columns: those wanted of a table. If it has none of them, all are given.
        raw: give the file's own points, not a figure through the landmarks.

    Returns:
        `values`, with `width` float32 for each frame, and the `figure` that says how to draw them.
    """
    recording = session.project.recording(take)
    frames = slice(start, min(stop, start + MAX_FRAMES * stride), stride)
    figures = _figures.setdefault(recording, {})
    key: object
    if recording.point_names:
        shown = with_fields(recording, landmarks={}) if raw else recording
        key, values = raw, stick_figure(shown, frames)[0]
        figure = figures.get(key) or body_figure(shown)
    else:
        names = recording.column_names
        chosen = [at for at, name in enumerate(names) if name in columns] or range(len(names))
        key = tuple(chosen[:MAX_COLUMNS])
        values = recording.columns[frames][:, list(key)]
        figure = figures.get(key) or _table_figure(recording, key)
    figures[key] = figure
    return {"values": packed(values), "width": math.prod(values.shape[1:]), "figure": figure}


def packed(values: Floats) -> bytes:
    """`values` as little-endian float32, for a Float32Array."""
    return np.ascontiguousarray(values, "<f4").tobytes()


def body_figure(take: Recording) -> dict[str, Any]:
    """How to draw the points that `stick_figure` gives for `take`.

    Returns:
        `bones`, the pairs of points to join, and `joints`, the point at each body landmark;
        `links`, the pairs that keep their distance, where there are no bones; the points' `names`,
        if they are the file's own; those of each of the `individuals`, and the `fixed` ones;
        whether the take is `flat`; and, for the camera, the `floor`, the subject's size
        (`height`), its `heading`, and a fixed `center` or None to follow it.
    """
    stride = max(take.frames // SAMPLED_FRAMES, 1)
    sample = with_fields(take, points=take.points[::stride], fps=take.fps / stride)
    points, bones = stick_figure(sample)
    landmarks = landmark_positions(sample) if bones else {}
    seen = points[~np.isnan(points[:, :, 0]).all(axis=1)]
    is_body = bool(take.landmarks and bones)
    fixed = [] if is_body else list(map(take.point_names.index, fixed_points(take)))
    moving = [at for at in range(points.shape[1]) if at not in fixed]
    bodies = [list(own) for own in take.individuals.values() if own] or [moving]
    shown = seen[:, moving][~np.isnan(seen[:, moving, 0]).all(axis=1)]
    framing = _framing(shown if len(shown) else np.zeros((1, 1, 3)))
    if bodies[1:] and len(shown):  # Individuals should stay in view when they part.
        extents = (np.nanmax(shown, axis=1) - np.nanmin(shown, axis=1)).max(axis=1)
        framing["height"] = max(framing["height"], float(np.percentile(extents, 90)))
    elif fixed:
        framing["height"] *= ROOM_FOR_OBJECTS
    return {
        "bones": bones,
        "joints": {name: _nearest(points, track) for name, track in landmarks.items()},
        "links": [] if bones else _links(seen, bodies),
        "individuals": list(map(list, take.individuals.values())),
        "fixed": fixed,
        "names": take.point_names if bones == take.bones else (),
        "flat": take.planar,
        "heading": 0.0 if take.planar else _heading(landmarks),
        **framing,
    }


def _framing(points: Floats) -> dict[str, Any]:
    lows, highs = np.nanmin(points, axis=1), np.nanmax(points, axis=1)
    floor, center = np.percentile(lows[:, 1], 10), None
    if points.shape[1] < MIN_FOLLOWED_POINTS:
        low, high = lows.min(axis=0), highs.max(axis=0)
        size, center = (high - low).max(), ((low + high) / 2).tolist()
    else:
        extents = highs - lows
        size = max(np.percentile(extents[:, 1], 75), np.median(np.linalg.norm(extents, np.inf, 1)))
    return {"floor": float(floor), "height": float(size) or 1.0, "center": center}


def _links(points: Floats, bodies: list[list[int]]) -> list[list[int]]:
    return [[own[a], own[b]] for own in bodies for a, b in _steady_links(points[:, own])]


def _steady_links(points: Floats) -> list[list[int]]:
    """A tree through the points that stay near each other, which hints at an unknown skeleton."""
    if not len(points) or points.shape[1] > MAX_LINKED_POINTS:
        return []
    distances = np.ma.masked_invalid(np.linalg.norm(points[:, :, None] - points[:, None], axis=3))
    costs = (distances.mean(axis=0) + 4 * distances.std(axis=0)).filled(0)  # 0 is no link
    return np.transpose(minimum_spanning_tree(costs).nonzero()).tolist()


def _nearest(points: Floats, track: Floats) -> int:
    distances = np.linalg.norm(points - track[:, None], axis=2)
    far = np.nan_to_num(distances).max()
    return int(np.nan_to_num(distances, nan=far).sum(axis=0).argmin())


def _heading(landmarks: dict[str, Floats]) -> float:
    """The turn about the vertical from facing +Z, on average."""
    if "left_hip" not in landmarks or "right_hip" not in landmarks:
        return 0.0
    x, _, z = np.nansum(landmarks["left_hip"] - landmarks["right_hip"], axis=0)
    return math.atan2(-z, x)


def _table_figure(take: Recording, chosen: Sequence[int]) -> dict[str, Any]:
    columns = take.columns[:, list(chosen)]
    ranges = np.nan_to_num([np.fmin.reduce(columns), np.fmax.reduce(columns)]).T
    names = [take.column_names[at] for at in chosen]
    return {"names": names, "ranges": ranges.tolist(), "columns": len(take.column_names)}
