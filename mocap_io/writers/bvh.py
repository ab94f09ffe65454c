"""BVH files: some frames of another, or a glTF animation with its joints' rotations."""

import io
import re
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from mocap_io.readers.bvh import parse_bvh
from mocap_io.readers.gltf.reader import Poses, read_poses
from mocap_io.text.decoding import decode
from mocap_io.utils.arrays import Floats

_TIMING = re.compile(r"(?:Frames\s*:?\s*\S+\s+)?(Frame\s*Time\s*:?[ \t]*[\d.,][^\n]*)", re.I)
_CENTIMETERS = 100  # in a metre; the unit that most BVH files have
_RIGID = 0.01  # centimetres by which a joint may shift and get no channels for its position


def bvh_cutter(content: bytes, name: str) -> tuple[int, Callable[[int, int], bytes]]:
    """The number of frames in a BVH file, and what gives frames `start:stop` on the same rig."""
    text = decode(content, name).text
    values = parse_bvh(text, Path(name)).columns
    timing = next(_TIMING.finditer(text))
    hierarchy, frame_time = text[: timing.start()], timing[1]
    return len(values), lambda start, stop: _file(hierarchy, frame_time, values[start:stop])


def gltf_as_bvh(path: Path, take: str) -> bytes:
    """The animation that `take` was read from, in centimetres. Zero angles give its rest pose."""
    poses = _with_one_root(read_poses(path, take))
    turns = _rotations(poses.moving) @ _rotations(poses.rest).swapaxes(-1, -2)
    places, rest = (_CENTIMETERS * each[..., :3, 3] for each in (poses.moving, poses.rest))
    channels: list[Floats] = []

    def lines(joint: int, parent: int, indent: str) -> Iterator[str]:
        offset, position, turn = np.zeros(3), places[:, joint], turns[:, joint]
        if parent >= 0:
            back = turns[:, parent].swapaxes(1, 2)
            offset, turn = rest[joint] - rest[parent], back @ turn
            position = np.einsum("fij,fj->fi", back, position - places[:, parent])
        shifts = parent < 0 or np.abs(position - offset).max() > _RIGID
        if shifts and abs(np.median(position, axis=0) @ offset) < 0.5 * (offset @ offset):
            offset = position[0]  # or a reader could take the positions for changes to it
        channels.extend([position] * int(shifts) + [_angles(turn)])
        title = re.sub(r"[\s{}]", "_", poses.names[joint])
        yield f"{indent}{'JOINT' if parent >= 0 else 'ROOT'} {title}\n{indent}{{"
        yield "{}  OFFSET {:.6f} {:.6f} {:.6f}".format(indent, *offset)
        kinds = "6 Xposition Yposition Zposition" if shifts else "3"
        yield f"{indent}  CHANNELS {kinds} Zrotation Xrotation Yrotation"
        children = [child for child, above in enumerate(poses.parents) if above == joint]
        for child in children:
            yield from lines(child, joint, f"{indent}  ")
        if not children:
            yield f"{indent}  End Site\n{indent}  {{\n{indent}    OFFSET 0 0 0\n{indent}  }}"
        yield f"{indent}}}"

    hierarchy = "\n".join(["HIERARCHY", *lines(poses.parents.index(-1), -1, ""), "MOTION\n"])
    return _file(hierarchy, f"Frame Time: {1 / poses.fps:.9f}", np.hstack(channels).round(5))


def _file(hierarchy: str, frame_time: str, values: Floats) -> bytes:
    file = io.BytesIO()
    file.write(f"{hierarchy}Frames: {len(values)}\n{frame_time}\n".encode(errors="replace"))
    np.savetxt(file, values, "%.12g")
    return file.getvalue()


def _with_one_root(poses: Poses) -> Poses:
    """A rig may have several top joints, which in BVH would be several people."""
    if poses.parents.count(-1) == 1:
        return poses
    still = np.broadcast_to(np.eye(4), (len(poses.moving), 1, 4, 4))
    return poses._replace(
        names=("scene", *poses.names),
        parents=[-1, *(parent + 1 for parent in poses.parents)],
        rest=np.concatenate([still[0], poses.rest]),
        moving=np.concatenate([still, poses.moving], axis=1),
    )


def _rotations(matrices: Floats) -> Floats:
    """Without the scale, and without any mirroring."""
    left, _, right = np.linalg.svd(np.nan_to_num(matrices[..., :3, :3]))
    turns = left @ right
    return turns * np.sign(np.linalg.det(turns))[..., None, None]


def _angles(turns: Floats) -> Floats:
    from scipy.spatial.transform import Rotation

    with warnings.catch_warnings(action="ignore"):  # in gimbal lock, any of the answers is right
        angles = Rotation.from_matrix(turns).as_euler("ZXY", degrees=True)
    return np.unwrap(angles, period=360, axis=0)
