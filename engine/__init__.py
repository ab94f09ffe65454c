"""Arrays to behaviours."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from engine.fit import Fit
    from engine.project import Project
    from engine.runner import Runner
    from engine.segmenting import segment
    from engine.settings import Settings
    from engine.summary.scores import score

__all__ = ["Fit", "Project", "Runner", "Settings", "score", "segment"]

# Imported on first use: numba takes a second to load, and not every command samples.
_MODULES = {
    "Fit": "fit",
    "Project": "project",
    "Runner": "runner",
    "Settings": "settings",
    "score": "summary.scores",
    "segment": "segmenting",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
