"""A glTF file's animations as takes of its skeletons' joints."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mocap_io.errors import InputError, NotATakeError
from mocap_io.readers.frame_rate import rate_from_times
from mocap_io.readers.gltf.document import Document
from mocap_io.readers.gltf.keyframes import Track, rotation_matrices, sample
from mocap_io.recording import Recording
from mocap_io.utils import limits
from mocap_io.utils.arrays import Floats
from mocap_io.utils.names import distinct, subject_name

FORMAT = "glTF"
_AT_REST = {"translation": (0.0, 0.0, 0.0), "rotation": (0.0, 0.0, 0.0, 1.0), "scale": (1, 1, 1)}
_SPARSE_KEYS_FPS, _MIN_KEYED_FPS, _MAX_KEYED_FPS = 30.0, 10, 1000
_MAX_FRAMES_PER_KEY = 1000
_MIN_JOINTS_OF_A_PERSON = 8
_MAX_ANIMATIONS = 1000
_FRAMES_AT_ONCE = 4096
Tracks = dict[tuple[int, str], Track]


class Poses(NamedTuple):
    """Each joint's matrix in the scene: (joints, 4, 4) at `rest`, and in each frame `moving`."""

    names: tuple[str, ...]
    parents: list[int]  # -1 for none
    fps: float
    rest: Floats
    moving: Floats


class _Animation(NamedTuple):
    """One animation of one skeleton. A joint's chain has the nodes from the scene's root to it."""

    name: str
    joint_names: tuple[str, ...]
    parents: list[int]
    chains: list[list[int]]
    tracks: Tracks
    times: Floats
    fps: float
    notes: tuple[str, ...]


def read_gltf(path: Path) -> list[Recording]:
    """A take for each animation of each skeleton, named `FILE.ANIMATION` if there are several."""
    try:
        takes = _takes(Document(path))
    except InputError:
        raise
    except (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError):
        raise InputError(
            f"{path.name}: it is damaged, cut short or not glTF. Export or copy it again."
        ) from None
    if not takes:
        raise NotATakeError(f"{path.name}: it holds no animation. Export it with its animation.")
    # Beside its animations, a file often has a still pose.
    return [take for take in takes if take.frames > 1] or takes


def read_poses(path: Path, take: str) -> Poses:
    """The joints of the take called `take`, of a file that `read_gltf` has read."""
    document = Document(path)
    one = max(_animations(document), key=lambda each: (each.name in take, len(each.name)))
    rest = _matrices(document, one.chains, {}, np.zeros(1))[0]
    moving = _matrices(document, one.chains, one.tracks, one.times)
    return Poses(one.joint_names, one.parents, one.fps, rest, moving)


def _takes(document: Document) -> list[Recording]:
    return [
        Recording(
            name=one.name,
            fps=one.fps,
            points=_positions(document, one.chains, one.tracks, one.times),
            point_names=one.joint_names,
            columns=np.empty((len(one.times), 0)),
            column_names=(),
            bones=tuple((parent, at) for at, parent in enumerate(one.parents) if parent >= 0),
            format=FORMAT,
            notes=one.notes,
        )
        for one in _animations(document)
    ]


def _animations(document: Document) -> Iterator[_Animation]:
    file, nodes = document.path.name, document.json.get("nodes", [])
    animations = document.json.get("animations", [])
    limits.check(file, len(animations), _MAX_ANIMATIONS, "animations")
    parents = {child: at for at, node in enumerate(nodes) for child in node.get("children", ())}
    skinned = {joint for skin in document.json.get("skins", ()) for joint in skin["joints"]}
    titles = distinct((str(each.get("name") or "") for each in animations), "animation")
    values = 0
    for title, animation in zip(titles, animations, strict=True):
        if not (tracks := _tracks(document, animation)):
            continue
        moved = {node for node, _ in tracks}
        chains = {at: _chain(at, parents, file) for at in sorted(skinned) or range(len(nodes))}
        skeletons = _skeletons(chains, moved, bool(skinned))
        times, fps, notes = _frame_times(tracks, file)
        for number, joints in enumerate(skeletons, 1):
            limits.check_size(file, len(times), len(joints))
            limits.check(
                file, values := values + 3 * len(times) * len(joints), limits.VALUES, "values"
            )
            name = document.path.stem
            name = subject_name(name, title) if len(animations) > 1 else name
            index = {joint: at for at, joint in enumerate(joints)}
            yield _Animation(
                subject_name(name, f"person{number}") if len(skeletons) > 1 else name,
                distinct((str(nodes[at].get("name", "")) for at in joints), "joint"),
                [_nearest(chains[joint], index) for joint in joints],
                [chains[joint] for joint in joints],
                *(tracks, times, fps, notes),
            )


