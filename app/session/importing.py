"""Opening projects and takes in a tab."""

import secrets
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

import pandas as pd

from app.session import c3d_events, questions, videos
from app.session.session import Session
from app.session.shared_takes import load_shared
from engine.project import Project, is_project
from mocap_io.datasets.cmu_exercise import CREDIT, download_cmu_exercise
from mocap_io.demo.animals import animal_session
from mocap_io.demo.session import NOTE, demo_session
from mocap_io.demo.walks import walk_session
from mocap_io.errors import InputError
from mocap_io.folder.findings import NOT_READ, TOPICS, by_cause, topic_of
from mocap_io.labels import Annotations, read_labels
from mocap_io.loading import DEMO, SUFFIXES, load_each
from mocap_io.readers.acclaim import amc
from mocap_io.recording import Recording
from mocap_io.standardize.pipeline import ASSUMED_FPS
from mocap_io.utils.names import listed

Demo = tuple[list[Recording], pd.DataFrame, Annotations | None]  # reference labels, and imports


def _exercises() -> Demo:
    return *demo_session(), None


def _walks() -> Demo:
    """Only the first walk has its events, from which the others can be found."""
    takes, truth = walk_session()
    marked = truth.events[truth.events["recording"] == takes[0].name]
    return takes, truth.segments, Annotations(events=marked, attributes=truth.attributes)


def _mice() -> Demo:
    takes, truth = animal_session()
    return takes, truth.segments, Annotations(attributes=truth.attributes)


# static/data/sources.js lists these. Recordings never change, so all tabs can share them.
DEMOS = {"exercises": cache(_exercises), "walks": cache(_walks), "mice": cache(_mice)}


def is_generated(take: Recording) -> bool:
    """Whether `take` is one of the demo's."""
    return NOTE in take.notes


def start(session: Session, project: str | None) -> None:
    """Open the project in the page's address, or else what the server was started with."""
    if session.visitor.project:
        return None
    if project:
        try:
            return open_project(session, project)
        except InputError as error:
            session.notify(str(error), "error")
    paths = session.visitor.paths or (DEMO,)
    if is_project(paths[0]):
        return _open(session, Path(paths[0]))
    if list(map(str, paths)) == [DEMO]:
        return open_demo(session)
    files = [file for path in paths for file in session.visitor.files(path)]
    _begin(session, read_takes(session, files, load_shared))
    videos.attach_from(session, map(Path, paths), session.project.recordings)
    c3d_events.offer(session, session.project.recordings)
    questions.ask(session, session.project.recordings)


def open_demo(session: Session, name: str = "exercises") -> None:
    """Start a project with one of the generated `DEMOS`."""
    with session.working("Generating the demo"):
        takes, reference, given = DEMOS[name]()
        _begin(session, takes, reference)
        if given:
            session.project.import_annotations(given)


def open_cmu(session: Session) -> None:
    """Start a project with the paper's six takes, which are downloaded the first time."""
    with session.working("Downloading the CMU takes") as progress:
        found = download_cmu_exercise(progress=progress)
    takes = read_takes(session, [found.folder])
    _begin(session, takes, read_labels(found.labels, takes))
    session.notify(CREDIT)


def new_project(session: Session) -> None:
    """Start a project with no takes."""
    _begin(session, [])


def open_project(session: Session, path: str) -> None:
    """Open the project file at `path` on the server."""
    _open(session, session.visitor.resolve(path))


def open_copy(session: Session, upload: Path) -> None:
    """Open a copy of the project `upload`, since uploads last only as long as the tab."""
    folder = session.visitor.projects_folder
    folder.mkdir(parents=True, exist_ok=True)
    copy = folder / f"{upload.stem} ({secrets.token_hex(4)}){upload.suffix}"
    _open(session, Project.open(upload).save_copy(copy))


def add_path(session: Session, path: str) -> None:
    """Add the takes at `path` on the server, with their videos; or open it, if it is a project."""
    if is_project(path):
        return open_project(session, path)
    if path == DEMO:
        return open_demo(session)
    added = add_takes(session, read_takes(session, session.visitor.files(path)))
    videos.attach_from(session, [session.visitor.resolve(path)], added)
    questions.ask(session, added)


def read_takes(
    session: Session,
    files: Sequence[Path | str],
    load: Callable[..., tuple[list[Recording], list[str]]] = load_each,
) -> list[Recording]:
    """The takes that `load` finds in `files`. The user is told of each that cannot be read.

    Several files count as a folder's, since people choose all that a folder holds.
    """
    present = session.project.recordings
    tables = (Path(file) for file in files if Path(file).suffix.lower() in SUFFIXES)
    reading = session.reading | {
        "found": tuple(tables) if len(files) > 1 else (),
        "short_names": True,
        "assumed_fps": next((t.fps for t in present if _has_given_rate(t)), ASSUMED_FPS),
        "together": session.reading.get("together") or any(take.individuals for take in present),
    }
    with session.working("Reading the takes") as progress:
        takes, errors = load(files, progress=progress, **reading)
    if errors:
        session.notify("\n".join(by_cause(errors)), "error")
    topics = {topic_of(note) for take in takes for note in take.notes} - {"", NOT_READ}
    if topics:
        found = ", ".join(topic.lower() for topic in TOPICS if topic in topics)
        session.notify(f"The Data tab has a report on these files: {found}.")
    return takes


def _has_given_rate(take: Recording) -> bool:
    """The next video was most likely filmed at the same rate. An AMC file's is its format's."""
    return not take.fps_stated and take.format != amc.FORMAT and not is_generated(take)


def add_takes(session: Session, takes: list[Recording]) -> list[Recording]:
    """Add `takes` to the project, and return them under the names that they got there."""
    if not takes:
        return []
    old = session.project
    if (
        old.recordings
        and all(map(is_generated, old.recordings))
        and old is not session.visitor.project
    ):
        _replace_demo(session)
    session.stop_sampling()
    project = session.project
    with session.working("Labelling the new takes" if project.fit else "Saving the takes"):
        names = project.add_takes(takes)
    if project.fit:
        labeled = set(project.segments.query("behavior > 0")["recording"])
        if others := [name for name in names if name not in labeled]:
            cause = "the last run used other channels. Press Run to segment all takes afresh."
            session.notify(f"{listed(others)}: not labelled, as {cause}", "warning")
    c3d_events.offer(session, takes)
    return [project.recording(name) for name in names]


def _replace_demo(session: Session) -> None:
    """A person's own takes replace the demo's. The tiers and names that they made come along."""
    old = session.project
    _begin(session, [])
    if entries := old.ethogram:
        new, first = session.project, old.tier_name
        with new.grouped_edits("Keep the demo's ethogram"):
            new.rename_tier(new.tier_name, first)
            for tier in map(old.tier, old.tiers[1:]):
                new.add_tier(tier.tier_name, tier.settings.channels, tier.manual)
            new.import_annotations(Annotations(ethogram=entries))
        session.notify("Your takes replace the demo, and keep its ethogram.")


def _begin(session: Session, takes: list[Recording], labels: pd.DataFrame | None = None) -> None:
    """A new project. The one before it stays in its file, among the recent ones."""
    # Channels are chosen by name for one set of takes, and may mean nothing for the next.
    settings = replace(session.project.settings, channels=None)
    session.switch_to(Project(takes, settings, session.visitor.projects_folder, reference=labels))


def _open(session: Session, path: Path) -> None:
    with session.working(f"Opening {path.name}"):
        session.switch_to(Project.open(path, session.visitor.projects_folder))
