"""Acclaim motion (AMC), and finding the skeleton that goes with it."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mocap_io.errors import InputError
from mocap_io.readers.acclaim.asf import Skeleton, parse_asf
from mocap_io.readers.acclaim.find_skeleton import named_skeleton, skeletons_in
from mocap_io.readers.frame_rate import documented_rate
from mocap_io.recording import Recording
from mocap_io.skeleton.forward_kinematics import joint_positions
from mocap_io.text.decoding import line_at, quoted, read_text
from mocap_io.utils import limits
from mocap_io.utils.arrays import Floats
from mocap_io.utils.names import listed
from mocap_io.utils.units import CMU_UNIT, unit_name

FORMAT = "ASF/AMC"
DEFAULT_FPS = 120.0
_FRAME_LINE = re.compile(r"\n[ \t]*(\d{1,12})[ \t]*(?=\n|\Z)")


class Motion(NamedTuple):
    """An AMC file's contents. `counts` gives each bone's number of values, in column order."""

    header: str
    first_frame: int
    counts: dict[str, int]
    values: Floats
    notes: tuple[str, ...]


def read_amc(path: Path, skeletons: Sequence[Path] = ()) -> Recording:
    """Read a take. `skeletons` are ASF files to consider besides those near it."""
    motion = parse_amc(read_text(path).text, path.name)
    skeleton, notes = _find_skeleton(path, motion, skeletons)
    values = _in_skeleton_order(motion, skeleton)
    stated = re.search(r"^\s*:(degrees|radians)", motion.header, re.IGNORECASE | re.MULTILINE)
    if stated[1].lower() == "radians" if stated else skeleton.radians:
        values[:, [name[-3:-1] == ".r" for name in skeleton.column_names]] *= math.degrees(1)
    rates = (documented_rate(motion.header), skeleton.fps)
    fps = next((rate for rate in rates if not math.isnan(rate)), math.nan)
    recording = skeleton_recording(path.stem, skeleton, values, fps)
    return replace(
        recording, fps_stated=False, first_frame=motion.first_frame, notes=motion.notes + notes
    )


def skeleton_recording(name: str, skeleton: Skeleton, values: Floats, fps: float) -> Recording:
    """A take, not yet standardized, from values in degrees and the skeleton's unit of length."""
    limits.check_size(name, len(values), len(skeleton.names), values.shape[1])
    # One unit for every skeleton's translations, so that takes can share these channels.
    columns = scaled_lengths(values, skeleton.column_names, skeleton.meters / CMU_UNIT)
    return Recording(
        name=name,
        fps=fps,
        points=joint_positions(skeleton.joints, values),
        point_names=skeleton.names,
        columns=columns,
        column_names=skeleton.column_names,
        bones=tuple((joint.parent, at) for at, joint in enumerate(skeleton.joints) if at),
        format=FORMAT,
        units=unit_name(skeleton.meters),
        skeleton=skeleton.text,
    )


def scaled_lengths(values: Floats, names: tuple[str, ...], factor: float) -> Floats:
    """The channels with their translations, but not their angles, times `factor`."""
    return values * np.where([name[-3:-1] == ".r" for name in names], 1.0, factor)


def parse_amc(text: str, file: str) -> Motion:
    """The motion in the text of the AMC file called `file`."""
    text = "\n" + text  # Every line now follows a line feed, and line_at counts one too many.
    first = _FRAME_LINE.search(text)
    if not first:
        raise InputError(f"{file}: no frames. It is cut short or not an AMC file.")
    header, *parts = _FRAME_LINE.split(text)
    numbers, blocks = np.array(parts[::2], dtype=np.int64), parts[1::2]
    limits.check(file, len(blocks), limits.FRAMES, "frames", "Split the take")
    counts = {words[0]: len(words) - 1 for words in _lines(blocks[0])}
    if not any(counts.values()):
        line = line_at(text, first.end()) - 1
        raise InputError(f"{file}, line {line}: the first frame is empty. Export the take again.")
    limits.check_size(file, len(blocks), len(counts), sum(counts.values()))

    notes: tuple[str, ...] = ()
    if len(blocks) > 1 and _is_cut_short(blocks[-1], counts):
        numbers, blocks = numbers[:-1], blocks[:-1]
        notes = ("The file is cut short; its last, incomplete frame was left out.",)
    values = _read_uniform(blocks, counts)
    if values is None:
        line = header.count("\n") + 1
        values = _read_by_line(file, line, blocks, counts)
    values[~(np.abs(values) < 1e12)] = np.nan
    steps = np.diff(numbers)
    if (steps != 1).any():
        at = int(np.argmax(steps != 1))
        notes += (
            f"Frame {numbers[at + 1]} follows frame {numbers[at]}; "
            "frames are taken in the file's order, evenly spaced.",
        )
    return Motion(header, int(numbers[0]), counts, values, notes)


def _lines(block: str) -> Iterator[list[str]]:
    return filter(None, (line.partition("#")[0].split() for line in block.split("\n")))


def _is_cut_short(block: str, counts: dict[str, int]) -> bool:
    return sum(map(len, _lines(block))) < len(counts) + sum(counts.values())


