"""Biovision hierarchies (BVH)."""

import math
import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from mocap_io.errors import InputError
from mocap_io.readers.frame_rate import rate_from_times, time_resolution
from mocap_io.readers.markers import miscounted
from mocap_io.recording import Recording
from mocap_io.skeleton.forward_kinematics import Joint, joint_positions
from mocap_io.text.decoding import line_at, quoted, read_text
from mocap_io.text.grid import load_numbers
from mocap_io.text.numbers import parse_number
from mocap_io.utils import limits
from mocap_io.utils.arrays import Floats
from mocap_io.utils.names import distinct

FORMAT = "BVH"
_MOTION = re.compile(r"(?:^|\})[ \t]*MOTION\b", re.IGNORECASE | re.MULTILINE)
_TIMING = re.compile(r"\s*(?:Frames\s*:?\s*(\S+)\s+)?Frame\s*Time\s*:?[ \t]*(\S*)[^\n]*", re.I)
_STATEMENT = re.compile(
    r"(?P<brace>[{}])|(?P<end>End\s*Site\b[^\n{]*)|(?:ROOT|JOINT)\b(?P<name>[^\n{]*)"
    r"|OFFSET(?P<offset>(?:\s+[^\s{}]+){3})"
    r"|CHANNELS\s+(?P<count>\d{1,4})(?P<channels>(?:\s+[XYZ](?:position|rotation|scale))*)"
    r"|HIERARCHY|(?:#|//)[^\n]*|(?P<stray>\S+)",
    re.IGNORECASE,
)
_KINDS = {"position": "t", "rotation": "r", "scale": "s"}
_MIN_FRAMES_TO_JUDGE_A_POSE = 10


@dataclass
class _Node:
    """`channels` gives the column of each channel, named like rx, in the file's order."""

    name: str
    parent: int
    offset: Floats = field(default_factory=lambda: np.zeros(3))
    channels: dict[str, int] = field(default_factory=dict)


def read_bvh(path: Path) -> Recording:
    """Read a take: its joints' positions as points, and its channels as columns."""
    text, notes = read_text(path)
    return parse_bvh(text, path, notes)


def parse_bvh(text: str, path: Path, notes: tuple[str, ...] = ()) -> Recording:
    """As `read_bvh`, from the file's `text` and the `notes` on its encoding."""
    motion = _MOTION.search(text)
    if not motion:
        raise InputError(f"{path.name}: no MOTION section. It is cut short or not a BVH file.")
    nodes = _hierarchy(text[: motion.end() - len("MOTION")], path.name)
    timing = _TIMING.match(text, motion.end())
    if not timing:
        line = line_at(text, motion.end())
        raise InputError(f"{path.name}, line {line}: no 'Frame Time:' follows MOTION. Add it.")
    width = sum(len(node.channels) for node in nodes)
    claimed = int(count) if math.isfinite(count := _number(timing[1] or "")) else 0
    values = _frames(text[timing.end() :], width, claimed, path.name, line_at(text, timing.end()))
    limits.check_size(path.name, len(values), len(nodes), width)
    names = _names(nodes)
    notes = notes if not "".join(names).isascii() else ()
    notes += miscounted(len(values), claimed)

    points = joint_positions([_joint(node, values) for node in nodes], values)
    if _opens_with_a_pose(points):
        points[0], values[0] = points[1], values[1]
        notes += (
            "The first frame is a rest pose, not part of the motion; the second replaces it.",
        )
    if (fps := _rate(_number(timing[2]))) <= 1:
        notes += (f"'Frame Time' makes a frame last {1 / fps:g} s; if not, give the frame rate.",)
    channels = [(at, key, col) for at, n in enumerate(nodes) for key, col in n.channels.items()]
    column_names = {column: f"{names[at]}.{key}" for at, key, column in channels}
    return Recording(
        name=path.stem,
        fps=fps,
        fps_stated=fps > 1,
        points=points,
        point_names=names,
        columns=values,
        column_names=tuple(column_names[column] for column in range(width)),
        bones=tuple((node.parent, at) for at, node in enumerate(nodes) if node.parent >= 0),
        format=FORMAT,
        units="",
        notes=notes,
    )


