"""Propagation, suggestions and the search for similar motion, as a project offers them."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from engine.frames import GAP, UNLABELED
from engine.labeling.labeler import Guess
from engine.project import Project
from engine.project.naming import learning
from mocap_io import InputError
from mocap_io.demo import demo_session
from mocap_io.labels import frame_labels
from tests.engine.project.samples import (
    appearance,
    fitted_project,
    labels_by_frame,
    rows,
    segmentation,
    take,
)

# What the motion of the sample takes "really" is, a letter for each 10 frames. The fit has
# aaaabbbbcccc and ddddbbbb..aa, with c and d in behaviour 3.
TRUTH = {"one": "xxxxxyyyzzzz", "two": "xxxxyyyyzzxx", "three": "yyyyyyzzzzzz"}


@pytest.fixture
def given(monkeypatch):
    """Stands in for the classifier: each letter gets its examples' commonest class, at 80%.

    Returns the examples of each call.
    """
    calls = []

    class ByLetter:
        committee = None

        def __init__(self, lesson, description, committee):
            blank = np.zeros(120, int)
            own, others = (
                np.array([labels.get(name, blank) for name in description.names])
                for labels in (lesson.examples, lesson.stand_ins)
            )
            calls.append(examples := np.where(own != UNLABELED, own, others))
            is_given = ~np.isin(examples, (UNLABELED, GAP))
            letters = np.array([np.repeat(list(TRUTH[name]), 10) for name in description.names])
            self.classes, self.answers = np.unique(examples[is_given]), {}
            for letter in "xyz":
                votes = Counter(examples[is_given & (letters == letter)].tolist())
                self.answers[letter] = max(votes, key=votes.get, default=UNLABELED)

        def label(self, take, places=None):
            labels = np.array([self.answers[letter] for letter in TRUTH[take.name]])
            return Guess(np.arange(0, 121, 10), labels, np.full(12, 0.8), np.zeros((12, 0)))

        def label_described(self, description, opinion, given):
            return list(map(self.label, description.series))

    monkeypatch.setattr(learning, "learn_quickly", ByLetter)
    return calls


@pytest.fixture
def project(given):
    project = fitted_project()
    project.relabel("one", 1, 20, "Walk")
    return project


def test_names_spread_move_boundaries_and_leave_unlike_motion_to_the_fit(project, tmp_path):
    before = appearance(project)
    outcome = project.propagate()
    assert rows(project, "one") == [
        (1, 50, "Walk"),
        (51, 80, "behaviour 2"),
        (81, 120, "behaviour 3"),
    ]
    assert rows(project, "two") == [
        (1, 40, "Walk"),
        (41, 80, "behaviour 2"),
        (81, 100, ""),
        (101, 120, "Walk"),
    ]
    changed = outcome.changed[["recording", "start_frame", "end_frame", "previous"]]
    assert changed.to_numpy().tolist() == [
        ["one", 21, 40, 1], ["one", 41, 50, 2], ["two", 1, 40, 3], ["two", 101, 120, 1],
    ]  # fmt: skip
    first, second = project.take_segments("one")[:2]
    assert (first.confidence, first.checked, first.propagated) == (0.88, 0.4, True)
    assert (second.confidence, second.propagated) == (1, False)
    assert project.checked_share == 20 / 220 and project.pins() is None

    assert project.propagate().changed.empty
    opened = Project.open(project.save_copy(tmp_path / "work"))
    assert appearance(opened) == appearance(project)
    assert opened.undo() == "Propagate the labels"
    assert appearance(opened) == before
    project.clear_propagation()
    assert appearance(project) == before


def test_what_a_person_set_stays_and_not_of_interest_spreads(project):
    project.relabel("two", 101, 105, "Wrong")
    project.ignore("one", 61, 70)
    project.propagate()
    assert project.segment_at("two", 103)[1:3] == (101, 105)
    spread = project.segment_at("two", 50)
    assert (spread.ignored, spread.edited) == (True, False)
    project.confirm("two", 41, 80)
    assert project.examples["ignored"].tolist() == [False, True, True, False]


def test_without_a_fit_unlike_motion_is_one_unnamed_behaviour_until_a_fit_has_others(given):
    project = Project([take("one"), take("two")])
    project.relabel("one", 1, 20, "Walk")
    project.propagate()
    assert rows(project, "one") == [(1, 50, "Walk"), (51, 120, "behaviour 2")]
    project.relabel("two", 1, 10, "Walk")
    project.propagate()
    assert [behavior.id for behavior in project.behaviors] == [1, 2]
    project.adopt(segmentation())
    assert [row[:2] for row in rows(project, "one")] == [(1, 50), (51, 80), (81, 120)]


def test_naming_the_unlike_motion_outlasts_a_fit_and_the_next_propagation(given):
    project = Project([take("one"), take("two")])
    project.relabel("one", 1, 20, "Walk")
    project.propagate()
    project.rename(2, "Other")
    project.adopt(segmentation())
    assert rows(project, "one")[1] == (51, 120, "Other")
    project.propagate()
    assert rows(project, "one")[1] == (51, 120, "Other")


def test_unlike_motion_loses_a_name_that_the_fit_gave_it(given):
    project = fitted_project()
    project.rename(3, "Squat")
    project.confirm("one", 91, 110)
    project.propagate()
    assert project.segment_at("one", 81).label == "Squat"
    assert not project.behavior(project.segment_at("two", 1).behavior).name


def test_a_behaviour_that_was_named_but_not_confirmed_does_not_vanish(project, given):
    project.rename(2, "Box")
    project.propagate()
    assert rows(project, "one")[:2] == [(1, 50, "Walk"), (51, 80, "Box")]
    assert all(2 in examples[41:79] and 2 not in examples[80:] for examples in given[-1])


def test_a_merge_reaches_the_propagated_labels_and_outlasts_the_next_propagation(project):
    project.confirm("one", 1, 20)
    project.propagate()
    project.merge([project.segment_at("one", 1).behavior, 2])
    assert rows(project, "one")[0] == (1, 80, "Walk")
    project.propagate()
    assert rows(project, "one")[0] == (1, 80, "Walk")
    project.remove_behavior(project.segment_at("one", 1).behavior)
    assert all(not behavior.name for behavior in project.behaviors)


def test_a_plan_is_dropped_after_an_edit_of_its_tier_only(project):
    plan = project.plan_propagation()
    project.add_event("one", 1, "Clap")
    project.adopt(segmentation())
    assert project.apply_propagation(plan) is not None
    plan = project.plan_propagation()
    project.relabel("one", 100, 110, "Sit")
    version = project.version
    assert project.apply_propagation(plan) is None and project.version == version


def test_a_joined_propagation_is_undone_with_its_correction_and_spares_a_redo(project):
    project.apply_propagation(project.plan_propagation(), join=True)
    after = appearance(project)
    assert project.segment_at("two", 1).label == "Walk"
    assert project.undo().startswith("Relabel")
    assert appearance(project) == appearance(fitted_project())
    assert project.apply_propagation(project.plan_propagation(), join=True) is None
    project.redo()
    assert appearance(project) == after


def test_a_kept_segment_keeps_its_label_until_the_next_propagation(project):
    keep = [("one", 1, 20), ("two", 1, 40)]
    project.apply_propagation(project.plan_propagation(), keep)
    assert rows(project, "one")[0] == (1, 50, "Walk")
    assert rows(project, "two")[0] == (1, 40, "behaviour 3")
    project.propagate()
    assert (rows(project, "one")[0], rows(project, "two")[0]) == ((1, 50, "Walk"), (1, 40, "Walk"))


def test_an_added_take_is_named_and_the_others_do_not_change(project):
    project.relabel("one", 61, 70, "Box")
    before = labels_by_frame(project)
    project.add_takes([take("three")])
    named, unlike = project.take_segments("three")
    assert (named.end_frame, named.label) == (60, "Box")
    assert unlike.behavior and not project.behavior(unlike.behavior).name
    assert labels_by_frame(project)[:2] == before


def test_with_no_examples_nothing_changes():
    project = fitted_project()
    assert project.propagate().changed.empty and project.undo_description is None


def test_agreement_between_chains_follows_the_grouping_and_is_saved(tmp_path):
    tree = segmentation()
    # One of two samples has a (0) wherever the other has b (1).
    takes = [
        t._replace(votes=np.stack([t.variants, np.where(t.variants == 1, 0, t.variants)]))
        for t in tree.takes
    ]
    project = fitted_project()
    project.adopt(replace(tree, takes=tuple(takes)))
    opened = Project.open(project.save_copy(tmp_path / "work"))
    assert opened.segment_at("two", 50).confidence == 0.5
    opened.regroup(2)
    assert opened.segment_at("two", 50).confidence == 1


@pytest.fixture(scope="module")
def session():
    return demo_session(takes=3, fps=20)


@pytest.fixture
def taught(session):
    """The demo with the middle 2 s of one bout of each exercise confirmed, and no fit."""
    takes, truth = session
    first = truth.drop_duplicates("label")
    middles = (first["start_frame"] + first["end_frame"]) // 2
    project = Project(takes)
    project.import_labels(first.assign(start_frame=middles - 19, end_frame=middles + 20), True)
    return project


def share_right(project, session):
    takes, truth = session
    pairs = [
        [frame_labels(table, t.name, t.frames) for t in takes]
        for table in (project.segments, truth)
    ]
    return np.mean(np.concatenate(pairs[0]) == np.concatenate(pairs[1]))


def test_one_example_of_each_exercise_names_the_demo_despite_an_odd_take(taught, session):
    taught.add_takes([take("odd")])
    taught.propagate()
    assert share_right(taught, session) > 0.8
    assert rows(taught, "odd") == [(1, 120, "")]
    with pytest.raises(InputError, match="odd"):
        taught.label_takes([take("odd too")])


def test_examples_are_used_even_if_most_takes_are_of_another_kind(taught, session):
    taught.add_takes(
        [
            replace(take(f"odd {number}"), points=np.zeros((120, 0, 3)), point_names=(), bones=())
            for number in range(5)
        ]
    )
    taught.propagate()
    assert share_right(taught, session) > 0.8


def test_an_example_with_the_wrong_name_is_pointed_out(taught, session):
    truth = session[1]
    label = truth["label"].value_counts().index[0]
    *right, wrong = truth[truth["label"] == label].itertuples()
    other = truth[truth["label"] != label]["label"].value_counts().index[0]
    taught.import_labels(truth[truth["label"].isin([label, other])], confirmed=True)
    taught.relabel(wrong.recording, wrong.start_frame, wrong.end_frame, other)
    found = taught.propagate().contradictions
    assert (
        right
        and [wrong.recording, other, label]
        in found[["recording", "label", "likelier_label"]].to_numpy().tolist()
    )


def test_a_name_given_to_mixed_motion_is_doubted_and_gives_way_to_an_example(session):
    takes, truth = session
    first, second = truth["label"].value_counts().index[:2]
    mixed = truth.replace({"label": {second: first}})
    labels = sorted(set(mixed["label"]))
    steps = {
        t.name: "".join(
            "abcdefghijkl"[labels.index(label)]
            for label in frame_labels(mixed, t.name, t.frames)[5::10]
        )
        for t in takes
    }
    project = Project(takes)
    project.adopt(segmentation(joins=(), behaviors=len(labels), **steps))
    bout, *others = truth[truth["label"] == second].itertuples()
    project.rename(project.segment_at(bout.recording, bout.start_frame + 40).behavior, first)
    project.propagate()
    assert project.segments.query("label == @first")["confidence"].max() <= 0.7
    project.relabel(bout.recording, bout.start_frame + 20, bout.end_frame - 20, second)
    project.propagate()
    middles = [project.segment_at(b.recording, (b.start_frame + b.end_frame) // 2) for b in others]
    assert {segment.label for segment in middles} == {second}
    assert first in set(project.segments["label"])


def test_suggestions_are_unanswered_stretches_with_their_likeliest_names(taught, session):
    assert Project(session[0]).suggest(2)["names"].tolist() == [(), ()]
    taught.propagate()
    found = taught.suggest(4)
    assert len(found) == 4 and found["score"].is_monotonic_decreasing
    for row in found.itertuples():
        answered = frame_labels(taught.examples, row.recording, row.end_frame)[
            row.start_frame - 1 :
        ]
        assert (answered == "").mean() > 0.9
        assert row.names == tuple(taught.behavior(key).label for key in row.behaviors)
        assert list(row.chances) == sorted(row.chances, reverse=True)


def test_similar_stretches_are_of_the_same_exercise(taught, session):
    truth = session[1]
    query = taught.examples.set_index("label").loc[label := truth["label"].value_counts().index[0]]
    found = taught.find_similar(
        recording=query.recording, start_frame=query.start_frame, end_frame=query.end_frame, count=3
    )
    middles = [
        frame_labels(truth, r.recording, r.end_frame)[r.start_frame + 5] for r in found.itertuples()
    ]
    assert middles == [names[0] for names in found["names"]] == [label] * 3
    assert taught.find_similar(query.recording, 1, 1, 0).empty
    with pytest.raises(InputError, match="frames 1 to 800"):
        taught.find_similar(query.recording, 1, 801, 3)


def test_projects_with_the_same_takes_share_one_description(taught, session):
    assert taught.motion_description() is Project(session[0]).motion_description()
    assert taught.add_tier("legs", "legs").motion_description() is not taught.motion_description()
