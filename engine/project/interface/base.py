"""What all of a project's calls share: its state, the tier that they act on, and its file."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from engine.project.editing.transaction import Transaction, clean_name
from engine.project.state.history import Change
from engine.project.state.losses import losses
from engine.project.state.project_state import ProjectState
from engine.project.state.resolved_labels import Labeling
from engine.project.storage.autosave import Autosave
from mocap_io.errors import InputError

Result = TypeVar("Result")


class ProjectBase:
    """The file and the undo history, which all tiers share."""

    _autosave: Autosave
    _tier: int | None  # `None` for the project itself, which acts on its first tier

    @property
    def path(self) -> Path | None:
        """The project's file, if it has one yet."""
        return self._autosave.file.path if self._autosave.file else None

    @property
    def save_problem(self) -> str:
        """Why the latest changes are not in the file, or "". Each change tries again."""
        return self._autosave.problem

    def take_file_news(self) -> str:
        """Return, once, a note that the file was moved or had to be written again; else ""."""
        news, self._autosave.news = self._autosave.news, ""
        return news

    @property
    def version(self) -> int:
        """A number that rises with every change."""
        return self._autosave.version

    def save(self) -> None:
        """Save now: to try again after a `save_problem`, or to start an autosave file."""
        self._autosave.save()

    def save_as(self, path: str | Path, replace: bool = False) -> None:
        """Write a new file at `path` and go on saving there. Only `replace` overwrites a file."""
        self._autosave.save_as(Path(path), replace)

    def save_copy(self, path: str | Path) -> Path:
        """Write a copy at `path`, over any file there, and return its path with the suffix."""
        return self._autosave.save_copy(Path(path))

    def refresh(self) -> bool:
        """Take in what another tab or program has saved, and return whether there was anything."""
        return self._autosave.refresh()

    @property
    def rater(self) -> str:
        """The name that edits made through this object are signed with; "" until one is set."""
        return self._autosave.rater

    @rater.setter
    def rater(self, name: str) -> None:
        with self._autosave.lock:
            self._autosave.rater = clean_name(name)
            self._autosave.version += 1

    @property
    def history(self) -> pd.DataFrame:
        """A row for each edit in force, with `time` (UTC), `rater`, `version`, `description`."""
        return self._state.history

    @property
    def undo_description(self) -> str | None:
        """What `undo` would take back, if anything."""
        return self._state.contents.description(-1)

    @property
    def redo_description(self) -> str | None:
        """What `redo` would do again, if anything."""
        return self._state.contents.description(+1)

    @property
    def made_last_edit(self) -> bool:
        """Whether what `undo` would take back was done through this project, since it opened."""
        contents = self._state.contents
        return contents.position > 0 and contents.history[contents.position - 1].is_own

    def undo(self) -> str | None:
        """Take back the last edit, in whichever tier. Returns its description, or `None`."""
        return self._autosave.travel(-1)

    def redo(self) -> str | None:
        """Make the last undone edit again. Returns its description, or `None`."""
        return self._autosave.travel(+1)

    def grouped_edits(self, description: str) -> AbstractContextManager[None]:
        """Return a context whose edits are one step of undo, called `description`, and one save.

        If an error leaves the context, none of them is made.
        """
        return self._autosave.grouped(clean_name(description) or "Several edits")

    @contextmanager
    def noting_losses(self) -> Iterator[list[str]]:
        """Yield a list that, on leaving, says what of a person's work was replaced meanwhile."""
        before, notes = self._state, list[str]()
        try:
            yield notes
        finally:
            notes += losses(before, self._state)

    @property
    def _state(self) -> ProjectState:
        return self._autosave.state

    @property
    def _now(self) -> Labeling:
        state = self._state
        return state.labeling(self._tier or state.first_tier)

    def _tier_in(self, state: ProjectState) -> int:
        """The id of the tier to change."""
        if self._tier and self._tier not in state.labelings:
            raise InputError("This tier has been removed; choose another.")
        return self._tier or state.first_tier

    def _edit(self, edit: Callable[..., Result], *arguments: Any) -> Result:
        """Let `edit` fill in a transaction on this tier, and commit that as one step of undo."""
        with self._autosave.lock:
            transaction = Transaction(self._state.labeling(self._tier_in(self._state)))
            result = edit(transaction, *arguments)
            if change := transaction.change():
                self._autosave.commit_as_seen(lambda now: now.after(change))
        return result

    def _change(self, make: Callable[..., Change | None], *arguments: Any) -> Change | None:
        """Commit the change that `make` gives for the present state, and return it."""
        with self._autosave.lock:
            if change := make(self._state, *arguments):
                self._autosave.commit_as_seen(lambda now: now.after(change))
        return change
