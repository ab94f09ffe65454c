"""A skeleton's motion as a pair of ASF and AMC files."""

import io
from collections.abc import Callable
from pathlib import Path

import numpy as np

from mocap_io.errors import InputError
from mocap_io.readers.acclaim.amc import scaled_lengths
from mocap_io.readers.acclaim.asf import Skeleton, parse_asf
from mocap_io.recording import Recording
from mocap_io.skeleton.cmu import asf_text
from mocap_io.utils.arrays import Floats
from mocap_io.utils.units import CMU_UNIT, meters_per
from mocap_io.writers.cmu_pose import posed_skeleton


def write_asf_amc(recording: Recording, path: str | Path) -> Path:
    """Write a skeleton in CMU's layout as the AMC file `path`, with its ASF beside it."""
    motion = Path(path)
    skeleton, values = _in_cmu_layout(recording)
    asf = motion.with_suffix(".asf")
    asf.write_text(skeleton.text, encoding="utf-8")
    motion.write_bytes(_amc(skeleton, values, recording.first_frame, f"#!OML:ASF {asf.name}"))
    return motion


def amc_cutter(take: Recording, asf_name: str) -> tuple[bytes, Callable[[int, int], bytes]]:
    """An AMC take's own ASF file, and what gives frames `start:stop` as an AMC file for it."""
    if take.skeleton:
        skeleton = parse_asf(take.skeleton)
        if skeleton.column_names != take.column_names:
            raise InputError(f"{take.name}: its channels are not those of its skeleton.")
        values = scaled_lengths(take.columns, take.column_names, CMU_UNIT / meters_per(take.units))
    else:  # a project stored before skeletons were kept
        skeleton, values = _in_cmu_layout(take)
    header = f"#!OML:ASF {asf_name}\n# Frame rate: {take.fps:.10g} fps"
    return skeleton.text.encode(), lambda start, stop: _amc(skeleton, values[start:stop], 1, header)


def _in_cmu_layout(take: Recording) -> tuple[Skeleton, Floats]:
    """The bones' lengths, and the root's path, are measured from the points."""
    bones, ends, _ = posed_skeleton(take)
    skeleton = parse_asf(asf_text(bones, take.fps))
    angles = take.columns[:, [take.column_names.index(name) for name in skeleton.column_names[3:]]]
    return skeleton, np.column_stack([ends["root"] / CMU_UNIT, angles])


def _amc(skeleton: Skeleton, values: Floats, first_frame: int, header: str) -> bytes:
    bones = zip(skeleton.names, skeleton.dofs, strict=True)
    lines = [name.replace("%", "%%") + " %.8g" * len(dofs) for name, dofs in bones if dofs]
    file = io.StringIO()
    file.write(f"{header}\n:FULLY-SPECIFIED\n:DEGREES\n")
    for number, row in enumerate(values.tolist(), first_frame):
        file.write(f"{number}\n" + "\n".join(lines) % tuple(row) + "\n")
    return file.getvalue().encode(errors="replace")
