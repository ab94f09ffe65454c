"""Arrays to behaviours."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from engine.evaluation.scores import score
    from engine.project import Project
    from engine.run.fit import Fit
    from engine.run.runner import Runner
    from engine.run.segment import segment
    from engine.settings import Settings

__all__ = ["Fit", "Project", "Runner", "Settings", "score", "segment"]

# Imported on first use: numba takes a second to load, and not every command samples.
_MODULES = {
    "Fit": "run.fit",
    "Project": "project",
    "Runner": "run.runner",
    "Settings": "settings",
    "score": "evaluation.scores",
    "segment": "run.segment",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
