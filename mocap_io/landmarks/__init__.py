"""Any skeleton or marker set as one set of body landmarks."""

from mocap_io.landmarks.figure import stick_figure
from mocap_io.landmarks.naming import find_landmarks
from mocap_io.landmarks.positions import landmark_names, landmark_positions

__all__ = ["find_landmarks", "landmark_names", "landmark_positions", "stick_figure"]
