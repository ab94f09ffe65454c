from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import mocapseg
from mocapseg import InputError, Project, statistics
from tests.engine.timing.samples import PERIOD, nearest, pulses

PLACE = ["recording", "start_frame", "end_frame"]


@pytest.fixture
def project():
    """Two takes, each with a pulse at frame 61 and every 50 frames after, ten times."""
    project = Project([pulses("a"), pulses("b", seed=1)])
    project.add_event("a", 111, "Tap")
    for take in "ab":
        project.relabel(take, 36, 535, "Tapping")
    return project


def frames(project, take):
    return project.events.query("recording == @take")["frame"].tolist()


def event_at(project, take, frame):
    return project.events.query("recording == @take and frame == @frame").iloc[0]


def rows(project, take="a"):
    own = project.repetitions.query("recording == @take")
    return list(zip(own["start_frame"], own["end_frame"], own["found"], strict=True))


def test_one_example_finds_the_rest_as_one_step_of_undo(project):
    found = project.propagate_events()
    assert frames(project, "a") == frames(project, "b") == list(range(61, 512, PERIOD))
    assert len(found) == 19 and found["confidence"].between(0.5, 0.99).all()
    assert not event_at(project, "a", 111)["found"]
    steps = len(project.history)
    project.propagate_events()
    assert len(project.history) == steps
    project.undo()
    assert project.events["frame"].tolist() == [111]


def test_a_persons_events_and_deletions_stand(project, tmp_path):
    project.propagate_events()
    project.remove_event(event_at(project, "b", 161)["id"])
    project.edit_event(event_at(project, "b", 211)["id"], frame=212)
    project.accept_events(event_at(project, "b", 261)["id"])
    project.add_event("b", 310, "Tap")
    project.edit_event(event_at(project, "b", 361)["id"], label="Other")
    opened = Project.open(project.save_copy(tmp_path / "p"))
    pd.testing.assert_frame_equal(opened.events, project.events)
    opened.propagate_events("Tap")
    own = opened.events.query("recording == 'b' and label == 'Tap'")
    assert own["frame"][~own["found"]].tolist() == [212, 261, 310]
    assert nearest(own["frame"][own["found"]], [61, 111, 411, 461, 511]).max() <= 1
    assert len(own) == 8
    opened.clear_found_events()
    assert opened.events["frame"].tolist() == [111, 212, 261, 310, 361]


def test_events_keep_to_a_behaviour(project):
    project.relabel("b", 1, 300, "Rest")
    project.propagate_events(behaviors="Tapping")
    assert frames(project, "b") == [311, 361, 411, 461, 511]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda p: p.propagate_events("Clap"), "choose from Tap"),
        (lambda p: p.propagate_events(behaviors="Walk"), "no behaviour 'Walk'"),
        (lambda p: Project(p.recordings).propagate_events(), "no event to learn from"),
        (lambda p: Project(p.recordings).find_repetitions(), "Name a behaviour"),
        (lambda p: p.find_repetitions(event="Clap"), "no event called"),
        (lambda p: p.add_repetition("a", 1, 20), "part of a bout"),
        (lambda p: p.join_repetitions("a", 100), "no repetition at frame 100"),
    ],
)
def test_what_cannot_be_done_is_explained(project, call, words):
    with pytest.raises(InputError, match=words):
        call(project)


def test_new_takes_get_what_the_others_were_given(project):
    new = pulses("c", seed=2)
    assert all(table.empty for table in project.time_takes([new]))
    project.propagate_events()
    project.find_repetitions()
    events, repetitions = project.time_takes([replace(new, name="a")])
    project.add_takes([new])
    assert events["frame"].tolist() == frames(project, "c") == list(range(61, 512, PERIOD))
    assert set(events["recording"]) == {"a"}
    assert len(repetitions) == len(rows(project, "c")) >= 9


@pytest.mark.parametrize("format", ["csv", "elan", "boris"])
def test_what_was_found_comes_back_from_an_export_as_found(project, format, tmp_path):
    project.propagate_events()
    project.find_repetitions()
    project.accept_repetitions("a", 100, 100)
    project.export(format, tmp_path)
    other = Project(project.recordings)
    other.import_annotations(mocapseg.read_annotations(tmp_path, recordings=project.recordings))
    assert other.tiers == project.tiers
    pd.testing.assert_frame_equal(other.repetitions, project.repetitions)
    pd.testing.assert_frame_equal(
        other.events.drop(columns="id"), project.events.drop(columns="id")
    )


