"""Three rules hold through any series of edits, imports, runs and undos.

1. What a person set stays, to the frame.
2. A guess never passes for a person's label.
3. Nothing is replaced in silence, and all can be undone.

The test keeps its own record of what was set, frame by frame, and compares the project with it.
"""

import io
from copy import deepcopy
from random import Random

import numpy as np
import pandas as pd
import pytest

from engine.project import Project
from mocap_io.labels import frame_labels, label_table
from tests.engine.project.samples import FPS, everything, fitted_project, segmentation

TAKES, FRAMES, NAMES = ("one", "two"), 120, ("Jog", "Box", "跳")
OPEN = "?"  # in the record, a frame that nobody has set; "" is one that was set aside


class Record:
    def __init__(self):
        self.labels = {take: np.full(FRAMES, OPEN, object) for take in TAKES}
        self.rejected = {(take, name): np.zeros(FRAMES, bool) for take in TAKES for name in NAMES}
        self.complete = {take: np.zeros(FRAMES, bool) for take in TAKES}


def shown(project, take):
    return frame_labels(project.segments, take, FRAMES)


def edit(project, record, random):
    """Do one thing as a person would, and note in `record` what they meant by it."""
    take, name = random.choice(TAKES), random.choice(NAMES)
    first, last = sorted(random.sample(range(1, FRAMES + 1), 2))
    span, frames, own = (take, first, last), slice(first - 1, last), record.labels[take]
    table = label_table([take], [first - 1], [last], FPS, name)
    is_gap = frame_labels(project.segments.assign(label=project.segments["gap"]), take, FRAMES)
    match random.randrange(11):
        case 0:
            project.relabel(*span, name)
            own[frames] = name
        case 1:
            project.ignore(*span)
            own[frames] = ""
        case 2:
            project.accept([span], name)
            is_open = (own == OPEN) & ~record.complete[take] & ~is_gap.astype(bool)
            own[frames] = np.where(is_open, name, own)[frames]
        case 3:
            project.reject(*span, name)
            record.rejected[take, name][frames] = True
        case 4:
            before = shown(project, take)
            with project.noting_losses() as losses:
                project.import_labels(table, confirmed=random.random() < 0.5)
            assert bool(losses) == bool(set(own[frames]) - {OPEN, name})
            own[frames] = before[frames] = name
            if not any(each.shortest_bout_s for each in project.behaviors):
                assert list(shown(project, take)) == list(before)
        case 5:
            record.complete[take][frames] = complete = random.random() < 0.6
            project.mark_complete(*span, complete=complete)
        case 6:
            project.split(take, first)
        case 7:
            behavior = random.choice(project.behaviors).id
            project.set_shortest(behavior, bout_s=random.random() * 2, break_s=random.random())
        case 8:
            project.set_video(take, f"{name}.mp4", first / 10)
        case 9:
            project.add_reference(table)
        case 10:
            project.set_rate(take, random.choice([FPS, 25.0]))
    for each in NAMES:  # to give frames a name takes back their rejection of it
        record.rejected[take, each] &= own != each


def guess(project, random):
    """Do one thing that only the program's guesses may depend on."""
    match random.randrange(4):
        case 0:
            steps = ("abcd" + "".join(random.choices("abcd.", k=8)) for _ in TAKES)
            names = random.choice([None, {"a": "Jog"}])
            project.adopt(segmentation(names=names, **dict(zip(TAKES, steps, strict=True))))
        case 1:
            project.propagate()
        case 2:
            project.apply_propagation(project.plan_propagation(), [("one", 30, 60)], join=True)
        case 3:
            project.clear_propagation()


def check(project, record):
    sources = pd.read_csv(io.BytesIO(project.export_download("sources")[1]), keep_default_na=False)
    for take, own in record.labels.items():
        now, is_set = shown(project, take), own != OPEN
        assert list(now[is_set]) == list(own[is_set])
        assert not any(now[record.complete[take] & ~is_set])
        assert not any(name in now[record.rejected[take, name]] for name in NAMES)
        by_person = frame_labels(sources.assign(label=sources["set_by"]), take, FRAMES) == "person"
        assert by_person[is_set].all() and not by_person[~is_set & ~record.complete[take]].any()
        assert list(frame_labels(sources, take, FRAMES)) == list(now)
        if is_set.any():
            assert list(shown(project.checked_only(), take)) == list(np.where(is_set, own, ""))


def belongings(project):
    """What undo brings back besides labels."""
    reference = None if project.reference is None else project.reference.values.tolist()
    return dict(project.videos), reference, [take.fps for take in project.recordings]


@pytest.mark.parametrize("seed", range(5))
def test_the_rules_hold_through_a_random_series(seed, tmp_path):
    random, project = Random(seed), fitted_project()
    steps = [(Record(), belongings(project))]  # as they are at each position of the history
    for _ in range(30):
        at, chance = len(project.history), random.random()
        record = deepcopy(steps[at][0])
        if chance < 0.2:
            project.undo() if chance < 0.13 else project.redo()
        else:
            guess(project, random) if chance < 0.45 else edit(project, record, random)
            if len(project.history) > at:
                steps[at + 1 :] = [(record, belongings(project))]
            else:
                check(project, record)
        record, kept = steps[len(project.history)]
        check(project, record)
        assert belongings(project) == kept

    reopened = Project.open(project.save_copy(tmp_path / "copy"))
    assert everything(reopened) == everything(project)
    while reopened.undo():
        assert belongings(reopened) == steps[len(reopened.history)][1]
    check(reopened, Record())
