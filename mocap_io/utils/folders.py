"""The files in a folder."""

import os
from pathlib import Path


def visible_files(folder: Path) -> list[Path]:
    """The files in a folder and those below it, by name, leaving out what is hidden."""
    found = []
    for parent, folders, files in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__MACOSX")))
        found += [Path(parent, name) for name in sorted(files) if not name.startswith((".", "~$"))]
    return found
