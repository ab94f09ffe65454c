"""The per-user folders. `MOCAPSEG_HOME` moves them all."""

import os
from pathlib import Path

import platformdirs


def projects_folder() -> Path:
    """Where new projects are saved."""
    return _under_home("projects") or platformdirs.user_data_path("mocapseg") / "projects"


def downloads_folder() -> Path:
    """Where downloaded data is cached."""
    return _under_home("downloads") or platformdirs.user_cache_path("mocapseg") / "downloads"


def scratch_folder() -> Path:
    """Where large temporary files go. The system's own folder for them is often held in memory."""
    return _under_home("scratch") or platformdirs.user_cache_path("mocapseg") / "scratch"


def _under_home(name: str) -> Path | None:
    home = os.environ.get("MOCAPSEG_HOME")
    return Path(home) / name if home else None
