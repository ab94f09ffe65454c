from dataclasses import replace

import numpy as np
import pytest

from mocap_io import InputError
from mocap_io.loading import read_file
from mocap_io.standardize.pipeline import standardize, with_overrides
from mocap_io.writers import write_asf_amc
from tests.mocap_io.files.takes import has_note, markers, skeleton, trc_text, written

# From Y up to each other axis up.
TURNS = {
    "y": lambda x, y, z: (x, y, z),
    "z": lambda x, y, z: (z, x, y),
    "x": lambda x, y, z: (y, z, x),
    "-y": lambda x, y, z: (x, -y, -z),
    "-z": lambda x, y, z: (-z, x, -y),
}


def as_filed(take, up_axis="y", scale=1.0, units=""):
    points = scale * np.stack(TURNS[up_axis](*take.points.T)).T
    return replace(take, points=points.copy(), units=units, up_axis="", landmarks={}, notes=())


@pytest.mark.parametrize("up_axis", TURNS)
@pytest.mark.parametrize(("units", "scale"), [("m", 1), ("cm", 100), ("mm", 1000)])
@pytest.mark.parametrize("is_named", [True, False])
def test_units_and_axis_are_detected(up_axis, units, scale, is_named):
    original = markers(frames=100)
    raw = as_filed(original, up_axis, scale)
    take = standardize(raw if is_named else replace(raw, point_names=tuple(map(str, range(41)))))
    assert (take.units, take.up_axis) == (units, up_axis) and has_note(take, "judged")
    np.testing.assert_allclose(take.points, original.points, atol=1e-5)


def test_a_stated_unit_that_fits_no_body_is_corrected():
    take = standardize(as_filed(markers(frames=20), units="mm"))
    assert take.units == "m" and has_note(take, "stated mm does not fit")


def test_a_mirrored_take_is_noted():
    take = markers(frames=20)
    assert not take.notes
    mirrored = replace(as_filed(take), points=take.points * np.float32([1, 1, -1]))
    assert has_note(standardize(mirrored), "Both feet point backwards")


def test_overriding_a_loaded_take_is_the_same_as_loading_it_so(tmp_path):
    take = markers(frames=20)
    trc = written(tmp_path / "a.trc", trc_text(1000 * take.points, take.point_names, units=""))
    amc = write_asf_amc(skeleton(frames=20), tmp_path / "b.amc")
    for path, given in ((trc, {}), (amc, {"fps": 50})):
        given |= {"units": "cm", "up_axis": "-Z"}
        loaded, direct = read_file(path), read_file(path, **given)
        changed = with_overrides(loaded, **given)
        assert repr(changed) == repr(direct)
        np.testing.assert_allclose(changed.points, direct.points, atol=1e-4)
        np.testing.assert_allclose(changed.columns, direct.columns)
        restored = with_overrides(changed, units=loaded.units, up_axis=loaded.up_axis)
        np.testing.assert_allclose(restored.points, loaded.points, atol=1e-5)


def test_a_stated_rate_is_kept_unless_it_is_corrected():
    take = with_overrides(markers(frames=20), fps=25)
    assert take.fps == 60 and has_note(take, "25 was not used")
    take = with_overrides(markers(frames=20), true_fps=25)
    assert take.fps == 25 and has_note(take, "states 60 frames a second, which was corrected")


@pytest.mark.parametrize(
    "wrong", [{"fps": 0}, {"fps": np.nan}, {"units": "yards"}, {"units": "0 mm"}, {"up_axis": "w"}]
)
def test_impossible_overrides(wrong):
    with pytest.raises(InputError, match="is not a"):
        with_overrides(markers(frames=5), **wrong)
