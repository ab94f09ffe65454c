"""Channels for points whose names are not those of a known body."""

from collections import Counter
from collections.abc import Collection, Sequence
from itertools import combinations

import numpy as np

from mocap_io.lazy_recording import with_fields
from mocap_io.preprocess.downsample import block_average
from mocap_io.preprocess.fixed_points import sampled_points
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Floats, Ints
from mocap_io.utils.gaps import fill_short_gaps, interpolate
from mocap_io.utils.names import is_unnamed

_OFTEN_SEEN = 0.3  # of the frames in which the best point is seen
_MAX_POINTS = 200
_MAX_ANCHOR_CANDIDATES = 60


def shared_points(recordings: Sequence[Recording], without: Collection[str] = ()) -> list[str]:
    """The points that every take has, and that are often seen. The first two give the heading.

    A point that is hidden in a few takes is kept, or the others would lose it for their sake.
    """
    shared = [name for name in recordings[0].point_names if name not in without]
    often: Counter[str] = Counter()
    for recording in recordings:
        seen = (~np.isnan(sampled_points(recording)[:, :, 0])).sum(axis=0)
        counts = dict(zip(recording.point_names, seen, strict=True))
        shared = [name for name in shared if counts.get(name)]
        most = max((counts[name] for name in shared), default=0)
        often.update(name for name in shared if counts[name] >= _OFTEN_SEEN * most)
    shared = [name for name in shared if 2 * often[name] > len(recordings)]
    shared = [name for name in shared if not is_unnamed(name)] or shared
    if len(shared) < 3:
        return shared
    shared = shared[:: -(-len(shared) // _MAX_POINTS)]
    anchors = _steadiest_level_pair(recordings[0], shared[:_MAX_ANCHOR_CANDIDATES])
    return [*anchors, *(name for name in shared if name not in anchors)]


def members(take: Recording) -> list[Recording]:
    """Each individual's points alone and under their own names; the take itself if it has one."""
    alone = []
    for who, own in take.individuals.items():
        names = tuple(take.point_names[index].removeprefix(f"{who}:") for index in own)
        points = take.points[:, list(own)]
        alone.append(with_fields(take, points=points, point_names=names, individuals={}))
    return alone or [take]


def cloud_names(points: Sequence[str]) -> tuple[str, ...]:
    around = [f"{point}.{axis}" for point in points for axis in "xyz"] if len(points) > 1 else []
    return ("centroid.height", "centroid.speed", *around)


def cloud_features(recording: Recording, points: Sequence[str], edges: Ints) -> Floats:
    """(steps, `cloud_names`): the centroid's height and speed, and the points about it, turned so
    that where the performer stands and faces does not matter.

    A step is missing only when most points are: any one of many markers is often hidden.
    """
    tracks = (recording.points[:, recording.point_names.index(name)] for name in points)
    cloud = np.stack([block_average(fill_short_gaps(t, recording.fps), edges) for t in tracks], 1)
    if recording.planar and not recording.landmarks:  # seen from above, so its plane is the floor
        cloud = cloud[:, :, [0, 2, 1]]
    hidden = np.isnan(cloud[:, :, 0])
    # Adding up the visible points' mean motion gives a path that does not jump as they come and go.
    moves = np.diff(cloud, axis=0, prepend=cloud[:1])
    moves = np.nansum(moves, axis=1) / np.maximum((~np.isnan(moves)).sum(axis=1), 1)
    path = np.cumsum(moves, axis=0)
    for index in np.flatnonzero(hidden.any(axis=0)):
        cloud[:, index] = path + interpolate(cloud[:, index] - path, hidden[:, index])
    centroid = cloud.mean(axis=1)
    cloud -= centroid[:, None]
    if len(points) > 2:
        level = cloud[:, :, 0] + 1j * cloud[:, :, 2]
        level *= np.exp(-1j * np.angle(level[:, :1] - level[:, 1:2]))
        cloud[:, :, 0], cloud[:, :, 2] = level.real, level.imag
    middles = (edges[:-1] + edges[1:]) / (2 * recording.fps)
    speed = np.hypot(moves[:, 0], moves[:, 2]) / np.diff(middles, prepend=-1)
    speed[0] = speed[min(1, len(speed) - 1)]
    # Weighted as a quarter-second's travel, to be in metres like the rest.
    features = np.column_stack([centroid[:, 1], speed / 4, cloud.reshape(len(cloud), -1)])
    features[hidden.mean(axis=1) > 0.5] = np.nan
    return features[:, : len(cloud_names(points))]


def _steadiest_level_pair(recording: Recording, names: Sequence[str]) -> tuple[str, str]:
    """Two points that stay side by side and far apart, as those on the hips do."""
    sample = sampled_points(recording)
    tracks = {name: sample[:, recording.point_names.index(name)] for name in names}

    def merit(pair: tuple[str, str]) -> float:
        apart = tracks[pair[0]] - tracks[pair[1]]
        level = np.nan_to_num(np.hypot(apart[:, 0], apart[:, 2]))
        return float(level.mean() / (level.std() + 0.01))

    return max(combinations(names, 2), key=merit)
