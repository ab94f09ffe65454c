"""The actions of the page's frame: the sampler's controls, its settings, and the project file."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from app.session import odd_takes
from app.session.results import results
from app.session.session import Session
from engine.inference.recipes import recipe_for
from engine.project import SUFFIX, recent_projects


def show(session: Session, view: str) -> None:
    """Note that the tab `view` is on show, so that its topics are sent."""
    session.view = view


def choose_tier(session: Session, tier: str | None) -> None:
    """Make `tier` the one that edits, settings and Run apply to."""
    session.choose_tier(tier)


def run(session: Session) -> None:
    """Start the sampler, or let it go on."""
    with session.working("Preparing the takes"):
        odd_takes.check(session)
        session.sampling.run(session.in_background)


def step(session: Session) -> None:
    """Make one iteration."""
    odd_takes.check(session)
    session.sampling.step()


def pause(session: Session) -> None:
    """Halt the chains so that they can go on later."""
    session.sampling.halt(for_good=False)


def stop(session: Session) -> None:
    """End the run and keep its labels."""
    session.sampling.halt(for_good=True)


def change_settings(session: Session, **changes: Any) -> None:
    """Change fields of the current tier's `Settings`."""
    settings = replace(session.labels.settings, **changes)
    recipe_for(settings)  # refuses a value that is out of range
    session.labels.set_settings(settings)


def export(session: Session, format: str) -> dict[str, Any]:
    """The name and content of the project's export in `format`."""
    with session.working("Exporting"):
        notes: list[str] = []
        name, content = results(session, all_tiers=True).export_download(format, notes=notes)
    for note in notes:
        session.notify(note, "warning")
    return {"name": name, "content": content}


def save(session: Session) -> None:
    """Try again to save what could not be saved."""
    session.project.save()


def tell_file_news(session: Session) -> None:
    """Say so if the project's file was moved, or was deleted and written again."""
    if news := session.project.take_file_news():
        session.notify(news, "warning")


def set_rater(session: Session, name: str) -> None:
    """Sign this tab's edits from now on with `name`, or with none if it is empty."""
    session.project.rater = name


def download_project(session: Session) -> dict[str, Any]:
    """The name and content of a copy of the project file."""
    project = session.project
    name = project.path.name if project.path else f"project{SUFFIX}"
    with session.working("Copying the project"), TemporaryDirectory() as folder:
        return {"name": name, "content": project.save_copy(Path(folder, name)).read_bytes()}


def save_as(session: Session, path: str) -> None:
    """Write the project to `path`, and go on saving there."""
    with session.working("Saving"):
        session.project.save_as(session.visitor.resolve(path))
    session.notify(f"Saved as {session.project.path}. Every change from now on goes there.")


def list_recent(session: Session) -> list[dict[str, Any]]:
    """The visitor's recent projects, the latest first."""
    return [
        {"path": str(path), "title": title, "takes": takes, "modified": modified.timestamp()}
        for path, title, takes, modified in recent_projects(session.visitor.projects_folder)
    ]
