from itertools import permutations

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import mocap_io
from mocap_io.loading import read_file
from mocap_io.writers import write_asf_amc
from tests.mocap_io.files.takes import has_note, skeleton, written

VALUES = np.random.default_rng(1).uniform(-70, 70, (4, 10))
AXES = np.array([10.0, -25.0, 40.0])


def asf(order="XYZ", angle="deg", length="m"):
    axes = " ".join(map(str, np.radians(AXES) if angle == "rad" else AXES))
    return f""":units
  length {length}
  angle {angle}
:root
  order TX TY TZ {" ".join(f"R{axis}" for axis in order)}
  axis {order}
:bonedata
  begin
    name arm
    direction 0 3 4
    length 2
    axis {axes} {order}
    dof {" ".join(f"r{axis}" for axis in order.lower())}
    limits (-inf inf)
           (-inf inf)
           (-inf inf)
  end
  begin
    name tip
    direction 1 0 0
    length 1
    axis 0 0 0 XYZ
    dof rz
  end
:hierarchy
  begin
    root arm
    arm tip
  end
"""


def amc(values=VALUES, header=":DEGREES\n"):
    frame = "{}\nroot {} {} {} {} {} {}\narm {} {} {}\ntip {}\n"
    return header + "".join(frame.format(at, *row) for at, row in enumerate(values, 1))


@pytest.fixture
def read(tmp_path):
    def read(skeleton_text, motion_text):
        written(tmp_path / "a.asf", skeleton_text)
        return read_file(written(tmp_path / "a_1.amc", motion_text), up_axis="y")

    return read


@pytest.mark.parametrize("order", ["".join(order) for order in permutations("xyz")])
def test_axis_orders(read, order):
    root, arm = (Rotation.from_euler(order, VALUES[:, at : at + 3], True) for at in (3, 6))
    axes = Rotation.from_euler(order, AXES[["xyz".index(axis) for axis in order]], True)
    turned = root * axes * arm * axes.inv()
    tip = (turned * Rotation.from_euler("z", VALUES[:, 9:], True)).apply([1, 0, 0])
    expected = VALUES[:, :3] + turned.apply([0, 1.2, 1.6]) + tip
    np.testing.assert_allclose(read(asf(order.upper()), amc()).points[:, 2], expected, atol=1e-4)


@pytest.mark.parametrize(("angle", "header"), [("rad", ""), ("deg", ":RADIANS\n")])
def test_radians(read, angle, header):
    values = np.hstack([VALUES[:, :3], np.radians(VALUES[:, 3:])])
    take, usual = read(asf(angle=angle), amc(values, header)), read(asf(), amc())
    np.testing.assert_allclose(take.points, usual.points, atol=1e-4)
    np.testing.assert_allclose(take.columns, usual.columns)


def test_a_length_factor_divides_inches(read):
    inches = read(asf(length="0.45"), amc()).points
    np.testing.assert_allclose(inches, read(asf(), amc()).points * 0.0254 / 0.45, rtol=1e-5)


def test_untidy_text(read):
    lines = amc(header="").splitlines()
    lines[5:8] = lines[7:4:-1]
    motion = "# caf\xe9\r\n" + "\r\n\r\n".join(lines).replace(" ", "\t")
    take = read(("# \xa9\n" + asf()).encode("latin-1"), motion.encode("latin-1"))
    np.testing.assert_array_equal(take.points, read(asf(), amc()).points)


def test_the_rate_is_documented_or_assumed(read):
    assert read(":documentation\nCaptured at 60 fps\n" + asf(), amc()).fps == 60
    take = read(":documentation\nLow-pass filtered at 6 Hz\n" + asf(), amc())
    assert (take.fps, take.fps_stated) == (120, False) and has_note(take, "assumed")


def test_a_cut_frame_is_left_out(read):
    take = read(asf(), amc().rpartition("tip")[0])
    assert take.frames == 3 and has_note(take, "cut short")


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("takes/HDM_dg.asf", "takes/HDM.asf"),
        ("HDM_dg.ASF", "takes/x.asf"),
        ("s/HDM_dg.asf", "x.asf"),
    ],
)
def test_the_skeleton_is_found_by_name(tmp_path, right, wrong):
    written(tmp_path / right, asf())
    written(tmp_path / wrong, asf(length="cm"))
    take = written(tmp_path / "takes" / "HDM_dg_06-03_120.amc", amc(header="#!OML:ASF F:\\b.asf\n"))
    for paths in (tmp_path, [take, tmp_path / right]):
        assert [each.units for each in mocap_io.load(paths)] == ["m"]


def test_without_its_skeleton_a_take_in_cmus_layout_gets_the_stock_one(tmp_path):
    original = skeleton(frames=30)
    path = write_asf_amc(original, tmp_path / "7_1.amc")
    path.with_suffix(".asf").unlink()
    take = read_file(path)
    assert has_note(take, "stock skeleton") and take.landmarks == original.landmarks
    np.testing.assert_allclose(take.columns, original.columns, atol=1e-3)
    assert np.abs(take.points - original.points).max() < 0.15
    with pytest.raises(mocap_io.InputError, match=r"skeleton is missing.*named 8\.asf"):
        read_file(written(tmp_path / "8_1.amc", amc()))


@pytest.mark.parametrize(
    ("skeleton_text", "motion_text", "words"),
    [
        (asf().replace("tip", "toe"), amc(), "a.asf is not this take's skeleton"),
        (asf().replace("arm tip", "tip tip"), amc(), "a.asf, line 19: .* does not join 'tip'"),
        (asf().replace("length 2", "length x"), amc(), "a.asf, line 11: 'length' needs"),
        (asf(), amc().replace(str(VALUES[1, 7]), ""), "a_1.amc, line 8: 'arm' needs 3 numbers"),
        (asf(), amc().replace("\n3\n", "\n"), "a_1.amc, line 10: 'root' comes twice"),
        (asf(), ":DEGREES\n", "a_1.amc: no frames"),
    ],
    ids=range(6),
)
def test_refusals(read, skeleton_text, motion_text, words):
    with pytest.raises(mocap_io.InputError, match=words):
        read(skeleton_text, motion_text)
