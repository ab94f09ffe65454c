"""Generated sessions with known labels, which need no network."""

from mocap_io.demo.animals import animal_session
from mocap_io.demo.session import demo_session, limb_session
from mocap_io.demo.walks import walk_session

__all__ = ["animal_session", "demo_session", "limb_session", "walk_session"]