def _read_uniform(blocks: list[str], counts: dict[str, int]) -> Floats | None:
    """The fast way, for files whose frames all list the same bones in the same order."""
    fields: list[tuple] = []
    for index, (bone, count) in enumerate(counts.items()):
        fields += [(f"bone{index}", f"S{len(bone) + 1}"), (f"values{index}", float, (count,))]
    try:
        rows = (block.replace("\n", " ") + " " for block in blocks)
        if min(map(len, blocks)) < 2 * sum(counts.values()):
            return None
        table = np.loadtxt(rows, dtype=fields, comments=None, ndmin=1)
    except ValueError:
        return None
    if len(table) < len(blocks) or any(
        (table[f"bone{index}"] != bone.encode()).any() for index, bone in enumerate(counts)
    ):
        return None
    return np.hstack([table[f"values{index}"] for index in range(len(counts))])


def _read_by_line(file: str, line: int, blocks: list[str], counts: dict[str, int]) -> Floats:
    rows = []
    for block in blocks:
        found: dict[str, list[float]] = {}
        for number, text in enumerate(block.split("\n"), line):
            if not (words := text.partition("#")[0].split()) or words[0].startswith(":"):
                continue
            bone, place = words[0], f"{file}, line {number}"
            if bone not in counts or bone in found:
                cause = "comes twice in one frame" if bone in found else "is not in the first frame"
                raise InputError(f"{place}: {quoted(bone)} {cause}. Export the take again.")
            try:
                found[bone] = [float(word.replace(",", ".")) for word in words[1:]]
            except ValueError:
                found[bone] = []
            if len(found[bone]) != counts[bone]:
                raise InputError(
                    f"{place}: {quoted(bone)} needs {counts[bone]} numbers, "
                    f"not {quoted(' '.join(words[1:]))}. Correct the line."
                )
        if lacking := [bone for bone in counts if counts[bone] and bone not in found]:
            raise InputError(
                f"{file}, line {line}: this frame lacks {listed(lacking)}. Export the take again."
            )
        rows.append(np.array([value for bone in counts for value in found.get(bone, ())]))
        line += block.count("\n") + 1
    return np.array(rows)


def _in_skeleton_order(motion: Motion, skeleton: Skeleton) -> Floats:
    """Bones that the motion leaves out stay at rest."""
    values = np.zeros((len(motion.values), len(skeleton.column_names)))
    starts = np.cumsum([0, *map(len, skeleton.dofs)])
    indices = _bone_indices(skeleton)
    column = 0
    for bone, count in motion.counts.items():
        start = starts[indices.get(bone, indices.get(bone.lower(), 0))]
        values[:, start : start + count] = motion.values[:, column : column + count]
        column += count
    return values


def _bone_indices(skeleton: Skeleton) -> dict[str, int]:
    exact = {name: index for index, name in enumerate(skeleton.names)}
    return {name.lower(): index for name, index in exact.items()} | exact


def _misfit(motion: Motion, skeleton: Skeleton) -> str:
    """Why the skeleton cannot be this motion's; empty if it can."""
    indices = _bone_indices(skeleton)
    for bone, count in motion.counts.items():
        index = indices.get(bone, indices.get(bone.lower()))
        if index is None:
            return f"it has no bone {quoted(bone)}"
        if count != (wanted := len(skeleton.dofs[index])):
            return f"it gives {quoted(bone)} {wanted} channels, and the take gives {count}"
    return ""


def _find_skeleton(
    path: Path, motion: Motion, given: Sequence[Path]
) -> tuple[Skeleton, tuple[str, ...]]:
    """The ASF file that is named like the take, else the header's, else the only one there is."""
    if chosen := named_skeleton(path, motion.header, given):
        skeleton = _read_asf(chosen)
        if cause := _misfit(motion, skeleton):
            raise InputError(
                f"{path.name}: {chosen.name} is not this take's skeleton, or the take is cut "
                f"short: {cause}. Put the right ASF file beside it."
            )
        return skeleton, _resting(motion, skeleton)
    only = skeletons_in(path.parent) or given
    # 13.asf is plainly another performer's skeleton than that of 14_06.amc.
    if len(only) == 1 and not (only[0].stem.isdigit() and re.match(r"\d+_", path.stem)):
        skeleton = _read_asf(only[0])
        if not _misfit(motion, skeleton):
            note = f"The skeleton is {only[0].name}, the only one there is."
            return skeleton, (note, *_resting(motion, skeleton))
    from mocap_io.skeleton.cmu import stock_asf

    skeleton = parse_asf(stock_asf())
    wanted = f"{path.stem.rpartition('_')[0] or path.stem}.asf"
    if _misfit(motion, skeleton) or _resting(motion, skeleton, allowed=8):
        raise InputError(
            f"{path.name}: its skeleton is missing, and its bones are not in the CMU layout. "
            f"Add its ASF file, named {wanted}."
        )
    return skeleton, (
        f"No skeleton ({wanted}) was found, so a stock skeleton is used: "
        "angles are exact, positions approximate.",
    )


def _resting(motion: Motion, skeleton: Skeleton, allowed: int = 0) -> tuple[str, ...]:
    moved = {bone.lower() for bone in motion.counts}
    bones = zip(skeleton.names, skeleton.dofs, strict=True)
    still = [name for name, dofs in bones if dofs and name.lower() not in moved]
    return (f"The take does not move {listed(still)}.",) if len(still) > allowed else ()


def _read_asf(path: Path) -> Skeleton:
    return parse_asf(read_text(path, limits.SIDE_FILE_BYTES).text, path.name)
