"""A generated mouse among two objects, seen from above as a pose estimator would track it."""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from mocap_io.demo.session import NOTE
from mocap_io.errors import InputError
from mocap_io.labels.annotations import Annotations
from mocap_io.labels.table import label_table
from mocap_io.lazy_recording import with_fields
from mocap_io.recording import Recording
from mocap_io.standardize.pipeline import standardize
from mocap_io.utils import limits
from mocap_io.utils.arrays import Floats

WALK, EXPLORE, GROOM, REST = "Walk", "Explore", "Groom", "Rest"
# Each group's chance of making for an object, and its usual seconds there.
GROUPS = {"control": (0.6, 3.2), "treated": (0.35, 1.8)}
MIN_SECONDS = 10.0
# Places are complex numbers, in pixels. A part's is along the body and to its left.
OBJECTS = {"object_a": 190 + 170j, "object_b": 450 + 320j}
HEAD = {"nose": 24, "left_ear": 5 + 10j, "right_ear": 5 - 10j}  # from the neck
TRUNK = {"neck": 24, "back": 0, "left_hip": -18 + 12j, "right_hip": -18 - 12j, "tail_base": -34}
_ARENA = (70, 570), (70, 410)
_SNIFFING_DISTANCE, _CLEARANCE = 66.0, 120.0  # from the back to an object
_SPEED = 130.0  # pixels a second
_LOST_SHARE = 0.01


def animal_session(
    takes: int = 8, seconds: float = 90.0, seed: int = 0, fps: float = 25.0
) -> tuple[list[Recording], Annotations]:
    """Generate 2-D takes of a mouse that walks, explores two objects, grooms and rests.

    Args:
        takes: how many takes to make. Every other mouse is "treated", and explores less.
        seconds: the length of each.
        seed: the same seed gives the same takes.
        fps: their frame rate.

    Returns:
        The takes, and the truth for `Project.import_annotations`: segments, and the attribute
        `group`.
    """
    if takes < 1 or not seconds >= MIN_SECONDS or not 10 <= fps <= 2000 or seed < 0:
        raise InputError(
            f"The animals need at least one take of {MIN_SECONDS:g} s, "
            "10 to 2000 frames a second and a seed from 0 up."
        )
    limits.check_size("The animals", int(min(takes * seconds * fps, 2**62)), len(HEAD | TRUNK))
    frames, recordings, attributes = round(seconds * fps), [], {}
    rows: list[tuple[str, int, int, str]] = []
    for index in range(takes):
        name, group = f"mouse_{index + 1}", list(GROUPS)[index % len(GROUPS)]
        rng = np.random.default_rng([seed, index])
        path, facing, labels = _route(frames, fps, *GROUPS[group], rng)
        recordings.append(_tracked(name, _body(path, facing, labels, fps, rng), fps, rng))
        edges = np.flatnonzero(np.r_[True, labels[1:] != labels[:-1], True])
        rows += zip([name] * len(edges), edges, edges[1:], labels[edges[:-1]], strict=False)
        attributes[name] = {"group": group}
    names, starts, stops, behaviors = map(list, zip(*rows, strict=True))
    segments = label_table(names, starts, stops, fps, behaviors)
    return recordings, Annotations(segments, attributes=attributes)


def _route(
    frames: int, fps: float, curiosity: float, stay: float, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each frame: where the back is, which way the mouse faces, and what it is doing."""
    place, path, facing, labels = _free_place(rng), list[complex](), list[complex](), list[str]()
    while len(path) < frames:
        far = [each for each in OBJECTS.values() if abs(each - place) > _CLEARANCE]
        if far and rng.random() < curiosity:
            thing = far[rng.integers(len(far))]
            goal = thing - _SNIFFING_DISTANCE * (thing - place) / abs(thing - place)
            behavior, seconds = EXPLORE, stay * rng.uniform(0.6, 1.5)
        else:
            while abs((goal := _free_place(rng)) - place) < _CLEARANCE:
                continue
            behavior, seconds = (GROOM, REST)[rng.integers(2)], rng.uniform(2.5, 6)
        steps = round(abs(goal - place) / (_SPEED * rng.uniform(0.8, 1.2)) * fps)
        counts = steps, round(seconds * fps)
        path += [*np.linspace(place, goal, steps), *[goal] * counts[1]]
        facing += [goal - place] * sum(counts)
        labels += np.repeat([WALK, behavior], counts).tolist()
        place = goal
    return np.array(path[:frames]), np.array(facing[:frames]), np.array(labels[:frames])


def _free_place(rng: np.random.Generator) -> complex:
    while True:
        place = complex(*(rng.uniform(*span) for span in _ARENA))
        if all(abs(place - thing) > _CLEARANCE for thing in OBJECTS.values()):
            return place


def _body(
    path: np.ndarray, facing: np.ndarray, labels: np.ndarray, fps: float, rng: np.random.Generator
) -> dict[str, np.ndarray]:
    """Each part's place in every frame."""

    def eased(values: np.ndarray, seconds: float = 0.08) -> np.ndarray:
        return gaussian_filter1d(values, seconds * fps, mode="nearest")

    def wave(hertz: float) -> Floats:
        return np.sin(2 * np.pi * hertz * np.arange(len(path)) / fps + rng.uniform(0, 7))

    walks, explores, grooms = (eased(1.0 * (labels == each)) for each in (WALK, EXPLORE, GROOM))
    heading = np.exp(1j * (eased(np.unwrap(np.angle(facing)), 0.12) + 0.08 * walks * wave(3)))
    back, size = eased(path), rng.uniform(0.92, 1.08)
    stretch = size * (1 + 0.1 * walks + 0.14 * explores - 0.25 * grooms)
    parts = {
        name: back + heading * (stretch * offset.real - 1j * size * offset.imag)
        for name, offset in TRUNK.items()
    }
    turn = 0.4 * explores * wave(0.9) + grooms * (0.7 * wave(0.3) + 0.25 * wave(4))
    reach = size * (1 + 0.1 * explores * wave(5) - 0.3 * grooms)
    head = heading * np.exp(1j * turn) * reach
    return {name: parts["neck"] + head * np.conj(offset) for name, offset in HEAD.items()} | parts


def _tracked(
    name: str, parts: dict[str, np.ndarray], fps: float, rng: np.random.Generator
) -> Recording:
    """The take that a tracker's table would give, with jitter and some unlikely points."""
    frames = len(parts["nose"])
    parts = parts | {thing: np.full(frames, place) for thing, place in OBJECTS.items()}
    places = np.column_stack(list(parts.values()))
    pixels = np.dstack([places.real, places.imag]) + rng.normal(0, 0.5, (*places.shape, 2))
    is_lost = rng.random(places.shape) < _LOST_SHARE
    pixels[is_lost] += rng.normal(0, 30, (is_lost.sum(), 2))
    likelihoods = np.where(is_lost, 0.1, 0.99)
    table = Recording(
        name=name,
        fps=float(fps),
        points=np.empty((frames, 0, 3), np.float32),
        point_names=(),
        columns=pixels.reshape(frames, -1),
        column_names=tuple(f"{part}.{axis}" for part in parts for axis in "xy"),
        column_units=("px",) * 2 * len(parts),
        extra_columns={f"{part}.likelihood": likelihoods[:, at] for at, part in enumerate(parts)},
        format="generated",
    )
    take = standardize(table)
    return with_fields(take, notes=(NOTE, *take.notes))
