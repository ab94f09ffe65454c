"""Pairs, objects and poor tracking in the description of motion."""

from dataclasses import replace

import numpy as np
import pytest

from engine.description.describe import describe
from mocap_io.errors import InputError
from mocap_io.preprocess.fixed_points import fixed_points
from mocap_io.preprocess.transform import fit_transform
from tests.animals import PARTS, animal, pair, roaming, with_object


def test_an_object_is_no_part_of_the_body_and_a_note_names_it():
    takes = [animal(f"take {seed}", roaming(seed)) for seed in range(2)]
    plain, cluttered = describe(takes), describe([with_object(take) for take in takes])
    assert np.allclose(plain.embedding, cluttered.embedding, atol=1e-4)
    assert any("never move: object" in note for note in cluttered.transform.notes)


def test_the_still_points_of_a_restrained_animal_are_parts_of_it():
    points = np.repeat(roaming(0)[:1], 600, axis=0)
    points[:, 0, 0] += 4 * np.sin(np.arange(600) / 3)
    assert fixed_points(animal("restrained", points)) == []


def test_a_pair_is_described_alike_whoever_is_listed_first_and_whatever_they_are_called():
    first, second = roaming(0), roaming(1)
    takes = [pair("a", first, second), pair("b", second, first, names=("x", "y"))]
    description = describe(takes)
    assert np.allclose(*description.by_take(description.embedding), atol=1e-3)
    for name in ("distance", "relative heading", "approach speed"):
        assert f"least {name}" in description.transform.feature_names
    assert np.isfinite(fit_transform(takes, "body").apply(takes[1]).values).all()


def test_a_pairs_description_follows_their_distance():
    first = roaming(0)
    apart = np.where(np.arange(len(first)) < 300, 30, 400)[:, None, None] * [1, 0, 0]
    description = describe([pair("a", first, first + apart)])
    distance = description.series[0].features[
        :, description.transform.feature_names.index("least distance")
    ]
    assert distance[:100].max() < distance[-100:].min()


def test_one_animal_is_refused_where_pairs_were_described():
    transform = describe([pair("a", roaming(0), roaming(1))]).transform
    with pytest.raises(InputError, match="lone: it holds one individual"):
        transform.check(animal("lone", roaming(2)))


def test_few_visible_points_are_enough_and_the_time_before_the_animal_is_a_gap():
    take = with_object(animal("poor", roaming(0)))
    points = take.points.copy()
    points[200:400, 2 : len(PARTS)] = np.nan
    points[:100, : len(PARTS)] = np.nan
    points[50, 0] = 300  # a stray sighting
    known = describe([replace(take, points=points)]).known
    assert not known[:38].any()
    assert known[42:].all()
