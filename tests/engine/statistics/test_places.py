"""Points, zones and scales: their edits, and their measures against values worked out by hand."""

from dataclasses import replace

import numpy as np
import pytest

from engine import statistics
from engine.project import Project
from mocap_io.errors import InputError
from mocap_io.places import place_of
from tests.engine.statistics.motions import circling


def values(project, **options):
    table = statistics.measure(project, "take", **options)
    return {(row.signal, row.measure): (row.value, row.unit) for row in table.itertuples()}


def in_a_picture(name="round"):
    """Twice round a circle of radius 2 px, from the right and first towards the picture's top."""
    take = circling(name, "px", planar=True)
    twice = {part: np.vstack([getattr(take, part)] * 2) for part in ("points", "columns")}
    return replace(take, up_axis="-y", **twice)


def test_distances_are_to_a_places_nearest_part():
    at = np.array([[1, 1], [3, 3], [5, 6], [np.nan, 0]])
    corner = place_of("L", [(0, 0), (4, 0), (4, 2), (2, 2), (2, 6), (0, 6)])
    np.testing.assert_allclose(corner.distance(at), [0, 1, 3, np.nan])
    np.testing.assert_allclose(place_of("o", (2, 2), 1.5).distance(at), [0, 0, 3.5, np.nan])


def test_time_entries_and_distance_in_centimetres():
    project = Project([in_a_picture()])
    project.add_place("top left", [(-9, -9), (0, 0)])
    project.add_place("food", (2, 0))
    assert values(project)["body", "distance"] == (pytest.approx(8 * np.pi, rel=1e-3), "px")
    project.set_scale(10)
    found = values(project, signals="nose to food")
    assert found["body", "distance"] == (pytest.approx(80 * np.pi, rel=1e-3), "cm")
    assert found["top left", "time_in_zone"] == (pytest.approx(5, abs=0.03), "s")
    assert found["top left", "entries"] == (2, "")
    assert found["top left", "latency_to_zone"] == (pytest.approx(2.5, abs=0.02), "s")
    assert found["top left", "distance_in_zone"] == (pytest.approx(20 * np.pi, rel=0.01), "cm")
    assert found["nose to food", "maximum"] == (pytest.approx(40), "cm")


def test_jitter_at_the_edge_and_a_gap_inside_are_no_entries():
    take = circling()
    x = np.repeat([-1.0, 1, -1, 1, np.nan, 1], [200, 10, 190, 200, 200, 200])
    project = Project([replace(take, points=np.column_stack([x, 0 * x, 0 * x])[:, None])])
    project.add_place("right", [(0, -5), (5, 5)])
    assert values(project)["right", "entries"][0] == 1


def test_a_fixed_object_is_no_part_of_the_body():
    take = circling()
    points = np.concatenate([take.points, 0 * take.points], axis=1)
    project = Project([replace(take, points=points, point_names=("nose", "cup"))])
    found = values(project, signals="body to cup")
    assert found["body", "distance"][0] == pytest.approx(4 * np.pi, rel=1e-3)
    assert found["body to cup", "mean"][0] == pytest.approx(2)


def test_places_are_saved_and_undone_and_new_takes_get_those_for_all(tmp_path):
    project = Project([in_a_picture("a"), in_a_picture("b")])
    project.add_place("nest", (0, 0), 1)
    project.add_place("nest", (2, 0), 1, takes="b")
    project.set_scale(0.5, takes=["a"])
    project.rename_place("nest", "home")
    project.add_takes([in_a_picture("c")])
    project.remove_place("home")
    project = Project.open(project.save_copy(tmp_path / "study.mocapseg"))
    assert project.places.empty
    project.undo()
    assert project.places.values.tolist() == [
        [take, "home", ((x, 0),), 1] for take, x in (("a", 0), ("b", 2), ("c", 0))
    ]
    assert project.scales == {"a": 0.5}


def test_groups_are_compared_zone_by_zone():
    project = Project([in_a_picture(name) for name in "abcd"])
    project.set_attributes({name: {"group": "xy"[name > "b"]} for name in "abcd"})
    project.add_place("top", [(-9, -9), (9, 0)])
    project.add_place("top", [(-9, -9), (0, 0)], takes=["c", "d"])
    [row] = statistics.compare_groups(project, "group", "time_in_zone").itertuples()
    assert (row.label, row.difference) == ("top", pytest.approx(-5, abs=0.05))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda p: p.add_place("a", [(0, 0), (0, 5)]), "no inside"),
        (lambda p: p.add_place("a", [(0, np.nan)]), "each as x and y"),
        (lambda p: p.add_place(" ", (0, 0)), "needs a name"),
        (lambda p: p.remove_place("a"), "no place 'a'"),
        (lambda p: p.set_scale(2), "not in pixels"),
    ],
)
def test_bad_places_are_explained(call, message):
    with pytest.raises(InputError, match=message):
        call(Project([circling()]))
