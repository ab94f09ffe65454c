"""Acclaim skeletons (ASF)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from mocap_io.errors import InputError
from mocap_io.readers.frame_rate import documented_rate
from mocap_io.skeleton.forward_kinematics import Joint, fixed_rotation
from mocap_io.text.decoding import quoted
from mocap_io.utils import limits
from mocap_io.utils.arrays import Floats
from mocap_io.utils.units import METERS, unit_symbol

_DOFS = ("tx", "ty", "tz", "rx", "ry", "rz", "l")
_Lines = list[tuple[int, list[str]]]


@dataclass(frozen=True)
class Skeleton:
    """Bones, the root first and every parent before its children.

    Attributes:
        dofs: each bone's channels, in the order in which an AMC file lists them.
        joints: the chain for `kinematics`, whose points are the bones' far ends in the file's
            unit of length. It takes values in the order of `column_names`.
        meters: the length of the file's unit.
        fps: the rate that the documentation gives, or NaN.
        text: the file.
    """

    names: tuple[str, ...]
    dofs: tuple[tuple[str, ...], ...]
    joints: tuple[Joint, ...] = field(repr=False)
    meters: float
    radians: bool
    fps: float
    text: str = field(repr=False)

    @property
    def column_names(self) -> tuple[str, ...]:
        """The channels, such as `root.tx`, in the order of the bones."""
        bones = zip(self.names, self.dofs, strict=True)
        return tuple(f"{name}.{dof}" for name, dofs in bones for dof in dofs)


@dataclass(frozen=True)
class _Fields:
    """The lines of a section or a bone, by their first word."""

    file: str
    start: int
    lines: dict[str, tuple[int, list[str]]]

    def words(self, key: str) -> list[str]:
        return self.lines.get(key, (0, []))[1]

    def error(self, key: str, cause: str) -> InputError:
        line = self.lines.get(key, (self.start, []))[0]
        return InputError(f"{self.file}, line {line}: {cause}. Correct it or export it again.")

    def numbers(self, key: str, count: int, required: bool = False) -> Floats:
        if key not in self.lines and not required:
            return np.zeros(count)
        try:
            values = np.array([word.replace(",", ".") for word in self.words(key)[:count]], float)
        except ValueError:
            values = np.empty(0)
        if len(values) < count or not (np.abs(values) < 1e9).all():
            raise self.error(key, f"'{key}' needs {count} number{'s' * (count > 1)}")
        return values

    def axis_order(self, skip: int) -> str:
        order = "".join(self.words("axis")[skip:]).lower() or "xyz"
        if sorted(order) != ["x", "y", "z"]:
            raise self.error("axis", f"{quoted(order)} is not an order of the axes X, Y and Z")
        return order

    def dofs(self, key: str) -> tuple[str, ...]:
        dofs = tuple(word.lower() for word in self.words(key))
        if not set(dofs) <= set(_DOFS) or len(set(dofs)) < len(dofs):
            raise self.error(key, f"'{key}' may name each of {' '.join(_DOFS)} once")
        return dofs


def parse_asf(text: str, file: str = "skeleton") -> Skeleton:
    """The skeleton in the text of the ASF file called `file`."""
    sections = _sections(text)
    for needed in ("bonedata", "hierarchy"):
        if needed not in sections:
            raise InputError(f"{file}: no :{needed} section. It is cut short or not an ASF file.")
    units = _fields(file, sections.get("units", []))
    radians = "".join(units.words("angle")).lower().startswith("rad")
    to_degrees = math.degrees(1) if radians else 1.0
    bones = _bones(file, sections["bonedata"])
    parents = _parents(file, sections["hierarchy"], bones)
    names = tuple(parents)

    root = _fields(file, sections.get("root", []))
    dofs = [root.dofs("order") or _DOFS[:6]]
    shifts, turns = _channels(dofs[0], 0)
    orientation = fixed_rotation(
        list(root.numbers("orientation", 3) * to_degrees), root.axis_order(0)
    )
    # A root with translation channels is placed by them alone.
    position = root.numbers("position", 3)
    position[[axis for axis, _ in shifts]] = 0
    joints = [Joint(-1, position, shifts, turns, after=orientation)]
    for name in names[1:]:
        bone, first = bones[name], sum(map(len, dofs))
        dofs.append(bone.dofs("dof"))
        axes = fixed_rotation(list(bone.numbers("axis", 3) * to_degrees), bone.axis_order(3))
        direction = bone.numbers("direction", 3, required=True)
        length = bone.numbers("length", 1, required=True)[0]
        tip = direction * length / (np.linalg.norm(direction) or 1.0)
        stretch = first + dofs[-1].index("l") if "l" in dofs[-1] else None
        shifts, turns = _channels(dofs[-1], first)
        joints.append(Joint(parents[name], np.zeros(3), shifts, turns, axes, axes.T, tip, stretch))
    documentation = "\n".join(" ".join(words) for _, words in sections.get("documentation", []))
    fps = documented_rate(documentation)
    return Skeleton(names, tuple(dofs), tuple(joints), _meters(units), radians, fps, text)


def _channels(dofs: tuple[str, ...], first: int) -> tuple[list[tuple[int, int]], ...]:
    """Shifts and turns. Acclaim turns about fixed axes, so the last listed is the outermost."""
    return tuple(
        [("xyz".index(dof[1]), at) for at, dof in enumerate(dofs, first) if dof[0] == kind][::-1]
        for kind in "tr"
    )


def _meters(units: _Fields) -> float:
    if "length" not in units.lines:
        return METERS["in"]
    if symbol := unit_symbol("".join(units.words("length")[:1])):
        return METERS[symbol]
    factor = float(units.numbers("length", 1)[0])
    if factor < 1e-9:
        raise units.error("length", "the length factor must be above zero")
    return METERS["in"] / factor


def _sections(text: str) -> dict[str, _Lines]:
    sections: dict[str, _Lines] = {}
    lines: _Lines = []
    for number, line in enumerate(text.split("\n"), 1):
        words = line.partition("#")[0].split()
        if words and words[0].startswith(":"):
            lines = sections.setdefault(words.pop(0)[1:].lower(), [])
        if words:
            lines.append((number, words))
    return sections


def _fields(file: str, lines: _Lines) -> _Fields:
    keyed = {words[0].lower(): (number, words[1:]) for number, words in lines}
    return _Fields(file, lines[0][0] if lines else 1, keyed)


def _blocks(lines: _Lines) -> Iterator[_Lines]:
    block: _Lines = []
    for number, words in lines:
        if words[0].lower() not in ("begin", "end"):
            block.append((number, words))
        elif block:
            yield block
            block = []
    if block:
        yield block


def _bones(file: str, lines: _Lines) -> dict[str, _Fields]:
    bones = {}
    for block in _blocks(lines):
        bone = _fields(file, block)
        name = "".join(bone.words("name")[:1])
        if not name or name in bones or name == "root":
            raise bone.error("name", "every bone needs a name of its own")
        bones[name] = bone
    limits.check(file, len(bones), limits.POINTS, "bones")
    return bones


def _parents(file: str, lines: _Lines, bones: dict[str, _Fields]) -> dict[str, int]:
    """Each bone's parent as an index into the result, which keeps the file's order if it can."""
    spelled = {name.lower(): name for name in ("root", *bones)}
    parent_of: dict[str, str] = {}
    for number, words in (line for block in _blocks(lines) for line in block):
        place = f"{file}, line {number}"
        names = [word if word in bones else spelled.get(word.lower(), "") for word in words]
        if "" in names:
            unknown = quoted(words[names.index("")])
            raise InputError(f"{place}: the hierarchy names {unknown}, but :bonedata does not.")
        for child in names[1:]:
            if child == "root" or parent_of.setdefault(child, names[0]) != names[0]:
                raise InputError(f"{place}: {quoted(child)} has one parent too many. Remove one.")
    indices, parents = {"root": 0}, {"root": -1}
    for name, bone in bones.items():
        chain = [name]
        while chain[-1] != "root":
            if chain[-1] not in parent_of or parent_of[chain[-1]] in chain:
                raise bone.error("name", f"the hierarchy does not join {quoted(name)} to the root")
            chain.append(parent_of[chain[-1]])
            limits.check(file, len(chain), limits.NESTING, "levels of bones")
        for link in reversed(chain):
            if link not in indices:
                indices[link], parents[link] = len(indices), indices[parent_of[link]]
    return parents
