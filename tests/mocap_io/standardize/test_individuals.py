import numpy as np
import pytest

import mocapseg
from engine.project.storage.takes import decode_recording, encode_recording
from mocap_io.standardize.individuals import individual_takes
from mocap_io.standardize.pipeline import with_overrides
from tests.mocap_io.files import exports


@pytest.fixture
def pair(tmp_path):
    poses = [exports.scored(exports.mouse(shift=shift)) for shift in (0, 200, 400)]
    poses[1][3, 0, 2] = 0.3
    path = tmp_path / "cage.csv"
    path.write_text(exports.deeplabcut_csv(np.hstack(poses), ("ann", "bob", "single")))
    return path


def test_together_keeps_a_file_in_one_take(pair):
    (take,) = mocapseg.load(pair, fps=30, together=True)
    assert take.name == "cage"
    assert take.individuals == {"ann": (0, 1, 2), "bob": (3, 4, 5)}
    assert take.point_names[2::3] == ("ann:tail", "bob:tail", "tail")
    assert take.points[0, ::3, 0].tolist() == [100, 300, 500]
    assert decode_recording(encode_recording(take)).individuals == take.individuals


def test_the_individuals_are_those_of_the_split(pair):
    (take,) = mocapseg.load(pair, fps=30, together=True)
    for own, alone in zip(individual_takes(take), mocapseg.load(pair, fps=30), strict=True):
        assert (own.name, own.point_names) == (alone.name, alone.point_names)
        np.testing.assert_array_equal(own.points, alone.points)


def test_the_minimum_likelihood_of_a_pair_can_be_changed(pair):
    (take,) = mocapseg.load(pair, fps=30, together=True)
    assert np.isnan(take.points[3, 3, 0])
    assert with_overrides(take, min_likelihood=0.1).points[3, 3, 0] == 306
