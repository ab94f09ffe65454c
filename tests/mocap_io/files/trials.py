"""Small trials as a gait laboratory keeps them."""

import ezc3d
import numpy as np


def c3d_trial(path, events=(), frames=60):
    """Three markers at 30 Hz. `events` are (seconds, side, label)."""
    file = ezc3d.c3d()
    for key, value in {"RATE": [30], "UNITS": ["mm"], "LABELS": ["a", "b", "c"]}.items():
        file["parameters"]["POINT"][key]["value"] = value
    points = 500 + 300 * np.eye(4, 3)[..., None] + 10.0 * np.arange(frames)
    points[3] = 1
    file["data"]["points"] = points
    for seconds, side, label in events:
        file.add_event([0, seconds], side, label)
    path.parent.mkdir(parents=True, exist_ok=True)
    file.write(str(path))
    return path
