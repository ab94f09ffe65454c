import numpy as np
import pytest

from mocap_io.demo import walk_session
from mocap_io.errors import InputError
from mocap_io.landmarks import landmark_positions


@pytest.mark.parametrize("side", ["Left", "Right"])
def test_a_foot_stays_put_from_its_strike_until_it_leaves(side):
    takes, truth = walk_session(takes=2, seconds=7)
    for take in takes:
        toe = landmark_positions(take)[f"{side.lower()}_toe"][:, [0, 2]]
        frames = truth.of_take(take.name).events.groupby("label")["frame"].agg(list)
        offs, strikes = (np.array(frames[f"{side} Foot {kind}"]) - 1 for kind in ("Off", "Strike"))
        assert len(offs) == len(strikes) >= 3
        assert np.linalg.norm(toe[offs[1:]] - toe[strikes[:-1]], axis=1).max() < 0.05
        assert np.linalg.norm(toe[strikes] - toe[offs], axis=1).min() > 0.3


def test_a_seed_gives_the_same_walks_however_many_are_asked_for():
    (one,), _ = walk_session(takes=1, seconds=5, fps=20)
    many, truth = walk_session(takes=13, seconds=5, fps=20)
    assert np.array_equal(one.points, many[0].points)
    assert len({take.name for take in many}) == 13
    assert truth.attributes["tall_limp"] == {"performer": "tall", "gait": "limp"}


def test_a_take_too_short_for_a_walk_is_refused():
    with pytest.raises(InputError, match="at least one take of 5 s"):
        walk_session(seconds=2)
