import pandas as pd
import pytest

from engine.discovery.palette import PALETTE
from engine.project import Project
from mocap_io.errors import InputError
from tests.engine.project.samples import appearance, fitted_project, rows, take

B1, B2, B3 = "behaviour 1", "behaviour 2", "behaviour 3"


@pytest.fixture
def project():
    return fitted_project()


def test_before_a_fit_each_take_is_one_unlabelled_segment():
    project = Project([take("one"), take("two", 50)])
    assert rows(project, "two") == [(1, 50, "")]
    assert project.behaviors == ()
    assert project.pins() is project.next_doubtful() is None


def test_an_empty_project_has_nothing_to_show():
    assert Project().segments.empty
    assert Project().time_budget().shape == (0, 0)


def test_segments_follow_the_fit_and_mark_its_gaps(project):
    assert rows(project, "two") == [(1, 40, B3), (41, 80, B2), (81, 100, ""), (101, 120, B1)]
    assert [s.variant for s in project.take_segments("two")] == [3, 1, -1, 0]
    gap = project.segment_at("two", 90)
    assert (gap.gap, gap.start_s, gap.end_s) == (True, 4.0, 5.0)
    assert project.time_budget().loc["two"].tolist() == [1, 2, 2]
    assert project.behavior(3).variants == (2, 3)


def test_the_palette_has_no_two_colours_alike():
    colors = [bytes.fromhex(color[1:]) for color in PALETTE]
    gaps = [
        sum(abs(a - b) for a, b in zip(one, other, strict=True))
        for index, one in enumerate(colors)
        for other in colors[:index]
    ]
    assert len(colors) >= 20
    assert min(gaps) > 60


def test_taking_another_behaviours_name_merges_them(project):
    project.rename(1, "Jog")
    assert project.rename(2, " Jog\n") == 1
    assert rows(project, "one") == [(1, 80, "Jog"), (81, 120, B3)]


def test_a_merge_keeps_the_name_and_carries_edited_frames_along(project):
    project.rename(3, "Squat")
    project.relabel("one", 1, 5, 2)
    assert project.merge([2, 3]) == 3
    assert rows(project, "one") == [(1, 5, "Squat"), (6, 40, B1), (41, 120, "Squat")]


def test_ungrouping_a_merge_brings_back_numbers_and_colours(project):
    before = appearance(project)
    project.ungroup(project.merge([1, 2]))
    assert appearance(project) == before


def test_ungrouping_parts_the_styles(project):
    project.rename(3, "Squat")
    kept, parted = project.ungroup(3)
    assert project.segment_at("one", 100).label == "Squat"
    assert project.segment_at("two", 1).behavior == parted != kept
    assert len({behavior.color for behavior in project.behaviors}) == 4
    with pytest.raises(InputError, match="no other style"):
        project.ungroup(1)


def test_the_slider_regroups_and_comes_back_to_the_same_numbers(project):
    before = appearance(project)
    assert (project.group_range, project.group_count) == ((1, 4), 3)
    for count in (4, 2, 1):
        project.regroup(count)
        assert len(project.behaviors) == project.group_count == count
    project.regroup(3)
    assert appearance(project) == before
    project.undo()
    assert project.undo_description is None


def test_the_slider_never_groups_different_names_nor_splits_one(project):
    project.rename(1, "Jog")
    project.rename(3, "Squat")
    project.regroup(1)
    assert rows(project, "one") == [(1, 80, "Jog"), (81, 120, "Squat")]
    project.regroup(4)
    assert project.segment_at("two", 1).label == "Squat"


def test_a_boundary_moves_to_a_source_frame_and_leaves_its_neighbours_one(project):
    assert project.move_boundary("one", 41, 47) == 47
    assert rows(project, "one")[:2] == [(1, 46, B1), (47, 80, B2)]
    assert project.move_boundary("one", 47, 500) == 80
    assert project.move_boundary("one", 80, -3) == 2
    assert rows(project, "one") == [(1, 1, B1), (2, 80, B2), (81, 120, B3)]


