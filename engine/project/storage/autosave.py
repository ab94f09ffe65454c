"""Holds a project's current state, and keeps it in step with its file."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from threading import RLock

from engine.project.state.project_state import ProjectState
from engine.project.storage.project_file import ProjectFile
from engine.project.storage.recent import autosave_path, remember
from engine.project.storage.sqlite import SUFFIX, ConflictError, ProjectError, is_project
from mocap_io.errors import InputError
from mocap_io.utils.sequences import common_start

Step = Callable[[ProjectState], ProjectState]


class Autosave:
    """Writers take turns. Readers need no lock, as `state` is replaced whole.

    Attributes:
        version: rises whenever the state, the file or the problem changes.
        problem: why the state is not in the file, or empty.
        news: what last became of the file that the person did not do here, or empty.
        rater: the name that new changes are signed with, or empty.
    """

    def __init__(self, state: ProjectState, autosave_folder: Path | None) -> None:
        self.state = state
        self.version = 0
        self.file: ProjectFile | None = None
        self.problem = ""
        self.news = ""
        self.rater = ""
        self.lock = RLock()
        self._autosave_folder = autosave_folder
        self._is_grouping = False

    def open(self, path: Path) -> None:
        """Read a file, and go on saving there."""
        file = ProjectFile(path)
        self.show(file.read())
        self._move_to(file)

    def show(self, state: ProjectState) -> None:
        """Make a state the current one without saving it."""
        if state is not self.state:
            self.state = state
            self.version += 1

    def refresh(self) -> bool:
        """Take in what another writer saved, unless there is unsaved work. Say whether it did."""
        with self.lock:
            self._follow_file()
            if self.problem or self._is_grouping:
                return False
            if not (self.file and self.file.changed_elsewhere()):
                return False
            self.show(self.file.read(self.state))
            return True

    def commit(self, step: Step, *, starts_file: bool = True) -> None:
        """Take a step from the latest saved state, and save the result before returning.

        Args:
            starts_file: whether a project with no file gets one for this.
        """
        with self.lock:
            try:
                self.refresh()
            except ProjectError as error:
                self.problem = str(error)
            before = self.state
            self.show(self._signed(step(before)))
            if self.state is not before and not self._is_grouping and (self.file or starts_file):
                self.save()

    def _signed(self, state: ProjectState) -> ProjectState:
        first_new = common_start(self.state.contents.history, state.contents.history)
        time = datetime.now(UTC).isoformat(timespec="seconds")
        return state.with_contents(state.contents.signed(first_new, time, self.rater))

    def commit_as_seen(self, step: Step, *, starts_file: bool = True) -> None:
        """As `commit`, for an edit that is made on what the person was looking at or not at all."""
        with self.lock:
            seen = self.state

            def checked(now: ProjectState) -> ProjectState:
                if self.file and now is not seen and not now.looks_like(seen):
                    raise out_of_date(self.file.path)
                return step(now)

            self.commit(checked, starts_file=starts_file)

    def travel(self, direction: int) -> str | None:
        """Undo (-1) or redo (+1) one step, and return its description if there was one."""
        with self.lock:
            if self._is_grouping:
                raise InputError("Undo and redo cannot be used among grouped edits.")
            if description := self.state.contents.description(direction):
                self.commit_as_seen(lambda now: now.with_contents(now.contents.moved(direction)))
        return description

    @contextmanager
    def grouped(self, description: str) -> Iterator[None]:
        """Make the commits inside one step of undo and one save, or none if there is an error."""
        with self.lock:
            if self._is_grouping:
                yield
                return
            self.commit_as_seen(lambda now: now)
            before, self._is_grouping = self.state, True
            try:
                yield
            except BaseException:
                self.show(before)
                raise
            finally:
                self._is_grouping = False
            if self.state is not before:
                self.show(self.state.as_one_step(before, description))
                self.save()

    def save(self) -> None:
        """Write the state to the file, starting one if there is an autosave folder."""
        with self.lock:
            self._follow_file()
            file = self.file
            if not file and self._autosave_folder:
                names = list(self.state.timeline.names)
                file = ProjectFile(autosave_path(self._autosave_folder, names))
            if not file:
                return
            was_gone = file.is_gone
            try:
                file.write(self.state)
            except ConflictError as error:
                self._lose_to_other_writer(file, error)
            except ProjectError as error:
                self._report(str(error))
                raise
            self.file = file
            self._report("")
            if was_gone:
                self.news = (
                    f"The project's file had gone, so all of it was written again: {file.path}"
                )

    def _follow_file(self) -> None:
        if self.file and self.file.follow():
            self.news = f"The project's file was moved. Changes now go to {self.file.path}"
            self._move_to(self.file)

    def _lose_to_other_writer(self, file: ProjectFile, error: ConflictError) -> None:
        if self.problem:
            self._report(f"{error} The work here is not saved; save it under another name.")
            raise ProjectError(self.problem) from error
        self.show(file.read(self.state))
        raise out_of_date(file.path) from error

    def save_copy(self, path: Path) -> Path:
        """Write the state to another file, and return its path. The project's own is just saved."""
        with self.lock:
            path = _with_suffix(path)
            if self._is_own(path):
                self.refresh()
                self.save()
            else:
                ProjectFile(path, stays_open=False).write(self.state)
        return path.absolute()

    def save_as(self, path: Path, replace: bool) -> None:
        """Write the state to a new file, and go on saving there."""
        with self.lock:
            file = ProjectFile(_with_suffix(path))
            if file.path.exists() and not replace:
                raise ProjectError(f"{file.path} is there already; choose another name.")
            file.write(self.state)
            self._move_to(file)
            self._report("")

    def _is_own(self, path: Path) -> bool:
        self._follow_file()
        if not self.file:
            return False
        with suppress(OSError):
            return path.samefile(self.file.path)
        return path.resolve() == self.file.path.resolve()

    def _move_to(self, file: ProjectFile) -> None:
        self.file = file
        self.version += 1
        if self._autosave_folder:
            remember(self._autosave_folder, file.path)

    def _report(self, problem: str) -> None:
        self.version += problem != self.problem
        self.problem = problem


def _with_suffix(path: Path) -> Path:
    return path if is_project(path) else path.with_name(path.name + SUFFIX)


def out_of_date(path: Path) -> ProjectError:
    """The error for an edit that was made on a view of `path` that another writer has changed."""
    return ProjectError(
        f"{path.name} was changed in another tab or program. That work is now shown here;"
        " your last change was not made, so repeat it if it still applies."
    )
