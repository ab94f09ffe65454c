"""A generated exercise session with known labels, which needs no network."""

from mocap_io.demo.session import demo_session

__all__ = ["demo_session"]
