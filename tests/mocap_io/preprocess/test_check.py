"""`Transform.check` refuses just the takes that `apply` does, in the same words."""

from dataclasses import replace

import numpy as np
import pytest

from engine.description.describe import describe
from mocap_io.demo import demo_session
from mocap_io.errors import InputError
from mocap_io.preprocess.transform import fit_transform
from mocap_io.recording import Recording
from mocap_io.writers import with_markers

BODY = demo_session(1, 8)[0][0]
NO_POINTS = np.empty((BODY.frames, 0, 3), np.float32)
TABLE = Recording("table", BODY.fps, NO_POINTS, (), BODY.columns[:, 6:9], ("a", "b", "c"))
CLOUD = replace(BODY, landmarks={}, bones=(), columns=BODY.columns[:, :0], column_names=())
TAKES = [
    BODY,
    TABLE,
    CLOUD,
    with_markers(BODY),
    replace(BODY, fps=5.0),
    replace(BODY, landmarks={k: v for k, v in BODY.landmarks.items() if "wrist" not in k}),
    replace(BODY, points=np.full_like(BODY.points, np.nan)),
    replace(TABLE, column_names=("a", "b", "d")),
    replace(TABLE, column_names=("a", "b", "d"), extra_columns={"c": BODY.columns[:, 9]}),
]


def refusal(call, take):
    try:
        call(take)
    except InputError as error:
        return str(error)
    return None


@pytest.mark.parametrize("learn", [fit_transform, lambda *given: describe(*given).transform])
@pytest.mark.parametrize(
    ("take", "channels"), [(BODY, "body"), (BODY, "joints12"), (TABLE, "all"), (CLOUD, "body")]
)
def test_checking_agrees_with_applying(learn, take, channels):
    transform = learn([take], channels)
    expected = [refusal(transform.apply, other) for other in TAKES]
    assert [refusal(transform.check, other) for other in TAKES] == expected
    assert any(expected)
    assert not all(expected)
