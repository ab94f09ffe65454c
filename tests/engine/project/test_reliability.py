"""Raters as tiers, their consensus, and the spot check."""

from dataclasses import replace

import numpy as np
import pytest

from engine import Project
from mocap_io import InputError
from mocap_io.labels import Annotations, event_table, label_table
from mocapseg import agreement
from tests.engine.project.samples import fitted_project, labels_by_frame, rows

FIRST = label_table(["one"] * 2, [0, 40], [40, 80], 20, ["Wave", "Jog"])
SECOND = label_table(["one"] * 3, [0, 42, 100], [42, 80, 110], 20, ["Wave", "Jog", "Wave"])


@pytest.fixture
def project(tmp_path):
    project = fitted_project(tmp_path)
    project.rename(1, "Wave")
    project.rename(2, "Jog")
    return project


def test_raters_are_stored_as_they_came_and_touch_nothing_else(project):
    before = labels_by_frame(project)
    given = {"A": Annotations(FIRST, event_table("one", [5], 20, "Clap")), "B": SECOND}
    for name, labels in given.items():
        project.add_rater(name, labels)
    opened = Project.open(project.path)
    expected, found = agreement(given, project.recordings), opened.agreement()
    assert opened.raters == ("A", "B") and found.kappa == expected.kappa
    assert found.events.equals(expected.events) and len(found.events) == 1
    assert labels_by_frame(opened) == before and opened.events.empty
    colors = [{b.name: b.color for b in opened.tier(n).behaviors if b.name} for n in opened.tiers]
    assert colors[0] == colors[1] == colors[2]
    assert opened.undo() == "Add the rater B" and opened.raters == ("A",)


def test_the_program_is_one_more_rater_on_the_rated_takes(project):
    project.add_rater("A", FIRST)
    found = project.agreement(with_program=True)
    assert found.raters == ("A", "program") and list(found.takes["recording"]) == ["one"]
    assert found.share == pytest.approx(80 / 120)


def test_a_consensus_keeps_what_is_set_and_goes_on_with_what_is_left(project):
    project.add_rater("A", FIRST)
    project.add_rater("B", SECOND)
    assert list(project.start_consensus()["start_frame"]) == [41, 101]
    consensus = project.tier(project.consensus_tier)
    consensus.relabel("one", 101, 104, "Jog")
    project.settle("one", 41, 42, "Jog")
    assert list(project.start_consensus()["start_frame"]) == [101]
    project.settle("one", 101, 110, "")
    assert project.start_consensus().empty
    assert [row for row in rows(consensus, "one") if row[2]] == [
        (1, 40, "Wave"),
        (41, 80, "Jog"),
        (101, 104, "Jog"),
    ]


def answer_all(project, count, answer):
    with project.grouped_edits("Answers"):
        for take, frame, _ in project.spot_check(count).questions.to_numpy():
            project.answer_spot_check(take, frame, answer(take, frame))


def shown_name(project):
    return lambda take, frame: project.behavior(project.segment_at(take, frame).behavior).name


def test_moments_are_even_over_what_is_guessed_and_nothing_else(project):
    project.relabel("one", 1, 60, "Wave")
    seen = []
    for seed in range(40):
        project.set_settings(replace(project.settings, seed=seed))
        seen += project.spot_check(10).questions[["recording", "frame"]].to_numpy().tolist()
    assert not any(frame <= 60 if take == "one" else 80 < frame <= 100 for take, frame in seen)
    assert np.mean([take == "one" for take, _ in seen]) == pytest.approx(60 / 160, abs=0.06)


def test_answers_are_kept_teach_nothing_and_follow_names(project):
    before = labels_by_frame(project)
    answer_all(project, 20, shown_name(project))
    opened = Project.open(project.path)
    found = opened.spot_check()
    assert found.right == found.answered >= 20 and 0.8 < found.interval[0] < 0.9
    assert labels_by_frame(opened) == before and opened.examples.empty
    opened.rename(1, "Greet")
    assert opened.spot_check().share == 1
    opened.merge([1, 2])
    assert opened.spot_check().share == 1
    opened.rename(3, "Box")
    assert opened.spot_check().share < 1


def test_an_answer_out_of_turn_or_unclear_does_not_count(project):
    first, second = project.spot_check(2).questions.to_numpy()
    project.answer_spot_check(*second[:2], "Wave")
    assert project.spot_check().answered == 0
    project.answer_spot_check(*first[:2], None)
    assert (project.spot_check().answered, project.spot_check().unclear) == (1, 1)
    with pytest.raises(InputError, match="no behaviour 'Wav'"):
        project.answer_spot_check(*first[:2], "Wav")
    with pytest.raises(InputError, match="name some behaviours"):
        fitted_project().spot_check()
