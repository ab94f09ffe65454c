"""A person's labels beside the program's guesses: gaps, imports, blanks and shortest bouts."""

from dataclasses import replace

import numpy as np
import pytest

from engine import score
from engine.project import Project
from engine.statistics import bouts, per_take
from mocap_io.errors import InputError
from mocap_io.labels import label_table, read_annotations, read_labels
from tests.engine.project.samples import FPS, fitted_project, rows, segmentation, take

B1 = "behaviour 1"


@pytest.fixture
def project():
    return fitted_project()


def spread_everywhere(project, name, keep=()):
    """Propagate as a learner would that finds this behaviour in every frame."""
    plan = project.plan_propagation()
    (behavior,) = (each.id for each in project.behaviors if each.name == name)
    columns = tuple(map(np.array, ([1, 2], [0, 0], [120, 120], [behavior] * 2, [90, 90])))
    project.apply_propagation(replace(plan, labels=replace(plan.labels, columns=columns)), keep)


def test_a_gap_shows_before_any_run_and_a_label_in_it_outlasts_one(tmp_path):
    whole = take("two")
    points = np.where((np.arange(120) // 40 == 2)[:, None, None], np.nan, whole.points)
    project = Project([take("one"), replace(whole, points=points)])
    project = Project.open(project.save_copy(tmp_path / "gaps"))
    assert [(s.start_frame, s.gap) for s in project.take_segments("two")] == [
        (1, False),
        (81, True),
    ]
    project.relabel("two", 85, 95, "Sit")
    project.adopt(segmentation())
    project.propagate()
    assert (85, 95, "Sit") in rows(project, "two")


def test_names_stay_in_other_takes_when_their_examples_are_removed():
    project = Project([take("one"), take("two")])
    project.relabel("one", 1, 40, "Walk")
    spread_everywhere(project, "Walk")
    project.remove_takes(["one"])
    project.relabel("two", 111, 120, "Box")
    project.propagate()
    assert project.segment_at("two", 20).label == "Walk"


@pytest.mark.parametrize("name", ["", " \t", "Not of interest", "not  of INTEREST"])
def test_a_name_that_reads_as_no_label_is_refused(project, name):
    for call in (lambda n: project.rename(1, n), lambda n: project.relabel("one", 1, 2, n)):
        with pytest.raises(InputError, match="name"):
            call(name)
    assert project.undo_description is None


def test_a_kept_segment_leaves_no_slivers_of_its_own_name(project):
    project.relabel("one", 11, 30, "Walk")
    project.confirm("one", 11, 30)
    spread_everywhere(project, "Walk", keep=[("one", 11, 30)])
    assert rows(project, "one") == [(1, 120, "Walk")]
    lines = project.export_download("sources")[1].decode().splitlines()
    assert lines[1:3] == ["one,1,10,0.0,0.5,Walk,program", "one,11,30,0.5,1.5,Walk,person"]


def test_statistics_and_files_say_how_much_is_guessed(project, tmp_path):
    project.rename(1, "Walk")
    project.confirm("one", 1, 10)
    assert bouts(project)["guessed"].tolist()[:2] == [0.75, 1]
    assert per_take(project).query("label == 'Walk'")["guessed"].tolist() == [0.75, 1]
    checked = per_take(project.checked_only())
    assert checked[["recording", "seconds", "guessed"]].values.tolist() == [["one", 0.5, 0]]
    assert b"95% of the labelled time is guessed" in project.export_download("html")[1]
    for format in ("elan", "boris"):
        notes = read_annotations(project.export(format, tmp_path), project.recordings).notes
        assert any("92% of the labelled time is guessed" in note for note in notes)


@pytest.mark.parametrize("format", ["csv", "elan", "boris"])
def test_a_tier_that_was_never_labelled_comes_back_so(format, tmp_path):
    source, project = (Project([take("one"), take("two")]) for _ in range(2))
    source.add_tier("gaze", manual=True).relabel("one", 1, 10, "Up")
    project.import_annotations(read_annotations(source.export(format, tmp_path), source.recordings))
    assert project.checked_share == 0 and set(project.tier("gaze").examples["recording"]) == {"one"}
    project.adopt(segmentation())
    assert rows(project, "one")[0] == (1, 40, B1)


@pytest.mark.parametrize("format", ["elan", "boris"])
def test_our_own_file_keeps_its_frames_where_the_takes_rate_is_assumed(format, tmp_path):
    source = Project([replace(take("one"), fps=25.0, fps_stated=False)])
    source.relabel("one", 11, 28, "Rear")
    project = Project([replace(take("one"), fps=100.0, fps_stated=False)])
    found = read_annotations(source.export(format, tmp_path), project.recordings)
    assert "made at 25 frames a second" in project.import_annotations(found)[0]
    project.set_rate("one", 25)
    assert project.segments[["start_frame", "start_s", "label"]].values.tolist()[1] == [
        11,
        0.4,
        "Rear",
    ]


def test_a_stated_rate_can_be_corrected_with_a_note(project):
    project.set_rate("one", 50)
    assert project.recording("one").fps == 50
    assert "states 20 frames a second" in project.recording("one").notes[0]
    project.undo()
    assert (project.recording("one").fps, project.recording("one").notes) == (FPS, ())


def test_the_blanks_of_a_complete_take_teach_and_stay_blank(tmp_path):
    project = Project([take("one"), take("two")])  # the two move alike
    marked = label_table(["one"], [0], [20], FPS, "Rear")
    project.import_labels(marked, confirmed=True, complete=True)
    project.propagate()
    assert project.segment_at("two", 5).label == "Rear" and project.segment_at("two", 45).ignored
    exported = read_labels(project.export("csv", tmp_path))
    assert exported.query("recording == 'one'")["label"].tolist() == ["Rear", ""]
    project.mark_complete("one", complete=False)
    assert len(project.complete) == 0 and len(project.examples) == 1


def test_blanks_count_in_scores_only_if_the_truth_is_complete():
    truth = label_table(["one"], [0], [10], FPS, "Rear")
    predicted = label_table(["one"] * 2, [0, 40], [40, 100], FPS, ["Rear", ""])
    assert score(predicted, truth).hamming == 0
    assert score(predicted, truth, complete=True).confusion.values.tolist() == [[10, 0], [30, 60]]


def test_a_rare_behaviour_that_spreads_over_most_is_pointed_out(project):
    project.relabel("one", 1, 10, "Rear")
    assert project.overspread == ""
    spread_everywhere(project, "Rear")
    assert project.overspread == "Rear has spread over 100% of the motion."
    project.mark_complete("one")
    assert project.overspread == ""


def test_shortest_bouts_and_breaks_change_guesses_only(tmp_path):
    project = fitted_project(one="aaabaaaccccc", two="ddddbddddddd")
    project.set_shortest(project.segment_at("one", 1).behavior, break_s=0.6)
    brief = project.segment_at("two", 41)
    assert [row[:2] for row in rows(project, "one")] == [(1, 70), (71, 120)]
    project.relabel("one", 31, 32, brief.behavior)
    project.set_shortest(brief.behavior, bout_s=0.6)
    assert len(rows(project, "two")) == 1 and project.segment_at("one", 31).label == brief.label

    project.rename(brief.behavior, "Twitch")
    other = Project()
    other.import_ethogram(*project.export("ethogram", tmp_path))
    assert [(b.name, b.shortest_bout_s) for b in other.behaviors] == [("Twitch", 0.6)]
    reopened = Project.open(project.save_copy(tmp_path / "copy"))
    assert len(rows(reopened, "two")) == 1
    reopened.undo(), reopened.undo()
    assert len(rows(reopened, "two")) == 3


def test_new_takes_obey_the_shortest_bouts():
    project = Project([take("one")])
    brief = project.relabel("one", 1, 40, "Brief")
    project.relabel("one", 41, 120, "Long")
    assert "Brief" in set(project.label_takes([take("new")])["label"])
    project.set_shortest(brief, bout_s=5)
    assert "Brief" not in set(project.label_takes([take("new")])["label"])
