"""Motion simple enough for its measures to be worked out on paper."""

import numpy as np

from engine.project import Project
from mocap_io.labels import Annotations, event_table
from mocap_io.recording import Recording

FPS = 100.0
STRIDE = 120  # frames
# The frames of a stride at which each event comes. The left foot is down for 72, the right for 78.
EVENTS = {"Left Foot Strike": 0, "Right Foot Off": 8, "Right Foot Strike": 50, "Left Foot Off": 72}


def walk(name="walk", belt=0.0, strides=4):
    """Heels 0.2 m apart. The left lands 0.8 m ahead of the right, which lands 0.7 m ahead of it.

    The knee's angle goes from 0 to 60 degrees and back on the left, and to 40 on the right.
    """
    frames = np.arange(strides * STRIDE + 1)

    def heel(strike, down, ahead, across):
        whole, part = np.divmod(frames - strike, STRIDE)
        along = ahead + 1.5 * (whole + np.clip((part - down) / (STRIDE - down), 0, 1))
        return np.column_stack([along - belt * frames / FPS, 0 * along, across + 0 * along])

    points = np.stack([heel(0, 72, 0, 0.1), heel(50, 78, 0.7, -0.1)], axis=1).astype(np.float32)
    knees = [top * np.sin(np.pi * (frames - at) / STRIDE) ** 2 for top, at in ((60, 0), (40, 50))]
    take = Recording(
        *(name, FPS, points, ("LHEE", "RHEE"), np.column_stack(knees), ("l_knee", "r_knee")),
        landmarks={"left_heel": (0,), "right_heel": (1,)},
        column_units=("deg", "deg"),
    )
    marks = [(f, label) for label, at in EVENTS.items() for f in frames[at::STRIDE]]
    at, labels = map(list, zip(*marks, strict=True))
    return take, event_table([name] * len(at), at, FPS, labels)


def project_of(*walks):
    project = Project([take for take, _ in walks])
    for _, events in walks:
        project.import_annotations(Annotations(events=events))
    return project


def circling(name="round", units="m", planar=False):
    """A point goes round a circle of radius 2 in 10 s, and a column rises by 3 a second."""
    times = np.arange(1000) / FPS
    x, other = 2 * np.cos(times * np.pi / 5), 2 * np.sin(times * np.pi / 5)
    path = np.column_stack([x, other, 0 * x] if planar else [x, 0 * x, other])
    return Recording(
        *(name, FPS, path[:, None].astype(np.float32), ("nose",), 3 * times[:, None], ("rise",)),
        units=units,
        planar=planar,
    )
