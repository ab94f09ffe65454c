"""What a replay draws."""

from itertools import pairwise

import numpy as np

from mocap_io.landmarks.name_matching import SIDES
from mocap_io.landmarks.positions import landmark_positions
from mocap_io.lazy_recording import with_fields
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Floats

_LIMBS = (
    ("pelvis", "{}_hip", "{}_knee", "{}_ankle", "{}_toe", "{}_heel", "{}_ankle"),
    ("chest", "{}_shoulder", "{}_elbow", "{}_wrist"),
)
_LINKS = (
    ("pelvis", "chest"),
    ("chest", "head"),
    *(
        (start.format(side), end.format(side))
        for side in SIDES
        for limb in _LIMBS
        for start, end in pairwise(limb)
    ),
)
_MIN_LINKS = 4


def stick_figure(
    recording: Recording, frames: slice = slice(None)
) -> tuple[Floats, tuple[tuple[int, int], ...]]:
    """Points (frames, points, 3) as float32, NaN in gaps, and the pairs of them to join.

    That is a skeleton's own bones, a figure through a marker set's landmarks, or a bare cloud.
    """
    points = recording.points[frames]
    if recording.bones or not recording.landmarks:
        return np.ascontiguousarray(points, np.float32), recording.bones
    fps = recording.fps / abs(frames.step or 1)
    found = landmark_positions(with_fields(recording, points=points, fps=fps))
    links = [link for link in _LINKS if link[0] in found and link[1] in found]
    if len(links) < _MIN_LINKS:
        return np.ascontiguousarray(points, np.float32), ()
    names = list(dict.fromkeys(name for link in links for name in link))
    bones = tuple((names.index(start), names.index(end)) for start, end in links)
    return np.stack([found[name] for name in names], axis=1, dtype=np.float32), bones
