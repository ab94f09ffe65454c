"""Small projects made from strings: a letter is a variant for one step, and a dot is a gap."""

from functools import cache

import numpy as np

from engine.discovery.segmentation import MISSING, Segmentation, TakeLabels
from engine.project import Project
from mocap_io.labels import frame_labels
from mocap_io.recording import Recording

STEP = 10  # frames
FPS = 20.0
ONE, TWO = "aaaabbbbcccc", "ddddbbbb..aa"  # d is another performer's c


@cache  # so that projects share the description of their motion
def take(name, frames=120, fps=FPS):
    points = np.random.default_rng(frames).normal(size=(frames, 3, 3)).astype(np.float32)
    columns = np.arange(frames * 2.0).reshape(frames, 2)
    return Recording(name, fps, points, ("p", "q", "r"), columns, ("u", "v"), ((0, 1), (1, 2)))


def segmentation(joins=("cd", "ab", "ac"), behaviors=3, names=None, confidence=None, **takes):
    """Each join is given by one letter from either branch."""
    takes = takes or {"one": ONE, "two": TWO}
    letters = sorted(set("".join(takes.values())) - {"."})
    nodes, merges = {letter: index for index, letter in enumerate(letters)}, []
    for first, second in joins:
        pair = nodes[first], nodes[second]
        joined = len(letters) + len(merges)
        nodes = {letter: joined if node in pair else node for letter, node in nodes.items()}
        merges.append(pair)
    labels = tuple(
        TakeLabels(
            name,
            FPS,
            np.arange(len(text) + 1) * STEP,
            np.array([MISSING if step == "." else letters.index(step) for step in text]),
            np.array([(confidence or {}).get(step, 1.0) for step in text]),
        )
        for name, text in takes.items()
    )
    return Segmentation(
        labels,
        tuple((names or {}).get(letter) for letter in letters),
        np.array(merges, int).reshape(-1, 2),
        np.arange(len(merges), dtype=float),
        behaviors,
    )


def fitted_project(folder=None, **options):
    """Behaviour 1 is a, 2 is b, and 3 is c with d."""
    project = Project([take("one"), take("two")], autosave_folder=folder)
    project.adopt(segmentation(**options))
    return project


def rows(project, name):
    return [(s.start_frame, s.end_frame, s.label) for s in project.take_segments(name)]


def labels_by_frame(project):
    return [
        frame_labels(project.segments, take.name, take.frames).tolist()
        for take in project.recordings
    ]


def appearance(project):
    """All that a person can see of a project's labels, in a form that compares with ==."""
    return project.segments.to_dict("list"), project.behaviors


def everything(project):
    """As `appearance`, for all tiers, and with what belongs to the takes."""
    tables = (project.events, project.comments, project.attributes)
    tiers = {name: appearance(project.tier(name)) for name in project.tiers}
    return tiers, [table.to_dict("split") for table in tables], project.videos
