"""What one tab's user may open, and where their work is kept."""

import hashlib
import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from engine.project import SUFFIX, Project, is_project
from mocap_io.errors import InputError
from mocap_io.loading import DEMO, takes_in
from mocap_io.readers.acclaim.find_skeleton import reachable_skeletons
from mocap_io.utils import user_dirs
from mocap_io.utils.safe_write import safe_stem

MEGABYTE = 1_000_000


@dataclass(frozen=True)
class Visitor:
    """The owner, by default, who may go anywhere; or a guest of a shared server.

    Attributes:
        paths: what to open first. Empty means the demo.
        browse_root: where relative paths start. A guest can read only below it, and if it is
            `None`, nothing on the server but their own projects.
        reading: keyword arguments of `load`, for `paths`.
        project: an object that every tab works on in place of `paths`, as a notebook's is.
        name: what a guest signed in as.
        videos: the real paths of the videos that come with `paths`, which a guest may read too.
    """

    paths: tuple[Path | str, ...] = ()
    projects_folder: Path = field(default_factory=user_dirs.projects_folder)
    shared: bool = False
    browse_root: Path | None = field(default_factory=Path.cwd)
    max_upload_bytes: int = 4000 * MEGABYTE
    reading: Mapping[str, Any] = field(default_factory=dict)
    project: Project | None = None
    name: str = ""
    videos: frozenset[Path] = frozenset()

    def resolve(self, path: str | Path) -> Path:
        """The real place of a path that the user typed, or that came in the page's address."""
        try:
            given = Path(path) if self.shared else Path(path).expanduser()
            full = Path(os.path.normpath((self.browse_root or self.projects_folder) / given))
            # Looking at a network path would make Windows log in to the machine that it names.
            elsewhere = self.shared and full.drive not in {root.drive for root in self._roots}
            real = full if elsewhere else full.resolve()
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(f"{str(path)!r} is not a usable path; check it.") from error
        if not self.shared:
            return real if is_project(real) else full
        if not self._may_read(real):
            raise InputError(f"{path} is outside the shared folder; drop the files here instead.")
        return self.own_copy(real) if is_project(real) else real

    def files(self, path: str | Path) -> list[Path | str]:
        """What to load for a path. For a guest, that is each file that stays within bounds."""
        if str(path) == DEMO:
            return [DEMO]
        if path in self.paths:
            return [path]
        real = self.resolve(path)
        if not self.shared:
            return [real]
        files = takes_in(real) if real.is_dir() else [real]
        allowed: list[Path | str] = [file for file in files if self._may_load(file)]
        if not allowed:
            raise InputError(f"{path}: there is no take here that is inside the shared folder.")
        return allowed

    def may_read(self, path: Path) -> bool:
        """Whether the visitor may read the file at `path`, with links followed. The owner may."""
        if not self.shared:
            return True
        if path.drive not in {place.drive for place in (*self._roots, *self.videos)}:
            return False
        real = Path(os.path.realpath(path))
        return real in self.videos or self._may_read(real)

    def own_copy(self, project: Path) -> Path:
        """Guests write only in their own folder, so each works on a copy of a shared project."""
        if project.resolve().is_relative_to(self.projects_folder.resolve()):
            return project
        copy = self.projects_folder / f"{project.stem} ({_digest(project.resolve())}){SUFFIX}"
        if project.is_file() and not copy.exists():
            Project.open(project).save_copy(copy)
        return copy

    @property
    def _roots(self) -> list[Path]:
        return [root.resolve() for root in (self.projects_folder, self.browse_root) if root]

    def _may_read(self, real: Path) -> bool:
        own, *shared = self._roots
        # The owner may share a folder that happens to hold everyone's projects.
        private = real.is_relative_to(user_dirs.projects_folder().resolve())
        return real.is_relative_to(own) or (not private and any(map(real.is_relative_to, shared)))

    def _may_load(self, file: Path) -> bool:
        """An AMC file brings in a skeleton from beside it, or else from the folder above."""
        needed = [file, *(reachable_skeletons(file) if file.suffix.lower() == ".amc" else ())]
        return all(map(self.may_read, needed))


@dataclass(frozen=True)
class Sharing:
    """What the owner of a shared server allows. `login` is one password, or one for each name."""

    login: str | Mapping[str, str]
    folder: Path | None
    max_upload_bytes: int

    def guest(self, user: str, owner: Visitor) -> Visitor:
        """A guest starts with what the owner opened, or with their own copy if it is a project."""
        # The digest keeps apart names that differ only in what a file name cannot hold.
        folder = f"{safe_stem(user)[:40]} ({_digest(user)})"
        guest = replace(
            owner,
            projects_folder=owner.projects_folder / "visitors" / folder,
            shared=True,
            name=user,
            browse_root=self.folder,
            max_upload_bytes=self.max_upload_bytes,
        )
        paths = (guest.own_copy(Path(path)) if is_project(path) else path for path in owner.paths)
        return replace(guest, paths=tuple(paths))


def _digest(name: str | Path) -> str:
    return hashlib.sha256(os.fsencode(name)).hexdigest()[:16]