def test_a_split_can_be_moved_and_half_of_it_relabelled(project):
    project.split("one", 15)
    project.move_boundary("one", 15, 18)
    assert rows(project, "one")[:2] == [(1, 17, B1), (18, 40, B1)]
    project.relabel("one", 18, 40, 2)
    assert rows(project, "one")[:2] == [(1, 17, B1), (18, 80, B2)]


def test_a_range_can_get_a_new_behaviour_or_none_even_across_a_gap(project):
    wave = project.relabel("two", 71, 110, "Wave")
    project.ignore("two", 1, 10)
    assert rows(project, "two") == [
        (1, 10, ""), (11, 40, B3), (41, 70, B2), (71, 110, "Wave"), (111, 120, B1),
    ]  # fmt: skip
    assert project.segment_at("two", 1).ignored
    assert project.relabel("one", 1, 2, "Wave") == wave != project.relabel("one", 3, 4, None)


def test_only_confirmed_frames_become_pins(project):
    project.rename(2, "Jog")
    project.relabel("one", 1, 10, "Wave")
    project.confirm("one", 51, 120)
    project.confirm("two", 1, 40)
    pins = project.pins()[["recording", "start_frame", "end_frame", "label"]]
    assert pins.to_numpy().tolist() == [
        ["one", 51, 80, "Jog"],
        ["one", 81, 120, B3],
        ["two", 1, 40, B3],
    ]
    project.confirm("one", 1, 120, confirmed=False)
    assert project.pins()["recording"].tolist() == ["two"]


def test_doubtful_segments_come_least_confident_first_and_skip_what_was_checked():
    project = fitted_project(confidence={"a": 0.9, "b": 0.4, "c": 0.6, "d": 0.2})
    project.confirm("two", 41, 80)
    walk = [project.next_doubtful()]
    for _ in range(5):
        walk.append(project.next_doubtful(walk[-1]))
    assert [segment.confidence for segment in walk] == [0.2, 0.4, 0.6, 0.9, 0.9, 0.2]


def test_imported_labels_lie_over_the_fit_as_one_step_of_undo(project):
    before = appearance(project)
    table = pd.DataFrame(
        [("one", 1, 30, "Jog"), ("one", 31, 50, "Jog"), ("one", 51, 60, "")],
        columns=["recording", "start_frame", "end_frame", "label"],
    )
    project.import_labels(table)
    assert rows(project, "one")[:4] == [(1, 30, "Jog"), (31, 50, "Jog"), (51, 60, ""), (61, 80, B2)]
    assert project.pins() is None
    assert project.undo() == "Import labels"
    assert appearance(project) == before


def test_an_edit_after_undo_ends_the_redo(project):
    project.rename(1, "Jog")
    project.undo()
    assert project.redo_description == "Rename behaviour 1 to Jog"
    project.recolor(2, "#00FF00")
    assert project.redo() is None
    assert project.behavior(2).color == "#00ff00"


@pytest.mark.parametrize(
    ("method", "arguments", "message"),
    [
        ("rename", (9, "x"), "no behaviour 9"),
        ("rename", (1, "x" * 500), "too long"),
        ("rename", (1, "behaviour 40"), "unnamed"),
        ("recolor", (1, "red;}"), "not a colour"),
        ("merge", ([1, 1],), "at least two"),
        ("split", ("three", 4), "no take"),
        ("relabel", ("one", 100, 121, 1), "frames 1 to 120"),
        ("move_boundary", ("one", 42, 50), "no boundary"),
        ("move_boundary", ("two", 81, 70), "gap"),
        ("confirm", ("two", 85, 90), "no label"),
    ],
)
def test_a_bad_edit_is_refused_and_changes_nothing(project, method, arguments, message):
    with pytest.raises(InputError, match=message):
        getattr(project, method)(*arguments)
    assert project.undo_description is None
