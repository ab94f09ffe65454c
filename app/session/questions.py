"""What the files of new takes leave open: their frame rate, and whether individuals stay apart."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from app.session import videos
from app.session.session import Session
from engine.project import Project
from mocap_io.errors import InputError
from mocap_io.folder.findings import OF_FILES, topic_of
from mocap_io.labels import Annotations
from mocap_io.labels.writers.video_facts import video_facts
from mocap_io.lazy_recording import with_fields
from mocap_io.loading import load_each
from mocap_io.recording import Recording
from mocap_io.standardize.individuals import individual_takes, together
from mocap_io.standardize.likelihood import min_likelihood_of
from mocap_io.standardize.pipeline import assumed_rate, with_overrides
from mocap_io.standardize.swaps import with_identities_mended


class _Waiting:
    """What came with the takes and depends on the answers, such as labels given in seconds."""

    def __init__(self) -> None:
        self.tasks: list[Callable[[], object]] = []


def ask(
    session: Session, added: Sequence[Recording], then: Callable[[], object] | None = None
) -> None:
    """Ask what the `added` takes leave open, and call `then` once that is settled."""
    unrated = [take.name for take in added if assumed_rate(take)]
    has_crowds = may_be_joined(session, added)
    if unrated or has_crowds:
        session.part(_Waiting).tasks += [then] if then else []
        session.emit("ask_about_takes", unrated=unrated, hasCrowds=has_crowds)
    elif then:
        then()


def may_be_joined(session: Session, added: Sequence[Recording]) -> bool:
    """Whether these are the first takes, and some are individuals of one file."""
    is_first = len(added) == len(session.project.recordings)
    return is_first and any(len(own) > 1 for own in by_file(added))


def answer_about_takes(
    session: Session, takes: list[str], fps: float | None = None, is_together: bool = False
) -> None:
    """Give `takes` the rate `fps`, if any; then go on with what waited for the answer."""
    if fps is not None:
        session.stop_sampling()
        session.project.set_rate(takes, fps)
    if is_together:
        set_together(session, True)
    waiting = session.part(_Waiting).tasks
    while waiting:
        waiting.pop(0)()


def video_rate(session: Session, takes: list[str]) -> dict[str, object] | None:
    """The first of `takes` with a video, the video's name, and any frame rate in its index."""
    for take in takes:
        with suppress(InputError):
            file = videos.video_file(session, take)
            facts = video_facts(file)
            return {"take": take, "name": file.name, "fps": facts and facts.fps}
    return None


def by_file(takes: Sequence[Recording]) -> list[list[Recording]]:
    """The takes in groups: a file's individuals, or one take alone."""
    groups = defaultdict(list)
    for take in takes:
        stem, _, who = take.name.rpartition(".")
        # The animations of a glTF file are no individuals.
        is_one = stem and who and take.source and take.point_names and "glTF" not in take.format
        groups[(take.source, stem) if is_one else take.name].append(take)
    return list(groups.values())


def set_together(session: Session, is_together: bool) -> None:
    """Go on in a new project, with each file's individuals in one take or in a take each.

    A label for a pair is not one for each animal, so labels stay behind in the old project.
    """
    old = session.project
    origins: dict[Recording, Recording] = {}
    for own in by_file(old.recordings) if is_together else [[take] for take in old.recordings]:
        if len(own) > 1:
            origins[_joined(session, own)] = own[0]
        else:
            origins |= dict.fromkeys(own if is_together else individual_takes(own[0]), own[0])
    new = Project([], old.settings, session.visitor.projects_folder)
    new.add_takes(origins)
    names = {
        take.name: was.name for take, was in zip(new.recordings, origins.values(), strict=True)
    }
    attributes = old.attributes.to_dict("index")
    with new.grouped_edits("Keep the ethogram, attributes and videos"):
        new.set_attributes({name: attributes.get(was, {}) for name, was in names.items()})
        if len(old.tiers) == 1 and old.ethogram:
            new.import_annotations(Annotations(ethogram=old.ethogram))
        for name, was in names.items():
            if video := old.videos.get(was):
                new.set_video(name, video.path, video.offset)
    session.switch_to(new)
    session.reading.pop("together", None)  # From here on, new takes follow the project's.
    if old.fit or len(old.examples):
        session.notify("This is a new project. The labels are in the last, under Project > Recent.")


def _joined(session: Session, takes: list[Recording]) -> Recording:
    """The file is read again if it can be, since only then are its objects kept."""
    first, source = takes[0], Path(takes[0].source)
    name = first.name.rpartition(".")[0]
    if session.uploads.holds(source) or session.visitor.may_read(source):
        reading = session.reading | {"together": True, "assumed_fps": first.fps}
        reading |= {"units": first.units, "min_likelihood": min_likelihood_of(first)}
        for take in load_each([source], **reading)[0]:
            if take.frames == first.frames and len(take.individuals) == len(takes):
                take = take if assumed_rate(first) else with_overrides(take, fps=first.fps)
                of_files = [note for note in first.notes if topic_of(note) in OF_FILES]
                return with_fields(take, name=name, fps=first.fps, notes=(*take.notes, *of_files))
    if len({take.fps for take in takes}) > 1:
        raise InputError(f"{name}: its individuals have different frame rates. Give them one.")
    return with_identities_mended(together(takes, name))
