"""Topics for the header and the sidebar: the run, its settings and the project file."""

import re
from dataclasses import asdict
from typing import Any

from app.session.session import Session
from engine.inference.recipes import RECIPES, Gamma, recipe_for
from engine.project import EXPORT_FORMATS
from engine.run import precompile
from engine.settings import Settings

AUTOSAVE_TAG = re.compile(r" \([0-9a-f]{8,}\)$")  # keeps the names of autosaved files apart


def run(session: Session) -> dict[str, Any]:
    """The state of the current tier's sampler."""
    sampling = session.sampling
    snapshot = sampling.snapshot
    return {
        "previewTakes": sampling.preview_takes,
        "chosenDuration": sampling.chosen_duration,
        "status": sampling.status,
        "error": snapshot.error,
        "iteration": snapshot.iteration,
        "iterations": snapshot.iterations,
        "seconds": round(snapshot.seconds, 1),
        "shortfall": fit.shortfall if (fit := session.labels.fit) else "",
        "stale": sampling.is_stale,
        "compiling": precompile.is_compiling(),
    }


def settings(session: Session) -> dict[str, Any]:
    """The current tier's settings, and what its recipe uses for those that are empty."""
    chosen = session.labels.settings
    recipe = vars(recipe_for(Settings(chosen.recipe, order=chosen.order)))
    defaults = {name: recipe[name] for name in vars(chosen) if name in recipe}
    return {
        "values": asdict(chosen),
        "defaults": {name: None if isinstance(v, Gamma) else v for name, v in defaults.items()},
        "recipes": {name: recipe.description for name, recipe in RECIPES.items()},
    }


def project(session: Session) -> dict[str, Any]:
    """The project's file, history and current tier, and what the visitor may do."""
    project, visitor = session.project, session.visitor
    return {
        "path": project.path and str(project.path),
        "name": project.path and AUTOSAVE_TAG.sub("", project.path.stem),
        "inNotebook": project is visitor.project,
        "offersLast": visitor.shared or not (visitor.paths or visitor.project),
        "problem": project.save_problem,
        "undo": project.undo_description,
        "redo": project.redo_description,
        "exports": EXPORT_FORMATS,
        "tier": session.tier,
        "tierCount": len(project.tiers),
        "manual": session.labels.manual,
        "token": session.token,
        "shared": visitor.shared,
        "user": visitor.name,
        "rater": project.rater,
        "canBrowse": visitor.browse_root is not None,
        "uploadLimit": visitor.max_upload_bytes,
    }
