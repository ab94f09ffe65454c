"""Files to arrays and back."""

from mocap_io.errors import InputError
from mocap_io.loading import load
from mocap_io.recording import Recording

__all__ = ["InputError", "Recording", "load"]