def test_a_copy_without_guesses_has_nothing_found(project):
    project.propagate_events()
    project.find_repetitions()
    project.accept_repetitions("a", 100, 100)
    checked = project.checked_only()
    assert len(checked.events) == len(checked.repetitions) == 1


def test_repetitions_tile_their_bout_and_a_still_one_stays_whole(project, tmp_path):
    project.relabel("a", 541, 600, "Rest")
    table = project.find_repetitions()
    taps = table.query("recording == 'a' and label == 'Tapping'")
    assert taps["number"].tolist() == list(range(1, 11)) and set(taps["count"]) == {10}
    assert np.abs(taps["start_frame"] - np.arange(36, 500, PERIOD)).max() < 10
    assert (taps["start_frame"][1:] == taps["end_frame"][:-1].to_numpy() + 1).all()
    assert rows(project)[-1] == (541, 600, True)
    pd.testing.assert_frame_equal(
        Project.open(project.save_copy(tmp_path / "p")).repetitions, table
    )
    project.undo()
    assert project.repetitions.empty


def test_an_example_is_followed_in_every_take(project):
    project.add_repetition("a", 36, 135)
    project.find_repetitions()
    assert rows(project)[0] == (36, 135, False)
    assert len(rows(project)) == len(rows(project, "b")) == 5


def test_corrections_of_repetitions_stand(project):
    project.find_repetitions()
    first, second, third, fourth, fifth, *_ = rows(project)
    project.move_repetition_edge("a", second[0], second[0] + 3)
    project.remove_repetition("a", third[0])
    project.join_repetitions("a", fifth[0])
    project.split_repetition("a", fifth[0] + 1)
    own = [
        (36, first[1] + 3),
        (second[0] + 3, second[1]),
        (fourth[0], fifth[0]),
        (fifth[0] + 1, fifth[1]),
    ]
    for _ in range(2):
        assert rows(project)[:4] == [(*row, False) for row in own]
        assert len(rows(project)) == 9
        project.find_repetitions()
    project.clear_found_repetitions()
    assert len(project.repetitions) == 4


def test_found_repetitions_follow_the_labels(project):
    project.find_repetitions()
    project.relabel("a", 36, 535, "Drumming")
    project.relabel("a", 420, 535, "Rest")
    own = project.repetitions.query("recording == 'a'")
    assert set(own["label"]) == {"Drumming"} and len(own) == 8 and own["end_frame"].max() == 419


def test_a_bout_split_by_hand_stays_split(project, tmp_path):
    for frame in (86, 136):
        project.split("a", frame)
    pieces = [(36, 85, False), (86, 135, False), (136, 535, False)]
    assert rows(project) == pieces
    assert statistics.per_take(project)["bouts"].tolist() == [3, 1]
    assert statistics.transition_counts(project).empty
    assert len(mocapseg.export_clips(project, "Tapping", tmp_path)) == 4
    project.find_repetitions()
    assert rows(project)[:2] == pieces[:2] and len(rows(project)) == 10
    project.move_repetition_edge("a", 86, 90)
    assert statistics.bouts(project)["start_frame"].tolist() == [36, 90, 136, 36]


def test_cycles_follow_their_events_and_are_corrected_through_them(project):
    project.propagate_events()
    table = project.find_repetitions(event="Tap")
    assert rows(project)[0] == (61, 110, True) and set(table["count"]) == {9}
    pd.testing.assert_frame_equal(table[PLACE], project.cycles("Tap")[PLACE])
    project.move_repetition_edge("a", 161, 163)
    assert rows(project)[1] == (111, 162, False) and 163 in frames(project, "a")
    project.accept_repetitions("b", 1, 600)
    assert not project.events.query("recording == 'b'")["found"].any()
    project.remove_event(event_at(project, "b", 511)["id"])
    assert len(rows(project, "b")) == 8
