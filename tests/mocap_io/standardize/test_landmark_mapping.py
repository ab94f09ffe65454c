from dataclasses import replace

import numpy as np
import pytest

from mocap_io import InputError
from mocap_io.standardize.landmark_mapping import (
    MAIN,
    joints_lacking,
    landmark_mapping,
    missing_landmarks,
    with_landmarks,
)
from mocap_io.standardize.pipeline import standardize
from tests.mocap_io.files.takes import has_note, markers


def test_mapping_unknown_markers_gives_the_take_that_known_names_would():
    known = markers(frames=50)
    numbers = {name: f"m{at}" for at, name in enumerate(known.point_names)}
    raw = replace(known, point_names=tuple(numbers.values()), points=known.points / 0.0254)
    unknown = standardize(replace(raw, units="", landmarks={}))
    assert missing_landmarks(unknown) == MAIN and unknown.units != "in"
    mapping = {key: [numbers[name] for name in own] for key, own in landmark_mapping(known).items()}
    take = with_landmarks(unknown, mapping)
    assert (take.landmarks, take.units, missing_landmarks(take)) == (known.landmarks, "in", ())
    assert not has_note(take, "recognised")
    np.testing.assert_allclose(take.points, known.points, atol=1e-5)


@pytest.mark.parametrize("mapping", [{"tail": ["LKNE"]}, {"left_knee": ["nowhere"]}])
def test_unknown_landmarks_and_points_are_refused(mapping):
    with pytest.raises(InputError, match=r"'tail' is not a landmark|no point 'nowhere'"):
        with_landmarks(markers(frames=5), mapping)


@pytest.mark.parametrize("other", ["right_hip", "left_knee", "right_asis"])
def test_one_marker_is_not_two_joints(other):
    with pytest.raises(InputError, match="LKNE cannot be both the left hip and"):
        with_landmarks(markers(), {"left_hip": ["LKNE"], other: ["LKNE"]})


def test_a_partial_mapping_names_the_joints_that_other_takes_have():
    whole = markers()
    mapping = landmark_mapping(whole)
    legs = with_landmarks(whole, {k: v for k, v in mapping.items() if "wrist" not in k})
    assert joints_lacking([legs], [whole, whole]) == ["left wrist", "right wrist"]
    assert joints_lacking([legs], []) == []
