"""Simple animals, seen from above, for tests."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import gaussian_filter1d

from mocap_io.recording import Recording

FPS = 25
PARTS = {"snout": 30, "ear_a": 18 + 8j, "ear_b": 18 - 8j, "back": 0, "rump": -30}
OBJECT = np.array([250, 250, 0], np.float32)


def roaming(seed, frames=600):
    """(frames, parts, 3) of an animal that wanders about an arena of 500 pixels."""
    rng = np.random.default_rng(seed)
    path = gaussian_filter1d(rng.normal(size=(frames, 2)), 25, axis=0) @ [1, 1j]
    path = 250 + 250j + 110 * path / path.std()
    heading = np.exp(1j * np.angle(np.gradient(path)))
    level = path[:, None] + heading[:, None] * list(PARTS.values())
    level += rng.normal(0, 0.5, (*level.shape, 2)) @ [1, 1j]
    return np.stack([level.real, level.imag, 0 * level.real], axis=2)


def animal(name, points, parts=tuple(PARTS), **fields):
    columns = np.zeros((len(points), 0))
    return Recording(
        name, FPS, np.float32(points), tuple(parts), columns, (), units="px", planar=True, **fields
    )


def with_object(take, at=OBJECT):
    jitter = np.random.default_rng(0).normal(0, 0.5, (take.frames, 1, 3)) * [1, 1, 0]
    points = np.hstack([take.points, np.float32(at + jitter)])
    return replace(take, points=points, point_names=(*take.point_names, "object"))


def pair(name, first, second, names=("one", "two")):
    parts, count = [f"{who}:{part}" for who in names for part in PARTS], len(PARTS)
    own = {who: tuple(range(at * count, (at + 1) * count)) for at, who in enumerate(names)}
    return animal(name, np.hstack([first, second]), parts, individuals=own)
