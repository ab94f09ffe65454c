"""Files to arrays and back."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mocap_io.errors import InputError

if TYPE_CHECKING:
    from mocap_io.loading import load
    from mocap_io.recording import Recording

__all__ = ["InputError", "Recording", "load"]

_MODULES = {"Recording": "mocap_io.recording", "load": "mocap_io.loading"}


def __getattr__(name: str) -> Any:
    """Import on first use, so that `mocapseg --help` does not wait for NumPy."""
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_MODULES[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
