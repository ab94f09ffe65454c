"""Model outputs and analog channels, against ezc3d."""

import ezc3d
import numpy as np
import pytest

from mocap_io.readers.c3d.channels import ANALOG, read_channels


@pytest.mark.parametrize(
    ("name", "outputs"),
    [("vicon_cgm24_angles", 189), ("eb015_dec_int", 0), ("motionanalysis_jump", 0)],
)
def test_every_channel_reads_as_in_ezc3d(data, name, outputs):
    path = data / "formats" / "c3d" / f"{name}.c3d"
    channels, file = read_channels(path.read_bytes(), name), ezc3d.c3d(str(path))
    analogs = [channel.values() for channel in channels if channel.kind == ANALOG]
    np.testing.assert_allclose(analogs, file["data"]["analogs"][0], rtol=1e-5, atol=1e-6)
    assert len(channels) - len(analogs) == outputs
    labels = file["parameters"]["POINT"]["LABELS"]["value"]
    for channel in channels[:outputs]:
        label, _, axis = channel.name.rpartition(".")
        expected = file["data"]["points"]["xyz".index(axis), labels.index(label)]
        np.testing.assert_allclose(channel.values(), expected, rtol=1e-5)
        assert channel.unit == "deg" or not label.endswith("Angles")


def test_every_processor_gives_the_same_analog_values(data):
    paths = sorted((data / "formats" / "c3d").glob("eb015_*"))
    first, *others = ([c.values() for c in read_channels(p.read_bytes(), "")] for p in paths)
    assert len(others) == 3
    for other in others:
        np.testing.assert_allclose(other, first, rtol=1e-5)
