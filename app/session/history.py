"""Undo and redo, and telling the user what an action replaced."""

from collections.abc import Iterator
from contextlib import contextmanager

from app.session.editing import corrected
from app.session.session import Session


def undo(session: Session) -> None:
    """Take back the project's last edit, and say so if this tab did not make it."""
    project = session.project
    is_own = project.made_last_edit
    description = project.undo()
    if description and not is_own:
        origin = "from another tab or an earlier visit"
        session.notify(f"Undid “{description}”, {origin}. Redo brings it back.", "warning")
    elif description and project is session.visitor.project:  # a notebook edits it too
        session.notify(f"Undid “{description}”.")


def redo(session: Session) -> None:
    """Make the last undone edit again. If it was undone before it had propagated, that follows."""
    if session.project.redo() and session.labels.lacks_propagation:
        corrected(session)


@contextmanager
def telling_losses(session: Session) -> Iterator[None]:
    """Afterwards, tell the user what of their work was replaced meanwhile."""
    notes: list[str] = []
    try:
        with session.project.noting_losses() as notes:
            yield
    finally:
        for note in notes:
            session.notify(note, "warning")
