"""Generated takes, and the text formats written from them."""

from dataclasses import replace
from functools import cache

import numpy as np

from mocap_io.demo import demo_session
from mocap_io.writers import with_markers

BVH_HIERARCHY = """HIERARCHY
ROOT hips
{
  OFFSET 0 0 0
  CHANNELS 6 Xposition Yposition Zposition Zrotation Xrotation Yrotation
  JOINT rig:upper.arm
  {
    OFFSET 10 20 0
    CHANNELS 3 Yrotation Zrotation Xrotation
    End Site
    {
      OFFSET 0 0 30
    }
  }
}
"""


@cache
def _skeletons():
    return demo_session(takes=2, seconds=12, fps=60)[0]


def skeleton(index=0, frames=None):
    """A fresh copy, which a test may damage."""
    take = _skeletons()[index]
    return replace(take, points=take.points[:frames].copy(), columns=take.columns[:frames].copy())


def markers(index=0, frames=None):
    return with_markers(skeleton(index, frames))


def drifting(frames, points):
    """Millimetres: a cloud of a person's size in smooth motion."""
    cloud = np.random.default_rng(points).uniform(100, 1500, (points, 3))
    return cloud + 80 * np.sin(np.arange(frames)[:, None, None] / 40 + cloud)


def bvh_text(values, hierarchy=BVH_HIERARCHY, frames=None, frame_time="0.033333"):
    rows = "".join(" ".join(f"{value:.4f}" for value in row) + "\n" for row in values)
    return f"{hierarchy}MOTION\nFrames: {frames or len(values)}\nFrame Time: {frame_time}\n{rows}"


def trc_text(points, names, fps=100, units="mm", frames=None, stated_fps=None):
    count, rate = frames or len(points), fps if stated_fps is None else stated_fps
    lines = [
        "PathFileType\t4\t(X/Y/Z)\ttake.trc",
        "DataRate\tCameraRate\tNumFrames\tNumMarkers\tUnits",
        f"{rate}\t{rate}\t{count}\t{len(names)}\t{units}",
        "Frame#\tTime\t" + "\t\t\t".join(names),
        "\t\t" + "\t".join(f"{axis}{at}" for at in range(1, len(names) + 1) for axis in "XYZ"),
        "",
    ]
    for frame, row in enumerate(np.reshape(points, (len(points), -1))):
        cells = ("" if np.isnan(value) else f"{value:.4f}" for value in row)
        lines.append("\t".join([str(frame + 1), f"{frame / fps:.3f}", *cells]))
    return "\n".join(lines) + "\n"


def written(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def has_note(holder, words):
    return any(words in note for note in holder.notes)
