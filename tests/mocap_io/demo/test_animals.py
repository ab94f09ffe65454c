import numpy as np
import pytest

from mocap_io import InputError
from mocap_io.demo import animal_session
from mocap_io.labels import frame_labels
from mocap_io.preprocess.fixed_points import fixed_points


def test_the_mouse_explores_with_its_nose_at_an_object_and_less_when_treated():
    takes, truth = animal_session()
    shares = {"control": [], "treated": []}
    for take in takes:
        explores = np.equal(frame_labels(truth.segments, take.name, take.frames), "Explore")
        apart = np.linalg.norm(take.points[:, :1] - take.points[:, -2:], axis=2).min(axis=1)
        assert np.nanmedian(apart[explores]) < 30 and np.nanmedian(apart[~explores]) > 80
        assert take.planar and fixed_points(take) == ["object_a", "object_b"]
        shares[truth.attributes[take.name]["group"]].append(explores.mean())
    assert min(shares["control"]) > max(shares["treated"])


def test_a_session_that_is_too_short_is_refused():
    with pytest.raises(InputError, match="at least one take"):
        animal_session(seconds=1)