def _tracks(document: Document, animation: dict[str, Any]) -> Tracks:
    tracks = {}
    for channel in animation["channels"]:
        node, path = channel["target"].get("node"), channel["target"]["path"]
        if node is not None and path in _AT_REST:
            sampler = animation["samplers"][channel["sampler"]]
            times, values = (
                document.array(sampler["input"])[:, 0],
                document.array(sampler["output"]),
            )
            track = Track(times, values, sampler.get("interpolation", "LINEAR"))
            rows = len(times) * (3 if track.interpolation == "CUBICSPLINE" else 1)
            is_ordered = np.isfinite(times).all() and (np.diff(times) >= 0).all()
            if values.shape != (rows, len(_AT_REST[path])) or not is_ordered:
                raise ValueError(path)
            tracks[node, path] = track
    return tracks


def _chain(node: int, parents: dict[int, int], file: str) -> list[int]:
    """The nodes from the scene's root down to this one."""
    chain = [node]
    while chain[-1] in parents:
        chain.append(parents[chain[-1]])
        limits.check(file, len(chain), limits.NESTING, "levels of joints")
    return chain[::-1]


def _nearest(chain: list[int], index: dict[int, int]) -> int:
    """The index of the nearest joint above the chain's last node, or -1."""
    return next((index[node] for node in chain[-2::-1] if node in index), -1)


def _skeletons(chains: dict[int, list[int]], moved: set[int], is_skinned: bool) -> list[list[int]]:
    """The joints of each skeleton that moves. With no skin, every node that moves is a joint."""
    joints = {at for at, chain in chains.items() if is_skinned or moved.intersection(chain)}
    groups: dict[int, list[int]] = {}
    for joint in sorted(joints):
        # A rig may have several top joints, such as its hips and its feet's targets.
        top = next(at for at, node in enumerate(chains[joint]) if node in joints)
        groups.setdefault(chains[joint][max(top - 1, 0)], []).append(joint)
    moving = [own for own in groups.values() if any(moved.intersection(chains[at]) for at in own)]
    people = [own for own in moving if len(own) >= _MIN_JOINTS_OF_A_PERSON]
    return people or [sorted(at for own in moving for at in own)] * bool(moving)


def _frame_times(tracks: Tracks, file: str) -> tuple[Floats, float, tuple[str, ...]]:
    """glTF has keyframes and no frame rate. Motion capture has a key at every frame, or at most."""
    first = min(track.times[0] for track in tracks.values())
    span = max(track.times[-1] for track in tracks.values()) - first
    keys = np.unique(max((track.times for track in tracks.values()), key=len))
    fps, notes = (
        _SPARSE_KEYS_FPS,
        ["Its keyframes are few or uneven, and were sampled 30 times a second."],
    )
    if len(keys) > 1:
        steps = np.diff(keys)
        shortest = float(np.quantile(steps, 0.1, method="lower"))
        counts = np.round(steps / steps[steps < 1.5 * shortest].mean())
        rate = rate_from_times(keys[0], keys[-1], max(int(counts.sum()), 1), shortest / 20)
        is_even = np.abs(steps * rate - counts).max() < 0.25
        if is_even and _MIN_KEYED_FPS <= rate <= _MAX_KEYED_FPS:
            fps, notes = rate, []
    frames = round(span * fps) + 1
    limits.check(file, frames, _MAX_FRAMES_PER_KEY * len(keys), "frames between so few keys")
    limits.check_size(file, frames)
    return first + np.arange(frames) / fps, float(fps), tuple(notes)


def _positions(
    document: Document, chains: list[list[int]], tracks: Tracks, times: Floats
) -> Floats:
    """(frames, joints, 3) in the scene's coordinates, for the last node of each chain."""
    points = np.empty((len(times), len(chains), 3), np.float32)
    for start in range(0, len(times), _FRAMES_AT_ONCE):
        part = slice(start, start + _FRAMES_AT_ONCE)
        points[part] = _matrices(document, chains, tracks, times[part])[..., :3, 3]
    points[~(np.abs(points) < 1e9).all(axis=2)] = np.nan
    return points


def _matrices(document: Document, chains: list[list[int]], tracks: Tracks, times: Floats) -> Floats:
    """(frames, joints, 4, 4), from each joint's coordinates to the scene's."""
    matrices = np.empty((len(times), len(chains), 4, 4))
    world: dict[int, Floats] = {}
    for at, chain in enumerate(chains):
        above: Floats = np.eye(4)[None]
        for node in chain:
            if node not in world:
                world[node] = above @ _local(document, node, tracks, times)
            above = world[node]
        matrices[:, at] = above
    return matrices


def _local(document: Document, index: int, tracks: Tracks, times: Floats) -> Floats:
    """A node's matrices relative to its parent: (times, 4, 4), or (1, 4, 4) if it keeps still."""
    node = document.item("nodes", index)
    if "matrix" in node and not any((index, path) in tracks for path in _AT_REST):
        return np.array(node["matrix"], float).reshape(1, 4, 4).transpose(0, 2, 1)
    translation, rotation, scale = (
        sample(tracks[index, path], times)
        if (index, path) in tracks
        else np.array(node.get(path, rest), float).reshape(1, len(rest))
        for path, rest in _AT_REST.items()
    )
    matrices = np.zeros((max(len(translation), len(rotation), len(scale)), 4, 4))
    matrices[:, :3, :3] = rotation_matrices(rotation) * scale[:, None]
    matrices[:, :3, 3], matrices[:, 3, 3] = translation, 1
    return matrices