def _hierarchy(text: str, file: str) -> list[_Node]:
    limits.check(file, len(text), limits.SIDE_FILE_BYTES, "characters of hierarchy")
    nodes: list[_Node] = []
    enclosing: list[int] = []
    unopened, width = False, 0

    def error(at: int, cause: str) -> InputError:
        return InputError(f"{file}, line {line_at(text, at)}: {cause}. Correct it or export again.")

    for found in _STATEMENT.finditer(text):
        if not found.lastgroup:
            continue
        is_joint = found["name"] is not None
        is_free = bool(enclosing) or is_joint or unopened
        if found["stray"] or not is_free or unopened != (found["brace"] == "{"):
            raise error(found.start(), f"{quoted(found[0].strip())} does not belong here")
        if is_joint or found["end"]:
            parent = enclosing[-1] if enclosing else -1
            name = found["name"].strip().strip('"') if is_joint else f"{nodes[parent].name}_End"
            nodes.append(_Node(name, parent))
            limits.check(file, len(nodes), limits.POINTS, "joints")
            unopened = True
        elif found["brace"] == "{":
            enclosing.append(len(nodes) - 1)
            limits.check(file, len(enclosing), limits.NESTING, "levels of joints")
            unopened = False
        elif found["brace"]:
            enclosing.pop()
        elif found["offset"]:
            nodes[enclosing[-1]].offset = offset = np.array(
                [*map(_number, found["offset"].split())]
            )
            if not (np.abs(offset) < 1e9).all():
                raise error(found.start(), "OFFSET needs 3 numbers")
        else:
            keys = [_KINDS[word[1:]] + word[0] for word in found["channels"].lower().split()]
            node = nodes[enclosing[-1]]
            if node.channels or not len(set(keys)) == len(keys) == int(found["count"]):
                raise error(found.start(), f"CHANNELS needs {found['count']} different channels")
            node.channels = {key: column for column, key in enumerate(keys, width)}
            width += len(keys)
    if enclosing or unopened or not width:
        raise error(len(text), "a brace is not closed" if width else "no joint has channels")
    return nodes


def _number(word: str) -> float:
    value = parse_number(word, "," if "," in word and "." not in word else ".")
    return math.nan if value is None else value


def _rate(frame_time: float) -> float:
    """Frames a second from the stated frame time, allowing for its rounding."""
    if not 0 < frame_time < math.inf:
        return math.nan
    resolution = min(time_resolution(np.array([frame_time])), frame_time / 100)
    return rate_from_times(0.0, frame_time, 1, resolution)


def _frames(body: str, width: int, claimed: int, file: str, first_line: int) -> Floats:
    """(frames, width). A last frame that is cut short is left out."""
    limits.check_size(file, min(body.count("\n"), len(body) // (2 * width)), columns=width)
    body = body.rstrip()
    whole, _, last = body.rpartition("\n")
    values = load_numbers(whole if len(last.split()) < width else body)
    if values is None or values.shape[1] != width:
        may_wrap = len(body.split()) == claimed * width
        values = _frames_by_line(body, width, may_wrap, file, first_line)
    if not len(values):
        raise InputError(f"{file}: no whole frame of {width} numbers. Export or copy it again.")
    values[~(np.abs(values) < 1e12)] = np.nan
    return values


def _frames_by_line(body: str, width: int, may_wrap: bool, file: str, first_line: int) -> Floats:
    """The slow way, for decimal commas and frames that are wrapped over several lines."""
    lines = body.split("\n")
    rows = [np.empty(0)]
    for number, words in enumerate(map(str.split, lines), first_line):
        values = [parse_number(word, "." if "." in word else ",") for word in words]
        is_cut = number == first_line + len(lines) - 1 and len(words) < width and not may_wrap
        if is_cut or not words:
            continue
        if None in values:
            word = quoted(words[values.index(None)])
            raise InputError(f"{file}, line {number}: {word} is not a number. Correct it.")
        if len(words) > width or (len(words) < width and not may_wrap):
            raise InputError(
                f"{file}, line {number}: {len(words)} numbers for the hierarchy's {width} "
                "channels. Correct the line or export again."
            )
        rows.append(np.array(values))
    return np.concatenate(rows).reshape(-1, width)


def _names(nodes: list[_Node]) -> tuple[str, ...]:
    """Each of several skeletons gets a prefix, as each of several people has in a marker file."""
    roots: list[int] = []
    for index, node in enumerate(nodes):
        roots.append(index if node.parent < 0 else roots[node.parent])
    people = list(dict.fromkeys(roots))
    if len(people) == 1 or all(":" in nodes[root].name for root in people):
        return distinct((node.name for node in nodes), "joint")
    pairs = zip(roots, nodes, strict=True)
    return distinct(f"person{people.index(root) + 1}:{node.name}" for root, node in pairs)


def _joint(node: _Node, values: Floats) -> Joint:
    shifts, turns = (
        [("xyz".index(key[1]), at) for key, at in node.channels.items() if key[0] == kind]
        for kind in "tr"
    )
    # Most programs write positions in place of the offset, but some as a change to it.
    position, offset = np.zeros(3), node.offset.copy()
    for axis, column in shifts:
        position[axis] = np.median(np.nan_to_num(values[:, column]))
    along = offset * (0, 1, 0) if node.parent < 0 else offset
    if not abs(position @ along) < 0.3 * (along @ along):
        offset[[axis for axis, _ in shifts]] = 0
    return Joint(node.parent, offset, shifts, turns)


def _opens_with_a_pose(points: Floats) -> bool:
    """Whether the body leaps from the first frame to the second, as it does from a T-pose."""
    if len(points) < _MIN_FRAMES_TO_JUDGE_A_POSE:
        return False
    start = points[:_MIN_FRAMES_TO_JUDGE_A_POSE]
    moves = np.linalg.norm(np.diff(start, axis=0), axis=2).mean(axis=1)
    size = np.ptp(start[1], axis=0).max()
    return bool(moves[0] > 0.03 * size and moves[0] > 6 * np.median(moves[1:]) > 0)
