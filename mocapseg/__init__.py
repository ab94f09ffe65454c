"""Find, name and export the behaviours shared by a set of motion-capture takes.

This package holds the public names and nothing else. docs/python.md describes them.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mocapseg._shadowing import check_not_shadowed

if TYPE_CHECKING:
    from app.server.notebook import show
    from engine import Fit, Project, Runner, Settings, score, segment
    from engine.evaluation.agreement import agreement
    from engine.export.clips import export_clips
    from engine.export.training import export_training_set
    from engine.project.interface.reliability import validate
    from mocap_io import InputError, Recording, load
    from mocap_io.demo import animal_session, demo_session, limb_session, walk_session
    from mocap_io.labels import (
        Annotations,
        ChoiceNeeded,
        frame_labels,
        label_table,
        read_annotations,
        read_labels,
        write_segments,
    )

__all__ = [
    "Annotations",
    "ChoiceNeeded",
    "Fit",
    "InputError",
    "Project",
    "Recording",
    "Runner",
    "Settings",
    "agreement",
    "animal_session",
    "demo_session",
    "export_clips",
    "export_training_set",
    "frame_labels",
    "label_table",
    "limb_session",
    "load",
    "read_annotations",
    "read_labels",
    "score",
    "segment",
    "show",
    "validate",
    "walk_session",
    "write_segments",
]

# Each name is imported on first use, so that `import mocapseg` does not wait for NumPy or numba.
_NAMES_BY_MODULE = {
    "app.server.notebook": ("show",),
    "engine": ("Fit", "Project", "Runner", "Settings", "score", "segment"),
    "engine.evaluation.agreement": ("agreement",),
    "engine.export.clips": ("export_clips",),
    "engine.export.training": ("export_training_set",),
    "engine.project.interface.reliability": ("validate",),
    "mocap_io": ("InputError", "Recording", "load"),
    "mocap_io.demo": ("animal_session", "demo_session", "limb_session", "walk_session"),
    "mocap_io.labels": (
        *("Annotations", "ChoiceNeeded", "frame_labels", "label_table"),
        *("read_annotations", "read_labels", "write_segments"),
    ),
}
_SUBMODULES = ("plots", "statistics")

check_not_shadowed("engine", "mocap_io")


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("mocap_io.version").VERSION
    if name in _SUBMODULES:
        return import_module(f"{__name__}.{name}")
    for module, names in _NAMES_BY_MODULE.items():
        if name in names:
            check_not_shadowed(module.partition(".")[0])
            return getattr(import_module(module), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*__all__, *_SUBMODULES])
